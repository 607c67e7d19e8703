import pytest
from flint import arb, fmpq, fmpq_poly

from tests.finite.programs import example
from verifier.finite.evaluation.values import Evaluator
from verifier.finite.sums.c_finite import CFiniteSequence, Diverges


def sequence(numerator, denominator):
    return CFiniteSequence(
        Evaluator(example("line-search"), {}), fmpq_poly(numerator), fmpq_poly(denominator)
    )


@pytest.mark.parametrize(
    "denominator", [[1, -1], [1, 1], [1, 0, 1], [1, -1, -1], [2, -5, 2], [1, -1, 1]]
)
def test_a_root_on_or_beyond_the_unit_circle_diverges(denominator):
    with pytest.raises(Diverges):
        sequence([1], denominator).total()


def test_a_growing_root_that_cancels_does_not_diverge():
    assert sequence([1, -2], [2, -5, 2]).total() == 1


@pytest.mark.parametrize("denominator", [[1, -1, -1], [1, -5, 8, -4], [1, -3, 1, 2], [1, 0, 0, -8]])
def test_enclosures_contain_the_exact_term(denominator):
    terms = sequence([3, -1], denominator)
    for t in (0, 1, 17, 3001):
        enclosure, value = terms.enclose(t), terms.term(t)
        assert arb(enclosure).overlaps(arb(value))
        assert abs(enclosure - value) <= abs(value) / 10**12 + fmpq(1, 10**12)
