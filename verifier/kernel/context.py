"""Goals, the contexts that they stand in, and the shape of a rule."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar

from verifier.kernel.facts import NULL, Facts, Signs
from verifier.kernel.formulas import Bind, Claim, ForAll, Formula, Function, Series, When
from verifier.kernel.terms import ZERO, Symbol, Term
from verifier.kernel.work import Refused, spend

_AT = Symbol("%%at")


@dataclass(frozen=True)
class Span:
    """The subscripts that a statement covers: one for each `binder` in bounds, or just one."""

    binder: Symbol | None
    bounds: tuple[Term, ...]
    subscript: Term

    def each(self, claim: Claim, *more: Term) -> Claim:
        return claim if self.binder is None else ForAll(self.binder, self.bounds + more, claim)

    def total(self, body: Formula, *more: Term) -> Formula:
        return body if self.binder is None else Series(self.binder, self.bounds + more, body)

    def at(self, index: Term, body: Formula) -> Formula:
        """The sum of `body` over the places whose subscript is `index`."""
        if self.subscript.number is not None and index.number is not None and not self.binder:
            return body if self.subscript.number == index.number else ZERO
        gap = self.subscript - _AT.term
        found = When(gap, NULL, body) if self.binder is None else self.total(body, gap, -gap)
        return Bind((_AT,), (index,), found)


@dataclass(frozen=True)
class Part:
    """A piece of a sequence. A recursive one reads earlier entries of that same sequence."""

    span: Span
    value: Formula
    recursive: bool


@dataclass(frozen=True)
class Growth:
    """The sequence is O(ratio^j), or o(ratio^j) if strict. The ratio is positive."""

    sequence: str
    ratio: Term
    strict: bool


@dataclass(frozen=True)
class Recurrence:
    """For j >= start, entry j is forcing(j) plus weight(j, k) times entry j - k, k in 1..order."""

    sequence: str
    start: Term
    order: Term
    weight: Function
    forcing: Function


@dataclass(frozen=True)
class Context:
    """`values` gives every symbol in scope, as a term in the live ones: those that are their own.

    Its points are the values of the live symbols at which the facts hold and each term in `values`
    and `facts` is valid: its denominator is not 0 and its bases are positive.
    """

    values: Mapping[Symbol, Term]
    facts: Facts
    sequences: Mapping[str, tuple[Part, ...]] = field(default_factory=dict)
    growth: tuple[Growth, ...] = ()
    recurrence: Recurrence | None = None

    def bind(self, binder: Symbol, value: Term) -> Context:
        if not binder.name.startswith("%"):
            raise Refused(f"{binder.name} is no binder")
        spend(len(self.values) // 256)
        values = {**self.values, binder: value}
        return Context(values, self.facts, self.sequences, self.growth, self.recurrence)

    def declare(self, like: Symbol) -> tuple[Symbol, Context]:
        """A new integer symbol, about which nothing is known."""
        name = like.name.lstrip("%")
        while any(symbol.name == name for symbol in self.values):
            name += "'"
        symbol = Symbol(name)
        return symbol, replace(self, values={**self.values, symbol: symbol.term})

    def assume(self, term: Term, signs: Signs) -> Context:
        facts = self.facts.assume(term, signs)
        return Context(self.values, facts, self.sequences, self.growth, self.recurrence)


@dataclass(frozen=True)
class Goal:
    """The claim holds at every point of the context."""

    context: Context
    claim: Claim

    def to(self, *claims: Claim) -> list[Goal]:
        return [Goal(self.context, claim) for claim in claims]

    def after(self, claims: list[Claim], context: Context) -> list[Goal]:
        """Prove `claims`, then go on in a context that they justify."""
        return [*self.to(*claims), Goal(context, self.claim)]


class Rule(ABC):
    """A step of a proof, with its arguments. The door builds them by their annotations."""

    name: ClassVar[str]

    @abstractmethod
    def apply(self, goal: Goal) -> list[Goal]:
        """Goals that together imply `goal`. Raises `Refused` if the step does not fit."""
