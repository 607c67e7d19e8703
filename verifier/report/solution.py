"""The answer to a finite program, as a short table or as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context
from itertools import groupby

from flint import fmpq, fmpz

from verifier.base.numbers import brief
from verifier.base.terminal_text import assignments, bold, count, dim, printable, table
from verifier.finite.solving import Problem
from verifier.lp.model import Solution

_DIGITS = 12
_FIRST, _LAST = 5, 2  # How many entries of a long sequence are shown at each end.
_MOST_LINES = 24
_LONGEST_EXACT = 48


def render_solution(
    problem: Problem, solution: Solution, values_by_name: Sequence[dict[str, fmpq]]
) -> list[str]:
    """`values_by_name` is what `Problem.by_name` makes of the solution."""
    primal, dual, ray = values_by_name
    lines = [bold(_heading(problem)), ""]
    if solution.objective is not None:
        exact, rounded = brief(solution.objective), decimal(solution.objective)
        beside = "" if rounded == exact else f"  ({rounded})"
        lines.append(f"{bold('optimal')}: {exact}{beside}")
    elif solution.status == "unbounded":
        lines.append(f"{bold('unbounded')}: the objective improves without end along the ray")
    elif any(dual.values()):
        lines.append(f"{bold('infeasible')}: the multipliers add the rows up to a contradiction")
    else:
        lines.append(f"{bold('infeasible')}: {_crossed_bounds(problem)}")
    complete = True
    for title, values in (("primal", primal), ("dual", dual), ("ray", ray)):
        if values:
            rows, in_full = _rows(values)
            complete = complete and in_full
            lines += ["", *table([[bold(title), dim("decimal"), dim("exact")], *rows], 2, " >")]
    if not complete:
        lines += ["", dim("`--json` gives every value in full.")]
    return lines


def solution_json(
    solution: Solution, values_by_name: Sequence[dict[str, fmpq]], warnings: Sequence[str] = ()
) -> Iterator[str]:
    """One JSON object, a little at a time: held whole, it could take far more memory."""
    primal, dual, ray = values_by_name
    objective = None if solution.objective is None else str(solution.objective)
    yield f'{{\n  "status": "{solution.status}",\n  "objective": {json.dumps(objective)}'
    parts = {"primal": primal, "dual": dual}
    if solution.status == "unbounded":
        parts["ray"] = ray
    for key, values in parts.items():
        yield f',\n  "{key}": {{'
        for k, (name, value) in enumerate(values.items()):
            yield f'{"," if k else ""}\n    {json.dumps(name)}: "{value}"'
        yield "\n  }" if values else "}"
    if warnings:
        yield f',\n  "warnings": {json.dumps(list(warnings))}'
    yield "\n}\n"


def decimal(value: fmpq) -> str:
    """`value` rounded to twelve digits, however far it lies outside the range of floats."""
    if not value:
        return "0"
    # Scale first: `Decimal` reads a long integer in quadratic time.
    shift = 2 * _DIGITS - (value.p.bit_length() - value.q.bit_length()) * 30103 // 100000
    scaled = abs(value) * fmpq(10) ** shift
    digits = int(scaled.floor() * fmpz(10) + (scaled.q != 1))  # A last 1 marks a remainder.
    context = Context(_DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = context.create_decimal(f"{'-' * (value < 0)}{digits}e{-shift - 1}").normalize(context)
    return format(rounded, "f" if -5 <= rounded.adjusted() < _DIGITS else "e")


def _heading(problem: Problem) -> str:
    truncation = problem.truncation
    if truncation is None:
        words = [printable(problem.file)]
        rows, columns = len(problem.program.rows), len(problem.program.columns)
    else:
        words = [printable(truncation.certificate.title or problem.file)]
        if truncation.size is not None:
            words.append(f"{'closed ' * truncation.closed}truncation of size {truncation.size}")
        if truncation.point:
            words.append(assignments(truncation.point))
        rows, columns = len(truncation.rows), len(truncation.columns)
    return f"{', '.join(words)}: {count(rows, 'row')}, {count(columns, 'variable')}"


def _crossed_bounds(problem: Problem) -> str:
    names = [column.name for column in problem.program.columns if column.is_crossed]
    return f"the lower bound of {printable(', '.join(names[:3]))} exceeds its upper bound"


def _selection(values: dict[str, fmpq]) -> list[str | None]:
    """The names to show, with None for each gap: both ends of each sequence, if they fit."""
    if len(values) <= _MOST_LINES // 2:
        return list(values)
    chosen: list[str | None] = []
    for _, group in groupby(values, lambda name: name.partition("[")[0]):
        chosen += _ends(list(group))
    if len(chosen) <= _MOST_LINES:
        return chosen
    return [*[name for name, value in values.items() if value][: _MOST_LINES // 2], None]


def _ends(names: list[str]) -> list[str | None]:
    if len(names) <= _FIRST + _LAST + 1:
        return list(names)
    return [*names[:_FIRST], None, *names[-_LAST:]]


def _rows(values: dict[str, fmpq]) -> tuple[list[list[str]], bool]:
    """The rows of a table, and whether they give every value in full."""
    rows, in_full = [], 0
    for name in _selection(values):
        if name is None:
            rows.append([dim("..."), "", ""])
            continue
        exact = str(values[name])
        shown = brief(exact, _LONGEST_EXACT, counted=False)
        rows.append([printable(name), decimal(values[name]), shown])
        in_full += shown == exact
    return rows, in_full == len(values)
