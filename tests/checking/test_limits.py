"""Files that are short to write and huge to work out end in a verdict, by counted work."""

import pytest

from verifier.base import library
from verifier.checking.files import check_text

ROW = """
    given:
        n integer, n >= 9
        a real, a > 0
    variables: B
    minimize: B
    subject to: y: B + {} >= 0
    claim: optimum <= 0
    primal: B = 0
"""


@pytest.mark.parametrize(
    "huge", ["9^9^9^n", "sum(2^i for i in 1..10^18)", "(a + n + 1)^5000", "2^(10^6*n) - 3^(999*n)"]
)
def test_a_huge_row_is_unknown_and_says_why(huge):
    result = check_text(ROW.format(huge))
    assert result.verdict == "unknown"
    assert result.notes or any(each.advice for each in result.obligations)


def test_a_large_fixed_value_is_kept_as_a_name():
    text = library.locate("star-search").read_text().replace("let:", "fix: m = 10^9\nlet:")
    assert check_text(text).verdict == "proved"


def test_a_large_value_is_put_in_where_it_is_needed():
    text = ROW.format("3^100 - 3^n").replace("variables:", "fix: n = 100\nvariables:")
    assert check_text(text).verdict == "proved"


def test_a_family_whose_members_are_huge_near_the_edge_is_still_judged():
    text = library.locate("line-ratio").read_text().replace("d > 0", "d >= 0")
    assert check_text(text).verdict == "refuted"
