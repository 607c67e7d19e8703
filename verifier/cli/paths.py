"""Turns the PATH... arguments into a list of certificates."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from verifier.base import library
from verifier.base.errors import InputError


def expand(paths: Iterable[str]) -> list[str]:
    """Files and bundled names in the order given, with each folder opened in sorted order.

    Give each to `library.locate`. Whatever is missing, and a folder with no certificate in it or
    that cannot be read, stays in the list: it fails there in its turn, and stops no other file.
    """
    found: list[str] = []
    for path in paths:
        inside = list(_certificates_in(path)) if os.path.isdir(path) else []
        found += inside or [path]
    if not found:
        raise InputError(
            "No certificate was named.",
            "Give files, folders or bundled names, as in `verifier check line-search`.",
        )
    return found


def folder_error(path: str) -> InputError | None:
    """The error for a folder in which `expand` found nothing, or None if `path` is not one."""
    if not os.path.isdir(path) or path in library.bundled():
        return None
    try:
        os.listdir(path)
    except OSError as error:
        return InputError(f"Cannot read `{path}`: {error.strerror}.", "Check its permissions.")
    return InputError(
        f"There is no `.cert` file in the folder `{path}`.",
        "Check the path. Hidden folders and virtual environments inside it are not searched.",
    )


def _certificates_in(folder: str, above: frozenset[str] = frozenset()) -> Iterator[str]:
    real = os.path.realpath(folder)
    if real in above:  # A link that leads back up.
        return
    try:
        names = sorted(os.listdir(folder))
    except OSError:
        yield folder
        return
    for name in names:
        path = name if folder == "." else os.path.join(folder, name)
        if name.startswith("."):
            continue
        if os.path.isdir(path):
            if not os.path.exists(os.path.join(path, "pyvenv.cfg")):
                yield from _certificates_in(path, above | {real})
        elif name.lower().endswith(".cert"):
            yield path
