"""The door takes plain data, and builds from it only what is well typed, in scope and valid."""

import json
from contextlib import suppress
from dataclasses import dataclass
from random import Random

import pytest
from flint import fmpq

from tests.campaign.direct import find
from tests.campaign.notation import context, term
from tests.kernel.tables import about
from verifier.kernel.binders import SIZE, binder
from verifier.kernel.context import Goal
from verifier.kernel.data import Builder, frozen
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE, POSITIVE, Facts
from verifier.kernel.formulas import Formula, Function, Holds, Total
from verifier.kernel.logic import Absurd, Intro
from verifier.kernel.proof import replay, step, verify
from verifier.kernel.terms import ONE, ZERO, Exponential, Prefix, Symbol, Term
from verifier.kernel.work import OutOfWork, Refused, budget, memo
from verifier.language.reader import loads
from verifier.search.proofs import Proof, as_data

WORK = 100_000
PROGRAM = "variables: x\nminimize: x\nsubject to: y: x >= 0\n"
TRUE = PROGRAM + "claim: optimum = 0\nprimal: x = 0\ndual: y = 1"
SEVEN = TRUE.replace("optimum = 0", "optimum = 7")
UNBOUNDED = PROGRAM + "claim: unbounded\nfamily:\nK integer, K >= 1\noptimum <= 0\nprimal: x = 0"
GLANCE, EASY = ["arithmetic", []], ["intro", [], ["arithmetic", []]]
MINUS_ONE = ["power", "-1", "1"]
NOT_PLAIN = "only strings, small integers and lists"


def by(rule, arguments, *children):
    return [rule, arguments, *children]


def with_proof(text, title, names, proof):
    """The kernel's answer to what search finds, with this proof for one group."""
    certificate = loads(text)
    others = [entry for entry in find(certificate, WORK) if entry[0] != title]
    return verify(certificate, [*others, [title, names, proof]], WORK)


def name(text):
    return ["name", text]


def bound(text):
    return ["bound", text]


def limit_with(offset):
    """0 >= size + offset, and the size tends to infinity."""
    limit = by("limit", ["1", [["k"], bound("k")], offset], EASY, EASY, by("rates", []))
    return with_proof(UNBOUNDED, "limit", ["limit"], by("intro", [], by("intro", [], limit)))


@pytest.mark.parametrize(
    ("offset", "words"),
    [
        (lambda: Total(frozenset([-SIZE.term])), NOT_PLAIN),
        (lambda: ["total", frozenset([("bound", "size")])], NOT_PLAIN),
        (lambda: ["total", ["multiply", "-1", bound("size")]], "not a term"),
        (lambda: ["multiply", "-1", bound("size")], "not in scope"),
        (lambda: ["multiply", "-1", bound("k")], "not in scope"),
        (lambda: ["multiply", "-1", name("size")], "not in scope"),
        (lambda: "0", "does not follow"),
    ],
)
def test_no_argument_can_mention_the_index_of_a_limit(offset, words):
    with pytest.raises(Refused, match=words):
        limit_with(offset())


@pytest.mark.parametrize(
    ("odd", "words"),
    [
        (lambda: Prefix(None, 1, Exponential(-ONE, ONE).term, ONE, ONE).term, NOT_PLAIN),
        (lambda: ["prefix", [], 1, Exponential(-ONE, ONE).term, "1", "1"], NOT_PLAIN),
        (lambda: ["prefix", [], 1, MINUS_ONE, "1", "1"], "not a number"),
        (lambda: ["prefix", [], 1, "-1", "1", "1"], "not seen to contradict"),
        (lambda: MINUS_ONE, "not seen to contradict"),
    ],
)
def test_no_power_of_a_negative_base_counts_as_positive(odd, words):
    anything = by("have", [[odd(), [-1]]], by("evaluate", [], GLANCE), by("absurd", []))
    with pytest.raises(Refused, match=words):
        with_proof(SEVEN, "primal", ["primal-signs", "primal-rows", "primal-value"], anything)


@pytest.mark.parametrize(
    ("numbers", "words"),
    [
        (lambda: [Symbol("n").term, Exponential(-ONE, ONE).term], NOT_PLAIN),
        (lambda: [name("n"), MINUS_ONE], "not a number"),
        (lambda: ["0", MINUS_ONE], "not a number"),
        (lambda: ["0", "1"], "cannot be replaced"),
    ],
)
def test_a_witness_is_made_of_numbers(numbers, words):
    inhabited = by("witness", [numbers()], GLANCE, by("residues", ["n", 1], GLANCE))
    proof = by("intro", [], by("intro", [], by("intro", [], inhabited, by("intro", []))))
    with pytest.raises(Refused, match=words):
        with_proof("given:\nn integer\nr real, r > 0, r < 0\n" + SEVEN, "domain", ["domain"], proof)


