"""The truncation of a certificate's program at one point, as a finite linear program."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from flint import fmpq

from verifier.base.errors import InputError
from verifier.base.numbers import brief
from verifier.finite.evaluation.instance import Key, key_name
from verifier.finite.evaluation.values import DEFAULT_BUDGET, Evaluator, Point
from verifier.finite.truncation.closing import closing_row
from verifier.finite.truncation.forms import CONSTANT_KEY, Forms, TooManyTerms
from verifier.language import syntax
from verifier.language.certificate import Certificate, Row
from verifier.lp.model import ZERO, FiniteProgram, FiniteRow, Solution, Status

MAX_TERMS = 2_000_000
CLOSING_ROW: Key = ("(closing)", ())  # No label can be spelled so.

Value = TypeVar("Value")


@dataclass(frozen=True)
class TruncationAnswer:
    """Values by name and subscripts, in the order of declaration.

    `dual` is signed as in a certificate. If the program is infeasible it is a Farkas vector, and
    if it is unbounded `primal` is a feasible point and `ray` an improving direction.
    """

    status: Status
    optimum: fmpq | None
    primal: dict[Key, fmpq]
    dual: dict[Key, fmpq]
    ray: dict[Key, fmpq]


@dataclass(frozen=True)
class TruncatedProgram:
    """A truncation as a finite program.

    `columns` and `rows` say where the certificate's entries and rows are in `program`. Its other
    columns and rows define running sums.
    """

    certificate: Certificate
    point: Point
    size: int | None
    closed: bool
    program: FiniteProgram
    columns: dict[Key, int]
    rows: dict[Key, int]
    written_terms: int
    max_terms: int

    def written_out(self) -> TruncatedProgram:
        """The same truncation without running sums."""
        if self.written_terms > self.max_terms:
            raise TooManyTerms(
                f"Written out, the sums have more than {self.max_terms:,} terms.",
                "Add --running-sums, choose a smaller size, or raise the limit with --max-size.",
            )
        where = (self.certificate, self.point, self.size, self.closed)
        return truncate(*where, running_sums=False, max_terms=2 * self.max_terms)

    def answer(self, solution: Solution) -> TruncationAnswer:
        """A solution of `program`, in the certificate's terms."""

        def by_key(values: Sequence[fmpq], places: dict[Key, int]) -> dict[Key, fmpq]:
            return {key: values[place] for key, place in places.items()} if values else {}

        dual = by_key(solution.dual, self.rows)
        for key, rate in dual.items():
            row = self.program.rows[self.rows[key]]
            if (row.upper if self.program.maximize else row.lower) is None:
                dual[key] = -rate
        primal, ray = by_key(solution.primal, self.columns), by_key(solution.ray, self.columns)
        return TruncationAnswer(solution.status, solution.objective, primal, dual, ray)


def truncate(
    certificate: Certificate,
    point: Point,
    size: int | None,
    closed: bool = False,
    *,
    running_sums: bool = True,
    max_terms: int = MAX_TERMS,
    closing_budget: int = DEFAULT_BUDGET,
) -> TruncatedProgram:
    """The truncation that keeps the rows with subscripts up to `size`.

    Raises InputError if the program is invalid at `point`, and TooLarge if its numbers explode.
    With no `size` every row is kept, and there is nothing to close. With `closed`, raises what
    `closing_row` raises.
    """
    try:
        forms, rows = _build(certificate, point, size, running_sums, max_terms)
    except InputError as error:
        if not running_sums or isinstance(error, TooManyTerms):
            raise
        # 0^(n - i) can be defined where its factors 0^n and 0^-i are not.
        forms, rows = _build(certificate, point, size, False, max_terms)
    program = forms.program
    columns = _in_order(forms.columns, [variable.name for variable in certificate.variables])
    rows = _in_order(rows, [row.label for row in certificate.rows])
    if closed and size is not None:
        coefficients, bound = closing_row(certificate, point, size, columns, closing_budget)
        entries = {columns[key]: value for key, value in coefficients.items() if value}
        rows[CLOSING_ROW] = len(program.rows)
        program.rows.append(FiniteRow(key_name(CLOSING_ROW), entries, bound, None))
    return TruncatedProgram(
        certificate, point, size, closed, program, columns, rows, forms.written_terms, max_terms
    )


def longest_family(certificate: Certificate, point: Point) -> int:
    """The most rows that one statement of a finite program makes. Builds none of them."""
    evaluator = Evaluator(certificate, point)
    families = [_kept(row, None, evaluator) for row in certificate.rows]
    return max((family.stop - family.start for family in families), default=0)


def _build(
    certificate: Certificate, point: Point, size: int | None, running_sums: bool, max_terms: int
) -> tuple[Forms, dict[Key, int]]:
    evaluator = Evaluator(certificate, point, budget=200 * max(max_terms, MAX_TERMS))
    forms = Forms(evaluator, running_sums, max_terms)
    program = forms.program
    objective = forms.compile(certificate.objective, frozenset())({})
    program.offset = objective.pop(CONSTANT_KEY, ZERO)
    for j, cost in objective.items():
        program.columns[j].cost = cost
    rows: dict[Key, int] = {}
    for row in certificate.rows:
        names = frozenset(row.range.indices if row.range else ())
        label = [forms.affine(each, names) for each in row.subscripts]
        kept = _kept(row, size, evaluator)
        forms.reserve(max(0, kept.stop - kept.start))
        form_at = forms.compile(syntax.Add((row.left, syntax.Negate(row.right))), names)
        for index in kept:
            at = dict.fromkeys(names, index)
            key = (row.label, tuple([subscript(at) for subscript in label]))
            if key in rows:
                message = f"Two rows have the label {key_name(key)}"
                raise evaluator.invalid(message, "Give each row its own label.", row.place, at)
            entries = form_at(at)
            bound = -entries.pop(CONSTANT_KEY, ZERO)
            lower = None if row.relation == "<=" else bound
            upper = None if row.relation == ">=" else bound
            rows[key] = len(program.rows)
            program.rows.append(FiniteRow(key_name(key), entries, lower, upper))
    return forms, rows


def _kept(row: Row, size: int | None, evaluator: Evaluator) -> range:
    """The values of the row's index at which it is kept. A single row has one value or none."""
    if row.range is None:
        return range(size is None or all(evaluator.integer(s, {}) <= size for s in row.subscripts))
    conditions = row.range.conditions
    if size is not None:
        largest = syntax.Number(fmpq(size))
        conditions += tuple(syntax.Condition(each, "<=", largest) for each in row.subscripts)
    low, high = evaluator.bounds(syntax.Range(row.range.indices, conditions), {})
    if low is not None and high is not None:
        return range(low, high + 1)
    if size is None:
        raise InputError(
            f"There are infinitely many rows {row.label}.",
            "Say where to cut them off, as in `--size 100`.",
            row.place,
        )
    raise InputError(
        f"Infinitely many rows {row.label} have an index of at most {brief(size)}.",
        "A truncation needs labels whose indices have a least value; renumber the rows.",
        row.place,
    )


def _in_order(values: dict[Key, Value], names: list[str]) -> dict[Key, Value]:
    rank = {name: names.index(name) for name in names}
    return {key: values[key] for key in sorted(values, key=lambda k: (rank[k[0]], k[1]))}
