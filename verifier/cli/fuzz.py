"""`verifier fuzz`."""

from __future__ import annotations

import shlex
import tempfile
from dataclasses import replace
from functools import partial
from typing import Any

import click
from flint import fmpq
from hypothesis.configuration import set_hypothesis_home_dir

from verifier.base.errors import InputError
from verifier.base.faults import Fault
from verifier.base.results import CheckResult
from verifier.cli import paths
from verifier.cli.jobs import run_each
from verifier.cli.options import json_option, set_option
from verifier.cli.output import INTERNAL_ERROR, show, show_json
from verifier.finite.refutation.fuzzing import FuzzResult, fuzz
from verifier.language.printer import theorem
from verifier.language.reader import load
from verifier.report.diagnostics import diagnose
from verifier.report.fuzz import FuzzReport, fuzz_data, render_fuzz
from verifier.report.terminal import render


@click.command()
@click.argument("given", nargs=-1, metavar="PATH...")
@click.option(
    "--examples",
    type=click.IntRange(min=1),
    default=200,
    show_default=True,
    metavar="N",
    help="Try at most N examples on each file.",
)
@click.option(
    "--seed", type=int, default=0, show_default=True, help="Another seed draws other examples."
)
@set_option
@click.option(
    "--offset",
    type=click.IntRange(min=0),
    metavar="K",
    help="Test the indices K from either end of each range, and draw no others.",
)
@click.option("--size", type=int, metavar="N", help="Solve the truncation of size N, and no other.")
@json_option
def command(given: tuple[str, ...], as_json: bool, seed: int, **options: Any) -> None:
    """Look for counterexamples by sampling. A PATH is a file, a folder or a bundled name.

    \b
    Exit status: 0 nothing found, 1 a counterexample, 2 invalid, 4 internal error.
    """
    files = paths.expand(given)
    reports: list[FuzzReport | Fault] = []
    with tempfile.TemporaryDirectory() as caches:
        set_hypothesis_home_dir(caches)  # Or Hypothesis leaves its caches in the working folder.
        try:
            for report, _ in run_each(partial(_fuzz, seed=seed, **options), files, 1):
                if isinstance(report, Fault):
                    show(render(report), err=as_json)
                elif not as_json:
                    show(("\n" if reports else "") + render_fuzz(report, seed))
                reports.append(report)
        finally:
            set_hypothesis_home_dir(None)
    if as_json:
        show_json({"results": [fuzz_data(report, seed) for report in reports]})
    statuses = {_status(report) for report in reports}
    raise SystemExit(max(statuses))


def _fuzz(path: str, **options: Any) -> FuzzReport:
    try:
        if error := paths.folder_error(path):
            raise error
        certificate = load(path)
        findings = fuzz(certificate, **options)
    except InputError as error:
        invalid = CheckResult(file=path, verdict="invalid", error=diagnose(error, path))
        return FuzzReport(invalid, FuzzResult(0, 0, 0, 0))
    result = CheckResult(
        file=path, verdict="unknown", title=certificate.title, theorem=theorem(certificate)
    )
    example, found = findings.example, findings.counterexample
    if example is None or found is None:
        return FuzzReport(result, findings)
    words = ["verifier", "fuzz", f"./{path}" if path.startswith("-") else path]
    words += (
        word for name, value in example.point.items() for word in ("--set", f"{name}={value}")
    )
    words += ("--offset", str(example.offset))
    # Only a claim that falls on its value can have been refuted by a truncation.
    on_value = found.claim_falls and found.obligation in ("primal-value", "dual-value")
    if on_value and example.size is not None:
        words += ("--size", str(fmpq(example.size)))
    refuted = replace(result, verdict="refuted", counterexample=found)
    return FuzzReport(refuted, findings, shlex.join(words))


def _status(report: FuzzReport | Fault) -> int:
    if isinstance(report, Fault):
        return INTERNAL_ERROR
    return {"refuted": 1, "invalid": 2}.get(report.result.verdict, 0)
