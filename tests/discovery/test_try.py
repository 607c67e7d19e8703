import json
from pathlib import Path

import pytest
from flint import fmpq

import verifier
from tests.cli.running import run
from tests.discovery.lines import PROGRAMS, claimed, contains, is_proved, line
from verifier.discovery.strategies.trying import try_strategy
from verifier.language.reader import load, loads

BEST = "x[i] = d*(2^i - 1)/2"


def cases(problem, *strategy, status=0):
    done = run("try", problem, *strategy, "--json")
    assert done.exit_code == status, done.output
    return json.loads(done.stdout)["cases"]


@pytest.mark.parametrize(
    ("strategy", "value", "reason"),
    [
        (f"x[1] = d; {BEST} for i >= 2", "3*d", "row y[1]"),
        (f"{BEST} - d/2^i", "9*d/2", "row y[2]"),
        (f"{BEST} + d/2^i", "4*d", "tends to this value"),
        ("x[i] = d*(2^i - 1 + (-1)^i/3)", "14*d/3", "row y[2]"),
        ("x[1] = d; x[i+1] = 2*x[i] + d for i >= 1", "3*d", "row y[1]"),
        (f"{BEST}; B = 3*d", "3*d", "no choice"),
    ],
)
def test_the_best_value_is_proved_from_both_sides(write, strategy, value, reason):
    [case] = cases(write(line()), strategy)
    assert (case["status"], case["value"]) == ("best", value)
    assert reason in case["reason"]
    assert all(map(is_proved, case["certificates"]))
    bounds = [claimed(text, d=1) for text in case["certificates"][:2]]
    assert bounds == [("<=", bounds[0][1]), (">=", bounds[0][1])]


@pytest.mark.parametrize(
    ("strategy", "reason"),
    [
        ("x[i] = d*2^i", "passes every number"),
        ("x[i] = d*(2^i - 5)", "the sign of x[1] fails"),
        (f"{BEST}; B = d", "row y[1] fails"),
    ],
)
def test_no_value(write, strategy, reason):
    [case] = cases(write(line()), strategy)
    assert (case["status"], case["value"]) == ("none", None)
    assert reason in case["reason"]
    assert "claim: infeasible" in case["certificates"][0]


def test_two_rows_that_contradict_each_other(write):
    [case] = cases(write(line(more="cap: B <= d")), BEST)
    assert (case["status"], case["reason"]) == ("none", "row y[1] contradicts row cap")


def test_a_worst_row_far_from_the_first(write):
    [case] = cases(write(line(ratio="9")), "x[i] = d*2^i/10^15")
    assert "row y[51]" in case["reason"]


def test_tripling_achieves_nothing_at_ratio_nine(write):
    done = run("try", "line-search", "x[i] = d*(3^i - 1)/2", "--save", "out.cert")
    assert done.exit_code == 0
    assert "it achieves no objective value" in done.stdout
    assert verifier.check("out.cert").verdict == "proved"


def test_what_is_saved_is_a_bound_on_the_problem_itself(write):
    assert run("try", write(line(ratio="9")), "x[i] = d*(3^i - 1)/2", "--save", "a").exit_code == 0
    assert claimed(Path("a").read_text(), d=1) == ("<=", fmpq(3))
    assert load("a").rows == load("program.cert").rows
    assert run("try", "program.cert", BEST, "--save", "a").exit_code == 2


def test_the_comparison_with_the_optimum():
    assert "the strategy is optimal" in run("try", "line-search", BEST).stdout
    assert cases("line-tradeoff", BEST)[0]["gap"] == "d*(2 - r)"


def test_a_false_optimum_is_not_compared_with(write):
    text = line() + f"claim: optimum = 3*d\nprimal:\n B = 3*d\n {BEST}\ndual: y[j] = 1/2^j"
    done = run("try", write(text), BEST)
    assert "own certificate is refuted" in done.stdout
    assert "optimal" not in done.stdout


def test_cases_of_the_parameters_are_saved_apart(write):
    found = cases(write(line()), "x[i] = 2^i - 1", "--save", "s.cert")
    assert {case["where"]: case["value"] for case in found} == {
        "for every real d with 0 < d < 2": "d + 2",
        "for d = 2": "4",
        "for every real d > 2": None,
    }
    assert sorted(path.name for path in Path().glob("s*.cert")) == [
        "s-2.cert",
        "s-3.cert",
        "s.cert",
    ]


def test_each_case_is_announced_on_standard_error(write):
    done = run("try", write(line()), "x[i] = 2^i - 1")
    assert "trying the case for d = 2" in done.stderr


def test_no_case_is_guessed_once_the_attempts_are_used_up():
    trial = try_strategy(loads(line()), ["x[i] = 2^i - 1"], {}, failures=0)
    [case] = trial.cases
    assert (trial.exit_status, case.status) == (3, "unknown")
    assert "used up" in case.reason


def test_maximizing_in_a_finite_program():
    [case] = cases(
        PROGRAMS / "one-way-trading.cert", "sold[i] = 1/n", "--set", "g=2", "--set", "n=9"
    )
    assert (case["status"], case["value"]) == ("best", "1/9")


