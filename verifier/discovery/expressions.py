"""Small helpers that build expressions and pick unused names. `conclusions` trusts them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from verifier.finite.evaluation.mentions import expressions
from verifier.language.certificate import Certificate
from verifier.language.syntax import (
    Condition,
    Expr,
    Name,
    Range,
    Sum,
)
from verifier.language.tree import substitute, walk


def renamed(span: Range, index: str) -> Range:
    """The same range with another name for its index."""
    swap = {span.index: Name(index)}
    moved = (
        Condition(substitute(each.left, swap), each.relation, substitute(each.right, swap))
        for each in span.conditions
    )
    return Range((index,), tuple(moved))


def between(index: str, first: Expr, last: Expr | None) -> Range:
    """The range `first <= index <= last`, which is endless if `last` is None."""
    if last is None:
        return Range((index,), (Condition(Name(index), ">=", first),))
    return Range(
        (index,), (Condition(first, "<=", Name(index)), Condition(Name(index), "<=", last))
    )


def declared_names(certificate: Certificate) -> set[str]:
    names = {each.name for each in certificate.parameters}
    names |= {each.name for each in certificate.abbreviations}
    names |= {each.name for each in certificate.variables}
    return names | {row.label for row in certificate.rows}


def all_names(certificate: Certificate) -> set[str]:
    """The declared names and the indices."""
    nodes = [node for expr in expressions(certificate) for node in walk(expr)]
    ranges = [each.range for each in certificate.variables]
    ranges += [each.range for each in certificate.rows]
    ranges += [each.range for each in certificate.primal or ()]
    indices = {index for each in ranges if each for index in each.indices}
    indices |= {node.index for node in nodes if isinstance(node, Sum)}
    return declared_names(certificate) | indices


def fresh(wishes: Iterable[str], taken: set[str]) -> str:
    """The first of `wishes` that is not taken, or else the first with a number after it."""
    names = list(wishes)
    names += [f"{names[0]}{count}" for count in range(1, len(taken) + 2)]
    return next(name for name in names if name not in taken)


def bare(certificate: Certificate) -> Certificate:
    """The program alone, with no claim, evidence or hints."""
    return replace(
        certificate,
        claim=None,
        primal=None,
        dual=None,
        family=None,
        hints=(),
        expect="proved",
        problem=None,
    )
