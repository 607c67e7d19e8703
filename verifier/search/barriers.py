"""Proofs that no value leaks at infinity.

Most need a barrier: positive weights w on the rows such that y[j]/w[j] tends to 0, and such that
the weighted sum down each column is >= 0 from some column on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import TypeAlias

from flint import fmpq

from verifier.kernel.binders import binder, proof_binder
from verifier.kernel.context import Context, Goal
from verifier.kernel.duality import Barrier, FiniteColumns, FiniteSupport, RowBarrier
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE
from verifier.kernel.formulas import (
    Decays,
    Formula,
    Function,
    Holds,
    Raise,
    Read,
    Series,
    plus,
    times,
)
from verifier.kernel.logic import Split
from verifier.kernel.obligations import NoLeak
from verifier.kernel.program import Column, Constraint, Program
from verifier.kernel.terms import ONE, ZERO, Kind, Symbol, Term
from verifier.kernel.work import Refused
from verifier.language.certificate import BarrierHint
from verifier.search.goals import prove
from verifier.search.lemmas import contraction, strict_growth
from verifier.search.proofs import Proof
from verifier.search.signs import SOLVER
from verifier.search.tactics import Stuck, at_most, first_of
from verifier.search.trace import traced, trying
from verifier.symbolic.algebra import distinct, roots
from verifier.symbolic.asymptotics import Late, beyond, late
from verifier.symbolic.pieces import is_endless
from verifier.symbolic.samples import plausible, seen_signs, typical, violation
from verifier.symbolic.systems import solve_linear

Weights: TypeAlias = Mapping[str, Formula]  # For each label, a formula in _J.

_J = proof_binder("j")
_CANDIDATE_WORK = 40_000
_FAR = 100
_PLAIN_RATIOS = [Term.of(fmpq(top, 12)) for top in (12, 6, 8, 9, 4, 3, 10, 11, 18, 24)]


def prove_tail(goal: Goal, suggested: list[Term], splits: int = 2) -> Proof:
    """`suggested` has ratios to try for a geometric barrier. At most `splits` case splits nest."""
    if not isinstance(goal.claim, NoLeak):
        raise Stuck(goal)
    program = goal.claim.program
    if not any(is_endless(column.span) for column in program.columns):
        return SOLVER.by(FiniteColumns(), goal, prove)
    endless = [row for row in program.constraints if _has_endless_support(row, goal)]
    if not endless:
        return SOLVER.by(FiniteSupport(), goal, prove)
    again = partial(prove_tail, suggested=suggested, splits=splits)
    search = _BarrierSearch(goal, program, endless, suggested)

    def attempts() -> Iterator[Callable[[], Proof]]:
        for rule in strict_growth(goal.context):
            yield partial(SOLVER.by, rule, goal, prove, {"rest": again})
        tried = []
        for weights in search.candidates():
            tried.append(weights)
            yield partial(search.attempt, weights, 0)
        yield from (partial(search.attempt, weights, _FAR) for weights in tried[:4])
        for test in search.doubts()[:3] if splits else ():
            yield partial(
                SOLVER.by, Split(Holds(test, NONZERO)), goal, partial(again, splits=splits - 1)
            )

    try:
        return first_of(goal, attempts())
    except Stuck:
        # An author who gave a barrier wants to know where that one fails.
        for weights in search.hinted():
            return search.attempt(weights, 0, screen=False)
        raise


def _has_endless_support(row: Constraint, goal: Goal) -> bool:
    line = row.span.line()
    if line.binder is None or not is_endless(row.span):
        return False
    with trying(Stuck, "show that only finitely many {} are nonzero", row.source.label):
        finite = Decays(Series(line.binder, line.bounds, row.multiplier), "finite")
        SOLVER.solve(Goal(goal.context, finite), prove)
        return False
    return True


def _functions(weights: Weights) -> dict[str, Function]:
    return {name: Function((_J,), weight) for name, weight in weights.items()}


class _BarrierSearch:
    """Proposes and tries barriers for the `rows` that have infinitely many multipliers."""

    def __init__(
        self, goal: Goal, program: Program, rows: list[Constraint], suggested: list[Term]
    ) -> None:
        self.goal, self.context, self.program, self.rows = goal, goal.context, program, rows
        self.labels = list(dict.fromkeys(row.source.label for row in rows))
        self.tails = {name: late(partial(Read.at, name), self.context) for name in self.labels}
        self.columns = [c for c in program.columns if c.nonnegative and is_endless(c.span)]
        own = [ratio for tail in self.tails.values() for ratio in tail.ratios()]
        own += [evaluate(growth.ratio, self.context) for growth in self.context.growth]
        self.own = sorted(distinct(own), key=lambda ratio: -typical(ratio, self.context))
        self.suggested = suggested

    def candidates(self) -> Iterator[Weights]:
        """Weights to try, the likeliest first."""
        yield from self.hinted()
        strict = any(growth.strict for growth in self.context.growth)
        for ratio in self.own[:1] if strict else ():
            yield from self._geometric(ratio, 0)
        yield from self._balanced(self._dominant())
        for ratio in self.own:
            yield from self._geometric(ratio, 1 + self._degree())
        for ratio in self._other_ratios():
            if all(plausible(ratio - own, NONNEGATIVE, self.context) for own in self.own):
                yield from self._geometric(ratio, 0)
                yield from self._geometric(ratio, 1)

    def doubts(self) -> list[Term]:
        """Terms that take both signs, so that each case may need a barrier of its own."""
        found = contraction(self.context)
        tests = [ONE - found[1]] if found else []
        tests += [a - b for a in self.own for b in distinct([*self.own, *self._exact_ratios()])]
        return [test for test in distinct(tests) if len(seen_signs(test, self.context)) > 1]

    def attempt(self, weights: Weights, delay: int, screen: bool = True) -> Proof:
        """Start the barrier `delay` rows later. If `screen`, try its columns at samples first."""
        text = "use the barrier {}" + (", starting {} rows later" if delay else "")
        with traced(text, _functions(weights), delay), at_most(_CANDIDATE_WORK, self.goal):
            try:
                rule = self._rule(weights, delay, screen)
            except Refused:
                raise Stuck(self.goal) from None
            return SOLVER.by(rule, self.goal, prove)

    def _rule(self, weights: Weights, delay: int, screen: bool) -> Barrier:
        functions = _functions(weights)
        cuts = [cut for tail in self.tails.values() for cut in tail.thresholds]
        with traced("sum it down the columns"):
            cuts += [cut for f in functions.values() for cut in late(f, self.context).thresholds]
            start = beyond(cuts, self.context) + delay
            sums = [self._column(column, weights, start) for column in self.columns]
        for column, found in zip(self.columns, sums, strict=True) if screen else ():
            far = found.context.assume(found.index.term - start - _FAR, NONNEGATIVE)
            for term in found.terms:
                if (point := violation(term, NONNEGATIVE, far)) is not None:
                    with traced("check its sum down column {}[{}]", column.name, found.index.term):
                        raise Stuck(Goal(far, Holds(term, NONNEGATIVE)), point)
        barriers = (
            RowBarrier(functions[row.source.label], start, self._flipped(row))
            if row in self.rows
            else None
            for row in self.program.constraints
        )
        cuts = [start, *(cut for found in sums for cut in found.thresholds)]
        return Barrier(tuple(barriers), beyond(cuts, self.context) + delay)

    def _flipped(self, row: Constraint) -> bool:
        tail = self.tails[row.source.label]
        return row.equality and seen_signs(tail.terms[0], tail.context) >= NEGATIVE

    def _column(
        self, column: Column, weights: Weights, start: Term, context: Context | None = None
    ) -> Late:
        """The weighted sum down a column, as a function of its index when that is large."""

        def total(place: Term) -> Formula:
            parts = []
            for row in (row for row in self.rows if row.source.label in weights):
                subscript = row.span.line().subscript
                weight = Function((_J,), weights[row.source.label])(subscript)
                entry = times(
                    row.linear.at(column.name, place), -ONE if self._flipped(row) else ONE
                )
                parts.append(row.span.total(times(entry, weight), subscript - start))
            return plus(*parts)

        return late(total, context or self.context)

    def hinted(self) -> Iterator[Weights]:
        formula = self.program.translator.formula
        hints = [hint for hint in self.program.certificate.hints if isinstance(hint, BarrierHint)]
        given = {h.label: Function((binder(h.index),), formula(h.value))(_J.term) for h in hints}
        if given.keys() >= set(self.labels):
            yield given

    def _degree(self) -> int:
        """The highest degree of a rational factor in a strand of the multipliers."""
        degrees = [0]
        for tail in self.tails.values():
            for strand in tail.plain():
                sides = (strand.rational.numerator, strand.rational.denominator)
                above, below = (max(side.coefficients(tail.index)) for side in sides)
                degrees.append(above - below)
        return max(degrees)

    def _dominant(self) -> dict[str, Formula]:
        """Each label's leading strand, or the bound on its growth, if every label has one."""
        bounded = (growth for growth in self.context.growth if growth.sequence in self.labels)
        found: dict[str, Formula] = {g.sequence: Raise(g.ratio, _J.term) for g in bounded}
        for name, tail in self.tails.items():
            if tail.stride == 1 and not tail.terms[0].reads and tail.plain():
                lead = max(tail.plain(), key=lambda strand: typical(strand.ratio, self.context))
                size = lead.rational.replace({tail.index: _J.term})
                sign = -ONE if seen_signs(lead.rational, tail.context) == NEGATIVE else ONE
                found[name] = times(size * sign, Raise(lead.ratio, _J.term))
        return found if len(found) == len(self.labels) else {}

    def _balanced(self, base: dict[str, Formula]) -> Iterator[Weights]:
        """`base` times the index plus an offset for each label, chosen so that columns cancel."""
        if base:
            leading = {name: times(_J.term, weight) for name, weight in base.items()}
            yield from self._evened(leading, [{name: base[name]} for name in self.labels[1:]])

    def _geometric(self, ratio: Term, degree: int) -> Iterator[Weights]:
        powers = [times(_J.term**d, Raise(ratio, _J.term)) for d in range(degree + 1)]
        first, *others = self.labels
        spare: list[Weights] = [{name: one} for name in others for one in powers[::-1]]
        if spare:
            yield from self._evened({first: powers[-1]}, spare)
        yield dict.fromkeys(self.labels, powers[-1])

    def _evened(self, fixed: Weights, spare: list[Weights]) -> Iterator[Weights]:
        """Add the multiples of `spare` that cancel all late columns, or all but one."""
        if not spare:
            yield fixed
            return
        groups = None
        with trying(Refused, "choose weights under which the columns cancel"):
            groups = [self._equations(column, fixed, spare) for column in self.columns]
        if groups is None:
            return
        for skipped in range(-1, len(groups)):
            kept = (row for place, rows in enumerate(groups) if place != skipped for row in rows)
            if (multiples := solve_linear(kept, len(spare))) is not None:
                added = list(zip([ONE, *multiples], [fixed, *spare], strict=True))
                yield {
                    name: plus(*(times(c, one[name]) for c, one in added if name in one))
                    for name in self.labels
                }

    def _equations(
        self, column: Column, fixed: Weights, spare: list[Weights]
    ) -> list[tuple[list[Term], Term]]:
        sums = [self._column(column, weights, ONE) for weights in (fixed, *spare)]
        stride, index = max(found.stride for found in sums), sums[0].index
        if any(
            found.stride != stride and any(not t.is_zero for t in found.terms) for found in sums
        ):
            raise Refused("the columns repeat with different periods")
        rows = []
        for rest in range(stride):
            terms = [found.terms[rest % found.stride] for found in sums]
            unit = next((t.denominator for t in terms if not t.is_zero), ONE)
            atoms = list({a: None for t in terms for a in (t * unit).atoms if index in a.symbols})
            split = [(term * unit).collect(atoms) for term in terms]
            for powers in {powers: None for parts in split for powers in parts}:
                right, *left = (parts.get(powers, ZERO) for parts in split)
                rows.append((left, -right))
        return rows

    def _exact_ratios(self) -> list[Term]:
        """The suggested ratios, and those at which a column's sum under a geometric barrier is 0
        or has a derivative of 0."""
        unknown, found = Symbol("ratio", False, Kind.UNKNOWN), list(self.suggested)
        values = {**self.context.values, unknown: unknown.term}
        context = Context(values, self.context.facts, self.context.sequences)
        context = context.assume(unknown.term, POSITIVE).assume(ONE - unknown.term, POSITIVE)
        weights = dict.fromkeys(self.labels, Raise(unknown.term, _J.term))
        for column in self.columns:
            with trying(Refused, "find a ratio that suits column {}", column.name):
                for strand in self._column(column, weights, ONE, context).plain():
                    for factor, _ in strand.rational.numerator.factors[1]:
                        parts = factor.coefficients(unknown)
                        slope = sum(
                            (c * unknown.term ** (n - 1) * n for n, c in parts.items() if n), ZERO
                        )
                        found += [
                            root for one in (factor, slope) for root, _ in roots(one, unknown)
                        ]
        usable = (r for r in distinct(found) if r.symbols <= self.context.values.keys())
        return [ratio for ratio in usable if plausible(ratio, POSITIVE, self.context)]

    def _other_ratios(self) -> list[Term]:
        between = [(own + 1) / 2 for own in self.own[:1]]
        between += [own * (ONE + ONE / step) for own in self.own[:1] for step in (8, 1000)]
        return distinct([*self._exact_ratios(), *between, *_PLAIN_RATIOS])
