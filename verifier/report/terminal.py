"""The report of `verifier check`, in full for one file and in a line each for many."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import TypeAlias

from click import style

from verifier.base.faults import Fault
from verifier.base.numbers import brief
from verifier.base.results import CheckResult, Counterexample, Obligation, Truncation
from verifier.base.terminal_text import (
    WIDTH,
    assignments,
    bold,
    count,
    dim,
    paragraph,
    printable,
    table,
)
from verifier.report.diagnostics import render_diagnostic
from verifier.report.faults import render_fault

ResultOrFault: TypeAlias = CheckResult | Fault

_COLOURS = {"proved": "green", "refuted": "red", "invalid": "red", "unknown": "yellow"}
_MARKS = {
    "proved": style("ok   ", fg="green"),
    "false": style("FALSE", fg="red", bold=True),
    "open": style("OPEN ", fg="yellow", bold=True),
}
_STATEMENT_COLUMN = 23
_LEAK = (
    "Value may leak at infinity. With infinitely many rows, multipliers can pass every column and"
    " still bound nothing, so the bound stands only once the tail is shown to be harmless."
)


def passed(outcome: ResultOrFault) -> bool:
    return isinstance(outcome, CheckResult) and outcome.passed


def render(outcome: ResultOrFault) -> str:
    """Everything that is known about one file."""
    if isinstance(outcome, Fault):
        return render_fault(outcome)
    blocks = [
        _heading(outcome),
        render_diagnostic(outcome.error) if outcome.error else [],
        _theorem(outcome),
        _obligations(outcome.obligations),
        _counterexample(outcome.counterexample) if outcome.counterexample else [],
        *(_open(each) for each in outcome.obligations if each.status == "open"),
        _truncations(outcome.truncations),
        [line for note in outcome.notes for line in paragraph(f"Note: {note}", 0, 2)],
        [f"{_verdict(outcome)}{_meaning(outcome)}"],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def render_line(outcome: ResultOrFault, width: int = 0) -> str:
    """One file in one line, with its name padded to `width`."""
    file = printable(outcome.file).ljust(width)
    if isinstance(outcome, Fault):
        return f"{style('ERROR  ', fg='red', bold=True)}  {file}  internal error"
    word = style(outcome.verdict.ljust(7), fg=_colour(outcome), bold=not outcome.passed)
    remark = outcome.title if outcome.verdict == "proved" else gist(outcome)
    if outcome.expect != "proved":
        remark = "as expected" if outcome.passed else f"but `{outcome.expect}` was expected"
    remark, room = printable(remark), max(WIDTH - 11 - len(file), 50)
    if len(remark) > room:
        remark = remark[: room - 3].rsplit(" ", 1)[0] + "..."
    return f"{word}  {file}  {dim(remark) if outcome.passed else remark}".rstrip()


def render_total(outcomes: Sequence[ResultOrFault]) -> str:
    """`12 files: 9 proved, 2 refuted as expected, 1 unknown`, and whether all of them passed."""
    tally = Counter(map(_category, outcomes))
    parts = ", ".join(f"{number} {word}" for word, number in tally.most_common())
    failed = sum(not passed(outcome) for outcome in outcomes)
    ending = f"{failed} did not pass." if failed else "All passed."
    colour = "red" if failed else "green"
    return f"{count(len(outcomes), 'file')}: {parts}. {style(ending, fg=colour, bold=True)}"


def gist(outcome: ResultOrFault) -> str:
    """What happened to a file, in a few plain words. The caller must make it `printable`."""
    if isinstance(outcome, Fault):
        return f"internal error: {outcome.message}"
    if outcome.error:
        line = outcome.error.line if outcome.error.file == outcome.file else None
        return (f"line {line}: " if line else "") + outcome.error.message
    if outcome.counterexample:
        example = outcome.counterexample
        return f"{_failure(example)}: {_inequality(example)} is false"
    if open_ones := [each.name for each in outcome.obligations if each.status == "open"]:
        return "left open: " + ", ".join(dict.fromkeys(open_ones))
    return outcome.theorem


def _category(outcome: ResultOrFault) -> str:
    if isinstance(outcome, Fault):
        return "with an internal error"
    if outcome.expect == "proved":
        return outcome.verdict
    return f"{outcome.verdict} {'as expected' if outcome.passed else 'against expectation'}"


def _colour(result: CheckResult) -> str:
    if result.expect == "proved":
        return _COLOURS[result.verdict]
    return "cyan" if result.passed else "red"


def _heading(result: CheckResult) -> list[str]:
    if result.error and result.error.file == result.file and not result.title:
        return []
    if not result.title:
        return [bold(printable(result.file)), *map(dim, paragraph(result.source))]
    under = [printable(result.file), *paragraph(result.source)]
    return [*map(bold, paragraph(result.title)), *map(dim, under)]


def _theorem(result: CheckResult) -> list[str]:
    if not result.theorem:
        return []
    word = "Theorem." if result.verdict == "proved" else "Claim."
    return [f"{bold(word)} {printable(result.theorem)}"]


def _obligations(obligations: Sequence[Obligation]) -> list[str]:
    lines = []
    reached = [each for each in obligations if each.status != "unchecked"]
    for name, group in groupby(reached, lambda each: each.name):
        for position, each in enumerate(group):
            opening = f"  {_MARKS[each.status]} {'' if position else name:<14} "
            first, *rest = paragraph(each.statement, _STATEMENT_COLUMN, 2) or [""]
            lines += [opening + first.lstrip(), *rest]
            if each.rules:
                rules = "by " + ", ".join(each.rules)
                used = len((rest or [first])[-1])
                if used + 2 + len(rules) <= WIDTH:
                    lines[-1] += "  " + dim(f"{rules:>{WIDTH - used - 2}}")
                else:
                    lines += map(dim, paragraph(rules, _STATEMENT_COLUMN + 2, 3))
    if skipped := dict.fromkeys(each.name for each in obligations if each.status == "unchecked"):
        lines += map(dim, paragraph("Not checked: " + ", ".join(skipped) + ".", 2, 2))
    return lines


def _failure(example: Counterexample) -> str:
    """The index needs no mention: the subject names it, as in `row y[3]`."""
    where = [f"{name} = {brief(value)}" for name, value in example.parameters.items()]
    return f"{example.subject} fails" + (" at " + ", ".join(where) if where else "")


def _inequality(example: Counterexample) -> str:
    return f"{brief(example.left)} {example.relation} {brief(example.right)}"


def _counterexample(example: Counterexample) -> list[str]:
    failure = printable(_failure(example))
    sides = [
        ["left side", printable(brief(example.left))],
        ["should be", printable(example.relation)],
        ["right side", printable(brief(example.right))],
    ]
    lines = [f"{bold('Counterexample.')} {failure[:1].upper()}{failure[1:]}:", *table(sides, 4)]
    numbers = (example.left, example.right, example.index or "", *example.parameters.values())
    if any(brief(number) != number for number in numbers):
        lines.append(dim("  `--json` gives every digit."))
    if not example.exact and "+/-" in example.left + example.right:
        lines.append("  A value written `[a +/- r]` is rigorously within r of a.")
    return lines + paragraph(example.reason, 2)


def _open(obligation: Obligation) -> list[str]:
    lines = [f"{bold('Open.')} {printable(obligation.statement)}"]
    if obligation.formula:
        lines += ["  Search stopped at", *paragraph(obligation.formula, 4, 2)]
    if obligation.name == "tail":
        lines += paragraph(_LEAK, 2)
    return lines + paragraph(obligation.advice or "", 2)


def _truncations(truncations: Sequence[Truncation]) -> list[str]:
    solved = [each for each in truncations if each.status != "skipped"]
    lines = []
    if solved:
        rows = [[dim(word) for word in ("truncation", "size", "at", "optimum", "claim", "")]]
        rows += [_truncation_row(each) for each in solved]
        lines += table(rows, 2, "<>")
    skipped = (each for each in truncations if each.status == "skipped")
    for kind, note in dict.fromkeys((_kind(each), each.note) for each in skipped):
        lines += paragraph(f"{kind}: not run. {note}", 2, 2)
    heading = bold("Cross-check.") + " Finite programs solved exactly, apart from the proof."
    return [heading, *lines] if lines else []


def _kind(truncation: Truncation) -> str:
    return "closed" if truncation.closed else "plain"


def _truncation_row(truncation: Truncation) -> list[str]:
    equal = truncation.optimum is not None and truncation.optimum == truncation.claimed
    return [
        _kind(truncation),
        "all" if truncation.size is None else str(truncation.size),
        assignments(truncation.parameters),
        printable(brief(truncation.optimum or truncation.status)),
        printable(brief(truncation.claimed or "")),
        printable(truncation.note) or ("equal" if equal else ""),
    ]


def _verdict(result: CheckResult) -> str:
    word = style(result.verdict, fg=_colour(result), bold=True)
    if result.expect == "proved":
        return word
    return word + (", as expected" if result.passed else f", but `{result.expect}` was expected")


def _meaning(result: CheckResult) -> str:
    if result.verdict == "proved":
        return ": the kernel accepted every obligation, for all parameters and indices."
    if result.verdict == "unknown":
        return ": neither a proof nor a counterexample was found. `check --trace` shows the search."
    if result.verdict == "invalid":
        return ": nothing is proved or refuted."
    if result.counterexample and result.counterexample.claim_falls:
        return ": the claim itself is false."
    return ": this evidence fails. That does not settle the claim itself."
