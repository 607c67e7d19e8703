"""The combinators."""

import pytest

from tests.campaign import notation
from tests.search.tables import Closes, Declines, obligation, table
from verifier.kernel.labels import Subject, Topic
from verifier.kernel.logic import Have
from verifier.kernel.work import OutOfWork, budget, spend
from verifier.search.goals import prove
from verifier.search.signs import SOLVER, prove_sign
from verifier.search.tactics import Stuck, at_most, was_cut_short


@table(
    Closes("contradictory facts", "a > 1; a < 0 |- 0 > 1", "absurd"),
    Closes("a symbol that the facts fix", "n > 2; n < 4 |- 2^n == 8", "substitute"),
    Closes("a sign, by a lemma", "when(a^2 + a + 1 > 0, 1) == 1", "have"),
    Closes("a sign, by cases", "when(a < 0, -2*a) + a >= 0", "split"),
    Closes("a remainder", "(-1)^n*(-1)^n == 1", "residues"),
    Declines("one case is false", "when(a < 0, -a/2) + a >= 0"),
    Declines("a sign inside a sum", "n >= 0 |- sum(when(j*a > 1, 1), j, 0, n) >= 0"),
)
def test_solve_answers_the_questions_of_evaluation(row):
    row.check(SOLVER.evident)


def test_each_goal_of_a_rule_gets_the_tactic_for_its_label():
    goal, rule = notation.goal("n >= 0 |- 2^n + 1 > n"), Have(notation.holds("2^n > n"))
    proof = SOLVER.by(rule, goal, SOLVER.evident, {"lemma": prove_sign})
    assert [child.rule.name for child in proof.children] == ["evaluate", "arithmetic"]
    with pytest.raises(Stuck) as raised:
        SOLVER.by(rule, goal, SOLVER.evident, {"rest": prove_sign})
    assert raised.value.goal.label == "lemma"


def test_a_failure_says_what_it_is_about_and_where_it_is_false():
    text = "variables: B; minimize: B; subject to: y[n]: B >= n for n >= 0"
    with pytest.raises(Stuck) as raised:
        prove(obligation(f"{text}; claim: optimum <= 2; primal: B = 2", "primal-rows")())
    stuck = raised.value
    assert stuck.subjects == [Subject(Topic.OBLIGATION, "primal-rows"), Subject(Topic.ROW, "y")]
    [index] = stuck.point.values()
    assert index > 2


def test_an_attempt_spends_no_more_than_its_share():
    goal = notation.goal("1 > 0")
    with budget(100) as meter:
        with at_most(30, goal):
            spend(10)
        assert (meter.left, was_cut_short()) == (90, False)
        with pytest.raises(Stuck) as raised, at_most(30, goal):
            spend(1000)
        assert (meter.left, was_cut_short(), raised.value.limit) == (60, True, 30)
        with pytest.raises(OutOfWork), at_most(500, goal):
            spend(61)
