"""A program as the lines of a CPLEX LP file, a free MPS file, or a VIPR proof of its answer."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from flint import fmpq, fmpz

from verifier.base.errors import InputError
from verifier.lp.formats.integral import IntegerSide, PlainNames, integral, sides
from verifier.lp.model import ONE, ZERO, FiniteColumn, FiniteProgram, FiniteRow, Solution

_RELATIONS = {"G": ">=", "L": "<=", "E": "="}
_LINE_WIDTH = 100
_LONG_NUMBER = re.compile(r" -?([0-9]{16,})")  # No name starts with a digit.
# What other solvers do with a number that has at least so many digits.
_FATES = (
    (101, "even exact solvers may take it for infinity or refuse the file; `--to vipr` is safe"),
    (21, "floating-point solvers may take it for infinity or refuse the file"),
    (16, "floating-point solvers may round it or refuse the file"),
)


def export_warnings(program: FiniteProgram, form: str, text: str) -> list[str]:
    """The ways in which another solver may misread `text`, which is `program` in this form."""
    warnings = []
    if form == "mps" and program.maximize:
        warnings.append(
            "the program maximizes, which MPS says in an OBJSENSE section: Clp ignores that and "
            "minimizes, and GLPK refuses the file; both read `--to lp`"
        )
    numbers = () if form == "vipr" else _LONG_NUMBER.finditer(text)
    if longest := max(numbers, key=lambda found: found.end() - found.start(1), default=None):
        line, digits = text.count("\n", 0, longest.start()) + 1, len(longest[1])
        fate = next(fate for fewest, fate in _FATES if digits >= fewest)
        warnings.append(f"line {line} of the export has a number of {digits} digits: {fate}")
    return warnings


def write_lp(program: FiniteProgram) -> Iterator[str]:
    whole = integral(program)
    names = [column.name for column in whole.columns]
    used = {j for row in whole.rows for j in row.entries}
    # A variable exists only once the objective or a row has named it.
    costs = {j: c.cost.p for j, c in enumerate(whole.columns) if c.cost or j not in used}
    yield "Maximize" if program.maximize else "Minimize"
    yield from _wrapped([f"{whole.objective}:", *_terms(costs, names)])
    yield "Subject To"
    for row in whole.rows:
        terms = _terms(row.entries or {0: fmpz(0)}, names)
        yield from _wrapped([f"{row.name}:", *terms, f"{_RELATIONS[row.sense]} {row.value}"])
    yield "Bounds"
    for column in whole.columns:
        lower = "-inf" if column.lower is None else column.lower
        if column.upper is not None:
            yield f" {lower} <= {column.name} <= {column.upper}"
        elif column.lower is None:
            yield f" {column.name} free"
        elif column.lower:  # Left open, the bound would take a name like `f` below it for `free`.
            yield f" {lower} <= {column.name} <= +inf"
    yield "End"


def _terms(entries: Mapping[int, fmpz], names: list[str]) -> list[str]:
    return [f"{'-' if entry < 0 else '+'} {abs(entry)} {names[j]}" for j, entry in entries.items()]


def _wrapped(words: list[str]) -> Iterator[str]:
    line = f" {words[0]} {words[1]}"
    for word in words[2:]:
        if len(line) + len(word) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {word}"
    yield line


def write_mps(program: FiniteProgram) -> Iterator[str]:
    whole = integral(program)
    yield "NAME          program"
    if program.maximize:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", f" N  {whole.objective}")
    by_column: list[list[tuple[str, fmpz]]] = [[] for _ in whole.columns]
    for row in whole.rows:
        yield f" {row.sense}  {row.name}"
        for j, entry in row.entries.items():
            by_column[j].append((row.name, entry))
    yield "COLUMNS"
    for column, entries in zip(whole.columns, by_column, strict=True):
        if column.cost or not entries:
            yield _card("", column.name, whole.objective, column.cost)
        yield from (_card("", column.name, name, entry) for name, entry in entries)
    yield "RHS"
    yield from (_card("", "RHS", row.name, row.value) for row in whole.rows if row.value)
    yield "BOUNDS"
    for column in whole.columns:
        if column.lower is None:
            yield _card("FR" if column.upper is None else "MI", "BND", column.name, "")
        elif column.lower:
            yield _card("LO", "BND", column.name, column.lower)
        if column.upper is not None:
            yield _card("UP", "BND", column.name, column.upper)
    yield "ENDATA"


def _card(kind: str, first: str, second: str, value: fmpq | fmpz | str) -> str:
    return f" {kind:2} {first:8}  {second:8}  {value}".rstrip()


def write_vipr(program: FiniteProgram, solution: Solution) -> Iterator[str]:
    """The program, the optimal point if there is one, and the bound that the multipliers prove."""
    if solution.status == "unbounded":
        raise InputError(
            "This program is unbounded, and VIPR has no way to say so.",
            "`verifier solve` shows the ray. `--to lp` and `--to mps` write the program alone.",
        )
    columns, point = list(program.columns), list(solution.primal)
    # VIPR has no constant in the objective, and its checker needs an objective and a constraint.
    if program.offset or not any(column.cost for column in columns):
        columns.append(FiniteColumn("constant", program.offset, program.offset, ONE))
        point.append(program.offset)
    names = PlainNames([*program.columns, *program.rows])
    variables = [names.new(column.name) for column in columns]
    bounds = [
        FiniteRow(f"{name}_bound", {j: ONE}, column.lower, column.upper)
        for j, (name, column) in enumerate(zip(variables, columns, strict=True))
    ]
    weights = _reduced_costs(columns, program, solution) + list(solution.dual)
    constraints, multipliers = _weighted_sides(bounds + program.rows, weights, program, names)
    bound_count = sum(len(list(sides(bound, PlainNames()))) for bound in bounds)

    yield from ("VER 1.0", f"VAR {len(columns)}", *variables, "INT 0")
    yield f"OBJ {'max' if program.maximize else 'min'}"
    yield _vector({j: column.cost for j, column in enumerate(columns)})
    yield f"CON {len(constraints)} {bound_count}"
    for side in constraints:
        yield f"{side.name} {side.sense} {side.value} {_vector(side.entries)}"
    sense = "L" if program.maximize else "G"
    value = sum((constraints[k].value * weight for k, weight in multipliers.items()), ZERO)
    if solution.objective is None:
        yield from ("RTP infeas", "SOL 0")
        left = "0"
    else:
        yield f"RTP range {solution.objective} {solution.objective}"
        yield from ("SOL 1", f"optimum {_vector(dict(enumerate(point)))}")
        left = "OBJ"
    yield "DER 1"
    yield f"{names.new('proof')} {sense} {value} {left} {{ lin {_vector(multipliers)} }} -1"


def _reduced_costs(
    columns: list[FiniteColumn], program: FiniteProgram, solution: Solution
) -> list[fmpq]:
    """VIPR wants the combined rows to equal the objective, so the bounds make up the rest."""
    reduced = [column.cost if solution.status == "optimal" else ZERO for column in columns]
    for row, multiplier in zip(program.rows, solution.dual, strict=True):
        if multiplier:
            for j, entry in row.entries.items():
                reduced[j] -= entry * multiplier
    return reduced


def _weighted_sides(
    rows: list[FiniteRow], weights: list[fmpq], program: FiniteProgram, names: PlainNames
) -> tuple[list[IntegerSide], dict[int, fmpq]]:
    """Every side of the rows, and by position the multipliers of those that the weights use."""
    found: list[IntegerSide] = []
    multipliers: dict[int, fmpq] = {}
    crossed = next((row for row in rows if row.is_crossed), None)
    for row, weight in zip(rows, weights, strict=True):
        for side in sides(row, names):
            sign = 1 if (side.sense == "G") != program.maximize else -1
            if row is crossed:  # Its two sides contradict each other, and all weights are zero.
                multipliers[len(found)] = fmpq(sign) / side.scale
            elif side.sense == "E" or sign * weight > 0:
                multipliers[len(found)] = weight / side.scale
            found.append(side)
    return found, multipliers


def _vector(entries: Mapping[int, fmpq] | Mapping[int, fmpz]) -> str:
    pairs = [f"{j} {value}" for j, value in entries.items() if value]
    return " ".join([str(len(pairs)), *pairs])
