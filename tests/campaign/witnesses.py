"""Hold a refutation against its own witness, by a road that shares nothing with the probe.

The obligation is taken as the kernel states it, and evaluated literally at the witness.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from tests.campaign.literal import Literal, Point, Unsure, sign
from tests.campaign.outcome import Outcome
from verifier.base.errors import InputError
from verifier.base.results import Counterexample
from verifier.finite.evaluation.parameters import point_from
from verifier.finite.evaluation.values import COMPARE, TooLarge
from verifier.kernel import formulas as f
from verifier.kernel.obligations import obligations
from verifier.kernel.program import Program
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.certificate import Certificate

_SUBJECT = re.compile(r"(?:the series for )?(?:the sign of|row|column) (\w+)")
_REACH = 80
_NEAR = fmpq(1, 10_000)


def hold(certificate: Certificate, example: Counterexample, outcome: Outcome) -> None:
    try:
        point_from(certificate, example.parameters)
    except InputError as error:
        outcome.flaws.append(("false refuted", f"the witness is not in the domain: {error}"))
        return
    except TooLarge:
        pass
    if example.exact and COMPARE[example.relation](fmpq(example.left), fmpq(example.right)):
        outcome.flaws.append(("false refuted", f"the reported comparison holds: {example}"))
    confirmed = None
    with budget(100_000), suppress(Unsure, Refused, OutOfWork, RecursionError):
        confirmed = _fails(certificate, example)
    if confirmed is False:
        outcome.flaws.append(("false refuted", f"the obligation holds at the witness: {example}"))
    outcome.notes.append("witness recomputed" if confirmed else "witness not recomputed")


def _fails(certificate: Certificate, example: Counterexample) -> bool | None:
    """None if literal sums cannot tell."""
    name, scales = example.obligation, "which scales" in example.subject
    groups = obligations(Program(certificate)).values()
    group = next((group for group in groups if name in group.claims), None)
    if group is None or name in ("tail", "limit") or example.subject == "the claim":
        return None
    live = {symbol: fmpq(example.parameters[symbol.name]) for symbol in group.context.values}
    there, subject = Literal(group.context, live, estimate=True), _SUBJECT.match(example.subject)
    wanted = (subject[1], example.index) if subject and not scales else None
    parts = list(_parts(there, group.claims[name], there.point, wanted))
    for claim, at in parts[-1:] if scales else parts:
        if not isinstance(claim, f.Holds):
            if there.fails(claim, at):
                return True
            continue
        there.cut_off = False
        value = there.value(claim.formula, at)
        if not example.exact:
            return sign(value) not in claim.signs or None
        # A family's dual is reported after scaling, so only the sign carries over.
        scaled = certificate.family_side == "dual" and name.startswith("dual")
        error = 0 if scaled else abs(abs(value) - abs(fmpq(example.left) - fmpq(example.right)))
        if there.cut_off:
            return (sign(value) not in claim.signs and error < _NEAR) or None
        return sign(value) not in claim.signs and error == 0
    return None


def _parts(
    there: Literal, claim: f.Claim, at: Point, wanted: tuple[str, str | None] | None
) -> Iterator[tuple[f.Claim, Point]]:
    """The parts of the claim that are about this name and index; with None, those with no index."""
    match claim:
        case f.Both(claims):
            for part in claims:
                yield from _parts(there, part, at, wanted)
        case f.ForAll(binder, bounds, inner) if wanted and wanted[1] is not None:
            for k in there.near(binder, bounds, at, _REACH):
                yield from _parts(there, inner, {**at, binder: fmpq(k)}, wanted)
        case f.About(subject, inner, subscripts):
            place = ",".join(str(there.value(one, at)) for one in subscripts) or None
            if (subject.name, place) == wanted or (wanted is None and place is None):
                yield inner, at
