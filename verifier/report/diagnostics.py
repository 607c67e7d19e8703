"""Bad input as a compiler would show it: the place, the line, a caret and a suggestion."""

from __future__ import annotations

from click import style

from verifier.base.results import Diagnostic
from verifier.base.terminal_text import WIDTH, bold, cells, dim, paragraph, printable

diagnose = Diagnostic._of


def render_diagnostic(error: Diagnostic) -> list[str]:
    where = ":".join(str(part) for part in (error.file, error.line, error.column) if part)
    opening = bold(printable(where) + ": ") if where else ""
    lines = [f"{opening}{style('error:', fg='red', bold=True)} {printable(error.message)}"]
    if error.text and error.line is not None:
        before, after = _window(error.text, (error.column or 1) - 1)
        gutter = f"  {error.line} | "
        caret = " " * cells(before) + style("^", fg="red", bold=True)
        lines += [dim(gutter) + before + after, dim("| ".rjust(len(gutter))) + caret]
    return lines + paragraph(error.mend, 2)


def _window(text: str, position: int) -> tuple[str, str]:
    """The line up to and from `position`, cut to what fits on a screen."""
    start = max(0, position - WIDTH // 2) if len(text) > WIDTH else 0
    end = start + WIDTH
    before = ("..." if start else "") + printable(text[start:position])
    return before, printable(text[position:end]) + ("..." if end < len(text) else "")
