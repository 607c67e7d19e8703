"""`python -m tests.campaign`."""

from __future__ import annotations

import click

from tests.campaign import run
from tests.campaign.faults import FAULTS
from tests.campaign.outcome import Outcome


@click.command()
@click.option("--quick", is_flag=True, help="Run the small mix that the tests run.")
@click.option("--jobs", type=click.IntRange(1), default=1, help="Processes to use.")
@click.option("--seed", type=int, default=0, help="Another seed gives other cases.")
@click.option("--kind", "kinds", type=click.Choice(list(run.MIX)), multiple=True, help="Only this.")
@click.option("--case", "number", type=click.IntRange(0), help="Show one case of one --kind.")
@click.option("--plant", type=click.Choice(list(FAULTS)), help="Plant a fault in the checker.")
def main(
    quick: bool, jobs: int, seed: int, kinds: tuple[str, ...], number: int | None, plant: str | None
) -> None:
    """Try to get a false verdict or a traceback out of the checker. Exit status 1 if one comes."""
    if number is not None:
        if len(kinds) != 1:
            raise click.UsageError("--case needs exactly one --kind.")
        case = run.Case(kinds[0], number, seed)
        [(_, outcome, _)] = run.in_workers([[case]], 1, plant)
        click.echo(_shown(case, outcome, plant))
        raise SystemExit(bool(outcome.flaws))
    mix = {k: n for k, n in (run.QUICK if quick else run.LONG).items() if k in kinds or not kinds}
    tally = run.Tally()
    for case, outcome, seconds in run.outcomes(mix, seed, jobs, plant):
        tally.add(case, outcome, seconds)
        if outcome.flaws:
            click.echo(_shown(case, outcome, plant))
        if case.number == mix[case.kind] - 1:
            counts = ", ".join(f"{n:,} {v}" for v, n in sorted(tally.verdicts[case.kind].items()))
            spent = f"{tally.seconds[case.kind]:.0f} s of CPU"
            click.echo(f"{case.kind}: {mix[case.kind]:,} cases in {spent}: {counts}")
    for note, count in sorted(tally.notes.items()):
        click.echo(f"{note}: {count:,}")
    click.echo(f"{sum(mix.values()):,} cases, {len(tally.failures):,} with a flaw")
    raise SystemExit(bool(tally.failures))


def _shown(case: run.Case, outcome: Outcome, plant: str | None) -> str:
    again = f"python -m tests.campaign --seed {case.seed} --kind {case.kind} --case {case.number}"
    lines = [again + (f" --plant {plant}" if plant else ""), *outcome.text.split("\n")]
    lines += [f"verdict: {outcome.verdict}", *outcome.notes]
    escaped = (line if line.isprintable() else repr(line) for line in lines)
    return "\n".join([*escaped, *(f"{charge}: {why}" for charge, why in outcome.flaws), ""])


if __name__ == "__main__":
    main()
