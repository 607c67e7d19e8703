"""Reads the finite program that a file stands for, and solves it exactly."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from flint import fmpq

from verifier.base import library
from verifier.base.errors import InputError
from verifier.base.files import read_unzipped
from verifier.lp.model import FiniteProgram, Solution, Status
from verifier.lp.solver import solve as solve_program

if TYPE_CHECKING:
    from fractions import Fraction

    from verifier.finite.truncation.building import TruncatedProgram
    from verifier.language.certificate import Certificate

    Settings: TypeAlias = Mapping[str, int | str | Fraction | fmpq]

MAX_SIZE = 20_000
_MPS_OPENING = re.compile(r"\s*(\*|(NAME|ROWS|OBJSENSE|OBJNAME)(?![ \t]*:)\s)", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class SolveResult:
    """An exact answer, whose evidence has been checked. Numbers are strings in lowest terms.

    Keys read like `B` or `x[3]`. What a status does not call for is None or empty.
    - optimal: `objective`, an optimal point in `primal`, and the rows' multipliers in `dual`.
    - infeasible: `dual` combines the rows into a contradiction.
    - unbounded: `primal` is feasible, and stays so along `ray`, which improves the objective.
    """

    status: Status
    objective: str | None
    primal: dict[str, str]
    dual: dict[str, str]
    ray: dict[str, str]
    warnings: tuple[str, ...] = ()


def solve(
    path: str | os.PathLike[str],
    *,
    size: int | None = None,
    parameters: Settings | None = None,
    closed: bool = False,
    max_size: int = MAX_SIZE,
) -> SolveResult:
    """Solve an MPS file, or the truncation of size `size` of a `.cert` file or bundled name.

    `parameters` are exact: `{"m": 3, "d": "1/2"}`. With `closed`, the certificate's dual adds one
    row for all the dropped rows. Bad input, and a size above `max_size`, raise `InputError`.
    """
    problem = read_problem(path, size, parameters or {}, closed, max_size)
    solution = problem.solve()
    primal, dual, ray = (
        {name: str(value) for name, value in values.items()} for values in problem.by_name(solution)
    )
    return SolveResult(
        status=solution.status,
        objective=None if solution.objective is None else str(solution.objective),
        primal=primal,
        dual=dual,
        ray=ray,
        warnings=problem.warnings,
    )


@dataclass(frozen=True)
class Problem:
    """The finite program that a file and the options stand for.

    For an MPS file, `truncation` is None. Otherwise `program` is the truncation's, in which extra
    variables stand for running sums.
    """

    file: str
    program: FiniteProgram
    truncation: TruncatedProgram | None
    warnings: tuple[str, ...]

    def solve(
        self, on_pivot: Callable[[], None] | None = None, form: FiniteProgram | None = None
    ) -> Solution:
        """The solution of `program`, or of `form` if that is what `as_written` gave."""
        if self.truncation is None:
            return solve_program(self.program, on_pivot=on_pivot)
        from verifier.finite.truncation.solver import solve_in_form

        return solve_in_form(self.truncation, form or self.program, on_pivot)

    def by_name(self, solution: Solution) -> tuple[dict[str, fmpq], ...]:
        """The primal, the dual and the ray of a solution of `program`, by the file's own names.

        The numbers are not yet text: to write them all out can take longer than solving did.
        """
        if self.truncation is None:
            columns = [column.name for column in self.program.columns]
            rows = [row.name for row in self.program.rows]
            sides = ((columns, solution.primal), (rows, solution.dual), (columns, solution.ray))
            return tuple(dict(zip(names, values, strict=False)) for names, values in sides)
        from verifier.finite.evaluation.instance import key_name

        answer = self.truncation.answer(solution)
        return tuple(
            {key_name(key): value for key, value in values.items()}
            for values in (answer.primal, answer.dual, answer.ray)
        )

    def as_written(self) -> FiniteProgram:
        """The program with every sum written out, so that it has only the file's own variables."""
        if self.truncation is None:
            return self.program
        with _within_limits():
            return self.truncation.written_out().program


def read_problem(
    path: str | os.PathLike[str], size: int | None, settings: Settings, closed: bool, max_size: int
) -> Problem:
    located = library.locate(path)
    file = str(located)
    text = read_unzipped(file)
    if not _is_mps(file, text):
        from verifier.language.reader import loads

        return _truncated(loads(text, file), size, settings, closed, max_size)
    for option, given in (("--size", size is not None), ("--set", settings), ("--closed", closed)):
        if given:
            message = f"`{file}` is an MPS file, which is finite and has no parameters."
            raise InputError(message, f"Leave out `{option}`.")
    from verifier.lp.formats.mps import read_mps

    program, warnings = read_mps(text, file)
    return Problem(file, program, None, tuple(warnings))


def _is_mps(file: str, text: str) -> bool:
    suffix = os.path.splitext(file.lower().removesuffix(".gz"))[1]
    if suffix in (".mps", ".cert"):
        return suffix == ".mps"
    if suffix in (".lp", ".vipr", ".bz2", ".xz", ".zip"):
        raise InputError(
            f"`{file}` is named as a {suffix} file, and those are not read.",
            "Give a `.cert` file, or an MPS file, plain or gzipped.",
        )
    return _MPS_OPENING.match(text) is not None


def _truncated(
    certificate: Certificate, size: int | None, settings: Settings, closed: bool, max_size: int
) -> Problem:
    from verifier.finite.evaluation.parameters import point_from
    from verifier.finite.truncation.building import MAX_TERMS, longest_family, truncate

    if size is not None:
        _require_size(size, max_size)
    elif closed:
        raise InputError("Only a truncation can be closed.", "Add a size, as in `--size 100`.")
    max_terms = MAX_TERMS * max(max_size, MAX_SIZE) // MAX_SIZE
    with _within_limits():
        point = point_from(certificate, settings)
        if size is None:
            _require_size(max(0, longest_family(certificate, point)), max_size)
        truncation = truncate(certificate, point, size, closed, max_terms=max_terms)
    warnings = []
    if certificate.rows and len(truncation.rows) == closed:
        warnings.append("this truncation keeps no row of the program")
    return Problem(certificate.file, truncation.program, truncation, tuple(warnings))


def _require_size(size: int, max_size: int) -> None:
    if not isinstance(size, int) or size < 0:
        raise InputError(f"The size {size!r} is not a whole number from 0 up.", "Try 100.")
    if size > max_size:
        spelled = str(fmpq(size))  # Python's own `str` refuses very long integers.
        raise InputError(
            f"The size {spelled} is past the limit of {max_size}.",
            f"Memory can grow with the square of the size. To go on, add `--max-size {spelled}`.",
        )


@contextmanager
def _within_limits() -> Iterator[None]:
    from verifier.finite.evaluation.values import TooLarge

    try:
        yield
    except TooLarge as error:
        message = f"This truncation is too large to build: {error}."
        raise InputError(message, "Choose a smaller size or smaller parameters.") from None
