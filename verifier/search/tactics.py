"""How tactics are put together. A tactic takes a goal and returns a proof, or raises `Stuck`.

Evaluation never guesses: where it needs a sign or a remainder, it raises a question. A tactic lets
that through. `Solver.solve` answers it, by a lemma or a case split, and calls the tactic again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TypeAlias

from verifier.kernel.context import Context, Goal, Rule
from verifier.kernel.facts import NONZERO, NULL, NeedsResidue, Signs, Undecided, cases
from verifier.kernel.formulas import About, Assume, Both, ForAll, Holds
from verifier.kernel.labels import Label, Subject
from verifier.kernel.logic import Absurd, Arithmetic, Have, Intro, Residues, Split, Substitute
from verifier.kernel.terms import ZERO, Term
from verifier.kernel.work import OutOfWork, Refused, memo, meter
from verifier.search.proofs import Proof, step
from verifier.search.trace import traced, trying
from verifier.symbolic.algebra import is_whole
from verifier.symbolic.samples import Sample, live, seen_signs

Tactic: TypeAlias = Callable[[Goal], Proof]
_Asked: TypeAlias = frozenset[tuple[Term, Signs]]

_LARGEST_MODULUS = 24
_LARGEST_NUMBER = 24
_LEMMA_WORK = 20_000


class Stuck(Exception):
    """No proof was found for `goal`.

    It is false at `point`, if there is one. If the work ran out, `limit` is how much was allowed.
    """

    def __init__(
        self, goal: Goal, point: Sample | None = None, reason: str = "", limit: int | None = None
    ) -> None:
        super().__init__(reason)
        self.goal, self.point, self.reason, self.limit = goal, point, reason, limit
        self.subjects: list[Subject] = []  # What the goal is about, the outermost first.

    @property
    def spent(self) -> bool:
        return self.limit is not None


@contextmanager
def at_most(units: int, goal: Goal) -> Iterator[None]:
    """Give up on `goal` after this much work, so that one attempt cannot use up the budget."""
    gauge = meter()
    reserve = max(0, gauge.left - units)
    gauge.left -= reserve
    try:
        yield
    except OutOfWork:
        if not reserve:
            raise
        memo()["cut short"] = True
        raise Stuck(goal, limit=units) from None
    finally:
        gauge.left = max(gauge.left, 0) + reserve


def was_cut_short() -> bool:
    """Whether any attempt ran out of work, so that a larger budget might help."""
    return "cut short" in memo()


def first_of(goal: Goal, attempts: Iterable[Callable[[], Proof]]) -> Proof:
    """The proof from the first attempt that is not stuck. Each attempt traces itself."""
    for attempt in attempts:
        with suppress(Stuck):
            return attempt()
    raise Stuck(goal)


def _give_up(goal: Goal) -> Proof:
    raise Stuck(goal)


@dataclass(frozen=True)
class Solver:
    """The combinators that answer evaluation's questions. The one in use is `signs.SOLVER`.

    They prove lemmas with `prove_sign`, which is itself written with them and so is passed in.
    """

    prove_sign: Tactic

    def by(
        self,
        rule: Rule,
        goal: Goal,
        tactic: Tactic = _give_up,
        by_label: Mapping[Label, Tactic] | None = None,
    ) -> Proof:
        """Apply `rule`. Each goal that it leaves gets its label's tactic, or else `tactic`."""
        with traced(rule):
            try:
                goals = step(rule, goal)
            except (Undecided, NeedsResidue):
                raise
            except Refused as refusal:
                raise Stuck(goal, reason=str(refusal)) from None
            chosen = ((by_label or {}).get(left.label, tactic) for left in goals)
            return Proof(rule, tuple(map(self.solve, goals, chosen)))

    def evident(self, goal: Goal) -> Proof:
        """The tactic for a sign that the kernel sees by itself."""
        return self.by(Arithmetic(), goal)

    def at_leaves(self, tactic: Tactic) -> Tactic:
        """Take a claim apart, and use `tactic` on each part that has no parts."""

        def descend(goal: Goal) -> Proof:
            claim = goal.claim
            if not isinstance(claim, About | Assume | Both | ForAll):
                return tactic(goal)
            try:
                return self.by(Intro(), goal, descend)
            except Stuck as stuck:
                if isinstance(claim, About):
                    stuck.subjects.insert(0, claim.subject)
                raise

        return descend

    def solve(self, goal: Goal, tactic: Tactic, asked: _Asked = frozenset()) -> Proof:
        """Run `tactic`, and answer its questions. One in `asked` is not answered a second time."""
        with traced(goal):
            if goal.context.facts.absurd:
                return Proof(Absurd())
            if (substitution := pinned(goal.context)) and not _is_large(substitution):
                with trying(Refused, substitution):
                    proofs = [
                        self.solve(left, tactic) if left.label == "rest" else self.evident(left)
                        for left in step(substitution, goal)
                    ]
                    return Proof(substitution, tuple(proofs))
            try:
                return tactic(goal)
            except Undecided as question:
                return self._answer(question, goal, tactic, asked)
            except NeedsResidue as question:
                if question.symbol not in live(goal.context) or question.modulus > _LARGEST_MODULUS:
                    raise Stuck(goal, reason=str(question)) from None
                return self.by(Residues(question.symbol, question.modulus), goal, tactic)
            except Refused as refusal:
                raise Stuck(goal, reason=str(refusal)) from None

    def _answer(self, question: Undecided, goal: Goal, tactic: Tactic, asked: _Asked) -> Proof:
        this, test = (question.term, question.signs), Holds(question.term, question.signs)
        with traced("decide whether {}", test):
            if this in asked or not question.term.symbols <= set(live(goal.context)):
                raise Stuck(goal, reason="the sign of a term inside a sum is not known") from None
        lemma = self.settle(question, goal)
        rule = lemma[0] if lemma else Split(test)
        with traced(rule):
            try:
                goals = step(rule, goal)
            except Refused as refusal:
                raise Stuck(goal, reason=str(refusal)) from None
            proofs = [
                lemma[1]
                if lemma and left.label == "lemma"
                else self.solve(left, tactic, asked | {this})
                for left in goals
            ]
            return Proof(rule, tuple(proofs))

    def settle(self, question: Undecided, goal: Goal) -> tuple[Have, Proof] | None:
        """A lemma that answers the question in the same way everywhere, with its proof."""
        term, context = question.term, goal.context
        linear = term.bottom.is_one() and term.top.total_degree() == 1
        if linear and set(term.atoms) == term.symbols:
            return None  # The kernel has tried linear arithmetic already.
        seen, asked = seen_signs(term, context), frozenset([(term, question.signs)])
        for signs in cases(question.signs):
            if seen <= signs and (seen or signs != NULL):
                claim = Holds(term, signs)
                with trying(Stuck, "find a sign that evaluation needs"), at_most(_LEMMA_WORK, goal):
                    return Have(claim), self.solve(Goal(context, claim), self.prove_sign, asked)
        return None


def _is_large(substitution: Substitute) -> bool:
    """A proof at m = 300 is far shorter with m kept as a name, so that is tried first."""
    number = substitution.value.number
    return substitution.symbol.integer and number is not None and abs(number) > _LARGEST_NUMBER


def pinned(context: Context) -> Substitute | None:
    """A symbol whose value the facts fix. Putting that in simplifies the exponents as well."""
    key = ("substitution", context.facts, tuple(context.values))
    if key not in memo():
        memo()[key] = min(_substitutions(context), key=_is_large, default=None)
    result: Substitute | None = memo()[key]
    return result


def _substitutions(context: Context) -> Iterator[Substitute]:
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
