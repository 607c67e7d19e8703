"""Sample points of a context. Search tests a goal at them before it spends work on a proof."""

from __future__ import annotations

from collections.abc import Mapping
from random import Random
from typing import TypeAlias

from flint import fmpq

from verifier.kernel.context import Context
from verifier.kernel.facts import NONZERO, Signs
from verifier.kernel.terms import Atom, Exponential, Prefix, Symbol, Term
from verifier.kernel.work import memo, spend

Sample: TypeAlias = dict[Atom, fmpq | None]

_WANTED, _TRIES = 14, 60
_LARGEST_POWER_BITS = 60_000
_LONGEST_SUM = 200
_MOST_PROJECTED = 60
_STEPS = (0, 0, 0, 1, 1, 2, 2, 3, 4, 5, 7, 11, 20, 37)
_SHARES = tuple(fmpq(top, 1000) for top in (1, 10, 100, 250, 500, 500, 750, 900, 990, 999))
_DISTANCES = (fmpq(1, 100), fmpq(1, 3), fmpq(1), fmpq(1), fmpq(2), fmpq(7, 2), fmpq(10), fmpq(100))


def live(context: Context) -> list[Symbol]:
    """The symbols that are still free to vary, oldest first."""
    return [symbol for symbol, value in context.values.items() if value == symbol.term]


