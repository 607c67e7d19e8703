"""Annotations for GitHub Actions, which reads them from a step's output."""

from __future__ import annotations

from click import unstyle

from verifier.base.faults import Fault
from verifier.base.terminal_text import printable
from verifier.report.terminal import ResultOrFault, render


def annotation(outcome: ResultOrFault) -> str:
    """The workflow command that pins a failed file's report to the file, or to the bad line."""
    word = "internal error" if isinstance(outcome, Fault) else outcome.verdict
    properties: dict[str, object] = {"file": outcome.file}
    if not isinstance(outcome, Fault) and outcome.error and outcome.error.line:
        error = outcome.error
        properties = {"file": error.file, "line": error.line, "col": error.column or 1}
    properties["title"] = f"verifier: {word}"
    listed = ",".join(f"{key}={_property(str(value))}" for key, value in properties.items())
    return f"::error {listed}::{_message(unstyle(render(outcome)))}"


def _message(text: str) -> str:
    return text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")


def _property(text: str) -> str:
    return _message(printable(text)).replace(":", "%3A").replace(",", "%2C")
