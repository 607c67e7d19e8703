"""Follows each sign, row and column to the end of its range, by the recurrence of its slack."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from verifier.base.results import Counterexample
from verifier.finite.evaluation.instance import HalfLine, NumericLine
from verifier.finite.evaluation.rational_functions import real_roots
from verifier.finite.evaluation.values import ZERO
from verifier.finite.refutation.obligations import AnyLine, Comparison, Obligations
from verifier.finite.refutation.probe import BREAKS, Exam, counterexample, divergence
from verifier.finite.sums.c_finite import Diverges, Recurrent, order
from verifier.finite.sums.series import (
    SHORT,
    DualSums,
    Recurrences,
    Shaper,
    row_shape,
    subscripts_of,
)
from verifier.finite.sums.shapes import Affine, ExponentialPolynomial, Window, merged
from verifier.language.certificate import Row, Variable

LITERAL_TERMS = 64
LITERAL_TERMS_WITHOUT_RECURRENCE = 400
_FAR = sorted(
    {*(2**k * step for k in range(4, 12) for step in (4, 5, 6, 7)), *(2**k for k in range(14, 41))}
    | {2**k for k in (48, 56, 64, 80, 100, 128, 200, 400)}
)


@dataclass(frozen=True)
class _Track:
    """The comparisons along one line, and the shape of their left side minus their right."""

    line: AnyLine
    compare: Callable[[int], Comparison]
    sequences: Recurrences
    shaper: Shaper


class _Failed(Exception):
    def __init__(self, found: Counterexample) -> None:
        self.found = found


def far_failure(exam: Exam) -> Counterexample | None:
    """A failure at the exam's point, at an index however large."""
    try:
        for track in _tracks(exam.obligations) if exam.obligations else ():
            for ray in track.line.rays():
                pieces = exam.attempt(partial(_stretches, track, ray)) or []
                for stretch, window, shape in pieces:
                    exam.attempt(partial(_search, exam, track, stretch, window, shape))
    except _Failed as failed:
        return failed.found
    return None


def primal_is_feasible(exam: Exam) -> bool:
    """True only if every sign and row is proved at the exam's point. It must have no dual."""

    def proved(track: _Track, ray: HalfLine) -> bool:
        for stretch, window, shape in _stretches(track, ray):
            count = None if stretch.last is None else stretch.last + 1
            if count is None and shape is not None:
                gaps = _fit(exam, track, stretch, window, shape)
                relation = track.compare(stretch.origin).relation
                slack = gaps.negated() if relation == "<=" else gaps
                count = (
                    0 if gaps.top.is_zero() else None if relation == "=" else slack.positive_from()
                )
            if count is None:
                return False
            for t in range(count):
                _gap(exam, track, stretch.at(t))
        return True

    try:
        return exam.obligations is not None and all(
            exam.attempt(partial(proved, track, ray))
            for track in _tracks(exam.obligations)
            for ray in track.line.rays()
        )
    except _Failed:
        return False


def _tracks(obligations: Obligations) -> Iterator[_Track]:
    instance, dual = obligations.instance, obligations.sums
    if obligations.primal:
        primal = Recurrences(obligations.primal, obligations.reading.names)
        for line in instance.variables:
            if line.statement.nonnegative:
                yield _Track(
                    line, partial(obligations.sign, line), primal, partial(_entry, primal, line)
                )
        for row in instance.rows:
            yield _Track(row, partial(obligations.row, row), primal, partial(_row, primal, row))
    if dual:
        for row in obligations.signed_rows:
            yield _Track(row, partial(obligations.sign, row), dual, partial(_entry, dual, row))
        for line in instance.variables:
            yield _Track(
                line, partial(obligations.column, line), dual, partial(_column, dual, line)
            )


def _entry(
    sequences: Recurrences, line: AnyLine, window: Window, k: Affine
) -> ExponentialPolynomial:
    return sequences.read(window, line.name, subscripts_of(line, k))


def _row(
    primal: Recurrences, line: NumericLine[Row], window: Window, k: Affine
) -> ExponentialPolynomial:
    return row_shape(line, window, k, partial(primal.read, window), True)


