"""Refuses characters that make a person see one line and the checker read another.

Such characters split, overwrite or reorder a line on the screen. A line ends at `\\n`, as it does
for git and grep. It holds code, then perhaps prose such as a title, then perhaps a comment. In
prose or a comment, a character is refused only if its effect can reach beyond them.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from verifier.base.errors import InputError, Place

# Some editors and terminals start a new line at each of these, and others do not.
SEPARATOR = re.compile(r"[\r\v\f\x1c-\x1e\x85\u2028\u2029]")
# These start a terminal's commands, which can rewrite any line of the screen.
ESCAPE = re.compile(r"[\x1b\x80-\x84\x86-\x9f]")
# NUL and Ctrl-Z end the text for some tools, backspace overwrites, SO and SI change the alphabet.
_CONTROL = re.compile(rf"[\0\x08\x0e\x0f\x1a]|{ESCAPE.pattern}")
# The controls that are not separators or tabs, and Unicode's default ignorable code points.
_INVISIBLE = re.compile(
    r"[\0-\x08\x0e-\x1b\x1f\x7f-\x84\x86-\x9f\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f"
    r"\u200b-\u200f\u202a-\u202e\u2060-\u206f\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufffb"
    r"\U0001bca0-\U0001bca3\U0001d173-\U0001d17a\U000e0000-\U000e0fff]"
)
_DIRECTIONAL = re.compile(r"[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_OVERRIDES = "\u202d\u202e"
_CLOSERS = dict.fromkeys("\u202a\u202b", "\u202c") | dict.fromkeys("\u2066\u2067\u2068", "\u2069")
# A right-to-left mark before any letter turns the whole line round, in some editors.
_TURNS_LINE = re.compile(r"[\W\d_]*?[\u061c\u200f]")
_TURNS_WORDS = re.compile(r"[\u202b\u2067]|\u2068[^\u2068]*?[\u061c\u200f]")
RELATION = re.compile("[<=>≤≥⩽⩾≦≧]")

_SPLITS = "ends the line in some programs, and not in others", "Put a line end or a space there."
_OVERWRITES = "lets the rest of this line overwrite its start", "Make it a line end, or remove it."
_STEERS = "is a control character, which can hide text", "Remove it, and save the file as UTF-8."
_REORDERS = "can show this line in another order than it is read", "Remove it."
_UNCLOSED = "changes the direction of the text after it", "Remove it, or close it with U+{:04X}."
_UNSEEN = "cannot be seen, and changes this name", "Remove it."


def visible(text: str) -> str:
    """`text` without the characters that take no room on a screen."""
    return _INVISIBLE.sub("", text)


def is_right_to_left(character: str) -> bool:
    return character.isalpha() and unicodedata.bidirectional(character) in ("R", "AL")


def misleads(text: str, *, comment: int = -1, prose: int = -1) -> bool:
    """Whether a person could see the line differently from how the checker reads it.

    `comment` and `prose` are the offsets at which those start, or -1 if the line has none.
    """
    return not (text.isascii() and text.isprintable()) and any(_faults(text, comment, prose))


def refuse_misleading(line: Place, *, comment: int = -1, prose: int = -1) -> None:
    """If the line `misleads`, raises `InputError` at the first character to blame."""
    if misleads(line.text, comment=comment, prose=prose):
        raise _error(line, *min(_faults(line.text, comment, prose)))


def refuse_unseen_in_path(path: str, line: Place) -> None:
    """Refuses an invisible character after an ASCII one: it makes two file names look alike.

    Elsewhere it is allowed, since some scripts and emoji need joiners.
    """
    for found in _INVISIBLE.finditer(path):
        if path[found.start() - 1 : found.start()].isascii():
            raise _error(line, max(line.text.find(path), 0) + found.start(), _UNSEEN, found[0])


def _error(line: Place, at: int, why: tuple[str, str], character: str = "") -> InputError:
    message = f"The character U+{ord(character or line.text[at]):04X} {why[0]}."
    return InputError(message, why[1], replace(line, column=at + 1))


def _faults(text: str, comment: int, prose: int) -> Iterator[tuple[int, tuple[str, str]]]:
    comment = len(text) if comment < 0 else comment
    prose = comment if prose < 0 else prose
    if found := _CONTROL.search(text):
        yield found.start(), _STEERS
    if found := _DIRECTIONAL.search(text, 0, prose):
        yield found.start(), _REORDERS
    yield from _splits(text, comment, prose)
    yield from _unbounded_directions(text, prose, comment)
    yield from _unbounded_directions(text, comment, len(text))
    # In a line with no right-to-left letter, these marks can only disguise prose as a statement.
    if RELATION.search(text) and not any(map(is_right_to_left, text)):
        if found := _TURNS_LINE.match(text):
            yield found.end() - 1, _REORDERS
        if prose == 0 and (found := _TURNS_WORDS.search(text, 0, comment)):
            yield found.start(), _REORDERS


def _splits(text: str, comment: int, prose: int) -> Iterator[tuple[int, tuple[str, str]]]:
    """The separators at which it matters whether one sees a space or a line end."""
    head, *pieces = SEPARATOR.split(text.rstrip("\r\v\f"))
    at, first = len(head), visible(head).strip()[:1]
    for piece in pieces:
        start = visible(piece).strip()[:1]
        if first and text[at] == "\r" and not first == start == "#":
            yield at, _OVERWRITES
        elif first and start not in ("", "#") and not prose <= at < comment:
            yield at, _SPLITS
        at, first = at + 1 + len(piece), first or start


def _unbounded_directions(text: str, start: int, end: int) -> Iterator[tuple[int, tuple[str, str]]]:
    """Direction overrides, and changes of direction that are still open at `end`."""
    opened: list[int] = []
    for found in _DIRECTIONAL.finditer(text, start, end):
        if found[0] in _OVERRIDES:
            yield found.start(), _REORDERS
        elif found[0] in _CLOSERS:
            opened.append(found.start())
        elif opened and found[0] == _CLOSERS[text[opened[-1]]]:
            opened.pop()
    for at in opened[:1]:
        yield at, (_UNCLOSED[0], _UNCLOSED[1].format(ord(_CLOSERS[text[at]])))
