from functools import partial

from tests.search.tables import Closes, Declines, obligation, table
from verifier.search.barriers import prove_tail
from verifier.search.signs import SOLVER

CHAIN = "y[s]: v[s] >= 1 + v[s+1]/2 for s >= 0"
LINE = "y[n]: 2*sum(v[i] for i in 0..n) + n <= B + {}*v[n-1] for n >= 1"
PAIR = "y[s]: v[s] >= 1 + u[s]/2 for s >= 0; z[s]: u[s] >= v[s+1] for s >= 0"
# Only ratios between about 0.68 and 0.70 give a barrier.
NARROW = "y[n]: sum(v[i] for i in 0..n+1) + v[n] + n <= B + 8.23*v[n-1] for n >= 1"


def tail(rows, dual, variables="v[s] >= 0 for s >= 0"):
    text = f"variables:; B; {variables}; minimize: B; subject to:; {rows}"
    return obligation(f"{text}; claim: optimum >= 0; dual:; {dual}", "tail")


@table(
    Closes("few columns", tail("y[s]: B >= v for s >= 0", "y[s] = 1/2^s", "v"), "finite-columns"),
    Closes("few multipliers", tail(CHAIN, "y[s] = 1 for 0 <= s <= 5"), "finite-support"),
    Closes("a geometric barrier", tail(CHAIN, "y[s] = 1/2^s"), "barrier"),
    Closes("a double root", tail(LINE.format(8), "y[n] = 1/2^n"), "barrier"),
    Closes(
        "two families",
        tail(PAIR, "y[s] = 1/2^s; z[s] = 1/2^(s+1)", "v[s] >= 0 for s >= 0; u[s] >= 0 for s >= 0"),
        "barrier",
    ),
    Closes("a hint", tail(NARROW, "y[n] = 1/4^n; hints: barrier y[j] = 0.69^j"), "barrier"),
    Declines("a narrow range of ratios", tail(NARROW, "y[n] = 1/4^n")),
    Declines("a leak", tail(LINE.format(8), "y[n] = (n - 1)/2^n")),
    Declines("a free sequence", tail(CHAIN, "y[s] = 1/2^s", "v[s] for s >= 0")),
    Declines("not a tail", "1 > 0"),
)
def test_prove_tail(row):
    row.check(SOLVER.at_leaves(partial(prove_tail, suggested=[])))
