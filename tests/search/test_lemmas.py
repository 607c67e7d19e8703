"""What search learns of a recurrence, judged by the goals that this lets it prove."""

import pytest

from tests.campaign import notation
from tests.kernel.tables import about
from tests.search.tables import Closes, Declines, table
from verifier.kernel.logic import Have
from verifier.search.goals import prove
from verifier.search.lemmas import Spine, learn_sequences
from verifier.search.signs import SOLVER

SUMMABLE, SIGN = "summable(y[j], j, 0, oo)", "all(y[j] >= 0, j, 0, oo)"
DOUBLE_ROOT = "y[0] = 0; y[1] = 1/2; y[j] = y[j-1] - y[j-2]/4 for j >= 2"
FALLING = "y[0] = 1; y[1] = 1; y[j] = y[j-1]/2 + y[j-2]/4 for j >= 2"
RISING = "y[0] = 1; y[1] = 1; y[j] = y[j-1] + y[j-2] for j >= 2"
# The characteristic polynomial is (x - 2)(x^2 - x/2 - 1/4), and only y[2] = 3/4 cancels the 2.
CANCELLING = "y[0] = 1; y[1] = 1; y[2] = {}; y[j] = 5*y[j-1]/2 - 3*y[j-2]/4 - y[j-3]/2 for j >= 3"


def after_lemmas(goal):
    spine = Spine(goal)
    learn_sequences(spine, [], growth=True)
    return spine.close(SOLVER.solve(spine.goal, prove))


@table(
    Closes("a double root", about(DOUBLE_ROOT, "all(y[j] == j/2^j, j, 0, oo)"), "closed-form"),
    Closes("positive weights", about(RISING, SIGN), "recurrence positive-weights"),
    Closes("decay at an irrational rate", about(FALLING, SUMMABLE), "growth rates"),
    Closes("a root that cancels", about(CANCELLING.format("3/4"), SUMMABLE), "deflate growth"),
    Declines("a wrong closed form", about(DOUBLE_ROOT, "all(y[j] == 1/2^j, j, 1, oo)")),
    Declines("growth", about(RISING, SUMMABLE)),
    Declines("a root that nearly cancels", about(CANCELLING.format("0.750001"), SUMMABLE)),
)
def test_learn_sequences(row):
    row.check(after_lemmas)


@pytest.mark.parametrize(("lemma", "proved"), [("2^n > n", True), ("2^n > n + 1", False)])
def test_a_spine_keeps_only_a_lemma_that_is_proved(lemma, proved):
    goal = notation.goal("n >= 0 |- 1 > 0")
    spine = Spine(goal)
    assert spine.add(Have(notation.holds(lemma))) == proved
    assert (spine.goal is not goal) == proved
