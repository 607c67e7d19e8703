"""Exact numbers as decimals, with no floating point on the way."""

from __future__ import annotations

from flint import fmpq, fmpz


def to_places(value: fmpq, places: int, *, truncated: bool = False) -> str:
    """`value` to so many places: cut off toward zero, or rounded with a half away from it."""
    scaled = abs(value) * fmpz(10) ** places
    units = (scaled if truncated else scaled + fmpq(1, 2)).floor()
    digits = str(units).rjust(places + 1, "0")
    sign = "-" if value < 0 and units else ""
    return f"{sign}{digits[:-places]}.{digits[-places:]}" if places else sign + digits
