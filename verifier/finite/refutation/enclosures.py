"""Obligations at very large parameter values, with long numbers replaced by rigorous enclosures.

An `arb` stands in for an `fmpq` wherever only arithmetic and comparisons follow. A comparison of
enclosures is true only if it is certain, and whatever needs a true rational asks `exact` first.
"""

from __future__ import annotations

from functools import partial
from operator import mul
from typing import cast

from flint import arb, arb_mat, fmpq, fmpq_poly

from verifier.finite.evaluation.evidence import Evidence
from verifier.finite.evaluation.instance import HalfLine, NumericLine, index_of
from verifier.finite.evaluation.values import ONE, ZERO, Bindings, Bounds, Evaluator, Point
from verifier.finite.refutation.obligations import Obligations, Reading, SideValues
from verifier.finite.sums.c_finite import CFiniteSequence, Diverges, exact
from verifier.finite.sums.series import (
    SHORT,
    DualSums,
    has_fixed_lag,
    no_entries,
    row_shape,
    subscripts_of,
)
from verifier.finite.sums.shapes import Affine, ExponentialPolynomial, NoShape, Window
from verifier.language import syntax
from verifier.language.certificate import Row
from verifier.language.syntax import Expr

PRECISION = 512
EXACT_BITS = 2048
LONG_ORDER = 12


