import pytest
from flint import fmpq

import verifier
from tests.lp.programs import by_elimination, summary
from verifier.base.errors import InputError
from verifier.base.library import locate
from verifier.finite.truncation.building import truncate
from verifier.finite.truncation.solver import solve_in_form, solve_truncation
from verifier.language.reader import load, loads
from verifier.lp.crash import slack_basis
from verifier.lp.solver import solve

STAR = load(locate("star-search"))


def star(m, size, **options):
    return truncate(STAR, {"m": fmpq(m), "d": fmpq(1)}, size, **options)


def program_with(rows):
    text = "variables:\n B\n x[i] >= 0 for i >= 1\nminimize: B\nsubject to:\n"
    return loads(text + rows, "rows.cert")


@pytest.mark.parametrize("size", [1, 2, 5, 41, 700])
def test_the_line_has_its_closed_form(size):
    assert solve_truncation(star(2, size)).optimum == 2 - (2 - fmpq(2) ** (1 - size)) / size


@pytest.mark.parametrize("m", range(2, 13))
def test_closed_truncations_equal_the_claim(m):
    result = verifier.solve("star-search", size=30, parameters={"m": m, "d": "3/2"}, closed=True)
    assert result.objective == str((fmpq(m**m, (m - 1) ** (m - 1)) - m) * fmpq(3, 2))


@pytest.mark.parametrize("m", [2, 3])
def test_a_small_truncation_agrees_with_elimination(m):
    program = star(m, 4, running_sums=False).program
    assert summary(solve(program)) == by_elimination(program)


def test_a_bad_start_reaches_the_same_optimum():
    truncation = star(3, 70)
    solution = solve(truncation.program, [slack_basis(truncation.program)])
    assert solution.pivots > 50
    assert solution.objective == solve_truncation(truncation).optimum


def test_running_sums_keep_the_entries_linear_in_the_size():
    assert sum(len(row.entries) for row in star(3, 500).program.rows) < 7 * 500


@pytest.mark.parametrize(
    "total",
    [
        "sum(x[i] for i in 1..n)",
        "sum(x[i] + 1/i for i in n..2*n)",
        "sum((n - i + 1)^2*x[i] for i in 1..n)",
        "sum(2^(i - n)*x[i] for i in 1..n)",
        "sum(0^(n - i)*x[i] for i in 1..n)",
        "sum(x[i]/(n + i) for i in 1..n)",
        "sum(x[n - i + 1]*i for i in 1..n)",
        "sum(sum(x[k] for k in 1..i) for i in 1..n)",
        "sum(sum(x[k] for k in i..n) for i in 1..n)",
        "sum(x[i] for i in 13-n..20) + sum(x[i] for i in n..3)",
        "sum(x[i] for i in 10*n..10*n+6) + x[n]",
        "sum(x[i]/(n - 1) for i in 2..n) + x[n]",
    ],
)
def test_running_sums_change_nothing(total):
    rows = f"y[n]: {total} + n <= B + 3*x[n] for n >= 1\n u[n]: x[n] <= n for n >= 1"
    truncation = truncate(program_with(rows), {}, 12)
    written = truncation.written_out()
    assert list(written.columns) == list(truncation.columns)
    assert len(written.program.columns) == len(written.columns)
    assert summary(solve_in_form(truncation, written.program)) == summary(solve(written.program))


def test_a_contradiction_among_early_rows_is_carried_to_the_full_size():
    rows = "y[n]: sum(x[i] for i in 1..n+1) <= 3*x[n] for n >= 1\n u: x[1] >= 1"
    answer = solve_truncation(truncate(program_with(rows), {}, 400))
    used = [index for (_, at), weight in answer.dual.items() if weight for index in at]
    assert (answer.status, len(answer.dual)) == ("infeasible", 401)
    assert max(used) < 50 and min(answer.dual.values()) >= 0


def test_a_pattern_that_changes_late():
    rows = "y[n]: x[n] <= B for n >= 1\n u[n]: x[n] >= n - 150 for n >= 1"
    assert solve_truncation(truncate(program_with(rows), {}, 200)).optimum == 50


@pytest.mark.parametrize(
    ("direction", "row", "multiplier"),
    [
        ("minimize", "2*x >= 1", "1/2"),
        ("minimize", "1 <= 2*x", "1/2"),
        ("minimize", "1 = 2*x", "-1/2"),
        ("maximize", "2*x <= 1", "1/2"),
        ("maximize", "1 >= 2*x", "1/2"),
        ("maximize", "2*x = 1", "1/2"),
    ],
)
def test_multipliers_are_signed_as_in_a_certificate(direction, row, multiplier, tmp_path):
    (tmp_path / "a.cert").write_text(f"variables: x\n{direction}: x + 1\nsubject to:\n y: {row}\n")
    result = verifier.solve(tmp_path / "a.cert")
    assert (result.objective, result.dual) == ("3/2", {"y": multiplier})


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("y[n]: x[n-1] <= B for n >= 1", r"x\[0\] lies outside"),
        ("y[n]: x[n]/(n - 3) <= B for n >= 1", "division by zero"),
        ("y[n]: x[1] <= B for n <= 0", "Infinitely many"),
        ("y[n]: sum(x[i] for i in 1..1000000000*n) <= B for n >= 1", "--max-size"),
    ],
)
def test_a_program_that_cannot_be_built(rows, cause):
    with pytest.raises(InputError, match=cause):
        truncate(program_with(rows), {}, 5)
