"""`verifier export`."""

from __future__ import annotations

import os
import sys

import click
from flint import fmpq

from verifier.cli.options import force_option
from verifier.cli.output import require_writable, write_file
from verifier.cli.solve import few_collections, problem_options, progress, show_warnings
from verifier.finite.solving import read_problem
from verifier.lp.formats.writers import export_warnings, write_lp, write_mps, write_vipr

_FORMS = ("lp", "mps", "vipr")


@click.command()
@problem_options
@click.option(
    "--to",
    "form",
    type=click.Choice(_FORMS, case_sensitive=False),
    required=True,
    help="CPLEX LP, free MPS, or a VIPR proof of the answer.",
)
@click.option("--running-sums", is_flag=True, help="Shorten rows with variables for partial sums.")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@force_option
def command(
    file: str,
    size: int | None,
    values: dict[str, fmpq],
    closed: bool,
    max_size: int,
    form: str,
    running_sums: bool,
    output: str | None,
    force: bool,
) -> None:
    """Write a finite program for another solver, with its rows scaled to integers.

    FILE and its options are those of `verifier solve`.

    \b
    verifier export star-search --size 50 --set m=3 --set d=1 --to lp -o star.lp
    """
    if output == "-":
        output = None
    if output is not None:
        require_writable(output, force=force)
    with few_collections(), progress() as on_pivot:
        problem = read_problem(file, size, values, closed, max_size)
        program = problem.program if running_sums else problem.as_written()
        if form == "vipr":
            lines = write_vipr(program, problem.solve(on_pivot, program))
        else:
            lines = write_lp(program) if form == "lp" else write_mps(program)
        text = "".join(f"{line}\n" for line in lines)
    warnings = [*problem.warnings, *export_warnings(program, form, text)]
    suffix = os.path.splitext(output or "")[1][1:].lower()
    if suffix in _FORMS and suffix != form:
        warnings.append(f"`{output}` holds {form.upper()}, but many solvers go by a file's ending")
    show_warnings(warnings)
    if output is None:
        sys.stdout.write(text)
    else:
        write_file(output, text, force=force)
