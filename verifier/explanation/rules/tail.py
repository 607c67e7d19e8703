"""Why the dual's value is a bound: which form of weak duality applies, and its hypotheses."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from verifier.explanation import lemmas
from verifier.explanation.document import Break, Item, Items, Mention, listed, prose
from verifier.explanation.narration import Narration
from verifier.explanation.rules.recurrences import by_subscript, equations
from verifier.kernel.context import Context
from verifier.kernel.duality import Barrier, FiniteColumns, FiniteSupport
from verifier.kernel.formulas import About, Both, Claim, ForAll, Function, Read
from verifier.kernel.labels import Subject
from verifier.kernel.proof import Derivation
from verifier.language.syntax import Name
from verifier.search.proofs import as_data

SINGLE_POSITIVE_ENTRY = "among these rows the column has at most one positive entry. "
_FREE_COLUMN = "from some index on, a free column has no entry in these rows. "
_DIVIDE = "the multipliers, divided by the barrier, must tend to zero. "


def finite_support(narrator: Narration, node: Derivation, rule: FiniteSupport) -> Items:
    reason = prose("only finitely many multipliers differ from $0$, so ")
    return (*reason, lemmas.FINITE_SUPPORT, " applies. ", *narrator.unless_routine(node.checks))


def finite_columns(narrator: Narration, node: Derivation, rule: FiniteColumns) -> Items:
    reason = "there are finitely many variables, so "
    return (reason, lemmas.FINITE_COLUMNS, " applies. ", *narrator.unless_routine(node.checks))


def barrier(narrator: Narration, node: Derivation, rule: Barrier) -> Items:
    try:
        return tuple(_barrier(narrator, node, rule))
    finally:  # In another case of the proof, the same names may stand for other weights.
        narrator.said.barriers.clear()


def _barrier(narrator: Narration, node: Derivation, rule: Barrier) -> Iterator[Item]:
    barriers = list(_barriers(narrator, rule, node.goal.context))
    yield from ("infinite sums cannot be swapped freely, so we use ", lemmas.BARRIER)
    yield from (
        (", with a positive barrier: ", *listed(barriers, "; and "), ". ") if barriers else (". ",)
    )
    for row, on_row in zip(narrator.program.constraints, rule.barriers, strict=True):
        if on_row is not None and row.span.line().binder is not None and row.equality:
            yield from ("there, the equalities ", Mention(Name(row.source.label)))
            yield ", once negated together with their multipliers," * on_row.flipped
            yield " have no negative multiplier. "
    yield from prose("off these rows, only finitely many multipliers differ from $0$. ")
    decays = node.named("decay")
    for check in node.checks:
        if check in decays:
            yield from (_DIVIDE * (check is decays[0]), *narrator.tell(check))
        elif check.goal.label == "signed-column":
            name = Mention(Name(next(_subjects(check.goal.claim)).name))
            yield from (Break(), "from some index on, we weigh the columns of ", name)
            yield from (" by the barrier. ", *narrator.tell(check))
        else:
            yield _FREE_COLUMN * (check.goal.label == "free-column")
            yield from narrator.unless_routine([check])


def _barriers(narrator: Narration, rule: Barrier, context: Context) -> Iterator[Items]:
    """The definition of the barrier on each family of rows that has one."""
    for row, on_row in zip(narrator.program.constraints, rule.barriers, strict=True):
        line = row.span.line()
        if on_row is None or line.binder is None:
            continue
        if on_row.weight not in narrator.said.barriers:
            narrator.said.barriers[on_row.weight] = _name(narrator, on_row.weight)
        bounds = (*line.bounds, line.subscript - on_row.start)
        place, given, inner = by_subscript(line.binder, bounds, line.subscript, context)
        entry = Read.at(narrator.said.barriers[on_row.weight], place)
        stated = equations(narrator, entry, on_row.weight(place), given, inner)
        label = narrator.notation.entry(row.source.label, place, inner)
        if defined := [replace(one, role="definition") for one in stated]:
            yield ("on the rows ", Mention(label), " put ", *listed(defined))


def _name(narrator: Narration, weight: Function) -> str:
    """Barriers with the same weight share a name."""
    named = narrator.said.barriers
    same = (name for other, name in named.items() if as_data(other) == as_data(weight))
    return next(same, None) or narrator.notation.barrier(len(set(named.values())))


def _subjects(claim: Claim) -> Iterator[Subject]:
    match claim:
        case About(subject):
            yield subject
        case ForAll(claim=inner):
            yield from _subjects(inner)
        case Both(claims):
            yield from (subject for inner in claims for subject in _subjects(inner))
