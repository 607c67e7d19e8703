"""Isolates the real roots of polynomials with rational coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TypeAlias

from flint import fmpq, fmpq_poly

from verifier.finite.evaluation.values import ONE, TooLarge

Root: TypeAlias = tuple[fmpq, fmpq]  # The ends of an interval around it.

MAX_ROOT_WORK = 10_000_000
ROOT_BITS = 160


def real_roots(polynomials: Iterable[fmpq_poly], all_of_them: bool = False) -> list[Root]:
    """Narrow intervals around the real roots, in order. A rational root is both of its ends.

    Roots that are too hard to isolate are left out, or with `all_of_them` raise TooLarge.
    """
    roots: set[Root] = set()
    factors = (f for each in polynomials if each.degree() > 0 for f, _ in each.factor()[1])
    for factor in factors:
        if factor.degree() == 1:
            root = -factor[0] / factor[1]
            roots.add((root, root))
            continue
        try:
            roots.update(_positive_roots(factor))
            roots.update((-high, -low) for low, high in _positive_roots(factor(fmpq_poly([0, -1]))))
        except TooLarge:
            if all_of_them:
                raise
    return sorted(roots)


def _positive_roots(polynomial: fmpq_poly) -> Iterator[Root]:
    """Bisection by Descartes' rule of signs, for a polynomial with no rational root.

    Roots too close to tell apart share an interval, which may then hold no real root at all.
    """
    bound = fmpq(2) ** (polynomial.numer().height_bits() + 1)
    work, waiting = polynomial.degree() ** 2 * bound.height_bits(), [(1 / bound, bound, False)]
    while waiting:
        if work > MAX_ROOT_WORK:
            raise TooLarge("the roots of a polynomial are too hard to isolate")
        low, high, alone = waiting.pop()
        if alone:
            work += polynomial.degree() * high.height_bits() // 16
            changes = int((polynomial(low) > 0) != (polynomial(high) > 0))
        else:
            onto_unit = polynomial(fmpq_poly([low, high - low]))
            onto_positive = fmpq_poly(onto_unit.coeffs()[::-1])(fmpq_poly([1, 1])).numer()
            work += polynomial.degree() * onto_positive.height_bits()
            signs = [each > 0 for each in onto_positive.coeffs() if each != 0]
            changes = sum(one != other for one, other in pairwise(signs))
        if changes and (high - low) * 2**ROOT_BITS < min(low, ONE):
            yield low, high
        elif changes:
            octaves = (high / low).floor().bit_length() // 2
            middle = low * 2**octaves if octaves > 1 else (low + high) / 2
            waiting += [(low, middle, changes == 1), (middle, high, changes == 1)]
