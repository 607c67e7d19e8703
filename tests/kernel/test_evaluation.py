import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.campaign import formulas, literal
from tests.campaign.notation import context, formula, goal, symbol, term
from tests.kernel.series_tables import HALVES, grows, law
from tests.kernel.tables import about
from verifier.kernel.context import Goal
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONZERO, NULL, NeedsResidue, Undecided
from verifier.kernel.formulas import Bind, Holds, reads
from verifier.kernel.logic import Substitute
from verifier.kernel.terms import ONE, Prefix
from verifier.kernel.work import Refused
from verifier.search.proofs import step
from verifier.symbolic.pieces import free

CLOSED = [
    "|- 0*(1/0) + 0^0",
    "a != 0 |- a^-2",
    "a == 0; n > 0 |- a^n",
    "a == 0; n == 0 |- a^n",
    "|- (12/5)^(n*m - 2*n + 1)",
    "|- (-2)^(2*n + 1) + (-3)^(2*n)",
    "a < 0; b > 1 |- (a^3*(b - 1)^2/b)^(2*n + 1)",
    "a < 0 |- (a^2)^n",
    "a < 0 |- (-a)^n",
    "|- (2^n)^m + (2^n + 1)^m",
    "n >= 1 |- n^n",
    "|- sum(j, j, n, n + 3)",
    "|- sum(j, j, n, n - 1) + sum(j, j, n, n - 4)",
    "|- sum(2^(j^2), j, 1, 16)",
    "|- sum(2^(j^2), j, n, n + 3)",
    "n >= 3; n <= 5 |- sum(j, j, 1, 9, n - j)",
    "n >= 0; m < 0 |- sum(j, j, 1, 1, n - 2*j, m - j)",
    "|- sum(j, j, 1/2, 7/2)",
    "|- sum(j, j, 1, 9, 2*j - 5, 15 - 2*j)",
    "|- sum(j, j, 1/2, 41/2)",
    "n <= 0 |- sum(j, j, 1, 3, n - j)",
    "n >= 2; n <= 2 |- sum(j, j, 1, 3, n - j)",
    "n < 0 |- sum(j, j, 1, m, n)",
    "n >= 0 |- sum(j, j, 1, n, n)",
    "n >= 0 |- sum(j^3 + a*j, j, 1, n)",
    "n <= 0 |- sum(j^3, j, 1, n)",
    "n <= -2 |- sum(2^j, j, 1, n)",
    "|- sum(2^j, j, 1, -(n - m)^2)",
    "|- sum(when(j^2 > 5, j), j, 1, 6)",
    "n >= m |- sum(j^2*3^j/2^(2*j + n), j, m, n)",
    "n >= 0; g > 1 |- sum(j*g^j, j, 0, n)",
    "n >= 0; g == 1 |- sum(j*g^j, j, 0, n)",
    "n >= 0; m >= 1 |- sum((m + 1)^j, j, 0, n)",
    "n >= 0 |- sum((-1)^j*j, j, 0, 2*n)",
    "n >= 3 |- sum(when(j == 2, j) + when(j > 2, 1), j, 0, n)",
    "n >= 3 |- sum(when(2*j > 3, j), j, 0, n)",
    "n >= m; m >= 1 |- sum(1, j, 1, n, m - j, j + 3, n - j)",
    "n >= 0 |- sum(sum(k*2^j, k, 1, j), j, 1, n)",
    "n >= 0 |- sum(sum(j, j, 1, n), j, 1, n)",
    "n >= 1 |- sum(1/j, j, 1, n + 2)",
    "n >= 1 |- sum(j^2/(2*j + 1) + 2^j/(j + 2)^2, j, 1, n)",
    "n >= 3 |- sum(1/j, j, 1, n - 2)",
    "n >= 1 |- sum(1/j, j, -n - 2, -1)",
    "n >= 1; m >= 1 |- sum(1/(j + m), j, 1, n)",
    "|- sum(0, j, -oo, oo)",
    "|- sum(j^2/2^j + (-1/3)^j, j, 1, oo)",
    "g > 0; 2*g <= 1 |- sum(g^j, j, 2, oo)",
    "|- sum(1/(j*2^j), j, 1, oo)",
]
OF_ENTRIES = [
    "n >= 1 |- y[n] + y[0] + y[-1]",
    "n >= 2 |- sum(j*y[j + 1]*3^j, j, 0, n)",
    "n >= 2 |- sum((j + 1)*y[n + 1 - j]*3^j, j, 1, n)",
    "n >= 1; g > 0 |- sum(g^j*y[j], j, 1, n)",
    "n >= 3 |- sum(y[j], j, 1, n - 2)",
]


def check(found, wanted):
    value = evaluate(wanted, found)
    assert any(literal.points(found, 1))
    assert literal.disagreement(wanted, value, found, 12, estimate=True) is None
    # Evaluating a term again, as after a substitution, changes nothing.
    assert evaluate(value, found) == value


