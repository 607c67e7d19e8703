"""The simplest rational function of the parameters that takes given values at given points."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import product
from math import prod
from typing import TypeAlias

from flint import fmpq, fmpq_mat

from verifier.kernel.terms import ZERO, Symbol, Term
from verifier.kernel.terms import product as multiplied

_Powers: TypeAlias = tuple[int, ...]
_Supports: TypeAlias = tuple[tuple[_Powers, ...], tuple[_Powers, ...]]
_DEGREE, _MOST_SYMBOLS, MOST_POINTS = 3, 3, 14


def interpolate(
    symbols: Sequence[Symbol], points: Sequence[Sequence[fmpq]], values: Sequence[fmpq]
) -> Term | None:
    """The function, or None unless one point more than it has free coefficients confirms it."""
    if not symbols or (len(values) > 1 and len(set(values)) == 1):
        return Term.of(values[0])
    for above, below in _supports(len(symbols)):
        count = len(above) + len(below)
        if count > len(values):
            return None
        rows = [
            [*(_at(p, point) for p in above), *(-value * _at(p, point) for p in below)]
            for point, value in zip(points, values, strict=True)
        ]
        kernel, nullity = fmpq_mat(rows).numer_denom()[0].nullspace()
        if nullity == 1:
            weights = [fmpq(kernel[place, 0]) for place in range(count)]
            lower = list(zip(weights[len(above) :], below, strict=True))
            if all(sum(w * _at(p, point) for w, p in lower) != 0 for point in points):
                upper = list(zip(weights, above, strict=False))
                return _polynomial(symbols, upper) / _polynomial(symbols, lower)
    return None


def _at(powers: _Powers, point: Sequence[fmpq]) -> fmpq:
    return prod((x**n for x, n in zip(point, powers, strict=True)), start=fmpq(1))


def _polynomial(symbols: Sequence[Symbol], terms: Sequence[tuple[fmpq, _Powers]]) -> Term:
    parts = (multiplied(s.term**n for s, n in zip(symbols, p, strict=True)) * w for w, p in terms)
    return sum(parts, ZERO)


@cache
def _supports(count: int) -> list[_Supports]:
    """The monomials that a numerator and a denominator may have, fewest first."""
    one: _Powers = (0,) * count
    linear = tuple(tuple(int(k == at) for k in range(count)) for at in range(count))
    sets = [(one,), (one, *linear), linear]
    if count <= _MOST_SYMBOLS:
        # A parameter that only sets the scale appears to the first power in every term.
        ranges = [range(1, 2), *(range(top + 1) for top in range(_DEGREE + 1))]
        sets += [tuple(product(*box)) for box in product(ranges, repeat=count)]
    unique = dict.fromkeys(sets)
    pairs = ((above, below) for above in unique for below in unique if one in below)
    kept = [pair for pair in pairs if len(pair[0]) + len(pair[1]) <= MOST_POINTS]
    return sorted(kept, key=lambda pair: (len(pair[0]) + len(pair[1]), len(pair[1])))
