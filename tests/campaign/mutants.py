"""`python -m tests.campaign.mutants`: do the kernel's tests notice small faults in it?"""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from collections.abc import Collection, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from tests.campaign.corpus import ROOT
from tests.campaign.mutations import mutants

KERNEL, TESTS = "verifier/kernel", "tests/kernel"
_COPIED = ("verifier", "tests", "docs", "certificates")


def names(folder: Path) -> list[str]:
    return [mutant.name for mutant in mutants(folder)]


def explained() -> list[str]:
    listed = tomllib.loads(
        (ROOT / "tests" / "campaign" / "survivors.toml").read_text(encoding="utf-8")
    )
    return [name for group in listed["survivors"] for name in group["mutants"] if group["why"]]


def fates(
    root: Path,
    folder: str,
    tests: str,
    chosen: list[str],
    jobs: int = 1,
    listed: Collection[str] = (),
) -> dict[str, str]:
    """Whether each mutant is `killed` by a test, `stopped` for using too much, or `survived`."""
    workers = []
    for job in range(jobs):
        plan, report = root / f"plan-{job}.json", root / f"fates-{job}.jsonl"
        share = {"folder": folder, "names": chosen[job::jobs], "report": str(report)}
        plan.write_text(json.dumps(share | {"explained": list(listed)}))
        options = ["-qq", "--tb=no", "--assert=plain", "--capture=no", "-p", "no:faulthandler"]
        options += ["-p", "tests.campaign.mutation_plugin", f"--mutants-plan={plan}", tests]
        workers.append(
            (subprocess.Popen([sys.executable, "-m", "pytest", *options], cwd=root), report)
        )
    if [worker for worker, _ in workers if worker.wait()]:
        raise click.ClickException("The mutants could not be run.")
    return dict(json.loads(line) for _, path in workers for line in path.read_text().splitlines())


def complaints(found: Mapping[str, str], listed: Collection[str]) -> list[str]:
    survivors = [name for name, fate in found.items() if fate == "survived"]
    return [
        f"survives, and is not explained: {name}" for name in survivors if name not in listed
    ] + [f"is explained, but is no survivor: {name}" for name in listed if name not in survivors]


@click.command()
@click.option("--jobs", type=click.IntRange(1), default=1, help="Processes to use.")
@click.argument("parts", nargs=-1)
def main(jobs: int, parts: tuple[str, ...]) -> None:
    """Try the mutants whose names start with one of PARTS, such as `duality.`, or all of them.

    Exit status 1 unless the survivors are just those in tests/campaign/survivors.toml.
    """
    with TemporaryDirectory() as scratch:
        root = Path(scratch)
        for name in _COPIED:
            shutil.copytree(ROOT / name, root / name)
        shutil.copy(ROOT / "pyproject.toml", root)
        chosen = [name for name in names(root / KERNEL) if name.startswith(parts or "")]
        if not chosen:
            raise click.UsageError("No mutant's name starts with that.")
        listed = [name for name in explained() if name.startswith(parts or "")]
        click.echo(f"Trying {len(chosen):,} mutants in {root}")
        found = fates(root, KERNEL, TESTS, chosen, jobs, listed)
    wrong = complaints(found, listed)
    counts = ", ".join(
        f"{count:,} {fate}" for fate, count in sorted(Counter(found.values()).items())
    )
    click.echo("\n".join([*wrong, counts]))
    raise SystemExit(bool(wrong))


if __name__ == "__main__":
    main()
