"""The report of `verifier try`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from click import style

from verifier.base.terminal_text import bold, dim, paragraph, printable

if TYPE_CHECKING:
    from verifier.discovery.conclusions.strategies import StrategyCase, Trial

_CASE = ("where", "status", "value", "reason", "gap", "certificates")


def render_trial(trial: Trial) -> str:
    blocks = [
        [*map(bold, paragraph(trial.title or trial.file))],
        [bold("Strategy."), *(f"  {printable(line)}" for line in trial.strategy)],
        *([*_case(case)] for case in trial.cases),
        paragraph(_problem(trial), 0, 2),
    ]
    return "\n\n".join("\n".join(block) for block in blocks)


def _case(case: StrategyCase) -> Iterator[str]:
    where = f", {case.where}" if case.where else ""
    word, colour, said = {
        "best": ("proved", "green", f"the best value that it achieves is {case.value}"),
        "achieved": ("proved", "yellow", f"it achieves {case.value} or better"),
        "none": ("proved", "red", "it achieves no objective value"),
        "unbounded": ("proved", "green", "it achieves values beyond every bound"),
        "unknown": ("unknown", "yellow", "nothing is proved"),
    }[case.status]
    first, *rest = paragraph(f"{word}: {said}{where}.", 0, 2)
    yield style(word, fg=colour, bold=True) + first.removeprefix(word)
    yield from rest
    if case.reason:
        opening = "Not proved to be its best: " if case.status == "achieved" else ""
        reason = opening + case.reason
        yield from map(dim, paragraph(f"{reason[0].upper()}{reason[1:]}.", 2, 2))
    if case.optimal:
        yield "  That is the problem's optimum: the strategy is optimal."
    elif case.gap is not None:
        by = "by" if case.status == "best" else "by at most"
        yield from paragraph(f"That is worse than the problem's optimum {by} {case.gap}.", 2, 2)


def _problem(trial: Trial) -> str:
    if trial.claim is None:
        return "The problem claims no optimum to compare with; `verifier discover` may find one."
    if trial.verdict == "proved":
        return f"Proved for the problem: {trial.claim}."
    return f"The problem's own certificate is {trial.verdict}, so there is nothing to compare with."


def trial_data(trial: Trial) -> dict[str, Any]:
    return {
        **{key: getattr(trial, key) for key in ("file", "strategy", "claim", "verdict")},
        "cases": [{key: getattr(case, key) for key in _CASE} for case in trial.cases],
    }
