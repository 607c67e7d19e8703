"""What examining one piece of evidence shows."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from verifier.base.errors import InputError
from verifier.base.results import Diagnostic
from verifier.report.diagnostics import diagnose

# What a finding can support. `misprints` are printed values refuted by the exact ones beside them.
Shows: TypeAlias = Literal["proved", "refuted", "misprints", "reproduced"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """It stands unless it has `problems`. The first row of `grid` holds the headings."""

    kind: str
    subject: str
    shows: Shows
    summary: str = ""
    remarks: tuple[str, ...] = ()
    grid: tuple[tuple[str, ...], ...] = ()
    problems: tuple[str, ...] = ()
    error: Diagnostic | None = None
    data: dict[str, Any] = field(default_factory=dict)


def unreadable(kind: str, subject: str, error: InputError) -> Finding:
    return Finding(
        kind=kind,
        subject=subject,
        shows="reproduced",
        problems=("It could not be examined.",),
        error=diagnose(error),
    )
