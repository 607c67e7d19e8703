"""Each false certificate is a small change to a true one, and goes to the kernel with no probe."""

from dataclasses import replace
from typing import get_args

import pytest
from flint import fmpq

from tests.campaign.direct import accept, find
from tests.campaign.literal import Literal
from tests.campaign.notation import term
from verifier.base.results import ObligationName
from verifier.kernel.formulas import About, Both, ForAll
from verifier.kernel.obligations import obligations, required
from verifier.kernel.program import Program
from verifier.kernel.proof import verify
from verifier.kernel.terms import Term
from verifier.kernel.work import OutOfWork, Refused
from verifier.language import syntax
from verifier.language.reader import loads
from verifier.symbolic.subjects import describe

TRUE = {
    "plain": """given: a real, a > 0; variables:; x >= 0; u; minimize: 2*x + u + 1; subject to:;
        p: x + u >= a; q: u <= 0; r: x <= a + 1; claim: optimum = 2*a + 1;
        primal:; x = a; u = 0; dual:; p = 2; q = 1""",
    "upper": """given: a real, a > 0; variables:; x >= 0; u; minimize: x + u; subject to:;
        p: x >= u; e: 2*u = 2*u; claim: optimum <= a; primal:; x = 0; u = 0""",
    "lower": """variables:; x >= 0; u; minimize: x + u + 1; subject to:; p: u >= 1; q: x <= 0;
        claim: optimum >= 2; dual:; p = 1; q = 0""",
    "maximum": """variables:; x >= 0; u; maximize: x + u + 1; subject to:; p: x + 2*u <= 3;
        e: u = 1; claim: optimum = 3; primal:; x = 1; u = 1; dual:; p = 1; e = -1""",
    "gain": """variables: x; maximize: x; subject to:; p: x <= 3; claim: optimum >= 2;
        primal: x = 2""",
    "cap": """variables: x; maximize: x; subject to:; p: x <= 3; claim: optimum <= 3;
        dual: p = 1""",
    "spare dual": """variables: x; minimize: x; subject to:; p: x >= 1; claim: optimum <= 2;
        primal: x = 2; dual: p = 1""",
    "spare primal": """variables: x; minimize: x; subject to:; p: x >= 1; claim: optimum >= 0;
        primal: x = 2; dual: p = 1""",
    "farkas": """variables: x; minimize: x; subject to:; p: x >= 2; q: x <= 1; claim: infeasible;
        dual:; p = 1; q = 1""",
    "chain": """variables: v[s] >= 0 for s >= 0; minimize: v[0]; subject to:;
        y[s]: v[s] >= 1 + v[s+1]/2 for s >= 0; claim: optimum >= 2; dual: y[s] = 1/2^s""",
    "sums": """given: n integer, n >= 1; variables: x[i] >= 0 for 1 <= i <= n;
        minimize: sum(x[i] for i in 1..n); subject to:;
        y: sum(2*x[i] - 1 for i in 1..n) + sum(x[1] - x[1] for i in 1..n) >= n;
        claim: optimum >= n; dual: y = 1/2""",
    "repeated": """given: n integer, n >= 1; variables: x; minimize: x; subject to:;
        y: sum(x for i in 1..n) >= n; claim: optimum >= 1; dual: y = 1/n""",
    "series": """variables: B; minimize: B; subject to:; p: B >= 1; y[j]: B >= B for j >= 1;
        claim: optimum <= 1; primal: B = 1; dual:; p = 1; y[j] = 1/2^j""",
    "pieces": """variables: x[i] for i >= 0; minimize: x[0]; subject to:; y[0]: x[0] >= 0;
        y[j]: 1 >= 0 for j >= 1; claim: optimum <= 0;
        primal:; x[0] = 0; x[i] = 1 for i >= 1""",
    "multipliers": """variables: B; minimize: B; subject to:; p: B >= 1;
        y[j]: 0 >= 0 for 1 <= j <= 5; claim: optimum >= 1;
        dual:; p = 1; y[1] = 0; y[j] = 0 for 2 <= j <= 4; y[5] = 0""",
    "recurrence": """variables:; B; x[i] for i >= 0; minimize: B; subject to:; p: B >= 0;
        claim: optimum <= 0; primal:; B = 0; x[0] = 1; x[i] = x[i-1] for i >= 1""",
    "defined": """given:; n integer, n >= 1; a real, a > 0, 1/a > 1/9; let: h = 1/n;
        variables:; B; x[i] for 1 <= i <= n; minimize: B + 0*x[n]; subject to:;
        p: B >= 0*h; y[j]: 0*sum(x[i]/i for i in 1..j) >= 0/j for 1 <= j <= n;
        claim: optimum <= 0*(n - 1)^(n - 1); primal:; B = 0*a^-1; x[i] = 0/i""",
    "harmless": """given: n integer, n >= 1; variables: B; minimize: B; subject to:; p: B >= 0;
        claim: optimum <= 0*((n - 1)^0 + (n - 1)^1 + 2^(-n) + 1/(-n)); primal: B = 0""",
    "history": """variables:; B; x[i] for i >= 0; z[i] for i >= 0; minimize: B; subject to:;
        p: B >= 0; claim: optimum <= 0; primal:; B = 0; z[i] = 1;
        x[i] = z[i+1] + sum(x[k] for k in 0..i-1)""",
    "shifted": """variables: B; minimize: 5*B; subject to:; y[k+1]: B >= 1 for 1 <= k <= 2;
        claim: optimum >= 5; dual: y[k] = k""",
    "no dual": """variables: x >= 0; minimize: x; subject to:; p: x <= 1; claim: optimum >= 0""",
    "duals": """variables: B; minimize: 2*B + 1; subject to:; y[j]: B >= 1 - 1/j for j >= 1;
        claim: optimum >= 3; family:; N integer, N >= 1; optimum >= 3 - 2/N; dual: y[N] = 5""",
    "primals": """variables: B; minimize: B; subject to:; p: B >= 1; claim: optimum = 1;
        family:; N integer, N >= 1; optimum <= 1 + 2/N; primal: B = 1 + 1/N; dual: p = 1""",
    "unbounded": """variables: B; maximize: B; subject to:; p: B >= 0; claim: unbounded;
        family:; N integer, N >= 1; optimum >= N; primal: B = N""",
    "ever more": """variables: B; minimize: B; subject to:; y[j]: B >= j for j >= 1;
        claim: infeasible; family:; N integer, N >= 1; optimum >= N; dual: y[N] = 1""",
}
# The obligation, the true certificate, and pairs of what to change in it and to what.
FALSE = [
    ("domain", "upper", "a > 0", "a > 0, a < 0"),
    ("domain", "upper", "a real, a > 0", "a integer, 0 < a < 1"),
    ("domain", "upper", "a > 0", "a >= 0, 0/a >= 0"),
    ("domain", "upper", "a > 0", "a > 0; fix: a = 0"),
    ("defined", "defined", "B + 0*x[n]", "B + 0*x[n+1]"),
    ("defined", "defined", "h = 1/n", "h = 1/(n - 1)"),
    ("defined", "defined", "x[i]/i for", "x[i]/(i - 1) for"),
    ("defined", "defined", "in 1..j", "in 1..j+1"),
    ("defined", "defined", ">= 0/j", ">= 0/(j - 1)"),
    ("defined", "defined", "^(n - 1)", "^(n - 2)"),
    ("defined", "defined", "(n - 1)^(n - 1)", "2^(n/2)"),
    ("defined", "defined", "a^-1", "(a - 1)^-1"),
    ("defined", "defined", "a^-1", "(1/0)"),
    ("defined", "defined", "x[i] = 0/i", "x[i] = 0/(i - n)"),
    ("defined", "primals", "1 + 2/N", "1 + 2/N + 0/(N - 1)"),
    ("defined", "sums", "n >= 1;", "n >= 1; let: h = 1/(n - 1);", ">= n;", ">= n + 0*h;"),
    ("defined", "harmless", "2^(-n)", "2^(1/n)"),
    ("defined", "harmless", "2^(-n)", "2^(n - n + 1/2)"),
    ("defined", "harmless", "(n - 1)^1", "(n - 1)^-1"),
    ("defined", "repeated", "y = 1/n", "y = 1/n + 0/(n - 1)"),
    ("pieces", "multipliers", "y[1] = 0", "y[1] = 0; y[3] = 0"),
    ("pieces", "pieces", "for i >= 1", "for i >= 2"),
    ("pieces", "pieces", "1 for i >= 1", "0 for i >= 0"),
    ("pieces", "pieces", "x[0] = 0", "x[0] = 0; x[-1] = 0"),
    ("pieces", "pieces", "for j >= 1", "for j >= 0"),
    ("pieces", "multipliers", "y[5]", "y[6]"),
    ("pieces", "multipliers", "2 <= j <= 4", "1 <= j <= 4"),
    ("pieces", "recurrence", "x[0] = 1", "x[0] = x[0]", "x[i-1]", "1"),
    ("pieces", "recurrence", "x[0] = 1", "x[0] = x[1]", "x[i-1]", "1"),
    ("pieces", "recurrence", "x[i-1]", "sum(x[k] for k in 0..i)"),
    (
        "pieces",
        "recurrence",
        "x[i] for i >= 0",
        "x[i] for i <= 0",
        "x[0] = 1; ",
        "",
        "for i >= 1",
        "for i <= 0",
    ),
    ("primal-signs", "upper", "x = 0; u = 0", "x = -1; u = -1"),
    ("primal-signs", "recurrence", "x[i] for", "x[i] >= 0 for", "x[i-1] for", "-i for"),
    ("primal-rows", "upper", "x = 0; u = 0", "x = 0; u = a"),
    ("primal-rows", "upper", "= 2*u;", "= 2*u - 1;"),
    ("primal-rows", "upper", "= 2*u;", "= 2*u + 1;"),
    ("primal-rows", "pieces", "1 >= 0 for", "j >= 2 for"),
    ("primal-rows", "spare primal", "x = 2", "x = 0"),
    ("primal-value", "upper", "x = 0", "x = 2*a"),
    ("primal-value", "plain", "x = a;", "x = a + 1;"),
    ("primal-value", "gain", "x = 2", "x = 1"),
    ("primal-value", "primals", "B = 1 + 1/N", "B = 1 + 3/N"),
    ("primal-value", "unbounded", "B = N", "B = N - 1"),
    ("dual-signs", "lower", "q = 0", "q = -1"),
    ("dual-signs", "duals", "y[N] = 5", "y[N] = 0"),
    ("convergence", "series", "B >= B for", "0 >= -1 for", "1/2^j", "1/j"),
    ("dual-columns", "lower", "p = 1", "p = 2"),
    ("dual-columns", "lower", "u + 1", "2*u + 1"),
    ("dual-columns", "lower", "minimize: x", "minimize: -x"),
    ("dual-columns", "spare dual", "p = 1", "p = 2"),
    ("dual-columns", "farkas", "p = 1", "p = 2"),
    ("dual-columns", "sums", "y = 1/2", "y = 1"),
    ("dual-columns", "repeated", "y = 1/n", "y = 1"),
    ("dual-columns", "chain", "v[s+1]/2", "v[s+1]/3"),
    ("dual-value", "lower", ">= 2", ">= 3"),
    ("dual-value", "plain", "p = 2; q = 1", "p = 1; q = 0"),
    ("dual-value", "cap", "optimum <= 3", "optimum <= 2"),
    ("dual-value", "farkas", "x <= 1", "x <= 2"),
    ("dual-value", "sums", "optimum >= n", "optimum >= n + 1"),
    ("dual-value", "no dual", "optimum >= 0", "optimum >= 1"),
    ("dual-value", "ever more", "y[N] = 1", "y[1] = 1"),
    ("dual-value", "duals", "3 - 2/N", "3 - 1/N"),
    ("tail", "chain", "v[s] >= 0 for", "v[s] for"),
    ("limit", "duals", "optimum >= 3;", "optimum >= 4;"),
    ("limit", "primals", "1 + 2/N", "2 + 2/N"),
    ("limit", "unbounded", "optimum >= N", "optimum >= 1 - 1/N"),
    ("limit", "ever more", "optimum >= N", "optimum >= 1"),
]


