"""Small programs, and a way to solve them that shares nothing with the simplex."""

import random
import shutil
from fractions import Fraction

import pytest
from flint import fmpq

from verifier.lp.model import Basis, FiniteColumn, FiniteProgram, FiniteRow


def needs(peer):
    return pytest.mark.skipif(shutil.which(peer) is None, reason=f"{peer} is not installed")


def program_of(costs, rows, maximize=False):
    """Nonnegative variables, and rows given as (entries, upper bound)."""
    return FiniteProgram(
        [FiniteColumn(f"x{j}", cost=fmpq(cost)) for j, cost in enumerate(costs)],
        [
            FiniteRow(f"r{i}", {j: fmpq(a) for j, a in enumerate(row) if a}, None, fmpq(side))
            for i, (row, side) in enumerate(rows)
        ],
        maximize,
    )


def random_program(seed, most_columns=4, most_rows=5):
    """Most bounds pass through one point, or close by, so degenerate vertices are the rule."""
    rng = random.Random(seed)

    def number():
        return fmpq(rng.randint(-3, 3), rng.choice([1, 1, 1, 2, 3]))

    def bounds(value):
        lower, upper = value - rng.choice([0, 0, 1]), value + rng.choice([0, 0, 2])
        if rng.random() < 0.08:
            lower, upper = number(), number()
        kinds = [(lower, None), (None, upper), (lower, upper)]
        return rng.choice([*kinds, *kinds, (None, None)])

    point = [number() for _ in range(rng.randint(0, most_columns))]
    columns = [FiniteColumn(f"x[{j}]", *bounds(value), number()) for j, value in enumerate(point)]
    rows = []
    for i in range(rng.randint(0, most_rows)):
        entries = {j: a for j in range(len(point)) if rng.random() < 0.7 and (a := number())}
        if rows and rng.random() < 0.15:
            entries = dict(rng.choice(rows).entries)
        value = sum((a * point[j] for j, a in entries.items()), fmpq(0))
        rows.append(FiniteRow(f"r[{i}]", entries, *bounds(value)))
    return FiniteProgram(columns, rows, rng.random() < 0.5, rng.choice([fmpq(0), number()]))


def random_basis(program, seed):
    rng = random.Random(seed)
    positions = ["basic", "lower", "upper"]
    return Basis(*(rng.choices(positions, k=len(part)) for part in (program.columns, program.rows)))


def by_elimination(program):
    """The status and the optimum as a string, by Fourier-Motzkin elimination."""
    width, sign = len(program.columns), -1 if program.maximize else 1
    # Each inequality reads a.x + t*z <= b, stored as (*a, t, b); z bounds the signed objective.
    system = {(*(sign * _fraction(column.cost) for column in program.columns), -1, 0)}
    unit_rows = [({j: fmpq(1)}, column) for j, column in enumerate(program.columns)]
    for entries, item in unit_rows + [(row.entries, row) for row in program.rows]:
        for factor, side in ((-1, item.lower), (1, item.upper)):
            if side is not None:
                numbers = [entries.get(j, 0) for j in range(width)] + [0, side]
                system.add(tuple(factor * _fraction(each) for each in numbers))
    for j in range(width):
        above = [[Fraction(a) / row[j] for a in row] for row in system if row[j] > 0]
        below = [[Fraction(a) / -row[j] for a in row] for row in system if row[j] < 0]
        sums = [tuple(map(sum, zip(up, down, strict=True))) for up in above for down in below]
        system = _strongest([row for row in system if not row[j]] + sums)
    if any(t == 0 and b < 0 for *_, t, b in system):
        return "infeasible", None
    floors = [Fraction(b) / t for *_, t, b in system if t]
    if not floors:
        return "unbounded", None
    return "optimal", str(sign * max(floors) + _fraction(program.offset))


def _strongest(rows):
    sides = {}
    for *left, side in rows:
        scale = Fraction(max(map(abs, left)) or 1)
        key = tuple(a / scale for a in left)
        sides[key] = min(sides.get(key, side / scale), side / scale)
    return {(*left, side) for left, side in sides.items()}


def _fraction(value):
    return Fraction(str(value))


def summary(solution):
    return solution.status, None if solution.objective is None else str(solution.objective)
