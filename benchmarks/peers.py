"""Our simplex beside QSopt_ex and GLPK: whole processes, one at a time, with answers compared.

    python -m benchmarks.peers [--netlib FOLDER] [--only star|large|closed|netlib]

The exit status is 1 if an answer is wrong. A missed target is printed, and is no failure.
"""

from __future__ import annotations

import argparse
import csv
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from flint import fmpq

from benchmarks.measure import VERIFIER, Measurement, measure
from verifier.base import library
from verifier.finite.solving import MAX_SIZE, read_problem

Answer = tuple[str, str | None]  # The status, and the optimum as it was printed.
_PARTS = ("star", "large", "closed", "netlib")


@dataclass(frozen=True)
class Peer:
    """One way to run a peer. `flags` end with the one that takes the file for the answer."""

    name: str
    flags: tuple[str, ...]
    read: Callable[[Path], Answer]
    exact: bool


def qsopt_answer(file: Path) -> Answer:
    text = file.read_text() if file.exists() else ""
    status, value = re.search(r"status = (\w+)", text), re.search(r"Value = (\S+)", text)
    return status[1].lower() if status else "failed", value[1] if value else None


def glpk_answer(file: Path) -> Answer:
    text = file.read_text() if file.exists() else ""
    found = re.search(r"^s bas \d+ \d+ (\w) (\w) (\S+)", text, re.MULTILINE)
    if found is None:
        return "failed", None
    if found[1] == found[2] == "f":
        return "optimal", found[3]
    return {"n": "infeasible", "f": "unbounded"}.get(found[1], "failed"), None


PEERS = (
    Peer("QSopt_ex primal", ("esolver", "-L", "-O"), qsopt_answer, exact=True),
    Peer("QSopt_ex dual", ("esolver", "-L", "-d", "7", "-O"), qsopt_answer, exact=True),
    Peer("GLPK exact", ("glpsol", "--lp", "--exact", "-w"), glpk_answer, exact=False),
    Peer("GLPK xcheck", ("glpsol", "--lp", "--xcheck", "-w"), glpk_answer, exact=False),
)