def load(name, *changes):
    text = TRUE[name]
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return loads(text.replace(";", "\n"))


def left_open(certificate):
    return accept(certificate, 60_000).open


@pytest.mark.parametrize("name", TRUE)
def test_the_true_certificate_is_proved(name):
    assert left_open(load(name)) == ()


@pytest.mark.parametrize("case", FALSE, ids=" | ".join)
def test_just_this_obligation_stops_the_false_one(case):
    obligation, *changed = case
    assert left_open(load(*changed)) == (obligation,)


@pytest.mark.parametrize(
    ("changed", "names"),
    [
        (("plain", "2*a + 1", "2*a + 2"), ("primal-value", "dual-value")),
        (("plain", "2*a + 1", "2*a"), ("primal-value", "dual-value")),
        (("series", "B >= B for", "B >= 0 for", "1/2^j", "1/j"), ("convergence", "dual-columns")),
    ],
)
def test_some_faults_are_stopped_twice(changed, names):
    assert left_open(load(*changed)) == names


def test_multipliers_that_bound_nothing_have_no_value_and_no_tail():
    claims = obligations(Program(load("spare dual")))["dual"].claims
    assert list(claims) == ["dual-signs", "convergence", "dual-columns"]


@pytest.mark.parametrize(
    ("text", "polynomial"),
    [
        ("n^0 + n^1 + n^2", "1 + n + n^2"),
        ("n/2 + 2^-2", "n/2 + 1/4"),
        ("n/n", None),
        ("1/0", None),
        ("2^(2^n)", None),
        ("4^(n - n + 1/2)", None),
    ],
)
def test_translation_folds_polynomials_and_nothing_that_could_be_undefined(text, polynomial):
    certificate = load("repeated", "optimum >= 1", f"optimum >= {text}")
    found = Program(certificate).translator.formula(certificate.claim.value)
    assert found == term(polynomial) if polynomial else not isinstance(found, Term)


