"""Algebra on terms that the kernel does not need: bounds, division, roots and linear parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from verifier.kernel.context import Context
from verifier.kernel.facts import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE
from verifier.kernel.terms import ONE, ZERO, Atom, Exponential, Prefix, Symbol, Term, Value


class Bound(NamedTuple):
    """An atom is at least `end` if `side` is 1, and at most `end` if it is -1."""

    end: Term
    side: int


def bounds(atom: Atom, context: Context) -> list[Bound]:
    """The bounds that single facts put on `atom`, lower ones first, without redundant numbers."""
    facts, found = context.facts, []
    for term, signs in reversed(facts.known):
        if signs == NONZERO or atom not in term.atoms:
            continue
        if term.over_integers and 0 not in signs:
            term -= min(signs)
        parts = term.coefficients(atom)
        slope = facts.signs(parts[1]) if max(parts) == 1 else NONZERO
        if slope in (POSITIVE, NEGATIVE):
            end = -parts.get(0, ZERO) / parts[1]
            for side in (side for side in (1, -1) if -side * min(slope) not in signs):
                whole = isinstance(atom, Symbol) and atom.integer and end.number is not None
                found.append(Bound(_rounded(end, side) if whole else end, side))
    if not isinstance(atom, Symbol) and facts.holds(atom.term, NONNEGATIVE):
        found.append(Bound(ZERO, 1))
    found = list(dict.fromkeys(found))

    def beaten(bound: Bound) -> bool:
        rivals = (b for b in found if b.side == bound.side and b != bound and not b.end.atoms)
        return not bound.end.atoms and any(
            facts.holds((rival.end - bound.end) * bound.side, POSITIVE) for rival in rivals
        )

    return sorted((bound for bound in found if not beaten(bound)), key=lambda b: -b.side)


def constant(polynomial: Term) -> fmpq:
    """The polynomial's constant term."""
    return polynomial.monomials.get((), fmpq(0))


def _rounded(end: Term, side: int) -> Term:
    number = constant(end)
    return Term.of(int(number.ceil() if side > 0 else number.floor()))


def is_whole(term: Term) -> bool:
    """Whether the term is a polynomial in integer symbols, with integer coefficients."""
    return term.over_integers and all(c.q == 1 for c in term.monomials.values())


def divide(term: Term, divisor: Term, atom: Atom) -> tuple[Term, Term]:
    """Quotient and remainder, as polynomials in `atom`."""
    degree, leading = max(divisor.coefficients(atom).items(), key=lambda item: item[0])
    quotient = ZERO
    while not term.is_zero and max(parts := term.coefficients(atom)) >= degree:
        part = parts[max(parts)] / leading * atom.term ** (max(parts) - degree)
        quotient, term = quotient + part, term - part * divisor
    return quotient, term


def moved(term: Term, symbol: Symbol, value: Term, *, outside: bool = True) -> Term:
    """`term` with `value` for `symbol` in exponents, subscripts and ends, and if `outside` also
    where it stands by itself. Bases keep the symbol. The result has yet to be evaluated."""
    swap: dict[Atom, Term] = {symbol: value}
    images: dict[Atom, Term] = dict(swap) if outside else {}
    for atom in term.atoms:
        if isinstance(atom, Exponential):
            images[atom] = Exponential(atom.base, atom.exponent.replace(swap)).term
        elif isinstance(atom, Value):
            subscripts = (one.replace(swap) for one in atom.subscripts)
            images[atom] = Value(atom.sequence, *subscripts).term
        elif isinstance(atom, Prefix) and atom.end is not None:
            end = atom.end.replace(swap)
            images[atom] = Prefix(atom.sequence, atom.degree, atom.offset, atom.ratio, end).term
    return term.replace(images)


def roots(term: Term, symbol: Symbol) -> list[tuple[Term, int]]:
    """The roots in `symbol` that need no radicals, with their multiplicities."""
    found = []
    for factor, count in term.factors[1]:
        parts = factor.coefficients(symbol)
        if count > 0 and max(parts) == 1:
            root = -parts.get(0, ZERO) / parts[1]
            found += [(root, count)] if symbol not in root.symbols else []
    return found


def root_of(term: Term, degree: int) -> Term | None:
    """The exact root of this degree, if it is a term too."""
    content, factors = term.factors
    if content <= 0 or any(count % degree for _, count in factors):
        return None
    result = Term.of(int(content.p.root(degree))) / int(content.q.root(degree))
    for factor, count in factors:
        result *= factor ** (count // degree)
    return result if result**degree == term else None


def linear_parts(term: Term, atoms: Sequence[Atom]) -> Mapping[Atom | None, Term] | None:
    """The coefficient of each atom, and under None the rest; None if the term is not linear."""
    parts: dict[Atom | None, Term] = {}
    for powers, part in term.collect(atoms).items():
        if sum(powers) > 1:
            return None
        parts[atoms[powers.index(1)] if 1 in powers else None] = part
    return parts


def distinct(terms: Iterable[Term]) -> list[Term]:
    return list(dict.fromkeys(terms))


def with_inverses(terms: Iterable[Term]) -> list[Term]:
    """Each term that is not 0, after its reciprocal."""
    return distinct(one for term in terms if not term.is_zero for one in (ONE / term, term))
