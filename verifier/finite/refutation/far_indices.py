"""Looks for a sign, row or column that fails at an index too large to reach one step at a time.

The difference of a comparison's two sides is often C-finite, so a few values give all the others.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from verifier.base.results import Counterexample
from verifier.finite.evaluation.instance import HalfLine, NumericLine
from verifier.finite.evaluation.roots import real_roots
from verifier.finite.evaluation.values import ZERO
from verifier.finite.refutation.obligations import AnyLine, Comparison, Obligations
from verifier.finite.refutation.probe import BREAKS, Exam, counterexample, divergence
from verifier.finite.sums.c_finite import CFiniteSequence, Diverges, order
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
    recurrences: Recurrences
    shaper: Shaper


class _Failed(Exception):
    def __init__(self, found: Counterexample) -> None:
        self.found = found


def far_failure(exam: Exam) -> Counterexample | None:
    """A failure at the exam's point, at an index however large."""
    try:
        for track in _tracks(exam.obligations) if exam.obligations else ():
            for half in track.line.half_lines():
                windows = exam.attempt(partial(_windows, track, half)) or []
                for part, window, shape in windows:
                    exam.attempt(partial(_search, exam, track, part, window, shape))
    except _Failed as failed:
        return failed.found
    return None


def primal_is_feasible(exam: Exam) -> bool:
    """True only if every sign and row is proved at the point. The certificate has no dual."""

    def proved(track: _Track, half: HalfLine) -> bool:
        for part, window, shape in _windows(track, half):
            count = None if part.last is None else part.last + 1
            if count is None and shape is not None:
                differences = _fit(exam, track, part, window, shape)
                relation = track.compare(part.origin).relation
                slack = differences.negated() if relation == "<=" else differences
                count = (
                    0
                    if differences.numerator.is_zero()
                    else None
                    if relation == "="
                    else slack.positive_from()
                )
            if count is None:
                return False
            for t in range(count):
                _difference(exam, track, part.at(t))
        return True

    try:
        return exam.obligations is not None and all(
            exam.attempt(partial(proved, track, half))
            for track in _tracks(exam.obligations)
            for half in track.line.half_lines()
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
    recurrences: Recurrences, line: AnyLine, window: Window, k: Affine
) -> ExponentialPolynomial:
    return recurrences.entry_shape(window, line.name, subscripts_of(line, k))


def _row(
    primal: Recurrences, line: NumericLine[Row], window: Window, k: Affine
) -> ExponentialPolynomial:
    return row_shape(line, window, k, partial(primal.entry_shape, window), True)


def _column(
    dual: DualSums, line: NumericLine[Variable], window: Window, k: Affine
) -> ExponentialPolynomial:
    shape: ExponentialPolynomial = []
    for row in dual.instance.rows:
        term = partial(dual.column_term, line.name, subscripts_of(line, k), row, window)
        for half in row.half_lines():
            last = None if half.last is None else Affine(half.last)
            shape += window.summed(Affine(0), last, partial(_on_half_line, term, half))
    return merged(shape)


def _on_half_line(
    term: Callable[[Affine], ExponentialPolynomial], half: HalfLine, t: Affine
) -> ExponentialPolynomial:
    return term(t * half.step + half.origin)


def _windows(
    track: _Track, half: HalfLine
) -> list[tuple[HalfLine, Window, ExponentialPolynomial | None]]:
    found = []
    for window, shape in track.recurrences.windows(half, track.shaper):
        last = None if window.high is None else window.high - window.low
        found.append((HalfLine(half.at(window.low), half.step, last), window, shape))
    return found[::-1]


def _difference(exam: Exam, track: _Track, k: int) -> fmpq:
    """Left side minus right at position k. Raises _Failed if the comparison fails there.

    A column's cost is left out, since it follows no recurrence.
    """
    comparison = track.compare(k)
    track.recurrences.instance.evaluator.spend(3)
    try:
        left, right = comparison.sides()
    except Diverges:
        raise _Failed(divergence(comparison, exam.point)) from None
    if BREAKS[comparison.relation](left, right):
        raise _Failed(counterexample(comparison, exam.point, left, right))
    return left if comparison.obligation == "dual-columns" else left - right


def _fit(
    exam: Exam, track: _Track, half: HalfLine, window: Window, shape: ExponentialPolynomial
) -> CFiniteSequence:
    annihilator = window.annihilator(shape)
    differences = [_difference(exam, track, half.at(t)) for t in range(order(annihilator))]
    return CFiniteSequence.fit(window.instance.evaluator, annihilator, differences)


def _search(
    exam: Exam, track: _Track, half: HalfLine, window: Window, shape: ExponentialPolynomial | None
) -> None:
    """Raises _Failed if it finds a failure on the half-line."""
    last = half.last
    if shape is None or (last is not None and last <= max(SHORT, order(window.annihilator(shape)))):
        tries = sorted({*range(LITERAL_TERMS_WITHOUT_RECURRENCE), *_FAR})
        for t in tries if last is None else [t for t in tries if t < last] + [last]:
            _difference(exam, track, half.at(t))
        return
    differences = _fit(exam, track, half, window, shape)
    breaks = BREAKS[track.compare(half.origin).relation]
    t = (
        None
        if differences.numerator.is_zero()
        else _first_break(differences, lambda difference: breaks(difference, ZERO), last)
    )
    if t is None:
        return
    k = half.at(t)
    comparison = track.compare(k)
    if exam.attempt(partial(_difference, exam, track, k)) is not None:
        return  # Only a column's cost can make the literal comparison hold after all.
    costs = exam.obligations.objective.entries if exam.obligations else {}
    if comparison.obligation == "dual-columns" and track.line.key(k) in costs:
        return
    if comparison.obligation == "primal-rows":
        comparison = replace(comparison, subject=f"{comparison.subject}, as left side minus right,")
    raise _Failed(counterexample(comparison, exam.point, differences.enclose(t), ZERO))


def _first_break(
    differences: CFiniteSequence, breaks: Callable[[object], bool], last: int | None
) -> int | None:
    """A t whose term `breaks`, or None if none is found.

    Tries ever larger t and the roots of each polynomial factor, and then bisects for an early one.
    """
    roots = real_roots(polynomial for _, polynomial in differences.parts[0])
    tries = {*_FAR, *(int(low.floor()) + step for low, _ in roots for step in (-2, 0, 2))}
    tries |= {max(tries) * 2, *([] if last is None else [last - 1])}
    good = [-2, -1]  # By parity, since a negative base may spare every other term.
    for t in sorted({*range(LITERAL_TERMS), *tries, *(t + 1 for t in tries)}):
        if t < 0 or (last is not None and t > last):
            continue
        if not breaks(differences.enclose(t)):
            good[t % 2] = t
            continue
        low = good[t % 2]
        while t - low > 2:
            middle = low + (t - low) // 4 * 2
            low, t = (low, middle) if breaks(differences.enclose(middle)) else (middle, t)
        return t - 1 if t and breaks(differences.enclose(t - 1)) else t
    return None