class Benchmark:
    def __init__(self, folder: Path, runs: int, timeout: float) -> None:
        self.folder, self.runs, self.timeout = folder, runs, timeout
        self.wrong: list[str] = []

    def star(self) -> None:
        print("star-search at N = 1000, d = 1 (target: 5 times as fast as the fastest peer)")
        bare = self.folder / "bare.cert"
        bare.write_text(library.locate("star-search").read_text().partition("claim:")[0])
        for m in (2, 3, 6):
            options = _star_options(m, 1000)
            ours, answer = self._ours(["star-search", *options])
            alone, bare_answer = self._ours([bare, *options])
            self._compare(f"the bare program at m = {m}", bare_answer, answer)
            print(
                f"  m = {m}: ours {ours.seconds:.3f} s, on the bare program {alone.seconds:.3f} s"
            )
            times = list(self._peer_times(m, answer))
            if times:
                seconds, finished = min(times)
                ratio = f"{'' if finished else 'over '}{seconds / ours.seconds:.1f}"
                print(f"    ratio {ratio}: {_verdict(seconds >= 5 * ours.seconds)}")

    def _peer_times(self, m: int, ours: Answer) -> Iterator[tuple[float, bool]]:
        """Each peer on each form. A run is stopped once it cannot be the fastest."""
        limit = self.timeout
        for form, text in _star_forms(m, 1000):
            file = self.folder / "star.lp"
            file.write_text(text)
            for peer in PEERS:
                label = f"    {peer.name}, {form}:"
                if not shutil.which(peer.flags[0]):
                    print(f"{label} skipped, {peer.flags[0]} is not installed")
                    continue
                run, (status, value) = self._peer(peer, file, limit, 1)
                if run.timed_out:
                    print(f"{label} stopped at {limit:.2f} s")
                    yield limit, False
                elif status != ours[0] or not _agrees(value, ours[1], peer.exact):
                    print(f"{label} no answer like ours ({status}) after {run.seconds:.2f} s")
                    if peer.exact and status == "optimal":
                        self.wrong.append(f"{peer.name} finds another optimum at m = {m}")
                else:
                    print(f"{label} {run.seconds:.2f} s, agrees")
                    limit = min(limit, 1.25 * run.seconds)
                    yield run.seconds, True

    def large(self) -> None:
        size = 10_000
        print(f"star-search at m = 2, N = {size:,} (target: under 3 s and 500 MB)")
        run, answer = self._ours(["star-search", *_star_options(2, size)])
        self._compare(
            "N = 10,000", answer, ("optimal", str(2 - (2 - fmpq(2) ** (1 - size)) / size))
        )
        verdict = _verdict(run.seconds < 3 and run.megabytes < 500)
        written = f"{len(run.output) / 1e6:.0f} MB of JSON"
        print(f"  {run.seconds:.2f} s, {run.megabytes:.0f} MB, with {written}: {verdict}")

    def closed(self) -> None:
        print("closed star-search at N = 200, m = 2 to 12 (target: each equals M - m)")
        seconds, equal = 0.0, 0
        for m in range(2, 13):
            run, answer = self._ours(["star-search", *_star_options(m, 200), "--closed"], 1)
            expected = ("optimal", str(fmpq(m**m, (m - 1) ** (m - 1)) - m))
            equal += self._compare(f"the closed truncation at m = {m}", answer, expected)
            seconds += run.seconds
        print(f"  {equal} of 11 equal, in {seconds:.2f} s together: {_verdict(equal == 11)}")

    def netlib(self, folder: Path) -> None:
        """`optima.tsv`, if it is there, has the columns name, status and optimum."""
        print(f"the MPS files in {folder} (target: within 15 times QSopt_ex's total)")
        known: dict[str, Answer] = {}
        if (folder / "optima.tsv").exists():
            lines = (folder / "optima.tsv").read_text().splitlines()
            for row in csv.DictReader(lines, delimiter="\t"):
                known[row["name"]] = (row["status"].lower(), row["optimum"] or None)
        files = sorted(folder.resolve().glob("*.mps"))
        peer = Peer("QSopt_ex", ("esolver", "-O"), qsopt_answer, exact=True)
        ours = theirs = 0.0
        equal = 0
        for file in files:
            run, answer = self._ours([file])
            ours += run.seconds
            references = [known[file.stem]] if file.stem in known else []
            if shutil.which("esolver"):
                run, reference = self._peer(peer, file, self.timeout, self.runs)
                theirs += run.seconds
                references.append(reference)
            answer = _without_constant(answer, file)
            matches = [self._compare(file.name, answer, each) for each in references]
            equal += bool(matches) and all(matches)
        print(f"  {equal} of {len(files)} answers confirmed, ours in {ours:.2f} s")
        if theirs:
            ratio = ours / theirs
            print(f"  QSopt_ex {theirs:.2f} s, ratio {ratio:.1f}: {_verdict(ratio <= 15)}")
        else:
            print("  QSopt_ex: skipped")

    def _ours(
        self, arguments: Sequence[str | Path], runs: int | None = None
    ) -> tuple[Measurement, Answer]:
        run = measure([*VERIFIER, "solve", *arguments, "--json"], runs=runs or self.runs)
        if run.status != 0:
            return run, ("failed", None)
        # Only the start is parsed, so that this process stays smaller than those it measures.
        start = run.output[run.output.index("{\n") : run.output.index(',\n  "primal"')]
        data = json.loads(start + "}")
        return run, (data["status"], data["objective"])

    def _peer(self, peer: Peer, file: Path, limit: float, runs: int) -> tuple[Measurement, Answer]:
        answer = self.folder / "answer.sol"
        answer.unlink(missing_ok=True)
        run = measure([*peer.flags, answer, file], timeout=limit, runs=runs, cwd=self.folder)
        return run, peer.read(answer)

    def _compare(self, what: str, found: Answer, expected: Answer) -> bool:
        equal = found == expected and found[0] != "failed"
        if not equal:
            self.wrong.append(f"{what}: {found!s:.80} is not {expected!s:.80}")
        return equal


