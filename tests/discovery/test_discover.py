import json
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

import verifier
from tests.cli.running import run
from tests.discovery.lines import PROGRAMS, bare_text, claimed, contains, is_proved, line
from verifier.discovery.conclusions import proving
from verifier.discovery.expressions import bare
from verifier.language.reader import load, loads


@pytest.mark.parametrize(
    ("name", "values", "optimum"),
    [
        ("line-search", {"d": 5}, fmpq(10)),
        ("line-tradeoff", {"d": 4, "r": "3/2"}, fmpq(6)),
        ("ski-rental", {"b": 3}, fmpq(27, 19)),
    ],
)
def test_the_library_comes_back_from_its_bare_programs(write, name, values, optimum):
    result = verifier.discover(write(bare_text(name)))
    [theorem] = result.theorems
    assert result.proved
    assert claimed(theorem.certificate, **values) == ("=", optimum)
    assert loads(theorem.certificate).parameters == load(name).parameters


@pytest.mark.parametrize(
    ("name", "values", "optimum"),
    [
        ("rising-turn-cost", {"d": 1, "e": 3}, fmpq(14)),
        ("head-start", {"d": 1, "h": 1}, fmpq(-2)),
        ("unequal-speeds", {"v": 2, "a": 1, "b": 1}, fmpq(2)),
        ("star-rising-turn-cost", {"k": 2}, fmpq(4)),
        ("geometric-turn-cost", {"g": 1}, fmpq(8)),
        ("contracts-with-setup", {"p": 2, "s": 4}, fmpq(15)),
        ("balance", {"k": 3}, fmpq(8, 27)),
        ("one-way-trading", {"n": 3, "g": 2}, fmpq(1, 2)),
        ("even-odd", {"d": 1, "e": 1}, fmpq(2)),
        ("alternating", {}, fmpq(10, 3)),
        ("residual-rent", {"b": 3, "a": 0}, fmpq(27, 19)),
        ("telescoping", {"n": 4}, fmpq(5, 4)),
        ("two-terms", {"d": 2}, fmpq(7)),
        ("star-floor", {"m": 2, "d": 1}, fmpq(4)),
        ("star-running", {"m": 3, "d": 4}, fmpq(15)),
    ],
)
def test_variants(name, values, optimum):
    path = PROGRAMS / f"{name}.cert"
    result = verifier.discover(path)
    assert result.proved
    text = result.theorems[0].certificate
    assert claimed(text, **values) == ("=", optimum)
    assert bare(loads(text, str(path))) == load(path)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (line(more="cap: B <= 3*d/2"), "infeasible"),
        (line(ratio="7"), "infeasible"),
        (line(ratio="c", given="given: c real, c < 8"), "infeasible"),
        (line(goal="maximize"), "unbounded"),
        ("variables: x\nminimize: x\nsubject to:\n a: x <= 1", "unbounded"),
    ],
)
def test_programs_with_no_optimum(write, text, answer):
    result = verifier.discover(write(text))
    assert result.proved
    assert loads(result.theorems[0].certificate).claim.relation == answer


def test_an_irrational_optimum_gets_bounds_an_estimate_and_advice(write):
    done = run("discover", write(line(ratio="10")), "--json")
    data = json.loads(done.stdout)
    assert (done.exit_code, data["proved"]) == (3, False)
    bounds = dict(claimed(each["certificate"], d=1) for each in data["theorems"])
    # The optimum is (5 - sqrt 5)/2, the lesser root of r^2 - 5r + 5.
    low, high = bounds[">="], bounds["<="]
    assert low**2 - 5 * low + 5 > 0 > high**2 - 5 * high + 5
    assert high - low < fmpq(1, 10**4)
    assert "1.381966" in data["estimate"]
    assert "irrational" in data["advice"]


def test_an_answer_that_changes_with_a_parameter_comes_in_cases():
    done = run("discover", PROGRAMS / "plain.cert")
    assert done.exit_code == 3
    for case in ("2 for every real a with 0 < a < 1/2", "2*a for every real a > 3"):
        assert f"# Proved: optimum = {case}." in done.stdout
    assert is_proved(done.stdout)


def greatest(given, *floors):
    rows = "".join(f"    y{place}: x >= {floor}\n" for place, floor in enumerate(floors))
    return f"given:\n{given}\nvariables: x\nminimize: x\nsubject to:\n{rows}"


