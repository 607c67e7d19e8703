"""Reads a user's strategy, which gives values to some variables, and puts it in closed form."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from verifier.base.errors import InputError
from verifier.discovery.reference_point import ReferencePoint, SequencePieces
from verifier.discovery.segments import Segment, merged, tabulated
from verifier.discovery.writing import Writer
from verifier.kernel.context import PieceFormula
from verifier.kernel.work import Refused
from verifier.language.certificate import Certificate, Piece
from verifier.language.piece_reader import read_pieces
from verifier.language.scope import UndeclaredName
from verifier.language.tree import entry_names
from verifier.symbolic.closed_forms import closed_forms


def read_strategy(program: Certificate, given: Sequence[str]) -> Certificate:
    """The program, with these lines as its primal. A `;` ends a line too."""
    lines = [line.strip(" \t") for text in given for line in re.split("[;\n]", text)]
    try:
        pieces = read_pieces(program, "\n".join(lines), "<strategy>")
    except UndeclaredName as error:
        if error.near_miss:
            raise
        # The usual suggestion is to declare the name, which a strategy cannot do.
        variables = ", ".join(each.name for each in program.variables)
        mend = f"A strategy gives values to {variables}, in terms of the problem's own names."
        raise InputError(error.message, mend, error.place) from None
    if not pieces:
        raise InputError("The strategy is empty.", 'Give values, as in "x[i] = 2^i".')
    return replace(program, primal=pieces)


def in_closed_form(reference: ReferencePoint) -> SequencePieces:
    """The strategy's sequences, with a guess in place of each recurrence."""
    sequences = dict(reference.program.primal)
    for name, parts in sequences.items():
        if any(part.recursive for part in parts):
            guess = next(closed_forms(name, replace(reference.context, sequences=sequences)), None)
            if guess is None:
                raise Refused(f"the recurrence for {name} has no closed form in rational numbers")
            forms = iter(guess.forms)
            sequences[name] = tuple(
                PieceFormula(part.span, next(forms)(part.span.line().subscript), False)
                if part.recursive
                else part
                for part in parts
            )
    return sequences


def written_out(reference: ReferencePoint, sequences: SequencePieces) -> tuple[Piece, ...]:
    """The strategy in pieces that read no entry."""
    pieces = reference.certificate.primal or ()
    if not any(entry_names(piece.value) for piece in pieces):
        return pieces
    segments: list[Segment] = []
    for column in (column for column in reference.program.columns if sequences[column.name]):
        segments += tabulated(
            reference, column.name, column.span, partial(reference.entry, column.name), sequences
        )
    return Writer(reference).pieces(merged(reference, segments), dual=False)
