"""Solves a finite program: chooses a starting basis, runs the simplex, and checks the answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from verifier.base.errors import InternalError
from verifier.lp.crash import slack_basis, tight_basis
from verifier.lp.evidence import find_flaw
from verifier.lp.model import ZERO, Basis, FiniteProgram, Solution
from verifier.lp.simplex import Simplex

# From a start with at most this many `Simplex.defects`, pivoting is cheaper than trying another.
FEW_DEFECTS = 8
# With no more rows than this, the exact simplex is done before a guess would arrive.
FEW_ROWS = 40


def solve(
    program: FiniteProgram,
    starts: Iterable[Basis] | None = None,
    on_pivot: Callable[[], None] | None = None,
) -> Solution:
    """The exact answer, with evidence that has been checked.

    `starts` are tried in turn until one is nearly optimal, and the simplex runs from the best.
    They decide only how long it takes. `on_pivot` is called at each pivot.
    """
    if any(item.is_crossed for item in (*program.columns, *program.rows)):
        return Solution("infeasible", dual=[ZERO] * len(program.rows))
    simplex = _best_start(program, usual_starts(program) if starts is None else starts)
    return _checked(program, simplex.run(on_pivot))


def solve_if_near(
    program: FiniteProgram, start: Basis, on_pivot: Callable[[], None] | None = None
) -> Solution | None:
    """As `solve`, but None unless `start` is nearly optimal. No bounds may be crossed."""
    simplex = Simplex(program, start)
    return _checked(program, simplex.run(on_pivot)) if simplex.defects() <= FEW_DEFECTS else None


def _checked(program: FiniteProgram, solution: Solution) -> Solution:
    if flaw := find_flaw(program, solution):
        raise InternalError(f"the simplex answered '{solution.status}', but {flaw}")
    return solution


def usual_starts(program: FiniteProgram) -> Iterator[Basis]:
    yield tight_basis(program)
    if len(program.rows) > FEW_ROWS:
        from verifier.lp.guess import guessed_basis

        if guess := guessed_basis(program):
            yield guess
    yield slack_basis(program)


def _best_start(program: FiniteProgram, starts: Iterable[Basis]) -> Simplex:
    best: tuple[int, Simplex] | None = None
    for start in starts:
        simplex = Simplex(program, start)
        defects = simplex.defects()
        if best is None or defects < best[0]:
            best = defects, simplex
        if defects <= FEW_DEFECTS:
            break
    return best[1] if best else Simplex(program, slack_basis(program))
