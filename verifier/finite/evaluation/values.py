"""The value of an expression at numbers: rationals and literal sums, nothing cleverer."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from verifier.base.errors import InputError, InternalError, Place
from verifier.language import syntax
from verifier.language.certificate import Certificate, Parameter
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
        self._rules: dict[type, Callable[[Any, Bindings], fmpq]] = {
            syntax.Number: lambda node, _: node.value,
            syntax.Name: self._name,
            syntax.Entry: self._entry,
            syntax.Add: self._add,
            syntax.Negate: lambda node, bindings: -self.number(node.operand, bindings),
            syntax.Multiply: self._multiply,
            syntax.Reciprocal: self._reciprocal,
            syntax.Power: self._power,
            syntax.Sum: self._sum,
        }

    def number(self, expr: Expr, bindings: Bindings) -> fmpq:
        """The value of `expr`, with `bindings` for the indices in scope."""
        return self._rules[type(expr)](expr, bindings)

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

    def bounds(self, span: Range, bindings: Bindings) -> Bounds:
        """The first and last index, None for a missing end. If it is empty, first > last."""
        lows, highs = [], []
        for condition in span.conditions:
            at_zero, at_one = (
                self.number(condition.left, inner) - self.number(condition.right, inner)
                for inner in ({**bindings, span.index: 0}, {**bindings, span.index: 1})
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
        """Charge for the arithmetic that made `value`, and hand it back."""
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


def brief(value: fmpq | int) -> str:
    """A number for a message: exact unless it is very long."""
    text = str(fmpq(value))
    return text if len(text) <= 80 else f"{text[:30]}...{text[-10:]} ({len(text)} characters)"


def describe(values: Bindings) -> str:
    return ", ".join(f"{name} = {brief(value)}" for name, value in values.items())


def spelled(point: Point) -> dict[str, str]:
    return {name: str(value) for name, value in point.items()}


def inside(certificate: Certificate, point: Point, budget: int = DEFAULT_BUDGET) -> bool:
    """Whether every condition on the parameters that `point` names holds there."""
    return first_unmet(Evaluator(certificate, point, budget)) is None


def all_parameters(certificate: Certificate) -> tuple[Parameter, ...]:
    """The certificate's parameters, then its family's."""
    family = certificate.family
    return certificate.parameters + (family.parameters if family else ())


def first_unmet(evaluator: Evaluator) -> Parameter | None:
    """An undefined condition is an error only where all the others hold."""
    certificate, point = evaluator.certificate, evaluator.point
    undefined = None
    for parameter in all_parameters(certificate):
        if parameter.name not in point:
            continue
        if parameter.integer and point[parameter.name].q != 1:
            return parameter
        for condition in parameter.conditions:
            try:
                if not evaluator.holds(condition, {}):
                    return parameter
            except InputError as error:
                undefined = undefined or error
    if undefined is not None:
        raise undefined
    return None


def require_declared(certificate: Certificate, settings: Iterable[str]) -> None:
    """Raise InputError unless each of these names is a parameter."""
    names = [parameter.name for parameter in all_parameters(certificate)]
    for name in settings:
        if name not in names:
            mend = f"Its parameters are {', '.join(names)}." if names else "It has none to set."
            raise InputError(f"`{certificate.file}` has no parameter `{name}`.", mend)


def point_from(
    certificate: Certificate, settings: Mapping[str, str | int | fmpq | Fraction]
) -> Point:
    """The point that `settings` and `fix` give. The family's parameters are optional."""
    require_declared(certificate, settings)
    point: Point = {}
    for parameter in all_parameters(certificate):
        name = parameter.name
        if name in settings:
            point[name] = rational(name, settings[name])
        if parameter.fixed is not None:
            fixed = Evaluator(certificate, point).number(parameter.fixed, {})
            if point.setdefault(name, fixed) != fixed:
                message = f"{name} is fixed at {brief(fixed)}, not {brief(point[name])}."
                raise InputError(message, f"Give no value for {name}.", parameter.fixed.place)
        if name not in point and parameter in certificate.parameters:
            mend = f"Give it one with {_domain(parameter)}. The option is `--set {name}=VALUE`."
            raise InputError(f"The parameter {name} has no value.", mend, parameter.place)
    optional = [each.name for each in all_parameters(certificate)[len(certificate.parameters) :]]
    if 0 < sum(name in point for name in optional) < len(optional):
        raise InputError("The family's parameters go together.", f"Set {', '.join(optional)}.")
    unmet = first_unmet(Evaluator(certificate, point))
    if unmet is not None:
        message = f"{unmet.name} = {brief(point[unmet.name])} lies outside its domain."
        raise InputError(message, f"Choose values with {_domain(unmet)}.", unmet.place)
    return point


def _domain(parameter: Parameter) -> str:
    kind = f"{parameter.name} {'integer' if parameter.integer else 'real'}"
    return parameter.place.text.split("#")[0].split(":")[-1].strip() if parameter.place else kind


def rational(name: str, value: str | int | fmpq | Fraction) -> fmpq:
    """Read `3`, `-3/2` or `0.25` exactly."""
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    if isinstance(value, int | fmpz | fmpq):
        return fmpq(value)
    pattern = r"\s*([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?\s*(?:/\s*(0*[1-9][0-9]*)\s*)?"
    match = re.fullmatch(pattern, value) if isinstance(value, str) else None
    if match is None:
        message = f"The value {value!r} of {name} is not an exact number."
        raise InputError(message, "Write an integer, a fraction or a decimal: 3, 3/2 or 0.25.")
    sign, whole, decimals, divisor = match.groups("")
    size = fmpq(fmpz(whole + decimals), fmpz(10) ** len(decimals) * fmpz(divisor or "1"))
    return -size if sign == "-" else size