def described(claim, there, at):
    """What reports would say of each part, with every index at 2."""
    match claim:
        case Both(parts):
            return [line for part in parts for line in described(part, there, at)]
        case ForAll(binder, _, inner):
            return described(inner, there, at | {binder: fmpq(2)})
        case About(subject, _, subscripts, (left, relation, right)):
            place = "".join(f"[{there.value(one, at)}]" for one in subscripts)
            sides = f"{there.value(left, at)} {relation} {there.value(right, at)}"
            return [f"{describe(subject)}{place}: {sides}"]
    return []


@pytest.mark.parametrize(
    ("name", "group", "lines"),
    [
        ("upper", "primal", "x: 0 >= 0; row p: 0 >= 0; row e: 0 = 0; the objective: 0 <= 3"),
        (
            "maximum",
            "dual",
            "p: 1 >= 0; column x: -1 <= -1; column u: -1 = -1; the dual's value: -3 = -3",
        ),
        ("sums", "dual", "y: 1/2 >= 0; column x[2]: 1 <= 1; the dual's value: 3 >= 3"),
        (
            "signed",
            "primal",
            "x[2]: 1 >= 0; row y[0]: 0 >= 0; row y[2]: 1 >= 0; the objective: 0 <= 0",
        ),
        ("farkas", "dual", "p: 1 >= 0; q: 1 >= 0; column x: 0 = 0; the dual's value: 1 > 0"),
        ("ever more", "dual", "y[2]: 0 >= 0; column B: 1 = 1; the dual's surplus: 0 >= 0"),
    ],
)
def test_each_part_carries_its_name_and_its_sides(name, group, lines):
    certificate = load("pieces", "x[i] for", "x[i] >= 0 for") if name == "signed" else load(name)
    found = obligations(Program(certificate))[group]
    there = Literal(found.context, dict.fromkeys(found.context.values, fmpq(3)), estimate=True)
    assert described(Both(tuple(found.claims.values())), there, there.point) == lines.split("; ")


