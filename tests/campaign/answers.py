"""Cases for `try` and `discover`. All that they print is held against `solve`, point by point."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

from click.testing import CliRunner

import verifier
from tests.campaign import problems
from tests.campaign.outcome import Outcome
from verifier.base.errors import InputError
from verifier.cli import main
from verifier.discovery.discovering import COVERED_BY_CASES
from verifier.finite.evaluation.parameters import point_from
from verifier.finite.evaluation.values import Evaluator, Point, describe, spelled
from verifier.language.certificate import Certificate
from verifier.language.printer import show, theorem
from verifier.language.reader import loads

# An optimum as one to minimize: +inf if infeasible, and -inf if unbounded.
Cost: TypeAlias = Fraction | float

_INNER_POINTS = 3
_FINITE_SIZE, _ENDLESS_SIZE = 160, 70
_TOLERANCE = Fraction(1, 10**9)


class _Bench:
    """A problem on disk, some points of its domain, and the flaws that they show."""

    def __init__(self, problem: problems.Problem, folder: Path, outcome: Outcome) -> None:
        self.problem, self.folder, self.outcome = problem, folder, outcome
        self.text = problem.given + problem.program
        self.program = loads(self.text)
        self.sense = -1 if self.program.maximize else 1
        found = (_point(self.program, each) for each in problem.points)
        self.points = [each for each in found if each is not None]

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return str(self.folder / name)

    def run(self, *arguments: str) -> tuple[int, Any]:
        settings = [f"--set={name}={value}" for name, value in self.problem.settings.items()]
        self.outcome.text += (
            f"\n# {' '.join(map(repr, (*arguments[:1], *arguments[2:], *settings)))}"
        )
        done = CliRunner().invoke(main, [*arguments, *settings, "--json"], catch_exceptions=False)
        self.outcome.verdict = {0: "proved", 3: "partial"}.get(done.exit_code, "crashed")
        if self.outcome.verdict == "crashed":
            charge = "false invalid" if done.exit_code == 2 else "internal error"
            self.outcome.flaws.append((charge, done.stderr))
            return done.exit_code, None
        return done.exit_code, json.loads(done.stdout)

    def cost(self, path: str, point: Point) -> Cost:
        size = _ENDLESS_SIZE if self.problem.endless else _FINITE_SIZE
        solved = verifier.solve(path, size=size, parameters=spelled(point))
        self.outcome.notes.append("answer held against the simplex")
        if solved.objective is None:
            return inf if solved.status == "infeasible" else -inf
        return self.sense * Fraction(solved.objective)

    def number(self, formula: str, point: Point) -> Fraction:
        claim = loads(f"{self.text}claim: optimum = {formula}").claim
        return Fraction(str(Evaluator(self.program, point).number(claim.value, {})))

    def compares(self, cost: Cost, relation: str, claimed: Cost) -> bool:
        """A truncation of an endless program may fall a little short."""
        slack = _TOLERANCE if self.problem.endless else 0
        return (relation == ">=" or cost <= claimed) and (
            relation == "<=" or cost + slack >= claimed
        )

    def require(self, holds: bool, what: str, point: Point) -> None:
        if not holds:
            self.outcome.flaws.append(("false proved", f"{what}, at {describe(point)}"))

    def domain_of(self, certificate: Certificate, words: str) -> list[Point]:
        """The points that a statement is about. None of those that are drawn may lie outside."""
        self.require(theorem(certificate).endswith(words), f"nothing is proved {words}", {})
        found = (_point(certificate, each) for each in self.problem.points)
        points = [each for each in found if each is not None]
        for point in points:
            self.require(point in self.points, f"the case {words} leaves the domain", point)
        return [each for each in points if each in self.points]

    def require_cover(self, domains: list[list[Point]]) -> None:
        for point in self.points:
            self.require(any(point in each for each in domains), "no case covers it", point)


def _point(certificate: Certificate, values: dict[str, str]) -> Point | None:
    try:
        return point_from(certificate, values)
    except InputError:
        return None


def _some(points: list[Point], random: Random) -> list[Point]:
    """Both ends, since that is where a case goes wrong, and a few more."""
    middle = points[1:-1]
    return points[:1] + random.sample(middle, min(len(middle), _INNER_POINTS)) + points[1:][-1:]


@contextmanager
def _bench(problem: problems.Problem, outcome: Outcome) -> Iterator[_Bench]:
    outcome.text = problem.given + problem.program + problem.evidence
    with TemporaryDirectory() as folder:
        yield _Bench(problem, Path(folder), outcome)


def discovery(random: Random, outcome: Outcome) -> None:
    with _bench(problems.for_discover(random), outcome) as bench:
        path = bench.write("program.cert", bench.text)
        status, data = bench.run("discover", path)
        if data is None:
            return
        bench.require(data["proved"] == (status == 0), "the status and `proved` differ", {})
        settled = []
        for each in data["theorems"]:
            certificate = loads(each["certificate"])
            claim, points = certificate.claim, bench.domain_of(certificate, each["statement"])
            relation = "=" if claim.value is None else claim.relation
            if bench.sense < 0:
                relation = relation.translate(str.maketrans("<>", "><"))
            settled += [points] if relation == "=" else []
            for point in _some(points, random):
                claimed = inf if claim.relation == "infeasible" else -inf
                if claim.value is not None:
                    claimed = bench.sense * bench.number(show(claim.value), point)
                holds = bench.compares(bench.cost(path, point), relation, claimed)
                bench.require(holds, each["statement"], point)
        if status == 0 or data["open"] == COVERED_BY_CASES:
            bench.require_cover(settled)
            outcome.verdict = outcome.verdict if status == 0 else "in cases"


def trial(random: Random, outcome: Outcome) -> None:
    problem = problems.for_try(random)
    with _bench(problem, outcome) as bench:
        path = tried = bench.write("problem.cert", bench.text + problem.evidence)
        if random.randrange(3) == 0:
            tried = bench.write("includer.cert", "problem: problem.cert\n")
        held = bench.write("held.cert", bench.text + "".join(map(_as_row, problem.strategy)))
        status, data = bench.run("try", tried, *problem.strategy)
        settled = []
        for case in data["cases"] if data else ():
            if case["status"] == "unknown":
                continue
            points = bench.domain_of(loads(case["certificates"][0]), case["where"])
            settled += [points] if case["status"] != "achieved" else []
            for point in _some(points, random):
                claimed = inf if case["status"] == "none" else -inf
                if case["value"] is not None:
                    claimed = bench.sense * bench.number(case["value"], point)
                relation = "<=" if case["status"] == "achieved" else "="
                holds = bench.compares(bench.cost(held, point), relation, claimed)
                bench.require(holds, f"{case['status']}: {case['value']}", point)
                if case["gap"] is not None:
                    gap = claimed - bench.cost(path, point)
                    bench.require(gap == bench.number(case["gap"], point), "the gap", point)
        if status == 0:
            bench.require_cover(settled)


def _as_row(piece: str) -> str:
    return f"held_{piece.partition(' = ')[0]}: {piece}\n"
