"""Claims that a certificate is well defined: every expression is, and each entry has one value.

They are proved in a context without sequences, since the sequences exist only once they hold.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import assert_never

from verifier.kernel.binders import binder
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
from verifier.kernel.labels import Subject, Topic
from verifier.kernel.program import Program
from verifier.kernel.terms import ONE, ZERO, Term, on_line
from verifier.kernel.work import spend
from verifier.language import syntax, tree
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
        needs = demands.within(row.source.left, row.source.right, *row.source.subscripts)
        claims.append(
            About(Subject(Topic.ROW, row.source.label), row.span.each(Both(tuple(needs))))
        )
    for piece in _pieces(program):
        needs = demands.within(piece.value, *piece.subscripts)
        claims.append(About(Subject(Topic.PIECE, piece.name), _each(program, piece, needs)))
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
        claims.append(About(Subject(Topic.COVERAGE, name), Both(tuple(checks))))
        for line in (part.span.line() for part in parts if part.recursive):
            if line.binder is not None:
                early = Series(line.binder, (*line.bounds, -line.subscript), ONE)
                claims.append(About(Subject(Topic.RECURRENCE_START, name), Decays(early, "finite")))
    for piece in _pieces(program):
        if needs := _earlier(program, piece, piece.value):
            subject = Subject(Topic.RECURRENCE, piece.name)
            claims.append(About(subject, _each(program, piece, needs)))
    return Both(tuple(claims))


def count(spans: Sequence[Span], subscripts: tuple[Term, ...]) -> Formula:
    """How many of the places in `spans` have these subscripts."""
    spend(len(spans) // 16)
    found = (span.at(subscripts, ONE) for span in spans)
    return plus(*(one for one in found if one is not ZERO))


def _covered(spans: list[Span], cover: list[Span]) -> list[Claim]:
    return [span.each(Holds(count(cover, span.subscripts), POSITIVE)) for span in spans]


def _apart(spans: list[Span]) -> list[Claim]:
    """No span meets a later one. Within one span, subscripts differ as their slope is not 0."""
    pairs = ((span, spans[place + 1 :]) for place, span in enumerate(spans[:-1]))
    return [span.each(Holds(count(later, span.subscripts), NULL)) for span, later in pairs]


def _pieces(program: Program) -> tuple[Piece, ...]:
    return (program.certificate.primal or ()) + (program.certificate.dual or ())


def _each(program: Program, piece: Piece, claims: list[Claim]) -> Claim:
    """The claims hold at each index that the piece gives."""
    claim: Claim = Both(tuple(claims))
    span = program.translator.span(piece.range, piece.subscripts)
    if claims and piece.range is not None and not piece.range.conditions:
        claim = Assume(Holds(count(program.places[piece.name], span.subscripts), POSITIVE), claim)
    return span.each(claim)


def _earlier(program: Program, piece: Piece, expr: Expr) -> list[Claim]:
    if isinstance(expr, syntax.Entry) and expr.name == piece.name:
        given, read = (on_line(program.translator.subscripts(e.subscripts)) for e in (piece, expr))
        return [Holds(given - read, POSITIVE)]
    claims = [claim for part in tree.children(expr) for claim in _earlier(program, piece, part)]
    if claims and isinstance(expr, syntax.Sum):
        return [ForAll(binder(expr.index), program.translator.limits(expr), Both(tuple(claims)))]
    return claims


class _Demands:
    """What it takes for expressions to be defined. `seen` abbreviations are demanded already."""

    def __init__(self, program: Program, seen: Iterable[str] = ()) -> None:
        self.program, self.translator, self.seen = program, program.translator, set(seen)

    def of(self, *exprs: Expr) -> list[Claim]:
        return [claim for expr in exprs for claim in self._of(expr)]

    def within(self, *exprs: Expr) -> list[Claim]:
        """For a range, which may be empty: what is demanded there settles nothing outside."""
        return _Demands(self.program, self.seen).of(*exprs)

    def _of(self, expr: Expr) -> list[Claim]:
        spend(1)
        if isinstance(expr, syntax.Sum):
            claims, inside = self.of(expr.first, expr.last), self.within(expr.body)
            each = ForAll(binder(expr.index), self.translator.limits(expr), Both(tuple(inside)))
            return [*claims, each] if inside else claims
        claims = self.of(*tree.children(expr))
        match expr:
            case syntax.Name(name) if name in self.translator.definitions.keys() - self.seen:
                self.seen.add(name)
                return self._of(self.translator.definitions[name])
            case syntax.Entry(name, subscripts):
                found = count(self.program.places[name], self.translator.subscripts(subscripts))
                claims.append(About(Subject(Topic.ENTRY_READ, name), Holds(found, POSITIVE)))
            case syntax.Reciprocal(operand):
                claims += _nonzero(self.translator.formula(operand))
            case syntax.Power(base, exponent):
                claims += _power(self.translator.formula(base), self.translator.formula(exponent))
            case (
                syntax.Number() | syntax.Name() | syntax.Add() | syntax.Negate() | syntax.Multiply()
            ):
                pass
            case _:
                assert_never(expr)
        return claims


def _nonzero(divisor: Formula) -> list[Claim]:
    if isinstance(divisor, Term) and divisor.number:
        return []
    return [About(Subject(Topic.DIVISOR), Holds(divisor, NONZERO))]


def _power(base: Formula, exponent: Formula) -> list[Claim]:
    number = exponent.number if isinstance(exponent, Term) else None
    if number is not None and number.q == 1:
        return [] if number >= 0 else _nonzero(base)
    of_zero = Holds(When(base, NULL, exponent), NONNEGATIVE)
    return [About(Subject(Topic.EXPONENT), Both((Integer(exponent), of_zero)))]
