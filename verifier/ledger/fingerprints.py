"""A short name for what a certificate says, so that a ledger notices when it says something else.

A certificate narrowed from `m >= 2` to `m >= 3` is still proved, and a misprint that is copied
wrongly is still refuted: the verdict alone cannot show that it is still the paper's statement.

Users' ledgers hold these hashes for good. So the words that are hashed stand in the table below,
and do not follow the names of our classes. Never change a word. A new field is `optional`, so
that a certificate which does not use it keeps its fingerprint.
"""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Callable
from typing import Any, TypeAlias

from flint import fmpq

from verifier.base.errors import InternalError
from verifier.language import certificate, syntax
from verifier.language.certificate import Certificate

# From a field's value to its text, or to None if it is left out.
_Spelling: TypeAlias = Callable[[Any], str | None]


def fingerprint(said: Certificate) -> str:
    return hashlib.sha256(_spelled(said).encode()).hexdigest()[:16]


def _spelled(node: Any) -> str:
    if isinstance(node, tuple):
        return f"({','.join(map(_spelled, node))})"
    if node is None or isinstance(node, str | bool | fmpq):
        return repr(str(node))
    word, spellings = _WORDS.get(type(node), ("", {}))
    fields = {field.name for field in dataclasses.fields(node) if field.compare}
    if not word or fields != spellings.keys():
        raise InternalError(f"fingerprints do not cover all of a {type(node).__name__}")
    parts = (spell(getattr(node, field)) for field, spell in spellings.items())
    return f"{word}({','.join(sorted(part for part in parts if part))})"


def _words(*names: str) -> dict[str, _Spelling]:
    """Fields that still have the names under which they were first hashed."""
    return {name: _as(name) for name in names}


def _as(word: str) -> _Spelling:
    return lambda value: f"{word}={_spelled(value)}"


def _index(indices: tuple[object, ...]) -> str:
    """A scalar is hashed as having the index None, and a single index stands bare."""
    return f"index={_spelled(indices if len(indices) > 1 else next(iter(indices), None))}"


def _optional(*names: str) -> dict[str, _Spelling]:
    def unless_none(word: str) -> _Spelling:
        return lambda value: None if value is None else _as(word)(value)

    return {name: unless_none(name) for name in names}


def _ignored(*names: str) -> dict[str, _Spelling]:
    return dict.fromkeys(names, lambda value: None)


_WORDS: dict[type, tuple[str, dict[str, _Spelling]]] = {
    syntax.Number: ("Number", _words("value")),
    syntax.Name: ("Name", _words("name")),
    syntax.Entry: ("Entry", _words("name") | {"subscripts": _index}),
    syntax.Add: ("Add", _words("terms")),
    syntax.Negate: ("Negate", _words("operand")),
    syntax.Multiply: ("Multiply", _words("factors")),
    syntax.Reciprocal: ("Reciprocal", _words("operand")),
    syntax.Power: ("Power", _words("base", "exponent")),
    syntax.Sum: ("Sum", _words("body", "index", "first", "last")),
    syntax.Condition: ("Condition", _words("left", "relation", "right")),
    syntax.Range: ("Range", _words("conditions") | {"indices": _index}),
    certificate.Parameter: (
        "Parameter",
        _words("name", "integer", "conditions") | _optional("fixed"),
    ),
    certificate.Abbreviation: ("Abbreviation", _words("name", "value")),
    certificate.Variable: ("Variable", _words("name", "nonnegative", "range")),
    certificate.Row: (
        "Row",
        _words("label", "left", "relation", "right", "range") | {"subscripts": _index},
    ),
    certificate.Piece: ("Piece", _words("name", "value", "range") | {"subscripts": _index}),
    certificate.StatedClaim: ("Claim", _words("relation", "value")),
    certificate.Family: ("Family", _words("parameters", "relation", "bound")),
    Certificate: (
        "Certificate",
        _words("parameters", "abbreviations", "variables", "maximize", "objective", "rows")
        | _optional("claim", "primal", "dual", "family")
        # The program that `problem` brings is already in the other fields.
        | _ignored("file", "title", "source", "expect", "hints", "problem"),
    ),
}
