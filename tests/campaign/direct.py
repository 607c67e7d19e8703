"""Search and replay, with no probe in front of them to hide what the kernel would accept."""

from __future__ import annotations

from contextlib import suppress

from verifier.base.errors import InputError
from verifier.finite.evaluation.values import Point
from verifier.finite.sampling.points import sample_points
from verifier.kernel.proof import Acceptance, verify
from verifier.language.certificate import Certificate
from verifier.search.proofs import Plain
from verifier.search.prover import search

REPLAY = 600_000


def find(certificate: Certificate, work: int) -> list[Plain]:
    witnesses: list[Point] = []
    with suppress(InputError):
        witnesses = sample_points(certificate, 3, family=False)
    return search(certificate, witnesses, work).as_data()


def accept(certificate: Certificate, work: int) -> Acceptance:
    return verify(certificate, find(certificate, work), REPLAY)
