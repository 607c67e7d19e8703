"""Each kind of hint turns an `unknown` into a proof, and no hint proves what is false."""

import pytest

from tests.checking.files import left_open
from verifier.checking.files import check_text

# Only ratios between about 0.68 and 0.70 give a barrier.
NARROW_BARRIER = """
    variables:
        B
        x[i] >= 0  for i >= 1
    minimize: B
    subject to:
        y[1]: 2*x[1] + x[2] + 1 <= B
        y[n]: sum(x[i] for i in 1..n+1) + x[n] + n <= B + 8.23*x[n-1]  for n >= 2
    claim: optimum >= 4/3
    dual: y[n] = 3/4^n
"""
INEQUALITY = """
    given:
        a real, a >= 0
        b real, b >= 0
        c real, c >= 0
    variables: B
    minimize: B
    subject to: y: B + {} >= 0
    claim: optimum <= 0
    primal: B = 0
"""
SCHUR = INEQUALITY.format("a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b)")
SQUARES = ["(a^2*b - c)^2", "(a*b^2 - c - 3)^2", "(a^3 - b*c)^2"]
# The root 2 cancels, and none of the weights gives it away.
HIDDEN_ROOT = """
    given: m integer, m >= 3
    variables: B
    minimize: B
    subject to: y[j]: B >= 0  for j >= 0
    claim: optimum >= 0
    dual:
        y[j] = 1  for 0 <= j <= m - 1
        y[m] = 1/4
        y[j] = 2*y[j-1] + y[j-m]/4 - y[j-m-1]/2  for j >= m + 1
"""


def hinted(text, *hints):
    return text + "\nhints:\n" + "\n".join(hints)


def opened(result):
    assert result.verdict == "unknown"
    return next(each for each in result.obligations if each.status == "open")


@pytest.mark.parametrize(
    ("text", "word", "hints"),
    [
        (NARROW_BARRIER, "barrier", ["barrier y[j] = 0.69^j"]),
        (SCHUR, "split", ["split a >= b", "split b >= c", "split a >= c"]),
        (INEQUALITY.format(" + ".join(SQUARES)), "lemma", [f"lemma {s} >= 0" for s in SQUARES]),
    ],
    ids=["barrier", "split", "lemma"],
)
def test_the_hint_that_is_suggested_gives_a_proof(text, word, hints):
    obligation = opened(check_text(text))
    assert ">=" in obligation.formula
    assert f"`{word} " in obligation.advice
    assert check_text(hinted(text, *hints)).verdict == "proved"


@pytest.mark.parametrize("root", ["2", "1/2"])
def test_a_root_is_taken_from_a_hint(root):
    assert "dual-signs" in left_open(HIDDEN_ROOT, 50_000)
    assert "dual-signs" not in left_open(hinted(HIDDEN_ROOT, f"root {root}"), 50_000)


def test_a_lemma_over_a_range_is_taken_at_the_goal():
    squares = [square.replace("c", "n") for square in SQUARES]
    text = INEQUALITY.replace("y: B + {} >= 0", "y[n]: B + {} >= 0 for n >= 0")
    text = text.format(" + ".join(squares))
    assert left_open(text) == ("primal-rows",)
    assert not left_open(hinted(text, *(f"lemma {square} >= 0 for n >= 0" for square in squares)))


def test_a_barrier_that_fails_is_shown_failing():
    obligation = opened(check_text(hinted(NARROW_BARRIER, "barrier y[j] = 0.9^j")))
    assert obligation.formula.startswith("the barrier on column x")


def test_a_false_lemma_is_named_and_not_used():
    result = check_text(hinted(SCHUR, "lemma a < 0"))
    assert result.verdict == "unknown"
    assert "`a < 0` was not proved" in result.notes[0]


@pytest.mark.parametrize("hint", ["barrier y[j] = j^2/2^j", "barrier y[j] = 1/2^j", "lemma d < 0"])
def test_no_hint_closes_a_leak(hint):
    text = "problem: line-search\nclaim: optimum >= 4*d\ndual: y[j] = (j - 1)/2^j"
    assert left_open(hinted(text, hint)) == ("tail",)
