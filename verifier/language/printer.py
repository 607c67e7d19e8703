"""From a certificate back to text. One that came from a file reads back equal from that text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import assert_never

from flint import fmpz

from verifier.base.visibility import misleads, visible
from verifier.language.certificate import (
    Abbreviation,
    BarrierHint,
    Certificate,
    Hint,
    LemmaHint,
    Parameter,
    Piece,
    RootHint,
    Row,
    SplitHint,
    StatedClaim,
    Variable,
)
from verifier.language.syntax import (
    Add,
    Condition,
    Entry,
    Expr,
    Multiply,
    Name,
    Negate,
    Number,
    Power,
    Range,
    Reciprocal,
    Sum,
)
from verifier.language.tree import names

# Levels of precedence, from the loosest to the tightest.
_SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(5)


def show(expr: Expr) -> str:
    return _show(expr, _SUM)


def show_condition(condition: Condition) -> str:
    return f"{show(condition.left)} {condition.relation} {show(condition.right)}"


def show_conditions(conditions: Sequence[Condition]) -> str:
    """Conditions in order, as chains where they link up: `1 < r <= 2, r != 3/2`."""
    text, last = "", None
    for each in conditions:
        if last and last.right == each.left and last.relation[0] == each.relation[0] != "!":
            text += f" {each.relation} {show(each.right)}"
        else:
            text += (", " if last else "") + show_condition(each)
        last = each
    return text


def show_range(span: Range) -> str:
    """What follows `for`, such as `1 <= i <= N`. Empty if the range has no conditions."""
    return show_conditions(span.conditions)


def show_row(row: Row) -> str:
    label = show(Entry(row.label, row.subscripts))
    return f"{label}: {show(row.left)} {row.relation} {show(row.right)}{_for(row.range)}"


def show_piece(piece: Piece) -> str:
    return f"{show(Entry(piece.name, piece.subscripts))} = {show(piece.value)}{_for(piece.range)}"


def show_claim(claim: StatedClaim) -> str:
    if claim.value is None:
        return claim.relation
    return f"optimum {claim.relation} {show(claim.value)}"


def theorem(certificate: Certificate) -> str:
    """The claim with its conditions and the abbreviations in them. Empty if there is no claim."""
    claim = certificate.claim
    if claim is None:
        return ""
    text = f"the program is {claim.relation}" if claim.value is None else show_claim(claim)
    free = [each for each in certificate.parameters if each.fixed is None]
    domains = [f"{p.name} = {show(p.fixed)}" for p in certificate.parameters if p.fixed is not None]
    domains += [f"every {_domain(parameter)}" for parameter in free]
    if domains:
        text += f" for {_listed(domains)}"
    # The conditions of a fixed parameter may still restrict the others.
    varying = {each.name for each in free} | {each.name for each in certificate.abbreviations}
    fixed = [c for p in certificate.parameters if p.fixed is not None for c in p.conditions]
    extra = [condition for condition in fixed if free and _mentioned([condition]) & varying]
    if extra:
        text += f", provided {show_conditions(extra)}"
    used = _mentioned([*extra, *(condition for each in free for condition in each.conditions)])
    used |= names(claim.value) if claim.value else set()
    definitions = []
    for abbreviation in reversed(certificate.abbreviations):
        if abbreviation.name in used:
            used |= names(abbreviation.value)
            definitions.append(_abbreviation(abbreviation))
    return text + (f", where {_listed(definitions[::-1])}" if definitions else "")


def show_certificate(certificate: Certificate) -> str:
    """The text of a self-contained file, with its `problem` written out. Comments are not kept."""
    lines = ["format: 1"]
    for keyword, text in (("title", certificate.title), ("source", certificate.source)):
        # A line end or a `#` in prose would change what the file says.
        if prose := " ".join(text.replace("#", "＃").split()):
            line = f"{keyword}: {prose}"
            lines.append(visible(line) if misleads(line, prose=len(keyword) + 1) else line)
    if certificate.expect != "proved":
        lines.append(f"expect: {certificate.expect}")
    lines += ["", *_declarations(certificate)]
    lines += _section("variables", map(_variable, certificate.variables))
    lines.append(
        f"{'maximize' if certificate.maximize else 'minimize'}: {show(certificate.objective)}"
    )
    lines += _section("subject to", map(show_row, certificate.rows), inline=False)
    lines.append("")
    if certificate.claim:
        lines.append(f"claim: {show_claim(certificate.claim)}")
    if family := certificate.family:
        bound = f"optimum {family.relation} {show(family.bound)}"
        lines += _section("family", [*map(_parameter, family.parameters), bound])
    for side, pieces in (("primal", certificate.primal), ("dual", certificate.dual)):
        if pieces is not None:
            lines += _section(side, map(show_piece, pieces), inline=False) or [f"{side}:"]
    lines += _section("hints", map(_hint, certificate.hints), inline=False)
    return "\n".join(lines).rstrip("\n") + "\n"


def _show(expr: Expr, context: int) -> str:
    match expr:
        case Number():
            text = _number(expr)
            tightness = _SIGNED if expr.value < 0 else _PRODUCT if "/" in text else _ATOM
        case Name(name):
            return name
        case Entry(name, subscripts):
            return f"{name}[{','.join(map(_compact, subscripts))}]" if subscripts else name
        case Sum(body, index, first, last):
            return f"sum({_show(body, _SUM)} for {index} in {_compact(first)}..{_compact(last)})"
        case Add(terms):
            parts = [_show(terms[0], _SIGNED)] if terms else ["0"]
            for term in terms[1:]:
                shown = _show(term, _SIGNED)
                parts.append(f"- {shown[1:]}" if shown[0] == "-" else f"+ {shown}")
            text, tightness = " ".join(parts), _SUM
        case Negate(operand):
            text, tightness = "-" + _show(operand, _PRODUCT), _SIGNED
        case Multiply(factors):
            parts = []
            for factor in factors:
                if isinstance(factor, Reciprocal):
                    parts += ["/" if parts else "1/", _show(factor.operand, _POWER)]
                else:
                    parts += ["*" if parts else "", _show(factor, _POWER)]
            text, tightness = "".join(parts) or "1", _PRODUCT
        case Reciprocal(operand):
            text, tightness = "1/" + _show(operand, _POWER), _PRODUCT
        case Power(base, exponent):
            text, tightness = f"{_show(base, _ATOM)}^{_show(exponent, _ATOM)}", _POWER
        case _:
            assert_never(expr)
    return text if tightness >= context else f"({text})"


def _compact(expr: Expr) -> str:
    return _show(expr, _SUM).replace(" + ", "+").replace(" - ", "-")


def _number(number: Number) -> str:
    """A decimal that a file spelled stays a decimal. A computed number is a fraction."""
    value = number.value
    if value.q != 1 and value > 0 and number.place is not None:
        places = value.q.bit_length()
        scaled = value * fmpz(10) ** places
        if scaled.q == 1:
            digits = str(scaled.p).rjust(places + 1, "0")
            return f"{digits[:-places]}.{digits[-places:]}".rstrip("0")
    return str(value)


def _listed(items: list[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


def _for(span: Range | None) -> str:
    return f"  for {show_range(span)}" if span and span.conditions else ""


def _mentioned(conditions: Iterable[Condition]) -> set[str]:
    return names(*(side for each in conditions for side in (each.left, each.right)))


def _domain(parameter: Parameter) -> str:
    kind, conditions = "integer" if parameter.integer else "real", parameter.conditions
    if len(conditions) == 1 and conditions[0].left == Name(parameter.name):
        return f"{kind} {show_condition(conditions[0])}"
    return f"{kind} {parameter.name}" + (f" with {show_conditions(conditions)}" * bool(conditions))


def _parameter(parameter: Parameter) -> str:
    text = f"{parameter.name} {'integer' if parameter.integer else 'real'}"
    return f"{text}, {show_conditions(parameter.conditions)}" if parameter.conditions else text


def _abbreviation(abbreviation: Abbreviation) -> str:
    return f"{abbreviation.name} = {show(abbreviation.value)}"


def _variable(variable: Variable) -> str:
    name = show(Entry(variable.name, variable.subscripts))
    return name + (" >= 0" if variable.nonnegative else "") + _for(variable.range)


def _hint(hint: Hint) -> str:
    match hint:
        case BarrierHint(label, index, value):
            return f"barrier {label}[{index}] = {show(value)}"
        case RootHint(value):
            return f"root {show(value)}"
        case SplitHint(condition):
            return f"split {show_condition(condition)}"
        case LemmaHint(condition, span):
            return f"lemma {show_condition(condition)}{_for(span)}"


def _declarations(certificate: Certificate) -> list[str]:
    """The `given`, `fix` and `let` sections. `let` comes last, unless a condition needs it."""
    lines: list[str] = []
    given: list[str] = []
    waiting = list(certificate.abbreviations)
    for parameter in certificate.parameters:
        used = _mentioned(parameter.conditions)
        due = max((at + 1 for at, each in enumerate(waiting) if each.name in used), default=0)
        if due:
            lines += _section("given", given) + _section("let", map(_abbreviation, waiting[:due]))
            given, waiting = [], waiting[due:]
        given.append(_parameter(parameter))
    fixed = [f"{p.name} = {show(p.fixed)}" for p in certificate.parameters if p.fixed is not None]
    lines += _section("given", given) + _section("fix", fixed)
    return lines + _section("let", map(_abbreviation, waiting))


def _section(keyword: str, statements: Iterable[str], *, inline: bool = True) -> list[str]:
    lines = list(statements)
    if inline and len(lines) == 1:
        return [f"{keyword}: {lines[0]}"]
    return [f"{keyword}:", *(f"    {line}" for line in lines)] if lines else []
