"""The growth rates that the tight rows allow at the reference point, and advice if irrational."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_poly

from verifier.discovery.expressions import all_names, fresh
from verifier.discovery.guesses import NumericMode
from verifier.discovery.reference_point import ReferencePoint
from verifier.discovery.structure.characteristic import RATIO, Spectrum, at_reference
from verifier.finite.evaluation.roots import real_roots
from verifier.finite.evaluation.simplest_fraction import simplest_between
from verifier.finite.evaluation.values import ONE, TooLarge, describe
from verifier.kernel.terms import Term
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.printer import show
from verifier.language.syntax import Name
from verifier.language.tree import substitute
from verifier.symbolic import display

_WORK, _LARGEST_DEGREE, _LARGEST_BITS = 200_000, 30, 400
_CLOSE = fmpq(1, 10**4)
_PLAIN_RATIOS = (fmpq(2), fmpq(1, 2), fmpq(3))


@dataclass(frozen=True)
class GrowthModes:
    """Growth rates to try where the characteristic roots give no closed form.

    `shapes` are sets of modes for a feasible point. `near_misses` are fractions near the modulus of
    a complex root. `irrational` is advice for the user, if the least root is irrational.
    """

    shapes: tuple[tuple[NumericMode, ...], ...]
    near_misses: tuple[fmpq, ...] = ()
    irrational: str | None = None


PLAIN_GROWTH = GrowthModes(tuple(((ONE, 0), (ONE, 1), (ratio, 0)) for ratio in _PLAIN_RATIOS))


def growth(reference: ReferencePoint, spectrum: Spectrum) -> GrowthModes:
    with budget(_WORK), suppress(Refused, OutOfWork, TooLarge):
        return _growth(reference, spectrum)
    return PLAIN_GROWTH


def _growth(reference: ReferencePoint, spectrum: Spectrum) -> GrowthModes:
    known = {(ONE, 0), *((reference.number(m.ratio), m.degree) for m in spectrum.modes())}
    polynomials = [at_reference(reference, each) for each in spectrum.polynomials]
    positive = [(low, high) for low, high in real_roots(polynomials) if low > 0 and low != 1]
    ratios = [
        simplest_between(*sorted((low, low * (1 + side * _CLOSE))))
        for low, high in positive[:1]
        for side in (1, -1)
        if low != high
    ]
    ratios += [simplest_between(positive[0][1], positive[1][0])] if len(positive) > 1 else []
    shapes = [known, *(known | {(ratio, 0)} for ratio in ratios)]
    shapes += [] if ratios else [known | set(shape) for shape in PLAIN_GROWTH.shapes]
    misses = [ratio for each in polynomials for ratio in _near_misses(each)]
    words = None
    if positive and positive[0][0] != positive[0][1]:
        words = _irrational(reference, spectrum, *positive[0])
    unique = dict.fromkeys(tuple(sorted(shape)) for shape in shapes)
    return GrowthModes(tuple(unique), tuple(dict.fromkeys(misses)), words)


def _near_misses(polynomial: fmpq_poly) -> Iterator[fmpq]:
    """Simple fractions near the modulus of the complex root nearest to the positive axis."""
    if polynomial.degree() > _LARGEST_DEGREE or polynomial.numer().height_bits() > _LARGEST_BITS:
        return
    found: list[Any] = list(polynomial.complex_roots())
    roots = [complex(root) for root, _ in found if root.imag > 0]
    if roots and (root := max(roots, key=lambda root: root.real / abs(root))).real > 0:
        size = fmpq(*abs(root).as_integer_ratio())
        yield from (simplest_between(size - size / n, size + size / n) for n in (10, 50, 400))


def _irrational(reference: ReferencePoint, spectrum: Spectrum, low: fmpq, high: fmpq) -> str | None:
    factors = (f for each in spectrum.polynomials for f, _ in each.factors[1] if RATIO in f.symbols)
    for factor in factors:
        polynomial = at_reference(reference, factor)
        if polynomial(low) * polynomial(high) > 0:
            continue
        name = fresh("rsz", all_names(reference.certificate))

        def written(term: Term, name: str = name) -> str:
            return show(
                substitute(display.expression(term), {display.name_of(RATIO).name: Name(name)})
            )

        here = {s.name: reference.number(s.term) for s in factor.symbols - {RATIO}}
        where = f" at {describe(here)}" if here else ""
        said = (
            f"The tight rows grow like {name}^i, where {written(factor)} = 0. The least such {name}"
            f" is irrational, about {float(low):.6f}{where}, and a certificate has only rational"
            " numbers. Make the root the parameter, as line-tradeoff does: "
        )
        for symbol in sorted(factor.symbols - {RATIO}, key=lambda symbol: symbol.name):
            parts = factor.coefficients(symbol)
            if not symbol.integer and set(parts) == {0, 1}:
                value = written(-parts[0] / parts[1])
                return f"{said}declare {name}, and write `let: {symbol.name} = {value}`."
        return f"{said}declare {name}, and write a coefficient of the rows in terms of it."
    return None
