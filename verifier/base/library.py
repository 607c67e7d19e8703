"""The certificates that ship with the package."""

from __future__ import annotations

import os
from pathlib import Path

from verifier.base.errors import InputError


def root() -> Path:
    """The folder of bundled certificates: inside an installed package, or beside a checkout's."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "certificates"
    return installed if installed.is_dir() else package.parent / "certificates"


def bundled() -> dict[str, Path]:
    """Every bundled certificate by name, in the order of their paths."""
    return {path.stem: path for path in sorted(root().rglob("*.cert"))}


def locate(path_or_name: str | os.PathLike[str]) -> Path:
    """The file at this path if there is one, otherwise the bundled certificate of this name."""
    name = os.fspath(path_or_name)
    is_folder = os.path.isdir(name)
    if os.path.exists(name) and not is_folder:
        return Path(name)
    library = bundled()
    if name in library:
        return library[name]
    if is_folder:
        raise InputError(f"`{name}` is a folder.", "Name one `.cert` file.")
    raise InputError(
        f"There is no file or bundled certificate `{name}`.",
        advice_on_missing(Path(name)),
    )


def advice_on_missing(path: Path, folder: Path = Path()) -> str:
    """A suggestion for a file or bundled name that does not exist. `path` starts at `folder`."""
    from difflib import get_close_matches

    try:
        beside = [name for name in os.listdir(folder / path.parent) if name.endswith(".cert")]
    except (OSError, ValueError):
        beside = []
    close = [str(path.parent / name) for name in get_close_matches(path.name, beside, 2, 0.75)]
    close += get_close_matches(path.stem, bundled(), 3)
    if close:
        return "Did you mean " + " or ".join(f"`{name}`" for name in close) + "?"
    return "Check the path, or run `verifier list` to see the bundled names."
