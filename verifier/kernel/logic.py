"""Rules of logic and of ordered fields."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce

from flint import fmpq

from verifier.kernel.binders import K
from verifier.kernel.context import Context, Goal, Rule, Subgoal
from verifier.kernel.evaluate import evaluate, open_range
from verifier.kernel.facts import ANY, NONNEGATIVE, NULL, Facts, Signs, cases, product_signs
from verifier.kernel.formulas import (
    About,
    Assume,
    Both,
    Claim,
    ForAll,
    Formula,
    Function,
    Holds,
    Integer,
)
from verifier.kernel.obligations import Inhabited
from verifier.kernel.powers import integer, power, rebuild
from verifier.kernel.terms import ZERO, Symbol, Term, product
from verifier.kernel.work import Refused


def comparison(goal: Goal) -> Holds:
    if not isinstance(goal.claim, Holds):
        raise Refused("the goal is not a comparison")
    return goal.claim


def _granted(claim: Holds, context: Context) -> Context:
    return context.assume(evaluate(claim.formula, context), claim.signs)


@dataclass(frozen=True)
class Intro(Rule):
    name = "intro"
    role = "routine"

    def apply(self, goal: Goal) -> list[Goal]:
        match goal.claim:
            case About(claim=claim):
                return goal.to(("part", claim))
            case Both(claims):
                return goal.to(*(("part", claim) for claim in claims))
            case Assume(premise, claim):
                return [Goal(_granted(premise, goal.context), claim, "part")]
            case ForAll(binder, bounds, claim):
                _, context, limits = open_range(binder, bounds, goal.context)
                for limit in limits:
                    context = context.assume(limit, NONNEGATIVE)
                return [Goal(context, claim, "part")]
        raise Refused("the goal has no parts")


@dataclass(frozen=True)
class Arithmetic(Rule):
    name = "arithmetic"
    role = "routine"

    def apply(self, goal: Goal) -> list[Goal]:
        claim, context = comparison(goal), goal.context
        if not context.facts.holds(evaluate(claim.formula, context), claim.signs):
            raise Refused("the sign does not follow from the facts by linear arithmetic")
        return []


@dataclass(frozen=True)
class Absurd(Rule):
    name = "absurd"
    role = "routine"

    def apply(self, goal: Goal) -> list[Goal]:
        if not goal.context.facts.absurd:
            raise Refused("the facts are not seen to contradict each other")
        return []


@dataclass(frozen=True)
class Evaluate(Rule):
    name = "evaluate"
    role = "routine"

    def apply(self, goal: Goal) -> list[Goal]:
        claim = comparison(goal)
        return goal.to(("rest", Holds(evaluate(claim.formula, goal.context), claim.signs)))


@dataclass(frozen=True)
class IsInteger(Rule):
    name = "integer"

    def apply(self, goal: Goal) -> list[Goal]:
        if not isinstance(goal.claim, Integer):
            raise Refused("the goal is not that a number is an integer")
        integer(evaluate(goal.claim.formula, goal.context))
        return []


@dataclass(frozen=True)
class Split(Rule):
    name = "split"
    role = "cases"
    test: Holds

    def apply(self, goal: Goal) -> list[Goal]:
        term = evaluate(self.test.formula, goal.context)
        contexts = [goal.context.assume(term, signs) for signs in cases(self.test.signs)]
        return [Goal(context, goal.claim, "case") for context in contexts]


@dataclass(frozen=True)
class Have(Rule):
    name = "have"
    lemma: Holds

    def apply(self, goal: Goal) -> list[Goal]:
        return goal.after([("lemma", self.lemma)], _granted(self.lemma, goal.context))


@dataclass(frozen=True)
class Substitute(Rule):
    name = "substitute"
    role = "routine"
    symbol: Symbol
    value: Term

    def apply(self, goal: Goal) -> list[Goal]:
        value = rebuild(self.value, goal.context)
        equal = Holds(self.symbol.term - value, NULL)
        return goal.after([("equality", equal)], _eliminate(self.symbol, value, goal.context))


@dataclass(frozen=True)
class Residues(Rule):
    name = "residues"
    role = "cases"
    symbol: Symbol
    modulus: int

    def apply(self, goal: Goal) -> list[Goal]:
        if not self.symbol.integer or self.modulus < 1:
            raise Refused("only an integer has residues, and only by a positive modulus")
        quotient, context = goal.context.declare(self.symbol.name)
        values = (quotient.term * self.modulus + rest for rest in range(self.modulus))
        return [Goal(_eliminate(self.symbol, v, context), goal.claim, "case") for v in values]


def _eliminate(symbol: Symbol, value: Term, context: Context) -> Context:
    """The points where `symbol` equals `value`, and perhaps more, with `symbol` no longer live."""
    if context.values.get(symbol) != symbol.term or symbol in value.symbols or value.reads:
        raise Refused(f"{symbol.name} cannot be replaced by this term")
    images = {**context.values, symbol: integer(value) if symbol.integer else value}
    there = Context(images, context.facts.assume(symbol.term - value, NULL))
    facts = Facts((), context.facts.nonnegative)
    for term, signs in context.facts.known:
        with suppress(Refused):  # To forget a fact is always safe.
            facts = facts.assume(rebuild(term, there), signs)
    values = {name: rebuild(term, there) for name, term in context.values.items()}
    return replace(context, values=values, facts=facts)


@dataclass(frozen=True)
class Combination(Rule):
    """The goal's formula is a sum of products of powers, and each factor has the sign given."""

    name = "combination"
    products: tuple[tuple[tuple[Holds, int], ...], ...]

    def apply(self, goal: Goal) -> list[Goal]:
        claim, context = comparison(goal), goal.context
        total, signs = ZERO, NULL
        for factors in self.products:
            values = ((evaluate(factor.formula, context), Term.of(n)) for factor, n in factors)
            total += product(power(base, count, context.facts) for base, count in values)
            signs = _sum_signs(signs, product_signs((f.signs, n) for f, n in factors if n))
        if total != evaluate(claim.formula, context):
            raise Refused("the combination is not equal to the goal")
        if not signs <= claim.signs:
            raise Refused("the signs of the factors do not give the sign of the goal")
        return goal.to(*(("factor", factor) for factors in self.products for factor, _ in factors))


