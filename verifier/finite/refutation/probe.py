"""Looks for a counterexample at sample points. Finding none proves nothing."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from flint import arb, fmpq

from verifier.base.results import Counterexample
from verifier.finite.evaluation.values import Point, TooLarge, spelled
from verifier.finite.refutation.obligations import Comparison, Obligations, Reading, SideValues
from verifier.finite.sampling.domain import Domain
from verifier.finite.sampling.points import Sampler
from verifier.finite.sums.c_finite import Diverges
from verifier.finite.sums.shapes import NoShape
from verifier.language.certificate import Certificate
from verifier.language.syntax import only

Result = TypeVar("Result")

POINTS = 10
FIRST_OFFSETS = (*range(8), 12, 25)
LATER_OFFSETS = (0, 1, 2)
WORK_PER_POINT = 25_000
ONLY_THE_EVIDENCE = "Only this evidence is known to fail: the claim itself may still be true."

# When a comparison fails. On an enclosure each test is true only if it is certain.
BREAKS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.ge,
    "<=": operator.gt,
    "=": operator.ne,
    ">=": operator.lt,
    ">": operator.le,
}


def probe(certificate: Certificate) -> Counterexample | None:
    """A simple counterexample, if the samples hold one. Raises InputError for an invalid file."""
    try:
        sampler = Sampler(Domain(certificate))
        points = sampler.points(POINTS)
    except TooLarge:
        return None
    reading = Reading(certificate)
    exams = [Exam(reading, points[0], FIRST_OFFSETS, 4 * WORK_PER_POINT)] if points else []
    exams += [Exam(reading, point, LATER_OFFSETS, WORK_PER_POINT) for point in points[1:]]
    for exam in exams:
        exam.require_meaning()
    for exam in exams:
        if found := exam.first_failure():
            return found if exam is exams[0] else _simplified(sampler, exam, found)
    return None


def examine(
    certificate: Certificate,
    point: Point,
    indices: Iterable[int] = FIRST_OFFSETS,
    budget: int = 40 * WORK_PER_POINT,
) -> Counterexample | None:
    """The first obligation that fails at `point`, which gives the family's parameters too.

    `indices` count from 0 at either end of every range. What cannot be computed exactly within
    the budget is passed over. Raises InputError if the file is invalid here.
    """
    exam = Exam(Reading(certificate), point, tuple(indices), budget)
    exam.require_meaning()
    return exam.first_failure()


class Exam:
    """Tests the obligations at one point, at `offsets` from the ends of each range.

    No single step may take more than a third of the budget. One that needs more is skipped.
    """

    def __init__(
        self,
        reading: Reading,
        point: Point,
        offsets: Sequence[int],
        budget: int,
        kind: type[Obligations] = Obligations,
    ) -> None:
        self.reading, self.point, self.offsets = reading, point, offsets
        self.budget, self.spent = budget, 0
        self.compared = self.skipped = 0
        self.latest: SideValues | None = None
        self.obligations: Obligations | None = None
        with suppress(TooLarge):
            self.obligations = kind(reading, point, budget)

    def attempt(self, step: Callable[[], Result]) -> Result | None:
        """The step's result, or None if it runs out of work or finds no recurrence."""
        if self.obligations is None:
            return None
        evaluator = self.obligations.evaluator
        # Small steps go on when the budget is spent: a value is compared after all the rows.
        allowed = max(min(self.budget // 3, self.budget - self.spent), 0)
        if self.spent < 2 * self.budget:
            allowed = max(allowed, self.budget // 20)
        evaluator.budget = allowed
        try:
            return step() if allowed else None
        except (TooLarge, NoShape):
            return None
        finally:
            self.spent += allowed - max(evaluator.budget, 0)
            evaluator.budget = self.budget

    def require_meaning(self) -> None:
        """Raises InputError if something is undefined, missing or given twice at this point."""
        for step in self.obligations.definitions(self.offsets) if self.obligations else ():
            self.attempt(step)
        self.budget += self.spent // 2  # Refunded, since the comparisons reuse these rows.

    def comparisons(self) -> Iterable[Comparison]:
        return self.obligations.comparisons(self.offsets) if self.obligations else ()

    def first_failure(self) -> Counterexample | None:
        return next(filter(None, map(self.failure, self.comparisons())), None)

    def failure(self, comparison: Comparison) -> Counterexample | None:
        try:
            sides = self.attempt(comparison.sides)
        except Diverges:
            return divergence(comparison, self.point)
        self.latest = sides
        self.compared += sides is not None
        self.skipped += sides is None
        if sides is None or not BREAKS[comparison.relation](*sides):
            return None
        sums = self.obligations.sums if self.obligations else None
        if sums and sums.presumes_convergence and comparison.obligation == "dual-value":
            comparison = replace(comparison, subject="the dual value, if its series converges,")
        return counterexample(comparison, self.point, *sides)


def counterexample(
    comparison: Comparison, point: Point, left: fmpq | arb, right: fmpq | arb
) -> Counterexample:
    return Counterexample(
        obligation=comparison.obligation,
        subject=comparison.subject,
        parameters=spelled(point),
        index=_index(comparison),
        left=_written(left, right),
        relation=comparison.relation,
        right=_written(right, left),
        exact=isinstance(left, fmpq) and isinstance(right, fmpq),
        reason=ONLY_THE_EVIDENCE,
    )


def divergence(comparison: Comparison, point: Point) -> Counterexample:
    return Counterexample(
        obligation="convergence",
        subject=f"the series for {comparison.subject}",
        parameters=spelled(point),
        index=_index(comparison),
        left="diverges",
        relation="<",
        right="infinity",
        exact=False,
        reason=ONLY_THE_EVIDENCE,
    )


def _index(comparison: Comparison) -> str | None:
    return str(fmpq(only(comparison.subscripts))) if comparison.subscripts else None


def _written(value: fmpq | arb, other: fmpq | arb) -> str:
    """`value` as text. An enclosure gets enough digits to tell it from `other`."""
    if isinstance(value, fmpq):
        return str(value)
    shared = (abs(value) / abs(value - other) + 1).log() / arb(10).log()
    digits = int(shared.upper().ceil().unique_fmpz() or 0) if shared.is_finite() else 0
    return value.str(digits + 12, more=True)


def _simplified(sampler: Sampler, exam: Exam, found: Counterexample) -> Counterexample:
    failures = [found]

    def fails(point: Point) -> bool:
        other = Exam(exam.reading, point, exam.offsets, WORK_PER_POINT)
        other.require_meaning()
        failure = other.first_failure()
        failures.extend([failure] if failure else [])
        return failure is not None

    with suppress(TooLarge):
        sampler.simplify(exam.point, fails)
    return failures[-1]
