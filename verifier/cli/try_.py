"""`verifier try`."""

from __future__ import annotations

from pathlib import Path

import click
from flint import fmpq

from verifier.base.terminal_text import printable
from verifier.cli.options import force_option, json_option, set_option
from verifier.cli.output import require_writable, show, show_json, show_step, write_file
from verifier.discovery.conclusions.strategies import Trial
from verifier.discovery.strategies.trying import try_strategy
from verifier.language.reader import load
from verifier.report.trial import render_trial, trial_data


@click.command()
@click.argument("problem")
@click.argument("strategy", nargs=-1, required=True)
@set_option
@click.option("--save", metavar="OUT", help="Write the certificate of what was proved.")
@force_option
@json_option
def command(
    problem: str,
    strategy: tuple[str, ...],
    values: dict[str, fmpq],
    save: str | None,
    force: bool,
    as_json: bool,
) -> None:
    """Find and prove what a strategy achieves.

    PROBLEM is a file or a bundled name. Each STRATEGY is a line as under `primal:`. The variables
    that no line gives are chosen as well as can be. A run that splits into cases names each on
    standard error; `--set` avoids them.

    \b
    verifier try line-search "x[i] = d*(3^i - 1)/2"
    verifier try star-search "x[1] = d" "x[i+1] = 3*x[i]/2 + d/4 for i >= 1" --set m=3

    \b
    Exit status: 0 its best value, or that it has none, is proved for all the parameters;
    2 bad input; 3 a partial result.
    """
    if save is not None:
        require_writable(save, force=force)
    trial = try_strategy(load(problem), strategy, values, show_step)
    if as_json:
        show_json(trial_data(trial))
    else:
        show(render_trial(trial))
    if save is not None:
        _save(trial, Path(save), force)
    raise SystemExit(trial.exit_status)


def _save(trial: Trial, path: Path, force: bool) -> None:
    """A certificate has one domain, so each case after the first gets a file with a number."""
    texts = [case.certificates[0] for case in trial.cases if case.certificates]
    paths = [path, *(path.with_stem(f"{path.stem}-{n}") for n in range(2, len(texts) + 1))]
    for each in paths:
        require_writable(each, force=force)
    for each, text in zip(paths, texts, strict=False):
        write_file(each, text, force=force)
        show(f"wrote {printable(str(each))}", err=True)
    if not texts:
        show("Nothing was proved, so nothing was saved.", err=True)
