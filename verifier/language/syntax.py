"""Expressions, as the parser leaves them: nothing is simplified, so `(g - 1)/(g - 1)` stays."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from flint import fmpq

from verifier.base.errors import Place


@dataclass(frozen=True)
class Located:
    """Anything that an error can point at. Equality ignores the place."""

    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Number(Located):
    value: fmpq


@dataclass(frozen=True)
class Name(Located):
    """A parameter, an abbreviation or an index. Never a variable or a multiplier."""

    name: str


@dataclass(frozen=True)
class Entry(Located):
    """A variable or a multiplier: `x[i]`, or with no index the scalar `B`."""

    name: str
    index: Expr | None


@dataclass(frozen=True)
class Add(Located):
    """`a - b` is `Add((a, Negate(b)))`."""

    terms: tuple[Expr, ...]


@dataclass(frozen=True)
class Negate(Located):
    operand: Expr


@dataclass(frozen=True)
class Multiply(Located):
    """`a/b` is `Multiply((a, Reciprocal(b)))`."""

    factors: tuple[Expr, ...]


@dataclass(frozen=True)
class Reciprocal(Located):
    operand: Expr


@dataclass(frozen=True)
class Power(Located):
    base: Expr
    exponent: Expr


@dataclass(frozen=True)
class Sum(Located):
    """`sum(body for index in first..last)`. The index shadows no other name."""

    body: Expr
    index: str
    first: Expr
    last: Expr


Expr: TypeAlias = Number | Name | Entry | Add | Negate | Multiply | Reciprocal | Power | Sum
Relation: TypeAlias = Literal["<", "<=", "=", ">=", ">", "!="]


@dataclass(frozen=True)
class Condition(Located):
    """One comparison. A chain such as `1 < r <= 2` is two of them."""

    left: Expr
    relation: Relation
    right: Expr


@dataclass(frozen=True)
class Range(Located):
    """A `for` clause: the integers that meet every condition.

    The conditions use `<`, `<=`, `>` or `>=` and are linear in the integer names, with rational
    coefficients. The range may be empty, and may lack an end on either side.
    """

    index: str
    conditions: tuple[Condition, ...]


def children(expr: Expr) -> tuple[Expr, ...]:
    """The expressions directly inside `expr`."""
    match expr:
        case Add(parts) | Multiply(parts):
            return parts
        case Negate(operand) | Reciprocal(operand):
            return (operand,)
        case Power(base, exponent):
            return (base, exponent)
        case Sum(body, _, first, last):
            return (first, last, body)
        case Entry(_, index) if index is not None:
            return (index,)
    return ()


def walk(expr: Expr) -> list[Expr]:
    """`expr` and everything inside it, outermost first. Abbreviations are not opened."""
    found = [expr]
    for node in found:
        found.extend(children(node))
    return found
