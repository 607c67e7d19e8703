"""Counted work, so that a verdict never depends on the clock or on what was checked before."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result")


class Refused(Exception):
    """The kernel does not accept this step."""


class OutOfWork(Exception):
    """The budget is spent."""


@dataclass
class Meter:
    left: int
    memo: dict[Hashable, Any] = field(default_factory=dict)


_METER: ContextVar[Meter] = ContextVar("meter")


@contextmanager
def budget(units: int) -> Iterator[Meter]:
    """All use of the kernel happens inside one of these. Each starts with nothing remembered."""
    gauge = Meter(units)
    token = _METER.set(gauge)
    try:
        yield gauge
    finally:
        _METER.reset(token)


def meter() -> Meter:
    return _METER.get()


def spend(units: int) -> None:
    gauge = _METER.get()
    gauge.left -= units
    if gauge.left < 0:
        raise OutOfWork


def memo() -> dict[Hashable, Any]:
    """Results of pure functions, kept for as long as the budget lasts."""
    return _METER.get().memo


def remembered(function: Callable[[*_Arguments], _Result]) -> Callable[[*_Arguments], _Result]:
    """Memoizes a pure function, whose result nobody alters, for as long as the budget lasts."""

    @wraps(function)
    def recall(*arguments: *_Arguments) -> _Result:
        key, gauge = (function, arguments), _METER.get()
        result: _Result = gauge.memo.get(key, key)
        if result is key:
            result = gauge.memo[key] = function(*arguments)
        return result

    return recall
