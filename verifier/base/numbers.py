"""Exact numbers from text and as text, with no floating point on the way."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpz

from verifier.base.errors import InputError

_LARGEST_EXPONENT = 1000
_NUMERAL = re.compile(
    r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?"  # A decimal,
    r"(?:\s*/\s*([0-9]+)|\s*([eE][-+]?[0-9]+))?"  # then perhaps a divisor or an exponent.
)
_SPELLING = "Write it like `3`, `-1/2`, `0.25` or `1e-3`, with a point for the decimals."
_DIGITS_AT_EACH_END = 10


@dataclass(frozen=True)
class Numeral:
    """A number, and how it was written. `1.50e-3` has 2 places, suffix `e-3` and scale 1/1000.

    A fraction such as `1/3` is not rounded to any place, so its `places` is None.
    """

    value: fmpq
    places: int | None
    suffix: str
    scale: fmpq


def read_numeral(text: str, name: str = "") -> Numeral:
    """Reads `3`, `-1/2`, `0.25` or `1e-3`. Errors say that `text` is the value of `name`."""
    subject = f"The value `{brief(text)}` of {name}" if name else f"`{brief(text)}`"
    found = _NUMERAL.fullmatch(text.strip().replace("−", "-"))
    if found is None:
        raise InputError(f"{subject} is not a number.", _SPELLING)
    sign, whole, decimals, divisor, suffix = found.groups("")
    digits, denominator = whole + decimals, fmpz(divisor or 1)
    if denominator == 0:
        raise InputError(f"{subject} divides by zero.", "Give a denominator other than 0.")
    exponent = fmpz(suffix[1:].lstrip("+") or 0)
    # A short text must not stand for a huge number, but an exponent may undo a long row of digits.
    if abs(exponent) > _LARGEST_EXPONENT + len(digits):
        mend = f"Keep the exponent between -{_LARGEST_EXPONENT} and {_LARGEST_EXPONENT}."
        raise InputError(f"{subject} is out of range.", mend)
    scale = fmpq(10) ** int(exponent)
    size = fmpq(fmpz(digits), fmpz(10) ** len(decimals) * denominator) * scale
    return Numeral(
        -size if sign == "-" else size, None if divisor else len(decimals), suffix, scale
    )


def rational(name: str, value: str | int | fmpq | Fraction) -> fmpq:
    """The exact number that a user gave for `name`. A float is refused: it is already rounded."""
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    if isinstance(value, int | fmpz | fmpq):
        return fmpq(value)
    if isinstance(value, str):
        return read_numeral(value, name).value
    message = f"The value {value!r} of {name} is not an exact number."
    raise InputError(message, 'Give an integer, a `Fraction`, or text such as "3/2" or "0.25".')


def to_places(value: fmpq, places: int, *, truncated: bool = False) -> str:
    """`value` to so many places: cut off toward zero, or rounded, with ties away from zero."""
    scaled = abs(value) * fmpz(10) ** places
    units = (scaled if truncated else scaled + fmpq(1, 2)).floor()
    digits = str(units).rjust(places + 1, "0")
    sign = "-" if value < 0 and units else ""
    return f"{sign}{digits[:-places]}.{digits[-places:]}" if places else sign + digits


def brief(number: fmpq | int | str, longest: int = 80, *, counted: bool = True) -> str:
    """A number for people to read: in full, unless it has more than `longest` characters.

    Then a long numerator or denominator loses its middle, and if `counted` says how many digits
    it has. Text that is no integer or fraction, such as `diverges`, stays as it is.
    """
    text = number if isinstance(number, str) else str(fmpq(number))
    if len(text) <= longest:
        return text

    def shortened(part: str) -> str:
        digits = part.lstrip("-")
        ends = f"{part[:_DIGITS_AT_EACH_END]}...{part[-_DIGITS_AT_EACH_END:]}"
        short = f"{ends} ({len(digits):,} digits)" if counted else ends
        return short if digits.isdigit() and len(short) < len(part) else part

    return "/".join(map(shortened, text.split("/")))
