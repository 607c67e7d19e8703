"""Crash bases: starts read off the program's shape. The simplex repairs a singular one."""

from __future__ import annotations

from verifier.lp.model import Basis, FiniteProgram, Position


def slack_basis(program: FiniteProgram) -> Basis:
    """Only what must hold is tight: free columns are basic, in place of equations."""
    return Basis(
        ["basic" if c.lower is None and c.upper is None else "lower" for c in program.columns],
        ["lower" if row.is_fixed else "basic" for row in program.rows],
    )


def tight_basis(program: FiniteProgram) -> Basis:
    """Every row is tight, as when an optimal strategy equalizes all of an adversary's choices.

    A column stays at its lower bound if raising it helps no inequality and not the objective.
    """
    helps = [
        c.lower is None or (c.cost > 0 if program.maximize else c.cost < 0) for c in program.columns
    ]
    for row in program.rows:
        if row.is_fixed:
            continue
        for j, entry in row.entries.items():
            if not helps[j] and (row.lower if entry > 0 else row.upper) is not None:
                helps[j] = True
    columns: list[Position] = ["basic" if useful else "lower" for useful in helps]
    spare = len(program.rows) - sum(helps)
    for j, useful in enumerate(helps):
        if spare > 0 and not useful:
            columns[j] = "basic"
            spare -= 1
    return Basis(columns, ["lower"] * len(program.rows))
