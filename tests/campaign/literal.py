"""What the kernel's formulas and claims mean at numbers, by literal sums and plain recursion.

This reads the kernel's data and calls none of its algebra, so it can judge a single step.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice, product
from typing import TypeAlias

from flint import fmpq

from verifier.kernel import formulas as f
from verifier.kernel.context import Context, Goal, PieceFormula
from verifier.kernel.terms import Atom, Exponential, Prefix, Symbol, Term, Value

Point: TypeAlias = Mapping[Symbol, fmpq]

INTEGERS = tuple(map(fmpq, (0, 1, 2, -1, 3, -2, 4, 5, -3, 6, 7)))
REALS = (*map(fmpq, (0, 1, -1, 2, -2, 3)), fmpq(1, 2), fmpq(-1, 2), fmpq(3, 2), fmpq(1, 3))
_ZERO, _ONE = fmpq(0), fmpq(1)
_WINDOW, _FAR, _LONGEST, _MOST_TRIED = 7, 64, 400, 400
_TOLERANCE = fmpq(1, 10**6)


class Unsure(Exception):
    """Literal evaluation cannot tell."""


class _NotValid(Exception):
    """A term has a divisor that is 0, or a base that is not positive."""


def sign(number: fmpq) -> int:
    return (number > 0) - (number < 0)


class Literal:
    """Values at one point of a context.

    Unless `estimate`, anything that involves infinitely many terms is `Unsure`. With it, a series
    is cut off far out, which suits only examples that converge or diverge plainly.
    """

    def __init__(self, context: Context, live: Point, estimate: bool = False) -> None:
        self.sequences, self.estimate = context.sequences, estimate
        self.cut_off = False
        self._entries: dict[tuple[str, tuple[fmpq, ...]], fmpq] = {}
        self.point = {name: self.term(term, live) for name, term in context.values.items()}

    def term(self, term: Term, at: Point) -> fmpq:
        if not term.atoms:
            return _ZERO if term.top.is_zero() else term.top.coeffs()[0] / term.bottom.coeffs()[0]
        values = [self._atom(atom, at) for atom in term.atoms]
        divisor = term.bottom(*values)
        if divisor == 0:
            raise _NotValid
        return fmpq(term.top(*values) / divisor)

    def _atom(self, atom: Atom, at: Point) -> fmpq:
        if isinstance(atom, Symbol):
            return at[atom]
        if isinstance(atom, Exponential):
            base = self.term(atom.base, at)
            if base <= 0:
                raise _NotValid
            return _power(base, self.term(atom.exponent, at))
        if isinstance(atom, Value):
            return self.entry(atom.sequence, *(self.term(one, at) for one in atom.subscripts))
        if isinstance(atom, Prefix):
            end = self._far(0) if atom.end is None else int(self.term(atom.end, at).p)
            ratio, total = self.term(atom.ratio, at), _ZERO
            for j in map(fmpq, _short(min(end, 0), max(end, 0) - 1)):
                entry = _ONE if atom.sequence is None else self.entry(atom.sequence, j)
                total += _power(j + atom.offset, fmpq(atom.degree)) * _power(ratio, j) * entry
            return total if end >= 0 else -total
        raise Unsure

    def entry(self, name: str, *place: fmpq) -> fmpq:
        if name not in self.sequences or any(k.q != 1 or abs(k) > _LONGEST for k in place):
            raise Unsure
        parts = self.sequences[name]
        if (name, place) not in self._entries:
            if len(place) == 1 and place[0] > _WINDOW and any(part.recursive for part in parts):
                for earlier in range(int(place[0].p)):  # Keeps the recursion shallow.
                    self.entry(name, fmpq(earlier))
            self._entries[name, place] = sum((self._given(part, place) for part in parts), _ZERO)
        return self._entries[name, place]

    def _given(self, part: PieceFormula, place: tuple[fmpq, ...]) -> fmpq:
        span, at = part.span, dict(self.point)
        if len(place) != len(span.subscripts):
            return _ZERO
        if span.binders:
            [binder], [subscript], [index] = span.binders, span.subscripts, place
            start, after = (self.term(subscript, at | {binder: k}) for k in (_ZERO, _ONE))
            at[binder] = (index - start) / (after - start)
            if at[binder].q != 1 or any(self.term(bound, at) < 0 for bound in span.bounds):
                return _ZERO
        here = tuple(self.term(subscript, at) for subscript in span.subscripts) == place
        return self.value(part.value, at) if here else _ZERO

    def value(self, formula: f.Formula, at: Point) -> fmpq:
        match formula:
            case Term():
                try:
                    return self.term(formula, at)
                except _NotValid:
                    raise Unsure from None
            case f.Total(terms):
                return sum((self.value(term, at) for term in terms), _ZERO)
            case f.Product(factors):
                result = _ONE
                for factor in factors:
                    result = result and result * self.value(factor, at)
                return result
            case f.Raise(base, exponent):
                return _power(self.value(base, at), self.value(exponent, at))
            case f.Read(name, subscripts):
                return self.entry(name, *(self.value(one, at) for one in subscripts))
            case f.When(test, signs, body):
                return self.value(body, at) if sign(self.value(test, at)) in signs else _ZERO
            case f.Bind(binders, values, body):
                given = {b: self.value(value, at) for b, value in zip(binders, values, strict=True)}
                return self.value(body, {**at, **given})
        first, last = self._ends(formula.binder, formula.bounds, at)
        if first is None:
            raise Unsure
        places = _short(first, self._far(first) if last is None else last)
        return sum((self._summand(formula, k, at) for k in places), _ZERO)

    def _summand(self, series: f.Series, index: int, at: Point) -> fmpq:
        return self.value(series.body, {**at, series.binder: fmpq(index)})

    def _far(self, first: int) -> int:
        if not self.estimate:
            raise Unsure
        self.cut_off = True
        return max(first, 0) + _FAR

    def _ends(
        self, binder: Symbol, bounds: tuple[Term, ...], at: Point
    ) -> tuple[int | None, int | None]:
        firsts, lasts = [], []
        for bound in bounds:
            start, one, two = (self.value(bound, {**at, binder: fmpq(k)}) for k in range(3))
            slope = one - start
            if two - one != slope:
                raise Unsure
            if slope > 0:
                firsts.append(int((-start / slope).ceil()))
            elif slope < 0:
                lasts.append(int((-start / slope).floor()))
            elif start < 0:
                return 1, 0
        return max(firsts, default=None), min(lasts, default=None)

    def near(self, binder: Symbol, bounds: tuple[Term, ...], at: Point, reach: int) -> list[int]:
        """The indices of a range that lie near one of its ends, or near 0 if it has none."""
        first, last = self._ends(binder, bounds, at)
        if first is None and last is None:
            return list(range(-reach // 2, reach))
        places = [] if first is None else [first + k for k in range(reach)]
        places += [] if last is None else [last - k for k in range(reach)]
        kept = (k for k in places if (first is None or first <= k) and (last is None or k <= last))
        return list(dict.fromkeys(kept))

    def fails(self, claim: f.Claim, at: Point) -> bool:
        """Whether the claim is seen to be false. A range is tried near its ends."""
        with suppress(Unsure):
            match claim:
                case f.Holds(formula, signs):
                    self.cut_off = False
                    value = self.value(formula, at)
                    return (
                        sign(_ZERO if self.cut_off and abs(value) < _TOLERANCE else value)
                        not in signs
                    )
                case f.Integer(formula):
                    return self.value(formula, at).q != 1
                case f.About(claim=inner):
                    return self.fails(inner, at)
                case f.Both(claims):
                    return any(self.fails(part, at) for part in claims)
                case f.Assume(premise, inner):
                    met = sign(self.value(premise.formula, at)) in premise.signs
                    return met and self.fails(inner, at)
                case f.ForAll(binder, bounds, inner):
                    places = self.near(binder, bounds, at, _WINDOW)
                    return any(self.fails(inner, {**at, binder: fmpq(k)}) for k in places)
                case f.Decays():
                    return self.estimate and self._persists(claim, at)
        return False

    def _persists(self, claim: f.Decays, at: Point) -> bool:
        """Compare the terms far out with those half as far."""
        series = claim.series
        first, last = self._ends(series.binder, series.bounds, at)

        def size(place: int) -> fmpq:
            return max(abs(self._summand(series, place + k, at)) for k in range(3))

        if first is None and size(-_FAR) and claim.how != "summable":
            return True
        far = [end for end, bound in ((-_FAR, first), (_FAR, last)) if bound is None]
        kept = {"finite": _ZERO, "vanishing": fmpq(9, 10), "summable": fmpq(9, 20)}[claim.how]
        return any(size(place) > kept * size(place // 2) for place in far)


def points(context: Context, most: int = 24, estimate: bool = False) -> Iterator[Literal]:
    """Small points of the context: the simplest, then others in an order that never changes."""
    live = [name for name, term in context.values.items() if term.atoms == (name,)]
    live = [name for name in live if context.values[name].key == name.term.key]
    grids = [INTEGERS if name.integer else REALS for name in live]
    tried: list[tuple[fmpq, ...]] = list(islice(product(*grids), _MOST_TRIED + 1))
    order = random.Random(0)
    if len(tried) > _MOST_TRIED:
        tried = [tuple(map(order.choice, grids)) for _ in range(_MOST_TRIED)]
    elif len(live) > 1:
        order.shuffle(tried)

    def inside() -> Iterator[Literal]:
        for numbers in tried:
            with suppress(_NotValid, Unsure):
                there = Literal(context, dict(zip(live, numbers, strict=True)), estimate)
                if all(sign(there.term(t, there.point)) in s for t, s in context.facts.known):
                    yield there

    return islice(inside(), most)


def counterexample(goal: Goal, most: int = 24, estimate: bool = False) -> Point | None:
    """A point of the goal's context at which its claim fails."""
    for there in points(goal.context, most, estimate):
        if there.fails(goal.claim, there.point):
            return there.point
    return None


def disagreement(
    formula: f.Formula, term: Term, context: Context, most: int = 24, estimate: bool = False
) -> Point | None:
    """A point of the context at which the term is not valid, or is not the formula's value."""
    for there in points(context, most, estimate):
        try:
            gap = there.value(formula, there.point) - there.term(term, there.point)
        except _NotValid:
            return there.point
        except Unsure:
            continue
        if abs(gap) > (_TOLERANCE if there.cut_off else 0):
            return there.point
    return None


def invalid_at(term: Term, context: Context, most: int = 24) -> Point | None:
    """A point of the context at which the term has a divisor that is 0, or a bad base."""
    for there in points(context, most):
        try:
            there.term(term, there.point)
        except _NotValid:
            return there.point
        except Unsure:
            continue
    return None


def _power(base: fmpq, exponent: fmpq) -> fmpq:
    if exponent.q != 1 or (base == 0 and exponent < 0):
        return _ZERO
    if abs(exponent) * base.height_bits() > 100_000:
        raise Unsure
    return base ** int(exponent.p)


def _short(first: int, last: int) -> range:
    if last - first > _LONGEST:
        raise Unsure
    return range(first, last + 1)
