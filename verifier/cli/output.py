"""Writes to the terminal and to files. A user's file is never replaced without `--force`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from pathlib import Path

import click

from verifier.base.errors import InputError

INTERNAL_ERROR = 4


def show(text: str = "", *, err: bool = False) -> None:
    """Print a line or several. Colour survives only on a terminal, and without `NO_COLOR`."""
    stream = sys.stderr if err else sys.stdout
    wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    click.echo(text, file=stream, color=wanted and stream.isatty())


def show_json(data: object) -> None:
    import json

    show(json.dumps(data, indent=2))


def show_step(line: str) -> None:
    """Say on standard error what a long run is doing."""
    from verifier.base.terminal_text import dim, paragraph

    show("\n".join(map(dim, paragraph(line, 0, 4))), err=True)


def complain(error: InputError) -> None:
    """Show bad input, with its place and a suggestion, on standard error."""
    from verifier.report.diagnostics import diagnose, render_diagnostic

    show("\n".join(render_diagnostic(diagnose(error))), err=True)


def confess(error: BaseException) -> None:
    """Show an internal error on standard error."""
    from verifier.base.faults import Fault
    from verifier.report.faults import render_fault

    show(render_fault(Fault.of(error)), err=True)


def require_writable(path: str | Path, *, force: bool) -> None:
    """Refuse now what `write_file` would refuse after the work is done."""
    if os.path.isdir(path):
        raise InputError(f"`{path}` is a folder.", "Name the file to write.")
    folder = os.path.dirname(path) or "."
    if not os.path.isdir(folder):
        raise InputError(f"There is no folder `{folder}`.", "Make it first, or write elsewhere.")
    if not force and os.path.lexists(path):
        raise _exists(path)


def write_file(path: str | Path, content: str | bytes, *, force: bool) -> None:
    """Write UTF-8 text or bytes. Without `force`, a file that is already there is left alone."""
    require_writable(path, force=force)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        with open(path, "wb" if force else "xb") as file:
            file.write(data)
    except FileExistsError:
        raise _exists(path) from None
    except OSError as error:
        raise _cannot_write(path, error) from None


def require_report_path(path: str | Path, is_earlier_report: Callable[[bytes], bool]) -> None:
    """Make the report's folder, and refuse a path that holds anything but an earlier report.

    `is_earlier_report` sees the start of the file. Afterwards write with `force=True`.
    """
    try:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        require_writable(path, force=True)
        if not os.path.isfile(path):
            return
        with open(path, "rb") as file:
            start = file.read(1024)
    except OSError as error:
        raise _cannot_write(path, error) from None
    if start and not is_earlier_report(start):
        raise InputError(
            f"`{path}` exists and is not one of our reports, so it was left alone.",
            "Give the report a name of its own, or remove that file first.",
        )


def _exists(path: str | Path) -> InputError:
    return InputError(f"`{path}` already exists.", "Choose another name, or add `--force`.")


def _cannot_write(path: str | Path, error: OSError) -> InputError:
    return InputError(f"Cannot write `{path}`: {error.strerror}.", "Choose another place.")