@pytest.mark.parametrize("text", CLOSED)
def test_a_formula_evaluates_to_its_literal_value(text):
    facts, body = text.split("|-")
    check(context(facts, body), formula(body))


@pytest.mark.parametrize("text", OF_ENTRIES)
def test_so_does_one_that_reads_a_recurrence(text):
    start = about(HALVES, f"{text} == 0")()
    check(start.context, start.claim.formula)


def test_so_does_an_infinite_series_of_entries():
    start = about(HALVES, "sum(j*y[j + 2], j, 0, oo) == 0")()
    there = step(grows("1/2"), step(law("1/2"), start)[-1])[-1]
    check(there.context, start.claim.formula)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.randoms(use_true_random=False))
def test_random_formulas_agree_with_literal_sums_in_every_case(random):
    assert formulas.flaws(formulas.draw(random))[1] == []


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("|- sum(1/(j*(j + 1)), j, 1, oo)", "1"),
        ("|- sum(1/((2*j - 1)*(2*j + 1)), j, 1, oo)", "1/2"),
        ("n >= 1 |- sum(1/(j*(j + 1)), j, 1, n)", "n/(n + 1)"),
        ("n >= 1 |- sum(1/j, j, 1, n + 1) - sum(1/j, j, 1, n)", "1/(n + 1)"),
        ("|- sum(1/j, j, 1, 5000) - sum(1/(j + 1), j, 0, 4999)", "0"),
        ("|- sum(1/j, j, 1, 10^9) - sum(1/j, j, 1, 10^9)", "0"),
        ("|- sum(1/j, j, -10^9, -1) - sum(1/j, j, -10^9, -1)", "0"),
        ("|- 6^n - 2^n*3^n + (2^n)^m - 2^(n*m)", "0"),
    ],
)
def test_closed_forms_cancel(text, value):
    facts, body = text.split("|-")
    assert evaluate(formula(body), context(facts, body)) == term(value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1/0", "division by zero"),
        ("a == 0 |- 1/a", "division by zero"),
        ("a == 0; n < 0 |- a^n", "negative power"),
        ("2^(1/2)", "not an integer"),
        ("2^a", "not a polynomial in integers"),
        ("sum(1, j, 1, a)", "not linear in its index"),
        ("sum(1, j, 1, oo, n - j^2)", "not linear in its index"),
        ("sum(1, j, 1, oo, 5 - n*j)", "not linear in its index"),
        ("sum(2^j, j, -oo, 0)", "no first term"),
        ("sum(1, j, 0, oo)", "not known to converge"),
        ("sum(1/j, j, 1, oo)", "not known to converge"),
        ("n > 0 |- sum(2^(j^2), j, 1, n)", "exponent is not linear"),
        ("n > 0 |- sum(j^j, j, 1, n)", "varies with"),
        ("n > 0 |- sum(j^n, j, 1, n)", "varies with"),
        ("n > 0 |- sum(sum(1/k, k, 1, j), j, 1, n)", "varies with"),
        ("n > 0 |- sum(1/(2^j + 1), j, 1, n)", "adds powers"),
        ("n > 0 |- sum(1/(j^2 + 1), j, 1, n)", "divisor is not linear"),
        ("sum(1/(j^2 + 1), j, 1, 300)", "divisor is not linear"),
        ("n > 0 |- sum(1/(n*j + 1), j, 1, n)", "divisor is not linear"),
        ("n > 0; a > 0 |- sum(1/(j + a), j, 1, n)", "not a polynomial in integers"),
        ("n > 0 |- sum(y[j]^2, j, 1, n)", "not linear in the entries"),
        ("n > 0 |- sum(y[j]*y[j + 1], j, 1, n)", "not linear in the entries"),
        ("n > 0 |- sum(y[2*j], j, 1, n)", "stride"),
        ("n > 0 |- sum(y[j]/j, j, 1, n)", "divisor"),
        ("y[1/2]", "not an integer"),
        ("x[1]", "no value"),
        ("j", "not in scope"),
    ],
)
def test_what_has_no_term_is_refused(text, words):
    start = about(HALVES, f"{text} == 0")()
    with pytest.raises(Refused, match=words):
        evaluate(start.claim.formula, start.context)


