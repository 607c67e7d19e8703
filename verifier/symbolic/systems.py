"""Gauss–Jordan elimination for linear equations whose coefficients are terms."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

from verifier.kernel.terms import ONE, ZERO, Atom, Term
from verifier.kernel.work import Refused
from verifier.symbolic.algebra import linear_parts

# The coefficient of each unknown, and under None the constant part. Any key may be an unknown.
LinearRow: TypeAlias = dict[Hashable, Term]


class Inconsistent(Refused):
    """The equations have no solution."""


class System:
    """Linear forms that are 0, kept in reduced echelon form.

    `add` solves each equation for its earliest unknown, so the latest ones are those left free.
    An entry or a sum of a sequence with no closed form is an unknown too, and comes first.
    A caller that chooses its own pivots uses `reduced` and `pivot` instead.
    """

    def __init__(self, unknowns: Sequence[Atom] = ()) -> None:
        self.unknowns = list(unknowns)
        self._ranks: dict[Hashable, int] = {atom: at for at, atom in enumerate(unknowns)}
        self._ranks[None] = len(unknowns)
        self._pivots: dict[Hashable, LinearRow] = {}

    def add(self, zero: Term) -> None:
        """Add the equation `zero = 0`."""
        for atom in (atom for atom in zero.atoms if atom.reads):
            self._ranks.setdefault(atom, -len(self._ranks))
        parts = linear_parts(zero, [atom for atom in zero.atoms if atom in self._ranks])
        if parts is None:
            raise Refused("an equation is not linear")
        if row := self.reduced(parts.items()):
            lead = min(row, key=self._ranks.__getitem__)
            if lead is None:
                raise Inconsistent("the equations have no solution of this shape")
            self.pivot(row, lead)

    def reduced(self, form: Iterable[tuple[Hashable, Term]]) -> LinearRow:
        """The linear form, less the multiples of the equations that remove their pivots from it."""
        row = {unknown: part for unknown, part in form if not part.is_zero}
        for pivot, known in self._pivots.items():
            row = _eliminated(row, pivot, known)
        return row

    def pivot(self, row: LinearRow, unknown: Hashable) -> None:
        """Add the equation that a reduced form is 0, and solve it for this unknown."""
        row = {key: part / row[unknown] for key, part in row.items() if key != unknown}
        self._pivots = {old: _eliminated(each, unknown, row) for old, each in self._pivots.items()}
        self._pivots[unknown] = row

    @property
    def free(self) -> list[Atom]:
        return [atom for atom in self.unknowns if atom not in self._pivots]

    def value(self, unknown: Hashable) -> Term:
        """The unknown's value in the solution that has each free unknown at 0."""
        return -self._pivots.get(unknown, {}).get(None, ZERO)

    def solution(self) -> dict[Atom, Term]:
        return {atom: self.value(atom) for atom in self.unknowns}


def _eliminated(row: LinearRow, pivot: Hashable, rest: LinearRow) -> LinearRow:
    """`row` with the pivot taken out, given that the pivot plus `rest` is 0."""
    if pivot not in row:
        return row
    changed = {key: row.get(key, ZERO) - row[pivot] * part for key, part in rest.items()}
    return {key: part for key, part in (row | changed).items() if key != pivot and not part.is_zero}


def solve_linear(rows: Iterable[tuple[Sequence[Term], Term]], size: int) -> list[Term] | None:
    """One solution of the equations `coefficients . x = right`, with free unknowns at 0."""
    system = System()
    for coefficients, right in rows:
        row = system.reduced([*enumerate(coefficients), (None, -right)])
        if (lead := next((place for place in range(size) if place in row), None)) is not None:
            system.pivot(row, lead)
        elif row:
            return None
    return [system.value(place) for place in range(size)]


def determinant(matrix: list[list[Term]]) -> Term:
    """The determinant of a square matrix, up to its sign."""
    system, result = System(), ONE
    for entries in matrix:
        if not (row := system.reduced(enumerate(entries))):
            return ZERO
        lead = next(iter(row))
        result *= row[lead]
        system.pivot(row, lead)
    return result
