"""A short way to write the kernel's formulas, claims and goals, for tests and for the campaign.

It is Python's syntax with `^` for powers. i, j, k and l are bound indices; m, n, p and q are
integers; any other letter is real. A range reads `j, first, last`, with `oo` for a missing end,
and may go on with further terms that must be >= 0.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Mapping

from verifier.kernel import formulas as f
from verifier.kernel.binders import binder
from verifier.kernel.context import Context, Goal, PieceFormula
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import Facts
from verifier.kernel.terms import ONE, Exponential, Symbol, Term, Value

_SIGNS = {
    ast.Lt: frozenset([-1]),
    ast.LtE: frozenset([-1, 0]),
    ast.Eq: frozenset([0]),
    ast.GtE: frozenset([0, 1]),
    ast.Gt: frozenset([1]),
    ast.NotEq: frozenset([-1, 1]),
}


def symbol(name: str) -> Symbol:
    return binder(name) if name in "ijkl" else Symbol(name, name in "mnpq")


def term(text: str) -> Term:
    """Formal algebra: this cancels, and asks nothing about divisors or bases."""
    return _term(_parse(text))


def formula(text: str) -> f.Formula:
    """As written. Besides arithmetic there are `y[j]`, `sum(body, range)`, `when(test, body)`."""
    return _formula(_parse(text))


def function(text: str) -> f.Function:
    """`j, k: body`."""
    names, body = text.split(":")
    return f.Function(tuple(symbol(name.strip()) for name in names.split(",")), formula(body))


def holds(text: str) -> f.Holds:
    return _holds(_parse(text))


def claim(text: str) -> f.Claim:
    """A comparison, `and`, `all(claim, range)`, `implies(test, claim)`, `integer(formula)`, or
    `summable`, `vanishing` or `finite` of `(body, range)`."""
    return _claim(_parse(text))


def context(
    facts: str, scope: str = "", sequences: Mapping[str, tuple[PieceFormula, ...]] | None = None
) -> Context:
    """Facts are parted by `;`. The letters in them and in `scope` are the live symbols."""
    names = sorted(set(re.findall(r"\b[a-hm-x]\b(?!\[)", f"{facts} {scope}")))
    found = Context({symbol(name): symbol(name).term for name in names}, Facts(), sequences or {})
    for fact in map(holds, filter(str.strip, facts.split(";"))):
        found = found.assume(evaluate(fact.formula, found), fact.signs)
    return found


def goal(text: str, sequences: Mapping[str, tuple[PieceFormula, ...]] | None = None) -> Goal:
    """`facts |- claim`, or a claim alone."""
    facts, _, wanted = text.rpartition("|-")
    return Goal(context(facts, wanted, sequences), claim(wanted))


def _parse(text: str) -> ast.expr:
    return ast.parse(text.strip().replace("^", "**"), mode="eval").body


def _term(node: ast.expr) -> Term:
    match node:
        case ast.Constant(int(value)):
            return Term.of(value)
        case ast.Name(name):
            return symbol(name).term
        case ast.Subscript(ast.Name(name), index):
            return Value(name, _term(index)).term
        case ast.UnaryOp(ast.USub(), operand):
            return -_term(operand)
        case ast.BinOp(left, ast.Add(), right):
            return _term(left) + _term(right)
        case ast.BinOp(left, ast.Sub(), right):
            return _term(left) - _term(right)
        case ast.BinOp(left, ast.Mult(), right):
            return _term(left) * _term(right)
        case ast.BinOp(left, ast.Div(), right):
            return _term(left) / _term(right)
        case ast.BinOp(left, ast.Pow(), right):
            base, count = _term(left), _term(right)
            if count.number is None:
                return Exponential(base, count).term
            return base ** int(count.number.p)
    raise ValueError(f"`{ast.unparse(node)}` is not a term")


def _formula(node: ast.expr) -> f.Formula:
    match node:
        case ast.Subscript(ast.Name(name), index):
            return f.Read.at(name, _term(index))
        case ast.UnaryOp(ast.USub(), operand):
            return f.Product((-ONE, _formula(operand)))
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
            head, last = _formula(left), _formula(right)
            last = last if isinstance(operator, ast.Add) else f.Product((-ONE, last))
            return f.Total((*head.terms, last) if isinstance(head, f.Total) else (head, last))
        case ast.BinOp(left, ast.Mult(), right):
            return f.Product((_formula(left), _formula(right)))
        case ast.BinOp(left, ast.Div(), right):
            return f.Product((_formula(left), f.Raise(_formula(right), -ONE)))
        case ast.BinOp(left, ast.Pow(), right):
            return f.Raise(_formula(left), _formula(right))
        case ast.Call(ast.Name("sum"), [body, *span]):
            return f.Series(*_range(span), _formula(body))
        case ast.Call(ast.Name("when"), [test, body]):
            asked = _holds(test)
            return f.When(asked.formula, asked.signs, _formula(body))
    return _term(node)


def _range(nodes: list[ast.expr]) -> tuple[Symbol, tuple[Term, ...]]:
    name, first, last, *more = nodes
    index = symbol(ast.unparse(name))
    bounds = [] if ast.unparse(first) == "-oo" else [index.term - _term(first)]
    bounds += [] if ast.unparse(last) == "oo" else [_term(last) - index.term]
    return index, (*bounds, *map(_term, more))


def _holds(node: ast.expr) -> f.Holds:
    match node:
        case ast.Compare(left, [relation], [ast.Constant(0)]):
            return f.Holds(_formula(left), _SIGNS[type(relation)])
        case ast.Compare(left, [relation], [right]):
            return f.Holds(_formula(ast.BinOp(left, ast.Sub(), right)), _SIGNS[type(relation)])
    raise ValueError(f"`{ast.unparse(node)}` is not a comparison")


def _claim(node: ast.expr) -> f.Claim:
    match node:
        case ast.BoolOp(ast.And(), parts):
            return f.Both(tuple(map(_claim, parts)))
        case ast.Call(ast.Name("all"), [body, *span]):
            return f.ForAll(*_range(span), _claim(body))
        case ast.Call(ast.Name("implies"), [premise, body]):
            return f.Assume(_holds(premise), _claim(body))
        case ast.Call(ast.Name("integer"), [body]):
            return f.Integer(_formula(body))
        case ast.Call(ast.Name("summable" | "vanishing" | "finite" as how), [body, *span]):
            return f.Decays(f.Series(*_range(span), _formula(body)), how)
    return _holds(node)
