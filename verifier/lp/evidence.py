"""Checks an answer against the program as given. Shares no code with the simplex."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpz

from verifier.lp.model import ZERO, FiniteColumn, FiniteProgram, FiniteRow, Quotients, Solution


def find_flaw(program: FiniteProgram, solution: Solution) -> str | None:
    """Why the evidence does not prove the answer, or None if it does."""
    costs = [column.cost for column in program.columns]
    sign = -1 if program.maximize else 1
    if solution.status == "infeasible":
        if any(item.is_crossed for item in (*program.columns, *program.rows)):
            return None
        bound = _dual_bound(program, [ZERO] * len(costs), solution.dual)
        return None if bound is not None and sign * bound > 0 else "the rows are not contradicted"
    if flaw := _violation(program, solution.primal, as_direction=False):
        return f"the point {flaw}"
    if solution.status == "unbounded":
        if flaw := _violation(program, solution.ray, as_direction=True):
            return f"the ray {flaw}"
        return None if sign * _dot(costs, solution.ray) < 0 else "the ray gains nothing"
    value = _dot(costs, solution.primal)
    if solution.objective != value + program.offset:
        return "the objective is not the value of the point"
    if _dual_bound(program, costs, solution.dual) != value:
        return "the multipliers do not bound the objective by the value of the point"
    return None


def _violation(program: FiniteProgram, point: Sequence[fmpq], *, as_direction: bool) -> str | None:
    if len(point) != len(program.columns):
        return "has the wrong length"
    values, scale = _whole(point)
    if as_direction:
        scale = fmpz(0)  # A direction must meet the same bounds moved to zero.

    def outside(item: FiniteColumn | FiniteRow, value: fmpq) -> bool:
        if item.lower is not None and item.lower * scale > value:
            return True
        return item.upper is not None and item.upper * scale < value

    for column, value in zip(program.columns, values, strict=True):
        if outside(column, value):
            return f"breaks a bound of {column.name}"
    for row in program.rows:
        if outside(row, sum([entry * values[j] for j, entry in row.entries.items()], ZERO)):
            return f"breaks row {row.name}"
    return None


def _dual_bound(program: FiniteProgram, costs: list[fmpq], dual: Sequence[fmpq]) -> fmpq | None:
    """The bound on `costs * x` over all feasible x that the multipliers give, if they give one.

    `costs * x` is a weighted sum of the rows' left sides and of the variables, and each of
    these is replaced by its bound on the side that its weight calls for.
    """
    if len(dual) != len(program.rows):
        return None
    multipliers, scale = _whole(dual)
    reduced = [cost * scale for cost in costs]
    for row, multiplier in zip(program.rows, multipliers, strict=True):
        if multiplier:
            for j, entry in row.entries.items():
                reduced[j] -= entry * multiplier
    items: list[FiniteColumn | FiniteRow] = [*program.rows, *program.columns]
    weights = [*multipliers, *reduced]
    total = ZERO
    for item, weight in zip(items, weights, strict=True):
        if weight:
            side = item.upper if (weight > 0) == program.maximize else item.lower
            if side is None:
                return None
            total += side * weight
    return total / scale


def _whole(values: Sequence[fmpq]) -> tuple[list[fmpq], fmpz]:
    """The numerators over a positive common denominator: sums of these need no long gcd."""
    if isinstance(values, Quotients) and values.scale > 0:
        numerators, scale = _whole(values.numerators)
        return numerators, scale * values.scale
    scale = fmpz(1)
    for value in values:
        if scale % value.q:
            scale = scale.lcm(value.q)
    if scale == 1:
        return list(values), scale
    return [fmpq(value.p * (scale // value.q)) for value in values], scale


def _dot(left: list[fmpq], right: Sequence[fmpq]) -> fmpq:
    numerators, scale = (
        (right.numerators, right.scale) if isinstance(right, Quotients) else (right, 1)
    )
    return sum((a * b for a, b in zip(left, numerators, strict=True) if a), ZERO) / scale
