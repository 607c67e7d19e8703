"""How tactics are put together. A tactic takes a goal and returns a proof, or raises `Stuck`.

A tactic may also let a question of the kernel's through. `solve` answers it, by a lemma or a case
split, and calls the tactic again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeAlias

from verifier.kernel.context import Context, Goal, Rule
from verifier.kernel.facts import NONZERO, NULL, NeedsResidue, Signs, Undecided, cases
from verifier.kernel.formulas import About, Assume, Both, ForAll, Holds
from verifier.kernel.labels import Subject
from verifier.kernel.logic import Absurd, Arithmetic, Have, Intro, Residues, Split, Substitute
from verifier.kernel.terms import ZERO, Term
from verifier.kernel.work import OutOfWork, Refused, memo, meter
from verifier.search.proofs import Proof, step
from verifier.symbolic.algebra import is_whole
from verifier.symbolic.samples import Sample, live, seen_signs

Tactic: TypeAlias = Callable[[Goal], Proof]
_Asked: TypeAlias = frozenset[tuple[Term, Signs]]

_LARGEST_MODULUS = 24
_LARGEST_NUMBER = 24
_LEMMA_WORK = 20_000


class Stuck(Exception):
    """No proof was found for `goal`. At `point`, if there is one, it is false."""

    def __init__(
        self, goal: Goal, point: Sample | None = None, reason: str = "", spent: bool = False
    ) -> None:
        super().__init__(reason)
        self.goal, self.point, self.reason, self.spent = goal, point, reason, spent
        self.subjects: list[Subject] = []


@contextmanager
def at_most(units: int, goal: Goal) -> Iterator[None]:
    """Give up on `goal` after this much work, so that one road cannot use up the budget."""
    gauge = meter()
    reserve = max(0, gauge.left - units)
    gauge.left -= reserve
    try:
        yield
    except OutOfWork:
        if not reserve:
            raise
        memo()["cut short"] = True
        raise Stuck(goal, spent=True) from None
    finally:
        gauge.left = max(gauge.left, 0) + reserve


def was_cut_short() -> bool:
    """Whether any road was given up for want of work, so that more work might help."""
    return "cut short" in memo()


def by(rule: Rule, goal: Goal, *tactics: Tactic) -> Proof:
    """Apply `rule`, then the tactics to the goals that it leaves. The last one takes the rest."""
    try:
        goals = step(rule, goal)
    except (Undecided, NeedsResidue):
        raise
    except Refused as refusal:
        raise Stuck(goal, reason=str(refusal)) from None
    chosen = (tactics[min(place, len(tactics) - 1)] for place in range(len(goals)))
    return Proof(rule, tuple(map(solve, goals, chosen)))


def first_of(goal: Goal, attempts: Iterable[Callable[[], Proof]]) -> Proof:
    for attempt in attempts:
        with suppress(Stuck):
            return attempt()
    raise Stuck(goal)


def known(goal: Goal) -> Proof:
    return by(Arithmetic(), goal)


def at_leaves(tactic: Tactic) -> Tactic:
    """Take a claim apart, and use `tactic` on each part that has no parts."""

    def descend(goal: Goal) -> Proof:
        claim = goal.claim
        if not isinstance(claim, About | Assume | Both | ForAll):
            return tactic(goal)
        try:
            return by(Intro(), goal, descend)
        except Stuck as stuck:
            if isinstance(claim, About):
                stuck.subjects.insert(0, claim.subject)
            raise

    return descend


def solve(goal: Goal, tactic: Tactic, asked: _Asked = frozenset()) -> Proof:
    if goal.context.facts.absurd:
        return Proof(Absurd())
    if (substitution := pinned(goal.context)) and not _is_large(substitution):
        with suppress(Refused):
            equal, rest = step(substitution, goal)
            return Proof(substitution, (known(equal), solve(rest, tactic)))
    try:
        return tactic(goal)
    except Undecided as question:
        this = (question.term, question.signs)
        if this in asked or not question.term.symbols <= set(live(goal.context)):
            raise Stuck(goal, reason="the sign of a term inside a sum is not known") from None
        return _answer(question, goal, tactic, asked | {this})
    except NeedsResidue as question:
        if question.symbol not in live(goal.context) or question.modulus > _LARGEST_MODULUS:
            raise Stuck(goal, reason=str(question)) from None
        return by(Residues(question.symbol, question.modulus), goal, tactic)
    except Refused as refusal:
        raise Stuck(goal, reason=str(refusal)) from None


def _answer(question: Undecided, goal: Goal, tactic: Tactic, asked: _Asked) -> Proof:
    rule: Rule = Split(Holds(question.term, question.signs))
    lemma = settle(question, goal)
    try:
        goals = step(lemma[0] if lemma else rule, goal)
    except Refused as refusal:
        raise Stuck(goal, reason=str(refusal)) from None
    if lemma:
        return Proof(lemma[0], (lemma[1], solve(goals[1], tactic, asked)))
    return Proof(rule, tuple(solve(case, tactic, asked) for case in goals))


def settle(question: Undecided, goal: Goal) -> tuple[Have, Proof] | None:
    """A lemma that answers the question in one way everywhere, with its proof."""
    from verifier.search.signs import prove_sign  # Signs are proved with the tactics here.

    term, context = question.term, goal.context
    if term.bottom.is_one() and term.top.total_degree() == 1 and set(term.atoms) == term.symbols:
        return None
    seen = seen_signs(term, context)
    for signs in cases(question.signs):
        if seen <= signs and (seen or signs != NULL):
            claim = Holds(term, signs)
            with suppress(Stuck), at_most(_LEMMA_WORK, goal):
                return Have(claim), solve(
                    Goal(context, claim), prove_sign, frozenset([(term, question.signs)])
                )
    return None


def _is_large(substitution: Substitute) -> bool:
    """A proof at m = 300 is far shorter with m kept as a name, so that is tried first."""
    number = substitution.value.number
    return substitution.symbol.integer and number is not None and abs(number) > _LARGEST_NUMBER


def pinned(context: Context) -> Substitute | None:
    key = ("substitution", context.facts, tuple(context.values))
    if key not in memo():
        memo()[key] = min(_substitutions(context), key=_is_large, default=None)
    result: Substitute | None = memo()[key]
    return result


def _substitutions(context: Context) -> Iterator[Substitute]:
    """The facts often pin a symbol down. Its value then has to reach the exponents as well."""
    facts = context.facts
    for term, signs in reversed(facts.known):
        if signs == NONZERO or term.reads or term.number is not None:
            continue
        zero = (
            term - min(signs) if term.over_integers and signs != NULL and 0 not in signs else term
        )
        if signs != NULL and (term.top.total_degree() > 1 or not facts.holds(zero, NULL)):
            continue
        for symbol in reversed(live(context)):
            parts = zero.coefficients(symbol)
            if max(parts) != 1 or not facts.holds(parts[1], NONZERO):
                continue
            value = -parts.get(0, ZERO) / parts[1]
            if symbol not in value.symbols and (is_whole(value) or not symbol.integer):
                yield Substitute(symbol, value)
