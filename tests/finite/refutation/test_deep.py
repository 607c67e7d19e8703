from dataclasses import replace

import pytest
from flint import arb, fmpq

from tests.finite.programs import BIDDING, STAR_DUAL, TRUE, about, at_least, changed, example, point
from verifier.finite.refutation.deep import deep_search
from verifier.finite.refutation.far_indices import primal_is_feasible
from verifier.finite.refutation.obligations import Reading
from verifier.finite.refutation.probe import Exam, examine, probe
from verifier.language.reader import loads

SEQUENCE = """
variables: x[i] {sign} for {range}
minimize: x[0]
subject to:
    y[n]: {row}
{evidence}
"""


def beyond_the_probe(certificate, *leads):
    assert probe(certificate) is None
    return deep_search(certificate, leads)


def nonnegative(*lines, span="i >= 0"):
    evidence = "primal:\n" + "\n".join(lines)
    row = "x[0] <= x[0] for 0 <= n <= 0"
    return loads(SEQUENCE.format(sign=">= 0", range=span, row=row, evidence=evidence))


@pytest.mark.parametrize("name", TRUE)
def test_true_certificates_survive_the_deep_search(name):
    assert deep_search(example(name)) is None


def test_an_infeasible_program_is_not_given_a_point():
    assert deep_search(loads(BIDDING)) is None


def test_a_sign_that_turns_at_two_billion():
    found = beyond_the_probe(example("line-late-failure"))
    assert (found.index, found.left, found.exact) == ("2000000000", "-1/2", True)


@pytest.mark.parametrize(
    ("lines", "span", "index"),
    [
        (["x[i] = 10^30 - i"], "i >= 0", 10**30 + 1),
        (["x[i] = 10^6 - i"], "0 <= i <= 10^6", None),
        (["x[i] = ((i - 10^7)^2 - 1/2)*3^i"], "i >= 0", 10**7),
        (["x[i] = ((i - 10^7)^2 - 1/2)*3^i"], "0 <= i <= 10^9", 10**7),
        (["x[i] = 2 - (1 + 1/10^6)^i"], "i >= 0", 693148),
        (["x[i] = 10^6 + (-1)^i*i"], "i >= 0", 10**6 + 1),
        (["x[i] = 10^6 + i"], "i <= 0", -(10**6) - 1),
        # sin((i + 1)t)/sin(t) with cos(t) = 1 - 1/10^12, and pi/t = 2221441.4...
        (
            ["x[0] = 1", "x[1] = 2 - 2/10^12", "x[i] = (2 - 2/10^12)*x[i-1] - x[i-2] for i >= 2"],
            "i >= 0",
            2221441,
        ),
    ],
)
def test_the_first_negative_entry_is_found(lines, span, index):
    found = beyond_the_probe(nonnegative(*lines, span=span))
    assert (found and int(found.index)) == index


def test_a_row_with_a_long_sum():
    row = "sum(x[i] for i in 0..n) <= 10^8*n + 1 for n >= 0"
    text = SEQUENCE.format(sign="", range="i >= 0", row=row, evidence="primal: x[i] = i")
    found = beyond_the_probe(loads(text))
    assert (found.obligation, found.index) == ("primal-rows", "200000000")
    assert found.left == str(10**8 - 1)


def test_a_column_far_out():
    """Column i is (2/5)^i*(p(i) - p(i - 1)), where p is the quadratic in the dual."""
    row = "x[n] - 0.4*x[n+1] >= 0 for n >= 0"
    dual = "dual: y[j] = (2/5)^j*(1 - j/10^9 + j^2/10^18)"
    found = beyond_the_probe(
        loads(SEQUENCE.format(sign=">= 0", range="i >= 0", row=row, evidence=dual))
    )
    assert (found.subject, found.exact) == ("column x[500000001]", False)
    assert arb(found.left) > 0


@pytest.mark.parametrize(
    ("value", "obligation"), [("1.718*m", "primal-rows"), ("(M - m)", "primal-value")]
)
def test_a_bound_that_first_fails_in_the_thousands(value, obligation):
    text = f"claim: optimum <= 1.718*m*d\nprimal:\nB = {value}*d\nx[i] = d*(q^i - 1)/2"
    found = beyond_the_probe(about("star-search", text))
    m = int(found.parameters["m"])
    optimum = [fmpq(k**k, (k - 1) ** (k - 1)) - k for k in (m - 1, m)]
    assert optimum[0] <= fmpq(1718, 1000) * (m - 1)
    assert arb(found.left) > fmpq(found.right) == fmpq(1718, 1000) * m
    assert abs(arb(found.left) - optimum[1]) < fmpq(1, 10**9)
    assert (found.obligation, found.exact) == (obligation, False)


