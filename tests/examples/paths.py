"""The examples that many tests share, by folder. Those that are bundled have no copy here."""

from pathlib import Path

from verifier.base import library

FOLDER = Path(__file__).parent
_BUNDLED = {
    "true": (
        "line-search",
        "line-search-by-recurrence",
        "line-tradeoff",
        "line-truncations",
        "ski-rental",
        "star-search",
        "star-search-three-rays",
        "star-tradeoff",
    ),
    "false": ("line-leaking-dual", "line-section-6-strategy", "star-theorem-7-strategy"),
    "invalid": (),
}
BY_KIND = {
    kind: sorted(
        [*(FOLDER / kind).glob("*.cert"), *(library.bundled()[name] for name in names)],
        key=lambda path: path.name,
    )
    for kind, names in _BUNDLED.items()
}
EXAMPLES = {path.stem: path for paths in BY_KIND.values() for path in paths}
