"""Rules about sequences that are given by recurrences."""

from __future__ import annotations

from dataclasses import dataclass, replace

from verifier.kernel.binders import J, K, L
from verifier.kernel.context import Context, Goal, Growth, PieceFormula, Recurrence, Rule, Subgoal
from verifier.kernel.evaluate import pieces
from verifier.kernel.facts import NONNEGATIVE, NULL, POSITIVE, Facts
from verifier.kernel.formulas import (
    Claim,
    Decays,
    ForAll,
    Formula,
    Function,
    Holds,
    Raise,
    Read,
    Series,
    absolute,
    minus,
    plus,
    reads,
    times,
)
from verifier.kernel.logic import comparison
from verifier.kernel.powers import integer, rebuild
from verifier.kernel.terms import ONE, Term, Value
from verifier.kernel.work import Refused


def definition(sequence: str, index: Term, context: Context) -> Formula:
    """What the pieces say that this entry is, in terms of other entries."""
    return plus(*(part.span.at((index,), part.value) for part in pieces(sequence, context)))


@dataclass(frozen=True)
class ZeroSum:
    """The weighted sum of each entry less its definition, from `first` to `last` or for ever.

    If `stated`, the recurrence that was last stated stands in for the definition.
    """

    sequence: str
    weight: Function
    first: Term
    last: Term | None
    stated: bool = False

    def series(self, context: Context) -> Series:
        j, law = J.term, context.recurrence
        limits = [j - integer(rebuild(self.first, context))]
        limits += [integer(rebuild(self.last, context)) - j] if self.last else []
        value = definition(self.sequence, j, context)
        if self.stated:
            if law is None or law.sequence != self.sequence:
                raise Refused(f"no recurrence has been stated for {self.sequence}")
            value, limits = _predicted(law, j), [*limits, j - law.start]
        gap = minus(Value(self.sequence, j).term, value)
        return Series(J, tuple(limits), times(self.weight(j), gap))


@dataclass(frozen=True)
class SumRecurrence(Rule):
    """Add sums to the goal that are 0 term by term. They evaluate only where they converge."""

    name = "sum-recurrence"
    sums: tuple[ZeroSum, ...]

    def apply(self, goal: Goal) -> list[Goal]:
        claim, zeros = comparison(goal), (zero.series(goal.context) for zero in self.sums)
        return goal.to(("rest", Holds(plus(claim.formula, *zeros), claim.signs)))


@dataclass(frozen=True)
class ClosedForm(Rule):
    """One function of the subscript for each recursive piece of the sequence, in their order."""

    name = "closed-form"
    sequence: str
    forms: tuple[Function, ...]

    def apply(self, goal: Goal) -> list[Goal]:
        context, parts = goal.context, list(pieces(self.sequence, goal.context))
        recursive = [place for place, part in enumerate(parts) if part.recursive]
        if len(recursive) != len(self.forms) or reads(self.forms):
            raise Refused("each recursive piece needs one form, which reads no entries")
        claims: list[Claim] = []
        for place, form in zip(recursive, self.forms, strict=True):
            old = parts[place]
            parts[place] = PieceFormula(old.span, form(old.span.line().subscript), False)
            claims.append(old.span.each(Holds(minus(parts[place].value, old.value), NULL)))
        sequences = {**context.sequences, self.sequence: tuple(parts)}
        # The check is about the proposed sequence, so what is known of the real one is no help.
        facts = Facts(tuple(fact for fact in context.facts.known if not fact[0].reads))
        checks = [Goal(Context(context.values, facts, sequences), c, "solution") for c in claims]
        return [*checks, Goal(replace(context, sequences=sequences), goal.claim)]


@dataclass(frozen=True)
class Recur(Rule):
    """State a recurrence, for the rules below to work on."""

    name = "recurrence"
    recurrence: Recurrence

    def apply(self, goal: Goal) -> list[Goal]:
        law, context = self.recurrence, goal.context
        for term in (law.start, law.order):
            integer(rebuild(term, context))
        gap = minus(definition(law.sequence, J.term, context), _predicted(law, J.term))
        agrees = _from(law, Holds(gap, NULL))
        return goal.after([("definition", agrees)], replace(context, recurrence=law))


