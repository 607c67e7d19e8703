"""The expected cost of randomized search on the line with turn cost d, derived with SymPy.

The searcher turns at the distances a^(i + U) - d/2 that are positive, for all integers i, with U
uniform in [0, 1), and a fair coin picks the first side.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from operator import add, mul

import sympy
from flint import arb, fmpq

a, d, distance = sympy.symbols("a d OPT", positive=True)
RATIO = 1 + (1 + a) / sympy.log(a)


def derive() -> sympy.Expr:
    """The expected cost. The exponents i + U have density 1, so a sum's mean is an integral."""
    s, rate = sympy.symbols("s rate", positive=True)  # rate is ln a.
    turning_point = sympy.exp(rate * s) - d / 2
    walked = sympy.integrate(sympy.expand(2 * turning_point + d), s)
    first, enough = sympy.log(d / 2) / rate, sympy.log(distance + d / 2) / rate
    too_short = walked.subs(s, enough) - walked.subs(s, first)
    # One exponent lies in [enough, enough + 1). Half of the time it goes to the wrong side.
    wrong_side = (walked.subs(s, enough + 1) - walked.subs(s, enough)) / 2
    return sympy.expand(distance + too_short + wrong_side).subs(rate, sympy.log(a))


def is_zero(expr: sympy.Expr) -> bool:
    return bool(sympy.cancel(expr) == 0)


def has_slope_sign_of_f() -> bool:
    """Whether the ratio's derivative is (a ln a - a - 1) over a positive number."""
    return is_zero(sympy.diff(RATIO, a) * a * sympy.log(a) ** 2 - (a * sympy.log(a) - a - 1))


def enclose(expr: sympy.Expr, values: Mapping[sympy.Symbol, fmpq]) -> arb:
    if expr.is_Symbol:
        return arb(values[expr])
    if expr.is_Rational:
        return arb(fmpq(expr.p, expr.q))
    parts = [enclose(part, values) for part in expr.args]
    if isinstance(expr, sympy.log):
        return parts[0].log()
    if expr.is_Pow:
        return parts[0] ** parts[1]
    return reduce({sympy.Add: add, sympy.Mul: mul}[expr.func], parts)
