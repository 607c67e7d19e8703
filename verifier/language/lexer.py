"""From a line of text to tokens. Each other spelling of a sign, such as `≤`, becomes plain here."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from verifier.base.errors import InputError, Place
from verifier.base.visibility import is_right_to_left, visible


class Token(NamedTuple):
    kind: Literal["number", "name", "symbol", "end"]
    text: str
    place: Place


_SPELLINGS = {
    "-": "−‐‑‒–—",
    "*": "·×⋅∙∗•",
    "/": "÷∕⁄",
    "^": ["**", "ˆ"],
    "<=": "≤⩽≦",
    ">=": "≥⩾≧",
    "=": ["=="],
    "!=": "≠",
    "in": "∈",
    "for": "∀",
}
_PLAIN = {typed: plain for plain, spellings in _SPELLINGS.items() for typed in spellings}
_TOKEN = re.compile(
    r"""(?P<space>[\s\u200b-\u200d\u2060\ufeff]+)
      | (?P<foreign>\\[A-Za-z]*|\.\.\.|=[<>]|<>|[0-9]+,[0-9]+)
      | (?P<number>(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<symbol>\*\*|\.\.|[<>=!]=|[-+*/^()\[\]<>=,:ˆ])
      | (?P<name>[^\W\d_](?:[^\Wˆ]|[\u0300-\u036f])*+)
      | (?P<other>.)""",
    re.VERBOSE,
)
# Cyrillic and Greek letters that print as Latin ones.
LOOK_ALIKES = str.maketrans(
    "АВЕКМНОРСТХаеорсхуіјΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEKMHOPCTXaeopcxyijABEZHIKMNOPTYXo"
)
COLON_LOOK_ALIKES = "：﹕︓︰∶꞉ː˸։׃܃܄᛬⁚ꓽ"
_HASH_LOOK_ALIKES = "＃﹟♯⌗⋕ⵌꖛ"
# On a screen, a right-to-left letter (R) changes places with the numbers and such letters that
# follow it, up to the next left-to-right letter (L). That is harmless only in a plain comparison,
# which the first alternative matches. The group `first` marks the harmful cases.
_MIRRORED = re.compile(
    r"(?:^|(?<=[:,]))\s*+R[R\d_]*+\s*+[<=>!≤≥≠]++\s*+[R\d_.]++\s*+(?=$|[,#][^LR\d]*+(?:L|$))"
    r"|(?P<first>R)[R\d_]*+[^LR\d]++[R\d]|R[R\d_]*+"
)
SUM_MEND = "Write a sum as `sum(x[i] for i in 1..n)`."
ROOT_MEND = "There are no roots. Make the root a parameter `r`, and write `r^2` for its square."
ENDLESS_MEND = "Leave the end out, as in `for i >= 1`. A sum has two finite ends."
_MENDS = {
    typed: mend
    for spellings, mend in {
        r"\frac \dfrac \tfrac \over": "Write a fraction as `(a)/(b)`.",
        r"\sum ∑": SUM_MEND,
        r"\le \leq \leqslant =<": "Write `<=`.",
        r"\ge \geq \geqslant =>": "Write `>=`.",
        r"\ne \neq <>": "Write `!=`.",
        r"\cdot \times": "Write `*`.",
        r"\left \right { }": "Use round brackets, as in `2^(i + 1)`, and `x[i]` for a subscript.",
        r"\sqrt √": ROOT_MEND,
        r"\infty ∞": ENDLESS_MEND,
        r"... … ⋯ \dots \ldots \cdots": f"Write a range as `1..n` or `for i >= 1`. {SUM_MEND}",
        "_": "Write a subscript as `x[i]`. A name starts with a letter.",
        "\\": "Remove it. A statement continues by itself inside brackets or next to an operator.",
        ";": "Remove it, and give each statement a line of its own.",
        ".": "Remove it. A decimal has digits after its point, as in `0.5`.",
        "%": "A comment starts with `#`. There is no remainder: index by `2*k` and `2*k + 1`.",
        " ".join(_HASH_LOOK_ALIKES): "A comment starts with `#`, which this only looks like.",
        " ".join(COLON_LOOK_ALIKES): "Write `:`, which this only looks like.",
        "|": "There is no absolute value. Write one row for each sign.",
        "\ufffd \0": "The file is damaged or is not text. Save it as UTF-8.",
    }.items()
    for typed in spellings.split(" ")
}


def tokens(line: Place) -> Iterator[Token]:
    """The tokens from this place up to a comment or the end of its line."""
    if not line.text.isascii():
        _refuse_mirrored(line)
    text = ""
    for match in _TOKEN.finditer(line.text, line.column - 1):
        before, kind, text = text, match.lastgroup, match.group()
        if text == "#":
            return
        if kind == "space":
            if not (text.isprintable() or visible(text)):
                _refuse_unseen_gap(before, match, line)
            continue
        place = Place(line.file, line.line, match.start() + 1, line.text)
        if kind == "number":
            yield Token("number", text, place)
        elif kind == "name":
            yield Token("name", text if text.isascii() else _plain_name(text, place), place)
        elif kind == "symbol" or text in _PLAIN:
            text = _PLAIN.get(text, text)
            yield Token("name" if text.isalpha() else "symbol", text, place)
        else:
            raise _foreign(text, place)


def quote(text: str) -> str:
    """A user's text, short and printable, for a message."""
    text = text if len(text) <= 60 else text[:57] + "..."
    shown = (c if c.isprintable() and visible(c) else f"U+{ord(c):04X}" for c in text)
    return f"`{''.join(shown)}`"


def _refuse_unseen_gap(before: str, gap: re.Match[str], line: Place) -> None:
    """A space with no width may not split what a person sees as one name, number or sign."""
    seen = _TOKEN.match(before + line.text[gap.end() : gap.end() + 3])
    if before and seen and seen.end() > len(before):
        message = f"{quote(gap[0])} cannot be seen, and splits {quote(before)} from what follows."
        place = replace(line, column=gap.start() + 1)
        raise InputError(message, "Remove it, or put a space there.", place)


def _refuse_mirrored(line: Place) -> None:
    """Refuses a right-to-left name that reorders its line: `x - א + 1` shows as `x - 1 + א`."""
    text = line.text[line.column - 1 :]
    if not any(map(is_right_to_left, text.partition("#")[0])):
        return
    kinds = "".join("R" if is_right_to_left(c) else "L" if c.isalpha() else c for c in text)
    comment = len(text.partition("#")[0])
    for run in _MIRRORED.finditer(kinds):
        if run["first"] and run.start() < comment:
            raise InputError(
                "This right-to-left name shows the line in another order than it is read.",
                "Give it a name that is written from left to right.",
                replace(line, column=line.column + run.start()),
            )


def _plain_name(text: str, place: Place) -> str:
    """Letters that differ only in their font, as in text pasted from a PDF, are one letter."""
    for offset, letter in enumerate(text):
        form = unicodedata.decomposition(letter).partition(" ")[0]
        mend = {
            "<super>": "Write a power as `m^2`.",
            "<sub>": "Write a subscript as `x[i]`.",
            "<fraction>": "Write a fraction as `1/2`.",
        }.get(form, _MENDS.get(letter) if letter != "_" else None)
        if mend:
            at = replace(place, column=place.column + offset)
            raise InputError(f"{quote(letter)} is not part of the language.", mend, at)
    name = unicodedata.normalize("NFKC", text)
    invisible = "\u115f" in name or "\u1160" in name  # Fillers, which Unicode counts as letters.
    if invisible or not name.isidentifier() or not re.fullmatch(r"[^\W\d_]\w*", name):
        raise InputError(f"{quote(text)} is not a name.", "Use letters, digits and `_`.", place)
    return name


def _foreign(text: str, place: Place) -> InputError:
    if text[0] in "0123456789":
        return InputError(
            f"The comma in {quote(text)} is ambiguous.",
            f"Write {quote(text.replace(',', '.'))} for a decimal, and a whole number with no "
            "separators. Put a space after a comma that separates two conditions.",
            place,
        )
    if text.startswith("\\") and text not in _MENDS:
        mend = f"LaTeX is not read. Write a name with no backslash, as in {quote(text[1:])}."
    else:
        mend = _MENDS.get(text, "Remove it. Formulas use `+ - * / ^`, brackets, numbers and names.")
    return InputError(f"{quote(text)} is not part of the language.", mend, place)
