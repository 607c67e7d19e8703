"""What the proof learns about a sequence from its recurrence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from verifier.explanation import lemmas
from verifier.explanation.cases import essential, is_routine, merge, settled
from verifier.explanation.document import (
    Break,
    Item,
    Items,
    Lead,
    Mention,
    Reference,
    Statement,
    chain,
    listed,
    prose,
)
from verifier.explanation.notation import NOUGHT, Fact
from verifier.explanation.sum_display import written
from verifier.explanation.sums import spelled
from verifier.kernel.binders import proof_binder
from verifier.kernel.context import Context, Recurrence
from verifier.kernel.evaluate import evaluate, open_range
from verifier.kernel.facts import NONNEGATIVE, POSITIVE
from verifier.kernel.formulas import Formula, Function, Read, Series, plus, times
from verifier.kernel.powers import power, rebuild
from verifier.kernel.proof import Derivation
from verifier.kernel.recurrences import (
    ClosedForm,
    Deflate,
    Grows,
    PositiveWeights,
    Recur,
)
from verifier.kernel.terms import ONE, Symbol, Term
from verifier.kernel.work import Refused
from verifier.language.syntax import Entry, Expr, Name, Power
from verifier.language.tree import map_children
from verifier.symbolic import display

if TYPE_CHECKING:
    from verifier.explanation.narrator import Narrator

LEMMA_RULES = tuple(rule.name for rule in (ClosedForm, Recur, Deflate, PositiveWeights, Grows))
_J, _K = proof_binder("j"), proof_binder("k")


def lemma(narrator: Narrator, node: Derivation) -> Items | None:
    """The words for a step that learns something of a sequence; None for any other step."""
    rule, law = node.rule, node.children[-1].goal.context.recurrence if node.children else None
    if isinstance(rule, ClosedForm):
        return _closed_form(narrator, node, rule)
    if law is None or rule.name not in LEMMA_RULES:
        return None
    context, checks = node.goal.context, node.children[:-1]
    if isinstance(rule, Recur):
        title = Lead(("The recurrence for ", Mention(Name(law.sequence)), "."))
        narrator.definitions.append(law)
        stated = listed(_law(narrator, law, context))
        return (title, "by definition, ", *stated, ". ", *narrator.unless_routine(checks))
    if isinstance(rule, Deflate):
        return _deflation(narrator, node, rule, law)
    if isinstance(rule, Grows):
        return _growth(narrator, node, rule, law)
    index, inner = _index(context)
    late = narrator.notation.conditions([(index - rebuild(law.start, context), NONNEGATIVE)], inner)
    signed = chain(narrator.notation.entry(law.sequence, index, inner), (">=", NOUGHT), given=late)
    return (
        *("no entry before the range of ", *cite(narrator, law), " is negative, "),
        *("nor is any coefficient or added term in it. ", *narrator.unless_routine(checks)),
        *("so by induction ", signed, " too. "),
    )


def equations(
    narrator: Narrator, entry: Read, value: Formula, given: Sequence[Fact], context: Context
) -> list[Statement]:
    """`entry = value` wherever `given` holds, in as many cases as it takes."""
    for fact in given:
        context = context.assume(*fact)
    found = settled(lambda there: spelled(value, there), context)
    cases = [replace(case, shape=case.content.shape, terms=case.content.terms) for case in found]
    notation, left = (
        narrator.notation,
        narrator.notation.entry(entry.sequence, entry.index, context),
    )
    return [
        Statement(
            (left, written(form.content, notation, form.context)),
            ("=",),
            notation.conditions([*given, *guards], form.context),
        )
        for form in merge(cases, context)
        for guards in form.alternatives
    ]


def _index(context: Context) -> tuple[Term, Context]:
    index, inner = context.declare("j")
    return index.term, inner


def _weighted(law: Recurrence, at: Term, index: Term) -> Formula:
    """The law's weights at `at`, times the entries before `index`."""
    lagged = times(law.weight(at, _K.term), Read.at(law.sequence, index - _K.term))
    return Series(_K, (_K.term - 1, law.order - _K.term), lagged)


def _law(narrator: Narrator, law: Recurrence, context: Context) -> list[Statement]:
    index, inner = _index(context)
    value = plus(law.forcing(index), _weighted(law, index, index))
    given = [(index - rebuild(law.start, context), NONNEGATIVE)]
    narrator.laws[law] = equations(narrator, Read.at(law.sequence, index), value, given, inner)
    return narrator.laws[law]


def cite(narrator: Narrator, law: Recurrence | None) -> Items:
    stated = narrator.laws.get(law, []) if law else []
    return listed([Reference(one) for one in stated]) or ("the recurrence",)


