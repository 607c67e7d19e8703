"""`verifier check`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial

import click

import verifier
from verifier.base.faults import Fault
from verifier.base.results import CheckResult
from verifier.base.terminal_text import WIDTH, dim
from verifier.cli import paths
from verifier.cli.jobs import run_each
from verifier.cli.options import jobs_option, json_option, junit_option
from verifier.cli.output import INTERNAL_ERROR, require_report_path, show, show_json, write_file
from verifier.report.data import result_data
from verifier.report.diagnostics import diagnose
from verifier.report.github import annotation
from verifier.report.junit import JunitCase, is_junit_report, render_junit
from verifier.report.terminal import ResultOrFault, gist, passed, render, render_line, render_total

_RULE = dim("-" * WIDTH)
_LONGEST_PADDED_NAME = 56


@click.command()
@click.argument("given", nargs=-1, metavar="PATH...")
@json_option
@junit_option
@jobs_option(default=0)
@click.option("-v", "--verbose", is_flag=True, help="Report in full on files that pass, too.")
@click.option(
    "--trace",
    is_flag=True,
    help="Show on standard error what search tried on each open obligation.",
)
@click.option(
    "--github/--no-github",
    default=lambda: os.environ.get("GITHUB_ACTIONS") == "true",
    help="Annotate failures for GitHub Actions. On by default there.",
)
def command(
    given: tuple[str, ...],
    as_json: bool,
    junit: str | None,
    jobs: int,
    verbose: bool,
    trace: bool,
    github: bool,
) -> None:
    """Prove or refute certificates. A PATH is a file, a folder or a bundled name.

    If a verdict is `unknown`, --trace shows why the search for a proof failed.

    \b
    Exit status: 0 all as expected, 1 refuted, 2 invalid, 3 unknown, 4 internal error.
    """
    files = paths.expand(given)
    if junit is not None:
        require_report_path(junit, is_junit_report)
    width = min(max(map(len, files)), _LONGEST_PADDED_NAME)
    timed: list[tuple[ResultOrFault, float]] = []
    with _workflow_commands_off() if github and not as_json else nullcontext():
        for answer, seconds in run_each(partial(_check, trace=trace), files, jobs):
            outcome, traced = (answer, "") if isinstance(answer, Fault) else answer
            if traced:
                show(traced + "\n", err=True)
            timed.append((outcome, seconds))
            if len(files) > 1 and not as_json:
                show(render_line(outcome, width))
        outcomes = [outcome for outcome, _ in timed]
        if as_json:
            show_json({"results": [result_data(outcome) for outcome in outcomes]})
        else:
            show(_closing_report(outcomes, verbose))
    for outcome in outcomes:
        if as_json and isinstance(outcome, Fault):
            show(render(outcome), err=True)
        if github and not passed(outcome):
            show(annotation(outcome), err=as_json)
    if junit is not None:
        cases = [_case(outcome, seconds) for outcome, seconds in timed]
        write_file(junit, render_junit("verifier check", cases), force=True)
    raise SystemExit(_exit_status(outcomes))


def _check(path: str, trace: bool) -> tuple[CheckResult, str]:
    """The result, and the trace as text, since that can be sent back from a worker process."""
    if error := paths.folder_error(path):
        return CheckResult(file=path, verdict="invalid", error=diagnose(error, path)), ""
    if not trace:
        return verifier.check(path), ""
    # Like `verifier.check`, these load the kernel, which `--help` does not need.
    from verifier.checking.tracing import render_trace
    from verifier.search.trace import recording

    with recording() as record:
        result = verifier.check(path)
    return result, render_trace(record, result)


@contextmanager
def _workflow_commands_off() -> Iterator[None]:
    """A title that looks like a workflow command must stay a title."""
    token = os.urandom(16).hex()
    show(f"::stop-commands::{token}")
    try:
        yield
    finally:
        show(f"::{token}::")


def _closing_report(outcomes: Sequence[ResultOrFault], verbose: bool) -> str:
    if len(outcomes) == 1:
        return render(outcomes[0])
    reports = [render(outcome) for outcome in outcomes if verbose or not passed(outcome)]
    return f"\n{_RULE}\n".join(["", *reports, ""] if reports else ["\n"]) + render_total(outcomes)


def _exit_status(outcomes: Sequence[ResultOrFault]) -> int:
    seen = {INTERNAL_ERROR if isinstance(each, Fault) else each.exit_status for each in outcomes}
    return next((status for status in (INTERNAL_ERROR, 2, 1, 3) if status in seen), 0)


def _case(outcome: ResultOrFault, seconds: float) -> JunitCase:
    broken = isinstance(outcome, Fault) or outcome.verdict == "invalid"
    verdict = (
        "" if isinstance(outcome, Fault) else f"{outcome.verdict}, expected {outcome.expect}: "
    )
    return JunitCase(
        name=outcome.file,
        file=outcome.file,
        problem=None if passed(outcome) else "error" if broken else "failure",
        message=verdict + gist(outcome),
        report=render(outcome),
        seconds=seconds,
    )
