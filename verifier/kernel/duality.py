"""The rules that bring a dual down to multipliers with finite support."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

from verifier.kernel.binders import J, K
from verifier.kernel.context import Goal, Rule, Span, Subgoal
from verifier.kernel.facts import NONNEGATIVE, NULL, POSITIVE
from verifier.kernel.formulas import (
    About,
    Assume,
    Bind,
    Both,
    Claim,
    Decays,
    ForAll,
    Formula,
    Function,
    Holds,
    Series,
    over,
    plus,
    times,
)
from verifier.kernel.labels import Label, Subject, Topic
from verifier.kernel.obligations import NoLeak
from verifier.kernel.powers import integer, rebuild
from verifier.kernel.program import Column, Constraint, Program
from verifier.kernel.terms import ONE, Symbol, Term
from verifier.kernel.work import Refused


def _program(goal: Goal) -> Program:
    if not isinstance(goal.claim, NoLeak):
        raise Refused("the goal is not the tail of a dual")
    return goal.claim.program


def _finitely_many(span: Span, body: Formula, *more: Term) -> list[Subgoal]:
    if (binder := span.line().binder) is None:
        return []
    return [("finite", Decays(Series(binder, span.bounds + more, body), "finite"))]


@dataclass(frozen=True)
class FiniteSupport(Rule):
    name = "finite-support"

    def apply(self, goal: Goal) -> list[Goal]:
        rows = _program(goal).constraints
        return goal.to(
            *(claim for row in rows for claim in _finitely_many(row.span, row.multiplier))
        )


@dataclass(frozen=True)
class FiniteColumns(Rule):
    name = "finite-columns"

    def apply(self, goal: Goal) -> list[Goal]:
        columns = _program(goal).columns
        return goal.to(*(claim for column in columns for claim in _finitely_many(column.span, ONE)))


@dataclass(frozen=True)
class RowBarrier:
    """The barrier on one family of rows, as a function of the subscript, from `start` on.

    An equality counts as `>=`, or as `<=` if it is `flipped`.
    """

    weight: Function
    start: Term
    flipped: bool = False


@dataclass(frozen=True)
class _Clipped:
    """The rows of one family that lie under the barrier, each turned to read `>=`."""

    row: Constraint
    binder: Symbol
    bounds: tuple[Term, ...]
    weight: Formula
    side: Term

    def entry(self, column: Column) -> Formula:
        return times(self.row.linear.at(column.name, *column.span.subscripts), self.side)

    def each_entry(self, column: Column, own: Symbol) -> tuple[tuple[Term, ...], Formula]:
        """The bounds and the entry under another binder, so that two rows can be compared."""
        bounds = tuple(bound.replace({self.binder: own.term}) for bound in self.bounds)
        return bounds, Bind((self.binder,), (own.term,), self.entry(column))


@dataclass(frozen=True)
class Barrier(Rule):
    """A barrier or None for each family of rows. The columns from index `late` on must be ones
    that can be dropped, whatever multiple of the barrier is taken off the multipliers."""

    name = "barrier"
    barriers: tuple[RowBarrier | None, ...]
    late: Term

    def apply(self, goal: Goal) -> list[Goal]:
        program, late = _program(goal), integer(rebuild(self.late, goal.context))
        if len(self.barriers) != len(program.constraints):
            raise Refused("the barriers do not fit the rows")
        claims: list[Subgoal] = []
        clipped = []
        for row, barrier in zip(program.constraints, self.barriers, strict=True):
            span, line = row.span, row.span.line()
            if barrier is None or line.binder is None:
                claims += _finitely_many(span, row.multiplier)
                continue
            if barrier.flipped and not row.equality:
                raise Refused("only an equality can be flipped")
            beyond = line.subscript - integer(rebuild(barrier.start, goal.context))
            weight, side = barrier.weight(line.subscript), -ONE if barrier.flipped else ONE
            clipped.append(_Clipped(row, line.binder, (*line.bounds, beyond), weight, side))
            claims += _finitely_many(span, row.multiplier, -beyond - 1) + _dominates(clipped[-1])
        for column in (column for column in program.columns if column.span.binders):
            beyond = column.span.line().subscript - late
            claims += _finitely_many(column.span, ONE, -beyond - 1)
            label: Label = "signed-column" if column.nonnegative else "free-column"
            claims.append((label, column.span.each(_harmless(column, clipped), beyond)))
        return goal.to(*claims)


def _dominates(rows: _Clipped) -> list[Subgoal]:
    signs = [Holds(rows.weight, POSITIVE)]
    if rows.row.equality:
        signs.append(Holds(times(rows.row.multiplier, rows.side), NONNEGATIVE))
    quotient = Series(rows.binder, rows.bounds, over(rows.row.multiplier, rows.weight))
    return [
        ("signs", ForAll(rows.binder, rows.bounds, Both(tuple(signs)))),
        ("decay", Decays(quotient, "vanishing")),
    ]


def _harmless(column: Column, clipped: list[_Clipped]) -> Claim:
    if not column.nonnegative:
        return Both(
            tuple(ForAll(c.binder, c.bounds, Holds(c.entry(column), NULL)) for c in clipped)
        )
    sums = [Series(c.binder, c.bounds, times(c.entry(column), c.weight)) for c in clipped]
    claims: list[Claim] = [Decays(series, "summable") for series in sums]
    name, place = column.name, column.span.subscripts
    claims.append(About(Subject(Topic.BARRIER_SUM, name), Holds(plus(*sums), NONNEGATIVE), place))
    for one, other in [*zip(clipped, clipped, strict=True), *combinations(clipped, 2)]:
        near, first = one.each_entry(column, J)
        far, second = other.each_entry(column, K)
        far += (K.term - J.term - 1,) if one is other else ()
        rest = ForAll(K, far, Holds(times(second, -ONE), NONNEGATIVE))
        alone = ForAll(J, near, Assume(Holds(first, POSITIVE), rest))
        claims.append(About(Subject(Topic.POSITIVE_ENTRIES, name), alone, place))
    return Both(tuple(claims))