def test_a_sequence_that_is_left_open_is_chosen_well():
    [case] = cases(PROGRAMS / "line-running.cert", BEST)
    assert (case["status"], case["value"]) == ("best", "2*d")


def total(given="N integer, N >= 1", goal="maximize", back="<="):
    return f"""\
given: {given}
variables: x[i] >= 0  for i >= 1
{goal}: sum(x[i] for i in 1..N)
subject to:
    y[n]: x[n] {back} 2  for n >= 1
claim: optimum = 2*N
primal: x[i] = 2
dual: y[j] = 1  for 1 <= j <= N
"""


def steps(early, change, late):
    return f"x[i] = {early} for 1 <= i <= {change}", f"x[i] = {late} for i >= {change + 1}"


def summary(found):
    return [tuple(case[key] for key in ("where", "status", "value", "gap")) for case in found]


@pytest.mark.parametrize("change", [10, 1000, 10**6])
def test_a_fixed_objective_needs_both_sides_too(write, change):
    assert summary(cases(write(total()), *steps(1, change, 2))) == [
        (f"for every integer N with 1 <= N <= {change}", "best", "N", "N"),
        (f"for every integer N >= {change + 1}", "best", f"2*(N - {change // 2})", str(change)),
    ]


@pytest.mark.parametrize(
    ("given", "inside"),
    [
        ("N integer, N >= 8, (-1)^N = 1", [8, 10, 12, 14, 500]),
        ("N integer, 9 <= N <= 12", [9, 10, 11, 12]),
        ("N integer, N >= 1, (N - 4)*(N - 9) > 0", [1, 3, 10, 11, 500]),
        ("N integer, N >= 1, N != 5", [1, 4, 6, 10, 11, 500]),
    ],
)
def test_the_cases_hold_each_point_of_an_awkward_domain_once(write, given, inside):
    found = cases(write(total(given, "minimize", ">=")), *steps(4, 10, 3))
    assert {case["status"] for case in found} == {"best"}
    for size in inside:
        [text] = [c["certificates"][0] for c in found if contains(c["certificates"][0], N=size)]
        assert claimed(text, N=size) == ("<=", 3 * size + min(size, 10))


def test_a_worst_row_that_only_the_larger_programs_have(write):
    text = "given: N integer, N >= 1, N != 5\nvariables:\n B\n x[i] for i >= 1\nminimize: B\n"
    found = cases(write(text + "subject to:\n y[i]: B >= x[i] for 1 <= i <= N"), *steps(2, 10, 3))
    assert summary(found) == [
        ("for every integer N with N != 5, N >= 11", "best", "3", None),
        ("for every integer N with 1 <= N <= 10, N != 5", "best", "2", None),
    ]


def test_the_gap_is_from_an_included_problem_on_a_narrower_domain(write):
    write(total(), "wide.cert")
    narrow = write("problem: wide.cert\ngiven: n integer, 0 <= n <= N - 20")
    [case] = cases(narrow, *steps(1, 10, 2), "--set", "n=3")
    assert (case["status"], case["gap"]) == ("best", "10")


def test_a_fixed_objective_with_no_first_index(write):
    text = "variables: x[i] for i <= 5\nminimize: x[0] + x[1]\nsubject to:\n y: x[0] >= 0"
    [case] = cases(write(text), "x[i] = i + 1")
    assert (case["status"], case["value"], len(case["certificates"])) == ("best", "3", 2)


def test_a_strategy_may_read_what_it_leaves_open(write):
    text = "variables:\n B\n x\nminimize: B\nsubject to:\n y: x >= 6"
    [case] = cases(write(text), "x = 2*B")
    assert (case["status"], case["value"]) == ("best", "3")


def test_discovery_can_give_the_cases(write):
    text = "given: p real, p > 0\nvariables:\n B\n u >= 0\n x\nmaximize: B + u\nsubject to:\n"
    found = cases(write(text + " y: B <= x\n z: B <= 3\n w: u <= 1"), "x = p")
    assert {case["value"] for case in found} == {"p + 1", "4"}


@pytest.mark.parametrize("end", ["\r", "\f", "\x85", "\u2028", "\u2029"])
def test_no_row_hides_in_a_strategy(end):
    done = run("try", "line-search", f"{BEST} # note{end}subject to: z: B >= 5*d")
    assert "5*d" not in done.stdout
    assert done.exit_code == 2 or "the best value that it achieves is 2*d" in done.stdout


def test_what_cannot_be_settled_says_so(write):
    [case] = cases(write(line()), "x[i] = 9^9^9^i", "--save", "s.cert", status=3)
    assert (case["status"], case["certificates"]) == ("unknown", [])
    assert not Path("s.cert").exists()


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        ("z[i] = 1", "gives values to B, x"),
        ("x[i] = 1/(i - 3)", "<strategy>:1:9: error: This is a division by zero"),
        ("x[i] = 1 for i >= 2", "no line gives x[1]"),
        ("x[1] = 1; x[i] = 2", "the one on line 1."),
        ("x[i] = 1\nclaim: optimum = 1", "<strategy>:2:6: error: No section or label"),
        ("", "The strategy is empty"),
    ],
)
def test_bad_strategies(strategy, message):
    done = run("try", "line-search", strategy)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
