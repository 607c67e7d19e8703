"""Where one parameter may lie, once the parameters before it have values."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq

from verifier.base.errors import InputError
from verifier.base.numbers import brief
from verifier.finite.evaluation.mentions import Mentions, divisors
from verifier.finite.evaluation.parameters import all_parameters, first_unmet
from verifier.finite.evaluation.rational_functions import as_rational_function
from verifier.finite.evaluation.roots import real_roots
from verifier.finite.evaluation.simplest_fraction import simplest_between
from verifier.finite.evaluation.values import Evaluator, Point, TooLarge
from verifier.language import syntax
from verifier.language.certificate import Certificate, Parameter
from verifier.language.syntax import Condition

WORK = 50_000
_RUN = 4
_STEPS = (*range(9), *(2**k for k in range(4, 21)))
_GRID = sorted({sign * step for step in _STEPS for sign in (1, -1)})


@dataclass(frozen=True)
class Interval:
    """Values of one parameter. None is a missing end. An interval of integers holds its ends."""

    low: fmpq | None
    high: fmpq | None
    holds_low: bool
    holds_high: bool

    def __contains__(self, value: fmpq) -> bool:
        low, high = self.low, self.high
        return (low is None or low < value or (self.holds_low and low == value)) and (
            high is None or value < high or (self.holds_high and high == value)
        )


class Domain:
    """The parameters' conditions. Raises InputError for a `fix` that cannot meet them."""

    def __init__(self, certificate: Certificate, family: bool = True) -> None:
        self.certificate = certificate
        self.parameters = all_parameters(certificate) if family else certificate.parameters
        self.free = [each for each in self.parameters if each.fixed is None]
        self.names = Mentions(certificate)
        self._earlier_work, self._latest = 0, Evaluator(certificate, {}, WORK)
        self.fixed: Point = {}
        for each in self.parameters:
            if each.fixed is not None:
                self.fixed[each.name] = self._evaluator(self.fixed).number(each.fixed, {})
        self._divisors = divisors(certificate)
        self._intervals: dict[tuple[object, ...], tuple[list[Interval], bool]] = {}
        # A condition narrows the last free parameter that it mentions.
        self._conditions: dict[str, list[Condition]] = {each.name: [] for each in self.free}
        for each in self.parameters:
            if each.integer and each.name in self.fixed and self.fixed[each.name].q != 1:
                raise self._fixed_outside(each)
            for condition in each.conditions:
                mentioned = [name for name in self._conditions if name in self._in(condition)]
                if mentioned or each.fixed is None:
                    self._conditions[(mentioned or [each.name])[-1]].append(condition)
                elif not self._may_hold(condition, self.fixed):
                    raise self._fixed_outside(each)

    def complete(self, values: Point) -> Point | None:
        """The point with these free values, or None outside the domain."""
        known = {**self.fixed, **values}
        point = {each.name: known[each.name] for each in self.parameters}
        evaluator = self._evaluator(point)
        try:
            return point if first_unmet(evaluator) is None else None
        except TooLarge:
            return None

    def intervals(self, parameter: Parameter, earlier: Point) -> list[Interval]:
        """Where its conditions hold or are undefined. Only `complete` decides about a value.

        A condition such as `(-1)^n = 1` leaves gaps inside an interval.
        """
        return self._solved(parameter, earlier)[0]

    def admits(self, parameter: Parameter, values: Point) -> bool:
        """Whether its conditions hold or are undefined, at its own value and the earlier ones."""
        point = {**self.fixed, **values}
        return all(self._may_hold(each, point) for each in self._conditions[parameter.name])

    def singular(self, parameter: Parameter, earlier: Point) -> list[fmpq]:
        """Values at which some divisor of the certificate is 0."""
        evaluator = self._evaluator({**self.fixed, **earlier})
        quotients = (
            as_rational_function(evaluator, self.names, divisor, parameter.name)
            for divisor in self._divisors
            if parameter.name in self.names.of(divisor)
        )
        roots = real_roots(quotient.numerator for quotient in quotients if quotient)
        return [low for low, high in roots if low == high]

    def require_values(self) -> None:
        """Raise InputError if some parameter can have no value, whatever the others are."""
        for parameter in self.free:
            known = {parameter.name, *self.fixed}
            own = [each for each in self._conditions[parameter.name] if self._in(each) <= known]
            if self._solve(parameter, own, self.fixed) == ([], True):
                kind = "integer" if parameter.integer else "value of"
                raise InputError(
                    f"No {kind} {parameter.name} meets its conditions, so the domain is empty.",
                    "Loosen the conditions: a claim about no values at all means nothing.",
                    parameter.place,
                )

    def _in(self, condition: Condition) -> frozenset[str]:
        return self.names.of(condition.left) | self.names.of(condition.right)

    def _evaluator(self, point: Point) -> Evaluator:
        self._earlier_work, self._latest = self.spent, Evaluator(self.certificate, point, WORK)
        return self._latest

    @property
    def spent(self) -> int:
        """The work done so far."""
        return self._earlier_work + WORK - max(self._latest.budget, 0)

    def _fixed_outside(self, parameter: Parameter) -> InputError:
        name = parameter.name
        return InputError(
            f"{name} = {brief(self.fixed[name])} lies outside the domain of {name}.",
            f"Choose a value that meets the conditions with which {name} is given.",
            (parameter.fixed and parameter.fixed.place) or parameter.place,
        )

    def _may_hold(self, condition: Condition, point: Point) -> bool:
        try:
            return self._evaluator(point).holds(condition, {})
        except (InputError, TooLarge):
            return True

    def _solved(self, parameter: Parameter, earlier: Point) -> tuple[list[Interval], bool]:
        conditions = self._conditions[parameter.name]
        mentioned = frozenset().union(*map(self._in, conditions))
        key = (parameter.name, *(value for name, value in earlier.items() if name in mentioned))
        if key not in self._intervals:
            self._intervals[key] = self._solve(parameter, conditions, {**self.fixed, **earlier})
        return self._intervals[key]

    def _solve(
        self, parameter: Parameter, conditions: list[Condition], known: Point
    ) -> tuple[list[Interval], bool]:
        """The intervals, and whether they are sure to miss no value."""
        name, sure = parameter.name, True
        cuts: set[tuple[fmpq, fmpq]] = set()
        for condition in conditions:
            difference = syntax.Add((condition.left, syntax.Negate(condition.right)))
            quotient = as_rational_function(self._evaluator(known), self.names, difference, name)
            if quotient:
                try:
                    cuts.update(
                        real_roots((quotient.numerator, quotient.denominator), all_of_them=True)
                    )
                except TooLarge:
                    sure = False
                    cuts.update(real_roots((quotient.numerator, quotient.denominator)))
                    cuts.update((fmpq(k), fmpq(k)) for k in self._switches(condition, name, known))
            else:
                sure = False
                cuts.update((fmpq(k), fmpq(k)) for k in self._switches(condition, name, known))
        gaps = parameter.integer and not sure
        sure = sure and all(low == high for low, high in cuts)
        found: list[Interval] = []
        joined = False
        for cell in _cells(sorted(cuts), parameter.integer):
            points = ({**known, name: each} for each in _members(cell, gaps))
            good = any(all(self._may_hold(c, point) for c in conditions) for point in points)
            if good and joined:
                found[-1] = Interval(found[-1].low, cell.high, found[-1].holds_low, cell.holds_high)
            elif good:
                found.append(cell)
            joined = good
        return found, sure

    def _switches(self, condition: Condition, name: str, known: Point) -> list[int]:
        """Integers at which a condition such as `2^n > 1000` is seen to change."""

        def holds(value: int) -> bool:
            return self._may_hold(condition, {**known, name: fmpq(value)})

        switches = []
        for (low, before), (high, after) in pairwise((k, holds(k)) for k in _GRID):
            if before != after:
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (middle, high) if holds(middle) == before else (low, middle)
                switches += [low, high]
        return switches