def test_every_obligation_has_a_false_certificate():
    assert {case[0] for case in FALSE} == set(get_args(ObligationName))


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("plain", lambda c: {"claim": None}, "no claim"),
        ("plain", lambda c: {"primal": None}, "needs a primal"),
        ("unbounded", lambda c: {"family": None}, "only a family"),
        ("duals", lambda c: {"objective": syntax.Number(fmpq(1))}, "single entry"),
        ("duals", lambda c: {"objective": syntax.Sum(c.objective, "i", ONE, ONE)}, "single entry"),
        ("duals", lambda c: {"objective": syntax.Multiply((B, ONE, B))}, "product of two entries"),
        ("duals", lambda c: {"objective": syntax.Reciprocal(B)}, "not linear"),
        ("defined", lambda c: {"objective": syntax.Entry("x", (REAL,))}, "not a polynomial"),
        ("defined", lambda c: {"objective": syntax.Entry("x", (HALF,))}, "fraction"),
        ("defined", lambda c: {"variables": (c.variables[0], up_to(REAL, c))}, "end of a range"),
        ("defined", lambda c: {"objective": syntax.Entry("x", (POWER,))}, "not a polynomial"),
        ("defined", lambda c: {"variables": (c.variables[0], up_to(POWER, c))}, "end of a range"),
        ("plain", lambda c: {"primal": circle(c)}, "circle"),
        ("plain", lambda c: {"dual": (replace(c.dual[0], value=X),)}, "other side"),
    ],
)
def test_the_kernel_does_not_lean_on_the_reader_for_these(name, changes, words):
    certificate = load(name)
    with pytest.raises(Refused, match=words):
        obligations(Program(replace(certificate, **changes(certificate))))


