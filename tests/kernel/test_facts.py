from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.campaign import literal
from tests.campaign.notation import context, holds, term
from verifier.kernel.context import Context, Goal
from verifier.kernel.facts import NONNEGATIVE, NONZERO, POSITIVE, Facts, Undecided, cases
from verifier.kernel.formulas import Holds
from verifier.kernel.fourier_motzkin import Inequality, inequality, infeasible, project

SEEDED = settings(max_examples=60, derandomize=True, deadline=None, database=None)
RELATIONS = ["<", "<=", "==", ">=", ">", "!="]
SMALL = st.integers(-3, 3)
MONOMIALS = st.sampled_from(["n", "n", "a", "a", "n^2", "a*n", "a^2", "2^n"])
POLYNOMIALS = st.builds("({}*{} + {}*{} + {})".format, SMALL, MONOMIALS, SMALL, MONOMIALS, SMALL)


def spelled(signs):
    return "".join("-0+"[sign + 1] for sign in sorted(signs))


@pytest.mark.parametrize(
    ("facts", "text", "signs"),
    [
        ("", "0", "0"),
        ("", "1/2", "+"),
        ("", "-1/2", "-"),
        ("", "a", "-0+"),
        ("a > 0", "-a/2", "-"),
        ("a >= 0; a > 0", "a", "+"),
        ("a > 0; a >= 0", "a", "+"),
        ("a >= 0; a >= 1", "a - 1", "0+"),
        ("a >= b; b > 1/2", "2*a - 1", "+"),
        ("a >= b; b >= 1/2", "2*a - 1", "0+"),
        ("2*a >= 3*b; 5*b >= 1", "10*a - 3", "0+"),
        ("n > 0", "n - 1", "0+"),
        ("a > 0", "a - 1", "-0+"),
        ("n > a; a > 0", "n - 1", "0+"),
        ("3*n >= 1", "n - 1", "0+"),
        ("3*n <= -1", "n + 1", "-0"),
        ("", "2*n - 1", "-+"),
        ("n*m > 0", "n*m - 1", "0+"),
        ("n*a > 0", "n*a - 1", "-0+"),
        ("a != 1", "a - 1", "-+"),
        ("a != 1", "1 - a", "-+"),
        ("a != 1; a >= 1", "a - 1", "+"),
        ("a == b", "a - b", "0"),
        ("", "a^2", "0+"),
        ("", "-a^2", "-0"),
        ("", "a^2 + b^2 + 1", "+"),
        ("", "(a - b)^2", "0+"),
        ("", "a^3", "-0+"),
        ("a < 0", "a^2", "+"),
        ("a < 0", "a^3", "-"),
        ("a < 0; b >= 0", "b/a", "-0"),
        ("a < 0; b > 0", "a*b - 1", "-"),
        ("a*b > 0", "a*b", "+"),
        ("a > 0; a*b >= 0", "b", "0+"),
        ("a < 0; a*b >= 0", "b", "-0"),
        ("a >= 0; a*b >= 0", "b", "-0+"),
        ("b != 0; a/b > 0", "a*b", "+"),
        ("a^2 >= b^2 + 1", "a^2 - 1", "0+"),
        ("", "2^n", "+"),
        ("", "2^n - 1", "-0+"),
        ("", "y[n]", "-0+"),
        ("", "y[n]^2", "0+"),
        ("a > 0", "-a^2", "-"),
        ("a != b", "(a - b)^2", "+"),
    ],
)
def test_evident_signs(facts, text, signs):
    assert spelled(context(facts).facts.signs(term(text))) == signs


@SEEDED
@given(st.lists(st.tuples(POLYNOMIALS, st.sampled_from(RELATIONS)), max_size=3), POLYNOMIALS)
def test_a_sign_that_is_ruled_out_does_not_occur(stated, asked):
    raw = tuple((term(text), holds(f"0 {relation} 0").signs) for text, relation in stated)
    facts = Facts()
    for fact in raw:
        facts = facts.assume(*fact)
    as_stated = Context(context("", "a n").values, Facts(raw))
    for one in (term(asked), term(asked) * term("a - 1"), *(fact[0] for fact in raw)):
        assert literal.counterexample(Goal(as_stated, Holds(one, facts.signs(one))), 12) is None
    assert not (facts.absurd and any(literal.points(as_stated, 1)))


@SEEDED
@given(st.lists(st.tuples(SMALL, SMALL, SMALL, st.booleans()), max_size=5), st.booleans())
def test_a_system_with_a_point_is_never_infeasible(rows, whole):
    def meets(x, y):
        return all((a * x + b * y + c, 0) >= (0, strict) for a, b, c, strict in rows)

    grid = product(range(-4, 5), [k if whole else k / 2 for k in range(-8, 9)])
    system = [inequality({(True, "x"): a, (whole, "y"): b}, c, s) for a, b, c, s in rows]
    assert not (infeasible(frozenset(system)) and any(meets(*point) for point in grid))


@pytest.mark.parametrize("relation", RELATIONS)
def test_cases_cover_the_line_once_and_settle_the_question(relation):
    signs = holds(f"0 {relation} 0").signs
    assert sorted(sign for case in cases(signs) for sign in case) == [-1, 0, 1]
    assert all(case != NONZERO and (case <= signs or not case & signs) for case in cases(signs))
    assert len(cases(signs)) == (3 if relation in ("==", "!=") else 2)


@pytest.mark.parametrize(
    ("facts", "text", "question", "signs"),
    [
        ("", "a", "a", "0+"),
        ("b < 0", "a*b", "a", "-0"),
        ("", "a*(a + 1)^2", "a", "-+"),
        ("", "a^3", "a", "-+"),
        ("a == 0", "b", "b", "0+"),
    ],
)
def test_what_is_not_known_is_asked(facts, text, question, signs):
    with pytest.raises(Undecided) as asked:
        context(facts).facts.decide(term(text), NONNEGATIVE)
    assert asked.value.term in (term(question), term("a + 1"))
    assert spelled(asked.value.signs) == signs


def test_what_is_known_is_answered():
    facts = context("a <= 0; b >= 0").facts
    assert not facts.decide(term("a"), POSITIVE) and facts.decide(term("b"), NONNEGATIVE)
    assert facts.choose(term("b")) and not facts.choose(term("a"))


def test_facts_are_equal_only_if_they_say_the_same():
    one = context("a > 0").facts
    assert one == context("a > 0; a >= 0").facts
    assert one not in (context("a >= 0").facts, Facts(one.known, frozenset("y")), one.known)


def test_a_product_is_settled_one_factor_at_a_time():
    with pytest.raises(Undecided) as asked:
        context("a >= 0; b >= 0").facts.decide(term("a*b"), POSITIVE)
    assert asked.value.term in (term("a"), term("b"))


def test_only_a_row_of_integers_is_rounded():
    x, y = (True, "x"), (False, "y")
    assert inequality({x: 6, y: 0}, -3, False) == Inequality(((x, 1),), -1, False)
    assert inequality({x: 6, y: 12}, -3, True) == Inequality(((y, 4), (x, 2)), -1, True)


def test_elimination_adds_multiples_of_two_rows():
    x, y, z = ((False, name) for name in "xyz")
    rows = [inequality({x: 2, y: 1}, 1, False), inequality({x: -3, z: 1}, 0, True)]
    assert project(frozenset(rows), frozenset([y, z])) == {inequality({y: 3, z: 2}, 3, True)}
