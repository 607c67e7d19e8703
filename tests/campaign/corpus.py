"""The project's own true certificates, each written out whole so that any part can be changed."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from pathlib import Path

from verifier.language import printer, reader

ROOT = Path(__file__).parents[2]
_FOLDERS = ("tests/examples/true", "tests/programs", "certificates")


@cache
def texts() -> dict[str, str]:
    """By path, with no two alike."""
    found: dict[str, str] = {}
    for path in (path for name in _FOLDERS for path in sorted((ROOT / name).rglob("*.cert"))):
        certificate = reader.load(path)
        if certificate.expect == "proved":
            bare = replace(certificate, title="", source="", problem=None)
            found.setdefault(printer.show_certificate(bare), path.relative_to(ROOT).as_posix())
    return {name: text for text, name in found.items()}
