"""Fourier-Motzkin elimination, with rounding where every unknown is an integer.

`infeasible` is right whenever it says yes. It may miss a system that has no integer solution.
"""

from __future__ import annotations

from math import gcd
from typing import NamedTuple, TypeAlias

from verifier.kernel.work import remembered, spend

Unknown: TypeAlias = tuple[bool, str]  # Whether it is an integer, and its name.


class Inequality(NamedTuple):
    """The weighted sum of the unknowns, plus the constant, is >= 0, or > 0 if strict."""

    weights: tuple[tuple[Unknown, int], ...]
    constant: int
    strict: bool


def inequality(weights: dict[Unknown, int], constant: int, strict: bool) -> Inequality:
    kept = sorted((unknown, weight) for unknown, weight in weights.items() if weight)
    divisor = gcd(*(weight for _, weight in kept))
    if all(integer for (integer, _), _ in kept):
        constant, strict = constant - int(strict), False
    else:
        divisor = gcd(divisor, constant)
    divisor = divisor or 1
    return Inequality(tuple((u, w // divisor) for u, w in kept), constant // divisor, strict)


_FALSE = frozenset([Inequality((), -1, False)])


def infeasible(rows: frozenset[Inequality]) -> bool:
    return project(rows, frozenset()) == _FALSE


@remembered
def project(rows: frozenset[Inequality], kept: frozenset[Unknown]) -> frozenset[Inequality]:
    """Consequences of `rows` that mention only the `kept` unknowns."""
    system = list(rows)
    while True:
        # Of two rows with the same weights, the one that is left out follows from the other.
        system.sort(key=lambda row: (-row.constant, row.strict))
        tightest = {row.weights: row for row in system}
        if () in tightest and tightest.pop(()).constant < 0:
            return _FALSE
        sides: dict[Unknown, tuple[list[Inequality], list[Inequality]]] = {}
        for row in tightest.values():
            for unknown, weight in row.weights:
                if unknown not in kept:
                    sides.setdefault(unknown, ([], []))[weight > 0].append(row)
        if not sides:
            return frozenset(tightest.values())
        chosen = min(sides, key=lambda u: (len(sides[u][0]) * len(sides[u][1]), u))
        uppers, lowers = sides[chosen]
        spend(1 + len(system) // 2 + len(uppers) * len(lowers))
        system = list(set(tightest.values()).difference(uppers, lowers))
        system += [_cancel(chosen, lower, upper) for lower in lowers for upper in uppers]


def _cancel(unknown: Unknown, lower: Inequality, upper: Inequality) -> Inequality:
    first, second = dict(lower.weights), dict(upper.weights)
    a, b = -second[unknown], first[unknown]
    weights = {u: a * first.get(u, 0) + b * second.get(u, 0) for u in first | second}
    bits = max(map(abs, weights.values())).bit_length()
    spend(bits // 256 + (bits // 1024) ** 2)  # Weights double in length with each elimination.
    constant = a * lower.constant + b * upper.constant
    return inequality(weights, constant, lower.strict or upper.strict)
