"""Renames each index whose name a later line declares, to prevent variable capture."""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import fields, is_dataclass, replace
from itertools import count
from typing import Any

from verifier.language.certificate import BarrierHint, Certificate
from verifier.language.syntax import Expr, Name, Range, Sum
from verifier.language.tree import map_children


def without_shadows(certificate: Certificate, declared: Set[str], indices: set[str]) -> Certificate:
    """Renames each index that is also a declared name, and adds the new names to `indices`."""
    fresh = {}
    for name in sorted(indices & declared):
        candidates = (f"{name}_{number}" for number in count(1))
        fresh[name] = next(new for new in candidates if new not in declared and new not in indices)
        indices.add(fresh[name])
    if not fresh:
        return certificate
    renamed: Certificate = _rename(certificate, fresh, {})
    return renamed


def _rename(node: Any, fresh: Mapping[str, str], bound: Mapping[str, str]) -> Any:
    """`bound` is the part of `fresh` for the indices that are in scope here."""
    if isinstance(node, tuple):
        return tuple(_rename(item, fresh, bound) for item in node)
    if isinstance(node, Expr):
        return _in_expression(node, fresh, bound)
    if not is_dataclass(node) or isinstance(node, type):
        return node
    if isinstance(span := getattr(node, "range", None), Range):
        bound = {name: fresh[name] for name in span.indices if name in fresh}
    elif isinstance(node, Range):
        node = replace(node, indices=tuple(bound.get(name, name) for name in node.indices))
    elif isinstance(node, BarrierHint) and node.index in fresh:
        bound, node = {node.index: fresh[node.index]}, replace(node, index=fresh[node.index])
    inside = (field.name for field in fields(node) if field.name not in ("place", "problem"))
    return replace(node, **{name: _rename(getattr(node, name), fresh, bound) for name in inside})


def _in_expression(expr: Expr, fresh: Mapping[str, str], bound: Mapping[str, str]) -> Expr:
    if isinstance(expr, Name):
        return replace(expr, name=bound.get(expr.name, expr.name))
    if isinstance(expr, Sum) and expr.index in fresh:
        bound = {**bound, expr.index: fresh[expr.index]}
        expr = replace(expr, index=fresh[expr.index])
    return map_children(expr, lambda child: _in_expression(child, fresh, bound))