def _closed_form(narrator: Narrator, node: Derivation, rule: ClosedForm) -> Items:
    context = node.children[-1].goal.context
    lines = [
        part.span.line() for part in node.goal.context.sequences[rule.sequence] if part.recursive
    ]
    stated: list[Statement] = []
    for line, form in zip(lines, rule.forms, strict=True):
        given: Sequence[Fact] = ()
        inner, place = context, line.subscript
        if line.binder is not None:
            place, given, inner = by_subscript(line.binder, line.bounds, place, context)
        stated += equations(narrator, Read.at(rule.sequence, place), form(place), given, inner)
    return (
        Lead(("The recurrence for ", Mention(Name(rule.sequence)), ".")),
        *("its solution is ", *listed(stated), ". "),
        "as it has only one, it is enough to put this in and check it. ",
        *narrator.each(node.children[:-1]),
    )


def by_subscript(
    binder: Symbol, bounds: tuple[Term, ...], subscript: Term, context: Context
) -> tuple[Term, Sequence[Fact], Context]:
    """A subscript and its range in a new context; as a bare index, if it is only shifted."""
    shift = subscript - binder.term
    if binder in shift.symbols:
        _, inner, limits = open_range(binder, bounds, context)
    else:
        index, inner = _index(context)
        inner = inner.bind(binder, index - rebuild(shift, context))
        limits = [rebuild(bound, inner) for bound in bounds]
    return (
        rebuild(subscript, inner),
        essential([(b, NONNEGATIVE) for b in limits], inner.facts),
        inner,
    )


def _deflation(narrator: Narrator, node: Derivation, rule: Deflate, new: Recurrence) -> Items:
    context, notation, old = node.goal.context, narrator.notation, node.goal.context.recurrence
    if old is None:
        raise Refused("no recurrence has been stated")
    *checks, start = node.children[:-1]
    root = notation.term(rebuild(rule.root, context), context)

    def as_powers(expr: Expr) -> Expr:
        if isinstance(expr, Entry) and (index := expr.subscript) is not None:
            return display.expression(ONE) if index == NOUGHT else Power(root, index)
        return map_children(expr, as_powers)

    equation: list[Item] = []
    for case in settled(lambda c: spelled(_weighted(old, old.start, old.order), c), context):
        right = as_powers(written(case.content, notation, case.context))
        left = as_powers(notation.entry(old.sequence, old.order, case.context))
        given = notation.conditions(case.guards, case.context)
        equation.append(Statement((left, right), ("=",), given))
    unforced = all(is_routine(check) for check in checks) and _is_zero(new.forcing, context)
    return (
        *("the number ", Mention(root), " is a root of ", *cite(narrator, old), ", that is, "),
        *(*listed(equation), ". "),
        *("cancelling it by ", lemmas.DEFLATION, " gives "),
        *(*listed(_law(narrator, new, context)), ". "),
        *narrator.unless_routine(checks[:3]),
        *(() if unforced else ("the added terms fit the lemma: ", *narrator.each(checks[3:]))),
        *("the lemma asks that this hold at the first index. ", *narrator.tell(start)),
    )


def _is_zero(function: Function, context: Context) -> bool:
    index, inner = context.declare("j")
    try:
        return evaluate(function(index.term), inner).is_zero
    except Refused:
        return False


def _growth(narrator: Narrator, node: Derivation, rule: Grows, law: Recurrence) -> Items:
    context, notation = node.goal.context, narrator.notation
    positive, contracts, pull, forced, rest = node.children
    index, inner = _index(context)
    strict = rule.contraction is not None
    ratio = rebuild(rule.ratio, context)
    bound = Statement(
        (
            Entry(law.sequence, (notation.term(index, inner),)),
            notation.term(power(ratio, index, context.facts), inner)
            if context.facts.holds(ratio, POSITIVE)
            else Power(notation.term(ratio, context), notation.term(index, inner)),
        ),
        ("o" if strict else "O",),
    )
    narrator.bounds[rest.goal.context.growth[-1]] = bound
    return (
        Break(),
        *("we apply ", lemmas.STRICT_GROWTH if strict else lemmas.GROWTH, " to "),
        *(*cite(narrator, law), ", with the rate ", Mention(notation.term(ratio, context)), ". "),
        *narrator.unless_routine([positive]),
        *prose(r"it asks for $\sum_k |a_{jk}| t^{-k}$, where $t$ is that rate. "),
        *narrator.each([pull, contracts, forced] if strict else [pull, forced]),
        *("so ", bound, ". "),
    )
