"""Proofs as search holds them, and as the plain data that the kernel takes in their place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from typing import TypeAlias, get_args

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
from verifier.kernel.terms import Atom, Exponential, Prefix, Symbol, Term, Value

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
    """The goals that `rule` leaves. It goes through the door, so replay will see the same ones."""
    return kernel.step(rule.name, frozen(as_data(rule)), goal)[1]


def replay(proof: Proof, goal: Goal) -> kernel.Derivation:
    return kernel.replay(frozen(proof.as_data()), goal)


def as_data(argument: object) -> Plain:
    match argument:
        case None:
            return []
        case int():
            return int(argument)
        case str() | fmpq():
            return str(argument)
        case Symbol():
            return argument.name
        case Term():
            return _term(argument)
        case Function(binders, body):
            return [as_data(binders), _formula(body)]
        case frozenset():
            return [*sorted(argument)]
        case _ if isinstance(argument, get_args(Formula)):
            return _formula(argument)
        case _ if isinstance(argument, tuple) or is_dataclass(argument):
            return [*map(as_data, parts(argument))]
    raise TypeError(f"no rule takes a {type(argument).__name__}")


def _formula(formula: Formula) -> Plain:
    match formula:
        case Term():
            return _inner_term(formula)
        case Total(terms):
            return ["total", *map(_formula, terms)]
        case Product(factors):
            return ["product", *map(_formula, factors)]
        case Raise(base, exponent):
            return ["raise", _formula(base), _formula(exponent)]
        case Read(sequence, index):
            return ["read", sequence, _term(index)]
        case When(test, signs, body):
            return ["when", _formula(test), as_data(signs), _formula(body)]
        case Series(binder, bounds, body):
            return ["series", binder.name, as_data(bounds), _formula(body)]
        case Bind(binders, values, body):
            return ["apply", as_data(Function(binders, body)), *map(_formula, values)]


def _inner_term(term: Term) -> Plain:
    """A divisor or a base inside a formula may be valid only under its guards and on its ranges.
    So it goes as a formula, which the kernel evaluates there."""
    if term.bottom.is_one() and not any(isinstance(atom, Exponential) for atom in term.atoms):
        return _term(term)
    return _quotient(term, _inner_term, _LATER)


def _term(term: Term) -> Plain:
    return _quotient(term, _term, _NOW)


def _quotient(term: Term, inner: Callable[[Term], Plain], names: tuple[str, str, str]) -> Plain:
    add, multiply, power = names

    def polynomial(side: fmpq_mpoly) -> Plain:
        summands: list[Plain] = []
        for counts, coefficient in side.terms():
            used = ((a, n) for a, n in zip(term.atoms, counts, strict=True) if n)
            factors = [
                _atom(a, inner, power) if n == 1 else [power, _atom(a, inner, power), str(n)]
                for a, n in used
            ]
            if coefficient != 1 or not factors:
                factors.append(str(coefficient))
            summands.append(_joined(multiply, factors))
        return _joined(add, summands)

    if term.bottom.is_one():
        return polynomial(term.top)
    return [multiply, polynomial(term.top), [power, polynomial(term.bottom), "-1"]]


def _joined(operation: str, operands: list[Plain]) -> Plain:
    return operands[0] if len(operands) == 1 else [operation, *operands]


def _atom(atom: Atom, inner: Callable[[Term], Plain], power: str) -> Plain:
    match atom:
        case Symbol():
            return ["name", atom.name]
        case Exponential():
            return [power, inner(atom.base), inner(atom.exponent)]
        case Value():
            return ["entry", atom.sequence, _term(atom.index)]
        case Prefix():
            fields = (atom.sequence, atom.degree, atom.offset, atom.ratio, atom.end)
            return ["prefix", *map(as_data, fields)]
    raise TypeError(f"no term holds a {type(atom).__name__}")
