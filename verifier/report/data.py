"""Results as JSON. The keys are spelled out here because they are a promise to other programs."""

from __future__ import annotations

from typing import Any

from verifier.base.faults import Fault
from verifier.base.results import CheckResult

_OBLIGATION = ("name", "statement", "status", "rules", "formula", "advice")
_COUNTEREXAMPLE = (
    *("obligation", "subject", "parameters", "index"),
    *("left", "relation", "right", "exact", "claim_falls", "reason"),
)
_ERROR = ("message", "mend", "file", "line", "column", "text")
_TRUNCATION = ("closed", "size", "parameters", "status", "optimum", "claimed", "note")


def result_data(result: CheckResult | Fault) -> dict[str, Any]:
    if isinstance(result, Fault):
        return {
            "file": result.file,
            "verdict": None,
            "passed": False,
            "internal_error": result.message,
        }
    return {
        **_pick(result, ("file", "verdict", "expect", "passed", "title", "source", "theorem")),
        "obligations": [_pick(each, _OBLIGATION) for each in result.obligations],
        "counterexample": result.counterexample and _pick(result.counterexample, _COUNTEREXAMPLE),
        "error": result.error and _pick(result.error, _ERROR),
        "truncations": [_pick(each, _TRUNCATION) for each in result.truncations],
        "notes": list(result.notes),
    }


def _pick(record: object, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: getattr(record, key) for key in keys}
