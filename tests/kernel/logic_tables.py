from flint import fmpq

from tests.campaign.notation import claim, context, function, holds, symbol, term
from tests.kernel.tables import Accepts, LeavesFalse, Refuses, about
from verifier.kernel.binders import binder
from verifier.kernel.context import Goal
from verifier.kernel.facts import NONNEGATIVE, NULL, POSITIVE
from verifier.kernel.formulas import About, ForAll, Holds
from verifier.kernel.labels import Subject, Topic
from verifier.kernel.logic import (
    Absurd,
    Arithmetic,
    Combination,
    Evaluate,
    Have,
    Induction,
    Intro,
    IsInteger,
    Residues,
    Split,
    Substitute,
    Witness,
)
from verifier.kernel.obligations import Inhabited

GLANCE = "does not follow from the facts"
SIGN = "a sign is not known"
NO_COMPARISON = "not a comparison"
SCOPE = "not in scope"
HALVES = "y[0] = 1; y[j] = y[j-1]/2 for j >= 1"


def split(test):
    return Split(holds(test))


def have(lemma):
    return Have(holds(lemma))


def substitute(name, value):
    return Substitute(symbol(name), term(value))


def combination(*products):
    """A product is a list of comparisons with 0, each perhaps paired with its power."""
    powered = [[(f, 1) if isinstance(f, str) else f for f in factors] for factors in products]
    return Combination(tuple(tuple((holds(f), n) for f, n in factors) for factors in powered))


def induction(start, end, *bodies, signs=NONNEGATIVE):
    claims = tuple((function(f"k: {body}"), signs) for body in bodies)
    return Induction(claims, term(start), term(end))


def witness(*numbers):
    return Witness(tuple(map(fmpq, numbers)))


def inhabited(names, *conditions):
    wanted = lambda: Inhabited(tuple(map(symbol, names)), tuple(map(holds, conditions)))  # noqa: E731
    return lambda: Goal(context("", " ".join(names)), wanted())


def named_like_its_index():
    index = binder("n")
    return Goal(context("n >= 0"), ForAll(index, (), Holds(index.term, NONNEGATIVE)))


