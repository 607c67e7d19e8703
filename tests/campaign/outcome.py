"""What one case came to."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Charge: TypeAlias = Literal[
    "false proved",
    "false refuted",
    "false invalid",
    "misread",
    "internal error",
    "traceback",
    "runaway",
]


@dataclass
class Outcome:
    """A case writes its `text` first, so that the text survives a traceback."""

    text: str = ""
    verdict: str = "crashed"
    flaws: list[tuple[Charge, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
