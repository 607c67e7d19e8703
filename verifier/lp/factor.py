"""Solves linear systems in a basis: by substitution where it is triangular, else by elimination.

The triangle keeps the program's own short entries, so nearly every product has one short factor.
In an ordinary LU both factors grow long, and each product then costs two long gcds. For the same
reason a solution comes multiplied by a positive integer that clears most of its denominators.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpz

from verifier.lp.elimination import Elimination
from verifier.lp.model import ONE, ZERO, Sparse
from verifier.lp.ordering import order

# The equation to use, the unknown that it gives, and that unknown's coefficients.
Step: TypeAlias = tuple[int, int, Sparse]
Scaled: TypeAlias = tuple[Sparse, fmpz]

# The Schur complement on the spikes (see `Ordering`) is dense. With more spikes than this, a sparse
# LU of the whole core is cheaper.
MOST_SPIKES = 8
_MINUS_ONE = -ONE


class Direction(NamedTuple):
    """What a solve needs, for the matrix or for its transpose."""

    coefficients: list[Sparse]
    before_border: list[Step]
    steps: list[Step]
    border: list[int]
    solve_border: Callable[[Sparse], Sparse]


class Factor:
    """A matrix of `height` rows, given by columns.

    It can be solved with if it is square and nonsingular, that is, if `spare_rows` and
    `spare_columns` are empty. Without those rows and columns it always is.
    """

    def __init__(self, columns: list[Sparse], height: int) -> None:
        rows: list[Sparse] = [{} for _ in range(height)]
        for j, column in enumerate(columns):
            for i, entry in column.items():
                rows[i][j] = entry
        ordering = order(rows, columns)
        if len(ordering.spikes) > MOST_SPIKES:
            ordering.border += [i for i, _ in ordering.core]
            ordering.spikes += [j for _, j in ordering.core]
            ordering.core = []
        border = set(ordering.border)
        parts = (ordering.head, ordering.core, ordering.tail)
        head, core, tail = ([(i, j, columns[j]) for i, j in part] for part in parts)
        complement = {}
        for j in ordering.spikes:
            side = dict(columns[j])
            _substitute(core, side, {})
            complement[j] = {i: entry for i, entry in side.items() if i in border and entry}
        rest = Elimination(complement)
        self.spare_rows = [i for i in ordering.border if i not in rest.pivots]
        self.spare_columns = sorted(set(ordering.spikes).difference(rest.pivots.values()))
        self._forward = Direction(
            columns, head + core, head + core + tail, ordering.border, rest.solve
        )
        head, core, tail = ([(j, i, rows[i]) for i, j in reversed(part)] for part in parts)
        self._backward = Direction(
            rows, tail + core, tail + core + head, ordering.spikes, rest.solve_transposed
        )
        self._updates: list[tuple[int, fmpq, Sparse]] = []
        self._allowance = rest.size + sum(map(len, columns))

    def replace(self, position: int, solved: Scaled) -> bool:
        """Puts a new column at `position`, given what `solve` made of it.

        Returns False, and changes nothing, once a new factorization would cost less.
        """
        column, scale = solved
        bits = max(column[position].height_bits(), scale.bit_length())
        self._allowance -= len(column) * (2 + bits // 128)
        if self._allowance < 0:
            return False
        rest = {k: value / scale for k, value in column.items()}
        self._updates.append((position, rest.pop(position), rest))
        return True

    def solve(self, side: Sparse) -> Scaled:
        """The x and the scale with `matrix * x = scale * side`, without its zeros."""
        x, scale = _solve(self._forward, side)
        for position, pivot, rest in self._updates:
            if value := x.get(position):
                x[position] = value = value / pivot
                for k, entry in rest.items():
                    x[k] = x.get(k, ZERO) - entry * value
        return {k: value for k, value in x.items() if value} if self._updates else x, scale

    def solve_transposed(self, side: Sparse) -> Scaled:
        """The y and the scale with `y * matrix = scale * side`, without its zeros."""
        side = dict(side)
        for position, pivot, rest in reversed(self._updates):
            known = sum([rest[k] * value for k, value in side.items() if k in rest], ZERO)
            if value := side.pop(position, ZERO) - known:
                side[position] = value / pivot
        return _solve(self._backward, side)


def _solve(direction: Direction, side: Sparse) -> Scaled:
    x: Sparse = {}
    if not direction.border:
        _substitute(direction.steps, dict(side), x)
        return x, fmpz(1)
    residue = dict(side)
    _substitute(direction.before_border, residue, {})
    outside = direction.solve_border(_restrict(residue, direction.border))
    # These values have nearly the whole common denominator. Without it the sums below are of
    # integers.
    scale = fmpz(1)
    for value in outside.values():
        if scale % value.q:
            scale = scale.lcm(value.q)
    residue = {i: value * scale for i, value in side.items()}
    for j, value in outside.items():
        if value:
            x[j] = value = value * scale
            for i, entry in direction.coefficients[j].items():
                residue[i] = residue.get(i, ZERO) - entry * value
    _substitute(direction.steps, residue, x)
    return x, scale


def _substitute(steps: list[Step], residue: Sparse, x: Sparse) -> None:
    """Finds each step's unknown in turn, and takes its share out of `residue`."""
    for equation, unknown, coefficients in steps:
        if equation in residue and (value := residue.pop(equation)):
            pivot = coefficients[equation]
            x[unknown] = value = value if pivot == ONE else value / pivot
            for i, entry in coefficients.items():
                if i != equation:
                    # Even a product with 1 or a sum with 0 would copy a long number.
                    share = value if entry == _MINUS_ONE else -entry * value
                    residue[i] = residue[i] + share if i in residue else share


def _restrict(vector: Sparse, keys: Iterable[int]) -> Sparse:
    return {key: vector[key] for key in keys if vector.get(key)}
