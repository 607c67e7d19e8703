"""Wraps, aligns and colours text. Colour is always added, and is removed again for a pipe."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Mapping, Sequence

from click import style, unstyle

WIDTH = 100
_LONGEST_UNBROKEN_FORMULA = 40
_FORMULA = re.compile(r"(?<!\S)\S+(?: (?:[-+=<>]|[<>!]=) \S+)+")
_GLUE = "\0"  # Stands for a space at which no line may break. Printable text never holds it.
# Controls, format characters (which can reverse a line), surrogates and line separators.
_UNPRINTABLE = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})


def printable(text: str) -> str:
    """A user's text on one line, with whatever could steer a terminal spelled out."""
    if text.isprintable():
        return text
    return "".join(_spelled_out(character) for character in text)


def _spelled_out(character: str) -> str:
    if character == "\t":
        return " "
    if unicodedata.category(character) in _UNPRINTABLE or character in "\ufffe\uffff":
        return character.encode("unicode_escape").decode("ascii")
    return character


def bold(text: str) -> str:
    return style(text, bold=True)


def dim(text: str) -> str:
    return text and style(text, dim=True)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def assignments(values: Mapping[str, object]) -> str:
    """Values by name, written like `m = 3, d = 1/2`."""
    return printable(", ".join(f"{name} = {value}" for name, value in values.items()))


def paragraph(text: str, indent: int = 0, hang: int = 0) -> list[str]:
    """The lines of `text`, made printable and wrapped. A short formula is kept on one line.

    Each line is indented by `indent`, and those that continue another by `hang` more.
    """
    return [
        line.replace(_GLUE, " ")
        for part in text.split("\n")
        for line in textwrap.wrap(
            _FORMULA.sub(_glued, printable(part)),
            WIDTH,
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + hang),
            break_long_words=False,
            break_on_hyphens=False,
        )
    ]


def _glued(formula: re.Match[str]) -> str:
    text = formula[0]
    return text.replace(" ", _GLUE) if len(text) <= _LONGEST_UNBROKEN_FORMULA else text


def cells(text: str) -> int:
    """How many columns of a terminal `text` takes."""
    plain = unstyle(text)
    if plain.isascii():
        return len(plain)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in plain
    )


def table(rows: Sequence[Sequence[str]], indent: int = 0, align: str = "") -> list[str]:
    """Lines up cells, which may be coloured. A `>` at `align[k]` aligns column k to the right."""
    widths = [max(map(cells, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        padded = []
        for side, cell, width in zip(align.ljust(len(row)), row, widths, strict=True):
            gap = " " * (width - cells(cell))
            padded.append(gap + cell if side == ">" else cell + gap)
        lines.append((" " * indent + "  ".join(padded)).rstrip())
    return lines
