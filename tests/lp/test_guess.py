"""A guess that fails costs only time and says nothing, so only these tests would notice."""

import random
import shutil
import sys

import pytest

from tests.lp.programs import program_of, summary
from verifier.lp.guess import guessed_basis
from verifier.lp.solver import FEW_ROWS, solve


def packing(maximize):
    """Enough rows for the solver to ask for a guess. Two columns have an upper bound to rest on."""
    rng, sign = random.Random(0), 1 if maximize else -1
    rows = [([rng.randint(1, 30) for _ in range(30)], rng.randint(900, 1100)) for _ in range(60)]
    assert len(rows) > FEW_ROWS
    program = program_of([sign * rng.randint(20, 30) for _ in range(30)], rows, maximize)
    for column in program.columns[:2]:
        column.cost, column.upper = 100 * column.cost, column.lower + 1
    return program


@pytest.mark.parametrize("maximize", [False, True])
def test_highs_guesses_the_optimal_basis_and_the_solver_starts_from_it(maximize):
    program = packing(maximize)
    basis = guessed_basis(program)
    assert basis is not None, "guess_process.py no longer works with this version of highspy"
    assert basis.columns[:2] == ["upper", "upper"]
    assert solve(program, [basis]).pivots == solve(program).pivots == 0


def test_there_is_no_guess_beyond_the_range_of_floats():
    assert guessed_basis(program_of([1], [([10**400], 1)])) is None


@pytest.mark.parametrize("python", [shutil.which("false"), shutil.which("true"), "/no/such/python"])
def test_a_guess_that_fails_costs_only_time(python, monkeypatch):
    program = packing(True)
    guessed = solve(program)
    monkeypatch.setattr(sys, "executable", python)
    assert guessed_basis(program) is None
    unaided = solve(program)
    assert summary(unaided) == summary(guessed) and unaided.pivots > 0
