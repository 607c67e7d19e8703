"""Reads a `.cert` file, with the files that its `problem` leads to."""

from __future__ import annotations

import os
from pathlib import Path
from typing import get_args

from verifier.base import files, library
from verifier.base.errors import InputError, Place
from verifier.base.results import Verdict
from verifier.base.visibility import (
    ESCAPE,
    SEPARATOR,
    misleads,
    refuse_misleading,
    refuse_unseen_in_path,
)
from verifier.language import size_limits
from verifier.language.certificate import Certificate
from verifier.language.layout import (
    PROSE,
    Section,
    content,
    failed_heading,
    misspelt_heading,
    sections,
    too_long,
    with_page_breaks,
)
from verifier.language.lexer import quote
from verifier.language.prose import refuse_swallowed
from verifier.language.renaming import without_shadows
from verifier.language.statements import Draft

_ONCE = ("format", "title", "source", "expect", "problem")
_PROGRAM = ("variables", "minimize", "maximize", "subject to")


def load(path: str | os.PathLike[str]) -> Certificate:
    """The certificate in a file, or the bundled one of this name. Raises `InputError`."""
    found = library.locate(path)
    return loads(read_text(found), os.fspath(path) if found == Path(path) else str(found))


def loads(text: str, file: str = "<text>") -> Certificate:
    """The certificate in `text`. Errors name `file`, and a `problem` path is relative to it."""
    return _read(text, file, ())[0]


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file that is within the size limit for certificates. Raises `InputError`."""
    try:
        return files.read_text(path, limit=size_limits.FILE_BYTES)
    except files.FileTooLong:
        raise _too_long(os.fspath(path)) from None


def expectation(text: str) -> Verdict:
    """The verdict that `text` expects, however invalid the rest of it is. Never fails.

    An `expect` that could be hidden from a person is ignored, since it would let a bad file pass.
    """
    text = _unified(text[: size_limits.FILE_BYTES])
    found = [each for each in sections(text, "") if each.keyword == "expect" and each.lines]
    if len(found) != 1 or ESCAPE.search(text):
        return "proved"
    heading, word = found[0].place, found[0].lines[0]
    if any(misleads(line.text, comment=line.text.find("#")) for line in (heading, word)):
        return "proved"
    return _verdict(content(word)) or "proved"


def _unified(text: str) -> str:
    """`text` with `\\n` for every line end.

    If it has no usual line end and no comment, its other separators must be meant as line ends.
    """
    text = files.unify_line_ends(text)
    if "\n" not in text and "#" not in text:
        return SEPARATOR.sub("\n", text)
    return with_page_breaks(text) if "\f" in text else text


def _verdict(word: str) -> Verdict | None:
    return next((verdict for verdict in get_args(Verdict) if verdict == word.lower()), None)


def _too_long(file: str) -> InputError:
    return too_long(f"{size_limits.FILE_BYTES:,} bytes", Place(file, 1, 1, ""))


def _read(text: str, file: str, includers: tuple[str, ...]) -> tuple[Certificate, Draft]:
    """`includers` are the files whose `problem` sections led to this one."""
    if len(text) > size_limits.FILE_BYTES:
        raise _too_long(file)
    text = _unified(text)
    found = sections(text, file)
    _refuse_misleading_lines(text, file, found)
    header = _header(found)
    draft, problem, previous = Draft(), None, ""
    for section in found:
        if section.keyword == "problem":
            problem = _take_problem(section, draft, (*includers, file))
        elif section.keyword in _PROGRAM and "problem" in header:
            raise InputError(
                f"`{section.keyword}` cannot change the program that `problem` brings.",
                "Remove it, or write the whole program here in place of `problem`.",
                section.place,
            )
        elif section.keyword not in _ONCE:
            draft.read(section)
        elif section.keyword in PROSE:
            refuse_swallowed(section, previous, draft.scope.symbols)
        previous = previous if section.keyword in _ONCE else section.keyword
    if draft.objective is None:
        raise InputError(
            "The file has no objective." if found else "The file is empty.",
            "State a program with `variables:`, `minimize:` or `maximize:`, and `subject to:`, or "
            "take one from another file with `problem:`.",
            found[-1].place if found else Place(file, 1, 1, text.partition("\n")[0]),
        )
    draft.check_whole()
    evidence = {side: tuple(pieces) for side, pieces in draft.evidence.items()}
    certificate = Certificate(
        file=file,
        parameters=tuple(draft.parameters.values()),
        abbreviations=tuple(draft.abbreviations),
        variables=tuple(draft.variables),
        maximize=draft.maximize,
        objective=draft.objective,
        rows=tuple(draft.rows),
        claim=draft.claim,
        primal=evidence.get("primal"),
        dual=evidence.get("dual"),
        family=draft.family,
        hints=tuple(draft.hints),
        title=header.get("title", ""),
        source=header.get("source", ""),
        expect=_verdict(header.get("expect", "")) or "proved",
        problem=problem,
    )
    return without_shadows(certificate, draft.scope.symbols.keys(), draft.scope.indices), draft


def _refuse_misleading_lines(text: str, file: str, found: list[Section]) -> None:
    prose: dict[int, int] = {}
    for section in (each for each in found if each.keyword in PROSE):
        prose |= {line.line: 0 for line in section.lines}
        prose[section.place.line] = section.place.text.index(":") + 1
    for number, line in enumerate(text.split("\n"), 1):
        place = Place(file, number, 1, line)
        refuse_misleading(place, comment=line.find("#"), prose=prose.get(number, -1))


def _header(found: list[Section]) -> dict[str, str]:
    """The sections that hold plain text. `format` is read first: it may explain other errors."""
    header: dict[str, str] = {}
    for section in sorted(found, key=lambda section: section.keyword != "format"):
        keyword = section.keyword
        if not keyword:
            line = section.lines[0]
            mend = "Start a comment with `#`, or open a section such as `title:` or `given:`."
            stray = InputError("This text is in no section.", mend, line)
            raise misspelt_heading(line) or failed_heading(line) or stray
        if keyword in _ONCE:
            if keyword in header:
                raise InputError(f"`{keyword}` appears twice.", "Keep one.", section.place)
            header[keyword] = _plain_text(section)
    return header


def _plain_text(section: Section) -> str:
    keyword, lines, text = section.keyword, section.lines, section.text()
    if keyword in PROSE:
        return " ".join(text.split())
    if keyword == "format" and lines and (version := content(lines[0])) != "1":
        message = f"This version reads format 1, not format {quote(version)}."
        mend = "Write `format: 1`. A newer format needs a newer version of verifier."
        raise InputError(message, mend, lines[0])
    if len(lines) != 1:
        example = {"format": "1", "expect": "refuted", "problem": "line-search"}[keyword]
        mend = f"Write it as `{keyword}: {example}`. Start a comment with `#`."
        place = lines[1] if lines else section.place
        raise section.explain(InputError(f"`{keyword}` takes exactly one line.", mend, place))
    if keyword == "expect" and not _verdict(text):
        mend = "Write `proved`, `refuted`, `invalid` or `unknown`."
        raise InputError(f"{quote(text)} is not a verdict.", mend, lines[0])
    return text


def _take_problem(section: Section, draft: Draft, includers: tuple[str, ...]) -> Certificate:
    place = section.lines[0]
    refuse_unseen_in_path(section.text(), place)
    path = _find_problem(section.text(), place)
    if any(os.path.isfile(file) and os.path.samefile(file, path) for file in includers):
        message = f"`problem` goes round in a cycle: {quote(path.name)} includes itself."
        raise InputError(message, "Name the file that states the program.", place)
    if len(includers) >= size_limits.PROBLEM_CHAIN:
        message = f"This chain of `problem` is over the limit of {size_limits.PROBLEM_CHAIN} files."
        raise InputError(message, "Name the file that states the program.", place)
    try:
        problem, theirs = _read(read_text(path), str(path), includers)
    except InputError as error:
        raise InputError(error.message, error.mend, error.place or place) from None
    for name, symbol in theirs.scope.symbols.items():
        if symbol.kind != "a family parameter":
            draft.scope.declare(name, symbol)
    draft.scope.indices |= theirs.scope.indices
    draft.parameters |= {parameter.name: parameter for parameter in problem.parameters}
    draft.abbreviations += problem.abbreviations
    draft.variables += problem.variables
    draft.rows += problem.rows
    draft.objective, draft.maximize = problem.objective, problem.maximize
    return problem


def _find_problem(name: str, place: Place) -> Path:
    if len(name) > 2 and name[0] + name[-1] in ('""', "''", "“”"):
        name = name[1:-1]
    folder = Path(place.file).parent
    for path in (folder / name, folder / name.replace("\\", "/")):
        if os.path.isfile(path):
            return path
    bundled = library.bundled()
    if name in bundled:
        return bundled[name]
    message = f"There is no file or bundled certificate {quote(name)}."
    raise InputError(message, library.advice_on_missing(Path(name[:200]), folder), place)
