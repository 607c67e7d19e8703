"""Reads MPS, fixed or free: which lines are comments, which open a section, and which are data."""

from __future__ import annotations

import re

from verifier.base.errors import InputError
from verifier.lp.formats.mps_lines import MpsLine, Warnings, depends_on_position
from verifier.lp.formats.mps_sections import NAMED_FIRST, SENSES, Sections
from verifier.lp.model import FiniteProgram

_OPENING = ("NAME", "OBJSENSE", "OBJNAME")  # These may hold their value on their own line.
_SECTIONS = (*_OPENING, "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_BEYOND_LINEAR = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "INDICATORS")
# The format has no direction of its own, so programs and people note one where they can.
_NOTED_SENSE = re.compile(r"(?:sense|direction)[\W_]*(max|min)(\b|im)", re.IGNORECASE)
_TALK_OF_MAXIMIZING = re.compile(
    r"maximi[sz]|\(max\)"
    r"|^\W*max(imum)?(\s*$|\s*:|\s+-?[0-9]|\s.*[+=])"  # As in `* max 3x + 2y`.
    r"|\b(obj|objective|goal)(\W+is)?\W+max(imum)?\b"
    r"|^name\s+\S.*\smax\s*$",
    re.IGNORECASE,
)


def read_mps(text: str, file: str) -> tuple[FiniteProgram, list[str]]:
    """The program, and a warning wherever other readers may take the file differently."""
    lines = text.split("\n")
    telling = next((k for k, line in enumerate(lines, 1) if depends_on_position(line)), None)
    readings: list[tuple[FiniteProgram, Warnings]] = []
    errors = []
    for by_position in (False, True):
        if readings and not telling:
            break
        reader = _Reader(file, by_position)
        try:
            readings.append((reader.read(lines), reader.warnings))
        except InputError as error:
            errors.append(error)
    if not readings:  # The format in which reading got further is likely the one that was meant.
        raise max(errors, key=lambda error: error.place.line if error.place else 0)
    program, warnings = readings[-1]
    if telling and program != readings[0][0]:
        message = "this file is one program in fixed format, as it was read, and another in free"
        warnings.add(MpsLine(file, telling, ""), message)
    return program, warnings.spelled_out()


class _Reader:
    def __init__(self, file: str, by_position: bool) -> None:
        self.warnings = Warnings()
        self._file = file
        self._by_position = by_position
        self._sections = Sections(self.warnings)
        self._seen: list[str] = []
        self._section = ""
        self._comments: list[MpsLine] = []

    def read(self, lines: list[str]) -> FiniteProgram:
        last = MpsLine(self._file, 1, "")
        for number, content in enumerate(lines, 1):
            # A page break takes no column.
            line = MpsLine(self._file, number, content.lstrip("\f"))
            if not line.fields:
                continue
            if not content.isprintable() and self._section != "ENDATA":
                line.refuse_misleading()
            if line.fields[0][0] == "*" and self._is_comment(line):
                self._comments.append(line)
            elif self._is_plain_entry(line):
                last = line
                self._sections.readers[self._section](line)
            elif self._section != "ENDATA":
                last = line
                self._take(line)
            elif content.strip("\0\x1a \t"):  # Old tools pad their files.
                self.warnings.add(line, "the text after ENDATA is left out")
                break
        if not self._seen:
            raise last.error(0, "The file is empty.", "An MPS file has ROWS, COLUMNS and ENDATA.")
        if self._section != "ENDATA":
            mend = "If nothing is missing, add a last line `ENDATA`."
            raise last.error(len(last.fields), "The file ends without ENDATA.", mend)
        program = self._sections.program()
        self._compare_with_comments(program)
        return program

    def _is_plain_entry(self, line: MpsLine) -> bool:
        """Whether the line is plain data. Most are, and can skip the slower `_take`."""
        is_entry = self._section in NAMED_FIRST and len(line.fields) > 2
        return is_entry and not self._by_position and "$" not in line.text

    def _is_comment(self, line: MpsLine) -> bool:
        """A `*` in column 1 starts a comment. Further in, it may be the start of a name."""
        if line.text[0] == "*":
            return True
        if self._section not in NAMED_FIRST:
            return self._section != "OBJNAME" or len(line.fields) > 1
        trial = MpsLine(line.file, line.number, line.text)
        self._cut(trial)
        if self._sections.holds_entries(trial):
            return False
        message = "this line is not an entry and is left out; a comment has its `*` in column 1"
        self.warnings.add(line, message)
        return True

    def _cut(self, line: MpsLine) -> None:
        if "$" in line.text:
            names, first = self._sections.names_in(self._section)
            line.drop_remark(names, first, self._by_position)
        if self._by_position:
            line.cut_by_position()

    def _take(self, line: MpsLine) -> None:
        self._cut(line)
        if not line.fields:
            return
        if self._opens_section(line):
            if self._section == "NAME":
                self._comments.append(line)
                return
            line.drop_first_field()
            if not line.fields:
                return
        if self._section in ("", "NAME"):
            mend = "Put `ROWS` before the rows, or `*` before a comment."
            raise line.error(0, "This line is outside any section.", mend)
        self._sections.readers[self._section](line)

    def _opens_section(self, line: MpsLine) -> bool:
        word, count = line.fields[0].upper(), len(line.fields)
        at_margin = not line.text[0].isspace()
        if word in _BEYOND_LINEAR and at_margin and count <= 2:
            mend = "Only linear programs are solved; remove this section."
            raise line.error(0, f"{word} is not part of a linear program.", mend)
        if word not in _SECTIONS:
            if count == 1 and at_margin and self._section not in ("OBJSENSE", "OBJNAME"):
                mend = f"The sections are {', '.join(_SECTIONS)}."
                raise line.error(0, f"There is no section `{line.fields[0][:40]}`.", mend)
            return False
        if count > 1:  # A column or a set may bear a section's name.
            is_sense = word == "OBJSENSE" and count == 2 and line.fields[1].upper() in SENSES
            if not is_sense and (word not in _OPENING or "COLUMNS" in self._seen):
                return False
        if word in self._seen:
            raise line.error(0, f"This is the second {word} section.", "Join the two.")
        needed = "ROWS" if word == "COLUMNS" else "COLUMNS"
        if word not in (*_OPENING, "ROWS") and needed not in self._seen:
            mend = "The order is NAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS, ENDATA."
            raise line.error(0, f"There is no {needed} section before {word}.", mend)
        self._seen.append(word)
        self._section = word
        return True

    def _compare_with_comments(self, program: FiniteProgram) -> None:
        ours, other = ("max", "min") if program.maximize else ("min", "max")
        for line in self._comments:
            noted = _NOTED_SENSE.search(line.text)
            if (noted and noted[1].lower() == other) or (
                not self._sections.has_sense and _TALK_OF_MAXIMIZING.search(line.text)
            ):
                cause = f"this line speaks of {other}imizing, but only OBJSENSE sets the direction"
                self.warnings.add(line, f"{cause}, so the objective is {ours}imized")
                return
