"""Decides what a set of proved certificates says about a program's optimum."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from verifier.discovery.conclusions.domains import Cut, Domains
from verifier.discovery.conclusions.proving import Attempt


@dataclass(frozen=True)
class Conclusion:
    """Each proof is about the program, on a part of its domain.

    `whole`: the one proof settles all of the domain. `cases`: the proofs settle it between them.
    """

    extent: Literal["whole", "cases", "partial"]
    proofs: tuple[Attempt, ...]


def answer(domains: Domains, proofs: Sequence[Attempt], cuts: Sequence[Cut]) -> Conclusion:
    program = domains.program
    kept = tuple(
        each
        for each in proofs
        if each.is_about(program)
        and domains.lies_in(each.certificate.parameters, program.parameters)
    )
    settling = [each for each in kept if each.relation in ("=", "infeasible", "unbounded")]
    if cuts and domains.covers([each.certificate.parameters for each in settling], cuts):
        return Conclusion("cases", kept)
    for each in settling:
        if domains.covers([each.certificate.parameters]):
            return Conclusion("whole", (each,))
    return Conclusion("partial", kept)
