"""An expression as a rational function of one parameter or index."""

from __future__ import annotations

from dataclasses import dataclass
from typing import assert_never

from flint import fmpq, fmpq_poly

from verifier.base.errors import InputError
from verifier.finite.evaluation.mentions import Mentions
from verifier.finite.evaluation.values import ONE, Bindings, Evaluator, TooLarge
from verifier.language import syntax
from verifier.language.syntax import Expr

MAX_DEGREE = 120
MAX_HEIGHT = 20_000


class NotRational(Exception):
    """The expression is no rational function of the name, or too large a one."""


@dataclass(frozen=True)
class RationalFunction:
    """A quotient of polynomials. It is never reduced, so that it shows where it is undefined."""

    numerator: fmpq_poly
    denominator: fmpq_poly

    def __post_init__(self) -> None:
        if max(map(_excess, (self.numerator, self.denominator))) > 1:
            raise NotRational

    def __add__(self, other: RationalFunction) -> RationalFunction:
        if self.denominator == other.denominator:
            return RationalFunction(self.numerator + other.numerator, self.denominator)
        return RationalFunction(
            self.numerator * other.denominator + other.numerator * self.denominator,
            self.denominator * other.denominator,
        )

    def __mul__(self, other: RationalFunction) -> RationalFunction:
        return RationalFunction(
            self.numerator * other.numerator, self.denominator * other.denominator
        )

    def __pow__(self, exponent: int) -> RationalFunction:
        if self.numerator.is_zero() and exponent < 0:
            raise NotRational
        if max(map(_excess, (self.numerator, self.denominator))) * abs(exponent) > 1:
            raise NotRational
        if exponent < 0:
            return RationalFunction(self.denominator**-exponent, self.numerator**-exponent)
        return RationalFunction(self.numerator**exponent, self.denominator**exponent)


def _excess(polynomial: fmpq_poly) -> fmpq:
    height = max(polynomial.numer().height_bits(), polynomial.denom().height_bits())
    return max(fmpq(polynomial.degree(), MAX_DEGREE), fmpq(height, MAX_HEIGHT))


def _constant(value: fmpq) -> RationalFunction:
    return RationalFunction(fmpq_poly([value]), fmpq_poly([1]))


def as_rational_function(
    evaluator: Evaluator, names: Mentions, expr: Expr, name: str
) -> RationalFunction | None:
    """`expr` as a function of `name`, with every other name at the evaluator's point."""
    if not names.of(expr) <= {name, *evaluator.point}:
        return None
    abbreviations = {each.name: each.value for each in evaluator.certificate.abbreviations}
    known = {name: RationalFunction(fmpq_poly([0, 1]), fmpq_poly([1]))}

    def convert(node: Expr, bindings: Bindings) -> RationalFunction:
        evaluator.spend(4)
        if name not in names.of(node):
            return _constant(evaluator.number(node, bindings))
        match node:
            case syntax.Name(word):
                if word not in known:
                    known[word] = convert(abbreviations[word], {})
                return known[word]
            case syntax.Add(parts):
                return sum(
                    (convert(part, bindings) for part in parts[1:]), convert(parts[0], bindings)
                )
            case syntax.Multiply(parts):
                product = _constant(ONE)
                for part in parts:
                    product *= convert(part, bindings)
                return product
            case syntax.Negate(operand):
                return _constant(-ONE) * convert(operand, bindings)
            case syntax.Reciprocal(operand):
                return convert(operand, bindings) ** -1
            case syntax.Power(base, exponent) if name not in names.of(exponent):
                return convert(base, bindings) ** evaluator.integer(exponent, bindings, "exponent")
            case syntax.Sum(body, index, first, last) if name not in (
                names.of(first) | names.of(last)
            ):
                low, high = evaluator.ends(node, bindings)
                terms = (convert(body, {**bindings, index: k}) for k in range(low, high + 1))
                return sum(terms, _constant(fmpq(0)))
            case syntax.Number() | syntax.Entry() | syntax.Power() | syntax.Sum():
                raise NotRational
        assert_never(node)

    try:
        return convert(expr, {})
    except (NotRational, TooLarge, InputError):
        return None
