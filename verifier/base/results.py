"""What `check` returns. Exact numbers are strings in lowest terms, so results pickle and print."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from verifier.base.errors import InputError

Verdict: TypeAlias = Literal["proved", "refuted", "invalid", "unknown"]
ObligationName: TypeAlias = Literal[
    "domain",
    "defined",
    "pieces",
    "primal-signs",
    "primal-rows",
    "primal-value",
    "dual-signs",
    "convergence",
    "dual-columns",
    "dual-value",
    "tail",
    "limit",
]


@dataclass(frozen=True, kw_only=True)
class Obligation:
    """One thing that has to hold, and the kernel's rules that closed it.

    `unchecked` means that the verdict came before its turn, or that it rests on `defined` and
    `pieces` and one of those is not proved. An `open` obligation has the `formula` at which search
    stopped, and `advice` on what to try.
    """

    name: ObligationName
    statement: str
    status: Literal["proved", "false", "open", "unchecked"]
    rules: tuple[str, ...] = ()
    formula: str | None = None
    advice: str | None = None


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """Values at which `left relation right` should hold and does not.

    `subject` reads like `row y[1]`, `column x[3]` or `the primal value`. Unless `exact`, the sides
    are rigorous enclosures, or words such as `diverges`. `claim_falls` is true only if the claim
    itself is shown false; `reason` says how, or that only this evidence is known to fail.
    """

    obligation: ObligationName
    subject: str
    parameters: dict[str, str]
    index: str | None
    left: str
    relation: str
    right: str
    exact: bool = True
    claim_falls: bool = False
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """Why a file is invalid, with a suggestion in `mend`.

    The position is absent if the file could not be read at all.
    """

    message: str
    mend: str
    file: str
    line: int | None = None
    column: int | None = None
    text: str | None = None

    @staticmethod
    def _of(error: InputError, file: str = "") -> Diagnostic:
        """The error as data. `file` is used only if the error has no place of its own."""
        place = error.place
        if place is None:
            return Diagnostic(message=error.message, mend=error.mend, file=file)
        return Diagnostic(
            message=error.message,
            mend=error.mend,
            file=place.file,
            line=place.line,
            column=place.column,
            text=place.text,
        )


@dataclass(frozen=True, kw_only=True)
class Truncation:
    """One finite program of the cross-check. If it was `skipped`, `note` says why."""

    closed: bool
    size: int | None
    parameters: dict[str, str]
    status: Literal["optimal", "infeasible", "unbounded", "skipped"]
    optimum: str | None = None
    claimed: str | None = None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """The verdict on one file. `theorem` is the claim with its conditions, in one line.

    As a `bool`, the result is true only if the verdict is `proved`, whatever the file expects.
    """

    file: str
    verdict: Verdict
    expect: Verdict = "proved"
    title: str = ""
    source: str = ""
    theorem: str = ""
    obligations: tuple[Obligation, ...] = ()
    counterexample: Counterexample | None = None
    error: Diagnostic | None = None
    truncations: tuple[Truncation, ...] = ()
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    @property
    def passed(self) -> bool:
        return self.verdict == self.expect

    @property
    def exit_status(self) -> int:
        if self.passed:
            return 0
        return {"proved": 1, "refuted": 1, "invalid": 2, "unknown": 3}[self.verdict]
