"""What the data lines of each MPS section say, and the program that they make together."""

from __future__ import annotations

from collections.abc import Callable, Container

from flint import fmpq

from verifier.base.errors import InputError
from verifier.lp.formats.mps_lines import MpsLine, Warnings
from verifier.lp.model import ZERO, FiniteColumn, FiniteProgram, FiniteRow

NAMED_FIRST = ("COLUMNS", "RHS", "RANGES")  # Their lines start with a name, and not with a type.
SENSES = {"MIN": False, "MINIMIZE": False, "MAX": True, "MAXIMIZE": True}
_BOUND_SIDES = {
    "LO": ("lower",),
    "MI": ("lower",),
    "UP": ("upper",),
    "PL": ("upper",),
    "FX": ("lower", "upper"),
    "FR": ("lower", "upper"),
}
_INFINITY = fmpq(10**30)
_HUGE = fmpq(10**20)  # HiGHS takes this much for infinity,
_TINY = fmpq(1, 10**9)  # and drops this little from the matrix.


class Sections:
    def __init__(self, warnings: Warnings) -> None:
        self._warn = warnings.add
        self.readers: dict[str, Callable[[MpsLine], None]] = {
            "OBJSENSE": self._sense,
            "OBJNAME": self._objective_name,
            "ROWS": self._row,
            "COLUMNS": self._column,
            "RHS": lambda line: self._row_values("RHS", line, self._sides),
            "RANGES": lambda line: self._row_values("RANGES", line, self._ranges),
            "BOUNDS": self._bound,
        }
        self._maximize: bool | None = None
        self._objective_line: MpsLine | None = None
        self._kinds: dict[str, str] = {}
        self._entries: dict[str, dict[int, fmpq]] = {}
        self._columns: list[FiniteColumn] = []
        self._places: dict[str, int] = {}
        self._current = ""
        self._squeezed: dict[tuple[str, str], str] = {}
        # What a side or a range means depends on the other, so their fields are read last.
        self._sides: dict[str, tuple[MpsLine, int]] = {}
        self._ranges: dict[str, tuple[MpsLine, int]] = {}
        self._first_set: dict[str, str] = {}
        self._latest_set: dict[str, str] = {}
        self._bound_lines: dict[tuple[int, str], MpsLine] = {}

    @property
    def has_sense(self) -> bool:
        return self._maximize is not None

    def names_in(self, section: str) -> tuple[Container[str], int]:
        """The names that a section's lines refer to, and the first field that may do so."""
        if section in NAMED_FIRST:
            return self._kinds, 1
        return (self._places, 2) if section == "BOUNDS" else ((), 2 if section == "ROWS" else 1)

    def holds_entries(self, line: MpsLine) -> bool:
        """Whether the line has a row and a number where COLUMNS, RHS and RANGES expect them."""
        starts = enumerate(line.fields[:2])
        has_pair = any(name in self._kinds and line.has_number(k + 1) for k, name in starts)
        return has_pair or _is_marker(line)

    def _sense(self, line: MpsLine) -> None:
        sense = " ".join(line.fields).upper()
        if sense not in SENSES:
            raise line.error(0, f"`{sense[:40]}` is not a direction.", "Write MIN or MAX.")
        if self._maximize not in (None, SENSES[sense]):
            raise line.error(0, "This is a second direction.", "Keep one of the two.")
        self._maximize = SENSES[sense]

    def _objective_name(self, line: MpsLine) -> None:
        line.expect((1,), "the name of the objective's row")
        if self._objective_line and self._objective_line.fields != line.fields:
            raise line.error(0, "This is a second objective.", "Keep one of the two.")
        self._objective_line = line

    def _row(self, line: MpsLine) -> None:
        line.expect((2,), "a type (N, L, G or E) and the row's name")
        kind, name = line.fields[0].upper(), line.fields[1]
        if kind not in ("N", "L", "G", "E"):
            mend = "Write N (objective), L (<=), G (>=) or E (=)."
            raise line.error(0, f"`{line.fields[0]}` is not a type of row.", mend)
        if name in self._kinds:
            raise line.error(1, f"The row `{name}` is declared twice.", "Rename one of the two.")
        self._declare(line, "row", name)
        self._kinds[name], self._entries[name] = kind, {}

    def _declare(self, line: MpsLine, what: str, name: str) -> None:
        if name[0] == "$":
            self._warn(line, "`{}` is read as a name, but some readers take it for a remark", name)
        twin = self._squeezed.setdefault((what, name.replace(" ", "")), name)
        if twin != name:
            message = "`{}` and `{}` are kept apart, but some readers ignore blanks in names"
            self._warn(line, message, twin, name)

    def _column(self, line: MpsLine) -> None:
        fields = line.fields
        if fields[-1][-1] not in "0123456789." and _is_marker(line):
            raise _not_continuous(line, 1, "the MARKER lines")
        if len(fields) in (2, 4) and line.has_blank_name():
            if not self._current:
                message = "This line names no column, and there is none above it to repeat."
                raise line.error(0, message, "Write the column's name first.")
        else:
            line.expect((3, 5), "a column's name, then one or two pairs of a row and a number")
            if fields[0] != self._current:
                self._turn_to_column(line, fields[0])
        j = self._places[self._current]
        for k in range(len(fields) % 2, len(fields), 2):
            entries = self._entries[self._known_row(line, k)]
            if j in entries:
                message = f"The column `{self._current}` has a second entry in row `{fields[k]}`."
                raise line.error(k, message, "Keep one entry, or write their sum.")
            entries[j] = self._coefficient(line, k + 1)

    def _turn_to_column(self, line: MpsLine, name: str) -> None:
        self._current = name
        if name in self._kinds and line.has_blank_name():
            message = "`{}` is read as a column, but it stands where fixed format has a row"
            self._warn(line, message, name)
        if name in self._places:
            message = "the scattered lines of `{}` make one column, but some readers make two"
            self._warn(line, message, name)
        else:
            self._declare(line, "column", name)
            self._places[name] = len(self._columns)
            self._columns.append(FiniteColumn(name))

    def _coefficient(self, line: MpsLine, field: int) -> fmpq:
        word = line.fields[field]
        if len(word) < 10 and not word.strip("+-.0123456789"):  # Too short to be tiny or huge.
            return line.value(field)
        value = self._as_written(line, field)
        if value and abs(value) <= _TINY:
            message = "`{}` is read as written, but some readers drop an entry up to 1e-9"
            self._warn(line, message, word)
        return value

    def _as_written(self, line: MpsLine, field: int) -> fmpq:
        value = line.value(field)
        if abs(value) >= _HUGE:
            message = "`{}` is read as written, but for some readers 1e20 or more is infinite"
            self._warn(line, message, line.fields[field])
        return value

    def _limit(self, line: MpsLine, field: int, open_ends: Container[int]) -> fmpq | None:
        """None for no limit. `open_ends` are the signs that an infinity may have here."""
        word = line.fields[field]
        if _sign(word) in open_ends:
            if line.has_infinity(field):
                return None
            if "e" in word.lower() and abs(line.value(field)) >= _INFINITY:
                message = "`{}` is read as no limit, but some readers take it as written"
                self._warn(line, message, word)
                return None
        return self._as_written(line, field)

    def _row_values(
        self, section: str, line: MpsLine, values: dict[str, tuple[MpsLine, int]]
    ) -> None:
        shape = "a set's name, then one or two pairs of a row and a number"
        line.expect((2, 3, 4, 5), shape)
        first = len(line.fields) % 2
        if not first and line.fields[0] not in self._kinds and line.fields[1] in self._kinds:
            line.expect((3, 5), shape)
        pairs = [(k, self._known_row(line, k)) for k in range(first, len(line.fields), 2)]
        for k, _ in pairs:
            line.expect_limit(k + 1)
        if not self._in_first_set(section, line, line.fields[0] if first else ""):
            return
        for k, name in pairs:
            if name in values:
                message = f"The row `{name}` has a second value in {section}."
                raise line.error(k, message, "Keep one of the two.")
            if section == "RANGES" and self._kinds[name] == "N":
                raise line.error(k, f"The N row `{name}` cannot have a range.", "Remove it.")
            values[name] = line, k + 1

    def _bound(self, line: MpsLine) -> None:
        kind, fields = line.fields[0].upper(), line.fields
        if kind in ("BV", "LI", "UI", "SC", "SI"):
            raise _not_continuous(line, 0, f"this {kind} bound")
        if kind not in _BOUND_SIDES:
            mend = "Write UP, LO, FX, FR, MI or PL."
            raise line.error(0, f"`{fields[0]}` is not a type of bound.", mend)
        at = self._bounded_column(line, kind)
        if at + 1 < len(fields):
            line.expect_limit(at + 1)
        if not self._in_first_set("BOUNDS", line, fields[1] if at == 2 else ""):
            return
        open_ends = {"UP": (1,), "LO": (-1,), "FX": ()}.get(kind)
        value = None if open_ends is None else self._limit(line, at + 1, open_ends)
        j = self._places[fields[at]]
        for side in _BOUND_SIDES[kind]:
            setattr(self._columns[j], side, value)
            if (j, side) in self._bound_lines:
                message = "`{}` gets a second {} bound, which counts; some readers keep the first"
                self._warn(line, message, fields[at], side)
            self._bound_lines[j, side] = line

    def _bounded_column(self, line: MpsLine, kind: str) -> int:
        """The field that names the column, which depends on whether the set has a name."""
        fields = line.fields
        if kind in ("UP", "LO", "FX"):
            shape = f"{kind}, a set's name, a column and a number"
            line.expect((3, 4), shape)
            at = len(fields) - 2
            if fields[at] not in self._places and fields[-1] in self._places:
                line.expect((4,), shape)
        else:
            line.expect((2, 3, 4), f"{kind}, a set's name and a column")
            has_no_set = len(fields) == 3 and line.has_blank_name(1) and line.has_number(2)
            at = 1 if len(fields) == 2 or (has_no_set and fields[1] in self._places) else 2
        if fields[at] not in self._places:
            mend = "Check its spelling against the COLUMNS section."
            raise line.error(at, f"There is no column `{fields[at]}`.", mend)
        return at

    def _known_row(self, line: MpsLine, field: int) -> str:
        name = line.fields[field]
        if name not in self._kinds:
            mend = "Check its spelling, or declare it in the ROWS section."
            raise line.error(field, f"There is no row `{name}`.", mend)
        return name

    def _in_first_set(self, section: str, line: MpsLine, name: str) -> bool:
        """A blank name repeats the one above it, or else stands for the first that follows."""
        if bool(name) != bool(self._latest_set.get(section, name)):
            message = "lines with and without a name make one {} set, but some readers make two"
            self._warn(line, message, section)
        if name and name != self._latest_set.get(section):
            self._declare(line, section, name)
        name = self._latest_set[section] = name or self._latest_set.get(section, "")
        if name and name != self._first_set.setdefault(section, name):
            self._warn(line, f"only the first {section} set counts, so `{{}}` is left out", name)
            return False
        return True

    def program(self) -> FiniteProgram:
        program = FiniteProgram(self._columns, maximize=bool(self._maximize))
        objective = self._objective()
        if objective is not None:
            for j, cost in self._entries[objective].items():
                self._columns[j].cost = cost
            if objective in self._sides:
                line, field = self._sides[objective]
                program.offset = -self._as_written(line, field)
                if program.offset:
                    message = "the RHS of `{}` is subtracted from the objective, but some readers"
                    self._warn(line, f"{message} add or ignore it", objective)
        for (j, _), line in self._bound_lines.items():
            column = self._columns[j]
            if (j, "lower") not in self._bound_lines and column.is_crossed:
                column.lower = None
                message = "`{}` has a negative upper bound and no lower one"
                self._warn(line, f"{message}, so it is taken to be unbounded below", column.name)
        program.rows = [self._constraint(name) for name, kind in self._kinds.items() if kind != "N"]
        return program

    def _objective(self) -> str | None:
        first = next((name for name, kind in self._kinds.items() if kind == "N"), None)
        line = self._objective_line
        if line is None:
            return first
        name = line.fields[0]
        if self._kinds.get(name) != "N":
            message = f"OBJNAME names `{name}`, which is not an N row."
            raise line.error(0, message, "Declare it in the ROWS section, with type N.")
        if name != first:
            self._warn(line, "the objective is `{}`, but some readers take the first N row", name)
        return name

    def _constraint(self, name: str) -> FiniteRow:
        kind = self._kinds[name]
        entries = {j: entry for j, entry in self._entries[name].items() if entry}
        direction = {"G": 1, "L": -1, "E": 0}[kind]  # Where the row has room, seen from its side.
        width = None if direction else ZERO
        if name in self._ranges:
            line, field = self._ranges[name]
            width = self._limit(line, field, (-1, 1))
            direction = direction or _sign(line.fields[field])
        open_ends = () if name in self._ranges else (-direction,)
        side = self._limit(*self._sides[name], open_ends) if name in self._sides else ZERO
        far = None if side is None or width is None else side + direction * abs(width)
        return FiniteRow(name, entries, *((side, far) if direction > 0 else (far, side)))


def _sign(word: str) -> int:
    return -1 if word[0] == "-" else 1


def _is_marker(line: MpsLine) -> bool:
    """A column or a row may be called MARKER too, but then the line ends in a number."""
    words = [word.strip("'\"").upper() for word in line.fields]
    return "MARKER" in words[:-1] and words[-1].endswith(("ORG", "END"))


def _not_continuous(line: MpsLine, field: int, what: str) -> InputError:
    mend = f"Only linear programs are solved. For the relaxation, remove {what}."
    return line.error(field, "This program has integer or semicontinuous variables.", mend)
