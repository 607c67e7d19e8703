"""What is assumed about signs, and which signs are evident from that.

A sign is evident if factoring and linear arithmetic give it, with each product of atoms as one
unknown. Anything more is asked for, by raising `Undecided`; the proof answers with a case split
or a lemma.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from math import lcm
from typing import TypeAlias

from flint import fmpz

from verifier.kernel.fourier_motzkin import Inequality, Unknown, inequality, infeasible, project
from verifier.kernel.terms import ONE, Atom, Exponential, Monomial, Symbol, Term, Value
from verifier.kernel.work import Refused, remembered, spend

Signs: TypeAlias = frozenset[int]
POSITIVE, NULL, NEGATIVE = frozenset([1]), frozenset([0]), frozenset([-1])
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | NULL, NEGATIVE | NULL, POSITIVE | NEGATIVE
ANY = NONZERO | NULL


class Undecided(Refused):
    """Evaluation has to know whether the sign of `term` is among `signs`."""

    def __init__(self, term: Term, signs: Signs) -> None:
        super().__init__("a sign is not known")
        self.term, self.signs = term, signs


class NeedsResidue(Refused):
    """Evaluation has to know the remainder of an integer symbol."""

    def __init__(self, symbol: Symbol, modulus: int) -> None:
        super().__init__(f"{symbol.name} modulo {fmpz(modulus)} is not known")
        self.symbol, self.modulus = symbol, modulus


def times(left: Signs, right: Signs) -> Signs:
    return frozenset(a * b for a in left for b in right)


def cases(signs: Signs) -> tuple[Signs, ...]:
    """The fewest intervals that cover the line, each inside `signs` or outside it."""
    if (0 in signs) == (1 in signs):
        return (NONNEGATIVE, NEGATIVE)
    if (0 in signs) == (-1 in signs):
        return (POSITIVE, NONPOSITIVE)
    return (NULL, POSITIVE, NEGATIVE)


class Facts:
    """Polynomials with the signs that they may have, and the sequences known to be >= 0."""

    def __init__(
        self, known: tuple[tuple[Term, Signs], ...] = (), nonnegative: frozenset[str] = frozenset()
    ) -> None:
        self.known, self.nonnegative = known, nonnegative
        self._key = (known, nonnegative)
        self._hash = hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Facts) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    @remembered
    def assume(self, term: Term, signs: Signs) -> Facts:
        scale, rest = self.strip(term)
        fact = (rest, times(scale, signs))
        if self.holds(*fact):
            return self
        return Facts((*self.known, fact), self.nonnegative)

    def holds(self, term: Term, signs: Signs) -> bool:
        return self.signs(term) <= signs

    def decide(self, term: Term, signs: Signs) -> bool:
        """Whether the sign of `term` is among `signs`, if that is the same everywhere."""
        possible = self.signs(term)
        if possible <= signs or not possible & signs:
            return possible <= signs
        scale, rest = self.strip(term)
        doubtful = [(f, power) for f, power in rest.factors[1] if len(self.signs(f)) > 1]
        if len(rest.factors[1]) == 1 and doubtful and doubtful[0][1] == 1:
            raise Undecided(rest, times(scale, signs))
        # Splitting each factor at zero settles the product, one factor at a time.
        raise Undecided(doubtful[0][0] if doubtful else rest, NONZERO)

    def choose(self, term: Term) -> bool:
        """True if `term >= 0` everywhere, False if `term <= 0`; a tie may go either way."""
        return not self.holds(term, NONPOSITIVE) and self.decide(term, NONNEGATIVE)

    def strip(self, term: Term) -> tuple[Signs, Term]:
        """A sign and a polynomial whose product has the sign of `term`."""
        content, factors = term.factors
        if content == 0:
            return POSITIVE, term
        scale, rest = POSITIVE if content > 0 else NEGATIVE, ONE
        for factor, power in factors:
            signs = self._linear_signs(factor)
            if signs in (POSITIVE, NEGATIVE):
                scale = times(scale, signs) if power % 2 else scale
            else:
                rest *= factor ** abs(power)
        return scale, rest

    @remembered
    def signs(self, term: Term) -> Signs:
        """A superset of the signs that `term` takes where the facts hold."""
        if term.number is not None:
            return NULL if term.is_zero else POSITIVE if term.number > 0 else NEGATIVE
        if term.bottom.is_one() and term.top.total_degree() == 1:
            return self._linear_signs(term)
        scale, rest = self.strip(term)
        signs = product_signs((self._linear_signs(f), power) for f, power in rest.factors[1])
        signs = times(signs, POSITIVE if rest.factors[0] > 0 else NEGATIVE)
        return times(scale, signs & self._linear_signs(rest))

    @cached_property
    def absurd(self) -> bool:
        """Whether the facts are seen to contradict each other."""
        if infeasible(self._rows):
            return True
        others = (fact for fact in self.known if fact[1] == NONZERO or self._products(fact[0]))
        return any(not self.signs(term) & signs for term, signs in others)

    @cached_property
    def _rows(self) -> frozenset[Inequality]:
        return frozenset().union(*(_inequalities(term, signs) for term, signs in self.known))

    @remembered
    def _linear_signs(self, polynomial: Term) -> Signs:
        if polynomial.number is not None:
            return self.signs(polynomial)
        rows, unknowns = set(self._rows), frozenset(map(_unknown, polynomial.monomials))
        # Signs of products come from the signs of their atoms, which use no such rows.
        for monomial in self._products(polynomial):
            signs = product_signs((self._atom_signs(atom), power) for atom, power in monomial)
            rows.update(
                inequality({_unknown(monomial): s}, 0, 0 not in signs) for s in _sides(signs)
            )
        spend(3)
        shadow = project(frozenset(rows), unknowns - {_unknown(())})
        nonzero = (polynomial, NONZERO) in self.known or (-polynomial, NONZERO) in self.known
        tried = (POSITIVE, NEGATIVE) if nonzero else (POSITIVE, NEGATIVE, NULL)
        kept = (s for s in tried if not infeasible(shadow | _inequalities(polynomial, s)))
        return frozenset().union(*kept)

    def _products(self, polynomial: Term) -> list[Monomial]:
        """The monomials of `polynomial`, and of the facts that share one, bare symbols aside."""
        own = [m for m in polynomial.monomials if m and not _is_symbol(m)]
        shared = [term for term, _ in self.known if any(m in term.monomials for m in own)]
        others = [m for term in shared for m in term.monomials if m and not _is_symbol(m)]
        return list(dict.fromkeys(own + others))

    def _atom_signs(self, atom: Atom) -> Signs:
        if isinstance(atom, Symbol):
            return self._linear_signs(atom.term)
        if isinstance(atom, Value) and atom.sequence in self.nonnegative:
            return NONNEGATIVE
        return POSITIVE if isinstance(atom, Exponential) else ANY


def product_signs(factors: Iterable[tuple[Signs, int]]) -> Signs:
    result = POSITIVE
    for signs, power in factors:
        result = times(result, signs if power % 2 else frozenset(map(abs, signs)))
    return result


def _is_symbol(monomial: Monomial) -> bool:
    return len(monomial) == 1 and monomial[0][1] == 1 and isinstance(monomial[0][0], Symbol)


def _unknown(monomial: Monomial) -> Unknown:
    integer = all(isinstance(atom, Symbol) and atom.integer for atom, _ in monomial)
    return integer, "*".join(f"{atom.key}^{power}" for atom, power in monomial)


def _sides(signs: Signs) -> list[int]:
    """Each s for which a number with one of these signs, times s, is at least 0."""
    return [side for side in (1, -1) if -side not in signs]


@remembered
def _inequalities(polynomial: Term, signs: Signs) -> frozenset[Inequality]:
    scale = lcm(*(int(coefficient.q) for coefficient in polynomial.monomials.values()))
    weights = {_unknown(m): int((c * scale).p) for m, c in polynomial.monomials.items()}
    constant = weights.pop(_unknown(()), 0)
    return frozenset(
        inequality({u: s * w for u, w in weights.items()}, s * constant, 0 not in signs)
        for s in _sides(signs)
    )
