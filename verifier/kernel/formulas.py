"""Formulas, which denote numbers, and claims, which are true or false.

Every formula denotes a number at every point: 1/0, a power that is undefined and a series that is
not absolutely convergent all denote 0. That the user's own expressions never lean on this is an
obligation, and evaluation refuses to compute with any of the three.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Literal, TypeAlias

from verifier.kernel.facts import NEGATIVE, NONNEGATIVE, NULL, Signs
from verifier.kernel.labels import Subject
from verifier.kernel.terms import ONE, Symbol, Term, on_line
from verifier.kernel.work import Refused, spend


@dataclass(frozen=True, eq=False)
class Total:
    terms: tuple[Formula, ...]


@dataclass(frozen=True, eq=False)
class Product:
    factors: tuple[Formula, ...]


@dataclass(frozen=True, eq=False)
class Raise:
    base: Formula
    exponent: Formula


@dataclass(frozen=True, eq=False)
class Read:
    """An entry of the evidence. A scalar has no subscripts."""

    sequence: str
    subscripts: tuple[Term, ...]

    @staticmethod
    def at(sequence: str, *subscripts: Term) -> Read:
        return Read(sequence, subscripts)

    @property
    def index(self) -> Term:
        return on_line(self.subscripts)


@dataclass(frozen=True, eq=False)
class When:
    """`body` where the sign of `test` is among `signs`, and 0 elsewhere."""

    test: Formula
    signs: Signs
    body: Formula


@dataclass(frozen=True, eq=False)
class Series:
    """The sum of `body` over the integers `binder` at which every bound is >= 0."""

    binder: Symbol
    bounds: tuple[Term, ...]
    body: Formula


@dataclass(frozen=True, eq=False)
class Bind:
    """`body`, with all the binders given their values at once."""

    binders: tuple[Symbol, ...]
    values: tuple[Formula, ...]
    body: Formula


Formula: TypeAlias = Term | Total | Product | Raise | Read | When | Series | Bind


@dataclass(frozen=True, eq=False)
class Function:
    binders: tuple[Symbol, ...]
    body: Formula

    def __call__(self, *values: Formula) -> Formula:
        if len(values) != len(self.binders):
            raise Refused("a function has the wrong number of arguments")
        return Bind(self.binders, values, self.body)


def plus(*terms: Formula) -> Formula:
    return Total(terms)


def times(*factors: Formula) -> Formula:
    return Product(factors)


def minus(left: Formula, right: Formula) -> Formula:
    return plus(left, times(-ONE, right))


def where_zero(tests: Sequence[Formula], body: Formula) -> Formula:
    for test in tests:
        body = When(test, NULL, body)
    return body


def absolute(formula: Formula) -> Formula:
    return minus(When(formula, NONNEGATIVE, formula), When(formula, NEGATIVE, formula))


def over(top: Formula, bottom: Formula) -> Formula:
    return times(top, Raise(bottom, -ONE))


@dataclass(frozen=True, eq=False)
class Holds:
    """The sign of `formula` is among `signs`."""

    formula: Formula
    signs: Signs


@dataclass(frozen=True, eq=False)
class Integer:
    formula: Formula


@dataclass(frozen=True, eq=False)
class Decays:
    """The terms of `series` are absolutely summable, tend to 0, or are 0 but for finitely many.

    Terms that tend to 0 must also be 0 below some index.
    """

    series: Series
    how: Literal["summable", "vanishing", "finite"]


@dataclass(frozen=True, eq=False)
class ForAll:
    """`claim` holds at each integer `binder` at which every bound is >= 0."""

    binder: Symbol
    bounds: tuple[Term, ...]
    claim: Claim


@dataclass(frozen=True, eq=False)
class Assume:
    premise: Holds
    claim: Claim


@dataclass(frozen=True, eq=False)
class Both:
    claims: tuple[Claim, ...]


@dataclass(frozen=True, eq=False)
class About:
    """`claim`, with what it is about: a subject, its subscripts, and a comparison's two sides."""

    subject: Subject
    claim: Claim
    subscripts: tuple[Term, ...] = ()
    sides: tuple[Formula, str, Formula] | None = None


class Special:
    """A claim that is defined beside the rules that prove it."""


Claim: TypeAlias = Holds | Integer | Decays | ForAll | Assume | Both | About | Special


def parts(thing: object) -> tuple[object, ...]:
    if is_dataclass(thing):
        return tuple(getattr(thing, field.name) for field in fields(thing))
    return thing if isinstance(thing, tuple) else ()


def reads(thing: object) -> bool:
    """Whether `thing` mentions a sequence of the evidence."""
    spend(1)
    if isinstance(thing, Term):
        return thing.reads
    return isinstance(thing, Read) or any(map(reads, parts(thing)))
