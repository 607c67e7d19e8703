"""`verifier explain`."""

from __future__ import annotations

import os
import sys
from dataclasses import replace

import click

import verifier
from verifier.base import library
from verifier.base.errors import InputError
from verifier.base.results import CheckResult
from verifier.checking.pipeline import judge
from verifier.cli.output import show
from verifier.explanation.explaining import OutputFormat, explain
from verifier.language import reader
from verifier.report.terminal import render


@click.command()
@click.argument("file")
@click.option(
    "--to",
    "form",
    type=click.Choice(["text", "markdown", "latex"], case_sensitive=False),
    default="text",
    show_default=True,
    help="The format. LaTeX is a complete document for pdflatex.",
)
@click.option("--fragment", is_flag=True, help="With --to latex: no preamble, ready for \\input.")
def command(file: str, form: OutputFormat, fragment: bool) -> None:
    """Write the proof of a certificate out for a referee. FILE is a file or a bundled name.

    A file that is not proved gets the report of `check` on standard error.

    \b
    verifier explain star-search --to latex > star.tex

    \b
    Exit status: 0 proof written, 1 refuted, 2 invalid, 3 unknown.
    """
    if fragment and form != "latex":
        raise click.UsageError("--fragment is for LaTeX. Add --to latex.")
    try:
        path = file if os.path.isfile(file) else str(library.locate(file))
        certificate = reader.load(path)
    except InputError:
        raise _unproved(verifier.check(file)) from None
    judgement = judge(certificate)
    if judgement.result.verdict != "proved" or judgement.acceptance is None:
        raise _unproved(replace(judgement.result, file=file))
    sys.stdout.write(explain(certificate, judgement.acceptance, form, fragment=fragment))


def _unproved(result: CheckResult) -> SystemExit:
    """No proof was written, so this fails even if the file expects its verdict."""
    show(render(result), err=True)
    if result.passed:
        show(f"There is no proof to explain: the file is {result.verdict}.", err=True)
    return SystemExit(replace(result, expect="proved").exit_status)