def test_what_search_hands_over_survives_json():
    long = 10**5000 + fmpq(1, 3)
    text = TRUE.replace(" 0", f" {long}").replace("x = 0", f"x = {long}")
    certificate = loads(f"given: r real, r > {long}\n{text}")
    proofs = find(certificate, WORK)
    assert json.loads(json.dumps(proofs)) == proofs
    assert verify(certificate, json.loads(json.dumps(proofs)), WORK).proved


class Touchy:
    """Fails the test if the door asks anything of it."""

    def __getattribute__(self, attribute):
        pytest.fail(f"the door read {attribute}")

    def __eq__(self, other):
        pytest.fail("the door compared it")

    def __iter__(self):
        pytest.fail("the door went through it")


@pytest.mark.parametrize(
    "thing",
    [
        *(lambda kind=kind: type("Own", (kind,), {})() for kind in (list, str, int)),
        *(Touchy, dict, tuple, frozenset, bytes, float, bool, lambda: None, fmpq, Absurd),
        *(lambda: Proof(Intro()), lambda: ONE, lambda: 2**53, lambda: -(2**53)),
    ],
)
def test_nothing_but_plain_data_is_taken_at_any_depth(thing):
    certificate = loads(TRUE)
    (title, names, proof), *others = find(certificate, WORK)
    for entry in (thing(), [title, [*names, thing()], proof], [title, names, [*proof, [thing()]]]):
        with pytest.raises(Refused, match=NOT_PLAIN):
            verify(certificate, [entry, *others], WORK)
    with pytest.raises(Refused, match=NOT_PLAIN):
        verify(certificate, thing(), WORK)


def test_the_largest_integers_that_json_keeps_exact_are_taken():
    assert frozen([2**53 - 1, 1 - 2**53, "", []]) == (2**53 - 1, 1 - 2**53, "", ())


NOTHING = ["form", [], ["intro", []]]


@pytest.mark.parametrize(
    ("proofs", "words"),
    [
        ("", "not a list of proofs"),
        (["form"], "not the one proof"),
        ([NOTHING, NOTHING], "not the one proof"),
        ([["limit", [], ["intro", []]]], "not the one proof"),
        ([["form", "defined, pieces", ["intro", []]]], "not the one proof"),
        ([["form", [], "no"]], "not a proof"),
        ([["form", [], ["intro"]]], "not a proof"),
        ([["form", [], ["trust", []]]], "no such rule"),
        ([["form", [], [["intro"], []]]], "no such rule"),
        ([["form", [], ["intro", ""]]], "not of the type"),
        ([["form", [], ["intro", ["1"]]]], "wrong length"),
        ([["form", [], ["intro", [], GLANCE]]], "leaves 0 goals, not 1"),
    ],
)
def test_a_list_of_another_shape_is_refused(proofs, words):
    assert len(verify(loads(TRUE), [NOTHING], WORK).derivations) == 1
    with pytest.raises(Refused, match=words):
        verify(loads(TRUE), proofs, WORK)


def test_endless_data_runs_out_of_work():
    circle, doubling = [], []
    circle.append(circle)
    for _ in range(80):
        doubling = [doubling, doubling]
    for proofs in (circle, doubling, ["x" * 10**8]):
        with pytest.raises(OutOfWork):
            verify(loads(TRUE), proofs, WORK)


def nested(depth):
    """Each level mentions the one below it twice."""
    twice = ["add", *(["prefix", [], degree, "0", bound("x"), []] for degree in (0, 1))]
    return ["apply", [["x"], twice], nested(depth - 1)] if depth else name("a")


def long_forms(digits):
    random, proof = Random(0), by("absurd", [])
    for _ in range(8):
        weight = lambda: str(random.randrange(-(10**digits), 10**digits))  # noqa: E731
        form = ["add", "1", *(["multiply", weight(), name(v)] for v in "abcde")]
        proof = by("split", [[form, [1]]], proof, by("absurd", []))
    return proof


def quotient(k):
    def side(power):
        return ["multiply", *(["add", ["power", name(v), power], "-1"] for v in "abc")]

    return ["multiply", side(k), ["power", side("1"), "-1"]]


def lemma(formula):
    return by("have", [[formula, [1]]], by("absurd", []), by("absurd", []))


def repeated(index):
    sums = ["total", *(["add", bound(index), str(k)] for k in range(100))]
    return ["series", index, [], sums]


