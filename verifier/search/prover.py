"""Search for a proof of each obligation of a certificate. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from flint import fmpq

from verifier.kernel.context import Context, Goal
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import ANY, NONZERO, POSITIVE, Facts, Undecided
from verifier.kernel.formulas import About, Assume, Formula, Holds, Read
from verifier.kernel.logic import Have, Intro, Split, Witness
from verifier.kernel.obligations import Group, Inhabited, NoLeak, obligations
from verifier.kernel.program import Program
from verifier.kernel.terms import ZERO, Term
from verifier.kernel.work import OutOfWork, Refused, budget, meter
from verifier.language.certificate import Certificate, LemmaHint, RootHint, SplitHint
from verifier.language.syntax import Name
from verifier.search.barriers import prove_tail
from verifier.search.goals import prove
from verifier.search.hints import offering_lemmas
from verifier.search.lemmas import Spine, learn_sequences
from verifier.search.proofs import Plain, Proof, step
from verifier.search.tactics import (
    Stuck,
    at_leaves,
    at_most,
    by,
    first_of,
    settle,
    solve,
    was_cut_short,
)
from verifier.symbolic.algebra import with_inverses
from verifier.symbolic.asymptotics import late
from verifier.symbolic.pieces import free
from verifier.symbolic.samples import Sample, points, value_at

_MOST_WARM_UPS = 4
_LEAD_WORK = 20_000


@dataclass
class Findings:
    """A proof for some obligations of each group, and where search stopped on the others."""

    proofs: dict[str, tuple[frozenset[str], Proof]] = field(default_factory=dict)
    stuck: dict[str, Stuck] = field(default_factory=dict)
    leads: list[dict[str, fmpq]] = field(default_factory=list)
    idle: list[LemmaHint] = field(default_factory=list)  # Those that search could not prove.
    out_of_work: bool = False

    def as_data(self) -> list[Plain]:
        """The proofs, in the form that the kernel takes."""
        listed = self.proofs.items()
        return [[title, [*sorted(names)], proof.as_data()] for title, (names, proof) in listed]


@dataclass(frozen=True, eq=False)
class _Fork(Proof):
    """The step that hands each obligation of a group to its own proof."""

    names: tuple[str, ...] = ()


def search(
    certificate: Certificate,
    witnesses: Sequence[dict[str, fmpq]],
    work: int,
    earlier: Findings | None = None,
) -> Findings:
    """Groups that `earlier` proved in full are kept. No obligation may use up all the work."""
    findings = Findings()
    with budget(work):
        program = Program(certificate)
        groups = obligations(program)
        with offering_lemmas(program):
            for place, (title, group) in enumerate(groups.items()):
                if earlier and not earlier.stuck.keys() & group.claims.keys():
                    findings.proofs[title] = earlier.proofs[title]
                    continue
                share = meter().left if place == len(groups) - 1 else meter().left * 9 // 10
                _Prover(program, witnesses, findings).run(title, group, share)
    return findings


def has_empty_domain(certificate: Certificate, work: int) -> bool:
    """Whether search derives a contradiction from the conditions on the parameters."""
    with budget(work), suppress(Stuck, Refused, OutOfWork):
        form = obligations(Program(certificate))["form"]
        false = Group(form.context, form.premises, {"false": Holds(ZERO, POSITIVE)})
        solve(false.goal(false.claims), prove)
        return True
    return False


class _Prover:
    def __init__(
        self, program: Program, witnesses: Sequence[dict[str, fmpq]], findings: Findings
    ) -> None:
        self.program, self.witnesses, self.findings = program, witnesses, findings
        self.hints = program.certificate.hints
        self.title = ""
        self.latest: Goal | None = None  # The goal at hand, to show if the work runs out.

    def run(self, title: str, group: Group, work: int) -> None:
        self.title, goal = title, group.goal(group.claims)
        try:
            with at_most(work, goal):
                proof = solve(goal, self._premises)
        except (Stuck, OutOfWork) as failure:
            for name in group.claims:
                self._record(name, failure, goal)
            return
        names = frozenset(group.claims) - self.findings.stuck.keys()
        self.findings.proofs[title] = (names, _pruned(proof, names))

    def _record(self, name: str, failure: Stuck | OutOfWork, goal: Goal) -> None:
        stuck = failure if isinstance(failure, Stuck) else Stuck(goal, spent=True)
        self.findings.stuck.setdefault(name, stuck)
        self.findings.out_of_work |= stuck.spent or was_cut_short()
        symbols = self.program.translator.symbols.values()
        with budget(_LEAD_WORK), suppress(Refused, OutOfWork):
            values = stuck.goal.context.values
            for point in _failures(stuck):
                lead = {s.name: value_at(values[s], point) for s in symbols if s in values}
                self.findings.leads.append({k: v for k, v in lead.items() if v is not None})

    def _premises(self, goal: Goal) -> Proof:
        if isinstance(goal.claim, Assume):
            return by(Intro(), goal, self._premises)
        splits = [hint for hint in self.hints if isinstance(hint, SplitHint)]
        return self._splits(goal, splits if self.title != "domain" else [])

    def _splits(self, goal: Goal, hints: list[SplitHint]) -> Proof:
        if not hints:
            return self._lemmas(goal)
        test, rest = self.program.translator.condition(hints[0].condition), hints[1:]
        if not free(test) <= goal.context.values.keys():
            return self._splits(goal, rest)
        return by(Split(test), goal, partial(self._splits, hints=rest))

    def _lemmas(self, goal: Goal) -> Proof:
        spine = Spine(goal)
        if self.title != "domain":
            for hint in self.hints:
                if isinstance(hint, LemmaHint) and hint.range is None:
                    lemma = self.program.translator.condition(hint.condition)
                    if free(lemma) <= goal.context.values.keys() and not spine.add(Have(lemma)):
                        self.findings.idle.append(hint)
            for formula in self._common_formulas():
                _warm_up(spine, formula)
        if any(part.recursive for parts in goal.context.sequences.values() for part in parts):
            learn_sequences(spine, self._suggested(spine.goal.context), self.title == "dual")
        return spine.close(solve(spine.goal, self._fork))

    def _common_formulas(self) -> Iterator[Formula]:
        formula, certificate = self.program.translator.formula, self.program.certificate
        yield from (formula(Name(short.name)) for short in certificate.abbreviations)
        if certificate.claim and certificate.claim.value:
            yield formula(certificate.claim.value)

    def _suggested(self, context: Context) -> list[Term]:
        """Roots worth trying: the hints, the primal's rates of growth, and the abbreviations."""
        formula, found = self.program.translator.formula, []
        for hint in (hint for hint in self.hints if isinstance(hint, RootHint)):
            with suppress(Refused):
                found.append(evaluate(formula(hint.value), context))
        primal = Context(context.values, context.facts, self.program.primal)
        for name in self.program.primal:
            with suppress(Refused):
                found += late(partial(Read.at, name), primal).ratios()
        for common in self._common_formulas():
            with suppress(Refused):
                term = evaluate(common, context)
                found += [term] if set(term.atoms) == term.symbols else []
        return with_inverses(found)

    def _fork(self, goal: Goal) -> Proof:
        names, proofs = [], []
        parts = step(Intro(), goal)
        for place, part in enumerate(parts):
            name = part.claim.subject.name if isinstance(part.claim, About) else ""
            if name in self.findings.stuck:
                continue
            left, self.latest = meter().left, None
            try:
                with at_most(left * (9 if place == len(parts) - 1 else 7) // 10, part):
                    proofs.append(solve(part, at_leaves(self._leaf)))
                    names.append(name)
            except Stuck as stuck:
                if stuck.goal is part and self.latest is not None:
                    stuck.goal = self.latest
                self._record(name, stuck, part)
        return _Fork(Intro(), tuple(proofs), tuple(names))

    def _leaf(self, goal: Goal) -> Proof:
        self.latest = goal
        if isinstance(goal.claim, NoLeak):
            return prove_tail(goal, self._suggested(goal.context))
        if isinstance(goal.claim, Inhabited):
            return first_of(
                goal, (partial(by, w, goal, prove) for w in self._witnesses(goal.claim))
            )
        return prove(goal)

    def _witnesses(self, claim: Inhabited) -> Iterator[Witness]:
        for point in self.witnesses:
            yield Witness(tuple(point[symbol.name] for symbol in claim.symbols))
        context = Context({symbol: symbol.term for symbol in claim.symbols}, Facts())
        with suppress(Refused):
            for condition in claim.claims:
                context = context.assume(evaluate(condition.formula, context), condition.signs)
        for sample in points(context):
            yield Witness(tuple(sample[symbol] or fmpq(0) for symbol in claim.symbols))


def _failures(stuck: Stuck) -> list[Sample]:
    """Points at which the goal that stopped search is false."""
    claim, context = stuck.goal.claim, stuck.goal.context
    if stuck.point is not None or not isinstance(claim, Holds):
        return [] if stuck.point is None else [stuck.point]
    term = evaluate(claim.formula, context)
    suspects = [factor for factor, _ in term.factors[1]] if claim.signs == NONZERO else [term]
    return [p for one in suspects for p in points(context.assume(one, ANY - claim.signs))[:2]]


def _warm_up(spine: Spine, formula: Formula) -> None:
    """Prove once, for all the obligations, what it takes to evaluate a common formula."""
    for _ in range(_MOST_WARM_UPS):
        try:
            evaluate(formula, spine.goal.context)
            return
        except Undecided as question:
            in_scope = question.term.symbols <= spine.goal.context.values.keys()
            if not in_scope or (lemma := settle(question, spine.goal)) is None:
                return
            spine.link(*lemma)
        except Refused:
            return


def _pruned(proof: Proof, names: frozenset[str]) -> Proof:
    """The same proof for only those obligations that went through in every case."""
    if isinstance(proof, _Fork):
        kept = zip(proof.names, proof.children, strict=True)
        return Proof(proof.rule, tuple(child for name, child in kept if name in names))
    return Proof(proof.rule, tuple(_pruned(child, names) for child in proof.children))
