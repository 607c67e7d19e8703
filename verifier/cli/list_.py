"""`verifier list`."""

from __future__ import annotations

from itertools import groupby

import click

from verifier.base import library
from verifier.base.errors import InputError
from verifier.base.terminal_text import bold, dim, printable
from verifier.cli.options import json_option
from verifier.cli.output import show, show_json
from verifier.language.reader import load, read_text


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
    entries = []
    for each, path in library.bundled().items():
        certificate = load(path)
        entries.append(
            {
                "name": each,
                "group": path.parent.name,
                "title": certificate.title,
                "source": certificate.source,
                "expect": certificate.expect,
                "path": str(path),
            }
        )
    if as_json:
        show_json({"certificates": entries})
        return
    width = max(len(entry["name"]) for entry in entries)
    for group, members in groupby(entries, lambda entry: entry["group"]):
        show(bold(group))
        for entry in members:
            remark = "" if entry["expect"] == "proved" else dim(f" [expect {entry['expect']}]")
            show(f"  {entry['name']:<{width}}  {printable(entry['title'])}{remark}")
    show("\n`verifier check NAME` checks one, and `verifier list NAME` prints it.")
