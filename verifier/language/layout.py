"""From text to sections, and from a section's lines to statements."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from verifier.base.errors import InputError, Place
from verifier.language import size_limits
from verifier.language.lexer import Token, quote, tokens

KEYWORDS = (
    *("format", "title", "source", "expect", "problem", "fix", "given", "let", "variables"),
    *("minimize", "maximize", "subject to", "claim", "primal", "dual"),
)
PROSE = ("title", "source")
_SPELLINGS = {"minimise": "minimize", "maximise": "maximize"}
# These may also label a row, so among rows they open a section only where no row follows.
_SOFT = {"family": "family", "hints": "hints", "min": "minimize", "max": "maximize"}
_MISTAKEN = {
    **dict.fromkeys(("constraints", "st", "such that"), "subject to"),
    **{"parameters": "given", "objective": "minimize", "vars": "variables"},
}
# Every name that a person may give a section, including the mistaken ones that open none.
HEADINGS = {keyword: keyword for keyword in KEYWORDS} | _SPELLINGS | _SOFT | _MISTAKEN
_BLANK = re.compile(r"[\s\u200b-\u200d\u2060\ufeff]*")
_HEADING = re.compile(r"(?:s\.\s?t\.|subject\s++to\b)(?P<colon>\s*+:)?|(?P<word>\w++)\s*+:", re.I)
_NO_ROW = re.compile(r"$|[^\W\d]\w*+\s++\w")  # Nothing, or two words, as in `root q`.
_OPERATORS = frozenset(("+", "-", "*", "/", "^", "<", "<=", "=", ">=", ">", "!=", "..", ",", "for"))
_CLOSERS = {"(": ")", "[": "]"}


@dataclass
class Section:
    """A heading and the text under it. `lines` holds where that text starts on each of its lines.

    Text above the first heading makes a section whose keyword is empty.
    """

    keyword: str
    place: Place
    lines: list[Place] = field(default_factory=list)

    def text(self) -> str:
        return " ".join(content(line) for line in self.lines)

    def statements(self, counter: Iterator[int]) -> Iterator[list[Token]]:
        """The tokens of each statement. `counter` counts the whole file's, for the size limit."""
        statement: list[Token] = []
        opened: list[Token] = []
        for line in self.lines:
            for position, token in enumerate(tokens(line)):
                if statement and not (position or opened or _joins(statement[-1], token)):
                    yield statement
                    statement = []
                if next(counter) >= size_limits.TOKENS:
                    raise too_long(f"{size_limits.TOKENS:,} names, numbers and signs", token.place)
                _balance(opened, token)
                statement.append(token)
        if opened:
            raise _unclosed(opened[-1])
        if statement:
            yield statement

    def explain(self, error: InputError) -> InputError:
        """The error to report: `error`, or a better one if its line looks like a bad heading."""
        for line in self.lines:
            if error.place and line.line == error.place.line != self.place.line:
                text = content(line)
                if self.keyword != "subject to":
                    return misspelt_heading(line) or failed_heading(line) or error
                if ":" not in text:
                    return failed_heading(line) or error
                if "optimum" in text or not re.search("[<=>≤≥]", text):
                    return misspelt_heading(line) or error
        return error


def sections(text: str, file: str) -> list[Section]:
    """The sections of a text, in order. Any text can be split, so this never fails."""
    found = [Section("", Place(file, 1, 1, ""))]
    for number, whole in enumerate(text.split("\n"), 1):
        if not whole.strip():
            continue
        line = _skip_blanks(file, number, whole, 0)
        if heading := _HEADING.match(whole, line.column - 1):
            rest = _skip_blanks(file, number, whole, heading.end())
            if keyword := _opens(heading, content(rest), found[-1].keyword):
                found.append(Section(keyword, line))
                line = rest
        if content(line):
            found[-1].lines.append(line)
    return found if found[0].lines else found[1:]


def with_page_breaks(text: str) -> str:
    """Turns each form feed between a statement and a heading into a line end: it hides nothing."""
    lines = text.split("\n")
    for section in (each for each in sections(text, "") if each.keyword not in PROSE):
        for line in section.lines:
            shown, *pages = line.text.split("\f")
            parts, free = [shown], "#" in shown
            for page in pages:
                keyword = opens(page.strip(), "")
                parts += ["\n" if keyword and parts[-1].strip() and not free else "\f", page]
                free = free or "#" in page or keyword in PROSE
            lines[line.line - 1] = "".join(parts)
    return "\n".join(lines)


