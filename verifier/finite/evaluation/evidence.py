"""The entries that the primal or the dual gives at one point, and whether its pieces fit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import lcm
from typing import Literal

from flint import fmpq

from verifier.base.errors import InputError
from verifier.finite.evaluation.instance import Instance, Key, LinearForm, NumericLine, brief_name
from verifier.finite.evaluation.values import ZERO, Evaluator, Point
from verifier.language.certificate import Certificate, Piece, Row, Variable

LONGEST_PERIOD = 360


def entries(certificate: Certificate, point: Point, side: Literal["primal", "dual"]) -> Evidence:
    """One side of the evidence at a point: `entries(...).value(("x", (3,)))` is x[3]."""
    return Evidence(Instance(Evaluator(certificate, point)), side)


class Evidence:
    """The primal or the dual at one point. A multiplier that no piece gives is 0."""

    def __init__(self, instance: Instance, side: Literal["primal", "dual"]) -> None:
        self.instance, self.side = instance, side
        self._pieces = getattr(instance.certificate, side) or ()
        self.lines = [line for piece in self._pieces for line in self._placed(piece)]
        self.by_name: dict[str, list[NumericLine[Piece]]] = {name: [] for name in instance.lines}
        for line in self.lines:
            self.by_name[line.name].append(line)
        self._values: dict[Key, fmpq] = {}

    def _placed(self, piece: Piece) -> Iterator[NumericLine[Piece]]:
        if piece.range is None or piece.range.conditions:
            yield from self.instance.placed(piece, piece.name)
            return
        for line in self.instance.lines[piece.name]:
            where = (line.low, line.high, line.stride, line.offset)
            yield NumericLine(
                piece, piece.name, *where, piece.range.indices, line.stride, line.offset
            )

    def value(self, key: Key) -> fmpq:
        """The value of an entry that exists. Recurrences are unrolled from their start."""
        values = self._values
        if key in values:
            return values[key]
        forms: dict[Key, LinearForm] = {}
        wanted = [key]
        while wanted:
            top = wanted[-1]
            if top in values:
                wanted.pop()
            elif top in forms:
                values[top] = self.apply(forms.pop(top))
            else:
                forms[top] = self.definition(top)
                wanted += (each for each in forms[top].entries if each not in values)
        return values[key]

    def apply(self, form: LinearForm) -> fmpq:
        total, weigh = form.constant, self.instance.evaluator.weigh
        for key, coefficient in form.entries.items():
            total = weigh(total + coefficient * self.value(key))
        return total

    def definition(self, key: Key) -> LinearForm:
        """The right side of the piece that gives this entry, as a linear form in other entries."""
        self.instance.evaluator.spend(3)
        for line in self.by_name[key[0]]:
            k = line.position(key[1])
            if k is None:
                continue
            form = self.instance.form(line.statement.value, line.bindings(k))
            for read in form.entries:
                if read[0] == key[0] and read[1] >= key[1]:
                    raise self.instance.evaluator.invalid(
                        f"{brief_name(key)} is given by {brief_name(read)}, "
                        "which is no earlier entry",
                        "Solve the recurrence for its latest entry, and put that on the left.",
                        line.statement.place,
                        line.bindings(k),
                    )
            return form
        if self.side == "primal":
            raise self._hole(key)
        return LinearForm({}, ZERO)

    def require_fit(self) -> None:
        """Raises InputError if pieces overlap, give an undeclared entry or omit a primal one."""
        instance = self.instance
        needed = {line.name for line in instance.variables} if self.side == "primal" else set()
        for name, pieces in self.by_name.items():
            if not pieces and name not in needed:
                continue
            for key in _representative_keys(instance, name, [*pieces, *instance.lines[name]]):
                giving = [line.statement for line in pieces if line.position(key[1]) is not None]
                exists = instance.owner(key) is not None
                if giving and not exists:
                    kind = "variable" if self.side == "primal" else "row"
                    message = f"This line gives {brief_name(key)}, but there is no such {kind}"
                    mend = f"Keep the line's subscripts within the range of {name}."
                    raise instance.evaluator.invalid(message, mend, giving[0].place, {})
                if len(giving) > 1:
                    message = f"Two pieces overlap: both give {brief_name(key)}"
                    mend = f"Narrow this piece, or the {_other(giving[0])}."
                    raise instance.evaluator.invalid(message, mend, giving[1].place, {})
                if exists and not giving and name in needed:
                    raise self._hole(key)

    def _hole(self, key: Key) -> InputError:
        pieces = [piece for piece in self._pieces if piece.name == key[0]] or self._pieces
        statement = pieces[-1] if pieces else self.instance.owner(key)
        return self.instance.evaluator.invalid(
            f"The primal has a hole: no line gives {brief_name(key)}",
            f"Add a line for {brief_name(key)}, or widen a piece. The primal gives every entry.",
            statement.place if statement else None,
            {},
        )


def require_distinct_labels(instance: Instance) -> None:
    for name, lines in instance.lines.items():
        if len(lines) < 2:
            continue
        for key in _representative_keys(instance, name, lines):
            rows = [line.statement for line in lines if line.position(key[1]) is not None]
            if len(rows) > 1:
                message = f"Two rows have the label {brief_name(key)}"
                mend = f"Change the label or the range of this row, or of the {_other(rows[0])}."
                raise instance.evaluator.invalid(message, mend, rows[1].place, {})


def _other(statement: Piece | Row | Variable) -> str:
    return f"one on line {statement.place.line}" if statement.place else "other one"


def _representative_keys(
    instance: Instance, name: str, lines: Sequence[NumericLine[Piece | Row | Variable]]
) -> list[Key]:
    """The entries to look at for an overlap or a hole: those within a period of an end of a line.

    Between two ends the pattern of subscripts repeats, so this misses none unless the period is
    longer than LONGEST_PERIOD.
    """
    if any(line.scalar for line in lines):
        return [(name, ())]
    period = min(lcm(*(line.stride for line in lines)), LONGEST_PERIOD)
    ends = {end for line in lines for end in line.ends() or [0]}
    near = {end + step for end in ends for step in range(-period, period + 1)}
    instance.evaluator.spend(len(near) * len(lines) // 8)
    return [(name, (subscript,)) for subscript in sorted(near)]
