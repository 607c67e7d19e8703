"""Puts the author's abbreviations back into a term, where that makes it shorter.

A small beam search proposes rewrites. One counts only if putting the abbreviations' values in gives
the same term again, and if it divides by nothing that may be 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

from verifier.kernel.facts import NONZERO, POSITIVE, Facts
from verifier.kernel.powers import power
from verifier.kernel.terms import Atom, Exponential, Symbol, Term
from verifier.kernel.work import Refused, remembered

Abbreviations: TypeAlias = tuple[tuple[Symbol, Term], ...]

_DEPTH, _BREADTH, _LARGEST_TERM, _LARGEST_VALUE = 3, 2, 30, 8


@dataclass(frozen=True)
class _State:
    """A term, and the value of each new atom, after some atoms have been solved for."""

    term: Term
    values: tuple[tuple[Atom, Term], ...]


@remembered
def fold(
    term: Term, abbreviations: Abbreviations, facts: Facts, cost: Callable[[Term], int]
) -> Term:
    """The cheapest term found that equals `term` once each abbreviation has its value."""
    if not term.atoms or len(term.top) + len(term.bottom) > _LARGEST_TERM:
        return term
    meanings = dict(_meanings(term, abbreviations, facts))
    best, frontier, seen = term, [_State(term, tuple(meanings.items()))], {term}
    for _ in range(_DEPTH):
        found = []
        for state in (new for old in frontier for new in _moves(old, meanings)):
            if state.term not in seen and len(state.term.top) <= len(term.top) + 2:
                seen.add(state.term)
                found += [state] if _unfolds(state.term, term, meanings, facts) else []
        found = sorted(found, key=lambda state: _bulk(state.term))[: 2 * _BREADTH]
        frontier = sorted(found, key=lambda state: cost(state.term))[:_BREADTH]
        if frontier and cost(frontier[0].term) < cost(best):
            best = frontier[0].term
    return best


def _bulk(term: Term) -> int:
    """A quick guess at the cost."""
    return sum(len(m) + 1 for factor, _ in term.factors[1] for m in factor.monomials)


def _meanings(
    term: Term, abbreviations: Abbreviations, facts: Facts
) -> Iterator[tuple[Atom, Term]]:
    """The abbreviations that may help, and their powers to the exponents that the term has."""
    exponents = dict.fromkeys(a.exponent for a in term.atoms if isinstance(a, Exponential))
    for name, value in abbreviations:
        if not value.atoms or not value.symbols <= term.symbols:
            continue
        if len(value.top) + len(value.bottom) <= _LARGEST_VALUE:
            yield name, value
            if set(value.atoms) == value.symbols and facts.holds(value, POSITIVE):
                for exponent in exponents:
                    with suppress(Refused):
                        yield Exponential(name.term, exponent), power(value, exponent, facts)


def _moves(state: _State, meanings: Mapping[Atom, Term]) -> Iterator[_State]:
    """Rewrites that use one more abbreviation: as a factor, a summand, or in place of an atom."""
    term = state.term
    for name, value in state.values:
        if value == name.term:
            value = meanings[name]
        if isinstance(name, Symbol):
            for scale in (name.term / value, value / name.term):
                if _factors(term * scale) <= _factors(term) | {name.term}:
                    yield _State(term * scale, state.values)
            if value.bottom == term.bottom and value.atoms == term.atoms:
                slope = term.top.leading_coefficient() / value.top.leading_coefficient()
                yield _State(term + (name.term - value) * slope, state.values)
        for atom in value.atoms:
            # A parameter is solved for only in a sum of several, such as d1 + d2.
            linear = value.bottom.is_one() and value.top.total_degree() == 1
            kept = isinstance(atom, Symbol) and not (linear and len(value.atoms) > 1)
            if kept or atom in meanings or atom not in term.atoms:
                continue
            parts = (name.term - value).numerator.coefficients(atom)
            if set(parts) == {0, 1}:
                with suppress(Refused):
                    solved = {atom: -parts[0] / parts[1]}
                    values = tuple((n, v.replace(solved)) for n, v in state.values)
                    yield _State(term.replace(solved), values)


def _factors(term: Term) -> set[Term]:
    return {factor for factor, _ in term.factors[1]}


def _unfolds(folded: Term, term: Term, meanings: Mapping[Atom, Term], facts: Facts) -> bool:
    """Whether `folded` is defined wherever `term` is, and equal to it."""
    divisors = _factors(folded.denominator) - _factors(term.denominator)
    if not all(facts.holds(divisor.replace(meanings), NONZERO) for divisor in divisors):
        return False
    return folded.replace(meanings) == term
