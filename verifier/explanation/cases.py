"""Nested case distinctions as flat lists, in which cases that say the same are joined."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Generic, TypeAlias, TypeVar

from verifier.explanation.document import Items
from verifier.explanation.notation import Fact
from verifier.kernel import facts as signs
from verifier.kernel.context import Context, Goal
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NULL, Facts, NeedsResidue, Undecided
from verifier.kernel.formulas import Both
from verifier.kernel.limits import Rates
from verifier.kernel.logic import Absurd, Arithmetic, Evaluate, Residues, Split, Substitute
from verifier.kernel.powers import rebuild
from verifier.kernel.proof import Derivation
from verifier.kernel.terms import Symbol, Term
from verifier.kernel.work import Refused

_Content = TypeVar("_Content")
_MOST_QUESTIONS = 8


@dataclass(frozen=True, eq=False)
class Case(Generic[_Content]):
    """`content` is true where the guards hold.

    The same content serves another case that has the same `shape`, if our `terms` turn into that
    case's own when they are evaluated in its context.
    """

    guards: tuple[Fact, ...]
    context: Context
    content: _Content
    shape: Hashable = None
    terms: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Merged(Generic[_Content]):
    """The content is true wherever one of the alternatives holds, and so at all of `context`."""

    alternatives: tuple[tuple[Fact, ...], ...]
    context: Context
    content: _Content


# Gives the words for one case, from a context where they hold and whether it is the only case.
Words: TypeAlias = Callable[[Context, bool], Items]
# Tells how a claim ends in a case that is not split any further.
Finish: TypeAlias = Callable[[Derivation], Case[Words]]


@dataclass(frozen=True)
class Fixed:
    """Words that are the same wherever they stand."""

    items: Items

    def __call__(self, context: Context, alone: bool) -> Items:
        return self.items


def fixed(node: Derivation, items: Items) -> Case[Words]:
    """A case that merges only with one that has the very same words, in the same names."""
    context = node.goal.context
    names = (symbol.term for symbol in context.values if not symbol.is_binder)
    terms = tuple(rebuild(name, context) for name in names) if items else ()
    return Case((), context, Fixed(items), items, terms)


def is_routine(node: Derivation) -> bool:
    """Whether the proof needs nothing but cases, evident signs and evident rates of decay."""
    routine = node.rule.role != "argument" or isinstance(node.rule, Rates)
    return routine and all(map(is_routine, node.children))


def past_evaluation(node: Derivation) -> Derivation:
    """The first step that does more than evaluate the goal's formula."""
    while isinstance(node.rule, Evaluate):
        node = node.child("rest")
    return node


def is_evident(node: Derivation) -> bool:
    """Whether the sign can be read off the term's factors and the conditions."""
    return isinstance(past_evaluation(node).rule, Arithmetic)


def has_cases(node: Derivation) -> bool:
    """Whether `branches` reads through the node's first step."""
    return [leaf for _, leaf in branches(node)] != [node]


def branches(
    node: Derivation, guards: tuple[Fact, ...] = ()
) -> Iterator[tuple[tuple[Fact, ...], Derivation]]:
    """The first step in each case, with its conditions. Evidently empty cases are left out."""
    context = node.goal.context
    match node.rule:
        case Absurd():
            return
        case Split(test):
            term = evaluate(test.formula, context)
            for part, child in zip(signs.cases(test.signs), node.named("case"), strict=True):
                yield from branches(child, (*guards, (term, part)))
        case Substitute(symbol, value) if not node.child("equality").children:
            equal = (symbol.term - rebuild(value, context), NULL)
            yield from branches(node.child("rest"), (*guards, equal))
        case Residues(symbol):
            for child in node.named("case"):
                equal = (symbol.term - child.goal.context.values[symbol], NULL)
                yield from branches(child, (*guards, equal))
        case _:
            yield guards, node


def settled(
    compute: Callable[[Context], _Content], context: Context, guards: tuple[Fact, ...] = ()
) -> Iterator[Case[_Content]]:
    """What `compute` gives, case by case. Where it lacks a sign or a residue, the case is split."""
    if context.facts.absurd:
        return
    try:
        content = compute(context)
    except (Undecided, NeedsResidue) as question:
        if len(guards) >= _MOST_QUESTIONS:
            raise
        for guard, narrow in _answers(question, context):
            yield from settled(compute, narrow, (*guards, guard))
    else:
        yield Case(guards, context, content)


def _answers(question: Undecided | NeedsResidue, context: Context) -> list[tuple[Fact, Context]]:
    goal = Goal(context, Both(()))
    if isinstance(question, NeedsResidue):
        symbol = question.symbol
        inners = (each.context for each in Residues(symbol, question.modulus).apply(goal))
        return [((symbol.term - inner.values[symbol], NULL), inner) for inner in inners]
    term = question.term
    if not term.symbols <= context.values.keys():
        raise question
    parts = signs.cases(question.signs)
    return [((term, part), _solved(term, context.assume(term, part))) for part in parts]


