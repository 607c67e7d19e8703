"""A program restated in integers and plain names, which every other reader takes exactly."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from flint import fmpq, fmpz

from verifier.lp.model import ONE, ZERO, FiniteColumn, FiniteProgram, FiniteRow

Sense: TypeAlias = Literal["G", "L", "E"]

_LONGEST_NAME = 90  # With a suffix, within Clp's 100 for LP; and two fit SoPlex's line of MPS.
# Some reader of LP or MPS would take these for keywords, or for part of a number.
_MISREAD = re.compile(
    r"$|[0-9]|e[0-9e]|(e|min|max|minimi[sz]e|maximi[sz]e|minimum|maximum|subject|such|st|bounds?"
    r"|gen|generals?|int|integers?|bin|binary|binaries|semis?|sos|end|problem"
    r"|prob|name|objsense|objname|rhs|bnd|[qc]section|qcmatrix)$|inf|nan|free",
    re.IGNORECASE,
)


class PlainNames:
    """Hands out distinct names of ASCII letters, digits and underscores: `x[3]` becomes `x_3`.

    A name among the `originals` is never given to another item: that would mislead a reader.
    """

    def __init__(self, originals: Iterable[FiniteColumn | FiniteRow] = ()) -> None:
        self._originals = {item.name for item in originals}
        self._taken: set[str] = set()
        self._repeats: dict[str, int] = {}

    def new(self, wanted: str) -> str:
        plain = wanted.replace("[-", "[m").removesuffix("]").strip("()")
        plain = re.sub(r"[^A-Za-z0-9]", "_", plain)[:_LONGEST_NAME]
        name = plain = f"_{plain}" if _MISREAD.match(plain) else plain
        while name in self._taken or (name != wanted and name in self._originals):
            self._repeats[plain] = self._repeats.get(plain, 1) + 1
            name = f"{plain}__{self._repeats[plain]}"
        self._taken.add(name)
        return name


@dataclass(frozen=True)
class IntegerSide:
    """One side of a row, times the positive `scale` that makes all its numbers integers."""

    name: str
    entries: dict[int, fmpz]
    sense: Sense
    value: fmpz
    scale: fmpz


def sides(row: FiniteRow, names: PlainNames) -> Iterator[IntegerSide]:
    """One for an equation or an inequality, two for a range."""
    ends: list[tuple[Sense, fmpq | None]] = [("G", row.lower), ("L", row.upper)]
    if row.is_fixed:
        ends = [("E", row.lower)]
    for sense, value in ends:
        if value is not None:
            scale = value.q
            for entry in row.entries.values():
                scale = scale.lcm(entry.q)
            entries = {j: (row.entries[j] * scale).p for j in sorted(row.entries)}
            yield IntegerSide(names.new(row.name), entries, sense, (value * scale).p, scale)


@dataclass(frozen=True)
class Integral:
    """Costs and bounds are integers too, and no lower bound exceeds its upper bound."""

    columns: list[FiniteColumn]
    rows: list[IntegerSide]
    objective: str


def integral(program: FiniteProgram) -> Integral:
    """The same optimum. Bounds and an objective that hold fractions become rows."""
    names, rows = PlainNames([*program.columns, *program.rows]), list(program.rows)
    columns = [replace(column, name=names.new(column.name)) for column in program.columns]
    for j, column in enumerate(columns):
        bounds = (column.lower, column.upper)
        if column.is_crossed or any(bound is not None and bound.q != 1 for bound in bounds):
            rows.append(FiniteRow(f"{column.name}_bound", {j: ONE}, *bounds))
            column.lower = column.upper = None
    costs = {j: column.cost for j, column in enumerate(columns) if column.cost}
    # Scaling the objective would change the optimum, and readers disagree on its constant.
    if program.offset or not costs or any(cost.q != 1 for cost in costs.values()):
        entries = {j: -cost for j, cost in costs.items()} | {len(columns): ONE}
        rows.append(FiniteRow("objective_value", entries, program.offset, program.offset))
        for column in columns:
            column.cost = ZERO
        columns.append(FiniteColumn(names.new("value"), None, None, ONE))
    scaled = [side for row in rows for side in sides(row, names)]
    if not scaled:  # Some readers insist on a row.
        scaled = list(sides(FiniteRow("nothing", {}, ZERO), names))
    return Integral(columns, scaled, names.new("objective"))
