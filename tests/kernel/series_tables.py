from tests.campaign.notation import context, function, holds, symbol, term
from tests.kernel.tables import Accepts, LeavesFalse, Refuses, about
from verifier.kernel.context import Goal, Recurrence
from verifier.kernel.limits import Limit, Rates, Termwise
from verifier.kernel.logic import Arithmetic, Have, Substitute
from verifier.kernel.obligations import Approaches
from verifier.kernel.recurrences import (
    ClosedForm,
    Deflate,
    Grows,
    PositiveWeights,
    Recur,
    SumRecurrence,
    ZeroSum,
)

GLANCE = "does not follow from the facts"
SIGN = "a sign is not known"
DIVERGES, PERSISTS, ENDLESS = "not known to converge", "does not tend to 0", "infinitely many"
NO_LAW = "no recurrence has been stated"

HALVES = "y[0] = 1; y[j] = y[j-1]/2 for j >= 1"
BOTH = HALVES + "; z[0] = -1; z[j] = 2*z[j-1] for j >= 1"
# y[j] = 1/2^j again, by a recurrence whose roots are 1/2 and 1/3.
TWO_ROOTS = "y[0] = 1; y[1] = 1/2; y[j] = 5*y[j-1]/6 - y[j-2]/6 for j >= 2"
TWO_WEIGHTS = "when(k == 1, 5/6) - when(k == 2, 1/6)"
FORCED = "y[0] = 1; y[j] = y[j-1]/2 + 1 for j >= 1"


def termwise(*bodies):
    return Termwise(tuple(body and function(f"j: {body}") for body in bodies))


def approaches(gain, endless=False):
    return lambda: Goal(context(""), Approaches(function(f"k: {gain}"), endless))


def limit(start, minorant, offset="0"):
    return Limit(term(start), function(f"k: {minorant}"), term(offset))


def law(weight, start="1", order="1", forcing="0", name="y"):
    weights, forced = function(f"j, k: {weight}"), function(f"j: {forcing}")
    return Recur(Recurrence(name, term(start), term(order), weights, forced))


def zeros(first, last, weight="1", name="y", stated=False):
    zero = ZeroSum(name, function(f"j: {weight}"), term(first), last and term(last), stated)
    return SumRecurrence((zero,))


def closed(*forms, name="y"):
    return ClosedForm(name, tuple(function(f"j: {form}") for form in forms))


def deflate(root, forcing="0"):
    return Deflate(term(root), function(f"j: {forcing}"))


def grows(ratio, contraction=None):
    return Grows(term(ratio), contraction and term(contraction))


def two_roots(*more):
    return [law(TWO_WEIGHTS, "2", "2"), *more]


def halving(*more):
    return [law("1/2"), *more]


