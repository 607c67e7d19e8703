"""Linear equations whose coefficients are terms."""

from __future__ import annotations

from collections.abc import Sequence

from verifier.kernel.terms import ONE, ZERO, Atom, Term
from verifier.kernel.work import Refused
from verifier.symbolic.algebra import linear_parts

_Row = dict[Atom | None, Term]


class Inconsistent(Refused):
    """The equations have no solution of this shape."""


class System:
    """Each equation is solved for its earliest unknown, so the latest ones are those left free.
    An entry or a sum of a sequence with no closed form is an unknown too, and comes first."""

    def __init__(self, unknowns: Sequence[Atom]) -> None:
        self.unknowns = list(unknowns)
        self._ranks: dict[Atom | None, int] = {atom: at for at, atom in enumerate(unknowns)}
        self._ranks[None] = len(unknowns)
        self._pivots: dict[Atom, _Row] = {}

    def add(self, zero: Term) -> None:
        for atom in (atom for atom in zero.atoms if atom.reads):
            self._ranks.setdefault(atom, -len(self._ranks))
        parts = linear_parts(zero, [atom for atom in zero.atoms if atom in self._ranks])
        if parts is None:
            raise Refused("an equation is not linear")
        row = {atom: part for atom, part in parts.items() if not part.is_zero}
        for pivot, known in self._pivots.items():
            row = _eliminated(row, pivot, known)
        if not row:
            return
        lead = min(row, key=self._ranks.__getitem__)
        if lead is None:
            raise Inconsistent("the equations have no solution of this shape")
        row = {atom: part / row[lead] for atom, part in row.items()}
        self._pivots = {old: _eliminated(each, lead, row) for old, each in self._pivots.items()}
        self._pivots[lead] = row

    @property
    def free(self) -> list[Atom]:
        return [atom for atom in self.unknowns if atom not in self._pivots]

    def solution(self) -> dict[Atom, Term]:
        """With each free unknown at 0."""
        return {atom: -self._pivots.get(atom, {}).get(None, ZERO) for atom in self.unknowns}


def _eliminated(row: _Row, pivot: Atom, known: _Row) -> _Row:
    if pivot not in row:
        return row
    parts = {a: row.get(a, ZERO) - row[pivot] * known.get(a, ZERO) for a in row | known}
    return {atom: part for atom, part in parts.items() if not part.is_zero}


def determinant(matrix: list[list[Term]]) -> Term:
    """Up to its sign."""
    result, rows = ONE, matrix
    while rows:
        pivot = next((row for row in rows if not row[0].is_zero), None)
        if pivot is None:
            return ZERO
        result *= pivot[0]
        rows = [
            [a - row[0] / pivot[0] * b for a, b in zip(row[1:], pivot[1:], strict=True)]
            for row in rows
            if row is not pivot
        ]
    return result
