"""Tests a certificate on examples that Hypothesis draws, and shrinks the first that fails."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from random import Random

from flint import fmpq
from hypothesis import HealthCheck, Phase, Verbosity, find, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample, Unsatisfiable

from verifier.base.errors import InputError
from verifier.base.results import Counterexample
from verifier.finite.evaluation.parameters import with_values
from verifier.finite.evaluation.values import Point, TooLarge
from verifier.finite.refutation.crosscheck import against_claim, claim_falls, size_for
from verifier.finite.refutation.obligations import Reading
from verifier.finite.refutation.probe import Exam
from verifier.finite.sampling.domain import Domain
from verifier.finite.sampling.points import Sampler
from verifier.finite.sampling.strategies import counts, points
from verifier.language.certificate import Certificate

WORK_PER_EXAMPLE = 12_000
WORK_FOR_A_CHOSEN_EXAMPLE = 3_000_000
SHRINKING_STEPS = 300


@dataclass(frozen=True)
class Example:
    """`offset` counts from either end of every range. With no `size` the program is taken whole."""

    point: Point
    offset: int
    size: int | None


@dataclass(frozen=True)
class FuzzResult:
    """`skipped` counts the comparisons that could not be made exactly within the budget."""

    examples: int
    comparisons: int
    skipped: int
    truncations: int
    example: Example | None = None
    counterexample: Counterexample | None = None


def fuzz(
    certificate: Certificate,
    *,
    examples: int,
    seed: int,
    values: Mapping[str, fmpq],
    offset: int | None = None,
    size: int | None = None,
) -> FuzzResult:
    """What is given in `values`, `offset` and `size` is not drawn. Raises InputError if invalid."""
    if certificate.claim is None and certificate.primal is None and certificate.dual is None:
        raise InputError(
            "There is nothing to test: the file has no claim, no primal and no dual.",
            "Add a line such as `claim: optimum <= 2`.",
        )
    certificate = with_values(certificate, values)
    try:
        sampler = Sampler(Domain(certificate))
    except TooLarge:
        return FuzzResult(0, 0, 0, 0)
    known = sampler.points(min(examples, 10))
    chosen = offset is not None and not sampler.domain.free
    runner = _ExampleRunner(certificate, WORK_FOR_A_CHOSEN_EXAMPLE if chosen else WORK_PER_EXAMPLE)

    def example(point: Point, drawn_offset: int, extra: int) -> Example:
        cut: int | None = extra
        with suppress(InputError):  # The runner meets the error again, and shrinks it.
            cut = size_for(certificate, point, extra) if size is None else size
        return Example(point, drawn_offset if offset is None else offset, cut)

    failing = next(filter(runner.fails, (example(point, 0, 2) for point in known)), None)
    if failing is None and examples > runner.examples and not (chosen and size is not None):
        drawn = st.builds(
            example, points(sampler, known), counts(3, 10, 10, 40, 400), counts(3, 8, 8, 30)
        )
        with suppress(NoSuchExample, Unsatisfiable):
            limits = _settings(min(examples - runner.examples, 20 if chosen else examples))
            failing = find(drawn, runner.fails, settings=limits, random=Random(seed))
    tally = FuzzResult(runner.examples, runner.comparisons, runner.skipped, runner.truncations)
    if failing is None:
        return tally
    failing = runner.simplest(sampler, failing)
    outcome = runner.outcome(failing)
    if isinstance(outcome, InputError):
        raise outcome
    found = claim_falls(certificate, outcome) if outcome else None
    return replace(tally, example=failing, counterexample=found)


def _settings(examples: int) -> settings:
    """Settings that no Hypothesis profile or environment variable can change."""
    return settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(Phase.generate, Phase.shrink),
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )


class _ExampleRunner:
    """Counts the examples up to the first failure, and bounds the shrinking after it."""

    def __init__(self, certificate: Certificate, work: int) -> None:
        self._certificate, self._reading, self._work = certificate, Reading(certificate), work
        self._outcomes: dict[tuple[object, ...], Counterexample | InputError | None] = {}
        self._steps_left: int | None = None
        self.examples = self.comparisons = self.skipped = self.truncations = 0

    def fails(self, example: Example) -> bool:
        return self.outcome(example) is not None

    def outcome(self, example: Example) -> Counterexample | InputError | None:
        key = (*example.point.values(), example.offset, example.size)
        if key not in self._outcomes:
            if self._steps_left == 0:
                return None
            try:
                self._outcomes[key] = self._run(example)
            except InputError as error:
                self._outcomes[key] = error
            if self._steps_left is not None:
                self._steps_left -= 1
            else:
                self.examples += 1
                self._steps_left = SHRINKING_STEPS if self._outcomes[key] else None
        return self._outcomes[key]

    def simplest(self, sampler: Sampler, example: Example) -> Example:
        """Shrinks further: the simplest draws of Hypothesis need not be the simplest numbers."""
        self._steps_left = SHRINKING_STEPS
        point = sampler.simplify(example.point, lambda p: self.fails(replace(example, point=p)), 40)
        example = replace(example, point=point)
        good, bad = -1, example.offset
        while bad - good > 1:
            middle = (good + bad) // 2
            good, bad = (
                (good, middle) if self.fails(replace(example, offset=middle)) else (middle, bad)
            )
        return replace(example, offset=bad)

    def _run(self, example: Example) -> Counterexample | None:
        exam = Exam(self._reading, example.point, (example.offset,), self._work)
        exam.require_meaning()
        found = exam.first_failure()
        verdict = (
            None
            if found
            else against_claim(self._certificate, example.point, example.size, self._work)
        )
        if self._steps_left is None:
            self.comparisons += exam.compared
            self.skipped += exam.skipped
            self.truncations += verdict is not None
        return found or verdict or None
