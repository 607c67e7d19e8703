"""`verifier discover`."""

from __future__ import annotations

import sys

import click
from flint import fmpq

from verifier.base.terminal_text import printable
from verifier.cli.options import force_option, json_option, set_option
from verifier.cli.output import require_writable, show, show_json, show_step, write_file
from verifier.discovery.discovering import discover
from verifier.report.discovery import discovery_data, partial_results, render_discovery


@click.command()
@click.argument("file")
@set_option
@click.option("-o", "--output", metavar="OUT", help="Write to this file, not to standard output.")
@force_option
@json_option
def command(
    file: str, values: dict[str, fmpq], output: str | None, force: bool, as_json: bool
) -> None:
    """Guess a certificate from a program, and check it.

    FILE is a file or a bundled name. It needs no claim or evidence, and any that it has is ignored.
    Parameters stay symbolic unless set. Progress goes to standard error.

    \b
    verifier discover star-search -o star.cert

    \b
    Exit status: 0 the kernel proved the certificate, 2 bad input, 3 only partial results.
    """
    if output is not None:
        require_writable(output, force=force)
    result = discover(file, parameters=values, progress=show_step)
    text = render_discovery(result)
    if output is not None and result.theorems:
        write_file(output, text, force=force)
        show(f"wrote {printable(output)}", err=True)
    if as_json:
        show_json(discovery_data(result))
    elif output is None:
        _print_file(text)
    elif not result.proved:
        show("\n".join(partial_results(result)))
    raise SystemExit(0 if result.proved else 3)


def _print_file(text: str) -> None:
    """Prints the very bytes that were proved, whatever the console's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
