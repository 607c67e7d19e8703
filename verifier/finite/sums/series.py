"""The recurrences that the evidence obeys, and with them exact sums over infinitely many rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from flint import fmpq, fmpq_poly

from verifier.finite.evaluation.evidence import Evidence
from verifier.finite.evaluation.instance import HalfLine, Key, NumericLine, half_lines, index_of
from verifier.finite.evaluation.mentions import Mentions
from verifier.finite.evaluation.values import ONE, ZERO, TooLarge
from verifier.finite.sums.c_finite import MAX_ORDER, CFiniteSequence, X, charge, exact, order
from verifier.finite.sums.shapes import (
    CONSTANT,
    UNKNOWN_ROOT,
    Affine,
    AffineSubscripts,
    EntryShape,
    ExponentialPolynomial,
    ExponentialTerm,
    IndexForms,
    NoShape,
    Window,
    merged,
)
from verifier.language.certificate import Piece, Row, Variable
from verifier.language.syntax import Expr, only

SHORT = 48
PolynomialFactors: TypeAlias = list[tuple[fmpq_poly, int]]
Shaper: TypeAlias = Callable[[Window, Affine], ExponentialPolynomial]


@dataclass(frozen=True)
class CFiniteRange:
    """Subscripts on which a piece is C-finite, with 0 at those that its stride skips.

    `factors` are those of its annihilator, with multiplicities, or None if none was found.
    """

    low: Affine | None
    high: Affine | None
    factors: PolynomialFactors | None


class Recurrences:
    """The recurrences that one side of the evidence obeys."""

    def __init__(self, evidence: Evidence, names: Mentions) -> None:
        self.evidence, self.instance, self._names = evidence, evidence.instance, names
        self._ranges: dict[NumericLine[Piece], list[CFiniteRange]] = {}

    def window(
        self, half: HalfLine, last: int | None, shaper: Shaper
    ) -> tuple[Window, ExponentialPolynomial | None]:
        """The window of t that ends at `last`, and the shape at position `half.at(t)` on it."""
        window = Window(self.instance, self._names, last, last)
        try:
            return window, shaper(window, Affine.index(0) * half.step + half.origin)
        except NoShape:
            return window, None

    def windows(
        self, half: HalfLine, shaper: Shaper
    ) -> Iterator[tuple[Window, ExponentialPolynomial | None]]:
        """Windows that cover the half-line, from its far end back to its origin."""
        last = half.last
        while last is None or last >= 0:
            self.instance.evaluator.spend(10)
            window, shape = self.window(half, last, shaper)
            yield window, shape
            last = window.low - 1

    def entry_shape(
        self, window: Window, name: str, subscripts: AffineSubscripts
    ) -> ExponentialPolynomial:
        if not any(any(each.slopes) for each in subscripts):
            return [CONSTANT]
        subscript = only(subscripts)
        shape: ExponentialPolynomial = []
        for line in self.evidence.by_name[name]:
            if not window.between(subscript, *_ends(line, line.low, line.high)):
                continue
            if line not in self._ranges:
                self._ranges[line] = list(self._ranges_of(line))
            for part in self._ranges[line]:
                if window.between(subscript, part.low, part.high):
                    if part.factors is None:
                        raise NoShape
                    shape += (window.of_root(*each, subscript) for each in part.factors)
        return merged(shape)

    def shape(self, window: Window, expr: Expr, scope: IndexForms) -> ExponentialPolynomial:
        """The shape of an expression in this side's entries."""
        return window.shape(expr, scope, partial(self.entry_shape, window))

    def piece_shape(
        self, line: NumericLine[Piece], window: Window, k: Affine
    ) -> ExponentialPolynomial:
        """The shape of a piece's value, with UNKNOWN_ROOT where it reads its own sequence."""

        def read(name: str, subscripts: AffineSubscripts) -> ExponentialPolynomial:
            if name == line.name:
                return [window.of_root(UNKNOWN_ROOT, 1, only(subscripts))]
            return self.entry_shape(window, name, subscripts)

        return window.shape(line.statement.value, scope_of(line, k), read)

    def _ranges_of(self, line: NumericLine[Piece]) -> Iterator[CFiniteRange]:
        for half in line.half_lines():
            for window, shape in self.windows(half, partial(self.piece_shape, line)):
                start, polynomial = window.low, None
                if shape is not None:
                    start, polynomial = self._recurrence(line, half, window, shape)
                for t in range(window.low, start):
                    yield CFiniteRange(*_ends(line, half.at(t), half.at(t)), [(X - 1, 1)])
                if window.high is None or start <= window.high:
                    ends = [half.at(start), None if window.high is None else half.at(window.high)]
                    factors = None if polynomial is None else self._factors(polynomial)
                    yield CFiniteRange(*_ends(line, *ends[:: half.step]), factors)

    def _factors(self, polynomial: fmpq_poly) -> PolynomialFactors:
        self.instance.evaluator.spend(polynomial.degree() ** 2)
        return charge(self.instance.evaluator, polynomial).factor()[1]

    def _recurrence(
        self, line: NumericLine[Piece], half: HalfLine, window: Window, shape: ExponentialPolynomial
    ) -> tuple[int, fmpq_poly | None]:
        """The t from which the piece obeys a recurrence in its subscript, and its annihilator."""
        moving = [each for each in shape if each.root == UNKNOWN_ROOT and each.slopes[0]]
        rest = window.annihilator([each for each in shape if each not in moving])
        if line.stride * rest.degree() > MAX_ORDER:
            raise TooLarge("a recurrence has too high an order")
        if not moving:
            forward = rest if half.step > 0 else fmpq_poly(rest.coeffs()[::-1])
            return window.low, forward(X**line.stride) if rest.degree() else rest
        if window.high is not None and window.high - window.low <= rest.degree():
            return window.high + 1, None
        if not all(has_fixed_lag(each, line) for each in moving) or half.step < 0:
            return window.low, None
        # Combining the piece's equations with the coefficients of `rest` cancels the forcing.
        latest = half.at(window.low + rest.degree())
        weights: dict[int, fmpq] = {}
        for t, weight in enumerate(rest.coeffs(), window.low):
            key = line.key(half.at(t))
            reads = self.evidence.definition(key).entries
            for read, coefficient in (*reads.items(), (key, fmpq(-1))):
                if read[0] == line.name:
                    lag = index_of(line.key(latest)) - index_of(read)
                    weights[lag] = weights.get(lag, ZERO) + weight * exact(coefficient)
        lags = [lag for lag, weight in weights.items() if weight != 0]
        if any(lag % line.stride for lag in lags):
            return window.low, None
        if max(lags) > MAX_ORDER:
            raise TooLarge("a recurrence has too high an order")
        polynomial = fmpq_poly([weights.get(lag, ZERO) for lag in range(max(lags), -1, -1)])
        return window.low + max(0, rest.degree() - max(lags) // line.stride), polynomial

    def total(self, half: HalfLine, term: Callable[[int], fmpq], shaper: Shaper) -> fmpq:
        """The sum of `term` over the half-line. Raises Diverges, NoShape or TooLarge."""
        evaluator = self.instance.evaluator
        total, last = ZERO, half.last
        while last is None or last >= 0:
            low = 0
            if last is None or last > SHORT:
                window, shape = self.window(half, last, shaper)
                low = window.low
                length = None if last is None else last - low + 1
                if shape is None and length is None:
                    raise NoShape
                annihilator = window.annihilator(shape or [])
                if shape is not None and (length is None or length > 4 * annihilator.degree()):
                    terms = [term(half.at(low + t)) for t in range(order(annihilator))]
                    total += evaluator.weigh(self._continued(annihilator, terms, length))
                    last = low - 1
            if last is not None:
                evaluator.spend(last - low + 1)
                for t in range(low, last + 1):
                    total = evaluator.weigh(total + term(half.at(t)))
            last = low - 1
        return total

    def _continued(self, annihilator: fmpq_poly, terms: list[fmpq], length: int | None) -> fmpq:
        """The sum of the first `length` terms of the sequence that starts with `terms`."""
        sequence = CFiniteSequence.fit(self.instance.evaluator, annihilator, terms)
        return sequence.total() if length is None else sequence.partial_sums().term(length - 1)


class DualSums(Recurrences):
    """The sums yA and y.b of the dual y, for the program as: minimize c.x subject to Ax >= b.

    With `beyond`, only the rows whose label has a greater subscript count.
    """

    presumes_convergence = False

    def column(self, key: Key, beyond: int | None = None) -> fmpq:
        target = tuple(map(Affine, key[1]))
        total = ZERO
        for line, half in self._half_lines(beyond):
            term = self._times_multiplier(line, partial(self.instance.coefficient, column=key))
            total += self.total(half, term, partial(self.column_term, key[0], target, line))
        return total

    def bound(self, beyond: int | None = None) -> fmpq:
        return sum((self._bound_along(line, half) for line, half in self._half_lines(beyond)), ZERO)

    def _bound_along(self, line: NumericLine[Row], half: HalfLine) -> fmpq:
        term = self._times_multiplier(line, self.instance.bound)
        return self.total(half, term, lambda w, k: self._weighted(line, w, k, no_entries, True))

    def column_term(
        self,
        variable: str,
        target: AffineSubscripts,
        line: NumericLine[Row],
        window: Window,
        k: Affine,
    ) -> ExponentialPolynomial:
        """The shape of one row's share in the column of `variable[target]`."""

        def read(name: str, subscripts: AffineSubscripts) -> ExponentialPolynomial:
            hit = name == variable and all(
                window.between(own, wanted, wanted)
                for own, wanted in zip(subscripts, target, strict=True)
            )
            return [CONSTANT] if hit else []

        return self._weighted(line, window, k, read, False)

    def _weighted(
        self, line: NumericLine[Row], window: Window, k: Affine, read: EntryShape, constants: bool
    ) -> ExponentialPolynomial:
        try:
            multiplier: ExponentialPolynomial | None = self.entry_shape(
                window, line.name, subscripts_of(line, k)
            )
        except NoShape:
            multiplier = None
        if multiplier == []:
            return []
        sides = row_shape(line, window, k, read, constants)
        if sides and multiplier is None:
            raise NoShape
        return window.times(multiplier or [], sides)

    def _times_multiplier(
        self, line: NumericLine[Row], entry: Callable[[NumericLine[Row], int], fmpq]
    ) -> Callable[[int], fmpq]:
        def term(k: int) -> fmpq:
            multiplier = self.evidence.value(line.key(k))
            return ZERO if multiplier == 0 else multiplier * entry(line, k)

        return term

    def _half_lines(self, beyond: int | None) -> list[tuple[NumericLine[Row], HalfLine]]:
        lines = [line for line in self.instance.rows if self.evidence.by_name[line.name]]
        return [(line, half) for line in lines for half in _half_lines_beyond(line, beyond)]


def no_entries(name: str, subscripts: AffineSubscripts) -> ExponentialPolynomial:
    return []


def row_shape(
    line: NumericLine[Row], window: Window, k: Affine, read: EntryShape, constants: bool
) -> ExponentialPolynomial:
    """The shape of a row's left side minus its right."""
    sides, scope = (line.statement.left, line.statement.right), scope_of(line, k)
    return merged(term for side in sides for term in window.shape(side, scope, read, constants))


def has_fixed_lag(term: ExponentialTerm, line: NumericLine[Piece]) -> bool:
    """Whether the term is a constant times the piece's own entry a fixed distance back."""
    found = (term.root, term.bases[0], term.slopes[0], term.degrees[0])
    return found == (UNKNOWN_ROOT, ONE, line.stride, 0)


def scope_of(line: NumericLine[Row | Piece], k: Affine) -> IndexForms:
    return dict.fromkeys(line.indices, k * line.scale + line.shift)


def subscripts_of(line: NumericLine[Row | Piece | Variable], k: Affine) -> AffineSubscripts:
    return () if line.scalar else (k * line.stride + line.offset,)


def _ends(line: NumericLine[Piece], *positions: int | None) -> tuple[Affine | None, Affine | None]:
    low, high = (None if k is None else Affine(index_of(line.key(k))) for k in positions)
    return low, high


def _half_lines_beyond(line: NumericLine[Row], beyond: int | None) -> list[HalfLine]:
    if beyond is None:
        return line.half_lines()
    if line.scalar:
        return []
    low = (beyond - line.offset) // line.stride + 1
    low = low if line.low is None else max(low, line.low)
    return half_lines(low, line.high) if line.has(low) else []
