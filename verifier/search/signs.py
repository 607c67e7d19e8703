"""Proofs that a term has a sign: by its factors, an expansion, induction or a case split."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from verifier.kernel.context import Context, Goal, Rule
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Facts,
    Signs,
    times,
)
from verifier.kernel.formulas import Holds
from verifier.kernel.logic import Arithmetic, Combination, Evaluate, Have, Split, comparison
from verifier.kernel.terms import ONE, Term
from verifier.kernel.work import Refused, memo
from verifier.search import expansions, splits
from verifier.search.descent import bernoulli, descents
from verifier.search.proofs import Proof, replay
from verifier.search.relations import eliminations
from verifier.search.tactics import Solver, Stuck, Tactic, at_most, first_of, pinned
from verifier.search.trace import trying
from verifier.symbolic.samples import points, seen_signs, violation

SignAttempt: TypeAlias = Callable[[], Proof]

# Shallow proofs are tried first. An expansion costs one level, an induction two, a split three.
_DEPTHS = (1, 2, 3, 5, 8, 12)
_WORK_ON_ENTRIES = 20_000


def prove_sign(goal: Goal) -> Proof:
    """The tactic for a comparison. It gives up at once if that is false at a sample."""
    claim, context = comparison(goal), goal.context
    term = evaluate(claim.formula, context)
    if context.facts.holds(term, claim.signs):
        return Proof(Arithmetic())
    if term != claim.formula:
        return SOLVER.by(Evaluate(), goal, prove_sign)
    if point := violation(term, claim.signs, context):
        raise Stuck(goal, point)
    if term.reads:
        with suppress(Stuck):
            return SOLVER.solve(goal, within(1))
        # Samples say nothing of the entries of a recurrence, so they cannot prune this search.
        with at_most(_WORK_ON_ENTRIES, goal):
            return _deepening(goal)
    return _deepening(goal)


SOLVER = Solver(prove_sign)


def _deepening(goal: Goal) -> Proof:
    return first_of(goal, (partial(SOLVER.solve, goal, within(depth)) for depth in _DEPTHS))


def _unfolded(goal: Goal, depth: int) -> Proof:
    """Once no entries are left, the goal is a new one and gets a search of its own."""
    if evaluate(comparison(goal).formula, goal.context).reads:
        return _sign(goal, depth, unfold=False)
    return prove_sign(goal)


def within(depth: int, *, unfold: bool = True) -> Tactic:
    """Search to this depth. If `unfold`, a recurrence may be used to remove its entries."""
    return partial(_sign, depth=depth, unfold=unfold)


def _sign(goal: Goal, depth: int, unfold: bool) -> Proof:
    claim, context = comparison(goal), goal.context
    term = evaluate(claim.formula, context)
    if context.facts.holds(term, claim.signs):
        return Proof(Arithmetic())
    key = ("no sign", term, claim.signs, context.facts, unfold, context.growth)
    if depth <= memo().get(key, 0):
        raise Stuck(goal, reason="it has failed before" if depth > 0 else "the proof gets too deep")
    if (point := violation(term, claim.signs, context)) is not None:
        raise Stuck(goal, point)
    try:
        return first_of(goal, _attempts(goal, term, claim.signs, depth, unfold))
    except Stuck:
        memo()[key] = depth
        raise


def _attempts(
    goal: Goal, term: Term, signs: Signs, depth: int, unfold: bool
) -> Iterator[SignAttempt]:
    context = goal.context

    def use(rule: Rule, cost: int) -> SignAttempt:
        return partial(SOLVER.by, rule, goal, within(depth - cost, unfold=unfold))

    if not points(context):
        yield from (partial(_contradict, goal, place, depth) for place in _hard_facts(context))
    if term.number is not None:
        return
    if term.reads and unfold:
        for relation in eliminations(term, signs, context):
            yield partial(SOLVER.by, relation, goal, partial(_unfolded, depth=depth))
    if (substitution := pinned(context)) and substitution.symbol in term.symbols:
        yield use(substitution, 0)
    if enumeration := splits.short_range(term, context):
        yield use(enumeration, 0)
        return
    if len(term.factors[1]) > 1 or term.factors[1][0][1] != 1 or signs in (NEGATIVE, NONPOSITIVE):
        yield from (use(rule, cost) for rule, cost in _by_factors(term, signs, context))
        if not term.bottom.is_one() or signs in (NEGATIVE, NONPOSITIVE):
            return
    opaque = any(a.reads and not context.facts.holds(a.term, NONNEGATIVE) for a in term.atoms)
    if opaque:
        # Only a hypothesis can bound an entry of which nothing is known.
        if depth >= 2 and signs != NONZERO:
            yield from descents(goal, term, signs, within(depth - 2), SOLVER)
        if not any(fact.reads for fact, _ in context.facts.known):
            return
    if signs == NONZERO:
        seen = seen_signs(term, context)
        yield from (use(Have(Holds(term, s)), 0) for s in (POSITIVE, NEGATIVE) if seen <= s)
    else:
        yield from (use(rule, 1) for rule in expansions.expansions(term, signs, context))
        if depth >= 2 and not opaque:
            yield from descents(goal, term, signs, within(depth - 2), SOLVER)
        if depth >= 3 and signs != NULL:
            yield from bernoulli(goal, term, signs, within(depth - 2), SOLVER)
    if signs == NULL and depth >= 3:
        sides = (side for side in (NONNEGATIVE, NONPOSITIVE) if not context.facts.holds(term, side))
        yield from (use(Have(Holds(term, side)), 3) for side in sides)
    yield from (use(rule, cost) for rule, cost in splits.splits(term, context) if cost < depth)


def _by_factors(term: Term, signs: Signs, context: Context) -> Iterator[tuple[Rule, int]]:
    """Steps that ask for the sign of each factor, with the depth that they cost."""
    content, factors = term.factors
    facts, strict = context.facts, 0 not in signs
    lead = (Holds(Term.of(content), facts.signs(Term.of(content))), 1)
    chosen: list[tuple[Holds, int]] = []
    doubtful: list[tuple[Term, int]] = []
    sign = lead[0].signs
    for factor, count in factors:
        found = _sign_of_factor(factor, count, signs, context)
        if found is None:
            doubtful.append((factor, count))
        else:
            chosen.append((Holds(factor, found), count))
            sign = times(sign, found) if count % 2 else sign
    if len(doubtful) == 1 and signs != NONZERO and sign - NULL in (POSITIVE, NEGATIVE):
        # The one doubtful factor decides the sign. It is negated if it has to be negative.
        (factor, count), turn = doubtful[0], min(sign - NULL) * min(signs - NULL or POSITIVE)
        wanted = NULL if signs == NULL else POSITIVE if strict else NONNEGATIVE
        turned = Term.of(content * turn**count)
        lead = (Holds(turned, facts.signs(turned)), 1)
        if (factor * turn, wanted) != (term, signs):
            yield Combination(((lead, *chosen, (Holds(factor * turn, wanted), count)),)), 0
    elif not doubtful:
        if len(chosen) == 1 and chosen[0][1] == 1 and signs in (NEGATIVE, NONPOSITIVE):
            lead, chosen = (Holds(-ONE, NEGATIVE), 1), [(Holds(-term, times(signs, NEGATIVE)), 1)]
        yield Combination(((lead, *chosen),)), 0
    else:
        simplest = min((factor for factor, _ in doubtful), key=lambda f: (len(f.top), f.key))
        yield Split(Holds(simplest, NONZERO)), 1


def _sign_of_factor(factor: Term, count: int, goal: Signs, context: Context) -> Signs | None:
    """The weakest sign that is of use for the goal and that the samples allow."""
    known_signs, seen = context.facts.signs(factor), seen_signs(factor, context)
    strict = 0 not in goal
    if goal == NULL:
        return known_signs if seen - NULL or 0 not in known_signs else None
    if goal == NONZERO or count % 2 == 0:
        return NONZERO if strict else ANY
    for signs in (POSITIVE, NEGATIVE) + (() if strict else (NONNEGATIVE, NONPOSITIVE)):
        if known_signs <= signs:
            return signs
    for signs in (POSITIVE, NEGATIVE) if strict else (NONNEGATIVE, NONPOSITIVE):
        if seen - NULL and seen <= signs:
            return signs
    return None


def _hard_facts(context: Context) -> list[int]:
    """The places of the two latest facts that are not linear in the symbols."""
    facts = enumerate(context.facts.known)
    hard = [p for p, (t, _) in facts if t.top.total_degree() > 1 or set(t.atoms) != t.symbols]
    return hard[::-1][:2]


def _contradict(goal: Goal, place: int, depth: int) -> Proof:
    """With no samples the case may be empty: prove the opposite of one fact from the others."""
    context = goal.context
    facts = context.facts
    term, signs = facts.known[place]
    others = Facts(facts.known[:place] + facts.known[place + 1 :], facts.nonnegative)
    wider = Context(context.values, others, context.sequences, context.growth)
    opposite = Holds(term, ANY - signs)
    with trying(Refused, "show that this case is empty"):
        proof = SOLVER.solve(Goal(wider, opposite), within(depth - 1))
        replay(proof, Goal(context, opposite))
        return SOLVER.by(Have(opposite), goal, SOLVER.evident, {"lemma": lambda _: proof})
    raise Stuck(goal)
