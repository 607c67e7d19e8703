"""A finite linear program, a basis of it, and an answer with its evidence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, overload

from flint import fmpq, fmpz

ZERO = fmpq(0)
ONE = fmpq(1)

Sparse: TypeAlias = dict[int, fmpq]
Status: TypeAlias = Literal["optimal", "infeasible", "unbounded"]
Position: TypeAlias = Literal["basic", "lower", "upper"]


class Bounded:
    """A column or a row. A bound of None is no bound."""

    __slots__ = ()
    lower: fmpq | None
    upper: fmpq | None

    @property
    def is_fixed(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower == self.upper

    @property
    def is_crossed(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower > self.upper


@dataclass(slots=True)
class FiniteColumn(Bounded):
    """A variable, with its bounds and its cost in the objective."""

    name: str
    lower: fmpq | None = ZERO
    upper: fmpq | None = None
    cost: fmpq = ZERO


@dataclass(slots=True)
class FiniteRow(Bounded):
    """`lower <= sum(entries[j] * x[j]) <= upper`. No entry is zero."""

    name: str
    entries: Sparse
    lower: fmpq | None = None
    upper: fmpq | None = None


@dataclass(slots=True)
class FiniteProgram:
    """The objective is `offset + sum(columns[j].cost * x[j])`."""

    columns: list[FiniteColumn] = field(default_factory=list)
    rows: list[FiniteRow] = field(default_factory=list)
    maximize: bool = False
    offset: fmpq = ZERO


@dataclass(slots=True)
class Basis:
    """Whether each column, and each row's left side, is basic or at a bound. Any is a start."""

    columns: list[Position]
    rows: list[Position]


@dataclass(frozen=True)
class Quotients(Sequence[fmpq]):
    """`numerators[k] / scale`, worked out when asked for: each costs a long gcd."""

    numerators: list[fmpq]
    scale: fmpz

    def __len__(self) -> int:
        return len(self.numerators)

    @overload
    def __getitem__(self, place: int) -> fmpq: ...
    @overload
    def __getitem__(self, place: slice) -> Quotients: ...
    def __getitem__(self, place: int | slice) -> fmpq | Quotients:
        if isinstance(place, slice):
            return Quotients(self.numerators[place], self.scale)
        return self.numerators[place] / self.scale


@dataclass(slots=True)
class Solution:
    """An answer and its evidence. Lists that the status does not call for are empty.

    - optimal: `primal` is an optimal point, and `dual[i]` is the rate at which the optimum
      changes with the side of row i.
    - infeasible: `dual` is a Farkas vector, signed as for an optimum: the rows so combined
      contradict the columns' bounds. It is zero if some lower bound exceeds its upper bound.
    - unbounded: `primal` is feasible and stays so along `ray`, which improves the objective.
    """

    status: Status
    objective: fmpq | None = None
    primal: Sequence[fmpq] = ()
    dual: Sequence[fmpq] = ()
    ray: Sequence[fmpq] = ()
    basis: Basis | None = None
    pivots: int = 0


def add_multiple(target: Sparse, factor: fmpq, source: Sparse) -> None:
    """`target += factor * source`, keeping no zeros."""
    for key, value in source.items():
        total = target[key] + factor * value if key in target else factor * value
        if total:
            target[key] = total
        else:
            target.pop(key, None)
