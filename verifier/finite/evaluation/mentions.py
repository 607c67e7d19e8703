"""What a certificate mentions: its expressions, and the names and divisors in them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import assert_never

from verifier.language import syntax, tree
from verifier.language.certificate import Certificate
from verifier.language.syntax import Expr


class Mentions:
    """The parameters and indices that expressions mention, with abbreviations opened."""

    def __init__(self, certificate: Certificate) -> None:
        self._known: dict[int, tuple[Expr, frozenset[str]]] = {}
        self._opened: dict[str, frozenset[str]] = {}
        for each in certificate.abbreviations:
            self._opened[each.name] = self.of(each.value)

    def of(self, expr: Expr) -> frozenset[str]:
        if id(expr) not in self._known:
            if isinstance(expr, syntax.Name):
                names = self._opened.get(expr.name, frozenset([expr.name]))
            else:
                names = frozenset().union(*map(self.of, tree.children(expr)))
            if isinstance(expr, syntax.Sum):
                names -= {expr.index}
            self._known[id(expr)] = expr, names  # Holding the node keeps its id its own.
        return self._known[id(expr)][1]


def expressions(certificate: Certificate) -> Iterator[Expr]:
    """The expressions of the program, the claim and the evidence."""
    yield from (each.value for each in certificate.abbreviations)
    yield certificate.objective
    for row in certificate.rows:
        yield from (row.left, row.right)
    yield from (piece.value for piece in (certificate.primal or ()) + (certificate.dual or ()))
    if certificate.claim and certificate.claim.value:
        yield certificate.claim.value
    if certificate.family:
        yield certificate.family.bound


def divisors(certificate: Certificate) -> list[Expr]:
    """Everything that must not be 0, or may not be: divisors and the bases of powers."""
    nodes = (node for expr in expressions(certificate) for node in tree.walk(expr))
    found = dict.fromkeys(divisor for node in nodes for divisor in _own_divisors(node))
    return [expr for expr in found if not isinstance(expr, syntax.Number)]


def _own_divisors(node: Expr) -> tuple[Expr, ...]:
    match node:
        case syntax.Reciprocal(operand):
            return (operand,)
        case syntax.Power(base, exponent):
            return () if isinstance(exponent, syntax.Number) else (base,)
        case syntax.Number() | syntax.Name() | syntax.Entry():
            return ()
        case syntax.Add() | syntax.Negate() | syntax.Multiply() | syntax.Sum():
            return ()
    assert_never(node)
