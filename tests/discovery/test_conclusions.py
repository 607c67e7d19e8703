"""A guess may be wrong in any way, and nothing false is said."""

import ast
import json
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

import verifier
from tests.cli.running import run
from verifier.discovery import conclusions, cutting
from verifier.discovery.conclusions.domains import Cut, Domains
from verifier.discovery.conclusions.proving import Referee
from verifier.discovery.conclusions.strategies import Assessor, Benchmark
from verifier.discovery.conclusions.theorems import answer
from verifier.discovery.strategies.reading import read_strategy
from verifier.finite.evaluation.parameters import with_values
from verifier.finite.sampling.reference_points import reference_point
from verifier.language.reader import loads

GIVEN = "given: n integer, n >= 1\n"
PROGRAM = "variables:\n B\n x >= 0\nminimize: B\nsubject to:\n y: B >= x\n z: x >= 1\n"
REACHES = "claim: optimum <= n\nprimal:\n B = n\n x = n\n"
LIMIT = " given_x: x = n\nclaim: optimum >= n\ndual:\n y = 1\n given_x = 1\n"


def program(given):
    return loads(f"given: {given}\nminimize: 0")


def region(given):
    return program(given).parameters


def proofs(*texts):
    found = [Referee(print, 1).proof(loads(text)) for text in texts]
    assert all(found)
    return found


def assessed(texts, strategy="x = n", problem=GIVEN + PROGRAM, where=None, closed=None):
    tried = read_strategy(loads(problem), [strategy])
    assessor = Assessor(Domains(tried), Benchmark(tried), Referee(print, 3), lambda e, _: e)
    closed = closed and read_strategy(loads(problem), [closed]).primal
    return assessor.case(region(where) if where else tried.parameters, proofs(*texts), closed)


@pytest.mark.parametrize(
    ("narrow", "wide", "inside"),
    [
        ("n integer, n > 10", "n integer, n >= 11", True),
        ("n real, n > 10", "n real, n >= 11", False),
        ("n real, n >= 11", "n integer, n >= 11", False),
        ("n real, n > 1", "n real, n > 0, n != 1", True),
        ("n real, n >= 0", "n real, n > 0", False),
        ("n real, n <= 0", "n real, n < 0", False),
        ("n integer, n >= 0", "n integer, 2^n != 2^40", False),
        ("n integer, 2 < n < 4", "n integer\nfix: n = 3", True),
        ("n integer, n >= 8, (-1)^n = 1", "n integer, n >= 8, (-1)^n = 1\nfix: n = 8", False),
    ],
)
def test_one_domain_in_another(narrow, wide, inside):
    assert Domains(program(narrow)).lies_in(region(narrow), region(wide)) == inside


@pytest.mark.parametrize(
    ("kind", "test", "near", "far", "covered"),
    [
        ("integer", "n <= 10", "n <= 10", "n >= 11", True),
        ("real", "n <= 10", "n <= 10", "n >= 11", False),
        ("integer", "n <= 10^9", "n <= 10^9", "n >= 10^9 + 2", False),
        ("integer", "n <= 10", "2 <= n <= 10", "n >= 11", False),
        ("real", "n < 2", "n < 2", "n >= 2", True),
        ("real", "n < 2", "n < 2", "n > 2", False),
        ("real", "n > 2", "n > 2", "n < 2", False),
        ("real", "n >= 2", "n >= 2", "n < 2", True),
        ("real", "n != 2", "n != 2", "n = 2", True),
        ("real", "n = 2", "n = 2", "n > 2", False),
        ("real", "1/(n - 2) > 0", "1/(n - 2) > 0", "1/(n - 2) <= 0", False),
    ],
)
def test_two_cases_cover_a_domain(kind, test, near, far, covered):
    whole = program(f"n {kind}, n >= 1")
    parts = tuple(region(f"n {kind}, {each}") for each in (near, far))
    cut = Cut(whole.parameters, region(f"n {kind}, {test}")[0].conditions[0], parts)
    domains = Domains(whole)
    assert domains.covers(parts, [cut]) == covered
    assert not domains.covers(parts[:1], [cut])


@pytest.mark.parametrize(
    ("given", "row", "claim", "extent", "kept"),
    [
        ("n >= 1", "x >= n", "=", "whole", 1),
        ("n > 0", "x >= n", "=", "whole", 1),
        ("n >= 1", "x >= n", "<=", "partial", 1),
        ("n >= 2", "x >= n", "=", "partial", 1),
        ("n >= 0", "x >= n", "=", "partial", 0),
        ("n >= 1", "x = n", "=", "partial", 0),
    ],
)
def test_what_a_theorem_settles(given, row, claim, extent, kept):
    text = "given: n integer, {}\nvariables: x\nminimize: x\nsubject to: y: {}\n"
    evidence = f"claim: optimum {claim} n\nprimal: x = n\ndual: y = 1"
    domains = Domains(loads(text.format("n >= 1", "x >= n")))
    found = answer(domains, proofs(text.format(given, row) + evidence), ())
    assert (found.extent, len(found.proofs)) == (extent, kept)


def test_both_sides_make_a_best_value():
    case = assessed([GIVEN + PROGRAM + REACHES, GIVEN + PROGRAM + LIMIT])
    assert (case.status, case.value, case.reason) == ("best", "n", "row y allows nothing better")


