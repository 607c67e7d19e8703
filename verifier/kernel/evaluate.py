"""From a formula to a valid term with the same value, wherever the context's facts hold.

Evaluation never guesses. When it needs a sign or a remainder that it does not know, it raises. If
the question is about the index of a sum, that sum cuts its range in two and asks again.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm
from typing import assert_never

from verifier.kernel.context import Context, PieceFormula
from verifier.kernel.facts import NONNEGATIVE, NeedsResidue, Signs, Undecided, cases
from verifier.kernel.formulas import Bind, Formula, Product, Raise, Read, Series, Total, When
from verifier.kernel.powers import floor, integers, power, rebuild
from verifier.kernel.series import close
from verifier.kernel.terms import ONE, ZERO, Atom, Symbol, Term, Value
from verifier.kernel.work import Refused, remembered, spend

# A sum of few terms is written out. So is a longer one, if it has no closed form.
_FEW, _MANY = 3, 256


def evaluate(formula: Formula, context: Context) -> Term:
    spend(1)
    match formula:
        case Term():
            return rebuild(formula, context)
        case Total(terms):
            return sum((evaluate(term, context) for term in terms), ZERO)
        case Product(factors):
            result = ONE
            for factor in factors:
                result = result if result.is_zero else result * evaluate(factor, context)
            return result
        case Raise(base, exponent):
            return power(evaluate(base, context), evaluate(exponent, context), context.facts)
        case Read(sequence, subscripts):
            return _read(sequence, integers(subscripts, context), context)
        case When(test, signs, body):
            met = context.facts.decide(evaluate(test, context), signs)
            return evaluate(body, context) if met else ZERO
        case Bind(binders, values, body):
            inner = context
            for binder, value in zip(binders, values, strict=True):
                inner = inner.bind(binder, evaluate(value, context))
            return evaluate(body, inner)
        case Series():
            symbol, inner, bounds = open_range(formula.binder, formula.bounds, context)
            return _sum(formula, symbol, bounds, inner)
    assert_never(formula)


def _read(sequence: str, subscripts: tuple[Term, ...], context: Context) -> Term:
    """Pieces do not overlap, so an entry is the sum of what each of them gives for it."""
    result = ZERO
    for part in pieces(sequence, context):
        value = Value(sequence, *subscripts).term if part.recursive else part.value
        result += evaluate(part.span.at(subscripts, value), context)
    return result


def pieces(sequence: str, context: Context) -> tuple[PieceFormula, ...]:
    if sequence not in context.sequences:
        raise Refused(f"{sequence} has no value here")
    return context.sequences[sequence]


def open_range(
    binder: Symbol, bounds: tuple[Term, ...], context: Context
) -> tuple[Symbol, Context, list[Term]]:
    """A new index for `binder`, the context that binds it, and the bounds, not yet assumed."""
    index, inner = context.declare(binder.name)
    inner = inner.bind(binder, index.term)
    return index, inner, [rebuild(bound, inner) for bound in bounds]


@remembered
def _slope(bound: Term, index: Symbol) -> Term | None:
    """The number that multiplies the index, if `bound` is linear in it and over the integers."""
    if not bound.over_integers:
        return None
    parts = bound.coefficients(index)
    slope = parts.get(1, ZERO)
    return slope if max(parts, default=0) <= 1 and slope.number is not None else None


def ends(index: Symbol, bounds: list[Term]) -> tuple[list[Term], list[Term], list[Term]]:
    """Lower limits of the index, upper limits, and the bounds that do not mention it."""
    lowers, uppers, others = list[Term](), list[Term](), list[Term]()
    for bound in bounds:
        slope = _slope(bound, index)
        if slope is None or slope.number is None:
            raise Refused("the end of a range is not linear in its index")
        if slope.is_zero:
            others.append(bound)
        else:
            (lowers if slope.number > 0 else uppers).append(index.term - bound / slope)
    return lowers, uppers, others


def as_bounds(term: Term, signs: Signs) -> list[Term]:
    """Bounds that are all >= 0 just where `term`, over the integers, has one of these signs."""
    whole = term * lcm(*(int(coefficient.q) for coefficient in term.monomials.values()))
    return [whole * side - int(0 not in signs) for side in (1, -1) if -side not in signs]


def _sum(series: Series, index: Symbol, bounds: list[Term], context: Context) -> Term:
    lowers, uppers, others = ends(index, bounds)
    if not all(context.facts.decide(other, NONNEGATIVE) for other in others):
        return ZERO
    if (short := narrowest(lowers, uppers, _MANY)) is None:
        return _closed(series, index, bounds, context)
    width, lower = short
    if width >= _FEW:
        try:
            return _closed(series, index, bounds, context)
        except Refused as refusal:
            asked = refusal.term if isinstance(refusal, Undecided) else None
            if asked is not None and asked.over_integers and index not in asked.symbols:
                raise  # Each term would ask a question of its own.
    places = each_term(series, index, bounds, lower, width, context)
    return sum((evaluate(series.body, there) for there in places), ZERO)


def narrowest(lowers: list[Term], uppers: list[Term], below: int) -> tuple[int, Term] | None:
    """The least distance from a lower limit to an upper one that is a number below `below`,
    rounded down, and that lower limit."""
    widths = [((upper - lower).number, lower) for lower in lowers for upper in uppers]
    short = [(int(w.floor()), lower) for w, lower in widths if w is not None and w < below]
    return min(short, key=lambda pair: pair[0], default=None)


def each_term(
    series: Series, index: Symbol, bounds: list[Term], lower: Term, width: int, context: Context
) -> Iterator[Context]:
    """The summand's context at each index that is in bounds, from `lower` to `width` above it."""
    for value in [-floor(-lower) + step for step in range(width + 1)]:
        tests = [bound.replace({index: value}) for bound in bounds]
        # A bound that is known to fail goes first, and spares the questions about the others.
        tests.sort(key=lambda test: bool(context.facts.signs(test) & NONNEGATIVE))
        if all(context.facts.decide(test, NONNEGATIVE) for test in tests):
            place = context.values[series.binder].replace({index: value})
            yield context.bind(series.binder, place)


