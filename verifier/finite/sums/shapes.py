"""Finds a recurrence that an expression satisfies as an index runs, without finding its value.

Closed forms, finite sums and C-finite sequences all give exponential polynomials: sums of terms
`polynomial * base^index`. A *shape* is an exponential polynomial without its coefficients: the
bases and degrees that can occur. It fixes a recurrence, so a few values determine all the others.

Level 0 is the running index t; deeper levels are the indices of the sums around the node at hand.
A shape holds on a *window*: an interval of t in which no sum becomes empty, and each entry that
is read stays within one piece of the evidence.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, assert_never

from flint import fmpq, fmpq_mat, fmpq_poly

from verifier.finite.evaluation.instance import Instance
from verifier.finite.evaluation.mentions import Mentions
from verifier.finite.evaluation.values import ONE, ZERO, TooLarge
from verifier.finite.sums.c_finite import MAX_ORDER, X, charge, exact, monic, reverse
from verifier.language import syntax, tree
from verifier.language.syntax import Expr

LEVELS = 5
MAX_TERMS_OF_SHAPE = 200
# Marks the terms in which a piece reads its own sequence, whose roots are not known yet.
# X is free for this, since 0 is never a characteristic root here.
UNKNOWN_ROOT = X


class NoShape(Exception):
    """No recurrence with constant coefficients is known for this expression."""


@dataclass(frozen=True)
class Affine:
    """An integer plus integer multiples of the indices, by level."""

    constant: int
    slopes: tuple[int, ...] = (0,) * LEVELS

    @staticmethod
    def index(level: int) -> Affine:
        return Affine(0, tuple(int(each == level) for each in range(LEVELS)))

    def __add__(self, other: Affine | int) -> Affine:
        if isinstance(other, int):
            return Affine(self.constant + other, self.slopes)
        slopes = tuple(map(int.__add__, self.slopes, other.slopes))
        return Affine(self.constant + other.constant, slopes)

    def __mul__(self, factor: int) -> Affine:
        if factor == 1:
            return self
        return Affine(self.constant * factor, tuple(slope * factor for slope in self.slopes))

    def __sub__(self, other: Affine | int) -> Affine:
        return self + other * -1

    def replace(self, level: int, value: Affine) -> Affine:
        return self + (value - Affine.index(level)) * self.slopes[level]


class ExponentialTerm(NamedTuple):
    """One term of a shape. Each tuple has an item for the index of each level.

    The term is a polynomial of at most these degrees, times each base to the power of its index.
    If there is a `root`, an irreducible polynomial that is not linear, the term is also multiplied
    by any root of that polynomial to the power `sum(slope*index)`.
    """

    bases: tuple[fmpq, ...] = (ONE,) * LEVELS
    root: fmpq_poly | None = None
    slopes: tuple[int, ...] = (0,) * LEVELS
    degrees: tuple[int, ...] = (0,) * LEVELS


ExponentialPolynomial: TypeAlias = list[ExponentialTerm]
IndexForms: TypeAlias = Mapping[str, Affine]
AffineSubscripts: TypeAlias = tuple[Affine, ...]
EntryShape: TypeAlias = Callable[[str, AffineSubscripts], ExponentialPolynomial]
CONSTANT = ExponentialTerm()


class _Split(Exception):
    """The sum at `level` has to be taken in two parts, the second from `cut` on."""

    def __init__(self, level: int, cut: Affine) -> None:
        self.level, self.cut = level, cut


class Window:
    """The values of t around `anchor` on which the shapes found so far hold.

    An anchor of None stands for all large t. Each call of `nonnegative` narrows `low` and `high`
    as far as is needed to keep its answer true.
    """

    def __init__(self, instance: Instance, names: Mentions, anchor: int | None, last: int | None):
        self.instance, self._names, self._anchor = instance, names, anchor
        self.low, self.high = 0, last
        self._sums: list[tuple[Affine, Affine | None]] = []

    def nonnegative(self, value: Affine) -> bool:
        """Whether `value >= 0`. The answer is the same all over the window and the sums."""
        self.instance.evaluator.spend(2)
        level = len(self._sums)
        while level and not value.slopes[level]:
            level -= 1
        if level == 0:
            return self._at_anchor(value)
        for sign, answer in ((value, True), (value * -1 - 1, False)):
            least = self._least(sign)
            if least is not None and self._at_anchor(least):
                return answer
        slope = value.slopes[level]
        rest = value.replace(level, Affine(0))
        if any(each % slope for each in rest.slopes):
            raise NoShape
        constant = -(rest.constant // slope) if slope > 0 else rest.constant // -slope + 1
        raise _Split(level, Affine(constant, tuple(-each // slope for each in rest.slopes)))

    def between(self, value: Affine, low: Affine | None, high: Affine | None) -> bool:
        return (high is None or self.nonnegative(high - value)) and (
            low is None or self.nonnegative(value - low)
        )

    def _least(self, value: Affine) -> Affine | None:
        for level in range(len(self._sums), 0, -1):
            if slope := value.slopes[level]:
                end = self._sums[level - 1][slope < 0]
                if end is None:
                    return None
                value = value.replace(level, end)
        return value

    def _at_anchor(self, value: Affine) -> bool:
        constant, slope = value.constant, value.slopes[0]
        if slope == 0:
            return constant >= 0
        holds = slope > 0 if self._anchor is None else constant + slope * self._anchor >= 0
        if not holds:
            constant, slope = -constant - 1, -slope
        if slope > 0:
            self.low = max(self.low, -(constant // slope))
        else:
            end = constant // -slope
            self.high = end if self.high is None else min(self.high, end)
        return holds

    def summed(
        self, first: Affine, last: Affine | None, body: Callable[[Affine], ExponentialPolynomial]
    ) -> ExponentialPolynomial:
        """The shape of a sum. With no `last` it is a series, and holds where that converges."""
        if last is not None and not self.nonnegative(last - first):
            return []
        if last == first:
            return body(first)
        level = len(self._sums) + 1
        if level == LEVELS:
            raise NoShape
        self._sums.append((first, last))
        try:
            shape = body(Affine.index(level))
        except _Split as split:
            if split.level != level:
                raise
            cut = split.cut
        else:
            # A series has no upper end, but 0 stands in for one. That keeps the summand's own
            # dependence on t in the shape, so if the first few series converge, all of them do.
            ends = (first, Affine(0) if last is None else last)
            return merged(_summed_at(term, level, end) for term in shape for end in ends)
        finally:
            self._sums.pop()
        if not self.between(cut, first + 1, last):
            raise NoShape
        return merged(self.summed(first, cut - 1, body) + self.summed(cut, last, body))

    def shape(
        self, expr: Expr, scope: IndexForms, read: EntryShape, constants: bool = True
    ) -> ExponentialPolynomial:
        """The shape of `expr`, where `read` gives the shape of each entry.

        Without `constants`, terms with no entry are dropped.
        """
        instance = self.instance
        instance.evaluator.spend(2)
        reads = instance.reads(expr)
        if not reads and not constants:
            return []
        if not reads and self._is_constant(expr, scope):
            return [CONSTANT]
        match expr:
            case syntax.Number():
                return [CONSTANT]
            case syntax.Entry(name, subscripts):
                return read(name, tuple([self._affine(each, scope) for each in subscripts]))
            case syntax.Name(name):
                return [
                    ExponentialTerm(degrees=tuple(int(slope != 0) for slope in scope[name].slopes))
                ]
            case syntax.Add(terms):
                return merged(
                    each for term in terms for each in self.shape(term, scope, read, constants)
                )
            case syntax.Negate(operand):
                return self.shape(operand, scope, read, constants)
            case syntax.Multiply(factors):
                product = [CONSTANT]
                for factor in sorted(factors, key=instance.reads, reverse=True):
                    whole = constants or not instance.reads(factor)
                    product = product and self.times(
                        product, self.shape(factor, scope, read, whole)
                    )
                return product
            case syntax.Reciprocal(operand):
                return self._raised(self.shape(operand, scope, read), -1)
            case syntax.Power(base, exponent):
                return self._power(base, self._affine(exponent, scope), scope, read)
            case syntax.Sum(body, index, first, last):
                ends = self._affine(first, scope), self._affine(last, scope)
                return self.summed(
                    *ends, lambda at: self.shape(body, {**scope, index: at}, read, constants)
                )
        assert_never(expr)

    def times(
        self, first: ExponentialPolynomial, second: ExponentialPolynomial
    ) -> ExponentialPolynomial:
        if first == [CONSTANT] or second == [CONSTANT]:
            return second if first == [CONSTANT] else first
        self.instance.evaluator.spend(3 * len(first) * len(second))
        return merged(_product(one, other) for one in first for other in second)

    def _is_constant(self, expr: Expr, scope: IndexForms) -> bool:
        return not any(any(scope[name].slopes) for name in self._names.of(expr) if name in scope)

    def _number(self, expr: Expr, scope: IndexForms) -> fmpq:
        """The value with every index at 0."""
        at_zero = {name: value.constant for name, value in scope.items()}
        return exact(self.instance.evaluator.number(expr, at_zero))

    def _affine(self, expr: Expr, scope: IndexForms) -> Affine:
        if isinstance(expr, syntax.Name) and expr.name in scope:
            return scope[expr.name]
        moving = [
            name for name in scope if name in self._names.of(expr) and any(scope[name].slopes)
        ]
        if self._degree(expr, scope) > 1:
            raise NoShape
        start = self._number(expr, scope)
        total = Affine(_whole(start))
        for name in moving:
            slope = self._number(expr, {**scope, name: scope[name] + 1}) - start
            total += Affine(0, scope[name].slopes) * _whole(slope)
        return total

    def _degree(self, expr: Expr, scope: IndexForms) -> int:
        """The degree in the indices as written, where 2 stands for anything that is not linear."""
        if self._is_constant(expr, scope):
            return 0
        match expr:
            case syntax.Number():
                return 0
            case syntax.Name():
                return 1
            case syntax.Add() | syntax.Negate():
                return max(self._degree(part, scope) for part in tree.children(expr))
            case syntax.Multiply(factors):
                return sum(self._degree(factor, scope) for factor in factors)
            case syntax.Entry() | syntax.Reciprocal() | syntax.Power() | syntax.Sum():
                return 2
        assert_never(expr)

    def _power(
        self, base: Expr, exponent: Affine, scope: IndexForms, read: EntryShape
    ) -> ExponentialPolynomial:
        if not any(exponent.slopes):
            return self._raised(self.shape(base, scope, read), exponent.constant)
        if not self._is_constant(base, scope):
            raise NoShape
        number = self._number(base, scope)
        if number != 0:
            return [self.geometric(number, exponent, 0)]
        if not self.nonnegative(exponent):
            raise NoShape
        return [] if self.nonnegative(exponent - 1) else [CONSTANT]

    def _raised(self, shape: ExponentialPolynomial, exponent: int) -> ExponentialPolynomial:
        if len(shape) == 1 and not any(shape[0].degrees):
            return [ExponentialTerm(tuple(self._raise(base, exponent) for base in shape[0].bases))]
        if not 0 <= exponent <= MAX_ORDER:
            raise NoShape
        product = [CONSTANT]
        for _ in range(exponent):
            product = self.times(product, shape)
        return product

    def _raise(self, base: fmpq, exponent: int) -> fmpq:
        return exact(self.instance.evaluator.power(base, exponent)) if exponent else ONE

    def geometric(self, base: fmpq, exponent: Affine, degree: int) -> ExponentialTerm:
        """A polynomial in `exponent` times `base` to that power."""
        bases = tuple(self._raise(base, slope) for slope in exponent.slopes)
        return ExponentialTerm(
            bases, degrees=tuple(degree * (slope != 0) for slope in exponent.slopes)
        )

    def of_root(self, factor: fmpq_poly, multiplicity: int, subscript: Affine) -> ExponentialTerm:
        """The term that a factor of a sequence's annihilator gives its entry at `subscript`."""
        if factor.degree() == 1 and factor != UNKNOWN_ROOT:
            return self.geometric(-factor[0] / factor[1], subscript, multiplicity - 1)
        term = self.geometric(ONE, subscript, multiplicity - 1)
        return term._replace(root=factor, slopes=subscript.slopes)

    def annihilator(self, shape: ExponentialPolynomial) -> fmpq_poly:
        """The characteristic polynomial of a recurrence in t for everything of this shape."""
        total = fmpq_poly([1])
        for term in shape:
            factor = X - term.bases[0]
            if term.root is not None and term.slopes[0]:
                factor = self._powers_of_roots(term.root, term.slopes[0])(X / term.bases[0])
            if factor.degree() * (term.degrees[0] + 1) + total.degree() > 2 * MAX_ORDER:
                raise TooLarge("a recurrence has too high an order")
            factor = charge(self.instance.evaluator, factor ** (term.degrees[0] + 1))
            total *= factor // factor.gcd(total)
        return monic(total)

    def _powers_of_roots(self, polynomial: fmpq_poly, exponent: int) -> fmpq_poly:
        polynomial = monic(polynomial if exponent > 0 else reverse(polynomial))
        if abs(exponent) == 1:
            return polynomial
        order = polynomial.degree()
        self.instance.evaluator.spend(order**3 * abs(exponent))
        rows = [[ONE if j == i + 1 else ZERO for j in range(order)] for i in range(order - 1)]
        companion = fmpq_mat([*rows, [-each for each in polynomial.coeffs()[:order]]])
        return (companion ** abs(exponent)).charpoly()


