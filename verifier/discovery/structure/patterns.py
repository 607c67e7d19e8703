"""Which variables are positive and which rows are tight, as runs of entries with symbolic ends."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Literal, TypeAlias, assert_never

from verifier.discovery.reference_point import INDEX, ReferencePoint, classes, placed, subscript_at
from verifier.discovery.truncations import Truncations, Vertex
from verifier.finite.evaluation.instance import Key
from verifier.finite.evaluation.parameters import free_parameters
from verifier.finite.sampling.domain import Domain
from verifier.kernel.context import Span
from verifier.kernel.formulas import Formula, minus, plus
from verifier.kernel.program import Column
from verifier.kernel.terms import ONE, ZERO, Atom, Symbol, Term
from verifier.kernel.work import Refused

# What is marked whatever the truncation shows: nothing, the last run of each endless family, or all
# of such a family.
Presumed: TypeAlias = Literal["nothing", "tails", "families"]
Mark: TypeAlias = Literal["positive", "exact", "tight", "weighted"]
ROWS = 48
_SETTLED = 8
# The next integer may be outside the domain, as when it has only even ones.
_SHIFTS = (1, 2, -1)


@dataclass(frozen=True)
class MarkedRun:
    """The entries `name[subscript]` for INDEX from `first` to `last`: all marked, or none.

    `slack` gives the row's slack or the column's reduced cost at a value of INDEX. If `signed`, the
    multipliers or variables have to be nonnegative. A scalar has no subscript.
    """

    name: str
    subscript: Term | None
    first: Term
    last: Term | None
    slack: Callable[[Term], Formula]
    signed: bool
    marked: bool = True


class Pattern:
    """Reads the runs off a truncation, away from its last rows. If unbounded, all are marked.

    A variable is marked if `positive`, and its column if `exact`, with reduced cost 0. A row is
    marked if `tight`, or if `weighted`, with a multiplier that is not 0.
    """

    def __init__(self, reference: ReferencePoint, truncations: Truncations) -> None:
        self.reference, self.truncations = reference, truncations
        self.farkas = truncations.answer(ROWS).status == "infeasible"
        self.rows = truncations.first_infeasible(ROWS) if self.farkas else ROWS
        self.vertex = truncations.vertex(self.rows)
        self._neighbours: list[tuple[Symbol, int, Vertex]] | None = None

    def runs(self, mark: Mark, period: int = 1, presumed: Presumed = "nothing") -> list[MarkedRun]:
        """Marked and unmarked runs, which cover every entry."""
        found = []
        for whole, always in self._families(mark, period):
            if self.reference.number((whole.last or whole.first) - whole.first) < 0:
                continue
            always |= presumed == "families" and whole.last is None
            if always or self.vertex.answer.status == "unbounded":
                found.append(whole)
            else:
                found += self._split(whole, mark)
        if presumed == "tails":
            found = [replace(run, marked=run.marked or run.last is None) for run in found]
        return _joined(found)

    def _families(self, mark: Mark, period: int) -> Iterator[tuple[MarkedRun, bool]]:
        """Each statement's residue classes, and whether one is marked whatever the truncation."""
        program = self.reference.program
        if mark in ("positive", "exact"):
            for column in program.columns:
                steps = period * self.truncations.stride(column.name)
                spare = partial(self._spare, column)
                for run in self._classes(column.name, column.span, steps, spare):
                    yield replace(run, signed=column.nonnegative), not column.nonnegative
        else:
            for row in program.constraints:
                slack = partial(placed, row.span, formula=row.slack)
                for run in self._classes(row.source.label, row.span, period, slack):
                    yield replace(run, signed=not row.equality), row.equality and mark == "tight"

    def _spare(self, column: Column, index: Term) -> Formula:
        program, place = self.reference.program, self.reference.subscripts(column.name, index)
        earned = program.weighted(program.coefficients(column.name, *place))
        return minus(ZERO if self.farkas else program.cost.at(column.name, *place), plus(*earned))

    def _classes(
        self, name: str, span: Span, period: int, slack: Callable[[Term], Formula]
    ) -> Iterator[MarkedRun]:
        """A run for each residue class. Where subscripts step by 1, INDEX is the subscript."""
        reference = self.reference
        if (line := span.line()).binder is None:
            at = reference.value(line.subscript)
            subscript = INDEX.term if reference.is_sequence(name) else None
            yield MarkedRun(name, subscript, at, at, lambda _: slack(ZERO), True)
            return
        for own, first, last in classes(*reference.ends(span), period):
            label = reference.value(subscript_at(span, own))
            shift = label - INDEX.term if label.coefficients(INDEX)[1] == ONE else ZERO

            def at_index(index: Term, own: Term = own, shift: Term = shift) -> Formula:
                return slack(own.replace({INDEX: index - shift}))

            yield MarkedRun(
                name, label - shift, first + shift, last and last + shift, at_index, True
            )

    def _split(self, whole: MarkedRun, mark: Mark) -> Iterator[MarkedRun]:
        """Splits a run where its marks change. Nearby points show how the ends move."""
        marks, lengths = self._marks(whole, mark, self.vertex, {})
        widths = [Term.of(length) for length in lengths]
        if len(marks) > 1:
            for symbol, shift, vertex in self._nearby():
                other, longer = self._marks(whole, mark, vertex, {symbol: symbol.term + shift})
                if other == marks:
                    step = symbol.term - self.reference.number(symbol.term)
                    slopes = ((b - a) // shift for a, b in zip(lengths, longer, strict=True))
                    widths = [w + step * slope for w, slope in zip(widths, slopes, strict=True)]
        first = whole.first
        for marked, width in zip(marks[:-1], widths, strict=False):
            yield replace(whole, first=first, last=first + width - 1, marked=marked)
            first += width
        yield replace(whole, first=first, marked=marks[-1])

    def _marks(
        self, whole: MarkedRun, mark: Mark, vertex: Vertex, moved: dict[Atom, Term]
    ) -> tuple[list[bool], list[int]]:
        """Marks and their lengths, at the reference point or with one parameter moved."""

        def number(term: Term) -> int:
            return int(self.reference.number(term.replace(moved) if moved else term).p)

        first = number(whole.first)
        endless = 2 * self.truncations.start + ROWS if self.farkas else ROWS * 5 // 8
        count = endless if whole.last is None else number(whole.last) - first + 1
        keys: list[Key] = [(whole.name, ())]
        if whole.subscript is not None:
            start, after = (number(whole.subscript.replace({INDEX: Term.of(k)})) for k in (0, 1))
            keys = [(whole.name, (start + (after - start) * (first + k),)) for k in range(count)]
        known = vertex.spare if mark in ("positive", "exact") else vertex.slack
        kept = sum(key in known for key in keys)
        if whole.last is None and not self.farkas and kept > _SETTLED and kept < len(keys):
            keys = keys[: kept * 5 // 8]
        groups = [(m, len(list(g))) for m, g in groupby(_marked(mark, vertex, k) for k in keys)]
        if len(groups) > _SETTLED and whole.last is None:
            raise Refused("the pattern of the truncation does not settle")
        return [m for m, _ in groups], [length for _, length in groups]

    def _nearby(self) -> list[tuple[Symbol, int, Vertex]]:
        if self._neighbours is None:
            program, point = self.truncations.program, self.truncations.point
            self._neighbours = []
            for each in (each for each in free_parameters(program) if each.integer):
                for shift in _SHIFTS:
                    other = Domain(program).complete({**point, each.name: point[each.name] + shift})
                    if other is not None:
                        vertex = Truncations(program, other).vertex(self.rows)
                        self._neighbours.append((Symbol(each.name), shift, vertex))
                        break
        return self._neighbours


def _marked(mark: Mark, vertex: Vertex, key: Key) -> bool:
    match mark:
        case "positive":
            return bool(vertex.answer.primal.get(key))
        case "weighted":
            return bool(vertex.answer.dual.get(key))
        case "exact":
            return not vertex.spare.get(key)
        case "tight":
            return not vertex.slack.get(key)
        case _:
            assert_never(mark)


def _joined(runs: list[MarkedRun]) -> list[MarkedRun]:
    found: list[MarkedRun] = []
    for run in runs:
        if found and found[-1].slack is run.slack and found[-1].marked == run.marked:
            run = replace(run, first=found.pop().first)
        found.append(run)
    return found
