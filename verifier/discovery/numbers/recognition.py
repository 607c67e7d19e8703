"""The road from numbers: solve truncations, take each entry to its limit, recognize the fractions,
and guess the law that they follow."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from flint import fmpq, fmpq_mat

from verifier.discovery.numbers.extrapolation import annihilator, limit, rational_roots
from verifier.discovery.numbers.numeric_evidence import Share, Sketch, Strip, entries, entry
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


def solution(truncations: Truncations) -> Sketch | None:
    """Both sides in the limit. One is None if it follows no law that its first terms show."""
    values = optima(truncations)
    if values is None or (value := limit(values).rational()) is None:
        return None
    answers, instance = [truncations.answer(rows) for rows in LADDER], truncations.instance
    primal = _side(instance.variables, lambda key: [a.primal.get(key, ZERO) for a in answers])
    dual = _side(instance.rows, lambda key: [a.dual.get(key, ZERO) for a in answers])
    return Sketch(primal, dual, value) if primal is not None or dual is not None else None


def _side(
    lines: Sequence[NumericLine[Variable | Row]], values: Callable[[Key], list[fmpq]]
) -> tuple[Strip, ...] | None:
    strips: list[Strip] = []
    for line in lines:
        if line.low is None:
            return None
        count = _TERMS if line.high is None else line.high - line.low + 1
        if count > _MOST_LISTED:
            return None
        guessed = (limit(values(line.key(line.low + step))).rational() for step in range(count))
        known = [n or ZERO for n in takewhile(lambda n: n is not None, guessed)]
        if line.high is not None and len(known) == count:
            strips += (entry(line.key(line.low + step), n) for step, n in enumerate(known))
        elif line.high is None and (law := list(_law(line, line.low, known))):
            strips += law
        else:
            return None
    return tuple(strips)


def _law(line: NumericLine[Variable | Row], low: int, values: list[fmpq]) -> Iterator[Strip]:
    """Exceptional entries and a closed form; or first entries and a recurrence; or nothing."""
    polynomial = annihilator(values)
    if polynomial is None:
        return
    roots, order = rational_roots(polynomial), polynomial.degree()
    listed = order if roots is None else roots.count(ZERO)
    yield from (entry(line.key(low + step), values[step]) for step in range(listed))
    first, offset = low + listed, line.offset or 0
    if line.stride == 1:
        first, offset = first + offset, 0
    if roots is None:
        lags = [-polynomial[order - lag] for lag in range(1, order + 1)]
        while lags[-1] == 0:
            lags.pop()
        yield Strip(line.name, offset, first, lags=tuple(lags), stride=line.stride)
        return
    modes = [(root, roots[:at].count(root)) for at, root in enumerate(roots) if root]
    shares: list[Share] = []
    if modes:
        places = range(first, first + len(modes))
        matrix = fmpq_mat([[fmpq(k) ** n * root**k for root, n in modes] for k in places])
        weights = matrix.solve(fmpq_mat([[value] for value in values[listed:order]]))
        shares += (Share(weights[at, 0], *mode) for at, mode in enumerate(modes))
    yield Strip(line.name, offset, first, tuple(shares), stride=line.stride)


def truncated_dual(truncations: Truncations) -> Sketch | None:
    """The multipliers of a short truncation, which bound the optimum or contradict each other."""
    answer = truncations.answer(_BOUND_ROWS)
    if answer.optimum is None or len(answer.dual) > _MOST_LISTED:
        return None
    return Sketch(None, entries({k: y for k, y in answer.dual.items() if y}), answer.optimum)


def contradiction(truncations: Truncations) -> Sketch | None:
    """Farkas multipliers from the shortest truncation that has no feasible point."""
    answer = truncations.answer(truncations.first_infeasible(LADDER[-1]))
    used = {key: y for key, y in answer.dual.items() if y}
    if answer.status != "infeasible" or not 0 < len(used) <= _MOST_LISTED:
        return None
    scale = abs(next(iter(used.values())))
    return Sketch(None, entries({key: y / scale for key, y in used.items()}), claim="infeasible")