@dataclass(frozen=True)
class Deflate(Rule):
    """Cancel the characteristic root `root`. The new recurrence starts one place earlier."""

    name = "deflate"
    root: Term
    forcing: Function

    def apply(self, goal: Goal) -> list[Goal]:
        old, j, k = _current(goal), J.term, K.term
        carried = times(old.weight(old.start, L.term), Raise(self.root, k - L.term))
        weight = minus(Series(L, (L.term - 1, k - L.term), carried), Raise(self.root, k))
        weights = Function((J, K), weight)
        new = Recurrence(old.sequence, old.start - 1, old.order - 1, weights, self.forcing)
        constant = Holds(minus(old.weight(j, k), old.weight(old.start, k)), NULL)
        pushed = plus(times(self.root, self.forcing(j - 1)), old.forcing(j))
        first = minus(Read.at(old.sequence, new.start), _predicted(new, new.start))
        claims: list[Subgoal] = [
            ("order", Holds(old.order, POSITIVE)),
            ("weights", _from(old, ForAll(K, _lags(old), constant))),
            ("root", Holds(weights(old.start, old.order), NULL)),
            ("forcing", _from(old, Holds(minus(self.forcing(j), pushed), NULL))),
            ("base", Holds(first, NULL)),
        ]
        return goal.after(claims, replace(goal.context, recurrence=new))


@dataclass(frozen=True)
class PositiveWeights(Rule):
    name = "positive-weights"

    def apply(self, goal: Goal) -> list[Goal]:
        law, facts, j = _current(goal), goal.context.facts, J.term
        early = ForAll(J, (law.start - 1 - j,), Holds(Read.at(law.sequence, j), NONNEGATIVE))
        weights = ForAll(K, _lags(law), Holds(law.weight(j, K.term), NONNEGATIVE))
        claims: list[Subgoal] = [
            ("base", early),
            ("weights", _from(law, weights)),
            ("forcing", _from(law, Holds(law.forcing(j), NONNEGATIVE))),
        ]
        facts = Facts(facts.known, facts.nonnegative | {law.sequence})
        return goal.after(claims, replace(goal.context, facts=facts))


@dataclass(frozen=True)
class Grows(Rule):
    """The sequence is O(ratio^j). Given a `contraction` below 1, it is o(ratio^j)."""

    name = "growth"
    ratio: Term
    contraction: Term | None = None

    def apply(self, goal: Goal) -> list[Goal]:
        law, context, j, k = _current(goal), goal.context, J.term, K.term
        strict, most = self.contraction is not None, self.contraction or ONE
        pull = Series(K, _lags(law), times(absolute(law.weight(j, k)), Raise(self.ratio, -k)))
        forced = Series(J, (j - law.start,), times(law.forcing(j), Raise(self.ratio, -j)))
        claims: list[Subgoal] = [
            ("rate", Holds(self.ratio, POSITIVE)),
            ("contraction", Holds(minus(ONE, most), POSITIVE if strict else NONNEGATIVE)),
            ("weights", _from(law, Holds(minus(most, pull), NONNEGATIVE))),
            ("forcing", Decays(forced, "vanishing" if strict else "summable")),
        ]
        growth = (*context.growth, Growth(law.sequence, self.ratio, strict))
        return goal.after(claims, replace(context, growth=growth))


def _current(goal: Goal) -> Recurrence:
    if goal.context.recurrence is None:
        raise Refused("no recurrence has been stated")
    return goal.context.recurrence


def _from(law: Recurrence, claim: Claim) -> Claim:
    return ForAll(J, (J.term - law.start,), claim)


def _lags(law: Recurrence) -> tuple[Term, Term]:
    return (K.term - 1, law.order - K.term)


def _predicted(law: Recurrence, index: Term) -> Formula:
    lagged = times(law.weight(index, K.term), Read.at(law.sequence, index - K.term))
    return plus(law.forcing(index), Series(K, _lags(law), lagged))