def _cells(cuts: list[tuple[fmpq, fmpq]], integer: bool) -> list[Interval]:
    """Each rational cut as an interval of one value, and the intervals between all cuts."""
    if integer:
        wholes = {fmpq(end) for low, high in cuts for end in (low.floor(), high.ceil())}
        cuts = [(whole, whole) for whole in sorted(wholes)]
    cells = []
    start: fmpq | None = None
    for low, high in (*cuts, (None, None)):
        if integer:
            first, last = None if start is None else start + 1, None if low is None else low - 1
            if first is None or last is None or first <= last:
                cells.append(Interval(first, last, True, True))
        elif start is None or low is None or start < low:
            cells.append(Interval(start, low, False, False))
        if low is not None and low == high:
            cells.append(Interval(low, low, True, True))
        start = high
    return cells


def _members(cell: Interval, several: bool) -> list[fmpq]:
    """One member; or a run of integers, for a condition that may change inside the cell."""
    first = _member(cell)
    step = -1 if first == cell.high else 1
    return [first, *(n for k in range(1, _RUN * several) if (n := first + step * k) in cell)]


def _member(cell: Interval) -> fmpq:
    if cell.holds_low and cell.low is not None:
        return cell.low
    if cell.holds_high and cell.high is not None:
        return cell.high
    return simplest_between(cell.low, cell.high)
