"""Hypothesis strategies for your own property tests."""

from __future__ import annotations

import os
from fractions import Fraction

from hypothesis.strategies import SearchStrategy

from verifier.base.errors import InputError
from verifier.finite.evaluation.values import Point, TooLarge
from verifier.finite.sampling.domain import Domain
from verifier.finite.sampling.points import Sampler
from verifier.finite.sampling.strategies import points
from verifier.language.reader import load

__all__ = ["parameters"]


def parameters(path: str | os.PathLike[str]) -> SearchStrategy[dict[str, int | Fraction]]:
    """Exact values, by name, that meet the conditions of a certificate file or a bundled name.

    Integer parameters are `int` and real ones `Fraction`. Raises InputError for an invalid file.
    """
    certificate = load(path)
    integers = {each.name for each in certificate.parameters if each.integer}
    try:
        sampler = Sampler(Domain(certificate, family=False))
    except TooLarge as error:
        message = f"The values that {certificate.file} fixes are too large: {error}."
        raise InputError(message, "Fix smaller ones.") from None

    def plain(point: Point) -> dict[str, int | Fraction]:
        return {
            name: int(value.p) if name in integers else Fraction(int(value.p), int(value.q))
            for name, value in point.items()
        }

    return points(sampler, sampler.points(10)).map(plain)