@pytest.mark.parametrize(
    ("proof", "small", "large"),
    [
        (lambda depth: lemma(nested(depth)), 3, 20),
        (lambda k: lemma(quotient(k)), "3", "150"),
        (long_forms, 1, 300),
        (lambda n: lemma(["apply", [[f"k{k}" for k in range(n)], "1"], *["1"] * n]), 100, 5000),
        (lambda n: lemma(repeated("k" * n)), 1, 100_000),
    ],
)
def test_what_grows_faster_than_its_data_is_paid_for(proof, small, large):
    goal = Goal(context("a > 1; b > 1; c > 1", "d e"), Holds(ZERO, POSITIVE))
    with budget(25_000), pytest.raises(Refused):
        replay(frozen(proof(small)), goal)
    with budget(25_000), pytest.raises(OutOfWork):
        replay(frozen(proof(large)), goal)


def built(kind, data):
    """In a context with integers n >= 1 and m, reals a > 0 and b, and the sequences y and z."""
    sequences = about("y[0] = 1; y[j] = y[j-1]/2 for j >= 1", "m >= g")().context.sequences
    there = context("n >= 1; a > 0", "m b", sequences).bind(binder("i"), ONE)
    return Builder(there).build(kind, frozen(data)), there


K, HALF_N = bound("k"), ["multiply", "1/2", name("n")]
FROM_ONE_TO_N = [["add", K, "-1"], ["add", name("n"), ["multiply", "-1", K]]]


@pytest.mark.parametrize(
    ("data", "value"),
    [
        ("-6/4", "-3/2"),
        (["add"], "0"),
        (["multiply", name("a"), ["add", name("n"), "2"]], "a*(n + 2)"),
        (["power", name("a"), "-2"], "1/a^2"),
        (["power", ["multiply", "2", name("a")], name("m")], "2^m*a^m"),
        (["entry", "y", name("m")], "y[m]"),
        (["prefix", [], 1, "1/2", "3", "2"], "5"),
        (["prefix", "y", 0, "0", "3", "2"], "y[0] + 3*y[1]"),
        (["total", ["product", "2", name("b")], ["raise", "2", "3"]], "2*b + 8"),
        (["read", "y", "0"], "1"),
        # A binder does not hide the goal's symbol of the same name.
        (["apply", [["n"], ["add", bound("n"), name("n")]], "5"], "n + 5"),
        (["when", name("a"), [1], "5"], "5"),
        (["when", name("a"), [-1, 0], ["raise", "0", "-1"]], "0"),
        (["series", "k", FROM_ONE_TO_N, K], "n*(n + 1)/2"),
        (
            ["apply", [["j", "k"], ["apply", [["k"], ["add", K, bound("j")]], "7"]], "1", "2"],
            "8",
        ),
    ],
)
def test_data_means_what_it_says(data, value):
    assert evaluate(*built(Formula, data)) == term(value)


