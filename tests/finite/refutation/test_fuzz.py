import json
import shlex
from fractions import Fraction

import pytest
from hypothesis import find, given, settings

from tests.cli.running import run
from tests.examples.paths import EXAMPLES, FOLDER
from tests.finite.programs import BIDDING
from verifier.strategies import parameters

seeded = settings(derandomize=True, database=None, deadline=None)
TRADEOFF = EXAMPLES["star-tradeoff"]
FILES = {
    "a guess.cert": "problem: star-search\nclaim: optimum <= (m + 1/2)*d\n",
    "threshold.cert": (
        "given: a real, a > 0\nvariables: B\nminimize: B\nsubject to:\n"
        "y: B >= (a - 40.5)*(400 - a)\nprimal: B = 0\n"
    ),
    "turning.cert": (
        "variables: x[i] >= 0 for i >= 1\nminimize: x[1]\nsubject to:\n"
        "y: x[1] >= 0\nprimal: x[i] = 24.5 - i\n"
    ),
    "family.cert": BIDDING.replace("optimum >= K", "optimum >= K^2/3"),
    "bare.cert": "problem: line-search\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def fuzzed(*arguments):
    result = run("fuzz", "--json", *arguments)
    return result.exit_code, json.loads(result.stdout)["results"]


def test_finding_nothing_cannot_be_taken_for_a_proof(folder):
    result = run("fuzz", "line-search", "--examples", 30)
    assert result.exit_code == 0
    assert "No counterexample" in result.stdout
    assert "may still be false" in result.stdout
    assert "prove" not in result.stdout
    assert {path.name for path in folder.iterdir()} == set(FILES)


def test_the_seed_decides_the_examples():
    runs = [fuzzed("line-search", "--examples", 30, "--seed", seed)[1][0] for seed in (1, 1, 2)]
    assert runs[0] == runs[1]
    assert runs[0]["comparisons"] != runs[2]["comparisons"]
    assert 10 < runs[0]["examples"] <= 30


@pytest.mark.parametrize(
    ("name", "values", "subject"),
    [
        (EXAMPLES["star-doubling"], {"m": "3", "d": "1"}, "row y[2]"),
        ("threshold.cert", {"a": "41"}, "row y"),
        ("turning.cert", {}, "the sign of x[25]"),
    ],
)
def test_a_failure_is_shrunk(name, values, subject):
    status, (result,) = fuzzed(name)
    assert (status, result["outcome"]) == (1, "counterexample")
    assert (result["counterexample"]["parameters"], result["counterexample"]["subject"]) == (
        values,
        subject,
    )


@pytest.mark.parametrize("name", ["a guess.cert", "threshold.cert", "turning.cert", "family.cert"])
def test_the_printed_command_replays_the_failure(name):
    _, (first,) = fuzzed(name)
    assert first["replay"] in run("fuzz", name).stdout
    status, (again,) = fuzzed(*shlex.split(first["replay"])[2:], "--seed", 99)
    assert (status, again["examples"]) == (1, 1)
    assert again["counterexample"] == first["counterexample"]


def test_a_claim_without_evidence_falls_to_a_truncation():
    found = fuzzed("a guess.cert")[1][0]["counterexample"]
    assert found["claim_falls"]
    assert Fraction(found["left"]) > Fraction(found["right"])


@pytest.mark.parametrize(
    "arguments",
    [
        ["missing.cert"],
        ["bare.cert"],
        [EXAMPLES["ratio-one"]],
        [FOLDER / "invalid"],
        ["star-search", "--set", "m=1"],
        ["star-search", "--set", "k=1"],
        [EXAMPLES["star-search-three-rays"], "--set", "m=4"],
    ],
)
def test_bad_input_is_status_2_with_a_mend(arguments):
    status, results = fuzzed(*arguments)
    assert status == 2
    assert all(each["outcome"] == "invalid" and each["error"]["mend"] for each in results)


def test_one_bad_file_stops_no_other():
    status, results = fuzzed("missing.cert", "turning.cert")
    assert (status, [each["outcome"] for each in results]) == (2, ["invalid", "counterexample"])
    assert run("fuzz").exit_code == 2


@seeded
@given(parameters(TRADEOFF))
def test_the_exported_strategy_stays_in_the_domain(values):
    m, d, r = values["m"], values["d"], values["r"]
    assert (type(m), type(d), type(r)) == (int, Fraction, Fraction)
    assert m >= 2 and d > 0 and 1 < r < Fraction(m, m - 1)


@pytest.mark.parametrize(
    "wanted",
    [
        lambda v: v["r"] == 2,
        lambda v: v["r"] < 1 + Fraction(1, 10**15),
        lambda v: v["d"] > 10**15,
        lambda v: v["d"] < Fraction(1, 10**15),
    ],
)
def test_the_exported_strategy_reaches_ends_and_extremes(wanted):
    strategy = parameters(EXAMPLES["line-tradeoff"])
    assert wanted(
        find(strategy, wanted, settings=settings(seeded, max_examples=500, phases=["generate"]))
    )
