"""Expressions, as the parser leaves them: nothing is simplified, so `(g - 1)/(g - 1)` stays."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias, TypeVar

from flint import fmpq

from verifier.base.errors import InputError, Place

_Index = TypeVar("_Index")


@dataclass(frozen=True)
class Located:
    """Anything that an error can point at. Equality ignores the place."""

    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)


class Subscripted:
    """Adds `subscript`, for code that handles only one index. Other code reads `subscripts`."""

    subscripts: tuple[Expr, ...]
    place: Place | None

    @property
    def subscript(self) -> Expr | None:
        """The one subscript, or None for a scalar. Raises `InputError` if there are several."""
        return only(self.subscripts, self.place) if self.subscripts else None


def only(indices: tuple[_Index, ...], place: Place | None = None) -> _Index:
    """The one index or subscript. Code that cannot work with several gets its `InputError` here."""
    if len(indices) != 1:
        message = f"This needs one index, and here there are {len(indices)}."
        raise InputError(message, "Number the entries with a single index.", place)
    return indices[0]


@dataclass(frozen=True)
class Number(Located):
    value: fmpq


@dataclass(frozen=True)
class Name(Located):
    """A parameter, an abbreviation or an index. Never a variable or a multiplier."""

    name: str


@dataclass(frozen=True)
class Entry(Located, Subscripted):
    """A variable or a multiplier: `x[i]`, or with no subscripts the scalar `B`."""

    name: str
    subscripts: tuple[Expr, ...] = ()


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


def number(value: fmpq | int) -> Expr:
    """The expression for a rational. As in a file, a minus sign is a node of its own."""
    return Number(fmpq(value)) if value >= 0 else Negate(Number(-fmpq(value)))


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

    indices: tuple[str, ...]
    conditions: tuple[Condition, ...]

    @property
    def index(self) -> str:
        """The one index. Raises `InputError` if there are several."""
        return only(self.indices, self.place)
