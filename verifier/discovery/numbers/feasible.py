"""The best feasible point of a given shape, when tight rows do not lead to one.

Each endless sequence gets a few entries of its own and then a closed form with unknown weights. A
finite program in those unknowns stands for the infinite one: a late slack f is at least 0 for ever
if f(n), f(n + 1) - r f(n), and so on down its ratios r, all start at 0 or more.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from flint import fmpq

from verifier.discovery.guesses import NumericMode
from verifier.discovery.numbers.extrapolation import annihilator, rational_roots
from verifier.discovery.numbers.numeric_evidence import (
    NumericEvidence,
    NumericSegment,
    Share,
    entry,
)
from verifier.discovery.truncations import Truncations
from verifier.finite.evaluation.instance import Key, LinearForm, NumericLine, index_of
from verifier.finite.evaluation.values import ONE, ZERO, TooLarge
from verifier.kernel.work import Refused
from verifier.language.certificate import Variable
from verifier.lp.model import FiniteColumn, FiniteProgram, FiniteRow, Sparse, add_multiple
from verifier.lp.solver import solve

_CONSTANT = -1
_FARTHEST_STEP = 1_000_000
_OWN_ENTRIES, _WINDOW, _MOST_COLUMNS = 3, 22, 150


@dataclass(frozen=True)
class _ClosedFormColumns:
    """The unknown weights from `name[first]` on: one for each residue class and mode."""

    name: str
    first: int
    period: int
    column: int


def best_point(truncations: Truncations, modes: Sequence[NumericMode]) -> NumericEvidence | None:
    """The best feasible point whose tails are sums of these modes.

    If such points get better without end, the evidence is a family for the claim `unbounded`.
    """
    shape = _PointTemplate(truncations, modes)
    program = FiniteProgram([FiniteColumn(str(j), None) for j in range(shape.columns)])
    for j, cost in shape.linear(truncations.cost).items():
        if j == _CONSTANT:
            program.offset = cost
        else:
            program.columns[j].cost = cost
    for form, equality in shape.conditions():
        side = -form.get(_CONSTANT, ZERO)
        weights = {j: weight for j, weight in form.items() if j != _CONSTANT}
        program.rows.append(FiniteRow("", weights, side, side if equality else None))
    found = solve(program)
    if found.status == "infeasible":
        return None
    costs = [column.cost for column in program.columns]
    value = sum((c * x for c, x in zip(costs, found.primal, strict=True)), program.offset)
    value *= truncations.instance.sense
    if found.status == "optimal":
        return NumericEvidence(
            tuple(shape.segments(found.primal, [ZERO] * len(costs))), None, value
        )
    gain = -sum((c * x for c, x in zip(costs, found.ray, strict=True)), ZERO)
    segments = shape.segments(found.primal, [step / gain for step in found.ray])
    return NumericEvidence(tuple(segments), None, value, "unbounded")


class _PointTemplate:
    """A point whose entries are linear in the columns of a finite program."""

    def __init__(self, truncations: Truncations, modes: Sequence[NumericMode]) -> None:
        self.truncations, self.modes = truncations, modes
        self.singles: dict[Key, int] = {}
        self.tails: dict[str, _ClosedFormColumns] = {}
        self.columns = 0
        for line in truncations.instance.variables:
            self._declare(line)

    def _declare(self, line: NumericLine[Variable]) -> None:
        if line.low is None:
            raise Refused("a sequence has no first entry")
        period = self.truncations.stride(line.name)
        stop = line.low + _OWN_ENTRIES * period if line.high is None else line.high + 1
        if self.columns + stop - line.low > _MOST_COLUMNS:
            raise Refused("there are too many entries to list")
        for position in range(line.low, stop):
            self.singles[line.key(position)] = self.columns
            self.columns += 1
        if line.high is None:
            self.tails[line.name] = _ClosedFormColumns(line.name, stop, period, self.columns)
            self.columns += period * len(self.modes)

    def _entry(self, key: Key) -> Sparse:
        if key in self.singles:
            return {self.singles[key]: ONE}
        tail = self.tails[key[0]]
        step, rest = divmod(index_of(key), tail.period)
        if abs(step) > _FARTHEST_STEP:
            raise TooLarge("an entry lies too far out for a closed form")
        column = tail.column + rest * len(self.modes)
        return {column + at: fmpq(step) ** n * r**step for at, (r, n) in enumerate(self.modes)}

    def linear(self, form: LinearForm) -> Sparse:
        total = {_CONSTANT: form.constant} if form.constant else {}
        for key, weight in form.entries.items():
            add_multiple(total, weight, self._entry(key))
        return total

    def conditions(self) -> Iterator[tuple[Sparse, bool]]:
        """Linear forms that have to be at least 0, each with whether it has to be exactly 0."""
        instance = self.truncations.instance
        for line in (each for each in instance.variables if each.statement.nonnegative):
            tail = self.tails.get(line.name)
            early = range(line.low or 0, tail.first if tail else (line.high or 0) + 1)
            yield from ((self.linear(LinearForm({line.key(k): ONE})), False) for k in early)
            for start in range(tail.first, tail.first + tail.period) if tail else ():
                steps = (start + step * (tail.period if tail else 1) for step in range(_WINDOW))
                yield from _for_ever(
                    [self.linear(LinearForm({line.key(k): ONE})) for k in steps], False
                )
        for row in instance.rows:
            if row.low is None:
                raise Refused("a family of rows has no first one")
            slack: Callable[[int], LinearForm] = partial(self.truncations.row, row)
            stop = row.low + _OWN_ENTRIES + 2 if row.high is None else row.high + 1
            equality = row.statement.relation == "="
            yield from ((self.linear(slack(k)), equality) for k in range(row.low, stop))
            if row.high is None:
                yield from _for_ever(
                    [self.linear(slack(stop + k)) for k in range(_WINDOW)], equality
                )

    def segments(self, point: Sequence[fmpq], ray: Sequence[fmpq]) -> Iterator[NumericSegment]:
        yield from (entry(key, point[j], ray[j]) for key, j in self.singles.items())
        for tail in self.tails.values():
            for rest in range(tail.period):
                column = tail.column + rest * len(self.modes)
                shares = (
                    Share(point[j], *mode, ray[j]) for j, mode in enumerate(self.modes, column)
                )
                first = -((rest - tail.first) // tail.period)
                used = tuple(share for share in shares if share.weight or share.rise)
                yield NumericSegment(tail.name, rest, first, used, stride=tail.period)


def _for_ever(forms: list[Sparse], equality: bool) -> Iterator[tuple[Sparse, bool]]:
    """Conditions under which a sequence of forms, of which these are the first, stays >= 0."""
    mixed = [sum((c * fmpq(7, 5 + 2 * j) for j, c in form.items()), ZERO) for form in forms]
    recurrence = annihilator(mixed)
    ratios = None if recurrence is None or equality else rational_roots(recurrence)
    if ratios is None:
        # With no recurrence, ask only that the sequence does not fall at the window's end.
        yield from ((form, equality) for form in forms)
        yield _less(forms[-1], ONE, forms[-2]), equality
        return
    for ratio in ratios:
        yield forms[0], False
        forms = [_less(later, ratio, form) for form, later in pairwise(forms)]


def _less(form: Sparse, times: fmpq, other: Sparse) -> Sparse:
    result = dict(form)
    add_multiple(result, -times, other)
    return result
