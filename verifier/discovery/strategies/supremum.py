"""The best value of one free variable when a strategy gives all the others.

Each row then reads `weight*t + slack >= 0`, where less of t is better. The best t is the supremum
of `-slack/weight` over the rows with a positive weight. Where it is taken is found at the reference
point, and what it is there is worked out in symbols.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from verifier.discovery.reference_point import (
    INDEX,
    ReferencePoint,
    SequencePieces,
    degree,
    leading,
    placed,
)
from verifier.discovery.segments import Segment, tabulated
from verifier.kernel.context import PieceFormula, Span
from verifier.kernel.facts import NONNEGATIVE, POSITIVE
from verifier.kernel.program import Constraint
from verifier.kernel.terms import ONE, ZERO, Symbol, Term
from verifier.kernel.work import Refused

_NEAR, _FARTHEST_DOUBLING = 40, 64


@dataclass(frozen=True)
class Demand:
    """Constraints `weight*t + where.value >= 0`: rows of one family, or with no `row` signs."""

    row: Constraint | None
    where: Segment
    weight: Term

    @property
    def need(self) -> Term:
        return -self.where.value / self.weight


@dataclass(frozen=True)
class BindingDemand:
    """A demand at one `index`, or in the limit if that is None. A `value` of None is infinite."""

    demand: Demand
    index: Term | None
    value: Term | None


@dataclass(frozen=True)
class BestValue:
    """Whether some value of the free variable makes the strategy feasible, and the best one.

    If it `works`, the one witness shows that no value better than `best` will do. If not, the
    witnesses contradict each other.
    """

    works: bool
    best: Term
    witnesses: tuple[BindingDemand, ...]


class Supremum:
    """Finds the best value of the scalar variable `free`, which is t times `direction`."""

    def __init__(
        self, reference: ReferencePoint, sequences: SequencePieces, free: str | None
    ) -> None:
        self.reference, self.free = reference, free
        self.unknown = reference.unknown("t")
        self.sequences = dict(sequences)
        cost = ZERO if free is None else reference.value(reference.program.cost.at(free))
        self.direction = ONE if cost.is_zero else Term.of(reference.sign(cost))
        self.cost = cost * self.direction  # That of t: positive, or 0 if the objective lacks it.
        if free is not None:
            value = self.direction * self.unknown.term
            self.sequences[free] = (PieceFormula(Span((), (), ()), value, False),)

    def objective(self, best: Term) -> Term:
        """The objective when the free variable is `best`."""
        value = self.reference.objective(self.sequences)
        return value.replace({self.unknown: best * self.direction})

    def outcome(self) -> BestValue:
        demands = list(self._demands())
        for demand in (each for each in demands if each.weight.is_zero):
            worst = self._highest(demand, -demand.where.value, stop_above=ZERO)
            if worst.value is None or self._exceeds(worst.value, ZERO):
                return BestValue(False, ZERO, (self._attained(worst, ZERO),))
        sloped = [
            part for each in demands if not each.weight.is_zero for part in self._signed(each)
        ]
        floors = [self._highest(each, each.need) for each, side in sloped if side > 0]
        if not floors:
            if self.free is not None:
                raise Refused(f"no row bounds {self.free}")
            return BestValue(True, ZERO, ())
        floor = self._greatest(floors)
        if floor.value is None and self.cost.is_zero:
            raise Refused(f"the rows drive {self.free} to infinity, and the objective lacks it")
        if floor.value is None:
            return BestValue(False, ZERO, (floor,))
        for demand in (each for each, side in sloped if side < 0):
            ceiling = self._highest(demand, -demand.need, stop_above=-floor.value)
            if ceiling.value is None or self._exceeds(ceiling.value, -floor.value):
                ceiling = self._attained(ceiling, -floor.value)
                low = self._attained(floor, -(ceiling.value or ZERO))
                return BestValue(False, ZERO, (low, ceiling))
        return BestValue(True, floor.value * self.direction, () if self.cost.is_zero else (floor,))

    def _demands(self) -> Iterator[Demand]:
        reference = self.reference
        for column in (each for each in reference.program.columns if each.nonnegative):
            entry = partial(reference.entry, column.name)
            for part in tabulated(reference, column.name, column.span, entry, self.sequences):
                yield self._demand(None, part)
        for row in reference.program.constraints:
            slack = partial(placed, row.span, formula=row.slack)
            for part in tabulated(reference, row.source.label, row.span, slack, self.sequences):
                yield self._demand(row, part)
                if row.equality:
                    yield self._demand(row, replace(part, value=-part.value))

    def _demand(self, row: Constraint | None, part: Segment) -> Demand:
        parts = part.value.coefficients(self.unknown)
        return Demand(row, replace(part, value=parts.get(0, ZERO)), parts.get(1, ZERO))

    def _signed(self, demand: Demand) -> Iterator[tuple[Demand, int]]:
        """The demand, in parts on which the weight keeps its sign. Late changes are missed."""
        where, reference = demand.where, self.reference
        start = reference.number(where.first)
        signs = [
            reference.number(demand.weight, start + step) for step in self._steps(where, _NEAR)
        ]
        steady = max((at + 1 for at, n in enumerate(signs) if n * signs[-1] <= 0), default=0)
        for step in range(steady):
            at = where.first + step
            alone = replace(where, first=at, last=at, value=reference.at(where.value, at))
            weight = reference.at(demand.weight, at)
            if not weight.is_zero:
                yield Demand(demand.row, alone, weight), reference.sign(weight)
        if steady < len(signs):
            rest = replace(demand, where=replace(where, first=where.first + steady))
            yield rest, reference.sign(reference.at(demand.weight, rest.where.first))

    def _steps(self, where: Segment, most: int) -> range:
        if where.last is None:
            return range(most)
        return range(min(most, int(self.reference.number(where.last - where.first)) + 1))

    def _highest(self, demand: Demand, term: Term, stop_above: Term | None = None) -> BindingDemand:
        """Where the term is greatest; or the first place where it passes `stop_above`."""
        reference, where = self.reference, demand.where
        places = [where.first]
        if INDEX in term.symbols:
            if stop_above is not None and (first := self._first_above(where, term, stop_above)):
                return BindingDemand(demand, first, reference.at(term, first))
            peak = self._peak(where, term)
            places += [where.last] if where.last else []
            for near in (peak, peak + 1, peak - 1) if peak else ():
                before_end = where.last is None or reference.number(where.last - near) > 0
                places += [near] if before_end and reference.number(near - where.first) > 0 else []
        found = [BindingDemand(demand, place, reference.at(term, place)) for place in places]
        if where.last is None and INDEX in term.symbols:
            with suppress(Refused):
                found += self._limit(demand, term)
        return self._greatest(found)

    def _scan(self, where: Segment, term: Term) -> dict[int, fmpq]:
        """Values by distance from the first index: all the near ones, then at doubling steps."""
        start, found = self.reference.number(where.first), {}
        length = self._steps(where, 2**62).stop
        far = [_NEAR * 2**power for power in range(_FARTHEST_DOUBLING)]
        with suppress(Refused):
            for step in [*(s for s in [*range(_NEAR), *far] if s < length - 1), length - 1]:
                found[step] = self.reference.number(term, start + step)
        return found

    def _peak(self, where: Segment, term: Term) -> Term | None:
        """The index of a maximum before the end of the range. The term is taken to be unimodal."""
        values, start = self._scan(where, term), self.reference.number(where.first)
        steps = list(values)
        best = max(steps, key=values.__getitem__, default=0)
        if not steps or best == steps[-1]:
            return None
        low, high = steps[max(steps.index(best) - 1, 0)], steps[steps.index(best) + 1]
        while low < high:
            middle = (low + high) // 2
            here, after = (self.reference.number(term, start + middle + k) for k in (0, 1))
            low, high = (middle + 1, high) if after > here else (low, middle)
        return self._index(where, low)

    def _index(self, where: Segment, step: int) -> Term:
        """The index at this distance from the first, counted from the nearer end."""
        if where.last is not None:
            back = self.reference.number(where.last - where.first) - step
            if back < step:
                return where.last - back
        return where.first + step

    def _first_above(self, where: Segment, term: Term, level: Term) -> Term | None:
        start, low = self.reference.number(where.first), -1
        for high, value in self._scan(where, term - level).items():
            if value > 0:
                while high - low > 1:
                    middle = (low + high) // 2
                    above = self.reference.number(term - level, start + middle) > 0
                    low, high = (low, middle) if above else (middle, high)
                return self._index(where, high)
            low = high
        return None

    def _attained(self, witness: BindingDemand, level: Term) -> BindingDemand:
        """A single row that passes the level, in place of a limit that does."""
        if witness.index is not None:
            return witness
        demand = witness.demand
        index = None
        if not demand.weight.is_zero:
            index = self._first_above(demand.where, demand.need, level)
        if index is None:
            raise Refused("a row fails only at an index too large to write down")
        return BindingDemand(demand, index, self.reference.at(demand.need, index))

    def _limit(self, demand: Demand, term: Term) -> list[BindingDemand]:
        """The term's limit as the index grows, or nothing if it falls without bound."""
        (up, top), (down, bottom) = map(self._dominant, (term.numerator, term.denominator))
        growth = self.reference.sign(up - down) or degree(top) - degree(bottom)
        size = leading(top) / leading(bottom)
        if growth > 0:
            return [BindingDemand(demand, None, None)] if self.reference.sign(size) > 0 else []
        return [BindingDemand(demand, None, size if growth == 0 else ZERO)]

    def _dominant(self, term: Term) -> tuple[Term, Term]:
        modes = self.reference.modes(term)
        ratio = max(modes, key=self.reference.number)
        self.reference.guards += [(ratio - other, POSITIVE) for other in modes if other != ratio]
        self.reference.sign(leading(modes[ratio]))
        return ratio, modes[ratio]

    def _greatest(self, witnesses: list[BindingDemand]) -> BindingDemand:
        if endless := [each for each in witnesses if each.value is None]:
            return endless[0]
        values = [each.value or ZERO for each in witnesses]
        best = max(values, key=self.reference.number)
        self.reference.guards += [(best - other, NONNEGATIVE) for other in values]
        return min((w for w in witnesses if w.value == best), key=lambda w: w.index is None)

    def _exceeds(self, value: Term, level: Term) -> bool:
        above = self.reference.number(value - level) > 0
        self.reference.guards.append(
            (value - level, POSITIVE) if above else (level - value, NONNEGATIVE)
        )
        return above


def size_symbol(reference: ReferencePoint, name: str, witness: BindingDemand) -> Symbol:
    """An index of a late row, to stand as the size of a family."""
    largest = max((abs(value) for value in reference.point.values() if value.q == 1), default=0)
    start = reference.number(witness.demand.where.first)
    return reference.size(name, start + 4 * largest + _NEAR)
