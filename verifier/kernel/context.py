"""Goals, the contexts that they stand in, and the shape of a rule."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, TypeAlias

from verifier.kernel.binders import own_binders
from verifier.kernel.facts import Facts, Signs
from verifier.kernel.formulas import Bind, Claim, ForAll, Formula, Function, Series, where_zero
from verifier.kernel.labels import Label, Role
from verifier.kernel.terms import ZERO, Symbol, Term, on_line
from verifier.kernel.work import Refused, spend


@dataclass(frozen=True)
class Line:
    """The one-index view of a span: a subscript for each `binder` in bounds, or just one."""

    binder: Symbol | None
    bounds: tuple[Term, ...]
    subscript: Term


@dataclass(frozen=True)
class Span:
    """The entries that a statement covers: one for each value of the binders that is in bounds."""

    binders: tuple[Symbol, ...]
    bounds: tuple[Term, ...]
    subscripts: tuple[Term, ...]

    def line(self) -> Line:
        """Whatever is proved for one index alone goes through here, and so refuses several."""
        if len(self.binders) > 1:
            raise Refused("this needs a range with one index")
        return Line(next(iter(self.binders), None), self.bounds, on_line(self.subscripts))

    def each(self, claim: Claim, *more: Term) -> Claim:
        binder = self.line().binder
        return claim if binder is None else ForAll(binder, self.bounds + more, claim)

    def total(self, body: Formula, *more: Term) -> Formula:
        """A series inside a series is no double series, so this is for one index alone."""
        binder = self.line().binder
        return body if binder is None else Series(binder, self.bounds + more, body)

    def at(self, subscripts: tuple[Term, ...], body: Formula) -> Formula:
        """The sum of `body` over the entries that have these subscripts."""
        if len(subscripts) != len(self.subscripts):
            raise Refused("an entry has the wrong number of subscripts")
        if not self.binders and not any(term.atoms for term in self.subscripts + subscripts):
            return body if self.subscripts == subscripts else ZERO
        wanted = own_binders("at", len(subscripts))
        gaps = [own - other.term for own, other in zip(self.subscripts, wanted, strict=True)]
        if self.binders:
            found = self.total(body, *gaps, *(-gap for gap in gaps))
        else:
            found = where_zero(gaps, body)
        return Bind(wanted, subscripts, found)


@dataclass(frozen=True)
class PieceFormula:
    """A piece of a sequence, translated. A recursive one reads earlier entries of that sequence."""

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
    """`values` gives every symbol in scope as a term in the live ones. A symbol is live if it has
    not been given a value, and so stands for itself.

    Its points are the values of the live symbols at which the facts hold and each term in `values`
    and `facts` is valid: its denominator is not 0 and its bases are positive.
    """

    values: Mapping[Symbol, Term]
    facts: Facts
    sequences: Mapping[str, tuple[PieceFormula, ...]] = field(default_factory=dict)
    growth: tuple[Growth, ...] = ()
    recurrence: Recurrence | None = None

    def bind(self, binder: Symbol, value: Term) -> Context:
        if not binder.is_binder:
            raise Refused(f"{binder.name} is no binder")
        spend(len(self.values) // 256)
        return replace(self, values={**self.values, binder: value})

    def declare(self, name: str) -> tuple[Symbol, Context]:
        """A new integer symbol, about which nothing is known. Primes keep its name apart."""
        while any(symbol.name == name and not symbol.is_binder for symbol in self.values):
            name += "'"
        symbol = Symbol(name)
        return symbol, replace(self, values={**self.values, symbol: symbol.term})

    def assume(self, term: Term, signs: Signs) -> Context:
        return replace(self, facts=self.facts.assume(term, signs))


Subgoal: TypeAlias = tuple[Label, Claim]


@dataclass(frozen=True)
class Goal:
    """The claim holds at every point of the context. `label` says why a rule left this goal."""

    context: Context
    claim: Claim
    label: Label = "rest"

    def to(self, *subgoals: Subgoal) -> list[Goal]:
        return [Goal(self.context, claim, label) for label, claim in subgoals]

    def after(self, subgoals: list[Subgoal], context: Context) -> list[Goal]:
        """Prove `subgoals`, then go on in a context that they justify."""
        return [*self.to(*subgoals), Goal(context, self.claim)]


class Rule(ABC):
    """A step of a proof, with its arguments. The door builds them by their annotations."""

    name: ClassVar[str]
    role: ClassVar[Role] = "argument"

    @abstractmethod
    def apply(self, goal: Goal) -> list[Goal]:
        """Goals that together imply `goal`. Raises `Refused` if the step does not fit."""
