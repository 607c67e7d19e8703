"""The optimum and the entries of a solved truncation, under the names that a ledger gives them."""

from __future__ import annotations

import re

from flint import fmpq

from verifier.base.errors import InputError, Place
from verifier.finite.evaluation.instance import Key
from verifier.finite.evaluation.values import Point
from verifier.finite.solving import MAX_SIZE
from verifier.finite.truncation.building import TruncationAnswer, truncate
from verifier.finite.truncation.solver import solve_truncation
from verifier.language.certificate import Certificate

OPTIMUM: Key = ("(optimum)", ())  # No variable can be spelled so.
_ENTRY = re.compile(r"(\w+)\s*(?:\[\s*(-?[0-9]{1,9})\s*\])?")


def key_of(certificate: Certificate, text: str, place: Place | None = None) -> Key:
    """What `optimum`, `B` or `x[3]` names."""
    if text == "optimum":
        return OPTIMUM
    indexed = {each.name: each.range is not None for each in certificate.variables}
    indexed |= {row.label: bool(row.subscripts) for row in certificate.rows}
    found = _ENTRY.fullmatch(text)
    if found and indexed.get(found[1]) == (found[2] is not None):
        return found[1], () if found[2] is None else (int(found[2]),)
    names = ", ".join(f"`{name}[1]`" if is_row else f"`{name}`" for name, is_row in indexed.items())
    raise InputError(
        f"`{text}` names nothing in this program.",
        f"Write `optimum`, or a variable or multiplier such as {names}.",
        place,
    )


def solve(certificate: Certificate, point: Point, size: int | None) -> TruncationAnswer:
    if size is not None and size > MAX_SIZE:
        raise InputError(f"The size {size:,} is past the limit of {MAX_SIZE:,}.", "Lower it.")
    return solve_truncation(truncate(certificate, point, size))


def value_of(answer: TruncationAnswer, key: Key) -> fmpq | None:
    """None if the truncation has no optimum, or no such entry."""
    if answer.status != "optimal":
        return None
    return answer.optimum if key == OPTIMUM else answer.primal.get(key, answer.dual.get(key))
