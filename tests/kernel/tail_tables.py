from tests.campaign.notation import function, term
from tests.kernel.tables import Accepts, LeavesFalse, Refuses, obligation
from verifier.kernel.duality import Barrier, FiniteColumns, FiniteSupport, RowBarrier

NO_TAIL = "not the tail"
CHAIN = "y[s]: v[s] >= 1 + v[s+1]/2 for s >= 0"
LINE = "y[n]: 2*sum(v[i] for i in 0..n) + n <= B + 8*v[n-1] for n >= 1"


def tail(rows=CHAIN, dual="y[s] = 1/2^s", variables="v[s] >= 0 for s >= 0"):
    text = f"variables:; B; {variables}; minimize: B; subject to:; {rows}"
    return obligation(f"{text}; claim: optimum >= 0; dual:; {dual}", "dual", "tail")


def barrier(*parts, late="1"):
    """For each family a weight, or a weight with its start and whether it is flipped."""
    full = [(part, "0") if isinstance(part, str) else part for part in parts]
    built = (w and RowBarrier(function(f"j: {w[0]}"), term(w[1]), *w[2:]) for w in full)
    return Barrier(tuple(built), term(late))


EQUAL = CHAIN.replace(">=", "=", 1)
TURNED = "y[s]: 1 + v[s+1]/2 = v[s] for s >= 0"
TWO = CHAIN + "; z[s]: v[s] >= 0 for s >= 0"

