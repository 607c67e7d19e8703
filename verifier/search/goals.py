"""One tactic for every claim that is about numbers, series or limits."""

from __future__ import annotations

from functools import partial

from verifier.kernel.context import Goal
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE, POSITIVE, NeedsResidue, Undecided
from verifier.kernel.formulas import (
    Decays,
    Holds,
    Integer,
    Series,
    Total,
    reads,
)
from verifier.kernel.limits import Rates
from verifier.kernel.logic import IsInteger
from verifier.kernel.obligations import Approaches
from verifier.kernel.work import Refused
from verifier.search.hints import with_lemmas
from verifier.search.minorants import limits, lowerings
from verifier.search.proofs import Proof
from verifier.search.signs import SOLVER, prove_sign
from verifier.search.tactics import Stuck, at_most, first_of
from verifier.search.trace import trying
from verifier.symbolic.samples import plausible

_FEW_TERMS = 5
_QUICK_WORK = 5_000
_LEAF_WORK = 250_000


def _leaf(goal: Goal) -> Proof:
    match goal.claim:
        case Holds():
            with at_most(_LEAF_WORK, goal):
                return _holds(goal, goal.claim)
        case Integer():
            return SOLVER.by(IsInteger(), goal)
        case Decays():
            return SOLVER.by(Rates(), goal)
        case Approaches():
            rules = limits(goal.claim, goal.context)
            return first_of(goal, (partial(SOLVER.by, rule, goal, prove) for rule in rules))
    raise Stuck(goal)


prove = SOLVER.at_leaves(_leaf)


def _holds(goal: Goal, claim: Holds) -> Proof:
    """For a sum of series, use the closed form if that is quick, or else try minorants first."""
    total, context = claim.formula, goal.context
    directly = partial(with_lemmas, goal, prove_sign)
    if not isinstance(total, Total) or claim.signs not in (POSITIVE, NONNEGATIVE):
        return directly()
    if not any(isinstance(part, Series) and reads(part) for part in total.terms):
        return directly()

    def lowered() -> Proof:
        return first_of(
            goal, (partial(SOLVER.by, r, goal, _plainly) for r in lowerings(total, context))
        )

    try:
        term = evaluate(total, context)
    except (Undecided, NeedsResidue):
        raise
    except Refused as refusal:
        series = (part for part in total.terms if isinstance(part, Series))
        with trying(Stuck, "bound the series term by term, since {}", str(refusal)):
            for part in series:  # Only convergent series can be lowered, and this test is quick.
                SOLVER.solve(Goal(context, Decays(part, "summable")), _leaf)
            return lowered()
        raise refusal
    if context.facts.holds(term, claim.signs) or not plausible(term, claim.signs, context):
        return directly()
    if term.reads or len(term.top) <= _FEW_TERMS:
        work = _LEAF_WORK // 2 if term.reads else _QUICK_WORK
        with trying(Stuck, "use the closed form of the series"), at_most(work, goal):
            return directly()
    with trying(Stuck, "bound the series term by term"), at_most(_LEAF_WORK // 2, goal):
        return lowered()
    return directly()


@SOLVER.at_leaves
def _plainly(goal: Goal) -> Proof:
    return prove_sign(goal) if isinstance(goal.claim, Holds) else _leaf(goal)
