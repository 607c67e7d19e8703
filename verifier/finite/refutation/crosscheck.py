"""The cross-check: compares a claim with truncations that the simplex solves exactly."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from flint import fmpq

from verifier.base.errors import InputError, InternalError
from verifier.base.numbers import brief, rational
from verifier.base.results import Counterexample, Truncation
from verifier.finite.evaluation.evidence import Evidence
from verifier.finite.evaluation.instance import Instance
from verifier.finite.evaluation.parameters import all_parameters
from verifier.finite.evaluation.values import Evaluator, Point, TooLarge, describe, spelled
from verifier.finite.refutation.probe import ONLY_THE_EVIDENCE
from verifier.finite.sampling.points import complexity, sample_points
from verifier.finite.truncation.building import TruncationAnswer, truncate
from verifier.finite.truncation.closing import CannotClose, DivergentTail
from verifier.finite.truncation.solver import solve_truncation
from verifier.language.certificate import Certificate, StatedClaim

POINTS = 3
EXTRA_ROWS = (3, 6, 9)
EXTRA_ROWS_TO_REFUTE = (2, 12, 100)
WHOLE_ROWS = 60
LARGEST_INDEX = 10**100
WORK = 60_000
PIVOT_WORK = 40
_NO_LEAST_LABEL = "Some labels have no least index, so no truncation is finite."
_TOO_LARGE = "The program is too large to solve at the values tried."


class _Skip(Exception):
    """Why a truncation is not solved."""


@dataclass(frozen=True)
class _Solved:
    """A solved truncation, or with no `size` the whole program."""

    certificate: Certificate
    point: Point
    size: int | None
    closed: bool
    answer: TruncationAnswer

    def contradicts(self, relation: str, value: fmpq | None, keeps_dual: bool) -> bool:
        """Whether it rules out `optimum relation value`.

        Every truncation is a relaxation. With `keeps_dual` it also has all the rows that the
        dual uses, or their sum, so its optimum cannot be better than the dual's bound.
        """
        status, optimum = self.answer.status, self.answer.optimum
        keeps_dual = keeps_dual or self.size is None
        if relation == "infeasible":
            return keeps_dual and status != "infeasible"
        if relation == "unbounded":
            return status != "unbounded"
        worse, better = status == "infeasible", status == "unbounded"
        if optimum is not None and value is not None:
            excess = value - optimum if self.certificate.maximize else optimum - value
            worse, better = excess > 0, excess < 0
        primal = self.certificate.primal_relation
        return (worse and relation in ("=", primal)) or (
            better and keeps_dual and relation != primal
        )

    def __str__(self) -> str:
        kind = "closed" if self.closed else "plain"
        name = (
            "the whole program"
            if self.size is None
            else f"the {kind} truncation of size {self.size}"
        )
        optimum = self.answer.optimum
        outcome = f"is {self.answer.status}" if optimum is None else f"has optimum {brief(optimum)}"
        return f"{name} {outcome}" + (f" at {describe(self.point)}" if self.point else "")


def cross_check(certificate: Certificate) -> tuple[Truncation, ...]:
    """Run after a proof. Raises InternalError if a finite program contradicts the claim."""
    claim = certificate.claim
    if claim is None:
        return ()
    try:
        points = _varied(certificate, certificate.family_side == "dual")
        if not points:
            return (_skipped(False, "No rational parameter values were found to try."),)
        if len(points) == 1:
            points *= len(EXTRA_ROWS)
        found = [
            entry
            for closed in (False, True)
            for point, extra in zip(points, EXTRA_ROWS, strict=False)
            for entry in _checked(certificate, claim, point, extra, closed)
        ]
    except InputError as error:
        raise InternalError(f"the claim was proved, yet evaluating it fails: {error}") from error
    solved = {entry.closed for entry in found if entry.status != "skipped"}
    kept = [each for each in found if each.status != "skipped" or each.closed not in solved]
    return tuple(each for place, each in enumerate(kept) if each not in kept[:place])


def claim_falls(certificate: Certificate, counterexample: Counterexample) -> Counterexample:
    """The counterexample, marked if a truncation shows that the claim itself is false."""
    claim = certificate.claim
    if counterexample.claim_falls or claim is None:
        return counterexample
    given = counterexample.parameters
    names = [parameter.name for parameter in certificate.parameters]
    points = []
    with suppress(InputError):
        if all(name in given for name in names):
            points.append({name: rational(name, given[name]) for name in names})
        points += _varied(certificate, False)
    for place, point in enumerate(points):
        if point in points[:place]:
            continue
        with suppress(InputError):
            extras = EXTRA_ROWS_TO_REFUTE[: 3 if place == 0 else 2]
            for size in dict.fromkeys(size_for(certificate, point, extra) for extra in extras):
                if found := against_claim(certificate, point, size):
                    return replace(counterexample, claim_falls=True, reason=found.reason)
    return replace(counterexample, reason=counterexample.reason or ONLY_THE_EVIDENCE)


def size_for(certificate: Certificate, point: Point, extra: int) -> int | None:
    """A size `extra` past the start of the rows, or None if the program is best taken whole."""
    try:
        return _size(certificate, point, extra)
    except (TooLarge, _Skip):
        return extra


def against_claim(
    certificate: Certificate, point: Point, size: int | None, work: int = WORK
) -> Counterexample | Literal[False] | None:
    """How a plain truncation refutes the claim. False if it does not, None if it is not solved."""
    claim = certificate.claim
    if claim is None or (size is not None and not certificate.needs_primal):
        return None
    try:
        value = _claimed(certificate, claim, point)
        solved = _solve(certificate, point, size, False, work)
    except (TooLarge, _Skip):
        return None
    if not solved.contradicts(claim.relation, value, False):
        return False
    optimum = solved.answer.optimum
    side = certificate.primal_relation if claim.relation == "=" else claim.relation
    too_strong = certificate.needs_primal and solved.contradicts(side, value, False)
    against = "" if value is None else f", against the claimed {brief(value)}"
    more = "" if size is None else " Further rows can only make the optimum worse."
    return Counterexample(
        obligation="primal-value" if too_strong else "dual-value",
        subject="the claim",
        parameters=spelled(point),
        index=None,
        left=solved.answer.status if optimum is None else str(optimum),
        relation="=" if value is None else claim.relation,
        right=claim.relation if value is None else str(value),
        exact=optimum is not None and value is not None,
        claim_falls=True,
        reason=f"The claim itself is false: {solved}{against}.{more}",
    )


def _checked(
    certificate: Certificate, claim: StatedClaim, point: Point, extra: int, closed: bool
) -> Iterator[Truncation]:
    """One truncation, unless it could not contradict the claim."""
    family = certificate.family if certificate.family_side == "dual" else None
    try:
        size = _size(certificate, point, extra)
        relation, value = claim.relation, _claimed(certificate, claim, point)
        for_member = False
        if closed and size is None:
            raise _Skip("The program is finite and was solved whole, so there is no tail to close.")
        if closed and not certificate.needs_dual:
            raise _Skip("The claim rests on the primal alone, so there is no dual's tail to close.")
        if family and size is not None and not closed:
            size = _short(max(size, _end_of_support(certificate, point)))
            relation, for_member = family.relation, True
            value = Evaluator(certificate, point, WORK).number(family.bound, {})
        elif size is not None and not closed and not certificate.needs_primal:
            raise _Skip("It is a relaxation, so it cannot contradict a bound from the dual's side.")
        solved = _solve(certificate, point, size, closed)
    except _Skip as skip:
        yield _skipped(closed, str(skip))
    except DivergentTail:
        raise
    except CannotClose as error:
        yield _skipped(closed, error.message)
    except TooLarge:
        yield _skipped(closed, _TOO_LARGE)
    else:
        if solved.contradicts(relation, value, closed or for_member):
            expected = relation if value is None else f"{relation} {brief(value)}"
            raise InternalError(f"the proof gives `optimum {expected}`, but {solved}")
        optimum = solved.answer.optimum
        yield Truncation(
            closed=closed,
            size=size,
            parameters=spelled(point),
            status=solved.answer.status,
            optimum=None if optimum is None else str(optimum),
            claimed=relation if value is None else str(value),
            note="against this member's bound" if for_member else "",
        )


def _skipped(closed: bool, note: str) -> Truncation:
    return Truncation(closed=closed, size=None, parameters={}, status="skipped", note=note)


def _claimed(certificate: Certificate, claim: StatedClaim, point: Point) -> fmpq | None:
    evaluator = Evaluator(certificate, point, WORK)
    return None if claim.value is None else evaluator.number(claim.value, {})


def _varied(certificate: Certificate, family: bool) -> list[Point]:
    """A few simple points that share few values, least of all those of integer parameters."""
    integers = {each.name for each in all_parameters(certificate) if each.integer}
    points = sample_points(certificate, 20, family=family)
    chosen: list[Point] = []

    def penalty(point: Point) -> fmpq:
        shared = [name for other in chosen for name in point if point[name] == other[name]]
        return complexity(point)[0] + sum(100 if name in integers else 5 for name in shared)

    while points and len(chosen) < POINTS:
        chosen.append(min(points, key=penalty))
        points.remove(chosen[-1])
    return chosen


def _size(certificate: Certificate, point: Point, extra: int) -> int | None:
    """A size that takes in the start of every family of rows, or None for a small program."""
    lines = Instance(Evaluator(certificate, point, WORK)).rows
    if any(line.low is None for line in lines):
        raise _Skip(_NO_LEAST_LABEL)
    lengths = [half.last for line in lines for half in line.half_lines()]
    if None not in lengths and sum(filter(None, lengths)) < WHOLE_ROWS:
        return None
    starts = [line.ends()[0] for line in lines if line.ends()]
    size = _short(max(start for start in starts if start <= min(starts) + WHOLE_ROWS) + extra)
    ends = [end for line in lines for end in line.ends()]
    return None if None not in lengths and size >= max(ends) else size


def _short(size: int) -> int:
    """Returns `size`, or raises TooLarge if it is too long to go into JSON as a number."""
    if abs(size) > LARGEST_INDEX:
        raise TooLarge("an index is too long to name a row")
    return size


def _end_of_support(certificate: Certificate, point: Point) -> int:
    lines = Evidence(Instance(Evaluator(certificate, point, WORK)), "dual").lines
    if any(line.high is None for line in lines):
        raise _Skip("The family's multipliers reach beyond every truncation.")
    return max((end for line in lines for end in line.ends()), default=0)


def _solve(
    certificate: Certificate, point: Point, size: int | None, closed: bool, work: int = WORK
) -> _Solved:
    pivots = PIVOT_WORK * work // _pivot_cost(Instance(Evaluator(certificate, point, work)), size)

    def count_pivot() -> None:
        nonlocal pivots
        pivots -= 1
        if pivots < 0:
            raise TooLarge("the simplex needs too many pivots")

    own = {parameter.name: point[parameter.name] for parameter in certificate.parameters}
    truncation = truncate(certificate, own, size, closed, closing_budget=2 * work)
    return _Solved(certificate, point, size, closed, solve_truncation(truncation, count_pivot))


def _pivot_cost(instance: Instance, size: int | None) -> int:
    """About what one pivot costs. Reading the rows within a budget keeps the truncation small."""
    work = instance.evaluator.budget
    forms = [instance.form(instance.certificate.objective, {})]
    for line in instance.rows:
        if line.low is None:
            raise _Skip(_NO_LEAST_LABEL)
        k = line.low
        while line.has(k) and (size is None or all(each <= size for each in line.key(k)[1])):
            forms += instance.sides(line, k)
            k += 1
    if any(abs(each) > LARGEST_INDEX for form in forms for key in form.entries for each in key[1]):
        raise TooLarge("an index is too long to name a column")
    numbers = [value for form in forms for value in (form.constant, *form.entries.values())]
    bits = max(value.height_bits() for value in numbers) * len(forms)
    if bits > 3 * work:
        raise TooLarge("the simplex would need very long numbers")
    return len(numbers) * (1 + bits // 2000) + 100
