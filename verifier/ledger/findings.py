"""What examining one piece of evidence shows."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from verifier.base.errors import InputError
from verifier.base.results import CheckResult, Diagnostic

# What a finding shows. `misprints` means that some printed values differ from the exact ones.
Shows: TypeAlias = Literal["proved", "refuted", "misprints", "reproduced"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One piece of evidence, examined. It supports its statement unless it has `problems`.

    `grid` is a table to print, with the headings first. `result` is the verdict, if the evidence is
    a certificate. `data` holds further keys for the JSON report.
    """

    kind: str
    subject: str
    shows: Shows
    summary: str = ""
    remarks: tuple[str, ...] = ()
    grid: tuple[tuple[str, ...], ...] = ()
    problems: tuple[str, ...] = ()
    error: Diagnostic | None = None
    result: CheckResult | None = None
    data: dict[str, Any] = field(default_factory=dict)


def unreadable(kind: str, subject: str, error: InputError) -> Finding:
    return Finding(
        kind=kind,
        subject=subject,
        shows="reproduced",
        problems=("It could not be examined.",),
        error=Diagnostic._of(error),
    )
