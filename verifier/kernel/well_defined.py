"""Claims that a certificate means something: all is defined, and each entry has one value.

They are proved in a context without sequences, since the sequences exist only once they hold.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from verifier.kernel.context import Span
from verifier.kernel.facts import NONNEGATIVE, NONZERO, NULL, POSITIVE
from verifier.kernel.formulas import (
    About,
    Assume,
    Both,
    Claim,
    Decays,
    ForAll,
    Formula,
    Holds,
    Integer,
    Series,
    When,
    plus,
)
from verifier.kernel.program import Program
from verifier.kernel.terms import ONE, ZERO, Term
from verifier.kernel.translate import binder
from verifier.kernel.work import spend
from verifier.language import syntax
from verifier.language.certificate import Parameter, Piece
from verifier.language.syntax import Condition, Expr

_NOTHING = Both(())


def conditions(program: Program, parameters: Iterable[Parameter]) -> list[Condition]:
    """The polynomial conditions come first, because they are defined everywhere."""
    found: list[Condition] = []
    for parameter in parameters:
        if parameter.fixed is not None:
            found.append(Condition(syntax.Name(parameter.name), "=", parameter.fixed))
        found += parameter.conditions
    return sorted(found, key=lambda c: bool(_Demands(program).of(c.left, c.right)))


def conditions_defined(program: Program, listed: Sequence[Condition]) -> Claim:
    """Each condition is defined wherever those before it hold."""
    claim: Claim = _NOTHING
    for condition in reversed(listed):
        if claim is not _NOTHING:
            claim = Assume(program.translator.condition(condition), claim)
        if needs := _Demands(program).of(condition.left, condition.right):
            claim = Both((*needs, claim))
    return claim


def everything_defined(program: Program) -> Claim:
    certificate, demands = program.certificate, _Demands(program)
    claims = demands.of(certificate.objective)
    if certificate.claim and certificate.claim.value:
        claims += demands.of(certificate.claim.value)
    if certificate.family:
        claims += demands.of(certificate.family.bound)
    ranges = [v.range for v in certificate.variables] + [r.range for r in certificate.rows]
    for places in ranges + [piece.range for piece in _pieces(program)]:
        for condition in places.conditions if places else ():
            claims += demands.within(condition.left, condition.right)
    for row in program.constraints:
        needs = demands.within(row.source.left, row.source.right, row.source.index)
        claims.append(About(f"row {row.source.label}", None, row.span.each(Both(tuple(needs)))))
    for piece in _pieces(program):
        needs = demands.within(piece.value, piece.index)
        claims.append(About(f"the value of {piece.name}", None, _each(program, piece, needs)))
    return Both(tuple(claims))


def pieces_fit(program: Program) -> Claim:
    """Labels are distinct, pieces give existing entries once, and recurrences are well founded."""
    claims: list[Claim] = []
    for name, spans in program.places.items():
        parts = (program.primal | program.dual)[name]
        given = [part.span for part in parts]
        checks = _covered(given, spans) + _apart(spans) + _apart(given)
        if name in program.primal and program.certificate.primal is not None:
            checks += _covered(spans, given)
        claims.append(About(f"the entries of {name}", None, Both(tuple(checks))))
        for span in (part.span for part in parts if part.recursive):
            if span.binder is not None:
                early = Series(span.binder, (*span.bounds, -span.subscript), ONE)
                claims.append(About(f"the start of {name}", None, Decays(early, "finite")))
    for piece in _pieces(program):
        if needs := _earlier(program, piece, piece.value):
            subject = f"the recurrence for {piece.name}"
            claims.append(About(subject, None, _each(program, piece, needs)))
    return Both(tuple(claims))


def count(spans: Sequence[Span], index: Term) -> Formula:
    """How many of the places in `spans` have this subscript."""
    spend(len(spans) // 16)
    found = (span.at(index, ONE) for span in spans)
    return plus(*(one for one in found if one is not ZERO))


def _covered(spans: list[Span], cover: list[Span]) -> list[Claim]:
    return [span.each(Holds(count(cover, span.subscript), POSITIVE)) for span in spans]


def _apart(spans: list[Span]) -> list[Claim]:
    """No span meets a later one. Within one span, subscripts differ as their slope is not 0."""
    pairs = ((span, spans[place + 1 :]) for place, span in enumerate(spans[:-1]))
    return [span.each(Holds(count(later, span.subscript), NULL)) for span, later in pairs]


def _pieces(program: Program) -> tuple[Piece, ...]:
    return (program.certificate.primal or ()) + (program.certificate.dual or ())


def _each(program: Program, piece: Piece, claims: list[Claim]) -> Claim:
    """The claims hold at each index that the piece gives."""
    claim: Claim = Both(tuple(claims))
    span = program.translator.span(piece.range, piece.index)
    if claims and piece.range is not None and not piece.range.conditions:
        claim = Assume(Holds(count(program.places[piece.name], span.subscript), POSITIVE), claim)
    return span.each(claim)


def _earlier(program: Program, piece: Piece, expr: Expr) -> list[Claim]:
    index = program.translator.index
    if isinstance(expr, syntax.Entry) and expr.name == piece.name:
        return [Holds(index(piece.index) - index(expr.index), POSITIVE)]
    claims = [claim for part in syntax.children(expr) for claim in _earlier(program, piece, part)]
    if claims and isinstance(expr, syntax.Sum):
        return [ForAll(binder(expr.index), program.translator.limits(expr), Both(tuple(claims)))]
    return claims


class _Demands:
    """What it takes for expressions to be defined. `seen` abbreviations are demanded already."""

    def __init__(self, program: Program, seen: Iterable[str] = ()) -> None:
        self.program, self.translator, self.seen = program, program.translator, set(seen)

    def of(self, *exprs: Expr | None) -> list[Claim]:
        return [claim for expr in exprs if expr is not None for claim in self._of(expr)]

    def within(self, *exprs: Expr | None) -> list[Claim]:
        """For a range, which may be empty: what is demanded there settles nothing outside."""
        return _Demands(self.program, self.seen).of(*exprs)

    def _of(self, expr: Expr) -> list[Claim]:
        spend(1)
        if isinstance(expr, syntax.Sum):
            claims, inside = self.of(expr.first, expr.last), self.within(expr.body)
            each = ForAll(binder(expr.index), self.translator.limits(expr), Both(tuple(inside)))
            return [*claims, each] if inside else claims
        claims = self.of(*syntax.children(expr))
        match expr:
            case syntax.Name(name) if name in self.translator.definitions.keys() - self.seen:
                self.seen.add(name)
                return self._of(self.translator.definitions[name])
            case syntax.Entry(name, index):
                found = count(self.program.places[name], self.translator.index(index))
                claims.append(About(f"an entry of {name}", None, Holds(found, POSITIVE)))
            case syntax.Reciprocal(operand):
                claims += _nonzero(self.translator.formula(operand))
            case syntax.Power(base, exponent):
                claims += _power(self.translator.formula(base), self.translator.formula(exponent))
        return claims


def _nonzero(divisor: Formula) -> list[Claim]:
    if isinstance(divisor, Term) and divisor.number:
        return []
    return [About("a divisor", None, Holds(divisor, NONZERO))]


def _power(base: Formula, exponent: Formula) -> list[Claim]:
    number = exponent.number if isinstance(exponent, Term) else None
    if number is not None and number.q == 1:
        return [] if number >= 0 else _nonzero(base)
    of_zero = Holds(When(base, NULL, exponent), NONNEGATIVE)
    return [About("an exponent", None, Both((Integer(exponent), of_zero)))]
