import pytest

from tests.finite.programs import BIDDING, TRUE, about, at_least, changed, example, point
from verifier.base.errors import InputError
from verifier.finite.refutation.probe import examine, probe
from verifier.language.reader import loads

MAXIMUM = """
variables:
    u[k] >= 0  for k >= 0
    v
maximize: 3*u[0] + v + 1
subject to:
    cap[k]: u[k] + v <= 2  for k >= 0
    tie: v = 1
claim: optimum = 5
primal:
    u[k] = 1
    v = 1
dual:
    cap[0] = 3
    tie = -2
"""
FARKAS = """
variables: x >= 0
minimize: x
subject to:
    low: x >= 2
    high: x <= 1
claim: infeasible
dual:
    low = 1
    high = 1
"""


def gist(found):
    return found.obligation, found.subject, found.left, found.relation, found.right


@pytest.mark.parametrize("name", [*TRUE, "line-leaking-dual", "star-leaking-dual"])
def test_what_holds_at_every_index_is_left_alone(name):
    assert probe(example(name)) is None


@pytest.mark.parametrize("text", [MAXIMUM, FARKAS, BIDDING])
def test_other_kinds_of_claim_are_left_alone(text):
    assert probe(loads(text)) is None


def test_the_counterexample_is_exact_and_simple():
    found = probe(example("star-doubling"))
    assert gist(found) == ("primal-rows", "row y[2]", "6", "<=", "15/4")
    assert (found.parameters, found.index, found.exact) == ({"m": "3", "d": "1"}, "2", True)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("d*(2^i - 1)/2", "d*(2^i - 3)/2", ("primal-signs", "the sign of x[1]", "-1/2", ">=", "0")),
        ("B = 2*d", "B = 3*d", ("primal-value", "the primal value", "3", "=", "2")),
        ("1/2^j", "(3 - j)/2^j", ("dual-signs", "the sign of y[4]", "-1/16", ">=", "0")),
        ("1/2^j", "2/2^j", ("dual-columns", "column B", "2", "=", "1")),
        ("y[j] = 1/2^j", "y[2] = 1", ("dual-columns", "column x[1]", "6", "<=", "0")),
        ("1/2^j", "(j - 1)/2^j", ("dual-value", "the dual value", "4", "=", "2")),
        ("1/2^j", "1", ("convergence", "the series for column B", "diverges", "<", "infinity")),
    ],
)
def test_each_obligation_can_fail(old, new, expected):
    assert gist(probe(changed("line-search", old, new))) == expected


@pytest.mark.parametrize(
    ("text", "old", "new", "expected"),
    [
        (MAXIMUM, "tie = -2", "tie = 2", ("dual-columns", "column v", "5", "=", "1")),
        (MAXIMUM, "3*u[0]", "4*u[0] - 1", ("dual-columns", "column u[0]", "3", ">=", "4")),
        (FARKAS, "x >= 2", "x >= 1", ("dual-value", "the dual value", "0", ">", "0")),
        (FARKAS, "low = 1", "low = 2", ("dual-columns", "column x", "1", "<=", "0")),
    ],
)
def test_signs_follow_the_sense_of_the_program(text, old, new, expected):
    assert gist(probe(loads(text.replace(old, new)))) == expected


def test_a_family_member_counts_up_to_a_factor_and_must_give_its_bound():
    assert probe(loads(BIDDING.replace("/2^j", "*7/2^j"))) is None
    assert (
        probe(loads(BIDDING.replace("optimum >= K", "optimum >= 2*K"))).obligation == "dual-value"
    )
    assert probe(loads(BIDDING.replace("3/(1 - c/4)", "2"))).obligation == "dual-columns"


def test_a_value_is_compared_only_on_the_side_that_the_claim_needs():
    loose = changed("line-search", "optimum = 2*d", "optimum >= d", "B = 2*d", "B = 9*d")
    assert probe(loose) is None
    infeasible = changed("line-search", "optimum = 2*d", "optimum >= d", "B = 2*d", "B = d")
    assert probe(infeasible).obligation == "primal-rows"


@pytest.mark.parametrize("sign", "+-")
def test_a_first_multiplier_off_by_very_little(sign):
    found = probe(changed("star-search", "= m/M", f"= m/M {sign} 1/10^30"))
    assert (found.obligation, found.exact) == ("dual-value", True)


def test_a_series_that_cannot_be_summed_refutes_nothing():
    unsummable = about("line-search", "claim: optimum >= 99*d\ndual: y[j] = 1/(j*(j + 1))")
    assert probe(unsummable) is None


def test_a_piece_far_out_is_looked_at():
    far = "x[i] = d*(2^i - 1)/2 for 1 <= i < 300\n x[i] = d*2^i for i >= 300"
    assert probe(changed("line-search", "x[i] = d*(2^i - 1)/2", far)).subject == "row y[300]"


def test_examine_looks_where_it_is_told():
    turning = changed("line-late-failure", "1/10^9", "1/50")
    assert examine(turning, point(d=1), [98]) is None
    assert examine(turning, point(d=1), [99]).subject == "the sign of x[100]"


def test_enormous_numbers_end_in_nothing():
    assert probe(at_least("m integer, m >= 9", "9^(9^m)", 0)) is None


@pytest.mark.parametrize(
    ("old", "new", "words", "line"),
    [
        ("B = 2*d", "B = 2*d*(5*d - 7)/(5*d - 7)", "division by zero .at d = 7/5", 17),
        ("y[j] = 1/2^j", "y[j] = (j - 77)/(j - 77)/2^j", "division by zero.*j = 77", 20),
        ("y[j] = 1/2^j", "y[j] = 1/4^(j/2)", "not an integer", 20),
        ("y[j] = 1/2^j", "y[j] = 0^(j - 2)", "negative power", 20),
        ("x[n-1]", "x[n-2]", r"x\[0\] lies outside", 13),
        ("y[1]: 2", "y[900]: 2", r"Two rows have the label y\[900\]", 13),
        ("y[j] = 1/2^j", "y[2*j] = 0 for j >= 1\ny[3*j] = 0 for j >= 9", r"both give y\[30\]", 21),
        ("y[j] = 1/2^j", "y[j] = 1/2^j for j >= 0", r"y\[0\], but there is no such row", 20),
        ("x[i] = d*(2^i - 1)/2", "x[i] = 0 for 1 <= i <= 10^9", r"x\[1000000001\]", 18),
        ("x[i] = d*(2^i - 1)/2", "x[2*i - 1] = 0 for i >= 1", r"no line gives x\[2\]", 18),
        ("y[j] = 1/2^j", "y[j] = 2*y[j+1]", "no earlier entry", 20),
    ],
)
def test_an_invalid_file_is_told_where(old, new, words, line):
    with pytest.raises(InputError, match=words) as caught:
        probe(changed("line-search", old, new))
    assert caught.value.place.line == line
    assert caught.value.mend


def test_invalid_anywhere_comes_before_refuted_somewhere():
    with pytest.raises(InputError):
        probe(at_least("g real, g > 0", 5, "(g - 3)/(g - 3)"))
