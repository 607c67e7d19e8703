"""Sparse Gaussian elimination, for the part of a basis that no reordering makes triangular."""

from __future__ import annotations

from heapq import heapify, heappop, heappush

from flint import fmpq

from verifier.lp.model import ZERO, Sparse, add_multiple


class Elimination:
    """An LU factorization of a matrix given by columns, which it consumes.

    The matrix may have any shape and rank: `pivots` names a largest nonsingular submatrix.
    """

    def __init__(self, columns: dict[int, Sparse]) -> None:
        self.pivots: dict[int, int] = {}  # row -> column
        # Each step: the pivot's row, column and value, the rest of its column, and the multiples
        # of that column which were added to the others.
        self._steps: list[tuple[int, int, fmpq, Sparse, Sparse]] = []
        meeting: dict[int, set[int]] = {}
        for j, column in columns.items():
            for i in column:
                meeting.setdefault(i, set()).add(j)
        queue = [(len(column), j) for j, column in columns.items()]
        heapify(queue)
        while queue:
            length, j = heappop(queue)
            if j not in columns or len(columns[j]) != length:
                continue  # It is in the queue under its new length too.
            column = columns.pop(j)
            if not column:
                continue
            for i in column:
                meeting[i].discard(j)
            row = min(column, key=lambda i: len(meeting[i]))
            pivot = column.pop(row)
            multiples = {}
            for other in meeting.pop(row):
                target = columns[other]
                multiples[other] = -target.pop(row) / pivot
                add_multiple(target, multiples[other], column)
                for i in column:
                    (meeting[i].add if i in target else meeting[i].discard)(other)
                heappush(queue, (len(target), other))
            self.pivots[row] = j
            self._steps.append((row, j, pivot, column, multiples))
        self.size = sum(1 + len(step[3]) + len(step[4]) for step in self._steps)

    def solve(self, side: Sparse) -> Sparse:
        """The x, by column, with `matrix * x = side`. Consumes `side`."""
        x: Sparse = {}
        for row, j, pivot, column, _ in self._steps:
            if row in side:
                x[j] = side.pop(row) / pivot
                add_multiple(side, -x[j], column)
        for _, j, _, _, multiples in reversed(self._steps):
            x[j] = sum([a * x[k] for k, a in multiples.items()], x.get(j, ZERO))
        return x

    def solve_transposed(self, side: Sparse) -> Sparse:
        """The y, by row, with `y * matrix = side`. Consumes `side`."""
        for _, j, _, _, multiples in self._steps:
            if j in side:
                add_multiple(side, side[j], multiples)
        y: Sparse = {}
        for row, j, pivot, column, _ in reversed(self._steps):
            y[row] = (side.get(j, ZERO) - sum([a * y[i] for i, a in column.items()], ZERO)) / pivot
        return y
