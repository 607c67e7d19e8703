"""Solves the truncations of a program at one point exactly, and caches the answers."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from verifier.finite.evaluation.instance import Instance, Key, LinearForm, NumericLine, index_of
from verifier.finite.evaluation.values import ZERO, Evaluator, Point, TooLarge
from verifier.finite.truncation.building import TruncationAnswer, truncate
from verifier.finite.truncation.forms import TooManyTerms
from verifier.finite.truncation.solver import solve_truncation
from verifier.language.certificate import Certificate, Row

_MOST_PIVOTS, _MOST_TERMS, _WORK = 4000, 200_000, 3_000_000


@dataclass(frozen=True)
class Vertex:
    """A truncation's answer, with each row's slack and, as `spare`, each column's reduced cost."""

    answer: TruncationAnswer
    slack: dict[Key, fmpq]
    spare: dict[Key, fmpq]


class Truncations:
    """The truncations of one program at one point.

    Raises TooLarge once its budget is spent, and InputError if the program is undefined there.
    """

    def __init__(self, program: Certificate, point: Point) -> None:
        self.program, self.point = program, point
        self.instance = Instance(Evaluator(program, point, _WORK))
        self.endless = [line for line in self.instance.rows if None in (line.low, line.high)]
        self._answers: dict[int | None, TruncationAnswer] = {}
        self._forms: dict[tuple[NumericLine[Row], int], LinearForm] = {}
        self._pivots = 0

    @cached_property
    def start(self) -> int:
        """The subscript after which only the endless families have rows."""
        return max((end for line in self.instance.rows for end in line.ends()), default=0)

    def size(self, rows: int) -> int | None:
        """The size that keeps about `rows` rows of each endless family."""
        return (
            self.start + rows * max(line.stride for line in self.endless) if self.endless else None
        )

    def answer(self, rows: int) -> TruncationAnswer:
        size = self.size(rows)
        if size not in self._answers:
            try:
                truncation = truncate(self.program, self.point, size, max_terms=_MOST_TERMS)
            except TooManyTerms as error:
                raise TooLarge(error.message) from None
            self._answers[size] = solve_truncation(truncation, self._count_pivot)
        return self._answers[size]

    def first_infeasible(self, rows: int) -> int:
        """The fewest rows that contradict each other, given that `rows` rows do."""
        return bisect_left(range(rows), True, key=lambda k: self.answer(k).status == "infeasible")

    def _count_pivot(self) -> None:
        self._pivots += 1
        if self._pivots > _MOST_PIVOTS:
            raise TooLarge("the truncations need too many pivots")

    def row(self, line: NumericLine[Row], position: int) -> LinearForm:
        """The row's slack, which has to be at least 0, or 0."""
        if (line, position) not in self._forms:
            left, right = self.instance.sides(line, position)
            sign = self.instance.orientation(line.statement)
            weights = {
                key: sign * (left.entries.get(key, ZERO) - right.entries.get(key, ZERO))
                for key in left.entries | right.entries
            }
            self._forms[line, position] = LinearForm(
                weights, sign * (left.constant - right.constant)
            )
        return self._forms[line, position]

    @cached_property
    def cost(self) -> LinearForm:
        """The objective, negated if the program maximizes."""
        form, sense = self.instance.form(self.program.objective, {}), self.instance.sense
        return LinearForm(
            {key: sense * c for key, c in form.entries.items()}, sense * form.constant
        )

    def vertex(self, rows: int) -> Vertex:
        answer = self.answer(rows)
        spare = dict(self.cost.entries) if answer.status == "optimal" else {}
        slack = {}
        for key, multiplier in answer.dual.items():
            line = next(
                each for each in self.instance.rows if each.name == key[0] and _has(each, key)
            )
            form = self.row(line, line.position(key[1]) or 0)
            slack[key] = value_of(form, answer.primal)
            for column, weight in form.entries.items():
                spare[column] = spare.get(column, ZERO) - multiplier * weight
        return Vertex(answer, slack, spare)

    def stride(self, name: str) -> int:
        """How many entries of a variable come in with each further row of a family."""
        steps = [1]
        for line in self.instance.rows:
            if line.low is not None and line.has(line.low + 3):
                forms = (self.row(line, line.low + step) for step in (2, 3))
                early, late = ([index_of(k) for k in f.entries if k[0] == name] for f in forms)
                steps += [max(late) - max(early)] if early and late else []
        return max(steps)


def _has(line: NumericLine[Row], key: Key) -> bool:
    return line.position(key[1]) is not None


def value_of(form: LinearForm, values: dict[Key, fmpq]) -> fmpq:
    return sum((c * values.get(key, ZERO) for key, c in form.entries.items()), form.constant)
