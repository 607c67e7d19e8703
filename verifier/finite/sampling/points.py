"""Exact parameter values in a certificate's domain: simple ones, ends, and values near the ends."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import zip_longest
from random import Random

from flint import fmpq

from verifier.finite.evaluation.simplest_fraction import simplest_between
from verifier.finite.evaluation.values import Point, TooLarge
from verifier.finite.sampling.domain import Domain, Interval
from verifier.language import syntax, tree
from verifier.language.certificate import Certificate, Parameter

ATTEMPTS_PER_POINT = 4
ATTEMPTS_FOR_ANY = 400
SAMPLING_WORK = 150_000
_INTEGER_STEPS = (0, 1, 2, 3, 5, 4, 8)
_REAL_STEPS = (fmpq(1, 2), fmpq(3), fmpq(1, 1000), fmpq(1000), fmpq(1, 10**9), fmpq(10**9))


def sample_points(certificate: Certificate, count: int = 10, *, family: bool = True) -> list[Point]:
    """At most `count` points of the domain, simplest first, and the same on every call.

    With `family` they give the family's parameters too. Raises InputError for a domain that is
    surely empty, an undefined condition, or a `fix` outside the domain. An empty list means only
    that no point was found.
    """
    try:
        return Sampler(Domain(certificate, family)).points(count)
    except TooLarge:
        return []


def complexity(point: Point) -> tuple[fmpq, ...]:
    """A sort key that puts points with small numerators and denominators first."""
    heights = [fmpq(abs(value.p) + value.q) + fmpq(value < 0, 2) for value in point.values()]
    return (sum(heights, fmpq(0)), *heights)


class Sampler:
    """Builds points of a domain one parameter at a time, from each one's candidate values."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self._candidates: dict[tuple[fmpq, ...], list[fmpq]] = {}

    def points(self, count: int) -> list[Point]:
        found: dict[tuple[fmpq, ...], Point] = {}
        most_work = self.domain.spent + SAMPLING_WORK
        for attempt, ranks in enumerate(_rankings(len(self.domain.free), count)):
            limit = ATTEMPTS_PER_POINT * count if found else ATTEMPTS_FOR_ANY
            if len(found) == count or attempt >= limit or self.domain.spent > most_work:
                break
            point = self._ranked(ranks, widely=attempt >= count and len(found) < count // 2 + 1)
            if point is not None:
                found.setdefault(tuple(point.values()), point)
            elif attempt == 0:
                self.domain.require_values()
        return sorted(found.values(), key=complexity)

    def simplify(self, point: Point, fails: Callable[[Point], bool], tries: int = 3) -> Point:
        """Trade each value in turn for a simpler one at which the point still `fails`."""
        earlier: Point = {}
        for parameter in self.domain.free:
            name = parameter.name
            nearby = self._allowed(_rounded(point[name]), parameter, earlier)
            values = dict.fromkeys(self.candidates(parameter, earlier) + nearby)
            options = [{**point, name: value} for value in values]
            simpler = [each for each in options if complexity(each) < complexity(point)]
            for option in sorted(simpler, key=complexity)[:tries]:
                if self.domain.complete(option) is not None and fails(option):
                    point = option
                    break
            earlier[name] = point[name]
        return point

    def around(self, wanted: Point, rank: int = 0) -> Point | None:
        """A point with the wanted values where allowed, and elsewhere the `rank`-th candidate."""
        values: Point = {}
        for parameter in self.domain.free:
            own = [wanted[parameter.name]] if parameter.name in wanted else []
            options = self._allowed(own, parameter, values) or self.candidates(parameter, values)
            if not options:
                return None
            values[parameter.name] = options[min(rank, len(options) - 1)]
        return self.domain.complete(values)

    def candidates(self, parameter: Parameter, earlier: Point) -> list[fmpq]:
        """Values worth trying, the most promising first."""
        key = tuple(earlier.values())
        if key not in self._candidates:
            intervals = self.domain.intervals(parameter, earlier)
            lists = [_integers(each) if parameter.integer else _reals(each) for each in intervals]
            values = [each for rank in zip_longest(*lists) for each in rank if each is not None]
            values[1:1] = self._allowed(
                self.domain.singular(parameter, earlier), parameter, earlier
            )
            self._candidates[key] = list(dict.fromkeys(values))
        return self._candidates[key]

    def _allowed(self, values: list[fmpq], parameter: Parameter, earlier: Point) -> list[fmpq]:
        intervals = self.domain.intervals(parameter, earlier)
        return [
            value
            for value in values
            if (value.q == 1 or not parameter.integer) and any(value in each for each in intervals)
        ]

    def _ranked(self, ranks: list[int], widely: bool) -> Point | None:
        values: Point = {}
        for parameter, rank in zip(self.domain.free, ranks, strict=True):
            options = self.candidates(parameter, values)
            if widely:
                options = options + self._allowed(self._far_values(), parameter, values)
            if not options:
                return None
            values[parameter.name] = options[rank % len(options)]
        return self.domain.complete(values)

    def _far_values(self) -> list[fmpq]:
        """A later parameter may have room only if this one is near a number in the conditions."""
        numbers = {
            node.value
            for parameter in self.domain.parameters
            for condition in parameter.conditions
            for node in tree.walk(condition.left) + tree.walk(condition.right)
            if isinstance(node, syntax.Number)
        }
        steps = (0, 1, -1, 2, -2, fmpq(1, 2), fmpq(-1, 2), fmpq(1, 1000), fmpq(-1, 1000))
        near = [number + step for number in sorted(numbers) for step in steps]
        scaled = [factor * number for number in sorted(numbers) for factor in (2, 3, -1, number)]
        return near + scaled + [fmpq(sign * 10**k) for k in (1, 2, 4, 7) for sign in (1, -1)]


def _rounded(value: fmpq) -> list[fmpq]:
    """Simple numbers on either side, from far to near."""
    widths = [max(abs(value), fmpq(1)) / 4**k for k in range(min(value.height_bits(), 40))]
    return [
        simplest_between(*ends) for w in widths for ends in ((value - w, value), (value, value + w))
    ]


def _rankings(parameters: int, count: int) -> Iterator[list[int]]:
    """First each parameter goes through its best candidates, out of step with the others."""
    yield [0] * parameters
    if parameters:
        random = Random(0)
        orders = [list(range(1, count))]
        orders += [random.sample(range(1, count), count - 1) for _ in range(parameters - 1)]
        yield from map(list, zip(*orders, strict=True))
        while True:
            yield [random.randrange(1 << 16) for _ in range(parameters)]


def _integers(interval: Interval) -> list[fmpq]:
    low, high = interval.low, interval.high
    origin = fmpq(0) if fmpq(0) in interval else _simplest_end(interval)
    values = [origin, *(end for end in (low, high) if end is not None)]
    for step in _INTEGER_STEPS:
        values += [origin + step, origin - step]
        if step == 2 and low is not None and high is not None:
            values += [high - 1, low + 1, fmpq(((low + high) / 2).floor())]
    return [value for value in values if value in interval]


def _simplest_end(interval: Interval) -> fmpq:
    return min((end for end in (interval.low, interval.high) if end is not None), key=abs)


def _reals(interval: Interval) -> list[fmpq]:
    low, high = interval.low, interval.high
    if low is not None and low == high:
        return [low]
    middle = simplest_between(low, high)
    values = [middle, *(end for end in (low, high) if end is not None)]
    if low is not None and high is not None:
        values += [simplest_between(low, middle), simplest_between(middle, high)]
        for part in (1000, 10**9, 10):
            step = (high - low) / part
            values += [simplest_between(high - step, high), simplest_between(low, low + step)]
    else:
        values += [fmpq(1), fmpq(0), fmpq(-1)]
        for step in _REAL_STEPS:
            if high is None:
                values.append(step if low is None else _past(low, step))
            if low is None:
                values.append(-step if high is None else -_past(-high, step))
    return [value for value in values if value in interval]


def _past(end: fmpq, step: fmpq) -> fmpq:
    """About `step` above `end`, and not much longer to write than the step."""
    return end + step if end.height_bits() <= 16 else simplest_between(end + step / 2, end + step)
