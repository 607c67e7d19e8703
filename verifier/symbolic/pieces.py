"""Reads a sequence's pieces: where its recurrence starts, and how far back it reaches."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import assert_never

from verifier.kernel.context import Context, PieceFormula, Span
from verifier.kernel.evaluate import ends
from verifier.kernel.facts import NONNEGATIVE
from verifier.kernel.formulas import (
    Bind,
    Formula,
    Function,
    Product,
    Raise,
    Read,
    Series,
    Total,
    When,
    parts,
    reads,
)
from verifier.kernel.powers import floor, rebuild
from verifier.kernel.terms import Atom, Symbol, Term
from verifier.kernel.work import Refused


@dataclass(frozen=True)
class RecursivePiece:
    """A recurrence. It has no `order` if it reads ever further back, and is `dense` if it sums
    over a varying number of earlier entries."""

    piece: PieceFormula
    start: Term
    order: Term | None
    dense: bool


def shape(sequence: str, context: Context) -> RecursivePiece | None:
    """The sequence's last recursive piece whose start is known. An endless one is preferred."""
    recursive = [piece for piece in context.sequences.get(sequence, ()) if piece.recursive]
    recursive.reverse()
    for piece in sorted(recursive, key=lambda piece: not is_endless(piece.span)):
        if (start := first_subscript(piece.span, context)) is not None:
            lags = list(_lags(piece.value, sequence, piece.span.line().subscript))
            varying = any(symbol.is_binder for lag in lags for symbol in lag.symbols)
            order = None if varying else greatest([rebuild(lag, context) for lag in lags], context)
            dense = _sums_entries(piece.value) and not (order and order.number is not None)
            return RecursivePiece(piece, start, order, dense)
    return None


def _sums_entries(thing: object) -> bool:
    return reads(thing) if isinstance(thing, Series) else any(map(_sums_entries, parts(thing)))


def is_endless(span: Span) -> bool:
    line = span.line()
    return line.binder is not None and not all(ends(line.binder, list(line.bounds))[:2])


def first_subscript(span: Span, context: Context) -> Term | None:
    """The least subscript of the span, if the facts decide it."""
    try:
        line = span.line()
        if line.binder is None:
            return rebuild(line.subscript, context)
        lowers, uppers, _ = ends(line.binder, list(line.bounds))
        rising = (line.subscript.coefficients(line.binder)[1].number or 0) > 0
        places = [-floor(-end) for end in lowers] if rising else [floor(end) for end in uppers]
        firsts = [rebuild(line.subscript.replace({line.binder: p}), context) for p in places]
    except Refused:
        return None
    return greatest(firsts, context)


def greatest(terms: list[Term], context: Context) -> Term | None:
    """The term that the facts show to be at least all the others, if there is one."""
    holds = context.facts.holds
    return next((a for a in terms if all(holds(a - b, NONNEGATIVE) for b in terms)), None)


def _lags(thing: object, sequence: str, subscript: Term) -> Iterator[Term]:
    """How far before `subscript` each entry read lies. A sum is taken at its ends."""
    if isinstance(thing, Read):
        yield from [subscript - thing.index] if thing.sequence == sequence else []
    elif isinstance(thing, Series):
        lowers, uppers, _ = ends(thing.binder, list(thing.bounds))
        for lag in _lags(thing.body, sequence, subscript):
            yield from (lag.replace({thing.binder: end}) for end in lowers + uppers)
    elif isinstance(thing, Bind):
        # A piece with no range binds its own index to the subscript; count in that index.
        own: dict[Atom, Term] = {thing.binders[0]: subscript}
        yield from (lag.replace(own) for lag in _lags(thing.body, sequence, subscript))
    else:
        for part in parts(thing):
            yield from _lags(part, sequence, subscript)


def free(thing: object) -> frozenset[Symbol]:
    """The symbols that `thing` mentions and does not bind."""
    match thing:
        case Term() | Symbol():
            return thing.symbols
        case Bind(binders, values, body):
            return free(values) | free(body).difference(binders)
        case Series(binder, bounds, body):
            return free((bounds, body)) - {binder}
        case Function(binders, body):
            return free(body).difference(binders)
    return frozenset().union(*map(free, parts(thing)))


def map_reads(formula: Formula, change: Callable[[Read], Formula]) -> Formula:
    """`formula` with each entry that it reads changed."""
    match formula:
        case Read():
            return change(formula)
        case Total(terms):
            return Total(tuple(map_reads(term, change) for term in terms))
        case Product(factors):
            return Product(tuple(map_reads(factor, change) for factor in factors))
        case Raise(base, exponent):
            return Raise(map_reads(base, change), exponent)
        case When(test, signs, body):
            return When(test, signs, map_reads(body, change))
        case Series(binder, bounds, body):
            return Series(binder, bounds, map_reads(body, change))
        case Bind(binders, values, body):
            return Bind(binders, values, map_reads(body, change))
        case Term():
            return formula
    assert_never(formula)


def extended(piece: PieceFormula, index: Term) -> Formula | None:
    """The piece's formula at any index, in its range or not."""
    line = piece.span.line()
    binder, subscript = line.binder, line.subscript
    if binder is None:
        return None
    slope = subscript.coefficients(binder)[1]
    return Bind((binder,), (binder.term + (index - subscript) / slope,), piece.value)


def closed(formula: Formula, context: Context, but: Symbol | None = None) -> Formula:
    """`formula` with the values of the context's binders written in, as a rule's argument."""
    binders = tuple(s for s in context.values if s.is_binder and s != but)
    return Bind(binders, tuple(context.values[binder] for binder in binders), formula)