def merged(terms: Iterable[ExponentialTerm]) -> ExponentialPolynomial:
    """The shape of their sum: terms that differ only in degrees become one."""
    shape: ExponentialPolynomial = []
    for term in terms:
        for place, known in enumerate(shape):
            if (known.bases, known.root, known.slopes) == (term.bases, term.root, term.slopes):
                shape[place] = known._replace(degrees=tuple(map(max, known.degrees, term.degrees)))
                break
        else:
            shape.append(term)
            if len(shape) > MAX_TERMS_OF_SHAPE:
                raise NoShape
    return shape


def _whole(value: fmpq) -> int:
    if value.q != 1:
        raise NoShape
    return int(value.p)


def _product(one: ExponentialTerm, other: ExponentialTerm) -> ExponentialTerm:
    if one.root is not None and other.root is not None:
        raise NoShape
    rooted = other if one.root is None else one
    bases = tuple(a * b for a, b in zip(one.bases, other.bases, strict=True))
    degrees = tuple(map(int.__add__, one.degrees, other.degrees))
    return ExponentialTerm(bases, rooted.root, rooted.slopes, degrees)


def _summed_at(term: ExponentialTerm, level: int, end: Affine) -> ExponentialTerm:
    """The term's antidifference in the index at `level`, taken at `end`."""
    base, slope = term.bases[level], term.slopes[level]
    if base.height_bits() * max(map(abs, end.slopes)) > 100_000:
        raise TooLarge("a ratio has too many digits")
    # The degree rises only for ratio 1. A rational times an irrational root is never 1.
    ratio_may_be_one = base == 1 if slope == 0 else abs(slope) > 1 and term.root != UNKNOWN_ROOT
    degree = term.degrees[level] + ratio_may_be_one
    bases = [own * base**by if by else own for own, by in zip(term.bases, end.slopes, strict=True)]
    degrees = [own + degree * (by != 0) for own, by in zip(term.degrees, end.slopes, strict=True)]
    bases[level], degrees[level] = ONE, 0
    slopes = Affine(0, term.slopes).replace(level, end).slopes
    return ExponentialTerm(tuple(bases), term.root, slopes, tuple(degrees))
