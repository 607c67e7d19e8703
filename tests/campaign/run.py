"""The kinds of case, how many of each are run, and the tally."""

from __future__ import annotations

import resource
import signal
import sys
import time
import traceback
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from functools import partial
from random import Random
from typing import NamedTuple, TypeAlias

from tests.campaign import answers, certificates, door, faults, formulas, parsers, programs, proofs
from tests.campaign.outcome import Outcome
from verifier.kernel.work import OutOfWork, budget

MEMORY, SECONDS = 2 << 30, 40
_BATCH = proofs.CASES_PER_SOURCE
_FRAMES = 6000
_FORMULA_WORK = 20_000


class Case(NamedTuple):
    """All that it takes to run a case again."""

    kind: str
    number: int
    seed: int = 0


Done: TypeAlias = tuple[Case, Outcome, float]


def _formula(random: Random, outcome: Outcome) -> None:
    outcome.text = formulas.draw(random)
    try:
        with budget(_FORMULA_WORK):
            count, flaws = formulas.flaws(outcome.text)
    except OutOfWork:
        count, flaws = 0, []
    outcome.verdict = "accepted" if count else "refused"
    outcome.flaws += [("false proved", flaw) for flaw in flaws]


_KINDS: dict[str, Callable[[Random, Outcome], None]] = {
    "mutant": certificates.mutant,
    "finite": partial(certificates.generated, programs.finite),
    "sized": partial(certificates.generated, programs.sized),
    "infinite": partial(certificates.generated, programs.infinite),
    "try": answers.trial,
    "discover": answers.discovery,
    "formula": _formula,
    "leaking-tail": proofs.tail,
    "random-data": door.drawn,
    "certificate-text": parsers.certificate,
    "mps-text": parsers.mps,
    "ledger-text": parsers.ledger,
}
# These take the project's proofs in turn, by the number of the case.
_ON_PROOFS = {"proof-tree": proofs.tree, "mutated-data": door.mutated}
# How many cases of each kind the quick and the long campaign run.
MIX = {
    "mutant": (8, 1_000),
    "finite": (30, 3_000),
    "sized": (25, 1_500),
    "infinite": (10, 600),
    "try": (16, 400),
    "discover": (12, 300),
    "formula": (60, 8_000),
    "proof-tree": (200, 15_000),
    "leaking-tail": (20, 1_000),
    "mutated-data": (400, 15_000),
    "random-data": (200, 5_000),
    "certificate-text": (300, 35_000),
    "mps-text": (200, 30_000),
    "ledger-text": (100, 10_000),
}
QUICK = {kind: counts[0] for kind, counts in MIX.items()}
LONG = {kind: counts[1] for kind, counts in MIX.items()}


def perform(case: Case, fault: str | None = None) -> Outcome:
    """Plants the fault and deepens the stack itself: a worker that is not forked has neither."""
    outcome, random = Outcome(), Random(f"{case.seed} {case.kind} {case.number}")
    run = _KINDS.get(case.kind) or partial(_ON_PROOFS[case.kind], number=case.number)
    frames = sys.getrecursionlimit()
    sys.setrecursionlimit(max(frames, _FRAMES))
    try:
        with faults.planted(fault):
            run(random, outcome)
    except Exception:
        outcome.verdict = "crashed"
        outcome.flaws.append(("traceback", traceback.format_exc(limit=-6)))
    finally:
        sys.setrecursionlimit(frames)
    return outcome


@dataclass
class Tally:
    verdicts: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    notes: Counter[str] = field(default_factory=Counter)
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    failures: list[tuple[Case, Outcome]] = field(default_factory=list)

    def add(self, case: Case, outcome: Outcome, seconds: float) -> None:
        self.verdicts[case.kind][outcome.verdict] += 1
        self.notes.update(outcome.notes)
        self.seconds[case.kind] += seconds
        if outcome.flaws:
            self.failures.append((case, outcome))


def _end_on_ctrl_c() -> None:
    """Otherwise a worker would only drop its batch, and start on the next."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})


def _batch(cases: list[Case], fault: str | None) -> list[Done]:
    """Run in a worker, which the system ends if a case takes too much memory or time."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    done = []
    for case in cases:
        start = time.process_time()
        resource.setrlimit(resource.RLIMIT_CPU, (int(start) + SECONDS, resource.RLIM_INFINITY))
        outcome = perform(case, fault)
        done.append((case, outcome, time.process_time() - start))
    return done


def outcomes(
    mix: Mapping[str, int], seed: int = 0, jobs: int = 1, fault: str | None = None
) -> Iterator[Done]:
    """Each case with its CPU seconds. Neither the order nor the outcomes depend on `jobs`."""
    batches = [
        [Case(kind, number, seed) for number in range(start, min(start + _BATCH, count))]
        for kind, count in mix.items()
        for start in range(0, count, _BATCH)
    ]
    return in_workers(batches, jobs, fault)


def in_workers(batches: list[list[Case]], jobs: int, fault: str | None) -> Iterator[Done]:
    """If a worker dies, the first unfinished batch is run alone, case by case, to see why."""
    left = deque(batches)
    while left:
        pool = ProcessPoolExecutor(jobs, initializer=_end_on_ctrl_c)
        try:
            for done in pool.map(partial(_batch, fault=fault), list(left)):
                left.popleft()
                yield from done
        except BrokenProcessPool:
            suspects = left.popleft()
            if jobs > 1 or len(suspects) > 1:
                yield from in_workers([[case] for case in suspects], 1, fault)
            else:
                why = f"it ended its process, which may use {MEMORY >> 30} GB and {SECONDS} s"
                yield suspects[0], Outcome(flaws=[("runaway", why)]), 0.0
        finally:
            pool.shutdown(cancel_futures=True)
