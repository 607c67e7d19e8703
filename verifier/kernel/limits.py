"""Rules about series and limits."""

from __future__ import annotations

from dataclasses import dataclass

from verifier.kernel.binders import SIZE
from verifier.kernel.context import Context, Goal, Rule, Subgoal
from verifier.kernel.evaluate import cut, ends, open_range, summand
from verifier.kernel.facts import NONNEGATIVE, POSITIVE, NeedsResidue, Undecided
from verifier.kernel.formulas import (
    Decays,
    ForAll,
    Formula,
    Function,
    Holds,
    Series,
    Total,
    minus,
    over,
    plus,
)
from verifier.kernel.logic import comparison
from verifier.kernel.obligations import Approaches
from verifier.kernel.powers import integer, rebuild
from verifier.kernel.series import require_decay, strands
from verifier.kernel.terms import ONE, Symbol, Term
from verifier.kernel.work import Refused


@dataclass(frozen=True)
class Rates(Rule):
    """Compare each strand of the summand with a geometric sequence."""

    name = "rates"

    def apply(self, goal: Goal) -> list[Goal]:
        claim = goal.claim
        if not isinstance(claim, Decays):
            raise Refused("the goal is not about the terms of a series")
        index, context, bounds = open_range(claim.series.binder, claim.series.bounds, goal.context)
        _decays(claim, index, bounds, context)
        return []


def _decays(claim: Decays, index: Symbol, bounds: list[Term], context: Context) -> None:
    lowers, uppers, _ = ends(index, bounds)
    if lowers and uppers:
        return
    try:
        term = summand(claim.series, bounds, context)
    except (Undecided, NeedsResidue) as question:
        for narrow, inner in cut(question, claim.series, index, bounds, context):
            _decays(claim, index, narrow, inner)
        return
    if term.is_zero:
        return
    if not lowers or claim.how == "finite":
        raise Refused("infinitely many terms may be nonzero")
    for strand in strands(term, index, context.facts):
        require_decay(strand, index, int(claim.how == "summable"), context)


@dataclass(frozen=True)
class Termwise(Rule):
    """Lower the terms of the series that the goal adds up. None leaves a part as it is."""

    name = "termwise"
    minorants: tuple[Function | None, ...]

    def apply(self, goal: Goal) -> list[Goal]:
        claim = comparison(goal)
        total = claim.formula
        if claim.signs not in (POSITIVE, NONNEGATIVE):
            raise Refused("lowering a sum proves only a lower bound")
        if not isinstance(total, Total) or len(total.terms) != len(self.minorants):
            raise Refused("the minorants do not fit the parts of the goal")
        parts: list[Formula] = []
        claims: list[Subgoal] = []
        for part, minorant in zip(total.terms, self.minorants, strict=True):
            if minorant is not None:
                if not isinstance(part, Series):
                    raise Refused("only a series has a minorant")
                lowered = Series(part.binder, part.bounds, minorant(part.binder.term))
                below = Holds(minus(part.body, lowered.body), NONNEGATIVE)
                claims += [("minorant", ForAll(part.binder, part.bounds, below))]
                claims += [("convergence", Decays(one, "summable")) for one in (part, lowered)]
                part = lowered
            parts.append(part)
        return goal.to(*claims, ("rest", Holds(Total(tuple(parts)), claim.signs)))


@dataclass(frozen=True)
class Limit(Rule):
    """From `start` on, the gain is at least `offset` plus a minorant with the limit 0 or oo."""

    name = "limit"
    start: Term
    minorant: Function
    offset: Term

    def apply(self, goal: Goal) -> list[Goal]:
        claim, size = goal.claim, SIZE.term
        if not isinstance(claim, Approaches):
            raise Refused("the goal is not a limit")
        late, low = (size - integer(rebuild(self.start, goal.context)),), self.minorant(size)
        above = Holds(minus(claim.gain(size), plus(low, self.offset)), NONNEGATIVE)
        vanishing = Series(SIZE, late, over(ONE, low) if claim.endless else low)
        return goal.to(
            ("minorant", ForAll(SIZE, late, above)),
            ("signs", ForAll(SIZE, late, Holds(low, POSITIVE)))
            if claim.endless
            else ("offset", Holds(self.offset, NONNEGATIVE)),
            ("decay", Decays(vanishing, "vanishing")),
        )
