"""Guesses the limit of a sequence of rationals, or its recurrence, from a few terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq, fmpq_poly

from verifier.finite.evaluation.simplest_fraction import simplest_between

_SURE_BITS = 14


@dataclass(frozen=True)
class Extrapolated:
    """An estimated limit. `error` is the distance between the last two estimates, not a bound."""

    value: fmpq
    error: fmpq

    def rational(self) -> fmpq | None:
        """The simplest fraction nearby, if it is too simple to lie this near by chance."""
        if self.error == 0:
            return self.value
        found = simplest_between(self.value - 4 * self.error, self.value + 4 * self.error)
        return found if self.error * found.q**2 * 2**_SURE_BITS < 1 else None


def limit(values: Sequence[fmpq]) -> Extrapolated:
    """Extrapolates terms at evenly spaced sizes N, whose error falls geometrically or like 1/N."""
    columns = [list(values), _aitken(values), *_rho(values)]
    found = (Extrapolated(each[-1], abs(each[-1] - each[-2])) for each in columns if len(each) > 1)
    return min(found, key=lambda each: each.error)


def diverges(values: Sequence[fmpq]) -> bool:
    """Whether the steps shrink no faster than those of a logarithm."""
    steps = [abs(b - a) for a, b in pairwise(values)]
    return steps[0] > 0 and 5 * steps[-1] > 2 * steps[0]


def _aitken(values: Sequence[fmpq]) -> list[fmpq]:
    """Aitken's delta-squared process, which is exact for a geometric error."""
    triples = list(zip(values, values[1:], values[2:], strict=False))
    if any(c - b == b - a for a, b, c in triples):
        return []
    return [c - (c - b) ** 2 / (c - 2 * b + a) for a, b, c in triples]


def _rho(values: Sequence[fmpq]) -> Iterator[list[fmpq]]:
    """The even columns of Wynn's rho table. Column 2k is exact for a quotient of degree k in N."""
    before, column = [fmpq(0)] * len(values), list(values)
    for order in range(1, len(values)):
        if any(a == b for a, b in pairwise(column)):
            return
        steps = zip(before[1:], pairwise(column), strict=False)
        before, column = column, [old + order / (b - a) for old, (a, b) in steps]
        if order % 2 == 0:
            yield column


def annihilator(values: Sequence[fmpq], spare: int = 2) -> fmpq_poly | None:
    """The characteristic polynomial of the shortest linear recurrence, by Berlekamp-Massey.

    None unless `spare` terms are left over to confirm it. A factor z^k says that the first k terms
    are exceptions.
    """
    connection, older, order, gap, last = fmpq_poly([1]), fmpq_poly([1]), 0, 1, fmpq(1)
    for place in range(len(values)):
        miss = sum((connection[lag] * values[place - lag] for lag in range(order + 1)), fmpq(0))
        corrected = connection - older.left_shift(gap) * (miss / last)
        if miss != 0 and 2 * order <= place:
            older, order, gap, last = connection, place + 1 - order, 0, miss
        connection, gap = corrected, gap + 1
    if 2 * order + spare > len(values):
        return None
    return fmpq_poly([connection[order - power] for power in range(order + 1)])


def rational_roots(polynomial: fmpq_poly) -> list[fmpq] | None:
    """The roots in ascending order with repeats, if all are rational and nonnegative."""
    found = [root for root, count in polynomial.roots() for _ in range(count)]
    whole = len(found) == polynomial.degree() and all(root >= 0 for root in found)
    return sorted(found) if whole else None
