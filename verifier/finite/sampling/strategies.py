"""Hypothesis strategies for the points of a domain. Each shrinks towards short numbers."""

from __future__ import annotations

from flint import fmpq
from hypothesis import assume, reject
from hypothesis import strategies as st

from verifier.finite.evaluation.simplest_fraction import simplest_between
from verifier.finite.evaluation.values import Point
from verifier.finite.sampling.domain import Interval
from verifier.finite.sampling.points import Sampler, complexity

MOST_DIGITS = 40


def counts(*limits: int) -> st.SearchStrategy[int]:
    """Natural numbers up to one of the limits, so that small ones are common."""
    return st.sampled_from(limits).flatmap(lambda limit: st.integers(0, limit))


@st.composite
def points(draw: st.DrawFn, sampler: Sampler, known: list[Point]) -> Point:
    """A point of the domain. If the first values drawn leave no room, one of the `known` points."""
    domain = sampler.domain
    values: Point = {}
    for parameter in domain.free:
        intervals = domain.intervals(parameter, values)
        if not intervals:
            assume(known)
            return draw(st.sampled_from(known))
        interval = draw(st.sampled_from(intervals))
        candidates = sorted(
            sampler.candidates(parameter, values), key=lambda v: complexity({"": v})
        )
        anywhere = _integers(interval) if parameter.integer else _reals(interval)
        values[parameter.name] = draw(
            anywhere if draw(st.integers(0, 3)) < 3 else st.sampled_from(candidates)
        )
    point = domain.complete(values)
    return reject() if point is None else point


@st.composite
def _integers(draw: st.DrawFn, interval: Interval) -> fmpq:
    distance = draw(counts(4, 4, 10, 10, 30, 200, 10**4, 10**12))
    return _from_an_end(draw, interval.low, interval.high, distance)


def _from_an_end(draw: st.DrawFn, low: fmpq | None, high: fmpq | None, distance: int) -> fmpq:
    if low is not None and high is not None:
        distance %= int((high - low).p) + 1
    starts = [(end, step) for end, step in ((low, 1), (high, -1)) if end is not None]
    if (low is None or low < 0) and (high is None or high > 0):
        starts += [(fmpq(0), 1), (fmpq(0), -1)]
    values = [start + step * distance for start, step in sorted(starts, key=lambda s: abs(s[0]))]
    return draw(st.sampled_from([v for v in values if v in Interval(low, high, True, True)]))


@st.composite
def _reals(draw: st.DrawFn, interval: Interval) -> fmpq:
    low, high = interval.low, interval.high
    if low is not None and low == high:
        return low
    if draw(st.integers(0, 2)) < 2:
        denominator = 1 + draw(counts(3, 12, 100, 10**6))
        first = None if low is None else fmpq((low * denominator).floor() + 1)
        last = None if high is None else fmpq((high * denominator).ceil() - 1)
        if first is None or last is None or first <= last:
            distance = draw(counts(10 * denominator, 10 * denominator, 1000 * denominator))
            return _from_an_end(draw, first, last, distance) / denominator
    # Very near an end, or very far from it.
    unit = fmpq(1, 10) ** draw(st.integers(1, MOST_DIGITS))
    if low is not None and high is not None:
        unit *= high - low
    elif draw(st.booleans()):
        unit = 1 / unit
    ends = [(end, sign) for end, sign in ((low, 1), (high, -1)) if end is not None]
    start, sign = draw(st.sampled_from(ends or [(fmpq(0), 1), (fmpq(0), -1)]))
    step = draw(st.integers(1, 9))
    return simplest_between(*sorted(start + sign * unit * each for each in (step, step + 1)))
