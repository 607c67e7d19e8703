"""How many rows a program has at one point, and how large a truncation must be to resemble it."""

from __future__ import annotations

from verifier.finite.evaluation.instance import Instance
from verifier.finite.evaluation.values import Evaluator, Point
from verifier.finite.truncation.building import longest_family
from verifier.language.certificate import Certificate


def finite_length(certificate: Certificate, point: Point) -> int | None:
    """The most rows in one family, or None if there are infinitely many."""
    finite = _is_finite(Instance(Evaluator(certificate, point)))
    return longest_family(certificate, point) if finite else None


def least_fair_size(certificate: Certificate, point: Point) -> int:
    """The size that keeps each finite family whole, and the start of each endless one.

    In an infinite program it also reaches the entries that the objective and each first row read,
    since the rows that bind those may come just as late.
    """
    instance = Instance(Evaluator(certificate, point))
    marks = [end for line in instance.rows for end in line.ends()]
    if not _is_finite(instance):
        forms = [instance.form(certificate.objective, {})]
        forms += (
            f for line in instance.rows for f in instance.sides(line, line.half_lines()[0].origin)
        )
        marks += (index for form in forms for key in form.entries for index in key[1])
    return max(marks, default=0)


def _is_finite(instance: Instance) -> bool:
    return all(None not in (line.low, line.high) for line in instance.rows)
