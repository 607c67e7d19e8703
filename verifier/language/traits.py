"""An expression's traits, with its abbreviations expanded: its linear form, size and depth."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias, assert_never

from flint import fmpq

from verifier.base.errors import InputError
from verifier.language import size_limits
from verifier.language.syntax import (
    Add,
    Entry,
    Expr,
    Multiply,
    Name,
    Negate,
    Number,
    Power,
    Reciprocal,
    Sum,
)

# The coefficient of each name, and under "" the constant. A name that cancels keeps its key.
Coefficients: TypeAlias = dict[str, fmpq]


class Traits(NamedTuple):
    """What the reader needs to know of an expression, to check its use and the size limits.

    `linear` is None unless it is linear in the parameters and indices. `size` estimates the bits,
    or the degree, of its numerator and of its denominator.
    """

    linear: Coefficients | None = None
    real: str | None = None  # A real parameter that it mentions.
    entry: str | None = None  # A variable or a multiplier that it mentions.
    size: tuple[int, int] = (1, 0)
    depth: int = 0

    @property
    def constant(self) -> fmpq | None:
        return self.linear[""] if self.linear is not None and len(self.linear) == 1 else None


def of_name(name: str, *, integer: bool) -> Traits:
    return Traits({"": fmpq(0), name: fmpq(1)}, real=None if integer else name)


def depth_above(expr: Expr, parts: Sequence[Traits]) -> int:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > size_limits.DEPTH:
        raise InputError(
            f"With its abbreviations expanded, this is over the limit of {size_limits.DEPTH} "
            "operations inside one another.",
            "Write it with fewer levels, or as a recurrence.",
            expr.place,
        )
    return depth


class TraitFinder:
    """Works out traits from the leaves up, and raises `InputError` at a size limit."""

    def __init__(self) -> None:
        self._work = 0

    def combine(self, expr: Expr, parts: Sequence[Traits]) -> Traits:
        """The traits of `expr` from those of its children."""
        depth = depth_above(expr, parts)
        linear = self._linear(expr, parts)
        size = _estimate(expr, parts) if linear is None else self._measure(linear, expr)
        _check_size(size, expr)
        real = next((part.real for part in parts if part.real), None)
        entry = next((part.entry for part in parts if part.entry), None)
        return Traits(linear, real, entry, size, depth)

    def _linear(self, expr: Expr, parts: Sequence[Traits]) -> Coefficients | None:
        forms = [part.linear for part in parts if part.linear is not None]
        if len(forms) < len(parts):
            return None
        match expr:
            case Number(value):
                return {"": value}
            case Negate():
                return {name: -value for name, value in forms[0].items()}
            case Add():
                total: Coefficients = {}
                for form in forms:
                    changed = {name: total.get(name, 0) + value for name, value in form.items()}
                    self._measure(changed, expr)
                    total |= changed
                return total
            case Multiply():
                if sum(len(form) > 1 for form in forms) > 1:
                    return None
                *constants, product = sorted(forms, key=len)
                for form in constants:
                    product = {name: value * form[""] for name, value in product.items()}
                    self._measure(product, expr)
                return product
            case Reciprocal():
                return {"": 1 / divisor} if (divisor := parts[0].constant) else None
            case Power():
                base, exponent = parts[0].constant, parts[1].constant
                if base is None or exponent is None or exponent.q != 1:
                    return None
                if base == 0:
                    return None if exponent < 0 else {"": fmpq(int(exponent == 0))}
                _check_size(_estimate(expr, parts), expr)
                return {"": base ** int(exponent.p % 2 if abs(base) == 1 else exponent.p)}
            case Name() | Entry() | Sum():
                return None
        assert_never(expr)

    def _measure(self, linear: Coefficients, expr: Expr) -> tuple[int, int]:
        above = max(value.p.bit_length() for value in linear.values())
        below = max(value.q.bit_length() for value in linear.values())
        size = max(above - 1, int(len(linear) > 1)), below - 1
        _check_size(size, expr)
        self._work += len(linear) * (100 + above + below)
        if self._work > size_limits.WORK_BITS:
            message = "The constants in this file take more arithmetic than the limit allows."
            raise InputError(message, "Use fewer or smaller numbers.", expr.place)
        return size


def _estimate(expr: Expr, parts: Sequence[Traits]) -> tuple[int, int]:
    above = sum(part.size[0] for part in parts)
    below = sum(part.size[1] for part in parts)
    match expr:
        case Add() if any(part.entry for part in parts):  # No common denominator is needed.
            return max(part.size[0] for part in parts), max(part.size[1] for part in parts)
        case Add():
            return max(part.size[0] - part.size[1] for part in parts) + below, below
        case Reciprocal():
            return below, above
        case Power() if (exponent := parts[1].constant) is not None:
            above, below = (int(abs(exponent.p)) * bits for bits in parts[0].size)
            return (above, below) if exponent >= 0 else (below, above)
        case Number() | Name() | Entry() | Negate() | Multiply() | Power() | Sum():
            return above, below
    assert_never(expr)


def _check_size(size: tuple[int, int], expr: Expr) -> None:
    if max(size) > size_limits.NUMBER_BITS:
        raise InputError(
            f"This is too large: the limit on a number is {size_limits.NUMBER_BITS:,} bits, and "
            "that on a formula's degree is the same.",
            "Use smaller numbers and exponents, or a parameter.",
            expr.place,
        )
