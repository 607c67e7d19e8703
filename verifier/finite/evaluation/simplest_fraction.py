"""The simplest fraction in an interval, found by continued fractions."""

from __future__ import annotations

from flint import fmpq


def simplest_between(low: fmpq | None, high: fmpq | None) -> fmpq:
    """The fraction of least height strictly between the two. None is a missing end."""
    if (low is None or low < 0) and (high is None or high > 0):
        return fmpq(0)
    if low is None or low < 0:
        return -simplest_between(None if high is None else -high, None if low is None else -low)
    wholes = []
    while high is not None and low.floor() + 1 >= high:
        whole = low.floor()
        wholes.append(whole)
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    value = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value
