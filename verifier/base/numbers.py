"""Exact numbers from text and as text, with no floating point on the way."""

from __future__ import annotations

import re
from fractions import Fraction

from flint import fmpq, fmpz

from verifier.base.errors import InputError


def to_places(value: fmpq, places: int, *, truncated: bool = False) -> str:
    """`value` to so many places: cut off toward zero, or rounded with a half away from it."""
    scaled = abs(value) * fmpz(10) ** places
    units = (scaled if truncated else scaled + fmpq(1, 2)).floor()
    digits = str(units).rjust(places + 1, "0")
    sign = "-" if value < 0 and units else ""
    return f"{sign}{digits[:-places]}.{digits[-places:]}" if places else sign + digits


def brief(value: fmpq | int) -> str:
    """A number for a message: exact unless it is very long."""
    text = str(fmpq(value))
    return text if len(text) <= 80 else f"{text[:30]}...{text[-10:]} ({len(text)} characters)"


def rational(name: str, value: str | int | fmpq | Fraction) -> fmpq:
    """Read `3`, `-3/2` or `0.25` exactly."""
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    if isinstance(value, int | fmpz | fmpq):
        return fmpq(value)
    pattern = r"\s*([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?\s*(?:/\s*(0*[1-9][0-9]*)\s*)?"
    match = re.fullmatch(pattern, value) if isinstance(value, str) else None
    if match is None:
        message = f"The value {value!r} of {name} is not an exact number."
        raise InputError(message, "Write an integer, a fraction or a decimal: 3, 3/2 or 0.25.")
    sign, whole, decimals, divisor = match.groups("")
    size = fmpq(fmpz(whole + decimals), fmpz(10) ** len(decimals) * fmpz(divisor or "1"))
    return -size if sign == "-" else size
