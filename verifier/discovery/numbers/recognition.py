"""Guesses evidence at one point from the solutions of ever larger truncations.

It extrapolates each entry to its limit, recognizes the fractions, and guesses their recurrence.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from flint import fmpq, fmpq_mat

from verifier.discovery.numbers.extrapolation import annihilator, limit, rational_roots
from verifier.discovery.numbers.numeric_evidence import (
    NumericEvidence,
    NumericSegment,
    Share,
    entries,
    entry,
)
from verifier.discovery.truncations import Truncations
from verifier.finite.evaluation.instance import Key, NumericLine
from verifier.finite.evaluation.values import ZERO
from verifier.language.certificate import Row, Variable

LADDER = (72, 96, 120, 144, 168)
_TERMS, _MOST_LISTED = 26, 120
_BOUND_ROWS = 12


def optima(truncations: Truncations) -> list[fmpq] | None:
    """The optima of ever larger truncations, if they all have one."""
    found = []
    for rows in LADDER:
        if (optimum := truncations.answer(rows).optimum) is None:
            return None
        found.append(optimum)
    return found


def solution(truncations: Truncations) -> NumericEvidence | None:
    """The limits of the primal and the dual. A side is None if no recurrence is found for it."""
    values = optima(truncations)
    if values is None or (value := limit(values).rational()) is None:
        return None
    answers, instance = [truncations.answer(rows) for rows in LADDER], truncations.instance
    primal = _side(instance.variables, lambda key: [a.primal.get(key, ZERO) for a in answers])
    dual = _side(instance.rows, lambda key: [a.dual.get(key, ZERO) for a in answers])
    return NumericEvidence(primal, dual, value) if primal is not None or dual is not None else None


def _side(
    lines: Sequence[NumericLine[Variable | Row]], values: Callable[[Key], list[fmpq]]
) -> tuple[NumericSegment, ...] | None:
    segments: list[NumericSegment] = []
    for line in lines:
        if line.low is None:
            return None
        count = _TERMS if line.high is None else line.high - line.low + 1
        if count > _MOST_LISTED:
            return None
        guessed = (limit(values(line.key(line.low + step))).rational() for step in range(count))
        known = [n or ZERO for n in takewhile(lambda n: n is not None, guessed)]
        if line.high is not None and len(known) == count:
            segments += (entry(line.key(line.low + step), n) for step, n in enumerate(known))
        elif line.high is None and (found := list(_endless_segments(line, line.low, known))):
            segments += found
        else:
            return None
    return tuple(segments)


def _endless_segments(
    line: NumericLine[Variable | Row], low: int, values: list[fmpq]
) -> Iterator[NumericSegment]:
    """Exceptional entries and a closed form; or first entries and a recurrence; or nothing."""
    polynomial = annihilator(values)
    if polynomial is None:
        return
    roots, order = rational_roots(polynomial), polynomial.degree()
    listed = order if roots is None else roots.count(ZERO)
    yield from (entry(line.key(low + step), values[step]) for step in range(listed))
    first, offset = low + listed, line.offset
    if line.stride == 1:
        first, offset = first + offset, 0
    if roots is None:
        lags = [-polynomial[order - lag] for lag in range(1, order + 1)]
        while lags[-1] == 0:
            lags.pop()
        yield NumericSegment(line.name, offset, first, lags=tuple(lags), stride=line.stride)
        return
    modes = [(root, roots[:at].count(root)) for at, root in enumerate(roots) if root]
    shares: list[Share] = []
    if modes:
        places = range(first, first + len(modes))
        matrix = fmpq_mat([[fmpq(k) ** n * root**k for root, n in modes] for k in places])
        weights = matrix.solve(fmpq_mat([[value] for value in values[listed:order]]))
        shares += (Share(weights[at, 0], *mode) for at, mode in enumerate(modes))
    yield NumericSegment(line.name, offset, first, tuple(shares), stride=line.stride)


def truncated_dual(truncations: Truncations) -> NumericEvidence | None:
    """The multipliers of a short truncation, which bound the optimum."""
    answer = truncations.answer(_BOUND_ROWS)
    if answer.optimum is None or len(answer.dual) > _MOST_LISTED:
        return None
    return NumericEvidence(
        None, entries({k: y for k, y in answer.dual.items() if y}), answer.optimum
    )


def contradiction(truncations: Truncations) -> NumericEvidence | None:
    """Farkas multipliers from the shortest truncation that has no feasible point."""
    answer = truncations.answer(truncations.first_infeasible(LADDER[-1]))
    used = {key: y for key, y in answer.dual.items() if y}
    if answer.status != "infeasible" or not 0 < len(used) <= _MOST_LISTED:
        return None
    scale = abs(next(iter(used.values())))
    return NumericEvidence(
        None, entries({key: y / scale for key, y in used.items()}), claim="infeasible"
    )
