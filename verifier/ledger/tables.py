"""Compares each cell of a printed table with a truncation that is solved afresh."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace

from flint import fmpq

from verifier.base.errors import InputError, Place
from verifier.base.files import read_text
from verifier.base.numbers import Numeral, read_numeral, to_places
from verifier.base.terminal_text import count
from verifier.base.visibility import SEPARATOR, refuse_misleading
from verifier.finite.evaluation.parameters import point_from
from verifier.language.certificate import Certificate
from verifier.language.reader import load
from verifier.ledger.fields import MAX_BYTES
from verifier.ledger.findings import Finding
from verifier.ledger.model import Misprint, Table
from verifier.ledger.solutions import key_of, solve, value_of

_BLANKS = frozenset({"", "-", "–", "—"})


@dataclass(frozen=True)
class _Cell:
    text: str
    place: Place

    def numeral(self) -> Numeral:
        try:
            return read_numeral(self.text)
        except InputError as error:
            raise InputError(error.message, error.mend, self.place) from None


def examine(table: Table) -> Finding:
    certificate = load(table.certificate.path)
    headings, *rows = _read(table)
    compared = list(_compare(table, certificate, headings, rows))
    wrong = [cell for cell in compared if cell.printed != cell.right]
    agree = f"{len(compared) - len(wrong)} of {count(len(compared), 'cell')} agree"
    digits = "truncated" if table.truncated else "rounded"
    grid = [(cell.row, cell.column, cell.printed, cell.right) for cell in wrong]
    label = ", ".join(each.text for each in headings if _is_setting(certificate, each.text))
    return Finding(
        kind="table",
        subject=table.file.name,
        shows="misprints" if wrong else "reproduced",
        summary=f"{agree}, {digits}, with exact solutions of {table.certificate.name}",
        grid=((label or "row", "column", "printed", "right"), *grid) if grid else (),
        problems=tuple(_problems(table, len(compared), wrong)),
        data={"cells": len(compared), "misprints": [asdict(cell) for cell in wrong]},
    )


def _problems(table: Table, cells: int, wrong: list[Misprint]) -> Iterator[str]:
    listed = {_plain(cell): cell for cell in table.misprints}
    for cell in wrong:
        if _plain(cell) not in listed:
            yield f"{_describe(cell)}. The ledger lists no such misprint."
    for plain, cell in listed.items():
        if plain not in map(_plain, wrong):
            yield f"The ledger lists a misprint that was not found. {_describe(cell)}."
    if not cells:
        yield "It has no cell to compare."
    elif table.cells not in (None, cells):
        yield f"It has {count(cells, 'cell')}, and the ledger says {table.cells}."


def _plain(cell: Misprint) -> Misprint:
    return replace(cell, row=cell.row.replace(" ", ""), column=cell.column.replace(" ", ""))


def _describe(cell: Misprint) -> str:
    return f"Row {cell.row}, column {cell.column}: printed {cell.printed}, right {cell.right}"


def _is_setting(certificate: Certificate, heading: str) -> bool:
    return heading == "size" or any(each.name == heading for each in certificate.parameters)


def _compare(
    table: Table, certificate: Certificate, headings: list[_Cell], rows: list[list[_Cell]]
) -> Iterator[Misprint]:
    """Every printed cell with its right value, which is the same text if the cell is right."""
    keys = {
        each.text: key_of(certificate, each.text, each.place)
        for each in headings
        if not _is_setting(certificate, each.text)
    }
    for position, row in enumerate(rows, 1):
        cells = {heading.text: cell for heading, cell in zip(headings, row, strict=False)}
        for name in (each.text for each in headings if each.text not in keys):
            if name not in cells or cells[name].text in _BLANKS:
                raise InputError(f"This row has no `{name}`.", "Fill it in.", row[0].place)
        given = {name: cell for name, cell in cells.items() if name not in keys}
        label = ", ".join(cell.text for cell in given.values()) or str(position)
        size = _size(given.pop("size")) if "size" in given else None
        settings = {name: cell.numeral().value for name, cell in given.items()}
        answer = solve(certificate, point_from(certificate, dict(table.settings) | settings), size)
        for name, cell in cells.items():
            if name in keys and cell.text not in _BLANKS:
                exact = value_of(answer, keys[name])
                missing = "absent" if answer.status == "optimal" else answer.status
                right = missing if exact is None else _as_printed(exact, cell, table.truncated)
                yield Misprint(row=label, column=name, printed=cell.text, right=right)


def _size(cell: _Cell) -> int:
    size = cell.numeral().value
    if size.q != 1:
        raise InputError(f"The size `{cell.text}` is not whole.", "Give an integer.", cell.place)
    return int(size.p)


def _as_printed(exact: fmpq, cell: _Cell, truncated: bool) -> str:
    """`exact` to as many places as the cell has. A fraction must be exact."""
    printed = cell.numeral()
    if printed.places is None:
        return cell.text if printed.value == exact else str(exact)
    right = to_places(exact / printed.scale, printed.places, truncated=truncated)
    tie = not truncated and 2 * abs(printed.value - exact) * 10**printed.places == printed.scale
    agrees = tie or read_numeral(right).value * printed.scale == printed.value
    return cell.text if agrees else right + printed.suffix


def _read(table: Table) -> list[list[_Cell]]:
    """The headings, then the rows. Commas, semicolons or tabs may separate the cells."""
    file = str(table.file.path)
    lines = list(_lines(read_text(file, limit=MAX_BYTES), file))
    if lines and lines[0].text.startswith("sep="):  # Excel names the delimiter so.
        del lines[0]
    if len(lines) < 2:
        mend = "Give a line of headings, such as `size,optimum`, and then the printed rows."
        raise InputError(f"`{file}` has no rows.", mend)
    delimiter = max(",;\t", key=lines[0].text.count)
    headings, *rows = (_cells(line, delimiter) for line in lines)
    headings = [
        replace(each, text=each.text.lower()) if each.text.lower() in ("size", "optimum") else each
        for each in headings
    ]
    names = [each.text for each in headings]
    for position, each in enumerate(headings):
        if each.text in names[:position]:
            raise InputError(f"Two columns are `{each.text}`.", "Keep one of them.", each.place)
    for row in rows:
        if len(row) > len(headings):
            mend = (
                f"Give every column a heading on line {lines[0].line}, or start that line with `#` "
                "if it is a title. Write decimals with a point."
            )
            raise InputError("This cell has no heading.", mend, row[len(headings)].place)
    return [headings, *rows]


def _lines(text: str, file: str) -> Iterator[Place]:
    """The lines that are neither empty nor comments."""
    for number, line in enumerate(text.split("\n"), 1):
        is_comment = line.lstrip().startswith("#")
        refuse_misleading(
            Place(file, number, 1, line), comment=line.find("#") if is_comment else -1
        )
        line = SEPARATOR.sub(" ", line)
        if line.strip(' \t,;"') and not is_comment:
            yield Place(file, number, 1, line)


def _cells(line: Place, delimiter: str) -> list[_Cell]:
    try:
        texts = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"This line is not CSV: {error}.", "Save it as CSV.", line) from None
    cells, start = [], 0
    for text in map(str.strip, texts):
        start = max(line.text.find(text, start), start)
        cells.append(_Cell(text, replace(line, column=start + 1)))
        start += len(text) + 1
    while len(cells) > 1 and not cells[-1].text:
        cells.pop()
    return cells
