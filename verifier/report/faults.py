"""What a user is told when the checker itself fails."""

from __future__ import annotations

from click import style

from verifier.base.faults import Fault
from verifier.base.terminal_text import paragraph, printable


def render_fault(fault: Fault) -> str:
    where = f" while checking {printable(fault.file)}" if fault.file else ""
    return "\n".join(
        [
            *map(printable, fault.trace.splitlines()),
            style(f"internal error{where}", fg="red", bold=True),
            *paragraph(fault.message, 2),
            "  This is a fault in verifier, not in your input. It is neither a verdict nor a pass.",
            "  Please report it, with the input and the lines above.",
        ]
    )
