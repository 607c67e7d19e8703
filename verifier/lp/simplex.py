"""The revised primal simplex method, in rationals, from any start.

Row i gets a variable of its own, number `width + i`, that equals its left side. So all equations
read `... = 0`, and rows and columns alike only have bounds. While some basic variable is out of
bounds, the objective is the sum of the violations.

Values, multipliers and rates are each kept multiplied by a positive integer. Signs and the order
of ratios do not depend on it, and long fractions are then hardly ever reduced.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq

from verifier.lp.factor import Factor, Scaled
from verifier.lp.model import (
    ONE,
    ZERO,
    Basis,
    FiniteColumn,
    FiniteProgram,
    FiniteRow,
    Position,
    Quotients,
    Solution,
    Sparse,
    Status,
)


@dataclass(slots=True)
class Stop:
    """`variable` reaches its bound `side` after a step of `distance / speed`."""

    distance: fmpq
    speed: fmpq
    variable: int
    side: Position

    def __lt__(self, other: Stop) -> bool:
        return self.distance * other.speed < other.distance * self.speed


def _wins_tie(stop: Stop, other: Stop, bland: bool) -> bool:
    return stop.variable < other.variable if bland else stop.speed > other.speed


class Simplex:
    """One run. No lower bound of the program may exceed its upper bound."""

    def __init__(self, program: FiniteProgram, start: Basis) -> None:
        self._program = program
        self._width = width = len(program.columns)
        items: list[FiniteColumn | FiniteRow] = [*program.columns, *program.rows]
        self._lower = [item.lower for item in items]
        self._upper = [item.upper for item in items]
        self._sign = -1 if program.maximize else 1
        self._costs = {j: self._sign * c.cost for j, c in enumerate(program.columns) if c.cost}
        self._columns: list[Sparse] = [{} for _ in range(width)]
        minus_one = -ONE
        for i, row in enumerate(program.rows):
            self._columns.append({i: minus_one})
            for j, entry in row.entries.items():
                self._columns[j][i] = entry
        self._pivots = 0
        self._positions: list[Position] = [*start.columns, *start.rows]
        self._basic = [j for j, position in enumerate(self._positions) if position == "basic"]
        self._factor = self._factorize()
        self._repair()
        self._violations: Sparse = {}  # The slope of the violation, by variable.
        self._compute_values()
        self._prices: tuple[Scaled, Sparse] | None = None

    def defects(self) -> int:
        """How far from optimal the basis looks: bounds broken, plus variables worth moving."""
        if self._violations:
            return len(self._violations) + len(self._price(self._costs)[1])
        return len(self._current_prices()[1])

    def run(self, on_pivot: Callable[[], None] | None = None) -> Solution:
        # Only steps of length zero can cycle. Once a basis recurs among them, Bland's rule,
        # which cannot cycle, takes over until the next step of positive length.
        seen: set[int] = set()
        bland = False
        while True:
            dual, gains = self._current_prices()
            if not gains:
                return self._answer("infeasible" if self._violations else "optimal", dual)
            entering = min(gains) if bland else max(gains, key=lambda j: abs(gains[j]))
            solved, scale = self._factor.solve(self._columns[entering])
            rising = gains[entering] < 0
            rates = {self._basic[k]: -rate if rising else rate for k, rate in solved.items()}
            rates[entering] = fmpq(scale if rising else -scale)
            stop = self._ratio_test(rates, bland)
            if stop is None:
                return self._answer("unbounded", (rates, scale))
            self._pivot(entering, stop, rates, (solved, scale))
            if stop.distance:
                seen.clear()
                bland = False
            else:
                fingerprint = hash(frozenset(self._basic))
                bland = bland or fingerprint in seen
                seen.add(fingerprint)
            if on_pivot:
                on_pivot()

    def _factorize(self) -> Factor:
        return Factor([self._columns[j] for j in self._basic], len(self._program.rows))

    def _repair(self) -> None:
        """Drops dependent columns, and covers the rows left over with their own variables."""
        factor = self._factor
        if factor.spare_rows or factor.spare_columns:
            for k in factor.spare_columns:
                self._positions[self._basic[k]] = "lower"
            for i in factor.spare_rows:
                self._positions[self._width + i] = "basic"
            self._basic = [j for j, position in enumerate(self._positions) if position == "basic"]
            self._factor = self._factorize()

    def _compute_values(self) -> None:
        values = [ZERO] * len(self._positions)
        side: Sparse = {}
        for j, position in enumerate(self._positions):
            if position == "basic":
                continue
            lower, upper = self._lower[j], self._upper[j]
            if upper is not None and (position == "upper" or lower is None):
                self._positions[j], values[j] = "upper", upper
            else:
                self._positions[j], values[j] = "lower", ZERO if lower is None else lower
            if values[j]:
                for i, entry in self._columns[j].items():
                    side[i] = side.get(i, ZERO) - entry * values[j]
        solved, self._scale = self._factor.solve(side)
        self._values = [value and value * self._scale for value in values]
        for k, value in solved.items():
            self._values[self._basic[k]] = value
        self._violations.clear()
        for j in self._basic:
            self._note_violation(j)

    def _note_violation(self, j: int) -> None:
        lower, upper = self._lower[j], self._upper[j]
        if lower is not None and self._values[j] < lower * self._scale:
            self._violations[j] = -ONE
        elif upper is not None and self._values[j] > upper * self._scale:
            self._violations[j] = ONE
        else:
            self._violations.pop(j, None)

    def _current_prices(self) -> tuple[Scaled, Sparse]:
        if self._prices is None:
            self._prices = self._price(self._violations or self._costs)
        return self._prices

    def _price(self, costs: Sparse) -> tuple[Scaled, Sparse]:
        """The multipliers, and the reduced costs of the variables that are worth moving."""
        side = {k: costs[j] for k, j in enumerate(self._basic) if j in costs}
        dual, scale = self._factor.solve_transposed(side)
        gains = {}
        for j, position in enumerate(self._positions):
            if position == "basic":
                continue
            lower, upper = self._lower[j], self._upper[j]
            if lower is not None and upper is not None and lower == upper:
                continue
            if j >= self._width:
                reduced = dual.get(j - self._width, ZERO)
            else:
                reduced = costs[j] * scale if j in costs else ZERO
                for i, entry in self._columns[j].items():
                    if i in dual:
                        reduced -= entry * dual[i]
            if reduced and ((reduced > 0) == (position == "upper") or lower is upper is None):
                gains[j] = reduced
        return (dual, scale), gains

    def _ratio_test(self, rates: Sparse, bland: bool) -> Stop | None:
        """Where the step ends. A violated bound is passed while the violations still fall."""
        block: Stop | None = None
        cleared: list[Stop] = []  # Where a violated bound comes to hold.
        gain = ZERO
        for j, rate in rates.items():
            rising = rate > 0
            if j in self._violations:
                gain -= self._violations[j] * rate
                if (self._violations[j] > 0) == rising:
                    continue  # It only moves further out.
                if stop := self._stop(j, rate, "lower" if rising else "upper"):
                    cleared.append(stop)
            stop = self._stop(j, rate, "upper" if rising else "lower")
            if stop is None or (block is not None and block < stop):
                continue
            if block is None or stop < block or _wins_tie(stop, block, bland):
                block = stop
        for stop in sorted(stop for stop in cleared if block is None or not block < stop):
            gain -= stop.speed
            if gain <= 0:
                return stop
        return block

    def _stop(self, j: int, rate: fmpq, side: Position) -> Stop | None:
        bound = self._lower[j] if side == "lower" else self._upper[j]
        if bound is None:
            return None
        return Stop(abs(bound * self._scale - self._values[j]), abs(rate), j, side)

    def _pivot(self, entering: int, stop: Stop, rates: Sparse, solved: Scaled) -> None:
        self._pivots += 1
        self._prices = None
        self._positions[entering] = "basic"
        self._positions[stop.variable] = stop.side
        if stop.variable != entering:
            k = self._basic.index(stop.variable)
            self._basic[k] = entering
            if not self._factor.replace(k, solved):
                self._factor = self._factorize()
                self._compute_values()
                return
        if stop.distance:
            step = stop.distance / stop.speed
            for j, rate in rates.items():
                self._values[j] += step * rate
                self._note_violation(j)

    def _answer(self, status: Status, evidence: Scaled) -> Solution:
        """`evidence` is the ray if the program is unbounded, and otherwise the multipliers."""
        width, (vector, scale) = self._width, evidence
        basis = Basis(self._positions[:width], self._positions[width:])
        solution = Solution(status, basis=basis, pivots=self._pivots)
        if status != "infeasible":
            solution.primal = Quotients(self._values[:width], self._scale)
        if status == "unbounded":
            solution.ray = Quotients([vector.get(j, ZERO) for j in range(width)], scale)
        else:
            dual = [vector.get(i, ZERO) for i in range(len(self._program.rows))]
            solution.dual = Quotients([-y for y in dual] if self._program.maximize else dual, scale)
        if status == "optimal":
            value = sum((cost * self._values[j] for j, cost in self._costs.items()), ZERO)
            solution.objective = self._program.offset + self._sign * value / self._scale
        return solution
