"""`verifier list`."""

from __future__ import annotations

import click

from verifier.base import library
from verifier.base.errors import InputError
from verifier.cli.options import json_option
from verifier.cli.output import show, show_json
from verifier.language.reader import load, read_text
from verifier.report.library import library_entry, render_library


@click.command()
@click.argument("name", required=False)
@json_option
def command(name: str | None, as_json: bool) -> None:
    """Show the bundled certificates, or with a NAME the text of one, to read or to copy."""
    if name is not None:
        if name not in library.bundled():
            advice = library.advice_on_missing(library.root() / name)
            raise InputError(f"There is no bundled certificate `{name}`.", advice)
        text = read_text(library.bundled()[name])
        if as_json:
            show_json({"name": name, "text": text})
        else:
            show(text.rstrip("\n"))
        return
    entries = [library_entry(path, load(path)) for path in library.bundled().values()]
    if as_json:
        show_json({"certificates": entries})
    else:
        show(render_library(entries))
