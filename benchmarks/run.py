"""Whole-process time and peak memory: every example, the library, the paper, discovery, the peers.

    python -m benchmarks.run [examples] [library] [paper] [discovery] [peers] [--runs N] [...]

Further options go to the peers. The exit status is 1 if a command gives a wrong answer
or misses its target.
"""

from __future__ import annotations

import argparse
import json
import os
import platform
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import VERIFIER, Measurement, measure
from tests.examples.paths import BY_KIND

ROOT = Path(__file__).resolve().parent.parent
PARTS = ("examples", "library", "paper", "discovery", "peers")
MEGABYTES = 300
_EXAMPLE_SECONDS = {"line-search": 1, "star-search": 3}
_REDISCOVERED = ("line-search", "line-tradeoff", "star-search", "ski-rental")
_EXAMPLE_VERDICTS = {
    "true": {"proved"},
    "false": {"refuted", "unknown", "invalid"},
    "invalid": {"invalid"},
}


@dataclass(frozen=True)
class Case:
    """`judge` gives a word for the answer, and whether that answer is right."""

    name: str
    arguments: Sequence[str | Path]
    seconds: float
    judge: Callable[[Measurement], tuple[str, bool]]


def _passes(run: Measurement) -> tuple[str, bool]:
    return "passed" if run.status == 0 else f"exit {run.status}", run.status == 0


def _example(kind: str, path: Path) -> Case:
    def judge(run: Measurement) -> tuple[str, bool]:
        try:
            verdict = json.loads(run.output)["results"][0]["verdict"]
        except ValueError:
            return f"exit {run.status}", False
        return verdict, verdict in _EXAMPLE_VERDICTS[kind]

    name = f"{kind}/{path.stem}"
    return Case(name, ["check", "--json", path], _EXAMPLE_SECONDS.get(path.stem, 5), judge)


def cases(parts: Sequence[str]) -> list[Case]:
    by_part = {
        "examples": [_example(kind, path) for kind, paths in BY_KIND.items() for path in paths],
        "library": [Case("the library", ["check", ROOT / "certificates"], 15, _passes)],
        "paper": [
            Case("paper", ["paper"], 20, _passes),
            Case("paper, in one process", ["paper", "--jobs", "1"], 20, _passes),
        ],
        "discovery": [
            # `discover` reads only the program of these files.
            *(Case(f"discover {name}", ["discover", name], 10, _passes) for name in _REDISCOVERED),
            Case("try tripling", ["try", "line-search", "x[i] = d*(3^i - 1)/2"], 5, _passes),
        ],
    }
    return [case for part, members in by_part.items() if part in parts for case in members]


def report(case: Case, runs: int) -> bool:
    run = measure([*VERIFIER, *case.arguments], runs=runs, cwd=ROOT)
    answer, right = ("timed out", False) if run.timed_out else case.judge(run)
    tests = {"WRONG": right, "SLOW": run.seconds < case.seconds, "LARGE": run.megabytes < MEGABYTES}
    misses = " ".join(word for word, met in tests.items() if not met)
    figures = f"{run.seconds:8.2f}{run.cpu_seconds:8.2f}{case.seconds:8}{run.megabytes:6.0f}"
    print(f"{case.name:<36}{answer:<10}{figures}  {misses}".rstrip(), flush=True)
    return not misses


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.run",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--runs", type=int, default=3, help="report the median of so many runs")
    named = next((k for k, word in enumerate(argv) if word not in PARTS), len(argv))
    parts = argv[:named] or PARTS
    options, for_peers = parser.parse_known_args(argv[named:])
    if for_peers and "peers" not in parts:
        parser.error(f"only the peers would take {' '.join(for_peers)}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    good = True
    if chosen := cases(parts):
        machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
        print(f"{machine}, Python {platform.python_version()}; median of {options.runs} runs")
        print(f"{'':<36}{'answer':<10}{'seconds':>8}{'CPU':>8}{'target':>8}{'MB':>6}")
        missed = [case for case in chosen if not report(case, options.runs)]
        print(
            f"{len(chosen) - len(missed)} of {len(chosen)} right, in time and under {MEGABYTES} MB"
        )
        good = not missed
    if "peers" in parts:
        from benchmarks import peers

        good = not peers.main([*for_peers, "--runs", str(options.runs)]) and good
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
