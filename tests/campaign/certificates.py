"""Cases that are whole certificates. Each verdict is held against all that is known of it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from random import Random

from flint import fmpq

from tests.campaign import corpus, direct, edits, programs, witnesses
from tests.campaign.outcome import Outcome
from verifier.base.errors import InputError, InternalError
from verifier.checking.pipeline import judge
from verifier.finite.evaluation.values import COMPARE, Evaluator, Point, TooLarge, describe
from verifier.finite.refutation.obligations import Reading
from verifier.finite.refutation.probe import Exam
from verifier.finite.sampling.points import sample_points
from verifier.kernel.proof import Acceptance
from verifier.kernel.work import OutOfWork, Refused
from verifier.language import reader
from verifier.language.certificate import Certificate

_DIRECT_WORK = 40_000
_EXAM_WORK = 30_000
_OFFSETS = (0, 1, 2, 3, 9)
_LARGEST_SIZE = 200


def mutant(random: Random, outcome: Outcome) -> None:
    text = random.choice(list(corpus.texts().values()))
    for _ in range(random.choice((1, 1, 2))):
        text = edits.slip(random, text)
    examine(text, outcome, random)


def generated(draw: Callable[[Random], programs.Known], random: Random, outcome: Outcome) -> None:
    """The evidence may get a slip. The program, and so its optimum, stays."""
    known = draw(random)
    text, sound = known.program + known.evidence, known.sound
    if random.random() < (0.5 if sound else 0.2):
        text, sound = edits.slip(random, text, len(known.program)), False
    examine(text, outcome, random, known.optimum)
    if sound and outcome.verdict == "refuted":
        outcome.flaws.append(("false refuted", "the certificate is right by construction"))
    if sound and outcome.verdict == "invalid":
        outcome.flaws.append(("false invalid", "the certificate is right by construction"))
    if sound and outcome.verdict == "unknown":
        outcome.notes.append("right by construction, but unknown")


def examine(
    text: str,
    outcome: Outcome,
    random: Random,
    optimum: Callable[[Point], programs.Optimum] | None = None,
) -> None:
    outcome.text = text
    try:
        certificate = reader.loads(text)
    except InputError:
        outcome.verdict = "invalid"
        return
    try:
        # A `proved` goes through the simplex here, which raises if a truncation contradicts it.
        judgement = judge(certificate, patient=random.randrange(4) == 0)
    except InternalError as error:
        outcome.flaws.append(("internal error", str(error)))
        return
    result, acceptance = judgement.result, judgement.acceptance
    outcome.verdict = result.verdict
    if acceptance is None:
        with suppress(Refused, OutOfWork, RecursionError):
            acceptance = direct.accept(certificate, _DIRECT_WORK)
            outcome.notes.append("kernel tried without the probe")
    if any(each.status != "skipped" for each in result.truncations):
        outcome.notes.append("proof held against the simplex")
    points = _points(certificate, random)
    if acceptance is not None:
        if acceptance.proved and result.verdict != "proved":
            outcome.flaws.append(("false proved", f"the kernel accepts what is {result.verdict}"))
        outcome.flaws += [("false proved", why) for why in _belied(certificate, acceptance, points)]
    if example := result.counterexample:
        witnesses.hold(certificate, example, outcome)
    if optimum is None:
        return
    false_at = [point for point in points if _claim_fails(certificate, point, optimum)]
    if acceptance is not None and acceptance.proved and false_at:
        why = f"the optimum is {optimum(false_at[0])} at ({describe(false_at[0])})"
        outcome.flaws.append(("false proved", why))
    if example and example.claim_falls:
        point = {name: fmpq(value) for name, value in example.parameters.items()}
        nearby = [point, *_points(certificate, None)]
        if not any(_claim_fails(certificate, each, optimum) for each in nearby):
            outcome.flaws.append(("false refuted", f"the claim is true: {example.reason}"))


def _points(certificate: Certificate, random: Random | None) -> list[Point]:
    """The two simplest points and two others; or, with nothing to draw them by, all of them."""
    try:
        points = sample_points(certificate, 20)
    except InputError:
        return []
    if random is None:
        return points
    return points[:2] + random.sample(points[2:], min(2, len(points[2:])))


def _belied(certificate: Certificate, acceptance: Acceptance, points: list[Point]) -> Iterator[str]:
    """Obligations that the kernel accepted, even of a false certificate, and that fail."""
    if {"domain", "defined", "pieces"} & set(acceptance.open):
        return
    reading = Reading(certificate)
    for point in points:
        try:
            exam = Exam(reading, point, _OFFSETS, _EXAM_WORK)
            exam.require_meaning()
            accepted = (c for c in exam.comparisons() if c.obligation not in acceptance.open)
            for failure in filter(None, map(exam.failure, accepted)):
                if failure.obligation not in acceptance.open:
                    yield f"the kernel accepted an obligation that fails: {failure}"
                    return
        except InputError as error:
            yield f"the kernel accepted that the file means something: {error}"
            return


def _claim_fails(
    certificate: Certificate, point: Point, optimum: Callable[[Point], programs.Optimum]
) -> bool:
    claim = certificate.claim
    if claim is None or abs(point.get("n", fmpq(0))) > _LARGEST_SIZE:
        return False
    best = optimum(point)
    if claim.value is None:
        return not (isinstance(best, str) and best == claim.relation)
    if isinstance(best, str):
        return claim.relation != (">=" if (best == "infeasible") != certificate.maximize else "<=")
    try:
        return not COMPARE[claim.relation](
            best, Evaluator(certificate, point).number(claim.value, {})
        )
    except (InputError, TooLarge):
        return False