def _closed(series: Series, index: Symbol, bounds: list[Term], context: Context) -> Term:
    """For bounds of which those that do not mention the index are known to hold."""
    lowers, uppers, _ = ends(index, bounds)
    try:
        term = summand(series, bounds, context)
    except (Undecided, NeedsResidue) as question:
        cuts = cut(question, series, index, bounds, context)
        return sum((_sum(series, index, narrow, inner) for narrow, inner in cuts), ZERO)
    if term.is_zero:
        return ZERO
    first, last = extent(lowers, uppers, context)
    stop = last and last + 1
    if stop is not None and not context.facts.choose(stop - first):
        return ZERO
    return close(term, index, first, stop, context)


def extent(lowers: list[Term], uppers: list[Term], context: Context) -> tuple[Term, Term | None]:
    """The first index within these limits, and the last if there is one."""
    if not lowers:
        raise Refused("a series has no first term")
    first = -_least([floor(-lower) for lower in lowers], context)
    return first, _least([floor(upper) for upper in uppers], context) if uppers else None


def _least(terms: list[Term], context: Context) -> Term:
    """Those that another is known to undercut go first, to spare needless questions."""
    for term in list(terms):
        rivals = list(terms)
        rivals.remove(term)
        if any(context.facts.holds(term - rival, NONNEGATIVE) for rival in rivals):
            terms = rivals
    if len(terms) > 1:
        raise Undecided(terms[0] - terms[1], NONNEGATIVE)
    return terms[0]


def summand(series: Series, bounds: list[Term], context: Context) -> Term:
    """One term for the summand, valid on the range."""
    for bound in bounds:
        context = context.assume(bound, NONNEGATIVE)
    return ZERO if context.facts.absurd else evaluate(series.body, context)


def cut(
    question: Undecided | NeedsResidue,
    series: Series,
    index: Symbol,
    bounds: list[Term],
    context: Context,
) -> Iterator[tuple[list[Term], Context]]:
    """Disjoint ranges that make up this one and settle `question`; or pass the question on."""
    if isinstance(question, NeedsResidue):
        if question.symbol != index:
            raise question
        for remainder in range(question.modulus):
            stretch: dict[Atom, Term] = {index: index.term * question.modulus + remainder}
            place = context.values[series.binder].replace(stretch)
            yield [b.replace(stretch) for b in bounds], context.bind(series.binder, place)
        return
    term = question.term
    if index not in term.symbols or _slope(term, index) is None:
        raise question
    if not term.symbols <= context.values.keys():
        raise question
    for signs in cases(question.signs):
        yield bounds + as_bounds(term, signs), context
