"""`verifier paper`."""

from __future__ import annotations

import json

import click

from verifier.base.faults import Fault
from verifier.cli.jobs import run_each
from verifier.cli.options import jobs_option, json_option, junit_option
from verifier.cli.output import INTERNAL_ERROR, require_report_path, show, show_json, write_file
from verifier.language.reader import load
from verifier.ledger import reader, rendering, rows
from verifier.ledger.fingerprints import fingerprint
from verifier.ledger.model import Ledger
from verifier.report.junit import is_junit_report, render_junit


@click.command()
@click.argument("path", required=False, metavar="[LEDGER]")
@json_option
@junit_option
@jobs_option(default=0)
@click.option(
    "--fingerprints", is_flag=True, help="Check nothing: print the section that pins the ledger."
)
def command(
    path: str | None, as_json: bool, junit: str | None, jobs: int, fingerprints: bool
) -> None:
    """Check a whole paper, statement by statement.

    A LEDGER is a TOML file that maps a paper's statements to their evidence. Without one, this
    checks Demaine, Fekete and Gal, Online Searching with Turn Cost.

    \b
    Exit status: 0 every row as expected, 1 a row differs, 2 invalid ledger, 4 internal error.
    """
    if fingerprints and (as_json or junit is not None):
        raise click.UsageError("--fingerprints checks nothing, so it has no --json or --junit.")
    ledger = reader.load(reader.BUNDLED if path is None else path)
    if fingerprints:
        show(_fingerprints(ledger))
        return
    if junit is not None:
        require_report_path(junit, is_junit_report)
    if not as_json:
        show(rendering.render_heading(ledger))
    tasks = rows.tasks(ledger)
    answers = zip(tasks, run_each(rows.perform, tasks, jobs), strict=True)
    done: dict[rows.Task, tuple[rows.TaskResult | Fault, float]] = {}
    judged = []
    for statement in ledger.statements:
        while not done.keys() >= set(rows.tasks_of(statement)):
            task, done[task] = next(answers)
        judged.append(rows.judge(statement, done))
        if not as_json or judged[-1].faults:
            show("\n" + rendering.render_row(judged[-1]), err=as_json)
    if as_json:
        show_json(rendering.ledger_data(ledger, judged))
    else:
        show("\n" + rendering.render_total(judged))
    if junit is not None:
        cases = [rendering.junit_case(ledger, row) for row in judged]
        write_file(junit, render_junit("verifier paper", cases), force=True)
    if any(row.faults for row in judged):
        raise SystemExit(INTERNAL_ERROR)
    raise SystemExit(0 if all(row.passed for row in judged) else 1)


def _fingerprints(ledger: Ledger) -> str:
    sources = dict.fromkeys(each.certificate for row in ledger.statements for each in row.proofs)
    lines = [
        f'{json.dumps(source.name, ensure_ascii=False)} = "{fingerprint(load(source.path))}"'
        for source in sources
    ]
    return "\n".join(["[fingerprints]", *lines])
