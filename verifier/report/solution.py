"""The answer to a finite program, as a short table or as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context
from itertools import groupby

from flint import fmpq, fmpz

from verifier.base.terminal_text import abridged, assignments, bold, count, dim, printable, table
from verifier.finite.solving import Outcome, Problem

_DIGITS = 12
_FIRST, _LAST = 5, 2  # How many entries of a long sequence are shown at each end.
_MOST_LINES = 24
_LONGEST_EXACT = 48


def render_solution(problem: Problem, outcome: Outcome) -> list[str]:
    lines = [bold(_heading(problem)), ""]
    if outcome.objective is not None:
        exact, rounded = abridged(str(outcome.objective)), decimal(outcome.objective)
        beside = "" if rounded == exact else f"  ({rounded})"
        lines.append(f"{bold('optimal')}: {exact}{beside}")
    elif outcome.status == "unbounded":
        lines.append(f"{bold('unbounded')}: the objective improves without end along the ray")
    elif any(outcome.dual.values()):
        lines.append(f"{bold('infeasible')}: the multipliers add the rows up to a contradiction")
    else:
        lines.append(f"{bold('infeasible')}: {_crossed_bounds(problem)}")
    complete = True
    for title, values in (("primal", outcome.primal), ("dual", outcome.dual), ("ray", outcome.ray)):
        if values:
            names = _selection(values)
            rows = [_row(name, values) for name in names]
            complete = complete and not any("..." in cell for row in rows for cell in row)
            complete = complete and len(names) == len(values)
            lines += ["", *table([[bold(title), dim("decimal"), dim("exact")], *rows], 2, " >")]
    if not complete:
        lines += ["", dim("`--json` gives every value in full.")]
    return lines


def solution_json(outcome: Outcome, warnings: Sequence[str] = ()) -> Iterator[str]:
    """One JSON object, in pieces: whole, it can be many times the size of its numbers."""
    objective = None if outcome.objective is None else str(outcome.objective)
    yield f'{{\n  "status": "{outcome.status}",\n  "objective": {json.dumps(objective)}'
    parts = {"primal": outcome.primal, "dual": outcome.dual}
    if outcome.status == "unbounded":
        parts["ray"] = outcome.ray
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
    digits = int(scaled.floor() * fmpz(10) + (scaled.q != 1))  # The last says "and a bit".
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


def _row(name: str | None, values: dict[str, fmpq]) -> list[str]:
    if name is None:
        return [dim("..."), "", ""]
    exact = str(values[name])
    if len(exact) > _LONGEST_EXACT:
        parts = exact.split("/")
        exact = "/".join(
            part if len(part) <= 23 else f"{part[:10]}...{part[-10:]}" for part in parts
        )
    return [printable(name), decimal(values[name]), exact]
