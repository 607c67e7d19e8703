"""Each certificate's verdict, rules and counted work, held against the record in `work.csv`.

    python -m benchmarks.work [--record]

Work is counted, not timed, so it is the same on every machine. The exit status is 1 if a verdict
has changed. Other changes are listed: read them, then keep them with `--record`.
"""

from __future__ import annotations

import argparse
import csv
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from unittest.mock import patch

import verifier
from verifier.kernel import work

ROOT = Path(__file__).resolve().parent.parent
RECORD = Path(__file__).with_suffix(".csv")
_FOLDERS = ("certificates", "tests")
_COLUMNS = ("certificate", "verdict", "rules", "work")
# A smaller change in work is not worth a line.
_NOTICED_SHARE = 0.05


def examine(path: Path) -> dict[str, str]:
    """`work` adds up every budget that checking the file opens: search, replay and display."""
    opened: list[tuple[int, work.Meter]] = []
    make = work.Meter

    def watched(units: int) -> work.Meter:
        opened.append((units, make(units)))
        return opened[-1][1]

    with patch.object(work, "Meter", watched):
        result = verifier.check(path)
    rules = {rule for obligation in result.obligations for rule in obligation.rules}
    spent = sum(units - max(meter.left, 0) for units, meter in opened)
    return {"verdict": result.verdict, "rules": " ".join(sorted(rules)), "work": str(spent)}


def changes(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    for column in ("verdict", "rules"):
        if old[column] != new[column]:
            yield f"{column}: {old[column] or 'none'} -> {new[column] or 'none'}"
    before, after = int(old["work"]), int(new["work"])
    if abs(after - before) > _NOTICED_SHARE * before:
        yield f"work: {before:,} -> {after:,}"


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.work",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--record", action="store_true", help=f"write {RECORD.name} anew")
    options = parser.parse_args(argv)
    with RECORD.open(encoding="utf-8", newline="") as stream:
        recorded = {row["certificate"]: row for row in csv.DictReader(stream)}
    rows, changed_verdicts = [], 0
    for path in sorted(path for folder in _FOLDERS for path in (ROOT / folder).rglob("*.cert")):
        name = path.relative_to(ROOT).as_posix()
        rows.append(new := {"certificate": name, **examine(path)})
        old = recorded.pop(name, None)
        for line in changes(old, new) if old else ["is not in the record"]:
            print(f"{name}: {line}", flush=True)
        changed_verdicts += old is not None and old["verdict"] != new["verdict"]
    for name in recorded:
        print(f"{name}: is gone")
    total = sum(int(row["work"]) for row in rows)
    print(f"{len(rows)} certificates, {total:,} units of work, {changed_verdicts} verdicts changed")
    if options.record:
        with RECORD.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, _COLUMNS, lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    return int(changed_verdicts > 0 and not options.record)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
