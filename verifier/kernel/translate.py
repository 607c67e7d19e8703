"""From the language's expressions to formulas with the same value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias, assert_never

from verifier.kernel.binders import binder, own_binders
from verifier.kernel.context import Span
from verifier.kernel.evaluate import as_bounds
from verifier.kernel.facts import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
)
from verifier.kernel.formulas import (
    Formula,
    Function,
    Holds,
    Product,
    Raise,
    Read,
    Series,
    Total,
    where_zero,
)
from verifier.kernel.terms import ONE, ZERO, Symbol, Term, product
from verifier.kernel.work import Refused, spend
from verifier.language import syntax, tree
from verifier.language.certificate import Certificate
from verifier.language.syntax import Condition, Expr, Range

SIGNS = {
    "<": NEGATIVE,
    "<=": NONPOSITIVE,
    "=": NULL,
    ">=": NONNEGATIVE,
    ">": POSITIVE,
    "!=": NONZERO,
}
# An entry in an expression: its name, terms that are all 0 if it is the column's, and its weight.
_Occurrence: TypeAlias = tuple[str, tuple[Term, ...], Formula]


@dataclass(frozen=True)
class Linear:
    """A constant, and for each sequence the coefficient of its entry at given subscripts."""

    constant: Formula
    coefficients: dict[str, Function]

    def at(self, name: str, *subscripts: Term) -> Formula:
        return self.coefficients[name](*subscripts) if name in self.coefficients else ZERO


def add(terms: list[Formula]) -> Formula:
    """The sum, with its polynomial terms gathered."""
    gathered = sum((term for term in terms if isinstance(term, Term)), ZERO)
    others = [term for term in terms if not isinstance(term, Term)]
    if not others:
        return gathered
    return Total((*others, gathered) if not gathered.is_zero else tuple(others))


def multiply(factors: list[Formula]) -> Formula:
    gathered = product(factor for factor in factors if isinstance(factor, Term))
    others = [factor for factor in factors if not isinstance(factor, Term)]
    if not others or gathered.is_zero:
        return gathered
    return Product((*others, gathered) if gathered != ONE else tuple(others))


def _raise(base: Formula, exponent: Formula) -> Formula:
    count = exponent.number if isinstance(exponent, Term) else None
    if isinstance(base, Term) and count is not None and count.q == 1:
        polynomial = count >= 0 or (base.number is not None and not base.is_zero)
        if polynomial:
            return base ** int(count.p)
    return Raise(base, exponent)


class Translator:
    """Every `Term` that this puts into a formula is a polynomial in symbols and binders."""

    def __init__(self, certificate: Certificate, with_family: bool = True) -> None:
        extra = certificate.family.parameters if certificate.family and with_family else ()
        self.symbols = {p.name: Symbol(p.name, p.integer) for p in certificate.parameters + extra}
        self.definitions = {short.name: short.value for short in certificate.abbreviations}
        self._meanings: dict[str, Formula] = {name: s.term for name, s in self.symbols.items()}
        for name, value in self.definitions.items():
            self._meanings[name] = self.formula(value)

    def formula(self, expr: Expr) -> Formula:
        spend(1)
        match expr:
            case syntax.Number(value):
                return Term.of(value)
            case syntax.Name(name):
                return self._meanings[name] if name in self._meanings else binder(name).term
            case syntax.Entry(name, subscripts):
                return Read(name, self.subscripts(subscripts))
            case syntax.Add(terms):
                return add([self.formula(term) for term in terms])
            case syntax.Negate(operand):
                return multiply([self.formula(operand), -ONE])
            case syntax.Multiply(factors):
                return multiply([self.formula(factor) for factor in factors])
            case syntax.Reciprocal(operand):
                return _raise(self.formula(operand), -ONE)
            case syntax.Power(base, exponent):
                return _raise(self.formula(base), self.formula(exponent))
            case syntax.Sum(body, index):
                return Series(binder(index), self.limits(expr), self.formula(body))
        assert_never(expr)

    def subscripts(self, exprs: tuple[Expr, ...]) -> tuple[Term, ...]:
        return tuple([self.index(expr) for expr in exprs])

    def index(self, expr: Expr) -> Term:
        """A subscript or the end of a sum."""
        term = self.formula(expr)
        if not (isinstance(term, Term) and term.over_integers):
            raise Refused("an index is not a polynomial in integers")
        if any(coefficient.q != 1 for coefficient in term.monomials.values()):
            raise Refused("an index has a fraction in it")
        return term

    def limits(self, total: syntax.Sum) -> tuple[Term, ...]:
        place = binder(total.index).term
        return (place - self.index(total.first), self.index(total.last) - place)

    def condition(self, condition: Condition) -> Holds:
        gap = syntax.Add((condition.left, syntax.Negate(condition.right)))
        return Holds(self.formula(gap), SIGNS[condition.relation])

    def span(self, places: Range | None, subscripts: tuple[Expr, ...]) -> Span:
        bounds = []
        for condition in places.conditions if places else ():
            test = self.condition(condition)
            if not (isinstance(test.formula, Term) and test.formula.over_integers):
                raise Refused("the end of a range is not a polynomial in integers")
            bounds += as_bounds(test.formula, test.signs)
        binders = tuple(map(binder, places.indices if places else ()))
        return Span(binders, tuple(bounds), self.subscripts(subscripts))

    def linear(self, expr: Expr) -> Linear:
        constant, entries = self._linear(expr)
        weights: dict[str, list[Formula]] = {}
        for name, gaps, weight in entries:
            weights.setdefault(name, []).append(where_zero(gaps, weight))
        columns = {name: _column(len(gaps)) for name, gaps, _ in entries}
        return Linear(constant, {n: Function(columns[n], add(ws)) for n, ws in weights.items()})

    def _linear(self, expr: Expr) -> tuple[Formula, list[_Occurrence]]:
        match expr:
            case syntax.Entry(name, subscripts):
                pairs = zip(self.subscripts(subscripts), _column(len(subscripts)), strict=True)
                return ZERO, [(name, tuple(own - other.term for own, other in pairs), ONE)]
            case syntax.Add(terms):
                parts = [self._linear(term) for term in terms]
                return add([part[0] for part in parts]), [e for part in parts for e in part[1]]
            case syntax.Negate(operand):
                return _scaled(self._linear(operand), [-ONE])
            case syntax.Multiply(factors):
                parts = sorted(map(self._linear, factors), key=lambda part: not part[1])
                if any(entries for _, entries in parts[1:]):
                    raise Refused("a product of two entries is not linear")
                return _scaled(parts[0], [part[0] for part in parts[1:]])
            case syntax.Sum(body, index):
                constant, entries = self._linear(body)
                place, limits = binder(index), self.limits(expr)
                summed = [_summed(entry, place, limits) for entry in entries]
                return Series(place, limits, constant), summed
            case syntax.Number() | syntax.Name() | syntax.Reciprocal() | syntax.Power():
                if tree.entry_names(expr):
                    raise Refused("an entry in a divisor or a power is not linear")
                return self.formula(expr), []
        assert_never(expr)


def _column(count: int) -> tuple[Symbol, ...]:
    return own_binders("column", count)


def _summed(entry: _Occurrence, index: Symbol, limits: tuple[Term, ...]) -> _Occurrence:
    """Where a subscript moves with the index, to be the column's becomes a bound of the sum."""
    name, gaps, weight = entry
    moving = [gap for gap in gaps if index in gap.symbols]
    left = tuple(ZERO if gap in moving else gap for gap in gaps)
    return name, left, Series(index, (*limits, *moving, *(-gap for gap in moving)), weight)


def _scaled(
    linear: tuple[Formula, list[_Occurrence]], scale: list[Formula]
) -> tuple[Formula, list[_Occurrence]]:
    entries = [(name, gaps, multiply([weight, *scale])) for name, gaps, weight in linear[1]]
    return multiply([linear[0], *scale]), entries
