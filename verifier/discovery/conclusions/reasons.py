"""Why a strategy does no better, or achieves nothing, read off the multipliers that prove it."""

from __future__ import annotations

from dataclasses import replace

from verifier.discovery.conclusions.proving import Attempt, Referee
from verifier.discovery.conclusions.questions import given_variables, labels
from verifier.language.certificate import Certificate
from verifier.language.printer import show
from verifier.language.syntax import Entry
from verifier.language.tree import entry_names

NO_CHOICE = "the strategy leaves the objective no choice"


def reason(limit: Attempt, strategy: Certificate, referee: Referee, *, feasible: bool) -> str:
    """`limit` is about the problem with the strategy's equations. Empty if no few rows decide.

    If `feasible`, some point that follows the strategy is proved to have the declared signs.
    """
    family, infeasible = limit.certificate.family, limit.relation == "infeasible"
    match _deciding(limit, strategy, referee, feasible), family:
        case [], None if not infeasible:
            return NO_CHOICE
        case [name], None:
            return f"{name} fails" if infeasible else f"{name} allows nothing better"
        case [one, other], None if infeasible:
            return f"{one} contradicts {other}"
        case [name], _ if family:
            forced = f"{name} forces objective {family.relation} {show(family.bound)}"
            end = "passes every number" if infeasible else "tends to this value"
            return f"{forced}, which {end} as {family.parameters[0].name} grows"
    return ""


def _deciding(
    limit: Attempt, strategy: Certificate, referee: Referee, feasible: bool
) -> list[str] | None:
    """Single rows and signs that prove the claim with no help but the strategy's equations."""
    certificate, dual = limit.certificate, limit.certificate.dual or ()
    held = {label: name for name, label in labels(strategy).items()}
    rows = [each for each in dual if each.name not in held]
    read = (entry_names(row.right) for row in certificate.rows if row.label in held)
    if limit.relation == "=" or any(each.range for each in rows) or any(read):
        return None
    if limit.relation == "infeasible" and not rows and not certificate.family:
        # One equation can contradict nothing but the sign of the entry that it gives.
        if len(dual) == 1 and dual[0].range is None:
            return [f"the sign of {show(Entry(held[dual[0].name], dual[0].subscripts))}"]
        return None
    # A sign has no multiplier. It plays no part if the same proof passes without it.
    given = given_variables(strategy)
    chosen = [v for v in strategy.variables if v.nonnegative and not v.range and v not in given]
    for signs in ([], *([each] for each in chosen)):
        kept = signs + (given if feasible else [])
        variables = (v if v in kept else replace(v, nonnegative=False) for v in strategy.variables)
        relaxed = replace(certificate, variables=tuple(variables))
        if relaxed == certificate or referee.proof(relaxed):
            names = [f"the sign of {each.name}" for each in signs]
            return names + [f"row {show(Entry(each.name, each.subscripts))}" for each in rows]
    return None