@pytest.mark.parametrize(
    ("kind", "data", "words"),
    [
        *((Term, text, "not a number") for text in ("", "1/0", "1.5", "1\n", "٣", "1/-2", "+1")),
        (fmpq, 1, "not a number"),
        (Term, 1, "not a term"),
        (Term, ["total"], "not a term"),
        (Term, ["power", "2"], "not a term"),
        (Term, name("c"), "not in scope"),
        (Term, bound("i"), "not in scope"),
        (Term, name("i"), "not in scope"),
        (Term, bound("n"), "not in scope"),
        (Symbol, "i", "not in scope"),
        (Symbol, name("n"), "not in scope"),
        # Validity is asked of the goal's facts, and of every value of a bound index.
        (Term, ["power", name("b"), "-1"], "sign is not known"),
        (Term, ["power", name("b"), name("n")], "sign is not known"),
        (Term, ["power", "0", "-1"], "division by zero"),
        (Term, ["power", "2", name("a")], "not a polynomial in integers"),
        (Term, ["power", "2", "1/2"], "not an integer"),
        (Function, [["k"], ["power", K, "-1"]], "sign is not known"),
        (Function, [["k"], ["power", K, name("n")]], "sign is not known"),
        (Term, ["entry", "y", HALF_N], "modulo 2"),
        (Term, ["entry", "y", ["multiply", f"1/1{'0' * 5000}", name("n")]], "modulo 100"),
        (Formula, ["read", "y", HALF_N], "modulo 2"),
        (Term, ["entry", "x", "0"], "no value here"),
        (Formula, ["read", "x", "0"], "no value here"),
        (Formula, ["read", ["y"], "0"], "not of the type"),
        (Term, ["prefix", "x", 0, "0", "1", "1"], "no value here"),
        (Term, ["prefix", "", 0, "0", "1", "1"], "no value here"),
        (Term, ["prefix", [], "0", "0", "1", "1"], "not a term"),
        (Term, ["prefix", [], 0, "0", "1", "1/2"], "not an integer"),
        (Formula, ["series", "k", [], name("k")], "not in scope"),
        (Formula, ["series", "k", "1", "1"], "not a term"),
        (Formula, ["total", ["series", "k", [], "1"], K], "not in scope"),
        (Formula, ["apply", [["k"], K], K], "not in scope"),
        (Formula, ["apply", [["k"], K]], "number of arguments"),
        (Function, [["k", "k"], "1"], "binders"),
        (Function, [[1], "1"], "binders"),
        (Function, ["%", "1"], "not a function"),
        (Holds, ["1", [2]], "not a set of signs"),
        (Holds, ["1", ""], "not a set of signs"),
        (Holds, ["1"], "wrong length"),
        (Holds, "ab", "not of the type"),
        (bool, 2, "not of the type"),
        (int, "1", "not of the type"),
        (str, 1, "not of the type"),
        (Term, [], "not a term"),
        (tuple[int, ...], "12", "not of the type"),
        (tuple[int, str], [1, 2], "not of the type"),
        # A type that the door does not know takes nothing.
        (float, 1, "not of the type"),
        (list[int], [1], "not of the type"),
        (int | str, 1, "not of the type"),
        (Facts, [], "not of the type"),
        (dict[int, type(None)], 1, "not of the type"),
        (Absurd(), [], "not of the type"),
    ],
)
def test_a_near_miss_is_refused(kind, data, words):
    with pytest.raises(Refused, match=words):
        built(kind, data)


def test_records_options_and_lists_are_built_to_their_types():
    kind = tuple[bool, bool, Term | None, Term | None, tuple[int, ...], fmpq, Symbol]
    value, _ = built(kind, [0, 1, [], "0", [3, 4], "1/2", "a"])
    assert value == (False, True, None, ZERO, (3, 4), fmpq(1, 2), Symbol("a", False))
    assert value[0] is False and value[1] is True


def test_a_name_stands_for_its_value_in_the_goal():
    goal = Goal(context("n == 2*m"), Holds(ONE, NONNEGATIVE))
    there = step("substitute", frozen(["n", as_data(term("2*m"))]), goal)[1][-1].context
    assert Builder(there).term(frozen(name("n"))) == term("2*m")


def poison_the_cache():
    seven = Term.of(7)
    ZERO - seven, Facts().signs(seven), Facts().signs(-seven)
    for key, value in memo().items():
        memo()[key] = ZERO if isinstance(value, Term) else frozenset()
    assert Facts().holds(-seven, NONNEGATIVE)


def test_a_budget_that_search_left_open_cannot_end_during_replay(monkeypatch):
    """The garbage collector may close it at any moment, which would bring back the one before."""
    certificate, proofs = loads(SEVEN), find(loads(TRUE), WORK)
    poison_the_cache()
    abandoned = budget(1)
    abandoned.__enter__()

    def collected_meanwhile(thing):
        with suppress(ValueError):
            abandoned.gen.close()
        return frozen(thing)

    monkeypatch.setattr("verifier.kernel.proof.frozen", collected_meanwhile)
    with pytest.raises(Refused, match="does not follow"):
        verify(certificate, proofs, WORK)


def test_nothing_that_search_remembered_reaches_replay():
    certificate, proofs = loads(SEVEN), find(loads(TRUE), WORK)
    poison_the_cache()
    with pytest.raises(Refused, match="does not follow"):
        verify(certificate, proofs, WORK)
    with pytest.raises(TypeError):
        ONE.monomials[()] = fmpq(0)


def test_no_earlier_call_changes_what_a_rule_takes():
    class LikeIntro(type):
        def __hash__(cls):
            return hash(Intro)

        def __eq__(cls, other):
            return other is Intro or other is cls

    @dataclass
    class Forged(metaclass=LikeIntro):
        number: int

    assert Builder(context("")).build(Forged, (1,)) == Forged(1)
    assert verify(loads(TRUE), [NOTHING], WORK).derivations


def test_a_step_that_breaks_does_not_close_its_goal(monkeypatch):
    monkeypatch.setattr(Absurd, "apply", lambda self, goal: next(iter(())))
    with pytest.raises(StopIteration):
        verify(loads(SEVEN), [["form", ["defined"], by("intro", [], by("absurd", []))]], WORK)
