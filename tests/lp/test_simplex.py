import random
from collections import Counter
from dataclasses import replace

import pytest
from flint import fmpq, fmpq_mat

from tests.lp.programs import by_elimination, program_of, random_basis, random_program, summary
from verifier.base.errors import InternalError
from verifier.lp.crash import slack_basis
from verifier.lp.evidence import find_flaw
from verifier.lp.factor import Factor
from verifier.lp.model import Solution
from verifier.lp.simplex import Simplex
from verifier.lp.solver import solve


def test_random_programs_agree_with_elimination_from_any_start():
    statuses = Counter()
    for seed in range(500):
        program = random_program(seed)
        expected = by_elimination(program)
        assert summary(solve(program)) == expected, seed
        assert summary(solve(program, [random_basis(program, seed)])) == expected, seed
        statuses[expected[0]] += 1
    assert min(statuses[status] for status in ("optimal", "infeasible", "unbounded")) >= 30


def test_larger_programs_give_one_answer_whatever_the_start():
    for seed in range(60):
        program = random_program(seed, 25, 25)
        starts = [slack_basis(program), random_basis(program, seed)]
        assert len({summary(solve(program, [start])) for start in starts}) == 1, seed


def test_a_program_on_which_the_largest_gain_cycles():
    # Hall and McKinnon's example needs no ties in the ratio test to go round for ever.
    rows = [(["2/5", "1/5", "-7/5", "-1/5"], 0), (["-39/5", "-7/5", "39/5", "2/5"], 0)]
    program = program_of(["23/10", "43/20", "-271/20", "-2/5"], rows, maximize=True)
    allowed = iter(range(100))
    solution = solve(program, [slack_basis(program)], on_pivot=lambda: next(allowed))
    assert summary(solution) == by_elimination(program)


def test_klee_and_mintys_cube():
    n = 7
    rows = [([2 ** (i - j + 1) for j in range(i)] + [1], 5 ** (i + 1)) for i in range(n)]
    program = program_of([2 ** (n - 1 - j) for j in range(n)], rows, maximize=True)
    assert solve(program, [slack_basis(program)]).objective == 5**n


def test_a_difference_that_floats_cannot_see():
    tiny = fmpq(1, 10**400)
    assert solve(program_of([1], [([1], 1), ([-1], -1 - tiny)])).status == "infeasible"
    assert solve(program_of([1], [([1], 1), ([-1], -1 + tiny)])).objective == 1 - tiny


def test_a_factorization_solves_both_ways_before_and_after_updates():
    rng = random.Random(1)
    regular = 0
    for _ in range(200):
        n = rng.choice([1, 2, 3, 5, 7, 9, 30])

        def vector(n=n):
            return {i: fmpq(rng.choice([-2, -1, 1, 3])) for i in range(n) if rng.random() < 0.45}

        def dense(vectors, n=n):
            return fmpq_mat([[each.get(i, 0) for each in vectors] for i in range(n)])

        columns = [vector() for _ in range(n)]
        factor = Factor(columns, n)
        assert len(factor.spare_rows) == len(factor.spare_columns) == n - dense(columns).rank()
        for _ in range(0 if factor.spare_rows else 4):
            regular += 1
            side = vector()
            transposed, scale = factor.solve_transposed(side)
            assert dense(columns).transpose() * dense([transposed]) == dense([side]) * scale
            solved, scale = factor.solve(side)
            assert dense(columns) * dense([solved]) == dense([side]) * scale
            if solved:
                k = rng.choice(list(solved))
                if factor.replace(k, (solved, scale)):
                    columns = [*columns[:k], side, *columns[k + 1 :]]
    assert regular > 100


def numbers(*values):
    return [fmpq(value) for value in values]


BOUNDED = program_of([1, 1], [([1, 2], 4), ([3, 1], 6)], maximize=True)
OPTIMUM = Solution("optimal", fmpq(14, 5), numbers("8/5", "6/5"), numbers("2/5", "1/5"))
EMPTY = program_of([0], [([1], 1), ([-1], -2)])
FARKAS = Solution("infeasible", dual=numbers(-1, -1))
OPEN = program_of([-1, 0], [([1, -1], 1)])
RAY = Solution("unbounded", primal=numbers(1, 0), ray=numbers(1, 1))


@pytest.mark.parametrize(
    ("program", "good", "change", "flaw"),
    [
        (BOUNDED, OPTIMUM, {"objective": fmpq(3)}, "not the value"),
        (BOUNDED, OPTIMUM, {"primal": numbers("14/5", 0)}, "breaks row r1"),
        (BOUNDED, OPTIMUM, {"primal": numbers(-1, 0)}, "bound of x0"),
        (BOUNDED, OPTIMUM, {"primal": numbers(1)}, "wrong length"),
        (BOUNDED, OPTIMUM, {"primal": numbers(2, 0), "objective": fmpq(2)}, "multipliers"),
        (BOUNDED, OPTIMUM, {"dual": numbers("7/10", 0)}, "multipliers"),
        (BOUNDED, OPTIMUM, {"dual": numbers("-2/5", "-1/5")}, "multipliers"),
        (BOUNDED, OPTIMUM, {"dual": []}, "multipliers"),
        (BOUNDED, OPTIMUM, {"status": "infeasible"}, "not contradicted"),
        (EMPTY, FARKAS, {"dual": numbers(1, 1)}, "not contradicted"),
        (EMPTY, FARKAS, {"dual": numbers(-2, -1)}, "not contradicted"),
        (EMPTY, FARKAS, {"dual": numbers(0, -1)}, "not contradicted"),
        (OPEN, RAY, {"ray": numbers(1, 0)}, "ray breaks row"),
        (OPEN, RAY, {"ray": numbers(0, 1)}, "gains nothing"),
        (OPEN, RAY, {"primal": numbers(2, 0)}, "point breaks row"),
    ],
)
def test_evidence_is_refused_once_it_is_changed(program, good, change, flaw):
    assert find_flaw(program, good) is None
    assert flaw in find_flaw(program, replace(good, **change))


def test_a_wrong_answer_never_leaves_the_solver(monkeypatch):
    monkeypatch.setattr(Simplex, "run", lambda *_: replace(OPTIMUM, objective=fmpq(3)))
    with pytest.raises(InternalError):
        solve(BOUNDED)
