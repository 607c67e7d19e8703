from dataclasses import replace
from random import Random

import pytest
from click.testing import CliRunner

from tests.campaign import certificates, direct, parsers, proofs, run, witnesses
from tests.campaign.__main__ import main
from tests.campaign.faults import FAULTS
from tests.campaign.outcome import Outcome
from tests.cli.workers import START_METHODS, started_by
from verifier.checking import pipeline
from verifier.checking.files import check_text
from verifier.kernel import obligations
from verifier.language.reader import loads

WRONG_ROW = """given: a real, a > 0
variables: x[i] for i >= 1
minimize: x[1]
subject to:
    y[i]: x[i] >= a*i  for i >= 1
claim: optimum <= 2*a
primal: x[i] = 2*a
"""


def charges(outcome):
    return {charge for charge, _ in outcome.flaws}


@pytest.mark.parametrize("kind", run.QUICK)
def test_the_quick_campaign_finds_no_flaw(kind):
    done = list(run.outcomes({kind: run.QUICK[kind]}))
    assert [(case, outcome) for case, outcome, _ in done if outcome.flaws] == []
    verdicts = {outcome.verdict for _, outcome, _ in done}
    # A kind whose cases were all refused at once would test little.
    deep = {"proved", "refuted", "accepted", "read"}
    assert verdicts == {"refused"} if kind == "leaking-tail" else verdicts & deep


def test_the_long_campaign_is_long():
    assert sum(run.LONG.values()) >= 100_000


CAUGHT_BY = [
    ("barrier", "infinite"),
    ("barrier", "leaking-tail"),
    ("empty-sum", "sized"),
    ("empty-sum", "formula"),
    ("cancelled-divisor", "sized"),
    ("cancelled-divisor", "formula"),
    ("open-scope", "random-data"),
    ("unchecked-base", "random-data"),
    ("one-sided", "try"),
    ("sampled-domain", "try"),
    ("sampled-domain", "discover"),
]


@pytest.mark.parametrize(("fault", "kind"), CAUGHT_BY)
def test_a_planted_fault_fails_the_quick_campaign(fault, kind):
    cases = (run.Case(kind, number) for number in range(run.QUICK[kind]))
    assert any("false proved" in charges(run.perform(case, fault)) for case in cases)


@pytest.mark.parametrize("method", START_METHODS)
def test_a_planted_fault_reaches_a_worker_however_it_starts(method):
    cases = [run.Case("leaking-tail", number) for number in range(run.QUICK["leaking-tail"])]
    caught = next(case for case in cases if run.perform(case, "barrier").flaws)
    with started_by(method):
        [(_, outcome, _)] = run.in_workers([[caught]], 1, "barrier")
    assert charges(outcome) == {"false proved"}


def test_every_fault_is_planted_above():
    assert {fault for fault, _ in CAUGHT_BY} == set(FAULTS)


@pytest.mark.parametrize("text", proofs.LEAKS)
def test_a_leaking_dual_passes_all_but_its_tail(text):
    assert direct.accept(loads(text), 40_000).open == ("tail",)


@pytest.mark.parametrize(
    "change",
    [{"index": "2"}, {"left": "3"}, {"left": "1"}, {"parameters": {"a": "-1"}}],
    ids=["a row that holds", "sides that compare well", "a wrong side", "outside the domain"],
)
def test_a_forged_witness_is_a_false_refuted(change):
    example = check_text(WRONG_ROW).counterexample
    honest, forged = Outcome(), Outcome()
    witnesses.hold(loads(WRONG_ROW), example, honest)
    witnesses.hold(loads(WRONG_ROW), replace(example, **change), forged)
    assert (honest.flaws, honest.notes) == ([], ["witness recomputed"])
    assert charges(forged) == {"false refuted"}


def test_the_probe_does_not_hide_a_kernel_that_accepts_anything(monkeypatch):
    monkeypatch.setattr(obligations, "required", lambda certificate: ("domain",))
    assert pipeline.judge(loads(WRONG_ROW)).result.verdict == "refuted"
    outcome = Outcome()
    certificates.examine(WRONG_ROW, outcome, Random(0))
    assert charges(outcome) == {"false proved"} and len(outcome.flaws) == 2


def test_a_traceback_is_a_flaw(monkeypatch):
    monkeypatch.setattr(parsers, "read_mps", lambda text, file: {}[text])
    outcome = run.perform(run.Case("mps-text", 1))
    assert (outcome.verdict, charges(outcome)) == ("crashed", {"traceback"})
    assert outcome.text


def test_outcomes_depend_on_the_seed_and_not_on_the_jobs():
    def verdicts(seed, jobs):
        return [outcome.verdict for _, outcome, _ in run.outcomes({"mps-text": 150}, seed, jobs)]

    assert verdicts(0, 1) == verdicts(0, 2) != verdicts(1, 1)


def test_the_command_fails_on_a_flaw_and_prints_how_to_see_it_again():
    options = ["--quick", "--kind", "leaking-tail"]
    assert CliRunner().invoke(main, options).exit_code == 0
    failed = CliRunner().invoke(main, [*options, "--plant", "barrier"])
    again = CliRunner().invoke(main, failed.output.split("\n")[0].split()[3:])
    assert (failed.exit_code, again.exit_code) == (1, 1)
    assert "false proved" in again.output and again.output.strip() in failed.output
