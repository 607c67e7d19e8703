"""The characteristic polynomials and roots of some equations, found by putting in z^k."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations, islice
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from verifier.discovery.reference_point import INDEX, FormulaBranch, ReferencePoint, degree, leading
from verifier.kernel.terms import ONE, ZERO, Atom, Exponential, Kind, Prefix, Symbol, Term, product
from verifier.kernel.work import Refused
from verifier.symbolic.algebra import root_of, roots
from verifier.symbolic.systems import determinant

RATIO = Symbol("z", False, Kind.UNKNOWN)
TINY = fmpq(1, 99991)  # As a ratio, it lets every series converge.
_MOST_MINORS = 3


class Mode(NamedTuple):
    """`(k + shift)^degree * ratio^k`."""

    ratio: Term
    degree: int
    shift: int = 0


@dataclass
class Spectrum:
    """The ratios at which a solution can grow.

    `polynomials` are the characteristic ones, in RATIO, and `roots` their positive roots in closed
    form, with multiplicities. `forced` has the ratios of the inhomogeneous terms, with degrees.
    """

    roots: dict[Term, int] = field(default_factory=dict)
    forced: dict[Term, int] = field(default_factory=dict)
    polynomials: list[Term] = field(default_factory=list)
    varying: bool = False  # Whether a coefficient depends on the index.

    def modes(self) -> list[Mode]:
        """The modes that a solution in closed form may need."""
        return [
            Mode(ratio, power)
            for ratio in self.forced | self.roots
            for power in range(self.forced.get(ratio, -1) + 1 + self.roots.get(ratio, 0))
        ]


def spectrum(
    reference: ReferencePoint, branches: Sequence[FormulaBranch], weights: Sequence[Atom]
) -> Spectrum:
    """The spectrum of `branches`, the equations with `weight * RATIO^INDEX` for each sequence."""
    found, forms = Spectrum(), list[dict[Atom, Term]]()
    for branch in (each for each in branches if not each.single):
        # A sum with no closed form says nothing about the roots.
        sums: dict[Atom, Term] = {a: ZERO for a in branch.term.atoms if isinstance(a, Prefix)}
        modes = reference.modes(branch.term.replace(sums))
        own = {ratio: weight for ratio, weight in modes.items() if RATIO in ratio.symbols}
        forms += [_leading_form(weight, weights) for weight in own.values()]
        found.varying |= any(INDEX in weight.symbols for weight in own.values())
        scales = [ratio.replace({RATIO: ONE}) for ratio in own]
        for ratio, weight in modes.items():
            for scale in scales if ratio not in own else ():
                known = found.forced.get(ratio / scale, 0)
                found.forced[ratio / scale] = max(known, degree(weight))
    found.polynomials = list(dict.fromkeys(_determinants(forms)))
    for polynomial in found.polynomials:
        for root, count in _roots(reference, polynomial):
            if reference.number(root) > 0:
                found.roots[root] = max(count, found.roots.get(root, 0))
    return found


def _leading_form(weight: Term, unknowns: Sequence[Atom]) -> dict[Atom, Term]:
    top = leading(weight)
    return {atom: top.coefficients(atom)[1] for atom in unknowns if atom in top.atoms}


def _determinants(forms: list[dict[Atom, Term]]) -> Iterator[Term]:
    """Characteristic determinants, for each set of sequences that the equations couple."""
    groups: list[list[dict[Atom, Term]]] = []
    for form in filter(None, forms):
        tied = [group for group in groups if any(form.keys() & each.keys() for each in group)]
        groups = [group for group in groups if group not in tied]
        groups.append([*(each for group in tied for each in group), form])
    for group in groups:
        unknowns = list(dict.fromkeys(atom for form in group for atom in form))
        size = min(len(group), len(unknowns))
        choices = ((r, c) for r in combinations(group, size) for c in combinations(unknowns, size))
        for rows, columns in islice(choices, _MOST_MINORS):
            minor = determinant([[row.get(atom, ZERO) for atom in columns] for row in rows])
            if RATIO in minor.numerator.symbols:
                yield minor.numerator


def _roots(reference: ReferencePoint, polynomial: Term) -> Iterator[tuple[Term, int]]:
    yield from roots(polynomial, RATIO)
    for factor, count in polynomial.factors[1]:
        for candidate in dict.fromkeys(_balancing(factor)):
            with suppress(Refused):
                if reference.substituted(factor, RATIO, candidate).is_zero:
                    yield candidate, count


def _balancing(factor: Term) -> Iterator[Term]:
    """Candidate roots of an equation of symbolic degree m: z^m has to cancel other m-th powers."""
    for own in (a for a in factor.atoms if isinstance(a, Exponential) and a.base == RATIO.term):
        powers = [
            a for a in factor.atoms if isinstance(a, Exponential) and a.exponent == own.exponent
        ]
        for one, other in combinations(factor.collect(powers), 2):
            gaps = {atom: a - b for atom, a, b in zip(powers, one, other, strict=True)}
            if count := gaps.pop(own):
                side = -1 if count > 0 else 1
                whole = product(atom.base ** (side * gap) for atom, gap in gaps.items())
                root = whole if abs(count) == 1 else root_of(whole, abs(count))
                yield from [root] if root is not None else []


def at_reference(reference: ReferencePoint, polynomial: Term) -> fmpq_poly:
    """The polynomial with numbers for the parameters."""
    for symbol in polynomial.symbols - {RATIO}:
        polynomial = reference.substituted(
            polynomial, symbol, Term.of(reference.number(symbol.term))
        )
    parts = polynomial.numerator.coefficients(RATIO)
    return fmpq_poly(
        [reference.number(parts.get(k, ZERO)) for k in range(max(parts, default=0) + 1)]
    )