def test_a_lower_bound_from_a_recurrence_of_order_in_the_thousands():
    found = beyond_the_probe(
        about("star-search", "claim: optimum >= (1.7183*m - 1.5)*d" + STAR_DUAL)
    )
    m = int(found.parameters["m"])
    optimum = fmpq(m**m, (m - 1) ** (m - 1)) - m
    assert found.obligation == "dual-value"
    assert optimum < fmpq(found.right)
    assert abs(arb(found.left) - optimum) < fmpq(1, 10**9)


@pytest.mark.parametrize(
    ("given", "value"),
    [
        ("r real, 1 < r < 2", "(r^2 - 2)^2 - 1/10^30"),
        ("r real, r > 0", "(r - 12345.678)^2/(1 + r^5) - 1/10^40"),
        ("m integer, m >= 1", "(m - 7776)*(m - 7778)"),
        ("m integer, m >= 1\nr real, 0 < r < 1/m", "(r - 1/(m + 0.37))^2 - 1/10^20"),
        ("n integer, n >= 1\nk integer, 0 <= k <= n", "5000 - k"),
        ("n integer, n >= 1\nk integer, k >= 1", "n + k + 10^4 - n*k/10^3"),
        ("n integer, n <= 0", "n + 10^6"),
    ],
)
def test_a_failure_in_a_corner_of_the_domain(given, value):
    certificate = at_least(given, 0, value)
    found = beyond_the_probe(certificate)
    assert examine(certificate, point(**found.parameters)) == found


def test_a_lead_is_followed_and_a_useless_one_ignored():
    certificate = at_least("m integer, m >= 1\nd real, d > 0", 0, "d*((m - 777)^2*2^m - 1)")
    assert beyond_the_probe(certificate, point(m=-3, other=1), point(m=777)).parameters == {
        "m": "777",
        "d": "1",
    }


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("line-leaking-dual", lambda d: 2 * d),
        ("star-leaking-dual", lambda m, d: (m ** int(m) / (m - 1) ** int(m - 1) - m) * d),
        ("line-tradeoff-wrong-root", lambda d: 3 * d / 2),
        ("line-tradeoff-too-wide", lambda d, r: d * r / (r - 1)),
    ],
)
def test_a_leak_is_refuted_by_a_point_between_the_optimum_and_the_bound(name, optimum):
    found = beyond_the_probe(example(name))
    assert (found.obligation, found.claim_falls) == ("tail", True)
    assert optimum(**point(**found.parameters)) <= fmpq(found.left) < fmpq(found.right)


def test_the_point_that_beats_a_leak_is_written_as_a_primal():
    found = beyond_the_probe(example("line-leaking-dual"))
    primal = found.reason.split("every row:")[1]
    certificate = about(
        "line-search", f"fix: d = 1\nclaim: optimum <= {found.left}\nprimal:{primal}"
    )
    assert examine(certificate, point(d=1), range(100)) is None


@pytest.mark.parametrize(
    ("value", "feasible"),
    [
        ("2^i - 1", True),
        ("(i - 3)^2*2^i + (-3/2)^i + 4", True),
        ("(i - 3)^2*2^i + (-3/2)^i", False),
        ("2^i*(10^9 - i)", False),
        ("10^9*2^i + i*(-2)^i", False),
        ("3^i - i^9*2^i/10^7", False),
        ("1/(i + 1)", False),
    ],
)
def test_feasibility_is_proved_or_not_claimed(value, feasible):
    exam = Exam(Reading(nonnegative(f"x[i] = {value}")), {}, (), 10**6)
    assert primal_is_feasible(exam) == feasible


@pytest.mark.parametrize(
    ("step", "feasible"),
    [("x[i-1] + x[i-2]", True), ("x[i-2] - x[i-1]", False), ("1.999999*x[i-1] - x[i-2]", False)],
)
def test_feasibility_with_irrational_roots(step, feasible):
    certificate = nonnegative("x[0] = 1", "x[1] = 1", f"x[i] = {step} for i >= 2")
    assert primal_is_feasible(Exam(Reading(certificate), {}, (), 10**6)) == feasible


def test_a_family_must_reach_its_claim():
    text = (
        "variables: a\nminimize: a\nsubject to:\ny: a <= 0\nclaim: unbounded\n"
        "family:\nK integer, K >= 1\noptimum <= {}\nprimal: a = -K"
    )
    assert beyond_the_probe(loads(text.format("-K"))) is None
    found = beyond_the_probe(loads(text.format("1/K - 2")))
    assert (found.obligation, found.left, found.right) == ("limit", "-2", "-infinity")


def test_the_same_file_gives_the_same_answer():
    certificate = changed("line-late-failure", "10^9", "10^12")
    assert deep_search(certificate) == deep_search(replace(certificate)) is not None
