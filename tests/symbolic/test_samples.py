import pytest

from tests.campaign.notation import context, term
from verifier.kernel.facts import POSITIVE
from verifier.symbolic.samples import points, sign_of, value_at, violation


@pytest.mark.parametrize(
    "facts", ["0 < a; a < b; b < 1/100", "m >= 2; 3*m <= n; n <= m^2", "a != 0; 2^n > 10*a^2"]
)
def test_the_samples_meet_the_facts(facts):
    known = context(facts)
    assert len(points(known)) > 3
    for point in points(known):
        assert all(sign_of(value_at(fact, point)) in signs for fact, signs in known.facts.known)


def test_a_closed_end_is_sampled_and_an_open_one_is_not():
    assert violation(term("a"), POSITIVE, context("a >= 0")) is not None
    assert violation(term("a"), POSITIVE, context("a > 0")) is None


@pytest.mark.parametrize("text", ["1/(n - 10^6)", "y[n]", "3^n"])
def test_no_value_where_a_term_is_undefined_unknown_or_huge(text):
    [point] = points(context("n == 10^6"))
    assert value_at(term(text), point) is None