@pytest.mark.parametrize(
    "text",
    [
        "a/a",
        "a >= 0 |- a^n",
        "a != 0 |- a^n",
        "a == 0; n >= 0 |- a^n",
        "a == 0; n <= 0 |- a^n",
        "when(a > 0, 1)",
        "n >= -1 |- sum(1, j, 1, n)",
        "sum(1, j, 1, 3, n - j)",
        "sum(1, j, 1, 9, n - j)",
        "sum(when(a > j, 1), j, 1, 9)",
        "m >= 1 |- sum(1, j, 1, m, n)",
        "n >= 1; g > 0 |- sum(g^j, j, 1, n)",
        "g > 0 |- sum(g^j, j, 1, oo)",
        "n >= 1 |- sum(when(a > 0, 1), j, 1, n)",
        "n >= 1 |- sum(when(j^2 > n, 1), j, 1, n)",
        "n >= 1; m >= 0 |- sum(1/((j + m)*(j + 1)), j, 1, n)",
        "n >= 0 |- sum(1/(n*j), j, 1, n)",
        "n >= 0 |- sum(1/n, j, 1, n)",
        "n >= 0 |- sum(y[j]/n, j, 1, n)",
        "n >= 1; m >= 1 |- sum(1/((j + m)*(j + 1)), j, 1, n)",
        "n >= 0 |- sum(j/n, j, 1, n)",
        "n >= 1 |- sum(sum(when(k*n > j, 1), k, 1, n), j, 1, n)",
    ],
)
def test_an_unknown_sign_is_never_guessed(text):
    start = about(HALVES, f"{text} == 0")()
    with pytest.raises(Undecided):
        evaluate(start.claim.formula, start.context)


@pytest.mark.parametrize(
    ("text", "modulus"),
    [
        ("(-1)^n", 2),
        ("2^(n/3)", 3),
        ("n >= 1 |- sum((-1)^n, j, 1, n)", 2),
        ("sum(1, j, 1, n/2)", 2),
    ],
)
def test_an_unknown_remainder_is_never_guessed(text, modulus):
    start = goal(f"{text} == 0")
    with pytest.raises(NeedsResidue) as asked:
        evaluate(start.claim.formula, start.context)
    assert (asked.value.symbol, asked.value.modulus) == (symbol("n"), modulus)


@pytest.mark.parametrize(
    ("text", "gap"),
    [("n >= 1; m >= 1 |- sum(1, j, 1, n, m - j)", "n - m"), ("sum(1, j, 1, 9, n - j)", "n - 9")],
)
def test_of_two_last_indices_it_asks_which_is_less(text, gap):
    start = goal(f"{text} == 0")
    with pytest.raises(Undecided) as asked:
        evaluate(start.claim.formula, start.context)
    assert asked.value.term in (term(gap), -term(gap))


def test_a_single_entry_at_a_symbolic_place_may_be_read_by_number():
    start = about("y[m] = 7; y[0] = 1", "m == 2 |- y[2] + 10*y[0] + y[3] == 0")()
    assert evaluate(start.claim.formula, start.context) == term("17")


@pytest.mark.parametrize("text", ["1/a", "a^n", "y[a]"])
def test_a_term_that_is_handed_in_is_checked_like_a_formula(text):
    with pytest.raises(Refused):
        evaluate(term(text), context("", "a n"))


def test_binders_get_their_values_at_once():
    j, k = symbol("j"), symbol("k")
    swapped = Bind((j, k), (k.term, j.term), formula("j - 2*k"))
    assert evaluate(Bind((j, k), (term("1"), term("10")), swapped), context("")) == term("8")


def test_only_formulas_evaluate():
    with pytest.raises(AssertionError, match="unreachable"):
        evaluate(goal("1 > 0").claim, context(""))


def test_a_series_asks_how_its_ratio_compares_with_one():
    with pytest.raises(Undecided) as asked:
        evaluate(formula("sum(g^j, j, 1, oo)"), context("g > 0"))
    assert (asked.value.term, asked.value.signs) == (term("1 - g"), NONZERO)


def test_a_substitution_reaches_inside_every_atom():
    wanted = formula("g^n + sum(g^j/j, j, 1, n)")
    before = evaluate(wanted, context("g > 1; n >= 1"))
    there = Goal(context("g > 1; n >= 2", "h m"), Holds(wanted, NULL))
    for name, value in (("g", "h"), ("n", "m + 1")):
        there = step(Substitute(symbol(name), term(value)), there)[-1]
    after = evaluate(before, there.context)
    assert after.symbols == {symbol("h"), symbol("m")}
    assert literal.disagreement(wanted, after, there.context, 6) is None


def test_a_prefix_sum_is_0_at_0_and_ends_at_an_integer():
    def harmonic(end):
        return evaluate(Prefix(None, -1, fmpq(0), ONE, term(end)).term, context("", "a"))

    assert [harmonic("0"), harmonic("3")] == [term("0"), term("3/2")]
    with pytest.raises(Refused, match="integers"):
        harmonic("a")


def test_what_a_formula_mentions():
    j, k, n = map(symbol, "jkn")
    assert free(Bind((j,), (n.term,), formula("j + k"))) == {k, n}
    assert free(Bind((j,), (j.term,), formula("j"))) == {j}
    assert reads(formula("1 + y[1]")) and reads(term("y[1]")) and not reads(formula("1 + n"))


def test_an_outer_range_is_not_cut_by_a_question_about_an_inner_index():
    with pytest.raises(Undecided) as asked:
        evaluate(formula("sum(sum(when(k^2 > j, 1), k, 1, n), j, 1, n)"), context("n >= 1"))
    assert {each.name for each in asked.value.term.symbols} == {"j", "k"}
