import pytest
from flint import fmpq

from tests.finite.programs import BIDDING, TRUE, about, changed, example
from verifier.base.errors import InternalError
from verifier.finite.refutation.crosscheck import claim_falls, cross_check
from verifier.finite.refutation.probe import probe
from verifier.language.reader import loads

FARKAS = """
variables: x[i] >= 0 for i >= 1
minimize: x[1]
subject to:
    y[n]: x[n+1] <= x[n]/2 - 1  for n >= 1
    cap: x[1] <= 1
claim: infeasible
dual:
    y[1] = 2
    cap = 1
"""


def solved(certificate, closed):
    entries = cross_check(certificate)
    return [each for each in entries if each.closed == closed and each.status != "skipped"]


@pytest.mark.parametrize("name", TRUE)
def test_each_kind_of_truncation_is_solved_or_explained(name):
    entries = cross_check(example(name))
    assert {each.closed for each in entries} == {False, True}
    assert all(each.note for each in entries if each.status == "skipped")
    assert all(each.optimum == each.claimed for each in entries if each.closed)


def test_the_star_closes_at_several_m():
    entries = solved(example("star-search"), closed=True)
    assert len({each.parameters["m"] for each in entries}) == 3
    for each in entries:
        m, d = int(each.parameters["m"]), fmpq(each.parameters["d"])
        assert fmpq(each.optimum) == (fmpq(m**m, (m - 1) ** (m - 1)) - m) * d


def test_plain_truncations_of_the_line_follow_their_closed_form():
    entries = solved(example("line-search"), closed=False)
    assert len(entries) == 3
    for each in entries:
        gap = (2 - fmpq(2) ** (1 - each.size)) / each.size
        assert fmpq(each.optimum) == (2 - gap) * fmpq(each.parameters["d"])


@pytest.mark.parametrize("error", ["+ 1/10^30", "- 1/10^30"])
@pytest.mark.parametrize("name", ["line-search", "line-tradeoff", "star-search", "ski-rental"])
def test_a_planted_wrong_value_is_caught(name, error):
    with pytest.raises(InternalError, match="the proof gives"):
        cross_check(changed(name, "\nprimal:", f" {error}\nprimal:"))


@pytest.mark.parametrize(
    "text",
    [
        "claim: optimum <= d",
        "claim: optimum >= 3*d\ndual: y[j] = 1/2^j",
        "claim: optimum >= d\ndual: y[j] = 1",
        "claim: infeasible\ndual: y[j] = 1/2^j",
        "claim: optimum <= 1/(d - 1)",
    ],
)
def test_one_sided_claims_are_caught_too(text):
    with pytest.raises(InternalError):
        cross_check(about("line-search", text))


def test_a_farkas_dual_closes_to_an_infeasible_program():
    assert {each.status for each in solved(loads(FARKAS), closed=True)} == {"infeasible"}


def test_a_member_of_a_family_is_held_to_its_bound():
    assert solved(loads(BIDDING), closed=False)
    with pytest.raises(InternalError):
        cross_check(loads(BIDDING.replace("optimum >= K", "optimum >= 10^9*K")))


def test_a_truncation_can_show_the_claim_itself_false():
    certificate = changed("line-search", "2*d", "1.9*d")
    found = claim_falls(certificate, probe(certificate))
    assert found.claim_falls
    assert "truncation of size" in found.reason


@pytest.mark.parametrize("relation", ["=", ">="])
def test_a_finite_program_is_solved_whole_against_the_claim(relation):
    certificate = changed("ski-rental", "optimum = ratio", f"optimum {relation} ratio + 1/1000")
    assert "the whole program" in claim_falls(certificate, probe(certificate)).reason


@pytest.mark.parametrize("name", ["star-doubling", "line-section-6-strategy"])
def test_a_true_claim_with_bad_evidence_does_not_fall(name):
    found = claim_falls(example(name), probe(example(name)))
    assert not found.claim_falls
    assert "Only this evidence" in found.reason