def _sum_signs(left: Signs, right: Signs) -> Signs:
    pairs = (ANY if a * b < 0 else {a or b} for a in left for b in right)
    return frozenset().union(*pairs)


@dataclass(frozen=True)
class Induction(Rule):
    """Carry claims about an integer from `start` up to `end`. All else stays fixed."""

    name = "induction"
    claims: tuple[tuple[Function, Signs], ...]
    start: Term
    end: Term

    def apply(self, goal: Goal) -> list[Goal]:
        context, index = goal.context, K.term
        start, end = (integer(rebuild(term, context)) for term in (self.start, self.end))
        step: Claim = Both(self._at(index + 1))
        for hypothesis in self._at(index):
            step = Assume(hypothesis, step)
        claims: list[Subgoal] = [
            ("order", Holds(end - start, NONNEGATIVE)),
            ("base", Both(self._at(start))),
            ("step", ForAll(K, (index - start, end - 1 - index), step)),
        ]
        return goal.after(claims, reduce(lambda c, got: _granted(got, c), self._at(end), context))

    def _at(self, place: Formula) -> tuple[Holds, ...]:
        return tuple(Holds(function(place), signs) for function, signs in self.claims)


@dataclass(frozen=True)
class Witness(Rule):
    name = "witness"
    numbers: tuple[fmpq, ...]

    def apply(self, goal: Goal) -> list[Goal]:
        claim = goal.claim
        if not isinstance(claim, Inhabited) or len(claim.symbols) != len(self.numbers):
            raise Refused("the witness does not fit the goal")
        values = dict(zip(claim.symbols, map(Term.of, self.numbers), strict=True))
        for symbol in (symbol for symbol in values if symbol.integer):
            integer(values[symbol])
        return [Goal(Context(values, Facts()), each, "condition") for each in claim.claims]
