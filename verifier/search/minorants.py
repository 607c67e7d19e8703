"""Minorants, or simpler sequences that stay below a given one, for series and for limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from verifier.kernel.binders import proof_binder
from verifier.kernel.context import Context, PieceFormula
from verifier.kernel.facts import NULL
from verifier.kernel.formulas import Formula, Function, Raise, Read, Series, Total, When, times
from verifier.kernel.limits import Limit, Termwise
from verifier.kernel.obligations import Approaches
from verifier.kernel.terms import ONE, ZERO, Symbol, Term
from verifier.symbolic.algebra import divide
from verifier.symbolic.asymptotics import beyond, late
from verifier.symbolic.pieces import closed, extended, first_subscript, map_reads
from verifier.symbolic.samples import typical

_K = proof_binder("k")
_DELAYS = (0, 100)


def lowerings(total: Total, context: Context) -> Iterator[Termwise]:
    """Lower bounds for the series: 0, one term alone, or a piece's formula beyond its range."""

    def changing(change: Callable[[Read], Formula]) -> Termwise:
        return Termwise(
            tuple(
                Function((part.binder,), closed(map_reads(part.body, change), context, part.binder))
                if isinstance(part, Series)
                else None
                for part in total.terms
            )
        )

    yield changing(lambda _: ZERO)
    for name, pieces in context.sequences.items():
        for piece in (one for one in pieces if one.span.line().binder and not one.recursive):
            if (first := first_subscript(piece.span, context)) is not None:
                yield changing(partial(_only_at, first))
            yield changing(partial(_unclipped, name, piece))


def _only_at(index: Term, read: Read) -> Formula:
    return When(read.index - index, NULL, read)


def _unclipped(name: str, piece: PieceFormula, read: Read) -> Formula:
    return (extended(piece, read.index) if read.sequence == name else None) or read


def limits(claim: Approaches, context: Context) -> Iterator[Limit]:
    """Minorants of the gain: itself less a constant, half its leading strand, or a multiple of the
    size."""
    found = late(claim.gain, context)
    start, strands = beyond(found.thresholds, context), found.plain()
    steady = [strand.rational for strand in strands if strand.ratio == ONE]
    offset = _constant_part(steady[0], found.index) if steady else ZERO
    lows: list[Formula] = [Total((claim.gain(_K.term), -offset))]
    if strands and found.stride == 1:
        lead = max(strands, key=lambda strand: typical(strand.ratio, context))
        size = lead.rational.replace({found.index: _K.term})
        lows.append(times(size / 2, Raise(lead.ratio, _K.term)))
    lows += [_K.term / scale for scale in (1, 1000)] if claim.endless else []
    for delay in _DELAYS:
        yield from (Limit(start + delay, Function((_K,), low), offset) for low in lows)


def _constant_part(rational: Term, index: Symbol) -> Term:
    whole = divide(rational.numerator, rational.denominator, index)[0]
    return whole.coefficients(index).get(0, ZERO)