def content(line: Place) -> str:
    """The text from this place up to a comment or the end of its line."""
    text = line.text[line.column - 1 :].partition("#")[0].strip()
    end = len(text)
    while end and (text[end - 1].isspace() or text[end - 1] in "\u200b\u2060\ufeff"):
        end -= 1
    return text[:end]


def opens(text: str, current: str) -> str | None:
    """The section that a line of this text would open, below the section `current`."""
    heading = _HEADING.match(text)
    return _opens(heading, text[heading.end() :].strip(), current) if heading else None


def core_keyword(word: str) -> str | None:
    """The section that this word opens, if it is a keyword that can never label a row."""
    word = _fold(word)
    return word if word in KEYWORDS else _SPELLINGS.get(word)


def misspelt_heading(line: Place) -> InputError | None:
    """The error to report if the line starts with a near miss of a keyword, and a colon."""
    from difflib import get_close_matches

    start = line.text[line.column - 1 : line.column + 29].partition("#")[0]
    word, colon, _ = _fold(start).partition(":")
    word = word.strip()
    close = _MISTAKEN.get(word) or "".join(get_close_matches(word, (*KEYWORDS, *_SOFT), 1, 0.8))
    if not colon or close in ("", word):
        return None
    return InputError(f"There is no section {quote(word)}.", f"Did you mean `{close}:`?", line)


def failed_heading(line: Place) -> InputError | None:
    """The error to report if the line starts with an unknown heading, or one with no colon."""
    start = re.match(r"(\w++)\s*+(:(?!=)|$|(?=[\w(]))", content(line))
    if start and start[2]:
        mend = (
            f"The sections are {', '.join(KEYWORDS)}, family and hints. A comment starts with `#`."
        )
        return InputError(f"There is no section {quote(start[1])}.", mend, line)
    if start and (core_keyword(start[1]) or _fold(start[1]) in ("family", "hints")):
        return InputError(f"{quote(start[1])} lacks its colon.", f"Write `{start[1]}:`.", line)
    return None


def _opens(heading: re.Match[str], rest: str, current: str) -> str | None:
    if heading["word"] is None:
        return "subject to" if heading["colon"] or current not in PROSE or not rest else None
    is_row = current == "subject to" and not _NO_ROW.match(rest)
    return core_keyword(heading["word"]) or (None if is_row else _SOFT.get(_fold(heading["word"])))


def _fold(word: str) -> str:
    return unicodedata.normalize("NFKC", word).lower()


def _skip_blanks(file: str, number: int, text: str, start: int) -> Place:
    blanks = _BLANK.match(text, start)
    return Place(file, number, (blanks.end() if blanks else start) + 1, text)


def _joins(last: Token, first: Token) -> bool:
    return last.text.lower() in _OPERATORS or first.text.lower() in _OPERATORS


def _balance(opened: list[Token], token: Token) -> None:
    if token.text in _CLOSERS:
        opened.append(token)
        if len(opened) > size_limits.NESTING:
            raise too_nested(token.place)
    elif token.text in (")", "]"):
        if not opened:
            mend = "Remove it, or add the bracket that it closes."
            raise InputError(f"This `{token.text}` closes nothing.", mend, token.place)
        if _CLOSERS[opened[-1].text] != token.text:
            raise _unclosed(opened[-1])
        opened.pop()


def _unclosed(bracket: Token) -> InputError:
    mend = f"Add the `{_CLOSERS[bracket.text]}` that closes it."
    return InputError(f"This `{bracket.text}` is never closed.", mend, bracket.place)


def too_long(limit: str, place: Place) -> InputError:
    mend = "Write rows and values that follow a pattern once, with a `for` clause."
    return InputError(f"The file is over the size limit of {limit}.", mend, place)


def too_nested(place: Place) -> InputError:
    return InputError(
        f"The nesting here is over the limit of {size_limits.NESTING} levels.",
        "Remove the brackets, signs and exponents that are not needed.",
        place,
    )
