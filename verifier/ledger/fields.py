"""TOML tables read field by field, with errors that point at the line."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from verifier.base.errors import InputError, Place
from verifier.base.numbers import rational
from verifier.base.visibility import SEPARATOR, refuse_misleading, refuse_unseen_in_path

MAX_BYTES = 1_000_000  # Of a ledger, and of each table that it names.
_POSITION = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_SPELLINGS: dict[type, str] = {
    str: "text in quotes",
    int: "a whole number",
    bool: "`true` or `false`",
}

Value = TypeVar("Value")


@dataclass(frozen=True)
class _Float:
    """A TOML float, kept as it is written so that it can be read exactly."""

    text: str

    def __str__(self) -> str:
        return self.text.replace("_", "")


def parse(text: str, file: str) -> Fields:
    lines = text.split("\n")
    for number, each in enumerate(lines, 1):
        # The whole line counts as prose: outside a string, TOML itself refuses all but ASCII.
        refuse_misleading(Place(file, number, 1, each), comment=each.find("#"), prose=0)
    try:
        values = tomllib.loads(SEPARATOR.sub(" ", text), parse_float=_Float)
        return Fields(values, file, lines, 0, "the ledger")
    except (ValueError, RecursionError) as error:
        found = _POSITION.search(str(error))
        line, column = map(int, found.groups()) if found and found[1] else (len(lines), 1)
        place = Place(file, line, column, lines[line - 1])
        if SEPARATOR.search(place.text):
            refuse_misleading(place, comment=place.text.find("#"))
        if (odd := place.text[column - 1 : column]) and not (odd.isascii() or odd.isprintable()):
            message = f"TOML takes the character U+{ord(odd):04X} only in quotes or a comment."
            raise InputError(message, "Remove it, or put a plain space there.", place) from None
        raise InputError(
            f"This is not TOML: {_POSITION.sub('', str(error))}.",
            "Write `key = \"text\"`, with straight quotes; use 'single' ones around a backslash.",
            place,
        ) from None


@dataclass(frozen=True)
class Fields:
    """One table. `start` is the line, from 0, at which the search for its keys begins."""

    values: dict[str, Any]
    file: str
    lines: Sequence[str]
    start: int
    what: str

    def allow(self, *keys: str) -> None:
        for key in self.values:
            if key not in keys:
                self.fail(key, f"There is no key `{key}` in {self.what}.", choices(key, keys))

    def get(self, key: str, kind: type[Value], default: Value | None = None) -> Value:
        """The value of `key`, which is required unless it has a default."""
        if key not in self.values:
            if default is None:
                mend = f"Add `{key} = ...`, with {_SPELLINGS[kind]}."
                self.fail(None, f"`{key}` is missing from {self.what}.", mend)
            return default
        return self._typed(key, self.values[key], kind)

    def words(self, key: str, default: str | None = None) -> str:
        """The text under `key`, with each run of spaces and line ends made one space."""
        text = " ".join(self.get(key, str, default).split())
        if key in self.values and not text:
            self.fail(key, f"`{key}` is empty.", "Give it some text.")
        return text

    def path(self, key: str) -> str:
        name, line = self.get(key, str), self._line_of(key)
        refuse_unseen_in_path(name, Place(self.file, line + 1, 1, self.lines[line]))
        return name

    def choice(self, key: str, allowed: Collection[str], default: str | None = None) -> str:
        word = self.get(key, str, default).strip().lower()
        if word not in allowed:
            self.fail(key, f"`{key}` cannot be `{word}`.", choices(word, allowed))
        return word

    def several(self, key: str, kind: type[Value]) -> list[Value]:
        return [self._typed(key, each, kind) for each in self._items(key)]

    def number(self, key: str) -> Fraction:
        value = self.values[key] if key in self.values else self.get(key, str)
        try:
            exact = rational(f"`{key}`", value if type(value) is int else str(value))
        except InputError as error:
            self.fail(key, error.message, f'{error.mend} A fraction needs quotes: `"1/3"`.')
        return Fraction(int(exact.p), int(exact.q))

    def tables(self, key: str, shorthand: str | None = None) -> list[Fields]:
        """The tables under `key`. Plain text stands for a table with the key `shorthand`."""
        found, line = [], self._line_of(key)
        headers = self._headers(key, line)
        for position, item in enumerate(self._items(key)):
            if shorthand and isinstance(item, str):
                item = {shorthand: item}
            if not isinstance(item, dict):
                mend = "Write it like `{ key = value }`, or as a section in double brackets."
                self.fail(key, f"`{key}` should hold tables.", mend)
            start = headers[position] if position < len(headers) else line
            found.append(Fields(item, self.file, self.lines, start, f"this `{key}`"))
        return found

    def fail(self, key: str | None, message: str, mend: str) -> NoReturn:
        line = self.start if key is None else self._line_of(key)
        text = self.lines[line]
        column = max(text.find(key or ""), 0) + 1
        raise InputError(message, mend, Place(self.file, line + 1, column, text)) from None

    def _items(self, key: str) -> list[Any]:
        value = self.values.get(key, [])
        return value if isinstance(value, list) else [value]

    def _typed(self, key: str, value: object, kind: type[Value]) -> Value:
        if type(value) is not kind:
            self.fail(key, f"`{key}` has the wrong kind of value.", f"Give {_SPELLINGS[kind]}.")
        return value

    def _line_of(self, key: str) -> int:
        """tomllib keeps no positions, so this is the first line that looks like the key's."""
        pattern = re.compile(rf"""(^|[\[{{,.])\s*["']?{re.escape(key)}["']?\s*[=\].]""")
        later = range(self.start, len(self.lines))
        return next((line for line in later if pattern.search(self.lines[line])), self.start)

    def _headers(self, key: str, first: int) -> list[int]:
        pattern = re.compile(rf"\s*\[\[(\s*\w+\s*\.)*\s*{re.escape(key)}\s*\]\]")
        if not pattern.match(self.lines[first]):
            return []
        return [line for line in range(first, len(self.lines)) if pattern.match(self.lines[line])]


def choices(word: str, allowed: Collection[str]) -> str:
    if close := get_close_matches(word.lower(), allowed, 1):
        return f"Did you mean `{close[0]}`?"
    return "Use one of " + ", ".join(f"`{each}`" for each in allowed) + "."
