"""An expression as a rational function of one name, and the real roots of polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias, assert_never

from flint import fmpq, fmpq_poly

from verifier.base.errors import InputError
from verifier.finite.evaluation.values import ONE, Bindings, Evaluator, TooLarge
from verifier.language import syntax, tree
from verifier.language.certificate import Certificate
from verifier.language.syntax import Expr

Root: TypeAlias = tuple[fmpq, fmpq]

MAX_ROOT_WORK = 10_000_000
MAX_DEGREE = 120
MAX_HEIGHT = 20_000
ROOT_BITS = 160


class Mentions:
    """The parameters and indices that expressions mention, with abbreviations opened."""

    def __init__(self, certificate: Certificate) -> None:
        self._known: dict[int, tuple[Expr, frozenset[str]]] = {}
        self._opened: dict[str, frozenset[str]] = {}
        for each in certificate.abbreviations:
            self._opened[each.name] = self.of(each.value)

    def of(self, expr: Expr) -> frozenset[str]:
        if id(expr) not in self._known:
            if isinstance(expr, syntax.Name):
                names = self._opened.get(expr.name, frozenset([expr.name]))
            else:
                names = frozenset().union(*map(self.of, tree.children(expr)))
            if isinstance(expr, syntax.Sum):
                names -= {expr.index}
            self._known[id(expr)] = expr, names  # Holding the node keeps its id its own.
        return self._known[id(expr)][1]


def expressions(certificate: Certificate) -> Iterator[Expr]:
    """The expressions of the program, the claim and the evidence."""
    yield from (each.value for each in certificate.abbreviations)
    yield certificate.objective
    for row in certificate.rows:
        yield from (row.left, row.right)
    yield from (piece.value for piece in (certificate.primal or ()) + (certificate.dual or ()))
    if certificate.claim and certificate.claim.value:
        yield certificate.claim.value
    if certificate.family:
        yield certificate.family.bound


def divisors(certificate: Certificate) -> list[Expr]:
    """Everything that must not be 0, or may not be: divisors and the bases of powers."""
    nodes = (node for expr in expressions(certificate) for node in tree.walk(expr))
    found = dict.fromkeys(divisor for node in nodes for divisor in _own_divisors(node))
    return [expr for expr in found if not isinstance(expr, syntax.Number)]


def _own_divisors(node: Expr) -> tuple[Expr, ...]:
    match node:
        case syntax.Reciprocal(operand):
            return (operand,)
        case syntax.Power(base, exponent):
            return () if isinstance(exponent, syntax.Number) else (base,)
        case syntax.Number() | syntax.Name() | syntax.Entry():
            return ()
        case syntax.Add() | syntax.Negate() | syntax.Multiply() | syntax.Sum():
            return ()
    assert_never(node)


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


def real_roots(polynomials: Iterable[fmpq_poly], all_of_them: bool = False) -> list[Root]:
    """Narrow intervals around the real roots, in order. A rational root is both of its ends.

    Roots that are too hard to isolate are left out, or with `all_of_them` raise TooLarge.
    """
    roots: set[Root] = set()
    factors = (f for each in polynomials if each.degree() > 0 for f, _ in each.factor()[1])
    for factor in factors:
        if factor.degree() == 1:
            root = -factor[0] / factor[1]
            roots.add((root, root))
            continue
        try:
            roots.update(_positive_roots(factor))
            roots.update((-high, -low) for low, high in _positive_roots(factor(fmpq_poly([0, -1]))))
        except TooLarge:
            if all_of_them:
                raise
    return sorted(roots)


def _positive_roots(polynomial: fmpq_poly) -> Iterator[Root]:
    """Bisection by Descartes' rule of signs, for a polynomial with no rational root.

    Roots too close to tell apart share an interval, which may then hold no real root at all.
    """
    bound = fmpq(2) ** (polynomial.numer().height_bits() + 1)
    work, waiting = polynomial.degree() ** 2 * bound.height_bits(), [(1 / bound, bound, False)]
    while waiting:
        if work > MAX_ROOT_WORK:
            raise TooLarge("the roots of a polynomial are too hard to isolate")
        low, high, alone = waiting.pop()
        if alone:
            work += polynomial.degree() * high.height_bits() // 16
            changes = int((polynomial(low) > 0) != (polynomial(high) > 0))
        else:
            onto_unit = polynomial(fmpq_poly([low, high - low]))
            onto_positive = fmpq_poly(onto_unit.coeffs()[::-1])(fmpq_poly([1, 1])).numer()
            work += polynomial.degree() * onto_positive.height_bits()
            signs = [each > 0 for each in onto_positive.coeffs() if each != 0]
            changes = sum(one != other for one, other in pairwise(signs))
        if changes and (high - low) * 2**ROOT_BITS < min(low, ONE):
            yield low, high
        elif changes:
            octaves = (high / low).floor().bit_length() // 2
            middle = low * 2**octaves if octaves > 1 else (low + high) / 2
            waiting += [(low, middle, changes == 1), (middle, high, changes == 1)]


def simplest_between(low: fmpq | None, high: fmpq | None) -> fmpq:
    """The fraction of least height strictly between the two. None is a missing end."""
    if (low is None or low < 0) and (high is None or high > 0):
        return fmpq(0)
    if low is None or low < 0:
        return -simplest_between(None if high is None else -high, None if low is None else -low)
    wholes = []
    while high is not None and low.floor() + 1 >= high:
        whole = low.floor()
        wholes.append(whole)
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    value = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value
