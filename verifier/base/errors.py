"""The two ways in which a call can fail, and the place in a file that an error points at."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A position in a file. Lines and columns count from 1; `text` is the whole line."""

    file: str
    line: int
    column: int
    text: str


class InputError(Exception):
    """Bad input: what is wrong, a suggestion (`mend`), and the place if it is in a file."""

    def __init__(self, message: str, mend: str, place: Place | None = None) -> None:
        super().__init__(message, mend, place)
        self.message = message
        self.mend = mend
        self.place = place

    def __str__(self) -> str:
        place = self.place
        where = f"{place.file}:{place.line}:{place.column}: " if place else ""
        return f"{where}{self.message}\n{self.mend}"


class InternalError(Exception):
    """Two parts of the checker disagree. This is our fault, and never counts as a pass."""
