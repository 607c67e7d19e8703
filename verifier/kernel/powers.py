"""Division, powers and substitution: the operations on terms that have side conditions."""

from __future__ import annotations

from flint import fmpq, fmpz

from verifier.kernel.context import Context
from verifier.kernel.facts import NONZERO, NULL, POSITIVE, Facts, NeedsResidue
from verifier.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Exponential,
    Prefix,
    Symbol,
    Term,
    Value,
    monomial_term,
    product,
)
from verifier.kernel.work import Refused, remembered, spend

# A prefix sum is written from a nearby end, so that P(n + 1) - P(n) cancels, up to this distance.
_NEARBY = 1024


def integer(term: Term) -> Term:
    """`term`, once it is seen to be a polynomial with integer coefficients in integer symbols."""
    if floor(term) != term:
        raise Refused("an index or an exponent is not an integer")
    return term


@remembered
def floor(term: Term) -> Term:
    if not term.over_integers:
        raise Refused("an index or an exponent is not a polynomial in integers")
    for monomial, coefficient in term.monomials.items():
        if monomial and coefficient.q != 1:
            raise NeedsResidue(_first(monomial_term(monomial)), int(coefficient.q))
    constant = term.monomials.get((), fmpq(0))
    return term - (constant - constant.floor())


def _first(term: Term) -> Symbol:
    return min(term.symbols, key=lambda symbol: symbol.key)


def inverse(term: Term, facts: Facts) -> Term:
    if not facts.decide(term, NONZERO):
        raise Refused("division by zero")
    return term**-1


@remembered
def power(base: Term, exponent: Term, facts: Facts) -> Term:
    integer(exponent)
    if exponent.number is not None:
        count = int(exponent.number.p)
        return (base if count >= 0 else inverse(base, facts)) ** abs(count)
    if facts.decide(base, NULL):
        if facts.decide(exponent, POSITIVE):
            return ZERO
        if facts.decide(exponent, NULL):
            return ONE
        raise Refused("0 to a negative power")
    # The base is nonzero and valid, so none of its factors vanishes.
    content, factors = base.factors
    negative = content < 0
    positives = [(Term.of(fmpq(p)), count) for p, count in _primes(abs(content.p))]
    positives += [(Term.of(fmpq(p)), -count) for p, count in _primes(content.q)]
    for factor, count in factors:
        above = facts.decide(factor, POSITIVE)
        negative ^= not above and count % 2 == 1
        positives.append((factor if above else -factor, count))
    result = product(_positive_power(factor, exponent * count) for factor, count in positives)
    return -result if negative and _is_odd(exponent) else result


@remembered
def _primes(number: fmpz) -> list[tuple[fmpz, int]]:
    """Factors of `number`. A large one may be composite, which can only lose a proof."""
    spend(5 + number.bit_length() ** 2 // 2000)
    return [(prime, int(count)) for prime, count in number.factor_smooth(16, 0)]


def _is_odd(exponent: Term) -> bool:
    return floor(exponent / 2) * 2 != exponent


def _positive_power(base: Term, exponent: Term) -> Term:
    first = base.atoms[0] if base.atoms else None
    if isinstance(first, Exponential) and base == first.term:
        base, exponent = first.base, first.exponent * exponent
    return product(
        (Exponential(base, monomial_term(monomial)).term if monomial else base) ** int(count.p)
        for monomial, count in exponent.monomials.items()
    )


def rebuild(term: Term, context: Context) -> Term:
    """`term` with each symbol replaced by its value, as a valid term. `term` may be anything."""
    if term.number is not None:
        return term
    spend(1)
    images = tuple([_image(atom, context) for atom in term.atoms])
    if term.bottom.is_one():
        return term.at(*images)
    named = dict(zip(term.atoms, images, strict=True))
    return term.numerator.replace(named) * inverse(term.denominator.replace(named), context.facts)


def integers(subscripts: tuple[Term, ...], context: Context) -> tuple[Term, ...]:
    return tuple([integer(rebuild(subscript, context)) for subscript in subscripts])


def _image(atom: Atom, context: Context) -> Term:
    if isinstance(atom, Symbol) and (value := context.values.get(atom)) is not None:
        return value
    if isinstance(atom, Exponential):
        return power(rebuild(atom.base, context), rebuild(atom.exponent, context), context.facts)
    if isinstance(atom, Value):
        return Value(atom.sequence, *integers(atom.subscripts, context)).term
    if isinstance(atom, Prefix):
        ratio, end = rebuild(atom.ratio, context), atom.end and rebuild(atom.end, context)
        return prefix(atom.sequence, atom.degree, atom.offset, ratio, end, context.facts)
    raise Refused(f"{atom.key} is not in scope")


def prefix(
    sequence: str | None, degree: int, offset: fmpq, ratio: Term, end: Term | None, facts: Facts
) -> Term:
    """The term for a `Prefix`, written from the end that has no constant part."""
    spend(len(ratio.key) // 512)
    shift = 0 if end is None else int(integer(end).monomials.get((), fmpq(0)).p)
    if end is None or abs(shift) > _NEARBY:
        return Prefix(sequence, degree, offset, ratio, end).term
    start = end - shift
    result = ZERO if start.is_zero else Prefix(sequence, degree, offset, ratio, start).term
    for step in range(min(shift, 0), max(shift, 0)):
        index = start + step
        if degree >= 0 or facts.decide(index + offset, NONZERO):
            summand = (index + offset) ** degree * power(ratio, index, facts)
            summand *= ONE if sequence is None else Value(sequence, index).term
            result += summand if shift > 0 else -summand
    return result
