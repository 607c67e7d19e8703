"""Faults to plant in the running checker, to show that the campaign can fail. No file changes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from unittest.mock import patch

from verifier.discovery.conclusions.questions import well_defined
from verifier.kernel.data import Builder
from verifier.kernel.terms import Exponential, Kind, Symbol

FAULTS: dict[str, dict[str, object]] = {
    # The barrier rule leaves nothing to prove.
    "barrier": {"kernel.duality.Barrier.apply": lambda self, goal: []},
    # A sum gets its closed form even where its last index lies far below its first.
    "empty-sum": {"kernel.facts.Facts.choose": lambda self, term: True},
    # A closed form may cancel a divisor that is 0 just where the sum is empty.
    "cancelled-divisor": {"kernel.series.rebuild": lambda term, context: term},
    # The door lets an argument mention the indices that the rules bind.
    "open-scope": {
        "kernel.proof.Builder": partial(Builder, bound=frozenset(["j", "size"])),
        "kernel.data.proof_binder": partial(Symbol, kind=Kind.KERNEL),
    },
    # The door makes a power without asking for the sign of its base.
    "unchecked-base": {"kernel.data.power": lambda base, count, _: Exponential(base, count).term},
    # A value that a strategy achieves is its best, with no proof of the other side.
    "one-sided": {
        "discovery.conclusions.questions.fixed_objective": lambda each, value: well_defined(each)
    },
    # One sample is taken for the whole domain.
    "sampled-domain": {
        "discovery.cutting.SAMPLES_BEFORE_FIXING": 1,
        "discovery.conclusions.domains.Domains.implies": lambda self, region, conditions: True,
    },
}


@contextmanager
def planted(name: str | None) -> Iterator[None]:
    with ExitStack() as stack:
        for target, replacement in (FAULTS[name] if name else {}).items():
            stack.enter_context(patch(f"verifier.{target}", replacement))
        yield
