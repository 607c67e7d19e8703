"""The sign prover, and each of the ways that it tries."""

from tests.kernel.tables import about
from tests.search.tables import Closes, Declines, starting_with, table
from verifier.kernel.evaluate import evaluate
from verifier.search.descent import bernoulli, descents
from verifier.search.expansions import expansions
from verifier.search.relations import eliminations
from verifier.search.signs import SOLVER, prove_sign
from verifier.search.splits import short_range, splits
from verifier.search.tactics import first_of

FIBONACCI = "y[0] = 1; y[1] = 1; y[j] = y[j-1] + y[j-2] for j >= 2"


def term(goal):
    return evaluate(goal.claim.formula, goal.context)


@table(
    Closes("linear", "a > 1; b >= a |- a + b > 2", "arithmetic"),
    Closes("a factor that needs a proof", "a >= 2 |- a*(a^2 - a - 1) > 0", "combination"),
    Closes("a quotient", "a >= 2 |- (a^2 - a - 1)/(1 - a) < 0", "combination"),
    Closes("not zero", "a^2 + a + 1 != 0", "have"),
    Closes("factors that turn together", "(a - 1)*(a^3 + a - 2) >= 0", "combination"),
    Closes("an empty case", "n >= 0; 2^n <= n |- 0 > 1", "have induction"),
    Declines("false", "a > 0 |- a^2 >= a"),
    Declines("false at one point", "(7*a - 3)^2 > 0"),
    Declines("false only far beyond the samples", "n >= 0 |- 10^6*n + 1 > n^2"),
    Declines("false in a narrow gap", "0 <= a; a <= 1 |- (1000*a - 371)*(1000*a - 372) >= 0"),
    Declines("an entry of which nothing is known", about(FIBONACCI, "n >= 2 |- y[n] >= n^5")),
)
def test_prove_sign(row):
    row.check(prove_sign)


@table(
    Closes("about a bound", "a >= 2 |- a^3 - 3*a - 1 > 0", "combination"),
    Closes("about an upper bound", "a <= -2 |- 3*a - a^3 - 1 > 0", "combination"),
    Closes("between bounds", "0 <= a; a <= 1 |- 1 + a - a^2 - a^3/2 > 0", "combination"),
    Closes("a square", "a^2 - 2*a*b + 2*b^2 + 1 > 0", "combination"),
    Closes("a multiple of a fact", "a^2 >= 2 |- a^4 - 3 > 0", "combination"),
    Closes("a multiple of an equation", "a^2 == 2 |- a^4 + b*a^2 - 2*b == 4", "combination"),
    Declines("false past the bound", "a >= 1 |- a^3 - 3*a - 1 > 0"),
    Declines("an equation with none to use", "a >= 0 |- a^2 + a == 0"),
    Declines("a power against a polynomial", "n >= 0 |- 2^n > n"),
)
def test_expansions(row):
    row.check(starting_with(lambda goal: expansions(term(goal), goal.claim.signs, goal.context)))


def inductions(propose):
    def tactic(goal):
        return first_of(goal, propose(goal, term(goal), goal.claim.signs, prove_sign, SOLVER))

    return tactic


@table(
    Closes("a power against a line", "n >= 0 |- 2^n > n", "induction"),
    Closes("from a later start", "n >= 4 |- 2^n >= n^2", "induction"),
    Closes("three powers", "n >= 2 |- 5^n >= 4^n + 3^n", "induction"),
    Closes("a base with a parameter", "n >= 0; g > 1 |- g^n >= 1 + n*(g - 1)", "induction"),
    Closes("downwards", "n <= 0 |- 1 + n*2^n > 0", "induction"),
    Declines("a false base", "n >= 3 |- 2^n >= n^2"),
    Declines("a false step", "n >= 0 |- 10^40*2^n >= 3^n"),
    Declines("no bound to start from", "2^n > n"),
    Declines("no exponent", "n >= 0 |- n^2 + 1 > n"),
)
def test_descents(row):
    row.check(inductions(descents))


@table(
    Closes("from below", "n >= 1 |- (n + 1)^n >= 2*n^n", "induction combination"),
    Closes("from above", "n >= 1 |- 3*n^n >= (n + 1)^n", "induction combination"),
    Declines("true, but too tight", "n >= 1 |- 11*n^n >= 4*(n + 1)^n"),
    Declines("false from n = 74 on", "n >= 1 |- 27*n^n >= 10*(n + 1)^n"),
    Declines("no power", "n >= 1 |- n^2 >= n"),
)
def test_bernoulli(row):
    row.check(inductions(bernoulli))


@table(
    Closes("few integers", "0 <= n; n <= 6 |- (n - 2)*(n - 3) >= 0", "split"),
    Declines("one of them fails", "0 <= n; n <= 100 |- (n - 61)^2 > 0"),
    Declines("too many", "0 <= n; n <= 1000 |- n^2 >= n"),
    Declines("reals", "0 <= a; a <= 1 |- a^2 <= a"),
)
def test_short_range(row):
    row.check(starting_with(lambda goal: filter(None, [short_range(term(goal), goal.context)])))


@table(
    Closes("the sign of an exponent", "2^n > n", "split"),
    Closes("a base on both sides of 1", "g > 0; n >= 0 |- (g - 1)*(g^n - 1) >= 0", "split"),
    Closes("halves", "0 <= a; a <= 1 |- 100*a^3 - 75*a + 26 > 0", "split"),
    Closes("a dip before the rise", "n >= 0 |- 2^n + 2 > n^2", "split"),
    Declines("a false half", "0 <= a; a <= 1 |- 100*a^3 - 75*a + 24 > 0"),
    Declines("nothing to split on", "1 > 0"),
)
def test_splits(row):
    row.check(starting_with(lambda goal: (rule for rule, _ in splits(term(goal), goal.context))))


@table(
    Closes("one step", about(FIBONACCI, "n >= 2 |- y[n+2] == y[n+1] + y[n]"), "sum-recurrence"),
    Closes("two steps", about(FIBONACCI, "n >= 2 |- y[n+3] == 2*y[n+1] + y[n]"), "sum-recurrence"),
    Closes("back to the start", about(FIBONACCI, "y[6] == 13"), "sum-recurrence"),
    Closes("a sum", about(FIBONACCI, "n >= 3 |- sum(y[j], j, 0, n) < y[n+2]"), "sum-recurrence"),
    Declines("a wrong entry", about(FIBONACCI, "y[6] == 12")),
    Declines("a wrong multiple", about(FIBONACCI, "n >= 2 |- y[n+3] == 3*y[n+1]")),
    Declines("true, but not linear", about(FIBONACCI, "y[3]*y[4] == 15")),
)
def test_eliminations(row):
    row.check(starting_with(lambda goal: eliminations(term(goal), goal.claim.signs, goal.context)))
