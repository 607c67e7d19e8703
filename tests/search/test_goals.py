"""Claims with parts, series and limits."""

from tests.campaign import notation
from tests.kernel.tables import about
from tests.search.tables import Closes, Declines, starting_with, table
from verifier.kernel.context import Goal
from verifier.kernel.obligations import Approaches
from verifier.search.goals import prove
from verifier.search.minorants import limits, lowerings

HALVES = "y[j] = 1/2^j"


def limit(gain, facts="", endless=False):
    return lambda: Goal(notation.context(facts), Approaches(notation.function(gain), endless))


@table(
    Closes("parts", "all(implies(j > 2, j^2 > 8) and j >= 0, j, 0, oo)", "intro"),
    Closes("an integer", "integer(n*m + 1)", "integer"),
    Closes("a series in closed form", "0 < g; g < 1 |- sum(g^j, j, 0, oo) > 1", "arithmetic"),
    Closes("a sum that may be empty", "sum(1, j, 1, n) >= n", "split"),
    Closes("an alternating sign", "(-1)^n + 1 >= 0", "residues"),
    Closes("a divisor that needs a lemma", "n >= 0 |- 1/(2^n - n) > 0", "have"),
    Closes("convergence", "0 < g; g < 1 |- summable(j*g^j, j, 0, oo)", "rates"),
    Closes("a limit", limit("j: -1/j"), "limit"),
    Declines("one false part", "all(j >= 0 and j^2 > j, j, 0, oo)"),
    Declines("half an integer", "integer(n/2)"),
    Declines("a divisor that may be 0", "a/a == 1"),
    Declines("the harmonic series", "summable(1/j, j, 1, oo)"),
    Declines("a ratio that may be 1", "0 < g; g <= 1 |- summable(g^j, j, 0, oo)"),
)
def test_prove(row):
    row.check(prove)


@table(
    Closes("to 0", about(HALVES, "sum(y[j]/(j + 1), j, 0, oo) + 1 > 0"), "termwise"),
    Closes("to the first term", about(HALVES, "sum(y[j]/(j + 1), j, 0, oo) >= 1"), "termwise"),
    Declines("true, but needs two terms", about(HALVES, "sum(y[j]/(j + 1), j, 0, oo) >= 5/4")),
    Declines("negative terms", about("y[j] = -1/2^j", "sum(y[j], j, 0, oo) + 3/2 > 0")),
    Declines("divergent", about("y[j] = 1", "sum(y[j], j, 0, oo) + 1 > 0")),
)
def test_lowerings(row):
    row.check(starting_with(lambda goal: lowerings(goal.claim.formula, goal.context)))


@table(
    Closes("up to 0", limit("j: -g^j", "0 < g; g < 1"), "limit"),
    Closes("up to a positive number", limit("j: (j - 5)/(j + 1)"), "limit"),
    Closes("without end", limit("j: 2^j - j^2", endless=True), "limit"),
    Declines("up to a negative number", limit("j: -1/1000 - 1/j")),
    Declines("bounded", limit("j: 10^9*j/(j + 1)", endless=True)),
    Declines("back and forth", limit("j: (-1)^j")),
)
def test_limits(row):
    row.check(starting_with(lambda goal: limits(goal.claim, goal.context)))
