import pytest

from tests.campaign.notation import context, function, term
from verifier.kernel.facts import NONNEGATIVE, Undecided
from verifier.symbolic.asymptotics import beyond, late


def test_a_question_about_the_index_is_answered_for_a_large_one():
    facts = context("m >= 0")
    found = late(function("j: when(j <= 2*m, 5) + 1"), facts)
    assert found.terms == (term("1"),)
    assert facts.facts.holds(beyond(found.thresholds, facts) - term("2*m + 1"), NONNEGATIVE)


def test_an_alternating_formula_has_a_term_for_each_remainder():
    found = late(function("j: (-1)^j + 2"), context(""))
    assert (found.stride, found.terms) == (2, (term("3"), term("1")))


def test_the_ratios_of_the_strands():
    found = late(function("j: j*g^j + 1/2^j"), context("g > 1"))
    assert set(found.ratios()) == {term("g"), term("1/2")}


def test_a_question_about_a_parameter_is_passed_on():
    with pytest.raises(Undecided):
        late(function("j: when(g > 0, j)"), context("", "g"))
