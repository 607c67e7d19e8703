"""Ways to write a polynomial as a sum of products whose factors have evident signs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product as pairs
from math import comb
from typing import TypeAlias

from verifier.kernel.context import Context, Rule
from verifier.kernel.facts import ANY, NONNEGATIVE, NONZERO, NULL, POSITIVE, Signs
from verifier.kernel.formulas import Holds
from verifier.kernel.logic import Combination, Split
from verifier.kernel.terms import ZERO, Atom, Kind, Symbol, Term
from verifier.symbolic.algebra import bounds, divide
from verifier.symbolic.samples import live, plausible

# A coefficient whose sign has to be shown, times powers of terms whose signs are known.
_Summand: TypeAlias = tuple[Term, tuple[tuple[Term, int], ...]]


def expansions(term: Term, signs: Signs, context: Context) -> Iterator[Rule]:
    """Steps that the samples allow, the likeliest first."""
    yield from _by_equations(term, signs, context)
    if signs == NULL:
        return
    atoms: list[Atom] = [atom for atom in term.atoms if not isinstance(atom, Symbol)]
    atoms += [symbol for symbol in reversed(live(context)) if symbol in term.atoms]
    for way in (_about_a_bound, _between_bounds, _by_facts, _by_squares):
        for atom in atoms:
            for summands in way(term, atom, context):
                if isinstance(summands, Split):
                    yield summands
                elif rule := _combination(summands, signs, context):
                    yield rule


def _combination(summands: Sequence[_Summand], signs: Signs, context: Context) -> Rule | None:
    """The step for this sum, if the samples allow it. For > 0, one summand must be positive."""
    facts = context.facts
    summands = [summand for summand in summands if not summand[0].is_zero]
    if not all(plausible(part, NONNEGATIVE, context) for part, _ in summands):
        return None
    if any(part.reads and facts.holds(-part, POSITIVE) for part, _ in summands):
        return None
    strict = None
    if signs == POSITIVE:
        hopeful = [one for one in summands if plausible(one[0], POSITIVE, context)]
        sure = (one for one in hopeful if all(facts.holds(f, NONZERO) for f, n in one[1] if n))
        if (strict := next(sure, None)) is None:
            weak = [f for one in hopeful[-1:] for f, n in one[1] if n and 0 in facts.signs(f)]
            return Split(Holds(weak[0], NONZERO)) if weak else None
    return Combination(
        tuple(
            (
                (Holds(one[0], POSITIVE if one is strict else NONNEGATIVE), 1),
                *((Holds(f, _evident(f, n, context)), n) for f, n in one[1] if n),
            )
            for one in summands
        )
    )


def _evident(factor: Term, count: int, context: Context) -> Signs:
    signs = context.facts.signs(factor)
    return signs if count % 2 == 0 or signs <= NONNEGATIVE else NONNEGATIVE


def _shifted(term: Term, atom: Atom, end: Term, side: int) -> Mapping[int, Term]:
    """The coefficients of `term` in powers of the atom's distance from `end`."""
    distance = Symbol("distance", False, Kind.UNKNOWN)
    return term.replace({atom: end + distance.term * side}).coefficients(distance)


def _about_a_bound(term: Term, atom: Atom, context: Context) -> Iterator[list[_Summand] | Split]:
    """The Taylor expansion at each bound on the atom."""
    for end, side in bounds(atom, context):
        gap = (atom.term - end) * side
        yield [(part, ((gap, n),)) for n, part in sorted(_shifted(term, atom, end, side).items())]


def _between_bounds(term: Term, atom: Atom, context: Context) -> Iterator[list[_Summand] | Split]:
    found, degree = bounds(atom, context), max(term.coefficients(atom))
    lows, highs = ([bound.end for bound in found if bound.side == side] for side in (1, -1))
    for low, high in pairs(lows, highs):
        above, below, width = atom.term - low, high - atom.term, high - low
        if width.is_zero:
            continue
        if degree >= 2:
            quotient, rest = divide(term, above * below, atom)
            yield [(quotient, ((above, 1), (below, 1))), (rest, ())]
        # The Bernstein basis on the interval.
        parts = _shifted(term, atom, low, 1)
        weights = [
            sum((c * width**j * comb(degree - j, k - j) for j, c in parts.items() if j <= k), ZERO)
            for k in range(degree + 1)
        ]
        if context.facts.holds(width, POSITIVE):
            powers = (
                ((above, k), (below, degree - k), (width, -degree)) for k in range(degree + 1)
            )
            yield list(zip(weights, powers, strict=True))
        elif all(plausible(weight, NONNEGATIVE, context) for weight in weights):
            yield Split(Holds(width, POSITIVE))


def _by_facts(term: Term, atom: Atom, context: Context) -> Iterator[list[_Summand] | Split]:
    """A multiple of a known inequality, plus the remainder."""
    for fact, signs in reversed(context.facts.known):
        if signs not in (NULL, NONZERO) and (parts := _division(term, fact, atom, context)):
            side = min(signs - NULL)
            if max(fact.coefficients(atom)) > 1 or max(term.coefficients(atom)) > 1:
                yield [(parts[0] * side, ((fact * side, 1),)), (parts[1], ())]


def _by_equations(term: Term, signs: Signs, context: Context) -> Iterator[Rule]:
    """A multiple of a known equation, plus the remainder."""
    for fact in (fact for fact, sign in context.facts.known if sign == NULL):
        for atom in fact.atoms:
            if parts := _division(term, fact, atom, context):
                multiple = ((Holds(parts[0], ANY), 1), (Holds(fact, NULL), 1))
                yield Combination((multiple, ((Holds(parts[1], signs), 1),)))


def _division(term: Term, fact: Term, atom: Atom, context: Context) -> tuple[Term, Term] | None:
    if atom not in fact.atoms or atom not in term.atoms:
        return None
    parts = fact.coefficients(atom)
    if max(parts) > max(term.coefficients(atom)):
        return None
    return divide(term, fact, atom) if context.facts.holds(parts[max(parts)], NONZERO) else None


def _by_squares(term: Term, atom: Atom, context: Context) -> Iterator[list[_Summand] | Split]:
    """Complete the square in the two highest powers."""
    parts = term.coefficients(atom)
    degree = max(parts)
    if degree % 2 == 0 and plausible(parts[degree], POSITIVE, context):
        shift = parts.get(degree - 1, ZERO) / parts[degree] / 2
        root = atom.term ** (degree // 2 - 1) * (atom.term + shift)
        yield [(parts[degree], ((root, 2),)), (term - parts[degree] * root**2, ())]
