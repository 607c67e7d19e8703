"""A failure of the checker itself, kept as data so that one file's fault stops no other file."""

from __future__ import annotations

import traceback
from dataclasses import dataclass

from click import style

from verifier.base.terminal_text import paragraph, printable


@dataclass(frozen=True, kw_only=True)
class Fault:
    message: str
    trace: str = ""
    file: str = ""

    @classmethod
    def of(cls, error: BaseException, file: str = "") -> Fault:
        trace = "".join(traceback.format_exception(error, limit=-12))
        return cls(message=f"{type(error).__name__}: {error}", trace=trace, file=file)


def render_fault(fault: Fault) -> str:
    where = f" while checking {printable(fault.file)}" if fault.file else ""
    return "\n".join(
        [
            *map(printable, fault.trace.splitlines()),
            style(f"internal error{where}", fg="red", bold=True),
            *paragraph(fault.message, 2),
            "  This is a fault in verifier, not in your input. It is no verdict, and never a pass.",
            "  Please report it, with the input and the lines above.",
        ]
    )
