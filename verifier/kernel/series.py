"""Closed forms for sums of terms, and tests of how a term behaves at infinity."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from verifier.kernel.context import Context
from verifier.kernel.facts import NONZERO, NULL, POSITIVE, Facts, Undecided
from verifier.kernel.powers import floor, integer, inverse, power, prefix, rebuild
from verifier.kernel.terms import ONE, ZERO, Exponential, Symbol, Term, Value, product
from verifier.kernel.work import Refused


@dataclass(frozen=True)
class Strand:
    """`rational * ratio^index * value`: a rational function of the index, a positive ratio, and
    perhaps an entry of a sequence. An exponential polynomial is a sum of the simplest of these."""

    rational: Term
    ratio: Term
    value: Value | None


def strands(term: Term, index: Symbol, facts: Facts) -> list[Strand]:
    """`term` as a sum of strands."""
    moving = [atom for atom in term.atoms if index in atom.symbols and atom != index]
    ratios = []
    for atom in moving:
        if isinstance(atom, Value):
            ratios.append(ONE)
        elif isinstance(atom, Exponential) and index not in atom.base.symbols:
            step = atom.exponent / index.term
            if index in step.symbols:
                raise Refused(f"an exponent is not linear in {index.name}")
            ratios.append(power(atom.base, step, facts))
        else:
            raise Refused(f"no rule sums a base or an inner sum that varies with {index.name}")
    below = term.denominator.collect(moving)
    if len(below) != 1:
        raise Refused(f"no rule sums a quotient whose divisor adds powers in {index.name}")
    [(lowered, divisor)] = below.items()
    found = []
    for raised, part in term.numerator.collect(moving).items():
        counts = [up - down for up, down in zip(raised, lowered, strict=True)]
        values = [(a, n) for a, n in zip(moving, counts, strict=True) if isinstance(a, Value) and n]
        if [count for _, count in values] not in ([], [1]):
            raise Refused("a summand is not linear in the entries")
        ratio = product(ratio**count for ratio, count in zip(ratios, counts, strict=True))
        found.append(Strand(part / divisor, ratio, values[0][0] if values else None))
    return found


def require_decay(strand: Strand, index: Symbol, order: int, context: Context) -> None:
    """Refuse unless the strand tends to 0 (order 0) or is absolutely summable (order 1)."""
    facts = context.facts
    rates = [(strand.ratio, False)]
    if strand.value is not None:
        if index in (strand.value.index - index.term).symbols:
            raise Refused("a series steps through a recurrence by a stride other than 1")
        known = [growth for growth in context.growth if growth.sequence == strand.value.sequence]
        rates = [(strand.ratio * rebuild(g.ratio, context), g.strict) for g in known]
    if any(facts.holds(ONE - rate, POSITIVE) for rate, _ in rates):
        return
    above = strand.rational.numerator.coefficients(index)
    below = strand.rational.denominator.coefficients(index)
    for rate, strict in rates:
        excess = max(above) - max(below) + order
        small = excess < 0 or (excess == 0 and order == 0 and strict)
        if small and facts.holds(ONE - rate, NULL) and facts.decide(below[max(below)], NONZERO):
            return
    for rate, _ in rates:
        if len(facts.signs(ONE - rate)) > 1:
            raise Undecided(ONE - rate, NONZERO)
    raise Refused("a series is not known to converge" if order else "a term does not tend to 0")


def close(term: Term, index: Symbol, first: Term, stop: Term | None, context: Context) -> Term:
    """The sum of `term` for `first <= index < stop`, given `first <= stop`; None is infinity.

    `term` need be valid only on that range, which may be empty. So each part is rebuilt in
    `context` before the ends are put in: they could cancel a divisor, as in the sum of n times 1/n.
    """
    result = ZERO
    for strand in strands(term, index, context.facts):
        if stop is None:
            require_decay(strand, index, 1, context)
        flat = context.facts.decide(strand.ratio - 1, NULL) if strand.value is None else False
        ratio = ONE if flat else rebuild(strand.ratio, context)
        if strand.value is not None:
            result += _entries(strand, strand.value, index, first, stop, context)
            continue
        polynomial, poles = _partial_fractions(strand.rational, index, context)
        whole = rebuild(_antidifference(polynomial, ratio, index), context)
        for end, sign in ((first, -1), (stop, 1)):
            if end is not None:
                result += whole.replace({index: end}) * power(ratio, end, context.facts) * sign
            for weight, shift, degree in poles:
                steps = floor(shift)
                offset = (shift - steps).monomials.get((), fmpq(0))
                partial = prefix(None, degree, offset, ratio, end and end + steps, context.facts)
                result += weight * power(ratio, -steps, context.facts) * partial * sign
    return result


def _antidifference(polynomial: Term, ratio: Term, index: Symbol) -> Term:
    """Q with `ratio*Q(index + 1) - Q(index) = polynomial`. The loop ends only once that holds."""
    whole, left = ZERO, polynomial
    while not left.is_zero:
        degree, leading = max(left.coefficients(index).items(), key=lambda item: item[0])
        if ratio == ONE:
            part = leading * index.term ** (degree + 1) / (degree + 1)
        else:
            part = leading * index.term**degree / (ratio - 1)
        whole += part
        left -= ratio * part.replace({index: index.term + 1}) - part
    return whole


def _partial_fractions(
    rational: Term, index: Symbol, context: Context
) -> tuple[Term, list[tuple[Term, Term, int]]]:
    """A polynomial in the index, and each `weight*(index + shift)^degree` with degree < 0."""
    poles = []
    while index in rational.denominator.symbols:
        factors = rational.denominator.factors[1]
        (factor, count), *_ = ((f, count) for f, count in factors if index in f.symbols)
        parts = factor.coefficients(index)
        if max(parts) != 1 or parts[1].number is None:
            raise Refused(f"no rule sums a quotient whose divisor is not linear in {index.name}")
        shift = factor / parts[1] - index.term
        pole = (index.term + shift) ** -count
        weight = (rational / pole).replace({index: -shift})
        poles.append((rebuild(weight, context), shift, -count))
        rational -= weight * pole
    return rational, poles


def _entries(
    strand: Strand, value: Value, index: Symbol, first: Term, stop: Term | None, context: Context
) -> Term:
    """Sum a strand that reads a sequence, after making the subscript the index."""
    facts, ratio = context.facts, rebuild(strand.ratio, context)
    origin = integer(value.index.replace({index: ZERO}))
    if value.index == origin + index.term:
        old, first, stop = index.term - origin, first + origin, stop and stop + origin
    elif value.index == origin - index.term and stop is not None:
        old, first, stop = origin - index.term, origin - stop + 1, origin - first + 1
        ratio = inverse(ratio, facts)
    else:
        raise Refused("a sum steps through a recurrence by a stride other than 1")
    result = ZERO
    for degree, weight in strand.rational.replace({index: old}).coefficients(index).items():
        ends = [prefix(value.sequence, degree, fmpq(0), ratio, end, facts) for end in (first, stop)]
        result += rebuild(weight, context) * (ends[1] - ends[0])
    return result * power(ratio, -origin, facts)
