"""A strategy: values for some variables, read from the user and put in closed form."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from verifier.base.errors import InputError, Place
from verifier.discovery.reference_point import ReferencePoint, SequenceParts
from verifier.discovery.writing import Segment, Writer, merged, tabulated
from verifier.kernel.context import PieceFormula
from verifier.kernel.work import Refused
from verifier.language.certificate import Certificate, Piece
from verifier.language.printer import show_certificate
from verifier.language.reader import loads
from verifier.language.tree import entry_names
from verifier.symbolic.closed_forms import closed_forms

_SOURCE = "<strategy>"
_ONLY_VALUES = (
    "A strategy has no sections or labels.",
    "Give only values, such as `x[i] = 2^i` or `x[i] = 2^i for i >= 2`.",
)


def read_strategy(program: Certificate, given: Sequence[str]) -> Certificate:
    """The program, with these lines as its primal. A `;` ends a line too."""
    lines = [line.strip(" \t") for text in given for line in re.split("[;\n]", text)]
    for count, line in enumerate(lines, 1):
        if ":" in (said := line.partition("#")[0]):
            place = Place(_SOURCE, count, said.index(":") + 1, line)
            raise InputError(*_ONLY_VALUES, place)
    head = show_certificate(program) + "primal:\n"
    try:
        read = loads(head + "\n".join(lines), _SOURCE)
    except InputError as error:
        raise relocated(error, program) from None
    if not read.primal:
        raise InputError("The strategy is empty.", 'Give values, as in "x[i] = 2^i".')
    if replace(read, primal=()) != loads(head, _SOURCE):
        raise InputError(*_ONLY_VALUES)
    return replace(read, file=program.file)


def relocated(error: InputError, program: Certificate) -> InputError:
    """The error with its line counted from the strategy's first."""
    place, mend, head = error.place, error.mend, show_certificate(program).count("\n") + 1
    if place is not None and place.file == _SOURCE:
        place = replace(place, line=place.line - head) if place.line > head else None
        mend = re.sub(r"(?<=on line )\d+", lambda line: str(int(line[0]) - head), mend)
        if mend.startswith("Declare it above"):
            variables = ", ".join(each.name for each in program.variables)
            mend = f"A strategy gives values to {variables}, in terms of the problem's own names."
    return InputError(error.message, mend, place)


def in_closed_form(generic: ReferencePoint) -> SequenceParts:
    """The strategy's sequences, with a guess in place of each recurrence."""
    sequences = dict(generic.program.primal)
    for name, parts in sequences.items():
        if any(part.recursive for part in parts):
            guess = next(closed_forms(name, replace(generic.context, sequences=sequences)), None)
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


def written_out(generic: ReferencePoint, sequences: SequenceParts) -> tuple[Piece, ...]:
    """The strategy in pieces that read no entry."""
    pieces = generic.certificate.primal or ()
    if not any(entry_names(piece.value) for piece in pieces):
        return pieces
    segments: list[Segment] = []
    for column in (column for column in generic.program.columns if sequences[column.name]):
        segments += tabulated(
            generic, column.name, column.span, partial(generic.entry, column.name), sequences
        )
    return Writer(generic).pieces(merged(generic, segments), dual=False)