TABLES = {
    "intro": [
        Accepts("a conjunction", "a > 0 |- a >= 0 and a != 0", Intro, 2),
        Accepts(
            "a name",
            lambda: Goal(context(""), About(Subject(Topic.DIVISOR), claim("1 > 0"))),
            Intro,
            1,
        ),
        Accepts("an implication", "implies(a > 1, a > 0)", lambda: [Intro(), Arithmetic()], 0),
        Accepts("for all", "all(j*(n - j) >= 0, j, 0, n)", lambda: [Intro(), Arithmetic()], 0),
        Refuses("the goal has no parts", "a >= 0", Intro, "no parts"),
        LeavesFalse("every part is left", "a > 0 |- a >= 0 and a == 0", Intro, [1]),
        LeavesFalse("only the premise is assumed", "implies(a >= 0, a > 0)", Intro, [0]),
        LeavesFalse("the first index counts", "all(j > 0, j, 0, n)", Intro, [0]),
        LeavesFalse("the last index counts", "all(j < n, j, 0, n)", Intro, [0]),
        LeavesFalse("the symbol is new", named_like_its_index, Intro, [0]),
        Refuses("the premise evaluates", "implies(1/a > 1, a > 0)", Intro, SIGN),
        Refuses(
            "a parameter cannot be bound",
            lambda: Goal(context("n >= 0"), ForAll(symbol("n"), (), claim("n >= 0"))),
            Intro,
            "no binder",
        ),
    ],
    "arithmetic": [
        Accepts("linear", "a > b; b >= 0 |- a > 0", Arithmetic, 0),
        Accepts("rounding", "2*n >= 1 |- n >= 1", Arithmetic, 0),
        Accepts("a square", "a^2 - 2*a + 1 >= 0", Arithmetic, 0),
        Accepts("a quotient", "a != 0 |- a/a == 1", Arithmetic, 0),
        Refuses("the sign follows", "a >= b; b >= 0 |- a > 0", Arithmetic, GLANCE),
        Refuses("reals are not rounded", "2*a >= 1 |- a >= 1", Arithmetic, GLANCE),
        Refuses("a square may be 0", "a^2 - 2*a + 1 > 0", Arithmetic, GLANCE),
        Refuses("the formula evaluates", "a >= 0 |- a/a == 1", Arithmetic, SIGN),
        Refuses("the goal is a comparison", "integer(1)", Arithmetic, NO_COMPARISON),
    ],
    "absurd": [
        Accepts("crossed bounds", "a > 0; a <= 0 |- 0 > 1", Absurd, 0),
        Accepts("no integer between", "n > 0; n < 1 |- 0 > 1", Absurd, 0),
        Accepts("a negative square", "a^2 + 1 <= 0 |- 0 > 1", Absurd, 0),
        Accepts("a hole", "a != 0; a >= 0; a <= 0 |- 0 > 1", Absurd, 0),
        Accepts("a hole, found later", "a != 0; b == 0; a == b |- 0 > 1", Absurd, 0),
        Accepts("a product, found later", "a*b < 0; a >= 0; b >= 0 |- 0 > 1", Absurd, 0),
        Refuses("bounds that touch", "a >= 0; a <= 0 |- 0 > 1", Absurd, "not seen"),
        Refuses("a real between", "a > 0; a < 1 |- 0 > 1", Absurd, "not seen"),
        Refuses("a square with a root", "a^2 - 2 <= 0 |- 0 > 1", Absurd, "not seen"),
        Refuses("no facts", "0 > 1", Absurd, "not seen"),
    ],
    "evaluate": [
        Accepts("a sum", "n >= 0 |- sum(2^j, j, 0, n) > 0", Evaluate, 1),
        Refuses("the formula evaluates", "n >= -2 |- sum(2^j, j, 0, n) >= 0", Evaluate, SIGN),
        LeavesFalse("the sign is kept", "n >= -1 |- sum(2^j, j, 0, n) > 0", Evaluate, [0]),
        Refuses("the goal is a comparison", "integer(1)", Evaluate, NO_COMPARISON),
    ],
    "integer": [
        Accepts("a polynomial", "integer(n*(m + 1) - 3)", IsInteger, 0),
        Accepts("after cancelling", "integer((2*n + 2)/2)", IsInteger, 0),
        Refuses("the constant is whole", "integer((2*n + 1)/2)", IsInteger, "not an integer"),
        Refuses("the coefficients are whole", "integer((n + 2)/2)", IsInteger, "modulo 2"),
        Refuses("the symbols are integers", "integer(n*(a + 1) - 3)", IsInteger, "polynomial"),
        Refuses("no divisor", "n > 0 |- integer(1/n)", IsInteger, "polynomial"),
        Refuses("no power", "integer(2^n)", IsInteger, "polynomial"),
        Refuses("the goal is of this kind", "n == n", IsInteger, "the goal is not"),
    ],
    "split": [
        Accepts("in two", "a^2 >= 0", lambda: split("a >= 0"), 2),
        Accepts("in three", "a^2 >= 0", lambda: split("a == 0"), 3),
        Accepts(
            "a case is a fact", "when(a >= 0, 1) >= 0", lambda: [split("a >= 0"), Arithmetic()], 1
        ),
        LeavesFalse("0 is in the first case", "a != 0", lambda: split("a >= 0"), [0]),
        LeavesFalse("0 is in the second case", "a != 0", lambda: split("a > 0"), [1]),
        LeavesFalse("0 is a case of its own", "a != 0", lambda: split("a != 0"), [0]),
        LeavesFalse("both sides of 0 are cases", "a == 0", lambda: split("a == 0"), [1, 2]),
        Refuses("the test evaluates", "a^2 >= 0", lambda: split("1/a >= 0"), SIGN),
        Refuses("the test is in scope", "a^2 >= 0", lambda: split("b >= 0"), SCOPE),
        Refuses(
            "the test has no bound index",
            "all(j^2 >= 0, j, 0, oo)",
            lambda: [Intro(), split("j >= 0")],
            SCOPE,
        ),
    ],
    "have": [
        Accepts("a lemma", "n >= 1 |- 2^n > 1", lambda: [have("2^n >= 2"), Arithmetic()], 1),
        LeavesFalse("the lemma is left", "n >= 0 |- 2^n > 1", lambda: have("2^n >= 2"), [0]),
        LeavesFalse("the goal is left", "n >= 1 |- 2^n > 2", lambda: have("2^n >= 2"), [1]),
        Accepts("with a sum in it", "n >= 0 |- n >= 0", lambda: have("sum(j, j, 0, n) >= 0"), 2),
        Refuses(
            "a sum binds only its own index",
            "n >= 0 |- n >= 0",
            lambda: have("sum(k, j, 0, n) >= 0"),
            SCOPE,
        ),
        Refuses("the lemma evaluates", "n >= 0 |- 2^n > 0", lambda: have("1/n >= 0"), SIGN),
    ],
    "substitute": [
        Accepts(
            "into an exponent",
            "n == 3 |- 2^n == 8",
            lambda: [substitute("n", "3"), Arithmetic()],
            1,
        ),
        Accepts(
            "facts follow",
            "a == b/2; a > 1 |- b > 2",
            lambda: [substitute("a", "b/2"), Arithmetic()],
            1,
        ),
        Accepts(
            "a fact is dropped",
            "g > 0; g^n > 2; g == h*a |- g == h*a",
            lambda: [substitute("g", "h*a"), Arithmetic()],
            1,
        ),
        LeavesFalse(
            "the equality is left", "n >= 3 |- 2^n == 8", lambda: substitute("n", "3"), [0]
        ),
        LeavesFalse(
            "facts are carried over by the equality",
            "g > 0; g^n > 2 |- h^n > 2",
            lambda: [substitute("g", "h"), Arithmetic()],
            [0],
        ),
        LeavesFalse("the goal is left", "n == 3 |- 2^n == 9", lambda: substitute("n", "3"), [1]),
        Refuses(
            "the symbol is live",
            "n == 3 |- 2^n == 8",
            lambda: [substitute("n", "3"), substitute("n", "3")],
            "cannot be replaced",
        ),
        Refuses(
            "the value is valid", "a*b == 1 |- a == a", lambda: substitute("a", "1/(b - 1)"), SIGN
        ),
        Refuses(
            "the value does not mention it",
            "n == 0 |- n == 0",
            lambda: substitute("n", "2*n"),
            "cannot be replaced",
        ),
        Refuses(
            "nor does an exponent in it",
            "a == a |- n == n",
            lambda: substitute("n", "2^n"),
            "cannot be replaced",
        ),
        Refuses(
            "the value reads no entry",
            about(HALVES, "a == y[1] |- a > 0"),
            lambda: substitute("a", "y[1]"),
            "cannot be replaced",
        ),
        Refuses(
            "an integer stays one", "n == a |- n == a", lambda: substitute("n", "a"), "integers"
        ),
    ],
    "residues": [
        Accepts("parity", "(-1)^n != 0", lambda: [Residues(symbol("n"), 2), Arithmetic()], 1),
        Accepts("one class", "n == n", lambda: Residues(symbol("n"), 1), 1),
        Accepts(
            "facts follow", "n >= 0 |- n >= 0", lambda: [Residues(symbol("n"), 3), Arithmetic()], 2
        ),
        LeavesFalse("the first remainder", "n != 3", lambda: Residues(symbol("n"), 3), [0]),
        LeavesFalse("the last remainder", "n != -1", lambda: Residues(symbol("n"), 3), [2]),
        LeavesFalse("the quotient is new", "n != 2*m + 2", lambda: Residues(symbol("n"), 2), [0]),
        Refuses("an integer", "a == a", lambda: Residues(symbol("a"), 2), "only an integer"),
        Refuses("a positive modulus", "n != n", lambda: Residues(symbol("n"), 0), "positive"),
        Refuses(
            "a live symbol",
            "n == n",
            lambda: [Residues(symbol("n"), 2), Residues(symbol("n"), 2)],
            "cannot be replaced",
        ),
    ],
    "combination": [
        Accepts(
            "squares",
            "a^2 - 2*a*b + b^2 + 1 > 0",
            lambda: combination([("(a - b)^2 >= 0", 1)], ["1 > 0"]),
            2,
        ),
        Accepts("an even power", "a < 0 |- a^2 > 0", lambda: combination([("a < 0", 2)]), 1),
        Accepts("a quotient", "a < 0 |- 1/a < 0", lambda: combination([("a < 0", -1)]), 1),
        Accepts("the power 0", "a <= 0 |- 1 > 0", lambda: combination([("a <= 0", 0)]), 1),
        Accepts("nothing", "a - a == 0", combination, 0),
        Accepts(
            "two negatives",
            "a < 0; b <= 0 |- a + b < 0",
            lambda: combination(["a < 0"], ["b <= 0"]),
            2,
        ),
        Refuses(
            "it equals the goal",
            "a < 0 |- a^3 > 0",
            lambda: combination([("a < 0", 2)]),
            "not equal",
        ),
        Refuses("an odd power", "a < 0 |- a^3 > 0", lambda: combination([("a < 0", 3)]), "signs"),
        Refuses(
            "a factor that may be 0",
            "a <= 0 |- a^2 > 0",
            lambda: combination([("a <= 0", 2)]),
            "signs",
        ),
        Refuses("0^0 is 1", "a == 0 |- 1 == 0", lambda: combination([("a == 0", 0)]), "signs"),
        Refuses(
            "opposite signs",
            "a < 0; b > 0 |- a + b != 0",
            lambda: combination(["a < 0"], ["b > 0"]),
            "signs",
        ),
        Refuses(
            "a divisor is not 0", "a <= 0 |- 1/a <= 0", lambda: combination([("a <= 0", -1)]), SIGN
        ),
        LeavesFalse(
            "each sign is left", "a > 0 |- a*b > 0", lambda: combination(["a > 0", "b > 0"]), [1]
        ),
        Refuses("the goal is a comparison", "integer(0)", combination, NO_COMPARISON),
    ],
    "induction": [
        Accepts(
            "2^n > n",
            "n >= 0 |- 2^n > n",
            lambda: [induction("0", "n", "2^k - k - 1"), Arithmetic()],
            3,
        ),
        Accepts("no steps", "n == 0 |- n == 0", lambda: induction("0", "n", "k", signs=NULL), 4),
        Accepts("up to the end only", "n >= 0 |- n >= 0", lambda: induction("0", "n", "n - k"), 4),
        Accepts(
            "from the start only", "n >= 1 |- n > 0", lambda: induction("1", "n", "k^2 - 1"), 4
        ),
        Accepts(
            "all the claims are hypotheses",
            "n >= 0 |- n >= 0",
            lambda: [induction("0", "n", "k", "2^k - 1"), Arithmetic()],
            3,
        ),
        LeavesFalse(
            "start <= end, from 1", "n >= 0 |- n > 0", lambda: induction("1", "n", "k - 1"), [0]
        ),
        LeavesFalse("start <= end", "n >= -1 |- n >= 0", lambda: induction("0", "n", "k"), [0]),
        LeavesFalse(
            "the start", "n >= 0 |- n > 0", lambda: induction("0", "n", "k", signs=POSITIVE), [1]
        ),
        LeavesFalse(
            "the first step", "n >= 0 |- n != 1", lambda: induction("0", "n", "(k - 1)^2 - 1"), [2]
        ),
        LeavesFalse(
            "the last step", "n >= 1 |- 0 > 0", lambda: induction("0", "n", "n - 1 - k"), [2]
        ),
        LeavesFalse("the goal", "n >= 0 |- n > 0", lambda: induction("0", "n", "k"), [3]),
        LeavesFalse(
            "every claim is carried",
            "n >= 0 |- n <= 2",
            lambda: induction("0", "n", "k", "2 - k"),
            [2],
        ),
        Refuses(
            "the start is an integer",
            "n >= 1 |- n > 0",
            lambda: induction("1/2", "n", "k"),
            "not an integer",
        ),
        Refuses(
            "the end is an integer",
            "a >= 0 |- a >= 0",
            lambda: induction("0", "a", "k"),
            "integers",
        ),
        Refuses(
            "no other bound index", "n >= 0 |- n >= 0", lambda: induction("0", "n", "j"), SCOPE
        ),
        Refuses(
            "the claims have one index",
            "n >= 0 |- n >= 0",
            lambda: Induction(((function("j, k: k"), NONNEGATIVE),), term("0"), term("n")),
            "number of arguments",
        ),
    ],
    "witness": [
        Accepts("a point", inhabited("na", "n > 0", "a*n == 1"), lambda: witness(2, "1/2"), 2),
        Accepts("no parameters", inhabited(""), witness, 0),
        LeavesFalse(
            "each condition", inhabited("na", "n > 0", "a*n == 1"), lambda: witness(3, "1/2"), [1]
        ),
        Refuses(
            "an integer",
            inhabited("na", "n > 0", "a*n == 1"),
            lambda: witness("1/2", 2),
            "not an integer",
        ),
        Refuses("a number for each", inhabited("na", "n > 0"), lambda: witness(2), "does not fit"),
        Refuses("the goal is of this kind", "a > 0", lambda: witness(1), "does not fit"),
    ],
}
