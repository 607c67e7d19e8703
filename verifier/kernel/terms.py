"""Terms: quotients of polynomials over the rationals, in lowest terms, whose unknowns are atoms.

Equal terms denote equal numbers. Different terms may denote equal numbers too, so a nonzero term
refutes nothing. This module is formal algebra: it never asks whether a divisor can vanish.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from functools import cache, cached_property
from math import comb, prod
from types import MappingProxyType
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from verifier.kernel.work import Refused, remembered, spend


class Atom:
    """An unknown of the polynomial ring. Atoms with the same key are the same."""

    def __init__(self, key: str, *inside: Term) -> None:
        self.key = key
        self.symbols: frozenset[Symbol] = frozenset().union(*(term.symbols for term in inside))
        self.reads: bool = any(term.reads for term in inside)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Atom) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return self.key

    @cached_property
    def term(self) -> Term:
        ring = _ring(1)
        return Term((self,), ring.gen(0), ring.constant(1))


class Kind(Enum):
    """Where a symbol comes from. Symbols of two kinds differ, whatever their names.

    The values go into keys. There they keep the kinds apart, and set the order of unknowns.
    """

    FREE = ""  # A parameter, or an index that a rule has opened.
    # Binders, which stand only inside the formula that binds them. See `binders.py`.
    INDEX = "%"
    PROOF = "%&"
    KERNEL = "%%"
    COLUMN = "%%%"
    # The kernel makes neither of these.
    UNKNOWN = "#"  # A quantity that a guess solves for.
    ALIAS = "&"  # An abbreviation, or an index that an explanation has chosen.


_BINDERS = (Kind.INDEX, Kind.PROOF, Kind.KERNEL, Kind.COLUMN)


class Symbol(Atom):
    """A parameter or an index."""

    def __init__(self, name: str, integer: bool = True, kind: Kind = Kind.FREE) -> None:
        super().__init__(f"{'Z' if integer else 'R'}{kind.value}{name!r}")
        self.name, self.integer, self.kind = name, integer, kind
        self.is_binder = kind in _BINDERS
        self.symbols = frozenset([self])


class Exponential(Atom):
    """`base^exponent`. Evaluation makes one only for a base that is known to be positive."""

    def __init__(self, base: Term, exponent: Term) -> None:
        super().__init__(f"exp({base.key},{exponent.key})", base, exponent)
        self.base, self.exponent = base, exponent


class Value(Atom):
    """An entry of a sequence in the evidence; 0 where no piece gives one."""

    def __init__(self, sequence: str, *subscripts: Term) -> None:
        keys = ",".join(subscript.key for subscript in subscripts)
        super().__init__(f"value({sequence!r},{keys})", *subscripts)
        self.sequence, self.subscripts = sequence, subscripts
        self.reads = True

    @property
    def index(self) -> Term:
        return on_line(self.subscripts)


class Prefix(Atom):
    """P(end), where P(0) = 0 and P(j + 1) - P(j) = (j + offset)^degree * ratio^j * sequence[j].

    With no sequence that factor is 1, and the summand is 0 at a pole. With no end this is the
    limit of P(j), less ln j for a harmonic summand, and 0 if there is no limit.
    """

    def __init__(
        self, sequence: str | None, degree: int, offset: fmpq, ratio: Term, end: Term | None
    ) -> None:
        key = f"prefix({sequence!r},{degree},{offset},{ratio.key},{end.key if end else None})"
        super().__init__(key, ratio, end or ratio)
        self.sequence, self.degree, self.offset = sequence, degree, offset
        self.ratio, self.end = ratio, end
        self.reads = self.reads or sequence is not None


Monomial: TypeAlias = tuple[tuple[Atom, int], ...]


@cache
def _ring(size: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("x", size), "lex")


def _weight(polynomial: fmpq_mpoly) -> int:
    """Roughly the machine words that the polynomial fills. Long numbers cost more than that."""
    bits = max((coefficient.height_bits() for coefficient in polynomial.coeffs()), default=0)
    return max(1, len(polynomial)) * (1 + bits // 256) * (1 + bits // 30_000)


class Term:
    """`top/bottom`, with no common factor, `bottom` monic, and every atom in use."""

    def __init__(self, atoms: tuple[Atom, ...], top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.atoms, self.top, self.bottom = atoms, top, bottom

    @staticmethod
    def of(value: Term | fmpq | int) -> Term:
        if isinstance(value, Term):
            return value
        return Term((), _ring(0).constant(value), _ring(0).constant(1))

    @cached_property
    def key(self) -> str:
        return f"<{self.top}/{self.bottom}|{','.join(atom.key for atom in self.atoms)}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return self.key

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        """Every symbol in the term, those inside other atoms included."""
        return frozenset().union(*(atom.symbols for atom in self.atoms))

    @cached_property
    def reads(self) -> bool:
        """Whether the term depends on a sequence of the evidence."""
        return any(atom.reads for atom in self.atoms)

    @cached_property
    def number(self) -> fmpq | None:
        if self.atoms:
            return None
        return fmpq(0) if self.is_zero else self.top.leading_coefficient()

    @cached_property
    def is_zero(self) -> bool:
        return self.top.is_zero()

    @cached_property
    def over_integers(self) -> bool:
        """Whether this is a polynomial in integer symbols. Its coefficients may be fractions."""
        integers = all(isinstance(atom, Symbol) and atom.integer for atom in self.atoms)
        return integers and self.bottom.is_one()

    @cached_property
    def numerator(self) -> Term:
        return _reduced(self.atoms, self.top, _ring(len(self.atoms)).constant(1))

    @cached_property
    def denominator(self) -> Term:
        return _reduced(self.atoms, self.bottom, _ring(len(self.atoms)).constant(1))

    @cached_property
    def monomials(self) -> Mapping[Monomial, fmpq]:
        """The numerator, as a coefficient for each product of atoms."""
        spend(len(self.top))
        found = {
            tuple((a, int(e)) for a, e in zip(self.atoms, powers, strict=True) if e): coefficient
            for powers, coefficient in self.top.terms()
        }
        return MappingProxyType(found)  # Constants such as ONE outlive a search, and so does this.

    @property
    @remembered
    def factors(self) -> tuple[fmpq, tuple[tuple[Term, int], ...]]:
        """A number, and irreducible polynomials with their powers; negative ones divide."""
        one = _ring(len(self.atoms)).constant(1)
        size = _weight(self.top) + _weight(self.bottom)
        degree = int(max(self.top.total_degree(), self.bottom.total_degree()))
        spend(10 + size * (2 + degree // 4) + degree**3 // 2000)
        (above, ups), (below, downs) = self.top.factor(), self.bottom.factor()
        found = [(_reduced(self.atoms, part, one), int(power)) for part, power in ups]
        found += [(_reduced(self.atoms, part, one), -int(power)) for part, power in downs]
        return above / below, tuple(found)

    def _over(self, atoms: tuple[Atom, ...]) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if len(atoms) == len(self.atoms):
            return self.top, self.bottom
        ring = _ring(len(atoms))
        if self.number is not None:
            return ring.constant(self.number), ring.constant(1)
        places = {position: atoms.index(atom) for position, atom in enumerate(self.atoms)}
        return _project(self.top, ring, places), _project(self.bottom, ring, places)

    @remembered
    def __add__(self, other: Term | fmpq | int) -> Term:
        other = Term.of(other)
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        atoms = _union([self, other])
        (a, b), (c, d) = self._over(atoms), other._over(atoms)
        if b == d:
            return _reduced(atoms, a + c, b)
        return _reduced(atoms, _times(a, d) + _times(c, b), _times(b, d))

    @remembered
    def __neg__(self) -> Term:
        return Term(self.atoms, -self.top, self.bottom)

    @remembered
    def __sub__(self, other: Term | fmpq | int) -> Term:
        return self + -other

    @remembered
    def __mul__(self, other: Term | fmpq | int) -> Term:
        other = Term.of(other)
        if self is ONE or other is ONE:
            return other if self is ONE else self
        atoms = _union([self, other])
        (a, b), (c, d) = self._over(atoms), other._over(atoms)
        return _reduced(atoms, _times(a, c), _times(b, d))

    @remembered
    def __truediv__(self, other: Term | fmpq | int) -> Term:
        return self * Term.of(other) ** -1

    @remembered
    def __pow__(self, power: int) -> Term:
        top, bottom = (self.top, self.bottom) if power >= 0 else (self.bottom, self.top)
        return _reduced(self.atoms, _raised(top, abs(power)), _raised(bottom, abs(power)))

    def collect(self, atoms: Sequence[Atom]) -> dict[tuple[int, ...], Term]:
        """The term as a polynomial in `atoms`: a coefficient for each tuple of their powers."""
        places = [self.atoms.index(atom) if atom in self.atoms else None for atom in atoms]
        if any(place is not None and self.bottom.degrees()[place] for place in places):
            raise Refused("an unknown stands in a divisor")
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        spend(len(self.top))
        for powers, coefficient in self.top.terms():
            chosen = tuple(0 if place is None else int(powers[place]) for place in places)
            rest = tuple(0 if at in places else int(power) for at, power in enumerate(powers))
            groups.setdefault(chosen, {})[rest] = coefficient
        ring = _ring(len(self.atoms))
        return {k: _reduced(self.atoms, ring.from_dict(g), self.bottom) for k, g in groups.items()}

    @remembered
    def coefficients(self, atom: Atom) -> Mapping[int, Term]:
        """The nonzero coefficients of the term as a polynomial in one atom, by power."""
        return {powers[0]: part for powers, part in self.collect([atom]).items()}

    def replace(self, images: Mapping[Atom, Term]) -> Term:
        """Put terms for atoms, all at once, without looking inside the other atoms."""
        return self.at(*(images.get(atom, atom.term) for atom in self.atoms))

    @remembered
    def at(self, *values: Term) -> Term:
        """The term with one value for each of its atoms."""
        if all(value == atom.term for value, atom in zip(values, self.atoms, strict=True)):
            return self
        atoms = _union(values)
        ring = _ring(len(atoms))
        pairs = [value._over(atoms) for value in values]
        degrees = [int(max(d)) for d in zip(self.top.degrees(), self.bottom.degrees(), strict=True)]
        sides = []
        for polynomial in (self.top, self.bottom):
            # Both sides are multiplied by the same powers of the images' denominators.
            side = ring.constant(0)
            for powers, coefficient in polynomial.terms():
                part = ring.constant(coefficient)
                for (above, below), power, degree in zip(pairs, powers, degrees, strict=True):
                    if power:
                        part = _times(part, _raised(above, int(power)))
                    if power < degree and not below.is_one():
                        part = _times(part, _raised(below, degree - int(power)))
                side += part
            sides.append(side)
        return _reduced(atoms, sides[0], sides[1])


def _union(terms: Iterable[Term]) -> tuple[Atom, ...]:
    by_key = {atom.key: atom for term in terms for atom in term.atoms}
    return tuple(by_key[key] for key in sorted(by_key))


def _project(polynomial: fmpq_mpoly, ring: fmpq_mpoly_ctx, places: dict[int, int]) -> fmpq_mpoly:
    if polynomial.is_one():
        return ring.constant(1)
    return polynomial.project_to_context(ring, places)  # type: ignore[arg-type]


def _times(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    spend(1 + _weight(left) * _weight(right) // 32)
    return left * right


def _raised(polynomial: fmpq_mpoly, power: int) -> fmpq_mpoly:
    if power == 1 or polynomial.is_one():
        return polynomial
    if polynomial.is_zero():
        return polynomial + int(power == 0)
    bits = power * max(coefficient.height_bits() for coefficient in polynomial.coeffs())
    spend(1 + bits // 256)
    spend(comb(power + len(polynomial) - 1, power) * (1 + bits // 256) // 4)
    return polynomial**power


def _cost_of_cancelling(top: fmpq_mpoly, bottom: fmpq_mpoly) -> int:
    """What is left can be far longer than what came: (a^k - 1)/(a - 1) has k terms."""
    degree = int(max(top.total_degree(), bottom.total_degree()))
    if degree <= 32 or min(len(top), len(bottom)) == 1:
        return degree // 8
    pairs = zip(top.degrees(), bottom.degrees(), strict=True)
    return degree // 8 + prod(int(max(pair)) + 1 for pair in pairs if min(pair)) // 64


def _reduced(atoms: tuple[Atom, ...], top: fmpq_mpoly, bottom: fmpq_mpoly) -> Term:
    if bottom.is_zero():
        raise Refused("division by zero")
    if top.is_zero():
        return ZERO
    names = sum(len(atom.key) for atom in atoms)  # Atoms inside atoms make long keys.
    spend(3 + len(atoms) // 4 + names // 512 + (_weight(top) + _weight(bottom)) // 4)
    if not bottom.is_one():
        spend(_cost_of_cancelling(top, bottom))
        common = top.gcd(bottom) * bottom.leading_coefficient()
        top, bottom = top / common, bottom / common
    degrees = zip(top.degrees(), bottom.degrees(), strict=True)
    used = [place for place, (above, below) in enumerate(degrees) if above or below]
    if len(used) == len(atoms):
        return Term(atoms, top, bottom)
    if not used:
        return Term.of(top.leading_coefficient())
    ring, places = _ring(len(used)), {old: new for new, old in enumerate(used)}
    kept = tuple(atoms[place] for place in used)
    return Term(kept, _project(top, ring, places), _project(bottom, ring, places))


def on_line(subscripts: tuple[Term, ...]) -> Term:
    """The one-index view of an entry, in which a scalar stands at 0."""
    if len(subscripts) > 1:
        raise Refused("this needs a sequence with one index")
    return subscripts[0] if subscripts else ZERO


def product(terms: Iterable[Term]) -> Term:
    result = ONE
    for term in terms:
        result *= term
    return result


def monomial_term(monomial: Monomial) -> Term:
    return product(atom.term**power for atom, power in monomial)


ZERO = Term.of(0)
ONE = Term.of(1)
