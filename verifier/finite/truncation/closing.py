"""The row that closes a truncation: the dropped rows, added up with their multipliers."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from verifier.base.errors import InputError
from verifier.finite.evaluation.evidence import Evidence
from verifier.finite.evaluation.instance import Instance, Key
from verifier.finite.evaluation.mentions import Mentions
from verifier.finite.evaluation.values import DEFAULT_BUDGET, Evaluator, Point, describe
from verifier.finite.sums.c_finite import Diverges
from verifier.finite.sums.series import DualSums
from verifier.finite.sums.shapes import NoShape
from verifier.language.certificate import Certificate


class CannotClose(InputError):
    """The certificate is valid, but its dual gives no closing row."""


class DivergentTail(CannotClose):
    """A sum over the dropped rows diverges, which cannot happen in a proved certificate."""


def closing_row(
    certificate: Certificate,
    point: Point,
    size: int,
    columns: Iterable[Key],
    budget: int = DEFAULT_BUDGET,
) -> tuple[dict[Key, fmpq], fmpq]:
    """The coefficients and the right side of a `>=` row, whichever way the program optimizes.

    Raises CannotClose, another InputError if the file is invalid here, or TooLarge.
    """
    plain = "Use the plain truncation."
    if certificate.dual is None:
        message = "A closed truncation needs a dual, and the certificate has none."
        raise CannotClose(message, "Add a `dual:` section, or use the plain truncation.")
    if certificate.family_side == "dual":
        message = "A family has a different dual for each member, so it cannot close a truncation."
        raise CannotClose(message, plain)
    dual = Evidence(Instance(Evaluator(certificate, point, budget)), "dual")
    dual.require_fit()
    sums = DualSums(dual, Mentions(certificate))
    place = certificate.dual[0].place if certificate.dual else None
    try:
        return {key: sums.column(key, size) for key in columns}, sums.bound(size)
    except Diverges:
        message = "The dual's sum over the dropped rows diverges"
        where = f" at {describe(point)}" if point else ""
        raise DivergentTail(f"{message}{where}.", f"Correct the dual. {plain}", place) from None
    except NoShape:
        message = "The dual's tail obeys no recurrence with constant coefficients that we can find"
        raise CannotClose(f"{message}, so it cannot be summed exactly.", plain, place) from None
