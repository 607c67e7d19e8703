"""Guess a closed form from the first terms of a sequence, whose entries may have parameters."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from verifier.kernel.formulas import Formula, Raise, plus, times
from verifier.kernel.terms import ONE, ZERO, Kind, Symbol, Term
from verifier.symbolic.algebra import roots
from verifier.symbolic.systems import solve_linear

_UNKNOWN = Symbol("root", False, Kind.UNKNOWN)


def shortest_recurrence(entries: Sequence[Term]) -> list[Term] | None:
    """The weights of entries j - 1, j - 2, ... in entry j. Two spare entries must confirm them."""
    for order in range(len(entries) // 2):
        places = range(order, len(entries))
        rows = (([entries[j - k] for k in range(1, order + 1)], entries[j]) for j in places)
        if (weights := solve_linear(rows, order)) is not None:
            return weights
    return None


def characteristic_roots(weights: Sequence[Term]) -> list[tuple[Term, int]]:
    """Those roots of the recurrence that need no radicals, with their multiplicities."""
    polynomial = ONE
    for weight in weights:
        polynomial = polynomial * _UNKNOWN.term - weight
    return roots(polynomial, _UNKNOWN)


def fitted(
    entries: Sequence[Term], ratios: Sequence[tuple[Term, int]], step: Term
) -> Formula | None:
    """The exponential polynomial with these ratios that gives the entries at steps 0, 1, 2, ..."""
    basis = [(ratio, degree) for ratio, count in ratios for degree in range(count)]
    rows = (([r**at * at**d for r, d in basis], entry) for at, entry in enumerate(entries))
    if (weights := solve_linear(rows, len(basis))) is None:
        return None
    polynomials = dict.fromkeys((ratio for ratio, _ in ratios), ZERO)
    for (ratio, degree), weight in zip(basis, weights, strict=True):
        polynomials[ratio] += weight * step**degree
    return plus(*(times(p, Raise(ratio, step)) for ratio, p in polynomials.items()))


def product_form(entries: Sequence[Term], step: Term) -> Formula | None:
    """A formula `R(step) * ratio^step` for the entries, where R is a small rational function."""
    if any(entry.is_zero for entry in entries):
        return None
    for degree in range(1, (len(entries) - 3) // 2 + 1):
        rows = (
            (
                [*(a * t**d for d in range(degree + 1)), *(-b * t**d for d in range(degree))],
                b * t**degree,
            )
            for t, (a, b) in enumerate(pairwise(entries))
        )
        if (found := solve_linear(rows, 2 * degree + 1)) is not None:
            unknown = _UNKNOWN.term
            top = sum((c * unknown**d for d, c in enumerate(found[: degree + 1])), ZERO)
            bottom = sum(
                (c * unknown**d for d, c in enumerate(found[degree + 1 :])), unknown**degree
            )
            rational = _telescoped(roots(top, _UNKNOWN), roots(bottom, _UNKNOWN), degree)
            if rational is None:
                return None
            scale = entries[0] / rational.replace({_UNKNOWN: ZERO})
            return times(scale * rational.replace({_UNKNOWN: step}), Raise(found[degree], step))
    return None


def _telescoped(
    zeros: list[tuple[Term, int]], poles: list[tuple[Term, int]], degree: int
) -> Term | None:
    """R with R(t + 1)/R(t) the product of (t - zero)/(t - pole), if those pair off by integers."""
    above, below = ([root for root, n in found for _ in range(n)] for found in (zeros, poles))
    if not len(above) == len(below) == degree:
        return None
    result = ONE
    for zero in above:
        gaps = ((pole, (pole - zero).number) for pole in below)
        pair = next(((p, int(g.p)) for p, g in gaps if g is not None and g.q == 1), None)
        if pair is None or abs(pair[1]) > 2 * len(above) + 8:
            return None
        pole, gap = pair
        below.remove(pole)
        for shift in range(min(gap, 0), max(gap, 0)):
            result *= (_UNKNOWN.term - pole + shift) ** (1 if gap > 0 else -1)
    return result