class _Rounding(Evaluator):
    """Rounds long numbers to balls, reads the primal's entries, and sums by recurrence."""

    sums: _RoundedSums | None = None

    def weigh(self, value: fmpq) -> fmpq:
        bits = value.height_bits() if isinstance(value, fmpq) else 0
        self.spend(1 + bits // 256)
        return value if bits <= EXACT_BITS else cast(fmpq, arb(value))

    def power(self, base: fmpq, exponent: int) -> fmpq:
        if isinstance(base, fmpq) and (base.height_bits() - 1) * abs(exponent) <= EXACT_BITS // 2:
            return super().power(base, exponent)
        self.spend(2 + exponent.bit_length() // 4)
        return cast(fmpq, arb(base) ** exponent)

    def integer(self, expr: Expr, bindings: Bindings, role: str = "subscript") -> int:
        value = exact(self.number(expr, bindings))
        return int(value.p) if value.q == 1 else super().integer(expr, bindings, role)

    def bounds(self, clause: syntax.Range, bindings: Bindings) -> Bounds:
        return Evaluator(self.certificate, self.point, self.budget).bounds(clause, bindings)

    def _entry(self, node: syntax.Entry, bindings: Bindings) -> fmpq:
        if self.sums is None:
            return super()._entry(node, bindings)
        return self.sums.evidence.value(self.sums.instance.read(node, bindings))

    def _sum(self, node: syntax.Sum, bindings: Bindings) -> fmpq:
        first, last = self.ends(node, bindings)
        sums = self.sums
        if sums is None or last - first <= SHORT:
            return super()._sum(node, bindings)
        scope = {name: Affine(int(value)) for name, value in bindings.items()}

        def term(index: int) -> fmpq:
            return self.number(node.body, {**bindings, node.index: index})

        def shaper(window: Window, index: Affine) -> ExponentialPolynomial:
            return sums.shape(window, node.body, {**scope, node.index: index})

        term(last)  # It has to exist, though the recurrence never asks for it.
        return sums.total(HalfLine(first, 1, last - first), term, shaper)


class _RoundedSums(DualSums):
    def _bound_along(self, line: NumericLine[Row], half: HalfLine) -> fmpq:
        """A long recurrence is summed without unrolling it, on the premise that y.b converges."""
        recurrence = self._long_recurrence(line) if (half.step, half.last) == (1, None) else None
        window, shape = self.window(
            half, None, lambda w, k: row_shape(line, w, k, no_entries, True)
        )
        if recurrence is None or not shape:
            return super()._bound_along(line, half)
        start, weights = max(recurrence[0], half.at(window.low)), recurrence[1]
        head = ZERO
        if start > half.origin:
            head = super()._bound_along(line, HalfLine(half.origin, 1, start - half.origin - 1))
        self.presumes_convergence = True
        return head + self._tail(line, start, weights, shape)

    def _long_recurrence(self, line: NumericLine[Row]) -> tuple[int, dict[int, fmpq]] | None:
        """A position from which `sum(weights[lag]*y[k - lag]) = 0`, and those weights."""
        endless = [piece for piece in self.evidence.by_name[line.name] if piece.high is None]
        if len(endless) != 1 or endless[0].stride != 1 or line.stride != 1:
            return None
        piece, half = endless[0], endless[0].half_lines()[0]
        window, shape = self.window(half, None, partial(self.piece_shape, piece))
        if not shape or not all(has_fixed_lag(each, piece) for each in shape):
            return None
        key = piece.key(half.at(window.low))
        reads = self.evidence.definition(key).entries
        weights = {
            index_of(key) - index_of(read): -c for read, c in reads.items() if read[0] == key[0]
        }
        if max(weights) <= LONG_ORDER:
            return None
        return index_of(key) - line.offset, {0: ONE, **weights}

    def _tail(
        self,
        line: NumericLine[Row],
        start: int,
        weights: dict[int, fmpq],
        shape: ExponentialPolynomial,
    ) -> fmpq:
        """The sum of y[k]*b(k) over k >= start, by summation by parts.

        It solves the adjoint recurrence `sum(weights[lag]*f(k + lag)) = b(k)` for f. The series
        then telescopes to a few finite sums over the multipliers before `start`.
        """
        power = self.instance.evaluator.power
        basis = [(each.bases[0], d) for each in shape for d in range(each.degrees[0] + 1)]
        places = range(len(basis))
        self.instance.evaluator.spend(len(basis) ** 2 * (len(basis) + len(weights)))

        def basis_at(t: int) -> list[fmpq]:
            return [power(base, t) * t**degree for base, degree in basis]

        matrix = arb_mat(len(basis), len(basis))
        for lag, weight in weights.items():
            matrix += arb_mat([basis_at(t + lag) for t in places]) * arb(weight)
        bounds = arb_mat([[self.instance.bound(line, start + t)] for t in places])
        try:
            amounts = cast(list[fmpq], matrix.solve(bounds).entries())
        except ZeroDivisionError:
            raise NoShape from None

        def term(lag: int, k: int) -> fmpq:
            f = sum(map(mul, amounts, basis_at(k + lag - start)), ZERO)
            return f * self.evidence.value(line.key(k))

        def shaper(window: Window, k: Affine) -> ExponentialPolynomial:
            return window.times(self.entry_shape(window, line.name, subscripts_of(line, k)), shape)

        return -sum(
            (
                weight * self.total(HalfLine(start - lag, 1, lag - 1), partial(term, lag), shaper)
                for lag, weight in weights.items()
            ),
            ZERO,
        )

    def _continued(self, annihilator: fmpq_poly, terms: list[fmpq], length: int | None) -> fmpq:
        if length is None and all(isinstance(term, fmpq) for term in terms):
            return super()._continued(annihilator, terms, length)
        # The sum is linear in the first terms, and its weights do not depend on them.
        total = ZERO
        for place, term in enumerate(terms):
            unit = [ONE if other == place else ZERO for other in range(len(terms))]
            sequence = CFiniteSequence.fit(self.instance.evaluator, annihilator, unit)
            try:
                weight = (
                    sequence.total()
                    if length is None
                    else sequence.partial_sums().enclose(length - 1)
                )
            except Diverges:
                raise NoShape from None  # The true terms may well lack the growing part.
            total += term * cast(fmpq, weight)
        return total


class EnclosedObligations(Obligations):
    """To be used at a working precision of PRECISION."""

    def __init__(self, reading: Reading, point: Point, budget: int) -> None:
        super().__init__(reading, point, budget)
        primal = self.primal or Evidence(self.instance, "primal")
        cast(_Rounding, self.evaluator).sums = _RoundedSums(primal, reading.names)
        self.sums = _RoundedSums(self.dual, reading.names) if self.dual else None

    def _arithmetic(self, point: Point, budget: int) -> Evaluator:
        return _Rounding(self.certificate, point, budget)

    def _row_sides(self, line: NumericLine[Row], k: int) -> SideValues:
        row, bindings = line.statement, line.bindings(k)
        return self.evaluator.number(row.left, bindings), self.evaluator.number(row.right, bindings)
