from dataclasses import replace
from fractions import Fraction

import pytest

import verifier
from tests.checking.files import TESTS, certificates
from tests.cli.running import BROKEN, FALSE, TRUE
from tests.examples.paths import BY_KIND, EXAMPLES
from verifier.base import library
from verifier.checking import pipeline
from verifier.checking.files import check_text
from verifier.kernel.proof import Acceptance


def stem(path):
    return path.stem


@pytest.mark.parametrize("path", BY_KIND["true"] + certificates("programs"), ids=stem)
def test_true_certificates_are_proved(path):
    result = verifier.check(path)
    assert result.verdict == "proved"
    assert all(each.status == "proved" and each.rules for each in result.obligations)


@pytest.mark.parametrize("name", library.bundled())
def test_the_library_meets_its_expectations(name):
    assert verifier.check(name).passed


@pytest.mark.parametrize(
    ("name", "obligation", "claim_falls"),
    [
        ("line-late-failure", "primal-signs", False),
        ("line-leaking-dual", "tail", True),
        ("line-section-6-strategy", "primal-rows", False),
        ("line-tradeoff-too-wide", "tail", True),
        ("line-tradeoff-wrong-root", "tail", True),
        ("star-doubling", "primal-rows", False),
        ("star-leaking-dual", "tail", True),
        ("star-theorem-7-strategy", "primal-rows", False),
    ],
)
def test_false_certificates_are_refuted(name, obligation, claim_falls):
    result = verifier.check(EXAMPLES[name])
    found = result.counterexample
    assert (result.verdict, result.exit_status) == ("refuted", int(result.expect != "refuted"))
    assert (found.obligation, found.claim_falls) == (obligation, claim_falls)
    left, right = Fraction(found.left), Fraction(found.right)
    assert left > right if found.relation == "<=" else left < right


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ratio-one", "division by zero"),
        ("empty-domain", "domain is empty"),
        ("index-out-of-range", "x[0]"),
        ("not-linear", "not linear"),
        ("primal-has-a-hole", "x[2]"),
    ],
)
def test_invalid_files_name_their_cause(name, cause):
    result = verifier.check(EXAMPLES[name])
    assert (result.verdict, result.exit_status) == ("invalid", 2)
    assert cause in result.error.message
    assert result.error.line and result.error.mend


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("problem: line-search", "no claim"),
        ("problem: line-search\nclaim: optimum = 2*d\ndual: y[j] = 1/2^j", "no `primal`"),
        ("problem: line-search\nclaim: unbounded\nprimal:\n B = 2*d\n x[i] = 0", "unbounded"),
        (
            "given: n integer, n >= 3, 2^n <= n\nvariables: B\nminimize: B\n"
            "subject to: y: B >= 0\nclaim: optimum >= 1",
            "conditions",
        ),
    ],
)
def test_a_file_that_makes_no_case_is_invalid(text, cause):
    result = check_text(text)
    assert result.verdict == "invalid"
    assert cause in result.error.message


@pytest.mark.parametrize("name", ["line-search", "line-tradeoff", "star-search"])
def test_closed_truncations_equal_the_claim(name):
    closed = [each for each in verifier.check(name).truncations if each.closed]
    assert len({tuple(each.parameters.items()) for each in closed}) >= 2
    assert all(each.status == "optimal" and each.optimum == each.claimed for each in closed)


def test_a_wrong_value_that_got_past_the_kernel_is_an_internal_error(monkeypatch):
    text = library.locate("line-search").read_text().replace("optimum = 2*d", "optimum = 2.001*d")
    monkeypatch.setattr(pipeline, "probe", lambda certificate: None)
    monkeypatch.setattr(pipeline, "search", lambda *arguments: pipeline.Findings())
    monkeypatch.setattr(pipeline, "verify", lambda *arguments: Acceptance({}, ()))
    with pytest.raises(verifier.InternalError):
        check_text(text)


def test_a_proof_that_the_kernel_refuses_proves_nothing(monkeypatch):
    honest = pipeline.search

    def swapped(*arguments):
        findings = honest(*arguments)
        names = findings.proofs["dual"][0]
        proofs = {**findings.proofs, "dual": (names, findings.proofs["primal"][1])}
        return replace(findings, proofs=proofs)

    monkeypatch.setattr(pipeline, "search", swapped)
    assert verifier.check("line-search").verdict == "unknown"


def test_a_spent_budget_ends_in_unknown(monkeypatch):
    monkeypatch.setattr(pipeline, "FIRST_SEARCH", 3000)
    monkeypatch.setattr(pipeline, "SECOND_SEARCH", 3000)
    result = verifier.check("star-search")
    assert (result.verdict, result.exit_status) == ("unknown", 3)
    assert any("budget" in (each.advice or "") for each in result.obligations)


def test_a_beaten_bound_is_blamed_on_an_obligation_that_is_open():
    text = (TESTS / "programs/telescoping.cert").read_text()
    result = check_text(text.replace("y[j]: u + v", "y[j]: u - v"))
    assert (result.verdict, result.counterexample.obligation) == ("refuted", "dual-columns")


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (TRUE, "proved"),
        (TRUE + "expect: refuted", "proved"),
        (FALSE, "refuted"),
        (FALSE + "expect: refuted", "refuted"),
        (BROKEN, "invalid"),
        ("given: r real, r^2 = 2\n" + TRUE + "expect: unknown", "unknown"),
        (None, "invalid"),
    ],
)
def test_a_result_is_true_only_if_it_is_proved(text, verdict, tmp_path):
    if text is not None:
        (tmp_path / "a.cert").write_text(text)
    result = verifier.check(tmp_path / "a.cert")
    assert (result.verdict, bool(result)) == (verdict, verdict == "proved")


# Pell's equation lets t be 1, at values that no sample reaches. There the row is false.
HIDDEN = """
    given:
        a integer, a >= 1
        b integer, b >= 1
        t integer, 0 <= t <= 1, t*(a^2 - 61*b^2 - 1) = 0
    variables: x[i] for 1 <= i <= 1
    minimize: x[1]
    subject to: y: x[1] >= {demand}
    claim: optimum <= 2
    primal:
        x[1] = 1
        {piece}
"""


@pytest.mark.parametrize(
    ("demand", "piece", "name"),
    [("1 + t", "x[i] = 1 for 1 <= i <= t", "pieces"), ("1 + 0*(1/(1 - t))", "", "defined")],
)
def test_no_evidence_is_called_proved_in_a_file_that_may_be_ill_formed(demand, piece, name):
    result = check_text(HIDDEN.format(demand=demand, piece=piece))
    statuses = {each.name: each.status for each in result.obligations}
    assert (result.verdict, statuses[name], statuses["domain"]) == ("unknown", "open", "proved")
    assert statuses["primal-rows"] == statuses["primal-signs"] == "unchecked"