def _solved(term: Term, context: Context) -> Context:
    """The context with one integer eliminated, if it shows that `term` is 0, 1 or -1."""
    if term.over_integers and not context.facts.absurd:
        for gap in (gap for gap in (term, term - 1, term + 1) if context.facts.holds(gap, NULL)):
            for symbol in (s for s in reversed(list(context.values)) if s in gap.symbols):
                if (slope := gap.coefficients(symbol).get(1)) and slope.number in (1, -1):
                    with suppress(Refused):
                        rule = Substitute(symbol, symbol.term - gap / slope)
                        goals = rule.apply(Goal(context, Both(())))
                        return next(goal.context for goal in goals if goal.label == "rest")
    return context


def merge(cases: Sequence[Case[_Content]], ambient: Context) -> list[Merged[_Content]]:
    """Join the cases that say the same. Together they must cover the ambient context."""
    groups: list[list[Case[_Content]]] = []
    for case in cases:
        for group in groups:
            if _covers(group[0], case, ambient):
                group.append(case)
                break
        else:
            covered = [g for g in groups if all(_covers(case, old, ambient) for old in g)]
            groups = [group for group in groups if group not in covered]
            groups.append([case, *(old for group in covered for old in group)])
    # What holds in every case holds throughout. An equation stays, since it explains formulas.
    shared = [g for g in cases[0].guards if g[1] != NULL] if cases else []
    for guard in (g for g in shared if g[0].symbols <= ambient.values.keys()):
        if all(_assuming(ambient.facts, case.guards).holds(*guard) for case in cases):
            ambient = ambient.assume(*guard)
    merged = []
    for group in groups:
        others = [case for other in groups if other is not group for case in other]
        alternatives = _alternatives(group, others, ambient)
        context = group[0].context if len(group) == 1 else _common(group, ambient)
        merged.append(Merged(alternatives, context, group[0].content))
    return merged


def _covers(general: Case[_Content], special: Case[_Content], ambient: Context) -> bool:
    if general.shape != special.shape or len(general.terms) != len(special.terms):
        return False
    symbols = frozenset[Symbol]().union(*(term.symbols for term in general.terms))
    binders = {symbol: symbol.term for symbol in symbols if symbol.is_binder}
    if not symbols <= ambient.values.keys() | binders.keys():
        return False
    there = replace(special.context, values={**special.context.values, **binders})
    with suppress(Refused):
        pairs = zip(general.terms, special.terms, strict=True)
        return all(_same(one, other, there) for one, other in pairs)
    return False


def _same(general: Term, special: Term, context: Context) -> bool:
    if any(symbol.is_binder for symbol in general.symbols):
        # A summand need be defined only on its range, so do not ask that its divisor be nonzero.
        top, bottom = (rebuild(t, context) for t in (general.numerator, general.denominator))
        return top / bottom == special
    return rebuild(general, context) == special


def _common(group: list[Case[_Content]], ambient: Context) -> Context:
    shared = set.intersection(*(set(case.context.facts.known) for case in group))
    for term, sign in group[0].context.facts.known:
        if (term, sign) in shared and term.symbols <= ambient.values.keys():
            ambient = ambient.assume(term, sign)
    return ambient


def _alternatives(
    group: list[Case[_Content]], others: list[Case[_Content]], ambient: Context
) -> tuple[tuple[Fact, ...], ...]:
    """Conditions that hold throughout the group and nowhere else: one list, if that will do."""
    facts = ambient.facts
    members = [_assuming(facts, case.guards) for case in group]
    pool = dict.fromkeys(guard for case in group for guard in case.guards)
    hull = [guard for guard in pool if all(member.holds(*guard) for member in members)]
    rest = [_assuming(facts, case.guards) for case in others]
    if len(group) > 1 and all(_assuming(other, hull).absurd for other in rest):
        return (essential(hull, facts),)
    return tuple(essential(case.guards, facts) for case in group)


def essential(guards: Sequence[Fact], facts: Facts) -> tuple[Fact, ...]:
    """The guards, without those that the others imply. Inequalities are dropped first."""
    kept = list(dict.fromkeys(guards))
    for guard in sorted(kept, key=lambda guard: guard[1] == NULL):
        rest = [other for other in kept if other != guard]
        if _assuming(facts, rest).holds(*guard):
            kept = rest
    return tuple(kept)


def _assuming(facts: Facts, guards: Sequence[Fact]) -> Facts:
    for guard in guards:
        facts = facts.assume(*guard)
    return facts
