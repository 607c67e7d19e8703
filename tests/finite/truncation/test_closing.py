import pytest
from flint import fmpq

from tests.finite.programs import about, example, point
from verifier.finite.evaluation.values import TooLarge
from verifier.finite.truncation.building import truncate
from verifier.finite.truncation.closing import CannotClose, closing_row


def test_the_closing_row_of_the_line():
    """The rows beyond 3 have the weight 1/8 in all, and row 4 has 1/16."""
    columns = [("B", ()), ("x", (2,)), ("x", (3,))]
    coefficients, side = closing_row(example("line-search"), point(d=1), 3, columns)
    assert list(coefficients.values()) == [fmpq(1, 8), fmpq(-1, 4), fmpq(1, 4)]
    assert side == fmpq(5, 8)


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "has none"), ("dual: y[j] = 1", "diverges"), ("dual: y[j] = 1/j^3", "no recurrence")],
)
def test_why_a_truncation_cannot_be_closed(text, words):
    with pytest.raises(CannotClose, match=words):
        closing_row(about("line-search", text), point(d=1), 3, [("B", ())])


def test_the_closing_row_has_a_budget_of_its_own():
    line, at = example("line-search"), point(d=1)
    assert len(truncate(line, at, 3, closing_budget=10).rows) == 3
    assert len(truncate(line, at, 3, closed=True).rows) == 4
    with pytest.raises(TooLarge):
        truncate(line, at, 3, closed=True, closing_budget=10)
