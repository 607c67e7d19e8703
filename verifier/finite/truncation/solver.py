"""Solves a truncation, starting from the optimal basis of a smaller one.

The rows of an infinite program repeat, and so, as a rule, does the pattern of its optimal bases:
one pattern at the start, one at the cut, and a steady one between. Stretching the middle of a small
basis gives a large one that is optimal or nearly so. If it is not, only time is lost.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

from verifier.base.errors import InputError, InternalError
from verifier.finite.evaluation.instance import Key
from verifier.finite.evaluation.values import TooLarge
from verifier.finite.truncation.building import TruncatedProgram, TruncationAnswer, truncate
from verifier.lp.crash import slack_basis
from verifier.lp.evidence import find_flaw
from verifier.lp.model import ZERO, Basis, FiniteProgram, Position, Solution
from verifier.lp.solver import solve, solve_if_near, usual_starts

Known: TypeAlias = tuple[TruncatedProgram, Basis]  # A smaller truncation and its last basis.

FEW_ROWS = 40
PERIODS = (1, 2, 3, 4, 6, 12)


def solve_truncation(
    truncation: TruncatedProgram, on_pivot: Callable[[], None] | None = None
) -> TruncationAnswer:
    """The exact answer, with evidence that has been checked."""
    return truncation.answer(_solve(truncation, on_pivot))


def solve_in_form(
    truncation: TruncatedProgram, form: FiniteProgram, on_pivot: Callable[[], None] | None = None
) -> Solution:
    """The solution of `form`, the same truncation but perhaps with its sums written out."""
    found = _solve(truncation, on_pivot)
    if form is truncation.program:
        return found
    columns = {column.name: j for j, column in enumerate(truncation.program.columns)}
    rows = {row.name: i for i, row in enumerate(truncation.program.rows)}
    solution = Solution(
        found.status,
        found.objective,
        [found.primal[columns[column.name]] for column in form.columns if found.primal],
        [found.dual[rows[row.name]] for row in form.rows if found.dual],
        [found.ray[columns[column.name]] for column in form.columns if found.ray],
    )
    if flaw := find_flaw(form, solution):
        raise InternalError(f"running sums gave '{found.status}', but written out, {flaw}")
    return solution


def _solve(target: TruncatedProgram, on_pivot: Callable[[], None] | None) -> Solution:
    """Works up through ever larger sizes, and leaps to the last once the pattern has settled."""
    known: Known | None = None
    leapt = False
    for step in _smaller_truncations(target):
        solution = solve(step.program, _starts(step, known), on_pivot)
        if solution.status == "infeasible" and (
            same := _same_contradiction(step, solution, target)
        ):
            return same
        settled = known is not None and solution.pivots == 0
        known = (step, solution.basis) if solution.basis else None
        if known and settled and not leapt:
            leapt = True
            if found := solve_if_near(target.program, _stretched(known, target), on_pivot):
                return found
    return solve(target.program, _starts(target, known), on_pivot)


def _smaller_truncations(target: TruncatedProgram) -> Iterator[TruncatedProgram]:
    for size in _smaller_sizes(target):
        try:
            step = truncate(target.certificate, target.point, size, target.closed)
        except (InputError, TooLarge):
            continue
        if len(step.columns) == len(target.columns):
            return  # Every row spans all the variables: a smaller basis suggests nothing.
        yield step


def _same_contradiction(
    step: TruncatedProgram, farkas: Solution, target: TruncatedProgram
) -> Solution | None:
    """Rows that contradict each other do so in any truncation that holds them."""
    weights = {row.name: y for row, y in zip(step.program.rows, farkas.dual, strict=True)}
    dual = [weights.get(row.name, ZERO) for row in target.program.rows]
    solution = Solution("infeasible", dual=dual)
    return None if find_flaw(target.program, solution) else solution


def _smaller_sizes(target: TruncatedProgram) -> list[int]:
    """Each has about a third of the rows of the next, and differs from it by whole periods."""
    indices = [index for _, subscripts in target.rows for index in subscripts]
    if len(indices) <= FEW_ROWS:
        return []
    sizes, first, size = [], min(indices), max(indices)
    while size - first > FEW_ROWS:
        size -= 2 * (size - first) // 3 // PERIODS[-1] * PERIODS[-1]
        sizes.append(size)
    return sizes[::-1]


def _starts(target: TruncatedProgram, known: Known | None) -> Iterator[Basis]:
    if known:
        yield _stretched(known, target)
    yield from usual_starts(target.program)


def _stretched(known: Known, target: TruncatedProgram) -> Basis:
    source, basis = known
    start = slack_basis(target.program)  # It has the running sums right.
    _carry_over(source.columns, basis.columns, target.columns, start.columns)
    _carry_over(source.rows, basis.rows, target.rows, start.rows)
    return start


def _carry_over(
    old: dict[Key, int], known: list[Position], new: dict[Key, int], wanted: list[Position]
) -> None:
    sources = _by_name(old)
    for name, places in _by_name(new).items():
        if name in sources:
            pattern = _stretch([known[place] for place in sources[name]], len(places))
            for place, position in zip(places, pattern, strict=False):
                wanted[place] = position


def _by_name(places: dict[Key, int]) -> dict[str, list[int]]:
    grouped: dict[str, list[int]] = {}
    for (name, _), place in places.items():
        grouped.setdefault(name, []).append(place)
    return grouped


def _stretch(pattern: list[Position], length: int) -> list[Position]:
    """Lengthens `pattern` inside its longest periodic run."""
    best = (0, 1, 1)  # The run's repeats, its period, and its end.
    for period in PERIODS:
        run = 0
        for k in range(period, len(pattern)):
            run = run + 1 if pattern[k] == pattern[k - period] else 0
            if run > best[0]:
                best = (run, period, k + 1)
    _, period, end = best
    added = [pattern[end - period + k % period] for k in range(length - len(pattern))]
    return pattern[:end] + added + pattern[end:]