TABLES = {
    "rates": [
        Accepts("a negative divisor", "a < 0 |- vanishing(1/(a*j - 1), j, 1, oo)", Rates, 0),
        Accepts(
            "a rate outlasts a substitution",
            about(HALVES, "2*g == 1 |- summable(y[j], j, 0, oo)"),
            lambda: halving(grows("g"), Substitute(symbol("g"), term("1/2")), Rates()),
            6,
        ),
        Accepts("geometric", "g > 0; g < 1 |- summable(j^3*g^j, j, 0, oo)", Rates, 0),
        Accepts("alternating", "summable((-1/2)^j, j, 0, oo)", Rates, 0),
        Accepts("degree -2", "summable(j/(j + 1)^3, j, 1, oo)", Rates, 0),
        Accepts("degree -1 tends to 0", "vanishing(j/(j^2 + 1), j, 1, oo)", Rates, 0),
        Accepts("an empty range", "n < 0 |- finite(1, j, 0, oo, n)", Rates, 0),
        Accepts("two ends", "finite(2^j, j, 0, n)", Rates, 0),
        Accepts("0 from some place on", "finite(when(j <= n, 1), j, 0, oo)", Rates, 0),
        Accepts("0 up to some place", "vanishing(when(j >= 0, 1/2^j), j, -oo, oo)", Rates, 0),
        Accepts(
            "an entry with a strict rate",
            about(HALVES, "vanishing(y[j], j, 0, oo)"),
            lambda: halving(grows("1", "1/2"), Rates()),
            5,
        ),
        Accepts(
            "an entry with degree -2",
            about(HALVES, "summable(2^j*y[j]/j^2, j, 1, oo)"),
            lambda: halving(grows("1/2"), Rates()),
            5,
        ),
        Refuses("the ratio is below 1", "g > 0; g <= 1 |- summable(g^j, j, 0, oo)", Rates, SIGN),
        Refuses("the ratio 1", "summable(1^j, j, 0, oo)", Rates, DIVERGES),
        Refuses("a ratio above 1", "summable(2^j/j^2, j, 1, oo)", Rates, DIVERGES),
        Refuses("absolutely", "summable((-1)^j/j, j, 1, oo)", Rates, DIVERGES),
        Refuses("degree -1 is not summable", "summable(j/(j^2 + 1), j, 1, oo)", Rates, DIVERGES),
        Refuses(
            "the highest power counts", "vanishing((j + 1)/(j + 2), j, 1, oo)", Rates, PERSISTS
        ),
        Refuses("degree 0 stays", "vanishing(j/(j + 1), j, 1, oo)", Rates, PERSISTS),
        Refuses("the degree is known", "a >= 0 |- vanishing(1/(a*j + 1), j, 1, oo)", Rates, SIGN),
        Refuses("every strand", "summable(1/2^j + 1/j, j, 1, oo)", Rates, DIVERGES),
        Refuses("every part", "summable(1 + (-1)^j, j, 0, oo)", Rates, DIVERGES),
        Refuses("small is not 0", "finite(1/2^j, j, 0, oo)", Rates, ENDLESS),
        Refuses("a last index", "finite(when(j >= n, 1), j, 0, oo)", Rates, ENDLESS),
        Refuses("a first index", "summable(1/2^j, j, -oo, 0)", Rates, ENDLESS),
        Refuses(
            "an entry needs a rate", about(HALVES, "summable(y[j], j, 0, oo)"), Rates, DIVERGES
        ),
        Refuses(
            "the rate is its own",
            about(BOTH, "summable(z[j], j, 0, oo)"),
            lambda: halving(grows("1/2"), Rates()),
            DIVERGES,
        ),
        Refuses(
            "degree 0 needs a strict rate",
            about(HALVES, "vanishing(2^j*y[j], j, 0, oo)"),
            lambda: halving(grows("1/2"), Rates()),
            PERSISTS,
        ),
        Refuses(
            "a strict rate does not sum degree -1",
            about(HALVES, "summable(y[j]/j, j, 1, oo)"),
            lambda: halving(grows("1", "1/2"), Rates()),
            DIVERGES,
        ),
        Refuses(
            "a strict rate does not beat degree 1",
            about(HALVES, "vanishing(j*y[j], j, 1, oo)"),
            lambda: halving(grows("1", "1/2"), Rates()),
            PERSISTS,
        ),
        Refuses(
            "an entry has stride 1",
            about(BOTH, "summable(z[2*j]/3^j, j, 1, oo)"),
            lambda: [law("2", name="z"), grows("2"), Rates()],
            "stride",
        ),
        Refuses("the goal is of this kind", "1 > 0", Rates, "not about the terms"),
    ],
    "termwise": [
        Accepts("lower a series", "sum(j/2^j, j, 1, oo) >= 1", lambda: termwise("1/2^j", None), 4),
        Accepts(
            "strictly",
            "sum(j/2^j, j, 1, oo) > 1/2",
            lambda: [termwise("1/2^j", None), Arithmetic()],
            3,
        ),
        LeavesFalse(
            "term >= minorant", "sum(j/2^j, j, 0, oo) >= 1", lambda: termwise("1/2^j", None), [0]
        ),
        LeavesFalse(
            "the series converges", "sum(1/j, j, 1, oo) >= 1", lambda: termwise("1/2^j", None), [1]
        ),
        LeavesFalse(
            "the minorant converges",
            "sum(-1/2^j, j, 1, oo) + 99 >= 1",
            lambda: termwise("-1/j", None, None),
            [2],
        ),
        LeavesFalse(
            "the lowered goal", "sum(j/2^j, j, 1, oo) > 1", lambda: termwise("1/2^j", None), [3]
        ),
        Refuses(
            "not an upper bound",
            "sum(j/2^j, j, 1, oo) <= 1",
            lambda: termwise("1/2^j", None),
            "lower bound",
        ),
        Refuses(
            "not an equality",
            "sum(j/2^j, j, 1, oo) == 1",
            lambda: termwise("1/2^j", None),
            "lower bound",
        ),
        Refuses(
            "a minorant for each part",
            "sum(j/2^j, j, 1, oo) >= 1",
            lambda: termwise("0"),
            "do not fit",
        ),
        Refuses(
            "the goal is a sum", "sum(j/2^j, j, 1, oo) >= 0", lambda: termwise("0"), "do not fit"
        ),
        Refuses(
            "not a subtracted series",
            "1 >= sum(j/2^j, j, 1, oo)",
            lambda: termwise(None, "0"),
            "only a series",
        ),
    ],
    "limit": [
        Accepts("from below", approaches("-1/k"), lambda: limit("1", "-1/k"), 3),
        Accepts("with room", approaches("1 - 1/k"), lambda: limit("1", "-1/k", "1"), 3),
        Accepts("from a later start", approaches("k - 3"), lambda: limit("3", "0"), 3),
        Accepts("without end", approaches("k", True), lambda: limit("1", "k + 1", "-1"), 3),
        LeavesFalse("gain >= minorant", approaches("-2/k"), lambda: limit("1", "-1/k"), [0]),
        LeavesFalse("at the start too", approaches("k - 3"), lambda: limit("2", "0"), [0]),
        LeavesFalse("the offset counts", approaches("-1/k"), lambda: limit("1", "-1/k", "1"), [0]),
        LeavesFalse("offset >= 0", approaches("-1 - 1/k"), lambda: limit("1", "-1/k", "-1"), [1]),
        LeavesFalse("the minorant vanishes", approaches("-1"), lambda: limit("1", "-1"), [2]),
        LeavesFalse(
            "the minorant is positive", approaches("-k", True), lambda: limit("1", "-k"), [1]
        ),
        LeavesFalse("0 is not positive", approaches("0", True), lambda: limit("1", "0"), [1]),
        LeavesFalse("the minorant grows", approaches("1", True), lambda: limit("1", "1"), [2]),
        Refuses(
            "an integer start", approaches("-1/k"), lambda: limit("1/2", "-1/k"), "not an integer"
        ),
        Refuses("the goal is of this kind", "1 > 0", lambda: limit("1", "0"), "not a limit"),
    ],
    "sum-recurrence": [
        Accepts(
            "a finite sum",
            about(HALVES, "n >= 2 |- sum(y[j], j, 1, n) + y[n] == 1"),
            lambda: [zeros("1", "n", "-2"), Arithmetic()],
            0,
        ),
        Accepts(
            "for ever",
            about(HALVES, "sum(y[j], j, 1, oo) == 1"),
            lambda: halving(grows("1/2"), zeros("1", None, "-2"), Arithmetic()),
            5,
        ),
        Accepts(
            "the stated recurrence",
            about(TWO_ROOTS, "y[5] == y[4]/2"),
            lambda: two_roots(deflate("1/3"), zeros("5", "5", "-1", stated=True), Arithmetic()),
            6,
        ),
        Accepts(
            "the stated recurrence holds only from its start",
            about(HALVES, "y[0] == 1"),
            lambda: halving(zeros("0", "3", stated=True)),
            2,
        ),
        Accepts(
            "and it holds at its start",
            about(HALVES, "y[1] == 1/2"),
            lambda: halving(zeros("0", "1", "-1", stated=True), Arithmetic()),
            1,
        ),
        LeavesFalse(
            "the value does not change", about(HALVES, "y[2] == 1/2"), lambda: zeros("0", "3"), [0]
        ),
        Refuses(
            "for ever only if it converges",
            about(BOTH, "z[0] == 0"),
            lambda: [zeros("1", None, name="z"), Arithmetic()],
            DIVERGES,
        ),
        Refuses(
            "an integer first end",
            about(HALVES, "y[0] == 1"),
            lambda: zeros("1/2", "3"),
            "not an integer",
        ),
        Refuses(
            "an integer last end",
            about(HALVES, "y[0] == 1"),
            lambda: zeros("1", "7/2"),
            "not an integer",
        ),
        Refuses(
            "a sequence in scope",
            about(HALVES, "y[0] == 1"),
            lambda: zeros("1", "3", name="x"),
            "no value",
        ),
        Refuses(
            "a recurrence is stated",
            about(HALVES, "y[0] == 1"),
            lambda: zeros("1", "3", stated=True),
            NO_LAW,
        ),
        Refuses(
            "for the same sequence",
            about(BOTH, "z[0] == 0"),
            lambda: halving(zeros("1", "3", name="z", stated=True)),
            NO_LAW,
        ),
        Refuses(
            "the goal is a comparison",
            about(HALVES, "integer(1)"),
            lambda: zeros("1", "3"),
            "not a comparison",
        ),
    ],
    "closed-form": [
        Accepts(
            "one piece",
            about(HALVES, "n >= 1 |- y[n] > 0"),
            lambda: [closed("1/2^j"), Arithmetic()],
            1,
        ),
        Accepts(
            "two pieces, by their subscripts",
            about("y[0] = 1; y[1] = 2*y[0]; y[j+1] = y[j]/2 for j >= 1", "n >= 2 |- y[n] == 4/2^n"),
            lambda: [closed("2", "4/2^j"), Arithmetic()],
            2,
        ),
        Accepts(
            "facts about parameters stay",
            about("y[0] = 1; y[j] = g*y[j-1] for j >= 1", "g == 2 |- y[3] == 8"),
            lambda: closed("2^j"),
            2,
        ),
        LeavesFalse(
            "the form meets the recurrence", about(HALVES, "y[1] > 0"), lambda: closed("1/3^j"), [0]
        ),
        LeavesFalse(
            "and the first values", about(HALVES, "y[1] == 1"), lambda: closed("2/2^j"), [0]
        ),
        LeavesFalse("the goal is left", about(HALVES, "y[1] == 1"), lambda: closed("1/2^j"), [1]),
        LeavesFalse(
            "facts about the sequence are forgotten",
            about(HALVES, "y[1] == 1/2 |- y[1] > 0"),
            lambda: closed("2/2^j"),
            [0],
        ),
        Refuses(
            "the form reads no entry", about(HALVES, "y[1] > 0"), lambda: closed("y[j]"), "reads no"
        ),
        Refuses("a form for each piece", about(HALVES, "y[1] > 0"), closed, "one form"),
        Refuses(
            "a sequence in scope",
            about(HALVES, "y[1] > 0"),
            lambda: closed("1", name="x"),
            "no value",
        ),
    ],
    "recurrence": [
        Accepts("first order", about(HALVES, "1 > 0"), halving, 2),
        Accepts("second order", about(TWO_ROOTS, "1 > 0"), two_roots, 2),
        Accepts("forced", about(FORCED, "1 > 0"), lambda: law("1/2", forcing="1"), 2),
        LeavesFalse("the weights", about(HALVES, "1 > 0"), lambda: law("1/3"), [0]),
        LeavesFalse("the start", about(HALVES, "1 > 0"), lambda: law("1/2", start="0"), [0]),
        LeavesFalse(
            "the order", about(TWO_ROOTS, "1 > 0"), lambda: law(TWO_WEIGHTS, "2", "1"), [0]
        ),
        Refuses("only symbols in scope", about(HALVES, "1 > 0"), lambda: law("b"), "an argument"),
        LeavesFalse("the forcing", about(FORCED, "1 > 0"), halving, [0]),
        LeavesFalse("the goal is left", about(HALVES, "y[1] == 1"), halving, [1]),
        Refuses(
            "an integer start",
            about(HALVES, "1 > 0"),
            lambda: law("1/2", start="3/2"),
            "not an integer",
        ),
        Refuses(
            "an integer order",
            about(HALVES, "1 > 0"),
            lambda: law("1/2", order="3/2"),
            "not an integer",
        ),
        Refuses(
            "a sequence in scope", about(HALVES, "1 > 0"), lambda: law("1/2", name="x"), "no value"
        ),
    ],
    "deflate": [
        Accepts(
            "a root that is absent", about(TWO_ROOTS, "1 > 0"), lambda: two_roots(deflate("1/3")), 7
        ),
        Accepts(
            "a root that is present",
            about(TWO_ROOTS, "1 > 0"),
            lambda: two_roots(deflate("1/2", "1/(3*2^j)")),
            7,
        ),
        Accepts(
            "with forcing, down to order 0",
            about(FORCED, "n >= 1 |- y[n] == 2 - 1/2^n"),
            lambda: [
                law("1/2", forcing="1"),
                deflate("1/2", "2 - 1/2^j"),
                zeros("n", "n", "-1", stated=True),
                Arithmetic(),
            ],
            6,
        ),
        Accepts(
            "twice",
            about(TWO_ROOTS, "1 > 0"),
            lambda: two_roots(deflate("1/3"), deflate("1/2", "1/2^j")),
            12,
        ),
        LeavesFalse(
            "the order is positive",
            about("y[j] = 0", "1 > 0"),
            lambda: [law("0", order="0"), deflate("1")],
            [1, 3],
        ),
        LeavesFalse(
            "the weights are constant",
            about("y[0] = 1; y[j] = j*y[j-1] for j >= 1", "1 > 0"),
            lambda: [law("j"), deflate("1", "1")],
            [2],
        ),
        LeavesFalse(
            "it is a root", about(HALVES, "1 > 0"), lambda: halving(deflate("1/3", "1/3^j")), [3]
        ),
        LeavesFalse(
            "the forcing follows",
            about(HALVES, "1 > 0"),
            lambda: halving(deflate("1/2", "1/3^j")),
            [4],
        ),
        LeavesFalse(
            "the forcing follows exactly",
            about(HALVES, "1 > 0"),
            lambda: halving(deflate("1/2", "1")),
            [4],
        ),
        LeavesFalse(
            "the new start", about(TWO_ROOTS, "1 > 0"), lambda: two_roots(deflate("1/2")), [5]
        ),
        LeavesFalse(
            "the goal is left",
            about(TWO_ROOTS, "y[1] == 1"),
            lambda: two_roots(deflate("1/3")),
            [6],
        ),
        Refuses("a recurrence is stated", about(HALVES, "1 > 0"), lambda: deflate("1/2"), NO_LAW),
    ],
    "positive-weights": [
        Accepts(
            "first order",
            about(HALVES, "n >= 1 |- y[n] >= 0"),
            lambda: halving(PositiveWeights(), Arithmetic()),
            4,
        ),
        Accepts(
            "after deflation",
            about(TWO_ROOTS, "n >= 2 |- y[n] >= 0"),
            lambda: two_roots(deflate("1/3"), PositiveWeights(), Arithmetic()),
            9,
        ),
        Accepts(
            "weights that are 0",
            about("y[j] = 0", "1 > 0"),
            lambda: [law("0"), PositiveWeights()],
            5,
        ),
        Accepts(
            "it outlasts a lemma",
            about(HALVES, "n >= 1 |- y[n] >= 0"),
            lambda: halving(PositiveWeights(), Have(holds("2^n > 1")), Arithmetic()),
            5,
        ),
        LeavesFalse(
            "the first values",
            about(BOTH, "1 > 0"),
            lambda: [law("2", name="z"), PositiveWeights()],
            [1],
        ),
        LeavesFalse(
            "the weights", about(TWO_ROOTS, "1 > 0"), lambda: two_roots(PositiveWeights()), [2]
        ),
        LeavesFalse(
            "the forcing",
            about("y[0] = 1; y[j] = y[j-1]/2 - 1 for j >= 1", "1 > 0"),
            lambda: [law("1/2", forcing="-1"), PositiveWeights()],
            [3],
        ),
        Refuses(
            "not strictly",
            about(HALVES, "n >= 1 |- y[n] > 0"),
            lambda: halving(PositiveWeights(), Arithmetic()),
            GLANCE,
        ),
        Refuses(
            "only that sequence",
            about(BOTH, "n >= 1 |- z[n] >= 0"),
            lambda: halving(PositiveWeights(), Arithmetic()),
            GLANCE,
        ),
        Refuses("a recurrence is stated", about(HALVES, "1 > 0"), PositiveWeights, NO_LAW),
    ],
    "growth": [
        Accepts(
            "the exact rate",
            about(HALVES, "summable(y[j], j, 0, oo)"),
            lambda: halving(grows("1/2"), Rates()),
            5,
        ),
        Accepts("a strict rate", about(HALVES, "1 > 0"), lambda: halving(grows("1", "1/2")), 6),
        Accepts("forced", about(FORCED, "1 > 0"), lambda: [law("1/2", forcing="1"), grows("2")], 6),
        Accepts(
            "a strict rate needs only that the forcing vanishes",
            about("y[0] = 1; y[j] = y[j-1]/2 + 1/j for j >= 1", "1 > 0"),
            lambda: [law("1/2", forcing="1/j"), grows("1", "1/2")],
            6,
        ),
        Accepts(
            "earlier rates are kept",
            about(HALVES, "summable(y[j], j, 0, oo)"),
            lambda: halving(grows("1/2"), grows("2"), Rates()),
            9,
        ),
        LeavesFalse(
            "the rate is positive", about(HALVES, "1 > 0"), lambda: halving(grows("-1/2")), [1]
        ),
        LeavesFalse("the rate is not 0", about(HALVES, "1 > 0"), lambda: halving(grows("0")), [1]),
        LeavesFalse(
            "the contraction is below 1",
            about(HALVES, "1 > 0"),
            lambda: halving(grows("1/2", "1")),
            [2],
        ),
        LeavesFalse(
            "the weights are small", about(HALVES, "1 > 0"), lambda: halving(grows("1/3")), [3]
        ),
        LeavesFalse(
            "below the contraction", about(HALVES, "1 > 0"), lambda: halving(grows("1", "1/3")), [3]
        ),
        LeavesFalse(
            "in absolute value", about(TWO_ROOTS, "1 > 0"), lambda: two_roots(grows("1/2")), [3]
        ),
        LeavesFalse(
            "the forcing is summable",
            about("y[0] = 1; y[j] = y[j-1] + 1/j for j >= 1", "1 > 0"),
            lambda: [law("1", forcing="1/j"), grows("1")],
            [4],
        ),
        LeavesFalse(
            "the forcing vanishes",
            about(FORCED, "1 > 0"),
            lambda: [law("1/2", forcing="1"), grows("1", "1/2")],
            [4],
        ),
        Refuses("a recurrence is stated", about(HALVES, "1 > 0"), lambda: grows("1/2"), NO_LAW),
    ],
}
