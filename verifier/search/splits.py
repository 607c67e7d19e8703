"""Case splits on the size of a symbol, for signs that nothing else shows."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from verifier.kernel.context import Context
from verifier.kernel.facts import NONNEGATIVE, NONZERO, POSITIVE
from verifier.kernel.formulas import Holds
from verifier.kernel.logic import Split
from verifier.kernel.terms import Exponential, Symbol, Term
from verifier.symbolic.algebra import bounds
from verifier.symbolic.samples import live, seen_signs

# A range this short is tried value by value: beside other symbols, and if its symbol is alone.
_TINY, _SHORT = 4, 130


def _numeric_ends(symbol: Symbol, context: Context) -> tuple[fmpq | None, fmpq | None]:
    ends = {side: end.number for end, side in bounds(symbol, context) if end.number is not None}
    return ends.get(1), ends.get(-1)


def short_range(term: Term, context: Context) -> Split | None:
    """Halve the range of an integer that has so few values that trying each is quickest."""
    for symbol in (s for s in live(context) if s.integer and s in term.symbols):
        low, high = _numeric_ends(symbol, context)
        if low is not None and high is not None:
            most = _SHORT if term.symbols == {symbol} else _TINY
            if 0 < high - low < most:
                return _beyond(symbol, fmpq(((low + high) / 2).floor()))
    return None


def _beyond(symbol: Symbol, cut: Term | fmpq) -> Split:
    return Split(Holds(symbol.term - cut, POSITIVE))


def splits(term: Term, context: Context) -> Iterator[tuple[Split, int]]:
    """Splits that may help, each with the depth that it costs."""
    for atom in term.atoms:
        if isinstance(atom, Exponential):
            for test in (atom.base - 1, atom.exponent):
                if seen_signs(test, context) >= NONZERO:
                    yield Split(Holds(test, NONNEGATIVE)), 1
    alone = len(term.symbols) == 1
    for symbol in (symbol for symbol in reversed(live(context)) if symbol in term.symbols):
        found, (low, high) = bounds(symbol, context), _numeric_ends(symbol, context)
        if not found:
            yield Split(Holds(symbol.term, NONNEGATIVE)), 1
        elif low is not None and high is not None and low < high:
            middle = (low + high) / 2
            cut = fmpq(middle.floor()) if symbol.integer else middle
            yield _beyond(symbol, cut), 1 if alone else 3
        elif alone and (low is not None or high is not None):
            end, side = (low, 1) if low is not None else (high or fmpq(0), -1)
            yield _beyond(symbol, end + side * (abs(end) + 3)), 1
        elif symbol.integer:
            for edge, side in found:
                yield Split(Holds((symbol.term - edge) * side, POSITIVE)), 3