@pytest.mark.parametrize(
    ("conditions", "inside"),
    [
        ("n >= 8, (-1)^n = 1", [8, 10, 1000]),
        ("n >= 16, (-1)^n = 1", [16, 18, 1000]),
        ("n <= -7, (-1)^n = -1", [-7, -9, -1001]),
        ("n >= 8, (-1)^n = 1, n != 10", [8, 12, 1000]),
        ("(n - 3)*(n - 1000) = 0", [3, 1000]),
    ],
)
def test_a_sampled_domain_is_not_the_whole(write, conditions, inside):
    result = verifier.discover(write(greatest(f"n integer, {conditions}", "n")))
    assert result
    assert all(claimed(result.theorems[0].certificate, n=n) == ("=", n) for n in inside)


@pytest.mark.parametrize(
    ("given", "statement"),
    [
        ("n integer, 7 < n < 10, (-1)^n = 1", "optimum = 8 for n = 8"),
        ("n real, n^2 = 4, n > 0", "optimum = 2 for n = 2"),
        ("n real\nm real, n + m = 1, n = m", "optimum = 1/2 for n = 1/2 and m = 1/2"),
    ],
)
def test_a_domain_that_is_proved_to_be_one_point(write, given, statement):
    result = verifier.discover(write(greatest(given, "n")))
    assert (result.proved, result.theorems[0].statement) == (True, statement)


@pytest.mark.parametrize(
    ("tie", "settings"),
    [("q real\ns real, s = p + q", {"s": 1}), ("q real, q = 1 - p", {})],
)
def test_tied_parameters_come_in_cases(write, tie, settings):
    text = greatest(f"p real, 0 < p < 1\n{tie}", "p", "q")
    result = verifier.discover(write(text), parameters=settings)
    assert not result
    assert "cover the domain case by case" in result.open
    for p in (fmpq(1, 100), fmpq(3, 7), fmpq(1, 2), fmpq(2, 3)):
        [text] = [t.certificate for t in result.theorems if contains(t.certificate, p=p, q=1 - p)]
        assert claimed(text, p=p, q=1 - p) == ("=", max(p, 1 - p))


def test_a_threshold_far_from_every_sample(write):
    result = verifier.discover(write(greatest("n integer, n >= 1", "n", "10^12")))
    assert [each.statement for each in result.theorems] == [
        "optimum = 1000000000000 for every integer n with 1 <= n <= 1000000000000",
        "optimum = n for every integer n >= 1000000000001",
    ]


def test_a_program_with_no_closed_form_is_solved_at_one_size():
    result = verifier.discover(PROGRAMS / "secretary.cert")
    assert (result.proved, bool(result)) == (False, False)
    assert result.theorems[-1].statement == "optimum = 459/1120 for n = 8"


def test_nothing_counts_without_the_kernel(write, monkeypatch):
    judge = proving.judge

    def doubting(certificate, **options):
        found = judge(certificate, patient=False)
        return replace(found, result=replace(found.result, verdict="unknown"))

    monkeypatch.setattr(proving, "judge", doubting)
    done = run("discover", write(line()), "--set", "d=1", "-o", "out.cert")
    assert done.exit_code == 3
    assert "Proved: nothing." in done.stdout
    assert "Guess, not proved:\n    claim: optimum = 2\n" in done.stdout
    assert not Path("out.cert").exists()


def test_standard_output_is_the_certificate_and_nothing_else(write):
    done = run("discover", write(line().replace("d", "δ")))
    assert done.exit_code == 0
    assert done.stdout.startswith("format: 1\n")
    assert "x[i] = δ*(2^i - 1)/2\n" in done.stdout
    assert is_proved(done.stdout)
    assert "truncation" in done.stderr


def test_an_entry_too_far_out_is_a_partial_result(write):
    text = "variables: x[i] >= 0 for i >= 1\nminimize: x[10^5000]\nsubject to: y: x[10^5000] >= 1"
    assert run("discover", write(text + "\n z[10^5000]: x[1] >= 1")).exit_code == 3


def test_a_file_is_replaced_only_when_asked(write):
    write("mine", "out.cert")
    assert run("discover", "line-search", "-o", "out.cert").exit_code == 2
    assert Path("out.cert").read_text() == "mine"
    done = run("discover", "line-search", "-o", "out.cert", "--force")
    assert (done.exit_code, done.stdout) == (0, "")
    assert verifier.check("out.cert").verdict == "proved"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (line(), ["--set", "q=1"], "no parameter `q`"),
        (line(), ["--set", "d=-1"], "outside the domain"),
        (line(given="fix: d = 2"), ["--set", "d=1"], "d is fixed at 2"),
        (line(more="early: x[0] >= 1"), [], "outside the range"),
        (line(given="given: e real, 1 < e < 0"), [], "domain is empty"),
    ],
)
def test_bad_input(write, text, options, message):
    done = run("discover", write(text), *options)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
