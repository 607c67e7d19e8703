"""Proofs as search holds them, and as the plain data that the kernel takes in their place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from typing import TypeAlias, assert_never, get_args

from flint import fmpq, fmpq_mpoly

from verifier.kernel import proof as kernel
from verifier.kernel.context import Goal, Rule
from verifier.kernel.data import frozen
from verifier.kernel.formulas import (
    Bind,
    Formula,
    Function,
    Product,
    Raise,
    Read,
    Series,
    Total,
    When,
    parts,
)
from verifier.kernel.terms import Atom, Exponential, Kind, Prefix, Symbol, Term, Value
from verifier.kernel.work import Refused

Plain: TypeAlias = "str | int | list[Plain]"

# The names of a sum, a product and a power: in a term, and in a formula.
_NOW, _LATER = ("add", "multiply", "power"), ("total", "product", "raise")


@dataclass(frozen=True, eq=False)
class Proof:
    """A step, and a proof of each goal that it leaves."""

    rule: Rule
    children: tuple[Proof, ...] = ()

    def as_data(self) -> Plain:
        return [self.rule.name, as_data(self.rule), *(child.as_data() for child in self.children)]


def step(rule: Rule, goal: Goal) -> list[Goal]:
    """The goals that `rule` leaves. The kernel builds it from plain data, as in replay."""
    return kernel.step(rule.name, frozen(as_data(rule)), goal)[1]


def replay(proof: Proof, goal: Goal) -> kernel.Derivation:
    return kernel.replay(frozen(proof.as_data()), goal)


def as_data(argument: object) -> Plain:
    return _Encoder().argument(argument)


class _Encoder:
    """Writes a rule's arguments as plain data, in which each binder needs a name of its own."""

    def __init__(self) -> None:
        self._names: dict[Symbol, str] = {}

    def argument(self, argument: object) -> Plain:
        match argument:
            case None:
                return []
            case int():
                return int(argument)
            case str() | fmpq():
                return str(argument)
            case Symbol():
                return self._name(argument)
            case Term():
                return self._term(argument)
            case Function(binders, body):
                return [self.argument(binders), self._formula(body)]
            case frozenset():
                return [*sorted(argument)]
            case _ if isinstance(argument, get_args(Formula)):
                return self._formula(argument)
            case _ if isinstance(argument, tuple) or is_dataclass(argument):
                return [*map(self.argument, parts(argument))]
        raise TypeError(f"no rule takes a {type(argument).__name__}")

    def _name(self, symbol: Symbol) -> str:
        if symbol.kind is Kind.FREE:
            return symbol.name
        if not symbol.is_binder:
            raise Refused("an argument still has an unknown in it")
        name = symbol.name
        while symbol not in self._names and name in self._names.values():
            name += "'"
        return self._names.setdefault(symbol, name)

    def _formula(self, formula: Formula) -> Plain:
        match formula:
            case Term():
                return self._inner_term(formula)
            case Total(terms):
                return ["total", *map(self._formula, terms)]
            case Product(factors):
                return ["product", *map(self._formula, factors)]
            case Raise(base, exponent):
                return ["raise", self._formula(base), self._formula(exponent)]
            case Read(sequence, subscripts):
                return ["read", sequence, *map(self._term, subscripts)]
            case When(test, signs, body):
                return ["when", self._formula(test), self.argument(signs), self._formula(body)]
            case Series(binder, bounds, body):
                return ["series", self._name(binder), self.argument(bounds), self._formula(body)]
            case Bind(binders, values, body):
                function = self.argument(Function(binders, body))
                return ["apply", function, *map(self._formula, values)]
        assert_never(formula)

    def _inner_term(self, term: Term) -> Plain:
        """A divisor or a base inside a formula may be valid only under its guards and on its
        ranges. So it goes as a formula, which the kernel evaluates there."""
        if term.bottom.is_one() and not any(isinstance(atom, Exponential) for atom in term.atoms):
            return self._term(term)
        return self._quotient(term, self._inner_term, _LATER)

    def _term(self, term: Term) -> Plain:
        return self._quotient(term, self._term, _NOW)

    def _quotient(
        self, term: Term, inner: Callable[[Term], Plain], names: tuple[str, str, str]
    ) -> Plain:
        add, multiply, power = names
        atoms = [self._atom(atom, inner, power) for atom in term.atoms]

        def polynomial(side: fmpq_mpoly) -> Plain:
            summands: list[Plain] = []
            for counts, coefficient in side.terms():
                used = ((atom, n) for atom, n in zip(atoms, counts, strict=True) if n)
                factors = [atom if n == 1 else [power, atom, str(n)] for atom, n in used]
                if coefficient != 1 or not factors:
                    factors.append(str(coefficient))
                summands.append(_joined(multiply, factors))
            return _joined(add, summands)

        if term.bottom.is_one():
            return polynomial(term.top)
        return [multiply, polynomial(term.top), [power, polynomial(term.bottom), "-1"]]

    def _atom(self, atom: Atom, inner: Callable[[Term], Plain], power: str) -> Plain:
        match atom:
            case Symbol():
                return ["bound" if atom.is_binder else "name", self._name(atom)]
            case Exponential():
                return [power, inner(atom.base), inner(atom.exponent)]
            case Value():
                return ["entry", atom.sequence, *map(self._term, atom.subscripts)]
            case Prefix():
                fields = (atom.sequence, atom.degree, atom.offset, atom.ratio, atom.end)
                return ["prefix", *map(self.argument, fields)]
        raise TypeError(f"no term holds a {type(atom).__name__}")


def _joined(operation: str, operands: list[Plain]) -> Plain:
    return operands[0] if len(operands) == 1 else [operation, *operands]
