"""A rule's arguments, built from plain data: strings, integers and lists.

Every object is made here, so it has the type that its field declares and mentions only names in
scope. Terms are made by the operations that evaluation uses, under the goal's facts, so each is
valid at every point of the goal's context and at every value of the bound indices.

The format is private. A number is a string such as "-3/2", any other term or formula is a list
that starts with its kind, None is the empty list, and a record lists its fields in order.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, TypeAlias, get_args, get_origin, get_type_hints

from flint import fmpq

from verifier.kernel.binders import proof_binder
from verifier.kernel.context import Context
from verifier.kernel.evaluate import pieces
from verifier.kernel.facts import ANY, Signs
from verifier.kernel.formulas import (
    Formula,
    Function,
    Product,
    Raise,
    Read,
    Series,
    Total,
    When,
)
from verifier.kernel.powers import integer, power, prefix
from verifier.kernel.terms import ZERO, Symbol, Term, Value, product
from verifier.kernel.work import Refused, remembered, spend

Data: TypeAlias = "str | int | tuple[Data, ...]"

_NUMBER = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")
_EXACT_IN_JSON = 2**53


def frozen(thing: object) -> Data:
    """A copy of plain data that nobody can alter. No method of any other object is ever called."""
    if type(thing) is list:
        spend(1 + len(thing) // 8)
        return tuple(map(frozen, thing))
    if type(thing) is str:
        spend(len(thing) // 64)
        return thing
    if type(thing) is int and abs(thing) < _EXACT_IN_JSON:
        return thing
    raise Refused("a proof holds only strings, small integers and lists")


@remembered
def field_types(kind: type) -> tuple[Any, ...]:
    return tuple(get_type_hints(kind)[field.name] for field in fields(kind))


@dataclass(frozen=True)
class Builder:
    """Builds for a goal in `context`, at a place where the indices in `bound` are bound."""

    context: Context
    bound: frozenset[str] = frozenset()

    def build(self, kind: Any, data: Data) -> Any:
        """The value of this type that `data` describes."""
        inner = get_args(kind)
        if kind in _BUILDERS:
            return _BUILDERS[kind](self, data)
        match data:
            case int() | str() if type(data) is kind:
                return data
            case 0 | 1 if kind is bool:
                return bool(data)
            case _ if get_origin(kind) is UnionType and inner[1:] == (NoneType,):
                return None if data == () else self.build(inner[0], data)
            case tuple() if get_origin(kind) is tuple:
                return self._each(inner[:1] * len(data) if ... in inner else inner, data)
            case tuple() if isinstance(kind, type) and is_dataclass(kind):
                return kind(*self._each(field_types(kind), data))
        raise Refused("an argument is not of the type that its place asks for")

    def _each(self, kinds: tuple[Any, ...], data: tuple[Data, ...]) -> tuple[Any, ...]:
        if len(kinds) != len(data):
            raise Refused("a list of arguments has the wrong length")
        return tuple(map(self.build, kinds, data))

    def number(self, data: Data) -> fmpq:
        if not (isinstance(data, str) and _NUMBER.fullmatch(data)):
            raise Refused("this is not a number")
        spend(len(data) ** 2 // 2**20)  # Putting a long fraction in lowest terms.
        return fmpq(data)

    def signs(self, data: Data) -> Signs:
        if not (isinstance(data, tuple) and ANY.issuperset(data)):
            raise Refused("this is not a set of signs")
        return ANY.intersection(data)

    def symbol(self, data: Data) -> Symbol:
        """The context's own symbol of this name. Its binders belong to the goal, not the proof."""
        for symbol in self.context.values:
            if symbol.name == data and not symbol.is_binder:
                return symbol
        raise Refused("an argument mentions a name that is not in scope")

    def term(self, data: Data) -> Term:
        facts = self.context.facts
        match data:
            case str():
                return Term.of(self.number(data))
            case ("bound", str(name)):
                if name not in self.bound:
                    raise Refused("an argument mentions an index that is not in scope")
                return proof_binder(name).term
            case ("name", name):
                return self.context.values[self.symbol(name)]
            case ("add", *terms):
                return sum(map(self.term, terms), ZERO)
            case ("multiply", *factors):
                return product(map(self.term, factors))
            case ("power", base, exponent):
                return power(self.term(base), self.term(exponent), facts)
            case ("entry", name, *subscripts):
                return Value(self._sequence(name), *self._subscripts(subscripts)).term
            case ("prefix", name, int(degree), offset, ratio, end):
                name, last = self.build(str | None, name), self.build(Term | None, end)
                sequence = None if name is None else self._sequence(name)
                return prefix(sequence, degree, self.number(offset), self.term(ratio), last, facts)
        raise Refused("this is not a term")

    def formula(self, data: Data) -> Formula:
        match data:
            case ("total", *terms):
                return Total(tuple(map(self.formula, terms)))
            case ("product", *factors):
                return Product(tuple(map(self.formula, factors)))
            case ("raise", base, exponent):
                return Raise(self.formula(base), self.formula(exponent))
            case ("read", name, *subscripts):
                return Read(self._sequence(name), self._subscripts(subscripts))
            case ("when", test, signs, body):
                return When(self.formula(test), self.signs(signs), self.formula(body))
            case ("series", name, tuple(bounds), body):
                [binder], inside = self._binding((name,))
                return Series(binder, tuple(map(inside.term, bounds)), inside.formula(body))
            case ("apply", function, *values):
                return self.function(function)(*map(self.formula, values))
        return self.term(data)

    def function(self, data: Data) -> Function:
        match data:
            case (tuple(names), body):
                binders, inside = self._binding(names)
                return Function(binders, inside.formula(body))
        raise Refused("this is not a function")

    def _binding(self, data: tuple[Data, ...]) -> tuple[tuple[Symbol, ...], Builder]:
        """These binders have a kind of their own, and capture none of the file's or a rule's."""
        names = [name for name in data if isinstance(name, str)]
        if len(set(names)) != len(data):
            raise Refused("these are not the names of distinct binders")
        return tuple(map(proof_binder, names)), Builder(self.context, self.bound.union(names))

    def _subscripts(self, data: Sequence[Data]) -> tuple[Term, ...]:
        return tuple([integer(self.term(subscript)) for subscript in data])

    def _sequence(self, data: Data) -> str:
        name: str = self.build(str, data)
        pieces(name, self.context)
        return name


_BUILDERS = {
    fmpq: Builder.number,
    Signs: Builder.signs,
    Symbol: Builder.symbol,
    Term: Builder.term,
    Formula: Builder.formula,
    Function: Builder.function,
}
