"""The bundled certificates, as `verifier list` shows them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path

from verifier.base.terminal_text import bold, dim, printable
from verifier.language.certificate import Certificate


def library_entry(path: Path, certificate: Certificate) -> dict[str, str]:
    """One bundled certificate, with the keys that it has in JSON."""
    return {
        "name": path.stem,
        "group": path.parent.name,
        "title": certificate.title,
        "source": certificate.source,
        "expect": certificate.expect,
        "path": str(path),
    }


def render_library(entries: Sequence[Mapping[str, str]]) -> str:
    width = max(len(entry["name"]) for entry in entries)
    lines = []
    for group, members in groupby(entries, lambda entry: entry["group"]):
        lines.append(bold(group))
        for entry in members:
            remark = "" if entry["expect"] == "proved" else dim(f" [expect {entry['expect']}]")
            lines.append(f"  {entry['name']:<{width}}  {printable(entry['title'])}{remark}")
    advice = "`verifier check NAME` checks one, and `verifier list NAME` prints it."
    return "\n".join([*lines, "", advice])
