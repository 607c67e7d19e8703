"""Why no value leaks at infinity: which form of weak duality applies, and its hypotheses."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from verifier.explanation import lemmas
from verifier.explanation.document import Break, Item, Items, Mention, listed, prose
from verifier.explanation.rules.recurrences import by_subscript, equations
from verifier.kernel.context import Context
from verifier.kernel.duality import Barrier, FiniteColumns, FiniteSupport
from verifier.kernel.formulas import About, Both, Claim, Decays, ForAll, Function, Holds, Read
from verifier.kernel.proof import Derivation
from verifier.language.syntax import Name
from verifier.search.proofs import as_data

if TYPE_CHECKING:
    from verifier.explanation.narrator import Narrator

SINGLE_POSITIVE_ENTRY = "among these rows the column has at most one positive entry. "
_DIVIDE = "the multipliers, divided by the barrier, must tend to zero. "


def tail(narrator: Narrator, node: Derivation) -> Items:
    match node.rule:
        case FiniteSupport():
            reason = (*prose("only finitely many multipliers differ from $0$, so "),)
            reason += (lemmas.FINITE_SUPPORT,)
        case FiniteColumns():
            reason = ("there are finitely many variables, so ", lemmas.FINITE_COLUMNS)
        case Barrier():
            try:
                return tuple(_barrier(narrator, node, node.rule))
            finally:
                narrator.barriers.clear()
        case _:
            return narrator.generic(node)
    return (*reason, " applies. ", *narrator.unless_routine(node.children))


def _barrier(narrator: Narrator, node: Derivation, rule: Barrier) -> Iterator[Item]:
    barriers = list(_barriers(narrator, rule, node.goal.context))
    yield from ("infinite sums cannot be swapped freely, so we use ", lemmas.BARRIER)
    yield from (
        (", with a positive barrier: ", *listed(barriers, "; and "), ". ") if barriers else (". ",)
    )
    for row, barrier in zip(narrator.program.constraints, rule.barriers, strict=True):
        if barrier is not None and row.span.line().binder is not None and row.equality:
            yield from ("there, the equalities ", Mention(Name(row.source.label)))
            yield ", once negated together with their multipliers," * barrier.flipped
            yield " have no negative multiplier. "
    yield from prose("off these rows, only finitely many multipliers differ from $0$. ")
    divided = False
    for child in node.children:
        claim = child.goal.claim
        if isinstance(claim, Decays) and claim.how == "vanishing":
            yield from ("" if divided else _DIVIDE, *narrator.tell(child))
            divided = True
        elif about := next(_abouts(claim), None):
            name = Mention(Name(about.subject.name))
            yield from (Break(), "we weigh the late columns of ", name, " by the barrier. ")
            yield from narrator.tell(child)
        else:
            yield "a late free column has no entry in these rows. " * _is_free_column(claim)
            yield from narrator.unless_routine([child])


def _barriers(narrator: Narrator, rule: Barrier, context: Context) -> Iterator[Items]:
    for row, barrier in zip(narrator.program.constraints, rule.barriers, strict=True):
        line = row.span.line()
        if barrier is None or line.binder is None:
            continue
        if barrier.weight not in narrator.barriers:
            narrator.barriers[barrier.weight] = _name(narrator, barrier.weight)
        bounds = (*line.bounds, line.subscript - barrier.start)
        place, given, inner = by_subscript(line.binder, bounds, line.subscript, context)
        entry = Read.at(narrator.barriers[barrier.weight], place)
        stated = equations(narrator, entry, barrier.weight(place), given, inner)
        label = narrator.notation.entry(row.source.label, place, inner)
        if defined := [replace(one, role="definition") for one in stated]:
            yield ("on the rows ", Mention(label), " put ", *listed(defined))


def _name(narrator: Narrator, weight: Function) -> str:
    """Barriers with the same weight share a name."""
    named = narrator.barriers
    same = (name for other, name in named.items() if as_data(other) == as_data(weight))
    return next(same, None) or narrator.notation.barrier(len(set(named.values())))


def _abouts(claim: Claim) -> Iterator[About]:
    match claim:
        case About():
            yield claim
        case ForAll(claim=inner):
            yield from _abouts(inner)
        case Both(claims):
            yield from (about for inner in claims for about in _abouts(inner))


def _is_free_column(claim: Claim) -> bool:
    """The other claims over a range are about the signs of weights and multipliers."""
    inner = claim.claim if isinstance(claim, ForAll) else None
    return isinstance(inner, Both) and not any(isinstance(one, Holds) for one in inner.claims)