def _column(
    dual: DualSums, line: NumericLine[Variable], window: Window, k: Affine
) -> ExponentialPolynomial:
    shape: ExponentialPolynomial = []
    for row in dual.instance.rows:
        term = partial(dual.column_term, line.name, subscripts_of(line, k), row, window)
        for ray in row.rays():
            last = None if ray.last is None else Affine(ray.last)
            shape += window.summed(Affine(0), last, partial(_on_ray, term, ray))
    return merged(shape)


def _on_ray(
    term: Callable[[Affine], ExponentialPolynomial], ray: HalfLine, t: Affine
) -> ExponentialPolynomial:
    return term(t * ray.step + ray.origin)


def _stretches(
    track: _Track, ray: HalfLine
) -> list[tuple[HalfLine, Window, ExponentialPolynomial | None]]:
    found = []
    for window, shape in track.sequences.windows(ray, track.shaper):
        last = None if window.high is None else window.high - window.low
        found.append((HalfLine(ray.at(window.low), ray.step, last), window, shape))
    return found[::-1]


def _gap(exam: Exam, track: _Track, k: int) -> fmpq:
    """Left side minus right, but without a column's cost: that follows no recurrence."""
    comparison = track.compare(k)
    track.sequences.instance.evaluator.spend(3)
    try:
        left, right = comparison.sides()
    except Diverges:
        raise _Failed(divergence(comparison, exam.point)) from None
    if BREAKS[comparison.relation](left, right):
        raise _Failed(counterexample(comparison, exam.point, left, right))
    return left if comparison.obligation == "dual-columns" else left - right


def _fit(
    exam: Exam, track: _Track, ray: HalfLine, window: Window, shape: ExponentialPolynomial
) -> Recurrent:
    annihilator = window.annihilator(shape)
    gaps = [_gap(exam, track, ray.at(t)) for t in range(order(annihilator))]
    return Recurrent.fit(window.instance.evaluator, annihilator, gaps)


def _search(
    exam: Exam, track: _Track, ray: HalfLine, window: Window, shape: ExponentialPolynomial | None
) -> None:
    """Raises _Failed if it finds a failure on the ray."""
    last = ray.last
    if shape is None or (last is not None and last <= max(SHORT, order(window.annihilator(shape)))):
        tries = sorted({*range(LITERAL_TERMS_WITHOUT_RECURRENCE), *_FAR})
        for t in tries if last is None else [t for t in tries if t < last] + [last]:
            _gap(exam, track, ray.at(t))
        return
    gaps = _fit(exam, track, ray, window, shape)
    breaks = BREAKS[track.compare(ray.origin).relation]
    t = None if gaps.top.is_zero() else _first_break(gaps, lambda gap: breaks(gap, ZERO), last)
    if t is None:
        return
    k = ray.at(t)
    comparison = track.compare(k)
    if exam.attempt(partial(_gap, exam, track, k)) is not None:
        return  # Only a column's cost can make the literal comparison hold after all.
    costs = exam.obligations.objective.entries if exam.obligations else {}
    if comparison.obligation == "dual-columns" and track.line.key(k) in costs:
        return
    if comparison.obligation == "primal-rows":
        comparison = replace(comparison, subject=f"{comparison.subject}, as left side minus right,")
    raise _Failed(counterexample(comparison, exam.point, gaps.enclose(t), ZERO))


def _first_break(gaps: Recurrent, breaks: Callable[[object], bool], last: int | None) -> int | None:
    """Tries ever larger t, and where a dominant term's factor turns. Then it bisects."""
    turns = real_roots(polynomial for _, polynomial in gaps.parts[0])
    tries = {*_FAR, *(int(low.floor()) + step for low, _ in turns for step in (-2, 0, 2))}
    tries |= {max(tries) * 2, *([] if last is None else [last - 1])}
    good = [-2, -1]  # By parity, since a negative base may spare every other term.
    for t in sorted({*range(LITERAL_TERMS), *tries, *(t + 1 for t in tries)}):
        if t < 0 or (last is not None and t > last):
            continue
        if not breaks(gaps.enclose(t)):
            good[t % 2] = t
            continue
        low = good[t % 2]
        while t - low > 2:
            middle = low + (t - low) // 4 * 2
            low, t = (low, middle) if breaks(gaps.enclose(middle)) else (middle, t)
        return t - 1 if t and breaks(gaps.enclose(t - 1)) else t
    return None
