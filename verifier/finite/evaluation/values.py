"""Evaluates an expression in exact rational arithmetic, adding up each sum term by term."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from typing import TypeAlias, assert_never

from flint import fmpq

from verifier.base.errors import InputError, InternalError, Place
from verifier.base.numbers import brief
from verifier.language import syntax
from verifier.language.certificate import Certificate
from verifier.language.syntax import Condition, Expr, Range

Point: TypeAlias = dict[str, fmpq]
Bindings: TypeAlias = Mapping[str, int | fmpq]
Bounds: TypeAlias = tuple[int | None, int | None]

ZERO, ONE = fmpq(0), fmpq(1)
MAX_BITS = 4_000_000
DEFAULT_BUDGET = 50_000_000
COMPARE: dict[str, Callable[[fmpq, fmpq], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
    "!=": operator.ne,
}


class TooLarge(Exception):
    """The numbers or the work outgrew their limit. This says nothing about the certificate."""


class Evaluator:
    """Evaluates a certificate's expressions at one point, within a budget of counted work.

    A unit of work is about one operation on small numbers.
    """

    def __init__(self, certificate: Certificate, point: Point, budget: int = DEFAULT_BUDGET):
        self.certificate = certificate
        self.point = point
        self.budget = budget
        self._known = dict(point)
        self._abbreviations = {each.name: each.value for each in certificate.abbreviations}

    def number(self, expr: Expr, bindings: Bindings) -> fmpq:
        """The value of `expr`, with `bindings` for the indices in scope."""
        match expr:  # This is the hot path, so the commonest nodes come first.
            case syntax.Name():
                return self._name(expr, bindings)
            case syntax.Number():
                return expr.value
            case syntax.Add():
                return self._add(expr, bindings)
            case syntax.Multiply():
                return self._multiply(expr, bindings)
            case syntax.Negate():
                return -self.number(expr.operand, bindings)
            case syntax.Power():
                return self._power(expr, bindings)
            case syntax.Reciprocal():
                return self._reciprocal(expr, bindings)
            case syntax.Entry():
                return self._entry(expr, bindings)
            case syntax.Sum():
                return self._sum(expr, bindings)
        assert_never(expr)

    def integer(self, expr: Expr, bindings: Bindings, role: str = "subscript") -> int:
        value = self.number(expr, bindings)
        if value.q != 1:
            raise self.invalid(
                f"This {role} is {brief(value)}, which is not an integer",
                f"Write the {role} so that it is an integer for all values that are allowed.",
                expr.place,
                bindings,
            )
        return int(value.p)

    def holds(self, condition: Condition, bindings: Bindings) -> bool:
        left, right = self.number(condition.left, bindings), self.number(condition.right, bindings)
        return COMPARE[condition.relation](left, right)

    def bounds(self, clause: Range, bindings: Bindings) -> Bounds:
        """The first and last index, None for a missing end. If it is empty, first > last."""
        lows, highs = [], []
        for condition in clause.conditions:
            at_zero, at_one = (
                self.number(condition.left, inner) - self.number(condition.right, inner)
                for inner in ({**bindings, clause.index: 0}, {**bindings, clause.index: 1})
            )
            slope, strict = at_one - at_zero, "=" not in condition.relation
            if slope == 0:
                if not COMPARE[condition.relation](at_zero, ZERO):
                    return 1, 0
            elif (slope > 0) == (">" in condition.relation):
                end = -at_zero / slope
                lows.append(int(end.floor() + 1 if strict else end.ceil()))
            else:
                end = -at_zero / slope
                highs.append(int(end.ceil() - 1 if strict else end.floor()))
        return max(lows, default=None), min(highs, default=None)

    def spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise TooLarge("the evaluation needs more work than its budget allows")

    def weigh(self, value: fmpq) -> fmpq:
        """Returns `value`, after charging the budget for the arithmetic that made it."""
        bits = value.height_bits()
        if bits > MAX_BITS:
            raise TooLarge(f"a number has more than {MAX_BITS} bits")
        self.spend(_cost(bits) if bits > 128 else 1)
        return value

    def invalid(
        self, message: str, mend: str, place: Place | None, bindings: Bindings
    ) -> InputError:
        """An error that also says at which values it arose. `message` has no full stop yet."""
        values = describe({**self.point, **bindings})
        return InputError(f"{message} (at {values})." if values else f"{message}.", mend, place)

    def _name(self, node: syntax.Name, bindings: Bindings) -> fmpq:
        name = node.name
        if name in bindings:
            return fmpq(bindings[name])
        if name not in self._known:
            if name not in self._abbreviations:  # A point may leave out the family's parameters.
                message = (
                    f"The evidence depends on the family's parameter {name}, which is not set."
                )
                raise InputError(message, f"Set {name} too, to choose one member.", node.place)
            self._known[name] = self.number(self._abbreviations[name], {})
        return self._known[name]

    def _entry(self, node: syntax.Entry, bindings: Bindings) -> fmpq:
        raise InternalError(f"{node.name} has no value of its own")

    def _add(self, node: syntax.Add, bindings: Bindings) -> fmpq:
        total = ZERO
        for term in node.terms:
            total = self.weigh(total + self.number(term, bindings))
        return total

    def _multiply(self, node: syntax.Multiply, bindings: Bindings) -> fmpq:
        product = ONE
        for factor in node.factors:
            product = self.weigh(product * self.number(factor, bindings))
        return product

    def _reciprocal(self, node: syntax.Reciprocal, bindings: Bindings) -> fmpq:
        divisor = self.number(node.operand, bindings)
        if divisor == 0:
            raise self.invalid(
                "This is a division by zero",
                "Narrow the conditions or the range so that this divisor is never 0.",
                node.place or node.operand.place,
                bindings,
            )
        return 1 / divisor

    def _power(self, node: syntax.Power, bindings: Bindings) -> fmpq:
        base = self.number(node.base, bindings)
        exponent = self.integer(node.exponent, bindings, "exponent")
        if base == 0 and exponent < 0:
            raise self.invalid(
                f"0 to the negative power {brief(exponent)} is a division by zero",
                "Narrow the conditions or the range so that this base is never 0.",
                node.place,
                bindings,
            )
        return self.power(base, exponent)

    def power(self, base: fmpq, exponent: int) -> fmpq:
        height = base.height_bits()
        if height <= 1:  # The base is 0, 1 or -1, so only the parity of the exponent matters.
            return base ** (2 - exponent % 2) if exponent else ONE
        bits = height * abs(exponent)
        if bits > MAX_BITS:
            raise TooLarge(f"a power has about {brief(bits)} bits")
        self.spend(2 + bits // 256)
        return base**exponent

    def ends(self, node: syntax.Sum, bindings: Bindings) -> tuple[int, int]:
        role = "end of a sum"
        return self.integer(node.first, bindings, role), self.integer(node.last, bindings, role)

    def _sum(self, node: syntax.Sum, bindings: Bindings) -> fmpq:
        first, last = self.ends(node, bindings)
        if last - first > self.budget:
            raise TooLarge(f"a sum has {brief(last - first + 1)} terms")
        inner, total = dict(bindings), ZERO
        for index in range(first, last + 1):
            inner[node.index] = index
            total = self.weigh(total + self.number(node.body, inner))
        return total


def _cost(bits: int) -> int:
    """Reducing a fraction takes more than linear time in its length."""
    return 1 + (bits >> 8) + (bits >> 11) ** 2 // 16


def describe(values: Bindings) -> str:
    return ", ".join(f"{name} = {brief(value)}" for name, value in values.items())


def spelled(point: Point) -> dict[str, str]:
    """The point with its values as exact text, as results hold it."""
    return {name: str(value) for name, value in point.items()}
