"""Refuses a `title` or a `source` that seems to hold a heading or a statement.

Such prose runs on until the next heading, so a mistyped heading could silently turn rows into
prose. Lines are judged by their looks and not by the parser, since a row with a typo is still a
row to a person. A line with ordinary words in it counts as prose, however it starts.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from functools import lru_cache

from verifier.base.errors import InputError, Place
from verifier.base.visibility import RELATION, SEPARATOR, visible
from verifier.language.layout import HEADINGS, Section, content, misspelt_heading, opens
from verifier.language.lexer import COLON_LOOK_ALIKES, LOOK_ALIKES, quote
from verifier.language.scope import Declaration
from verifier.language.statements import keyword_as_label

_SIGNS = {":": COLON_LOOK_ALIKES, "=": "꞊᐀", "<": "˂ᐸ", ">": "˃ᐳ", " ": "\u115f\u2800\u3164\uffa0"}
_PLAIN = LOOK_ALIKES | {ord(typed): ord(sign) for sign in _SIGNS for typed in _SIGNS[sign]}
_WORD = re.compile(r"[^\W\d]\w*")
_VOCABULARY = frozenset(
    ("for", "all", "each", "every", "in", "and", "sum", "integer", "real", "free", "optimum")
) | {"barrier", "root", "split", "lemma", "le", "leq", "ge", "geq"}
# Text that introduces names of its own: a subscript, an index or a declaration.
_LOCAL = re.compile(
    r"\[[^\[\]]*\]|\bfor (?:all |each |every )?\w+|\b\w++ (?:integer|real|free)\b", re.I
)
# A word with only a space between it and another word, a number or a closing bracket.
_NEIGHBOURS = re.compile(r"(?<=[\w)\]] )[^\W\d]\w*|\b[^\W\d]\w*+(?= \w)")
_NO_FORMULA = re.compile(r'[?$@"“”]|://|[^\W\d]\. ')
_RELATION = re.compile(rf"{RELATION.pattern}|≠|\\[lg]e")
_NAME = r"[^\W\d]\w*+(?: ?\[[^\]]*\])? ?"
_ROW = re.compile(rf"{_NAME}:.*(?:{_RELATION.pattern})")
_RUNS_ON = re.compile(rf"(?:[-+*/^,−‐‒–—·×⋅∙∗•÷∕⁄]|!=|{_RELATION.pattern})\W*\w")
_RANGE = re.compile(rf"(?:for\b|∀).*(?:{RELATION.pattern}|\.\.)", re.I)
_LETTER = r"(?!a )[^\W\d]\d* "  # Unlike the start of `a real` or `mixed integer`.
_DECLARATION = rf"{_NAME}\b(?:integer|real) ?[,;] ?\S|{_LETTER}(?:integer|real)$"
# For each section, what its statements look like, whatever names they hold.
_SHAPES = {
    keyword: re.compile(shape, re.I)
    for keywords, shape in {
        ("format",): r"\d$",
        ("expect",): r"(?:proved|refuted|invalid|unknown)$",
        ("given",): _DECLARATION,
        ("let", "fix"): rf"{_NAME}:?=",
        ("variables",): rf"{_LETTER}free$|{_NAME}(?:(?:>=|[≥⩾≧]) ?0|(?:free|,)? ?{_RANGE.pattern})",
        ("subject to",): _ROW.pattern,
        ("claim",): rf"optimum ?{RELATION.pattern}|(?:infeasible|unbounded)$",
        ("family",): rf"{_DECLARATION}|optimum ?{RELATION.pattern}",
        ("hints",): r"(?:barrier|split|lemma) .*[<=>≤≥]|root \W*\w\b",
    }.items()
    for keyword in keywords
}
# The section whose statements are likely to follow each of these. Others go on with their own.
_BELOW = {"minimize": "subject to", "maximize": "subject to", "claim": ""}
_ON_PARAMETERS = ("given", "fix", "let", "family")
# A heading in the middle of a line, for the sections whose loss would silently change the theorem.
_INSIDE = re.compile(
    r"\b(?:(?:s\. ?t\.|subject to)(?: ?:|(?= ?\w++(?:\[[^\[\]]*\])? ?:))|(given|fix|let) ?:) ?",
    re.I,
)
# Patterns for a line's first word and for its first two, each with the sections that it may name.
_LEADS = (
    (re.compile(r"[\W\d_]*+([^\W\d_]++)[\W_]++"), frozenset(HEADINGS.values())),
    (re.compile(r"[\W\d_]*+([^\W\d_]++[\W_]++[^\W\d_]++)[\W_]++"), frozenset({"subject to"})),
)
_LONGEST_LEAD = 60


def refuse_swallowed(section: Section, previous: str, names: Mapping[str, Declaration]) -> None:
    """Raises `InputError` if a line of this prose looks like a heading or a statement.

    `previous` is the last section of statements above it, and `names` are those declared so far.
    """
    declared = {_looks(name) for name in names}
    # A relation that mentions one of these names may be a stray statement.
    subjects = {
        _looks(name)
        for name, symbol in names.items()
        if previous in _ON_PARAMETERS or symbol.kind in ("a variable", "a multiplier")
    }
    above = ""
    for line, words in _lines(section):
        text = _looks(words)
        if previous == "subject to" and RELATION.search(words):
            raise _among_rows(section, line)
        keyword = _heading_inside(text, declared) if declared else None
        if line.line != section.place.line or line != section.lines[0]:
            _refuse_failed_heading(section, line, words)
            keyword = keyword or _heading(text, declared) or _heading(f"{above} {text}", declared)
            if not keyword and declared and _continues(text, previous, declared, subjects):
                mend = f"Move `{section.keyword}` above the program, or open the section again."
                raise _swallowed("a statement", section, mend, line)
        if keyword:
            mend = f"Start a line with `{keyword}:` to open that section, or reword the prose."
            raise _swallowed(f"part of `{keyword}`", section, mend, line)
        above = text[:_LONGEST_LEAD]


def _lines(section: Section) -> Iterator[tuple[Place, str]]:
    """Each line in both ways that it may be shown: with its separators unseen, and as line ends."""
    for line in section.lines:
        column, pieces = line.column, SEPARATOR.split(content(line))
        if len(pieces) > 1:
            yield line, "".join(pieces)
        for piece in pieces:
            if piece.strip():
                yield replace(line, column=column), piece
            column += len(piece) + 1


def _looks(text: str) -> str:
    """`text` as a person sees it."""
    text = unicodedata.normalize("NFKC", visible(text.translate(_PLAIN)))
    return " ".join(text.translate(_PLAIN).split())


def _refuse_failed_heading(section: Section, line: Place, words: str) -> None:
    if keyword := opens(_looks(words), section.keyword):
        message = f"This looks like the heading `{keyword}:`, but is not read as one."
        raise InputError(message, "Type it again in plain letters, on a line of its own.", line)
    if ":" in words and (error := misspelt_heading(line)):
        raise error


def _heading(text: str, declared: Set[str]) -> str | None:
    """The section, if any, for which `text` looks like a loosely spelt heading and a statement."""
    for pattern, keywords in _LEADS:
        if (lead := pattern.match(text)) and _may_fit(rest := text[lead.end() :], declared):
            keyword = _spelled(lead[1])
            if keyword in keywords and _fits(rest, keyword, declared):
                return keyword
    return None


def _heading_inside(text: str, declared: Set[str]) -> str | None:
    for last in list(_INSIDE.finditer(text))[-1:]:
        keyword = (last[1] or "subject to").lower()
        if _fits(text[last.end() :], keyword, declared):
            return keyword
    return None


@lru_cache(maxsize=1024)
def _spelled(lead: str) -> str:
    """The section that these words nearly name. Any foreign letter may pass for a Latin one."""
    from difflib import get_close_matches

    word = "".join(filter(str.isalpha, lead.lower()))[:_LONGEST_LEAD]
    pattern = re.compile("".join(letter if letter.isascii() else "." for letter in word))
    keywords = {spelling.replace(" ", ""): keyword for spelling, keyword in HEADINGS.items()}
    alike = [each for each in keywords if pattern.pattern.strip(".") and pattern.fullmatch(each)]
    close = alike or get_close_matches(word, keywords, 1, 0.8)
    return keywords[close[0]] if close else ""


def _may_fit(text: str, declared: Set[str]) -> bool:
    """A quick test, which spares most prose the search for a heading's spelling."""
    shaped = any(shape.match(text) for shape in _SHAPES.values())
    return shaped or not declared.isdisjoint(_words(text))