TABLES = {
    "finite-support": [
        Accepts("finitely many", tail(dual="y[s] = 1 for 0 <= s <= 5"), FiniteSupport, 1),
        Accepts("single rows", tail("y: B >= 0", "y = 1"), FiniteSupport, 0),
        LeavesFalse("infinitely many", tail(dual="y[s] = 1 for 0 <= s"), FiniteSupport, [0]),
        LeavesFalse("each family", tail(TWO, "y[0] = 1; z[s] = 1/2^s"), FiniteSupport, [1]),
        Refuses("the goal is a tail", "1 > 0", FiniteSupport, NO_TAIL),
    ],
    "finite-columns": [
        Accepts(
            "finitely many",
            tail("y[s]: B >= v[0] for s >= 0", variables="v[s] for 0 <= s <= 5"),
            FiniteColumns,
            1,
        ),
        LeavesFalse("no last column", tail(), FiniteColumns, [0]),
        LeavesFalse(
            "no first column",
            tail("y[s]: B >= v[0] for s >= 0", variables="v[s] for s <= 5"),
            FiniteColumns,
            [0],
        ),
        Refuses("the goal is a tail", "1 > 0", FiniteColumns, NO_TAIL),
    ],
    # For one family and one sequence the goals are: 0 the unclipped rows, 1 the signs, 2 y/w,
    # 3 the early columns, 4 the late ones.
    "barrier": [
        Accepts("a chain", tail(), lambda: barrier("1"), 5),
        Accepts("the line", tail(LINE, "y[n] = 1/2^n"), lambda: barrier("j/2^j", late="1"), 5),
        Accepts("an equality", tail(EQUAL), lambda: barrier("1"), 5),
        Accepts("a multiplier that is 0", tail(EQUAL, "y[0] = 1"), lambda: barrier("1"), 5),
        Accepts("flipped", tail(TURNED, "y[s] = -1/2^s"), lambda: barrier(("1", "0", True)), 5),
        Accepts("a later barrier", tail(), lambda: barrier(("j - 2", "3"), late="4"), 5),
        Accepts(
            "harm before the late columns",
            tail(),
            lambda: barrier("1 + 9*when(j == 2, 1)", late="4"),
            5,
        ),
        Accepts("a family with no barrier", tail(TWO), lambda: barrier("1", None), 6),
        Accepts(
            "a single row needs none", tail(CHAIN + "; z: B >= 0"), lambda: barrier("1", "-1"), 5
        ),
        Accepts(
            "a free column outside the clipped rows",
            tail(variables="v[s] >= 0 for s >= 0; u[s] for s >= 0"),
            lambda: barrier("1"),
            7,
        ),
        Accepts(
            "two families that share no positive entry",
            tail(CHAIN + "; z[s]: v[s] <= 9 for s >= 0"),
            lambda: barrier("4", "1"),
            8,
        ),
        LeavesFalse(
            "1: a family with no barrier",
            tail(TWO, "y[s] = 1/2^s; z[s] = 1/2^s"),
            lambda: barrier("1", None),
            [3],
        ),
        LeavesFalse(
            "1: the rows before the barrier",
            tail("y[s]: B >= 0 for s <= 5", "y[s] = 2^s"),
            lambda: barrier("1"),
            [0],
        ),
        LeavesFalse("2: w > 0", tail(), lambda: barrier("j"), [1]),
        LeavesFalse(
            "2: w > 0 at the barrier", tail(), lambda: barrier(("j - 3", "3"), late="4"), [1]
        ),
        LeavesFalse("2: y >= 0", tail(EQUAL, "y[s] = -1/2^s"), lambda: barrier("1"), [1]),
        LeavesFalse("2: y <= 0 if flipped", tail(TURNED), lambda: barrier(("1", "0", True)), [1]),
        LeavesFalse("2: y/w tends to 0", tail(), lambda: barrier("1/2^j"), [2]),
        LeavesFalse(
            "2: the leak on the line",
            tail(LINE, "y[n] = (n - 1)/2^n"),
            lambda: barrier("j/2^j"),
            [2],
        ),
        LeavesFalse(
            "3: finitely many early columns",
            tail(variables="v[s] >= 0 for s >= 0; u[s] >= 0 for s <= 0"),
            lambda: barrier("1"),
            [5],
        ),
        LeavesFalse(
            "4: a free column", tail(variables="v[s] for s >= 0"), lambda: barrier("1"), [4]
        ),
        LeavesFalse(
            "4: a free column with negative entries",
            tail("y[s]: B >= v[s] for s >= 0", variables="v[s] for s >= 0"),
            lambda: barrier("1"),
            [4],
        ),
        LeavesFalse(
            "4: a free column with positive entries",
            tail("y[s]: v[s] >= B for s >= 0", variables="v[s] for s >= 0"),
            lambda: barrier("1"),
            [4],
        ),
        LeavesFalse("5: wA >= 0", tail(dual="y[s] = 1/4^s"), lambda: barrier("1/3^j"), [4]),
        LeavesFalse(
            "5: at the first late column",
            tail(),
            lambda: barrier(("1 + 9*when(j == 3, 1)", "0"), late="4"),
            [4],
        ),
        LeavesFalse(
            "5: wA >= 0 once flipped",
            tail(EQUAL, "y[s] = -1/2^s"),
            lambda: barrier(("1", "0", True)),
            [4],
        ),
        LeavesFalse(
            "5: wA converges",
            tail("y[s]: 1000*v[s] >= sum(v[i] for i in 0..s-1)/(s + 1) for s >= 0"),
            lambda: barrier("1"),
            [4],
        ),
        LeavesFalse(
            "5: two positive entries in a family",
            tail("y[s]: v[s] + v[s+1]/2 >= 1 for s >= 0"),
            lambda: barrier("1"),
            [4],
        ),
        LeavesFalse(
            "5: positive entries in two families", tail(TWO), lambda: barrier("1", "1"), [7]
        ),
        Refuses(
            "an inequality is never turned",
            tail(),
            lambda: barrier(("1", "0", True)),
            "only an equality",
        ),
        Refuses("an integer start", tail(), lambda: barrier(("1", "1/2")), "not an integer"),
        Refuses(
            "an integer late index", tail(), lambda: barrier("1", late="1/2"), "not an integer"
        ),
        Refuses("a barrier for each family", tail(TWO), lambda: barrier("1"), "do not fit"),
        Refuses("the goal is a tail", "1 > 0", lambda: barrier("1"), NO_TAIL),
    ],
}