B, X, REAL = syntax.Entry("B"), syntax.Entry("x"), syntax.Name("a")
ONE, HALF = syntax.Number(fmpq(1)), syntax.Number(fmpq(1, 2))
POWER = syntax.Power(HALF, syntax.Name("n"))


def up_to(last, certificate):
    ends = (syntax.Condition(syntax.Name("i"), "<=", last),)
    return replace(certificate.variables[1], range=syntax.Range(("i",), ends))


def circle(certificate):
    x, u = certificate.primal
    return replace(x, value=syntax.Entry("u")), replace(u, value=X)


def test_the_ends_of_ranges_and_sums_must_be_defined():
    certificate, zero = load("recurrence"), syntax.Number(fmpq(0))
    end = syntax.Multiply((zero, syntax.Reciprocal(zero)))
    spare = replace(up_to(end, certificate), name="z")
    ranged = replace(load("no dual"), variables=(*load("no dual").variables, spare))
    total = syntax.Sum(syntax.Reciprocal(syntax.Name("k")), "k", ONE, end)
    summed = replace(certificate, claim=replace(certificate.claim, value=total))
    assert "defined" in left_open(ranged) and left_open(summed) == ("defined",)


def stated(certificate):
    return [name for group in obligations(Program(certificate)).values() for name in group.claims]


@pytest.mark.parametrize("name", TRUE)
def test_the_obligations_that_are_listed_are_those_that_are_stated(name):
    assert sorted(required(load(name))) == sorted(stated(load(name)))


@pytest.mark.parametrize(("name", "relation"), [("primals", ">="), ("duals", "<=")])
def test_a_family_that_the_claim_does_not_need_has_no_limit(name, relation):
    certificate = load(name)
    claim = replace(certificate.claim, relation=relation)
    spare = replace(certificate, claim=claim, primal=load("primals").primal)
    assert list(obligations(Program(spare))) == ["domain", "form", "primal", "dual"]
    assert list(required(spare)) == stated(spare)


def test_missing_evidence_does_not_shorten_the_list():
    certificate = load("plain")
    assert required(replace(certificate, primal=None, dual=None)) == required(certificate)


def test_a_summed_entry_whose_subscript_stands_still_is_in_one_column_only():
    text = """given: n integer, n >= 1; variables: x[i] >= 0 for i >= 1; minimize: x[1];
        subject to:; y: sum(x[1] for i in 1..n) >= n; claim: optimum >= 1; dual: y = 1/n"""
    assert left_open(loads(text.replace(";", "\n"))) == ()


def test_with_no_proofs_everything_is_open():
    acceptance = verify(load("lower"), [], 10_000)
    form = ("domain", "defined", "pieces")
    dual = ("dual-signs", "convergence", "dual-columns", "dual-value", "tail")
    assert acceptance.open == form + dual and not acceptance.proved


def test_a_proof_covers_only_the_obligations_that_it_names():
    certificate = load("lower")
    domain, form, dual = find(certificate, 60_000)
    assert verify(certificate, [dual, form, domain], 60_000).proved
    nothing = ["form", ["tail"], ["intro", []]]
    assert verify(certificate, [domain, nothing], 60_000).open[:2] == ("defined", "pieces")
    assert "tail" in verify(certificate, [domain, nothing], 60_000).open
    with pytest.raises(Refused, match="leaves 2 goals, not 0"):
        verify(certificate, [[*form[:2], ["intro", []]]], 60_000)


def test_a_proof_of_another_certificate_is_refused():
    with pytest.raises(Refused):
        verify(load("lower", ">= 2", ">= 3"), find(load("lower"), 60_000), 60_000)


def test_replay_keeps_to_its_budget():
    certificate = load("lower")
    with pytest.raises(OutOfWork):
        verify(certificate, find(certificate, 60_000), 50)