@pytest.mark.parametrize(
    "limit",
    [
        GIVEN + PROGRAM + LIMIT.replace(">= n", ">= n - 1"),
        GIVEN + PROGRAM + " more: B >= n\n" + LIMIT,
        GIVEN + PROGRAM.replace("B\n", "B >= 0\n", 1) + LIMIT,
        GIVEN + PROGRAM + LIMIT.replace("x = n", "x = n + 1"),
        GIVEN.replace("1", "2") + PROGRAM + LIMIT,
        GIVEN + PROGRAM + " given_x: x = n\n" + REACHES,
    ],
    ids=["value", "row", "sign", "strategy", "domain", "side"],
)
def test_a_limit_on_something_else_does_not_count(limit):
    assert assessed([GIVEN + PROGRAM + REACHES, limit]).status == "achieved"


def test_a_point_that_leaves_the_strategy_does_not_count():
    assert assessed([GIVEN + PROGRAM + REACHES], strategy="x = n + 1").status == "unknown"


def test_a_case_outside_the_domain_does_not_count():
    narrow = GIVEN.replace("1", "5") + PROGRAM
    texts = [GIVEN + PROGRAM + REACHES, GIVEN + PROGRAM + LIMIT]
    assert assessed(texts, problem=narrow, where="n integer, n >= 4").status == "unknown"
    assert assessed(texts, problem=narrow, where="n integer, n >= 6").status == "best"


@pytest.mark.parametrize(
    ("strategy", "status"),
    [
        ("x[1] = 0; x[i+1] = x[i] for i >= 1", "none"),
        ("x[1] = 1; x[i+1] = x[i] for i >= 1", "unknown"),
        ("x[i+1] = x[i] for i >= 1", "unknown"),
        ("x[i] = x[i+1] for i >= 1", "unknown"),
    ],
    ids=["the solution", "no solution", "one of many", "not well founded"],
)
def test_a_closed_form_must_be_the_only_solution(strategy, status):
    problem = "variables: x[i] for i >= 1\nminimize: x[1]\nsubject to:\n y: x[1] >= 1\n"
    limit = " given_x[i]: x[i] = 0 for i >= 1\nclaim: infeasible\ndual:\n y = 1\n given_x[1] = -1"
    assert assessed([problem + limit], strategy, problem, closed="x[i] = 0").status == status


@pytest.mark.parametrize(
    ("value", "dual", "reason"),
    [
        ("0", "z = 1\n given_x = -1", "row z fails"),
        ("-1", "given_x = -1", "the sign of x fails"),
        # Row w is met. This proof passes only because x has the wrong sign.
        ("-1", "w = 1\n given_x = -5", ""),
    ],
)
def test_a_reason_names_only_what_the_proof_needs(value, dual, reason):
    problem = PROGRAM + " w: x <= 1\n"
    limit = f"{problem} given_x: x = {value}\nclaim: infeasible\ndual:\n {dual}"
    case = assessed([limit], f"x = {value}", problem)
    assert (case.status, case.reason) == ("none", reason)


def test_a_wrong_simplification_is_no_gap():
    problem = loads(
        GIVEN + PROGRAM + "claim: optimum = 1\nprimal:\n B = 1\n x = 1\ndual:\n y = 1\n z = 1"
    )
    tried = read_strategy(loads(GIVEN + PROGRAM), ["x = n"])
    zero = program("n real").objective
    assessor = Assessor(Domains(tried), Benchmark(problem), Referee(print, 3), lambda *_: zero)
    assert assessor.case(tried.parameters, proofs(GIVEN + PROGRAM + REACHES)).gap == "n - 1"


def test_a_wrongly_fixed_parameter_gives_a_partial_result(write, monkeypatch):
    monkeypatch.setattr(
        cutting, "fix_forced_values", lambda c, _: with_values(c, reference_point(c))
    )
    path = write(GIVEN + PROGRAM.replace("x >= 1", "x >= n"))
    result = verifier.discover(path)
    assert not result
    assert [each.statement for each in result.theorems] == ["optimum = 6 for n = 6"]
    done = run("try", path, "x = 10", "--json")
    statuses = [case["status"] for case in json.loads(done.stdout)["cases"]]
    assert (done.exit_code, statuses) == (3, ["best", "none", "unknown"])


def test_cases_with_a_hole_are_not_said_to_cover(write, monkeypatch):
    cut = cutting.cut

    def careless(certificate, *rest):
        found = cut(certificate, *rest)
        far = with_values(replace(certificate, parameters=found.parts[1]), {"n": fmpq(99)})
        return replace(found, parts=(found.parts[0], far.parameters))

    monkeypatch.setattr(cutting, "cut", careless)
    result = verifier.discover(write(GIVEN + PROGRAM + " w: B >= n - 20"))
    assert len(result.theorems) == 2
    assert "not proved that the theorems cover" in result.open


def test_the_conclusions_import_nothing_that_guesses():
    trees = (
        ast.parse(p.read_text("utf-8")) for p in Path(conclusions.__file__).parent.rglob("*.py")
    )
    sources = {n.module for tree in trees for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)}
    ours = {name for name in sources if name.startswith(("verifier.discovery", "verifier.search"))}
    others = {name for name in ours if not name.startswith(conclusions.__name__)}
    assert others == {"verifier.discovery.expressions"}
