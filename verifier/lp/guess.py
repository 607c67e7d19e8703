"""A floating-point guess at the optimal basis. A wrong or missing one costs only time.

HiGHS makes it in a process of its own, because it can crash on programs whose solutions outgrow
floating point.
"""

from __future__ import annotations

import marshal
import os
import subprocess
import sys
from typing import Any

from flint import fmpq

from verifier.lp.model import Basis, FiniteProgram, Position

_SCRIPT = os.path.join(os.path.dirname(__file__), "guess_process.py")


def guessed_basis(program: FiniteProgram) -> Basis | None:
    try:
        request = marshal.dumps(_rounded(program))
        reply = subprocess.run(
            [sys.executable, "-P", _SCRIPT],
            input=request,
            capture_output=True,
            check=True,
        )
        columns, rows = (_positions(line) for line in reply.stdout.decode().splitlines())
    except (OverflowError, OSError, ValueError, subprocess.SubprocessError):
        return None
    fits = len(columns) == len(program.columns) and len(rows) == len(program.rows)
    return Basis(columns, rows) if fits else None


def _positions(line: str) -> list[Position]:
    known: dict[str, Position] = {"basic": "basic", "upper": "upper"}
    return [known.get(word, "lower") for word in line.split()]


def _rounded(program: FiniteProgram) -> tuple[Any, ...]:
    """The costs, the bounds of the columns and of the rows, and the matrix by rows."""
    sign = -1 if program.maximize else 1
    starts = [0]
    indices: list[int] = []
    entries: list[float] = []
    for row in program.rows:
        indices.extend(row.entries)
        entries.extend(map(_float, row.entries.values()))
        starts.append(len(indices))
    return (
        [sign * _float(column.cost) for column in program.columns],
        [_bounds(column.lower, column.upper) for column in program.columns],
        [_bounds(row.lower, row.upper) for row in program.rows],
        (starts, indices, entries),
    )


def _bounds(lower: fmpq | None, upper: fmpq | None) -> tuple[float, float]:
    return (
        float("-inf") if lower is None else _float(lower),
        float("inf") if upper is None else _float(upper),
    )


def _float(value: fmpq) -> float:
    return int(value.p) / int(value.q)
