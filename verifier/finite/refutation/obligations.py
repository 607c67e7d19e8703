"""A certificate's obligations at one point, as comparisons of numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeAlias, TypeVar, assert_never

from flint import fmpq

from verifier.base.errors import InternalError
from verifier.base.results import ObligationName
from verifier.finite.evaluation.evidence import Evidence, require_distinct_labels
from verifier.finite.evaluation.instance import (
    Instance,
    Key,
    LinearForm,
    NumericLine,
    Statement,
    brief_name,
)
from verifier.finite.evaluation.mentions import Mentions, divisors
from verifier.finite.evaluation.rational_functions import as_rational_function
from verifier.finite.evaluation.roots import real_roots
from verifier.finite.evaluation.values import ONE, ZERO, Evaluator, Point, TooLarge
from verifier.finite.sums.c_finite import Diverges
from verifier.finite.sums.series import DualSums
from verifier.finite.sums.shapes import NoShape
from verifier.language import syntax, tree
from verifier.language.certificate import Certificate, Piece, Row, Variable

SideValues: TypeAlias = tuple[fmpq, fmpq]
AnyLine: TypeAlias = NumericLine[Variable | Row | Piece]
Part = TypeVar("Part")
MOST_BREAKPOINTS = 40


@dataclass(frozen=True)
class Comparison:
    """`left relation right` must hold. `sides` may raise Diverges, NoShape or TooLarge.

    `tag` names the same comparison at another point, by its statement and its distance from the
    start of that statement's range.
    """

    obligation: ObligationName
    subject: str
    relation: str
    sides: Callable[[], SideValues]
    subscripts: tuple[int, ...] = ()
    tag: tuple[object, ...] = ()


class Reading:
    """A certificate with its names and divisors, which are worked out once for all points."""

    def __init__(self, certificate: Certificate) -> None:
        self.certificate = certificate
        self.names = Mentions(certificate)
        self.divisors = divisors(certificate)


class Obligations:
    """The comparisons at one point. Raises InputError if the certificate is invalid there."""

    def __init__(self, reading: Reading, point: Point, budget: int) -> None:
        self.certificate = certificate = reading.certificate
        self.evaluator, self.reading = self._arithmetic(point, budget), reading
        self.instance = instance = Instance(self.evaluator)
        self.primal = None if certificate.primal is None else Evidence(instance, "primal")
        self.dual = None if certificate.dual is None else Evidence(instance, "dual")
        self.sums = DualSums(self.dual, reading.names) if self.dual else None
        self._sides = [side for side in (self.primal, self.dual) if side]

    def _arithmetic(self, point: Point, budget: int) -> Evaluator:
        return Evaluator(self.certificate, point, budget)

    def definitions(self, offsets: Sequence[int]) -> Iterator[Callable[[], object]]:
        """Steps that raise InputError if something is undefined, missing or given twice."""
        certificate, instance = self.certificate, self.instance
        yield partial(require_distinct_labels, instance)
        yield from (side.require_fit for side in self._sides)
        yield lambda: self.objective
        claim, family = certificate.claim, certificate.family
        for value in (claim.value if claim else None, family.bound if family else None):
            if value is not None:
                yield partial(self.evaluator.number, value, {})
        for row, k in self._positions(instance.rows, offsets):
            yield partial(instance.sides, row, k)
        for side in self._sides:
            for piece, k in self._positions(side.lines, offsets):
                yield partial(side.definition, piece.key(k))

    def comparisons(self, offsets: Sequence[int]) -> Iterator[Comparison]:
        """The comparisons at `offsets` from the ends of each range, and near each breakpoint."""
        instance = self.instance
        if self.primal:
            signed = [line for line in instance.variables if line.statement.nonnegative]
            yield from (self.sign(*each) for each in self._positions(signed, offsets))
            yield from (self.row(*each) for each in self._positions(instance.rows, offsets))
            yield from self._value("primal")
        if self.dual:
            yield from (self.sign(*each) for each in self._positions(self.signed_rows, offsets))
            if self.certificate.family_side == "dual":
                yield from self._scale_comparison()
            yield from (self.column(*each) for each in self._positions(instance.variables, offsets))
            yield from self._value("dual")

    @property
    def signed_rows(self) -> list[NumericLine[Row]]:
        return [line for line in self.instance.rows if line.statement.relation != "="]

    def sign(self, line: NumericLine[Variable | Row], k: int) -> Comparison:
        key, is_row = line.key(k), isinstance(line.statement, Row)
        side = _given(self.dual if is_row else self.primal)
        return self._at(
            "dual-signs" if is_row else "primal-signs",
            f"the sign of {brief_name(key)}",
            ">=",
            lambda: (side.value(key), ZERO),
            line,
            k,
        )

    def row(self, line: NumericLine[Row], k: int) -> Comparison:
        subject, sides = f"row {brief_name(line.key(k))}", partial(self._row_sides, line, k)
        return self._at("primal-rows", subject, line.statement.relation, sides, line, k)

    def _row_sides(self, line: NumericLine[Row], k: int) -> SideValues:
        left, right = map(_given(self.primal).apply, self.instance.sides(line, k))
        return left, right

    def column(self, line: NumericLine[Variable], k: int) -> Comparison:
        key = line.key(k)

        def sides() -> SideValues:
            return self._scale * self._column_sum(key), self._cost(key)

        relation = (
            (">=" if self.certificate.maximize else "<=") if line.statement.nonnegative else "="
        )
        return self._at("dual-columns", f"column {brief_name(key)}", relation, sides, line, k)

    def _at(
        self,
        obligation: ObligationName,
        subject: str,
        relation: str,
        sides: Callable[[], SideValues],
        line: AnyLine,
        k: int,
    ) -> Comparison:
        tag = (obligation, id(line.statement), k if line.low is None else k - line.low)
        return Comparison(obligation, subject, relation, sides, line.key(k)[1], tag)

    @cached_property
    def objective(self) -> LinearForm:
        return self.instance.form(self.certificate.objective, {})

    @property
    def _farkas(self) -> bool:
        claim = self.certificate.claim
        return bool(claim and claim.relation == "infeasible" and not self.certificate.family)

    def _cost(self, key: Key) -> fmpq:
        return ZERO if self._farkas else self.objective.entries.get(key, ZERO)

    def _column_sum(self, key: Key) -> fmpq:
        return self.instance.sense * _given(self.sums).column(key)

    def _first_entry(self) -> Key:
        """The objective's first entry. Inside a sum there is no telling which one is meant."""
        if not self._starts_with_entry(self.certificate.objective):
            raise NoShape
        return next(iter(self.objective.entries))

    def _starts_with_entry(self, node: syntax.Expr) -> bool:
        """Whether `node` has an entry, and its first one lies outside every sum."""
        match node:
            case syntax.Entry():
                return True
            case syntax.Add() | syntax.Multiply() | syntax.Negate():
                first = next(filter(self.instance.reads, tree.children(node)), None)
                return first is not None and self._starts_with_entry(first)
            case (
                syntax.Number()
                | syntax.Name()
                | syntax.Reciprocal()
                | syntax.Power()
                | syntax.Sum()
            ):
                return False
        assert_never(node)

    @cached_property
    def _scale(self) -> fmpq:
        """What a family's multipliers are multiplied by, to make the first column tight."""
        if self.certificate.family_side != "dual":
            return ONE
        key = self._first_entry()
        try:
            cost, total = self._cost(key), self._column_sum(key)
        except Diverges:
            raise NoShape from None  # It is reported for that column, not for every other.
        if not cost * total > 0:
            raise NoShape
        return cost / total

    def _scale_comparison(self) -> Iterator[Comparison]:
        try:
            key = self._first_entry()
            cost = self._cost(key)
        except (NoShape, TooLarge):
            return
        if cost != 0:
            subject = f"column {brief_name(key)}, which scales the multipliers,"
            relation = ">" if cost > 0 else "<"
            sides = lambda: (self._column_sum(key), ZERO)  # noqa: E731
            yield Comparison("dual-signs", subject, relation, sides, key[1], ("scale",))

    def _value(self, side: str) -> Iterator[Comparison]:
        certificate, claim, family = (
            self.certificate,
            self.certificate.claim,
            self.certificate.family,
        )
        obligation: ObligationName = "primal-value" if side == "primal" else "dual-value"
        value = self._primal_value if side == "primal" else self._dual_value
        needed = certificate.needs_primal if side == "primal" else certificate.needs_dual
        relation: str
        if family and certificate.family_side == side:
            relation, target = family.relation, family.bound
        elif side == "dual" and self._farkas:
            relation, target = ">", syntax.Number(ZERO)
        elif needed and claim and claim.value is not None:
            relation, target = claim.relation, claim.value
        elif side == "dual":  # No value is asked of it, but its series must still converge.
            yield Comparison(obligation, "the dual value", "=", lambda: (value(),) * 2)
            return
        else:
            return
        sides = lambda: (value(), self.evaluator.number(target, {}))  # noqa: E731
        yield Comparison(obligation, f"the {side} value", relation, sides, tag=(obligation,))

    def _primal_value(self) -> fmpq:
        return _given(self.primal).apply(self.objective)

    def _dual_value(self) -> fmpq:
        bound = _given(self.sums).bound()
        if self._farkas:
            return bound
        return self.instance.sense * self._scale * bound + self.objective.constant

    def _positions(
        self, lines: Iterable[NumericLine[Statement]], offsets: Sequence[int]
    ) -> Iterator[tuple[NumericLine[Statement], int]]:
        """The positions to compare at, with those near the start of their range first."""
        found = []
        for line in lines:
            wanted = {half.at(offset) for half in line.half_lines() for offset in offsets}
            if line.low is not None and line.high is not None:
                wanted |= {line.high - offset for offset in offsets}
            if line.low is None or line.low != line.high:
                for mark in self._breakpoints:
                    by_subscript = (mark - line.offset) // line.stride
                    wanted |= {by_subscript, (mark - line.shift) // line.scale}
            start = line.half_lines()[0].origin
            found += [(abs(k - start), line, k) for k in sorted(wanted) if line.has(k)]
        return (each[1:] for each in sorted(found, key=lambda each: each[0]))

    @cached_property
    def _breakpoints(self) -> list[int]:
        """The ends of ranges and the integer zeros of divisors, each with its two neighbours."""
        instance, names = self.instance, self.reading.names
        lines: list[AnyLine] = [*instance.variables, *instance.rows]
        lines += (line for side in self._sides for line in side.lines)
        marks = {end for line in lines for end in line.ends()}
        for divisor in self.reading.divisors:
            indices = names.of(divisor) - self.evaluator.point.keys()
            if len(indices) == 1:
                own = Evaluator(self.certificate, self.evaluator.point, 2000)
                quotient = as_rational_function(own, names, divisor, *indices)
                roots = real_roots([quotient.numerator] if quotient else [])
                marks |= {int(low.p) for low, high in roots if low == high and low.q == 1}
        nearest = sorted(marks, key=abs)[:MOST_BREAKPOINTS]
        return [mark + step for mark in nearest for step in (-1, 0, 1)]


def _given(part: Part | None) -> Part:
    if part is None:
        raise InternalError("a comparison was asked of evidence that is not there")
    return part
