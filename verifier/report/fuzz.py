"""The report of `verifier fuzz`, for the terminal and as JSON."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from verifier.base.faults import Fault
from verifier.base.results import CheckResult
from verifier.base.terminal_text import bold, count, paragraph, printable
from verifier.finite.refutation.fuzzing import FuzzResult
from verifier.report.data import result_data
from verifier.report.terminal import render

_OUTCOMES = {"refuted": "counterexample", "invalid": "invalid", "unknown": "nothing-found"}
_NO_VERDICT = "Samples settle nothing: the claim may still be false. Next, run `verifier check`."


@dataclass(frozen=True)
class FuzzReport:
    """What fuzzing one file found. With no counterexample, the verdict is `unknown`.

    `replay` is the command that finds the counterexample again.
    """

    result: CheckResult
    findings: FuzzResult
    replay: str | None = None


def render_fuzz(report: FuzzReport, seed: int) -> str:
    result, findings = report.result, report.findings
    if result.verdict == "invalid":
        return render(result)
    if report.replay:
        return f"{render(result)}\nTo see it again:\n  {printable(report.replay)}"
    if findings.comparisons + findings.truncations == 0:
        words = "Nothing could be tested: no example was found at which anything can be compared."
    else:
        words = (
            f"No counterexample in {count(findings.examples, 'example')} (seed {seed}):"
            f" {count(findings.comparisons, 'exact comparison')} and"
            f" {count(findings.truncations, 'finite program')} solved."
        )
    if findings.skipped:
        words += f" Skipped as too large or not summable: {findings.skipped:,}."
    return "\n".join([bold(printable(result.file)), *paragraph(f"{words}\n{_NO_VERDICT}", 2)])


def fuzz_data(report: FuzzReport | Fault, seed: int) -> dict[str, Any]:
    if isinstance(report, Fault):
        return {"file": report.file, "outcome": None, "internal_error": report.message}
    checked, findings = result_data(report.result), report.findings
    return {
        "file": report.result.file,
        "outcome": _OUTCOMES[report.result.verdict],
        "seed": seed,
        "examples": findings.examples,
        "comparisons": findings.comparisons,
        "skipped": findings.skipped,
        "truncations": findings.truncations,
        "counterexample": checked["counterexample"],
        "replay": report.replay,
        "error": checked["error"],
    }
