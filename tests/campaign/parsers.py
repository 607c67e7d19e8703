"""Cases that garble a file. A reader must take it, or say what is wrong and how to mend it."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from tests.campaign import corpus, edits
from tests.campaign.outcome import Outcome
from verifier.base.errors import InputError
from verifier.base.files import decode
from verifier.language import printer, reader
from verifier.ledger import reader as ledgers
from verifier.lp.formats.mps import read_mps
from verifier.lp.solver import solve


@contextmanager
def _reading(data: bytes, outcome: Outcome) -> Iterator[str]:
    outcome.text = decode(data)
    try:
        yield outcome.text
        outcome.verdict = "read"
    except InputError as error:
        outcome.verdict = "invalid"
        if not (error.message and error.mend):
            outcome.flaws.append(("misread", f"the error lacks a cause or a mend: {error!r}"))


def certificate(random: Random, outcome: Outcome) -> None:
    """What is read must print as a file that reads the same."""
    found = None
    with _reading(
        edits.garble(random, random.choice(list(corpus.texts().values()))), outcome
    ) as text:
        found = reader.loads(text)
    if found is not None:
        printer.theorem(found)
        again = reader.loads(printer.show_certificate(found))
        if replace(again, title=found.title, source=found.source) != found:
            outcome.flaws.append(("misread", "printed and read again, it is another certificate"))


def mps(random: Random, outcome: Outcome) -> None:
    """What is read is solved, and the solver checks its own evidence."""
    with _reading(edits.garble(random, _mps(random)), outcome) as text:
        solve(read_mps(text, "case.mps")[0])


def _mps(random: Random) -> str:
    rows, columns = ["R1", "R2", "R3"][: random.randint(1, 3)], ["X", "Y", "Z"]

    def entry(first: str, second: str, kind: str = "") -> str:
        number = random.choice(("1", "-2", "0", ".5", "3e-1", "4.", "1E2"))
        return f" {kind:<2} {first:<8}  {second:<8}  {number:>12}"

    lines = [
        "NAME          CASE",
        *random.choice(([], ["OBJSENSE", "    MAX"])),
        "ROWS",
        " N  COST",
    ]
    lines += [f" {random.choice('LGE')}  {row}" for row in rows]
    lines += ["COLUMNS", *(entry(column, row) for column in columns for row in ["COST", *rows])]
    lines += ["RHS", *(entry("RHS", row) for row in rows), "RANGES", entry("RNG", rows[0])]
    kinds = ("UP", "LO", "FX", "FR", "MI", "PL")
    lines += ["BOUNDS", *(entry("BND", column, random.choice(kinds)) for column in columns)]
    return "\n".join([*lines, "ENDATA", ""])


def ledger(random: Random, outcome: Outcome) -> None:
    """A few statements of the bundled ledger, beside the files that they name."""
    folder, head, statements = _ledger()
    data = edits.garble(random, "[[statement]]".join([head, *random.sample(statements, 2)]))
    path = Path(folder.name) / "ledger.toml"
    path.write_bytes(data)
    with _reading(data, outcome):
        ledgers.load(path)


@cache
def _ledger() -> tuple[TemporaryDirectory[str], str, list[str]]:
    folder, bundled = TemporaryDirectory(), Path(ledgers.BUNDLED)
    shutil.copytree(bundled.parent, folder.name, dirs_exist_ok=True)
    text = bundled.read_text(encoding="utf-8").split("[fingerprints]")[0]
    head, *statements = text.split("[[statement]]")
    return folder, head, statements