def value_at(term: Term, point: Sample) -> fmpq | None:
    """None if the term is undefined there, reads a sequence, or is too large to work out."""
    if term.number is not None:
        return term.number
    spend(1 + len(term.top) // 16)
    numbers = []
    for atom in term.atoms:
        if atom not in point:
            point[atom] = _atom_at(atom, point)
        if (number := point[atom]) is None:
            return None
        numbers.append(number)
    bottom = term.bottom(*numbers)
    return term.top(*numbers) / bottom if bottom else None


def _atom_at(atom: Atom, point: Sample) -> fmpq | None:
    if isinstance(atom, Exponential):
        base, exponent = value_at(atom.base, point), value_at(atom.exponent, point)
        if not base or exponent is None or exponent.q != 1:
            return None
        bits = base.height_bits() * abs(int(exponent.p))
        if bits > _LARGEST_POWER_BITS:
            return None
        spend(bits // 2000)
        return base ** int(exponent.p)
    if isinstance(atom, Prefix) and atom.sequence is None and atom.end is not None:
        ratio, end = value_at(atom.ratio, point), value_at(atom.end, point)
        if ratio and end is not None and 0 <= end <= _LONGEST_SUM:
            places = (j for j in range(int(end.p)) if j + atom.offset)
            return sum(((j + atom.offset) ** atom.degree * ratio**j for j in places), fmpq(0))
    return None


def sign_of(number: fmpq) -> int:
    return (number > 0) - (number < 0)


def seen_signs(term: Term, context: Context) -> Signs:
    """The signs that `term` takes at the samples. Empty if it can be worked out at none."""
    numbers = (value_at(term, point) for point in points(context))
    return frozenset(sign_of(number) for number in numbers if number is not None)


def violation(term: Term, signs: Signs, context: Context) -> Sample | None:
    """A sample at which the term has none of these signs."""
    for point in points(context):
        number = value_at(term, point)
        if number is not None and sign_of(number) not in signs:
            return point
    return None


def plausible(term: Term, signs: Signs, context: Context) -> bool:
    """Whether no sample contradicts the signs. That proves nothing."""
    return violation(term, signs, context) is None


def typical(term: Term, context: Context) -> fmpq:
    """The value at one sample, or else 0. It serves to put candidates in order."""
    numbers = (value_at(term, point) for point in reversed(points(context)))
    return next((number for number in numbers if number is not None), fmpq(0))


def points(context: Context) -> list[Sample]:
    """A few points that meet the facts, the same on every run. There may be none."""
    symbols = live(context)
    key = ("samples", context.facts, tuple(symbols))
    if key not in memo():
        stages, random = _stages(symbols, context), Random(0)
        found: dict[tuple[fmpq | None, ...], Sample] = {}
        for attempt in range(_TRIES if symbols else 1):
            if (point := _draw(stages, random, attempt)) is not None:
                found.setdefault(tuple(point[symbol] for symbol in symbols), point)
            if len(found) == _WANTED or (found and attempt > 2 * _WANTED):
                break
        memo()[key] = list(found.values())
    result: list[Sample] = memo()[key]
    return result


_Stage: TypeAlias = list[tuple[Term, Signs, Mapping[int, Term] | None]]


def _stages(symbols: list[Symbol], context: Context) -> dict[Symbol, _Stage]:
    """For each symbol, the facts in which it is the newest, with their coefficients if linear."""
    left = [fact for fact in context.facts.known if not fact[0].reads]
    stages: dict[Symbol, _Stage] = {}
    for symbol in reversed(symbols):
        own = [fact for fact in left if symbol in fact[0].symbols]
        left = [fact for fact in left if symbol not in fact[0].symbols]
        stages[symbol] = [(term, signs, _linear(term, symbol)) for term, signs in own]
        left += _shadows(stages[symbol])[: max(0, _MOST_PROJECTED - len(left))]
    return {symbol: stages[symbol] for symbol in symbols}


def _linear(term: Term, symbol: Symbol) -> Mapping[int, Term] | None:
    parts = term.coefficients(symbol)
    inside = any(symbol in part.symbols for part in parts.values())
    return parts if max(parts) == 1 and not inside else None


def _shadows(stage: _Stage) -> list[tuple[Term, Signs]]:
    """Eliminate the symbol from its bounds (Fourier–Motzkin), so that few draws hit a dead end."""
    sides: dict[bool, list[tuple[Term, bool]]] = {True: [], False: []}
    for term, signs, parts in stage:
        slope = parts[1].number if parts else None
        for side in (1, -1):
            if slope and -side not in signs:
                sides[slope * side > 0].append((term * side / abs(slope), 0 in signs))
    pairs = [(a + b, weak and also) for a, weak in sides[True] for b, also in sides[False]]
    return [(gap, frozenset([0, 1] if weak else [1])) for gap, weak in pairs if gap.atoms]


def _draw(stages: dict[Symbol, _Stage], random: Random, attempt: int) -> Sample | None:
    point: Sample = {}
    for symbol, stage in stages.items():
        spend(1)
        low, high = _interval(stage, point)
        for retry in range(4):
            pick = _integer if symbol.integer else _real
            trial: Sample = {**point, symbol: pick(low, high, random, attempt + retry)}
            numbers = ((value_at(term, trial), signs) for term, signs, _ in stage)
            if all(n is not None and sign_of(n) in signs for n, signs in numbers):
                point = trial
                break
        else:
            return None
    return point


_End: TypeAlias = tuple[fmpq, bool] | None  # The number, and whether it is left out.


def _interval(stage: _Stage, point: Sample) -> tuple[_End, _End]:
    lows, highs = [], []
    for _, signs, parts in stage:
        if parts is None or signs == NONZERO:
            continue
        slope, rest = value_at(parts[1], point), value_at(parts.get(0, Term.of(0)), point)
        if slope and rest is not None:
            if -sign_of(slope) not in signs:
                lows.append((-rest / slope, 0 not in signs))
            if sign_of(slope) not in signs:
                highs.append((-rest / slope, 0 not in signs))
    return max(lows, default=None), min(highs, key=lambda end: (end[0], -end[1]), default=None)


def _integer(low: _End, high: _End, random: Random, attempt: int) -> fmpq:
    first = None if low is None else low[0].floor() + 1 if low[1] else low[0].ceil()
    last = None if high is None else high[0].ceil() - 1 if high[1] else high[0].floor()
    step = random.choice(_STEPS) if attempt else 0
    if first is not None and last is not None:
        step %= max(1, int(last - first) + 1)
        return fmpq(last - step if attempt and random.random() < 0.5 else first + step)
    if first is not None:
        return fmpq(first + step)
    return fmpq(step * random.choice((1, -1)) if last is None else last - step)


def _real(low: _End, high: _End, random: Random, attempt: int) -> fmpq:
    closed = [end[0] for end in (low, high) if end and not end[1]]
    if closed and (not attempt or random.random() < 0.25):
        return random.choice(closed)
    if low and high:
        return low[0] + (high[0] - low[0]) * (random.choice(_SHARES) if attempt else fmpq(1, 2))
    distance = random.choice(_DISTANCES) if attempt else fmpq(1)
    if low:
        return low[0] + distance
    return high[0] - distance if high else distance * random.choice((1, 1, -1, -1, 0))
