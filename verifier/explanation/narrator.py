"""The walk down a derivation: say what each goal claims, then why it holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

from verifier.explanation.cases import (
    Case,
    Finish,
    Fixed,
    Merged,
    Words,
    branches,
    essential,
    fixed,
    is_routine,
    merge,
)
from verifier.explanation.document import (
    Break,
    Given,
    GivenScope,
    Items,
    Lead,
    Mention,
    Statement,
    everything,
)
from verifier.explanation.notation import Fact, Notation
from verifier.explanation.rules import comparisons, recurrences, series, signs, tail
from verifier.kernel.context import Context, Growth, Recurrence
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE, NULL, Facts
from verifier.kernel.formulas import About, Assume, Both, Decays, ForAll, Function, Holds
from verifier.kernel.labels import Subject, Topic
from verifier.kernel.logic import Have, Induction, Intro
from verifier.kernel.obligations import Approaches, NoLeak
from verifier.kernel.powers import rebuild
from verifier.kernel.program import Program
from verifier.kernel.proof import Derivation
from verifier.kernel.work import OutOfWork, Refused, meter
from verifier.language.syntax import Entry, Expr, Negate

_CONVERGENCE = Subject(Topic.OBLIGATION, "convergence")
_TITLES = {
    Subject(Topic.OBLIGATION, "primal-signs"): "Signs.",
    Subject(Topic.OBLIGATION, "primal-value"): "Value.",
    Subject(Topic.OBLIGATION, "dual-signs"): "Signs.",
    _CONVERGENCE: "Convergence.",
    Subject(Topic.OBLIGATION, "dual-value"): "Value.",
    Subject(Topic.OBLIGATION, "tail"): "Tail.",
    Subject(Topic.OBLIGATION, "limit"): "Limit.",
    Subject(Topic.SCALE): "Scale.",
}
_HEADS = {Topic.ROW: "Row ", Topic.COLUMN: "Column "}
_LONGEST_RUN_IN_CASE = 7
_WORK_PER_CLAIM = 4_000_000
UNPRINTED = "the kernel checked this step, whose formulas are too intricate to be shown here. "


class Narrator:
    """Tells the derivation of one group of obligations."""

    def __init__(self, program: Program, notation: Notation) -> None:
        self.program, self.notation = program, notation
        self.barriers: dict[Function, str] = {}
        self.bounds: dict[Growth, Statement] = {}
        self.laws: dict[Recurrence, list[Statement]] = {}
        self.definitions: list[Recurrence] = []
        self._premises: set[Holds] = set()
        self._impossible: dict[Derivation, None] = {}

    def group(self, root: Derivation) -> Items:
        claim = root.goal.claim
        while isinstance(claim, Assume):  # The theorem states these.
            self._premises.add(claim.premise)
            claim = claim.claim
        return self.tell(root)

    def tell(self, node: Derivation, given: tuple[Fact, ...] = ()) -> Items:
        """The node's claim and its proof. `given` is assumed there, and has not been said yet."""
        return _or_unprinted(lambda: self._tell(node, given))

    def _tell(self, node: Derivation, given: tuple[Fact, ...]) -> Items:
        claim, context = node.goal.claim, node.goal.context
        if isinstance(node.rule, Intro):
            return self._parts(node, given)
        if isinstance(claim, Holds):
            return self.under(given, context, comparisons.compare(self, node))
        return self.under(given, context, self.argue(node, self._whole))

    def _parts(self, node: Derivation, given: tuple[Fact, ...]) -> Items:
        claim, context = node.goal.claim, node.goal.context
        if isinstance(claim, Both):
            if len(node.children) == 1:
                return self.tell(node.children[0], given)
            return self.under(given, context, self.each(node.children))
        [child] = node.children
        inner = child.goal.context
        if isinstance(claim, About):
            return self._about(claim, child, given)
        if isinstance(claim, ForAll):
            given += tuple((rebuild(bound, inner), NONNEGATIVE) for bound in claim.bounds)
        elif isinstance(claim, Assume) and claim.premise not in self._premises:
            given += ((evaluate(claim.premise.formula, context), claim.premise.signs),)
        return self.tell(child, given)

    def _about(self, claim: About, node: Derivation, given: tuple[Fact, ...]) -> Items:
        context, subject = node.goal.context, claim.subject
        title: Items = (_TITLES[subject],) if subject in _TITLES else ()
        if claim.sides and subject.topic in _HEADS:
            place = (self.notation.term(rebuild(one, context), context) for one in claim.subscripts)
            title = (_HEADS[subject.topic], Mention(Entry(subject.name, tuple(place))), ".")
        if not isinstance(claim.claim, Holds) and not _is_summarized(claim):
            body = self.tell(node, given)
        else:
            body = self.under(given, context, _or_unprinted(lambda: self._body(claim, node)))
        return (Lead(title), *body) if title and body else body

    def _body(self, claim: About, node: Derivation) -> Items:
        if isinstance(claim.claim, Holds):
            return comparisons.compare(self, node, claim.sides, aim=self._aim(claim.subject))
        if claim.subject == _CONVERGENCE:
            return series.convergence(self, node)
        return (tail.SINGLE_POSITIVE_ENTRY, *self.unless_routine([node]))

    def _aim(self, subject: Subject) -> Expr | None:
        """What a side's value is compared with, as the author wrote it."""
        certificate = self.program.certificate
        value = certificate.claim.value if certificate.claim else None
        if subject.topic is Topic.OBJECTIVE:
            family = certificate.family
            return family.bound if family and certificate.family_side == "primal" else value
        if subject.topic is Topic.DUAL_VALUE and value is not None:
            return Negate(value) if certificate.maximize else value
        return None

    def under(self, given: Sequence[Fact], context: Context, body: Items) -> Items:
        parameters = set(self.program.translator.symbols.values())
        known = Facts(tuple(f for f in context.facts.known if f[0].symbols <= parameters))
        facts = [fact for fact in dict.fromkeys(given) if fact[0].atoms]
        needed = essential(facts, known)
        facts = [fact for fact in facts if fact in needed or fact[0].symbols <= parameters]
        if not facts or not body:
            return body
        conditions = Given((self.notation.conditions(facts, context),))
        if isinstance(body[0], Lead):
            return (GivenScope((Break(), "let ", conditions, ". ", *body)),)
        return (GivenScope(("for ", conditions, ", ", *body)),)

    def _whole(self, node: Derivation) -> Case[Words]:
        """A claim that is no comparison, once no more cases are split off."""
        if isinstance(node.rule, Intro):
            items = self._parts(node, ())
        elif isinstance(node.goal.claim, Decays) and node.rule.name == "rates":
            items = series.decay(self, node.goal.claim, node.goal.context)
        elif isinstance(node.goal.claim, Approaches) and node.rule.name == "limit":
            items = series.limit(self, node)
        elif isinstance(node.goal.claim, NoLeak):
            items = tail.tail(self, node)
        else:
            items = self.generic(node)
        return fixed(node, items)

    def generic(self, node: Derivation) -> Items:
        """True of any rule at all."""
        if not node.children:
            return (f"the kernel confirms this by its rule “{node.rule.name}”. ",)
        lead = f"by the kernel's rule “{node.rule.name}”, this comes down to what follows. "
        told = (self.tell(child, _new_facts(node, child)) for child in node.children)
        return (lead, *(item for items in told for item in items))

    def each(self, nodes: Sequence[Derivation]) -> Items:
        told = dict.fromkeys(self.tell(node) for node in nodes)
        return tuple(item for items in told for item in items)

    def unless_routine(self, nodes: Sequence[Derivation]) -> Items:
        return self.each([node for node in nodes if not is_routine(node)])

    def argue(self, node: Derivation, finish: Finish, opening: Items = ()) -> Items:
        """The node's cases. `opening` comes first, unless one case says it all."""
        context = node.goal.context
        cases = [
            replace(self._case(leaf, finish), guards=guards)
            for guards, leaf in branches(node)
            if not self._is_impossible(leaf)
        ]
        merged = merge(cases, context)
        if len(merged) == 1 and not any(merged[0].alternatives):
            words = merged[0].content(merged[0].context, True)
            return (*opening, *words) if isinstance(merged[0].content, Fixed) else words
        if not merged:
            return (*opening, "no values meet these conditions. ") if opening else ()
        return (*opening, *self._listed(merged))

    def _listed(self, merged: Sequence[Merged[Words]]) -> Iterator[GivenScope]:
        told = [(case, case.content(case.context, False)) for case in merged]
        long = any(len(list(everything(items))) > _LONGEST_RUN_IN_CASE for _, items in told)
        for case, items in told:
            if items:
                lists = (self.notation.conditions(one, case.context) for one in case.alternatives)
                given = Given(tuple(dict.fromkeys(lists)))
                start = ("here " if len(told) == 1 else "let ", given, ". ")
                apart = long and len(told) > 1
                yield GivenScope((*(start if long else ("if ", given, ", ")), *items), case=apart)

    def _case(self, node: Derivation, finish: Finish) -> Case[Words]:
        """A step that proves a lemma and goes on with the same claim, or else the claim's end."""
        step = signs.past_evaluation(node)
        if isinstance(step.rule, Have) and not any(branches(step.children[-1])):
            lemma = signs.proved(self, step.children[0])
            self._impossible[node] = None
            return fixed(node, ("this would give ", *lemma, "so this case cannot occur. "))
        if isinstance(node.rule, Have):
            lemma = signs.proved(self, node.children[0])
            items: Items = ("first, ", *lemma)
        elif isinstance(node.rule, Induction) and not signs.ends_by_induction(node):
            items = signs.induction(self, node)
        elif (lemma_items := recurrences.lemma(self, node)) is not None:
            items = lemma_items
        else:
            return finish(node)
        return fixed(node, (*items, *self.argue(node.children[-1], finish)))

    def _is_impossible(self, node: Derivation) -> bool:
        """Whether the case is empty at a glance, or lies within one that has been ruled out."""
        context, claim = node.goal.context, node.goal.claim
        if isinstance(claim, Holds) and signs.is_evident(node):
            term = signs.value(node)
            if term.number is not None and not Facts().holds(term, claim.signs):
                self._impossible[node] = None
                return True
        parameters = set(self.program.translator.symbols.values())
        for earlier in (
            old.goal.context for old in takewhile(lambda old: old is not node, self._impossible)
        ):
            known = earlier.facts.known
            plain = all(earlier.values.get(name, name.term) == name.term for name in parameters)
            if plain and all(term.symbols <= parameters for term, _ in known):
                with suppress(Refused):
                    if all(context.facts.holds(rebuild(t, context), sign) for t, sign in known):
                        return True
        return False


def _new_facts(parent: Derivation, child: Derivation) -> tuple[Fact, ...]:
    """What the child's context assumes beyond its parent's."""
    old, new = parent.goal.context, child.goal.context
    changed = [name for name, value in old.values.items() if new.values.get(name, value) != value]
    live = [name for name in changed if old.values[name] == name.term]
    facts = (fact for fact in new.facts.known if fact not in old.facts.known)
    return (*((name.term - new.values[name], NULL) for name in live), *facts)


def _is_summarized(claim: About) -> bool:
    return claim.subject == _CONVERGENCE or claim.subject.topic is Topic.POSITIVE_ENTRIES


def _or_unprinted(words: Callable[[], Items]) -> Items:
    """Each claim has a budget of its own, and a failure to show it costs only that claim."""
    gauge = meter()
    gauge.left = max(gauge.left, _WORK_PER_CLAIM)
    try:
        return words()
    except (Refused, OutOfWork, RecursionError):
        gauge.left = _WORK_PER_CLAIM
        return (UNPRINTED,)