def _fits(text: str, keyword: str, declared: Set[str]) -> bool:
    """Whether `text`, after a heading, looks like a statement of that section."""
    if keyword == "subject to" and _ROW.match(text):
        return True
    if keyword in _SHAPES and _SHAPES[keyword].match(text):
        return _is_formula(text, declared)
    stated = keyword in ("minimize", "maximize") or _RELATION.search(text)
    return bool(stated and _words(text) & declared) and _is_formula(text, declared)


def _continues(text: str, previous: str, declared: Set[str], subjects: Set[str]) -> bool:
    """Whether `text`, with no heading, looks like more of the statements above."""
    shape = _SHAPES.get(_BELOW.get(previous, previous))
    ranges = _RANGE.match(text) and _words(text) - declared - _VOCABULARY
    states = _RELATION.search(text) and _words(text) & subjects
    if (states or ranges or (shape and shape.match(text))) and _is_formula(text, declared):
        return True
    if previous and _RUNS_ON.match(text) and not _plain_words(_WORD, text, declared):
        return True
    # A row still counts after one or two words, which may be a heading that we do not know.
    rows = filter(_ROW.match, (text.split(" ", skipped)[-1] for skipped in range(3)))
    return any(_words(row) & declared and _is_formula(row, declared) for row in rows)


def _words(text: str) -> set[str]:
    return set(_WORD.findall(text))


def _is_formula(text: str, declared: Set[str]) -> bool:
    """Whether `text` may be a formula: it has no unknown word next to another word or a number."""
    return not (_NO_FORMULA.search(text) or _plain_words(_NEIGHBOURS, text, declared))


def _plain_words(pattern: re.Pattern[str], text: str, declared: Set[str]) -> list[str]:
    local = _words(" ".join(_LOCAL.findall(text)))
    return [
        word
        for word in pattern.findall(text)
        if (len(word) > 1 or unicodedata.east_asian_width(word) == "W")
        and not (word in declared or word in local or word.lower() in _VOCABULARY)
    ]


def _swallowed(what: str, section: Section, mend: str, line: Place) -> InputError:
    message = f"This looks like {what}, but stands in the text of {quote(section.keyword)}."
    return InputError(message, mend, line)


def _among_rows(section: Section, line: Place) -> InputError:
    """The error for a relation in prose right after rows, where `source: f <= 1` may be a row."""
    if line.line == section.place.line:
        error = keyword_as_label(section.keyword, section.place)
        mend = f"{error.mend} If this is the {section.keyword}, move it above the program."
        return InputError(error.message, mend, error.place)
    mend = f"Move `{section.keyword}` above the program. That word cannot label a row."
    return _swallowed("a row", section, mend, line)
