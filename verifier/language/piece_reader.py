"""Reads the lines of a primal that come apart from any file, such as from the command line."""

from __future__ import annotations

from verifier.base.errors import InputError, Place
from verifier.base.files import unify_line_ends
from verifier.base.visibility import refuse_misleading
from verifier.language import size_limits
from verifier.language.certificate import Certificate, Piece
from verifier.language.layout import Section, sections, too_long
from verifier.language.statements import Draft


def read_pieces(program: Certificate, text: str, file: str = "<text>") -> tuple[Piece, ...]:
    """The pieces in `text`, checked as if they were the program's `primal` section.

    Errors name `file`, and count lines from the start of `text`. Raises `InputError`.
    """
    if len(text) > size_limits.FILE_BYTES:
        raise too_long(f"{size_limits.FILE_BYTES:,} bytes", Place(file, 1, 1, ""))
    # The added line end keeps a lone carriage return from counting as one.
    text = unify_line_ends(text + "\n")
    for number, line in enumerate(text.split("\n"), 1):
        if (colon := line.partition("#")[0].find(":")) >= 0:
            raise _not_a_value(Place(file, number, colon + 1, line))
        refuse_misleading(Place(file, number, 1, line), comment=line.find("#"))
    primal = Section("primal", Place(file, 0, 1, ""))  # Its heading is on no line of the text.
    for section in sections(text, file):
        if section.keyword:  # `subject to` opens a section even without a colon.
            raise _not_a_value(section.place)
        primal.lines += section.lines
    draft = Draft.with_names_of(program)
    draft.read(primal)
    draft.check_whole()
    return tuple(draft.evidence["primal"])


def _not_a_value(place: Place) -> InputError:
    mend = "Give only values, such as `x[i] = 2^i` or `x[i] = 2^i for i >= 2`."
    return InputError("No section or label can stand here.", mend, place)
