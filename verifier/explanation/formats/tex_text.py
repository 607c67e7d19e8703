"""Escapes any text as ASCII, so that pdflatex prints it and runs no command in it."""

from __future__ import annotations

import unicodedata

from verifier.base.terminal_text import printable

_LOWER = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi"
_LOWER += " - pi rho varsigma sigma tau upsilon varphi chi psi omega"
_UPPER = "- - Gamma Delta - - - Theta - - Lambda - - Xi - Pi - - Sigma - Upsilon Phi - Psi Omega"
# Letters that look like Latin ones have no command.
GREEK = {
    chr(start + place): name
    for start, names in ((ord("α"), _LOWER), (ord("Α"), _UPPER))
    for place, name in enumerate(names.split())
    if name != "-"
}
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{letter: f"\\(\\{name}\\)" for letter, name in GREEK.items()},
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "{''}",
    "`": r"\`{}",
    "“": "``",
    "”": "''",
    "‘": "{`}",
    "’": "'",
    "–": "--",
    "—": "---",
    "−": r"\(-\)",
    "≤": r"\(\le\)",
    "≥": r"\(\ge\)",
    "≠": r"\(\ne\)",
    "×": r"\(\times\)",
    "∞": r"\(\infty\)",
    "→": r"\(\to\)",
    "…": r"\dots{}",
    "ß": r"\ss{}",
    **{letter: f"\\{name}{{}}" for letter, name in zip("øØłŁ", "oOlL", strict=True)},
    **{a: f"\\{b}{{}}" for a, b in zip("æÆœŒı", ("ae", "AE", "oe", "OE", "i"), strict=True)},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306", "`'^~=u", strict=True))
_ACCENTS |= dict(zip("\u0307\u0308\u030a\u030b\u030c\u0327", '."rHvc', strict=True))


def escaped(text: str) -> str:
    """A character that the standard fonts lack is shown by its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", printable(text))))


def _character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if character.isascii():
        return character
    if character.isspace():
        return " "
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"