def _star_options(m: int, size: int) -> list[str]:
    return ["--size", str(size), "--set", f"m={m}", "--set", "d=1"]


def _star_forms(m: int, size: int) -> Iterator[tuple[str, str]]:
    """LP files of one truncation: two made by hand, which suit the peers best, and our exports."""
    for form, rows in (("prefix sums", _with_prefix_sums), ("differences", _with_differences)):
        lines = [
            "Minimize",
            " obj: B",
            "Subject To",
            *rows(m, size),
            "Bounds",
            " B free",
            "End",
            "",
        ]
        yield form, "\n".join(lines)
    for form, flags in (("running sums", ["--running-sums"]), ("as written", [])):
        command = [*VERIFIER, "export", "star-search", *_star_options(m, size), "--to", "lp"]
        yield form, subprocess.check_output([*command, *flags], text=True)


def _with_prefix_sums(m: int, size: int) -> Iterator[str]:
    """QSopt_ex's best form. Other orders and scalings of it took four times as long, or more."""
    p, q = 2 * m**m, (m - 1) ** (m - 1)
    for j in range(m - 1, size + 1):
        target = f" - {p} x{j - m + 1}" if j >= m else ""
        yield f" y{j}: {2 * q} s{j} - {q} B{target} <= {-j * q}"
    for j in range(1, size + 1):
        yield f" d{j}: s{j}{f' - s{j - 1}' if j > 1 else ''} - x{j} = 0"


def _with_differences(m: int, size: int) -> Iterator[str]:
    """GLPK's best form: each row gets a slack, and has the row before it subtracted."""
    p, q = 2 * m**m, (m - 1) ** (m - 1)
    yield f" a: {' + '.join(f'2 x{i}' for i in range(1, m))} - B + t{m - 1} = {1 - m}"
    for j in range(m, size + 1):
        targets = f"- {p} x{j - m + 1}" + (f" + {p} x{j - m}" if j > m else "")
        yield f" y{j}: {2 * q} x{j} {targets} + {q} t{j} - {q} t{j - 1} = {-q}"


def _agrees(theirs: str | None, ours: str | None, exact: bool) -> bool:
    if exact or theirs is None or ours is None:
        return theirs == ours
    rounded = Fraction(theirs)
    return abs(fmpq(rounded.numerator, rounded.denominator) / fmpq(ours) - 1) < fmpq(1, 10**12)


def _without_constant(answer: Answer, file: Path) -> Answer:
    """QSopt_ex ignores an RHS on the objective's row."""
    status, value = answer
    if value is None:
        return answer
    return status, str(fmpq(value) - read_problem(file, None, {}, False, MAX_SIZE).program.offset)


def _verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument("--netlib", type=Path, metavar="FOLDER", help="a folder of .mps files")
    parser.add_argument("--only", choices=_PARTS, action="append", help="may be repeated")
    parser.add_argument("--runs", type=int, default=3, help="ours count by their median (3)")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for a peer (10)")
    options = parser.parse_args(argv)
    if options.netlib and not any(options.netlib.glob("*.mps")):
        parser.error(f"there is no .mps file in {options.netlib}")
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(Path(folder), max(1, options.runs), options.timeout)
        for part in options.only or _PARTS:
            if part != "netlib":
                getattr(benchmark, part)()
            elif options.netlib:
                benchmark.netlib(options.netlib)
            else:
                print("Netlib: skipped, since no folder was given with --netlib")
    for line in benchmark.wrong:
        print(f"WRONG: {line}")
    return 1 if benchmark.wrong else 0


if __name__ == "__main__":
    sys.exit(main())
