"""Search for a proof of each obligation of a certificate. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, TypeAlias, cast

from flint import fmpq

from verifier.base.results import ObligationName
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
from verifier.search.signs import SOLVER
from verifier.search.tactics import Stuck, at_most, first_of, was_cut_short
from verifier.search.trace import TraceNode, keep_trees, new_tree, traced, trying
from verifier.symbolic.algebra import with_inverses
from verifier.symbolic.asymptotics import late
from verifier.symbolic.pieces import free
from verifier.symbolic.samples import Sample, points, value_at

_Title: TypeAlias = Literal["domain", "form", "primal", "dual", "limit"]  # Of the kernel's groups.

_MOST_WARM_UPS = 4
_LEAD_WORK = 20_000


@dataclass
class Findings:
    """A proof for some obligations of each group, and where search stopped on the others."""

    groups: dict[str, _Title] = field(default_factory=dict)  # Of each obligation.
    proofs: dict[str, tuple[frozenset[str], Proof]] = field(default_factory=dict)
    stuck: dict[ObligationName, Stuck] = field(default_factory=dict)
    # Values of the parameters at which a goal is false, to start the deep search from.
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
    """Search for all the proofs within this much work, of which no one group may use up all.

    `witnesses` are values that meet the conditions. Groups that `earlier` proved in full are kept.
    """
    findings = Findings()
    with budget(work):
        program = Program(certificate)
        groups = obligations(program)
        with offering_lemmas(program):
            for place, (title, group) in enumerate(groups.items()):
                findings.groups |= dict.fromkeys(group.claims, cast(_Title, title))
                if earlier and not earlier.stuck.keys() & group.claims.keys():
                    findings.proofs[title] = earlier.proofs[title]
                    continue
                share = meter().left if place == len(groups) - 1 else meter().left * 9 // 10
                _Prover(program, witnesses, findings, cast(_Title, title)).run(group, share)
    return findings


def has_empty_domain(certificate: Certificate, work: int) -> bool:
    """Whether search derives a contradiction from the conditions on the parameters."""
    with budget(work), suppress(Stuck, Refused, OutOfWork):
        form = obligations(Program(certificate))["form"]
        false = Group(form.context, form.premises, {"false": Holds(ZERO, POSITIVE)})
        SOLVER.solve(false.goal(false.claims), prove)
        return True
    return False


class _Prover:
    """Proves one group: first its case splits and shared lemmas, then each obligation apart."""

    def __init__(
        self,
        program: Program,
        witnesses: Sequence[dict[str, fmpq]],
        findings: Findings,
        title: _Title,
    ) -> None:
        self.program, self.witnesses, self.findings = program, witnesses, findings
        self.title = title
        # The hints may rest on the conditions, and those are what "domain" is about.
        self.hints = program.certificate.hints if title != "domain" else ()
        self.latest: Goal | None = None  # The goal at hand, to show if the work runs out.
        self.lemma_trees: tuple[TraceNode, ...] = ()  # For the case at hand.

    def run(self, group: Group, work: int) -> None:
        goal = group.goal(group.claims)
        try:
            with new_tree(tree := TraceNode(goal)), at_most(work, goal):
                proof = SOLVER.solve(goal, self._premises)
        except (Stuck, OutOfWork) as failure:
            stuck = failure if isinstance(failure, Stuck) else Stuck(goal, limit=work)
            for name in group.claims:
                self._record(cast(ObligationName, name), stuck, tree)
            return
        names = frozenset(group.claims) - self.findings.stuck.keys()
        self.findings.proofs[self.title] = (names, _pruned(proof, names))

    def _record(self, name: ObligationName, stuck: Stuck, tree: TraceNode) -> None:
        if name not in self.findings.stuck:
            self.findings.stuck[name] = stuck
            keep_trees(name, *self.lemma_trees, tree)
        self.findings.out_of_work |= stuck.spent or was_cut_short()
        symbols = self.program.translator.symbols.values()
        with budget(_LEAD_WORK), suppress(Refused, OutOfWork):
            values = stuck.goal.context.values
            for point in _failures(stuck):
                lead = {s.name: value_at(values[s], point) for s in symbols if s in values}
                self.findings.leads.append({k: v for k, v in lead.items() if v is not None})

    def _premises(self, goal: Goal) -> Proof:
        if isinstance(goal.claim, Assume):
            return SOLVER.by(Intro(), goal, self._premises)
        return self._splits(goal, [hint for hint in self.hints if isinstance(hint, SplitHint)])

    def _splits(self, goal: Goal, hints: list[SplitHint]) -> Proof:
        if not hints:
            return self._lemmas(goal)
        test, rest = self.program.translator.condition(hints[0].condition), hints[1:]
        if not free(test) <= goal.context.values.keys():
            return self._splits(goal, rest)
        return SOLVER.by(Split(test), goal, partial(self._splits, hints=rest))

    def _lemmas(self, goal: Goal) -> Proof:
        spine, tree = Spine(goal), TraceNode(goal)
        self.lemma_trees = (tree,)
        with new_tree(tree, "lemmas"):
            self._learn(spine)
        return spine.close(SOLVER.solve(spine.goal, self._fork))

    def _learn(self, spine: Spine) -> None:
        context = spine.goal.context
        for hint in self.hints:
            if isinstance(hint, LemmaHint) and hint.range is None:
                lemma = self.program.translator.condition(hint.condition)
                if free(lemma) <= context.values.keys() and not spine.add(Have(lemma)):
                    self.findings.idle.append(hint)
        for formula in self._common_formulas() if self.title != "domain" else ():
            _warm_up(spine, formula)
        if any(piece.recursive for pieces in context.sequences.values() for piece in pieces):
            learn_sequences(spine, self._suggested(spine.goal.context), self.title == "dual")

    def _common_formulas(self) -> Iterator[Formula]:
        """The abbreviations and the claimed value, which many obligations mention."""
        formula, certificate = self.program.translator.formula, self.program.certificate
        yield from (formula(Name(short.name)) for short in certificate.abbreviations)
        if certificate.claim and certificate.claim.value:
            yield formula(certificate.claim.value)

    def _suggested(self, context: Context) -> list[Term]:
        """Roots worth trying: the hints, the primal's rates of growth, and the abbreviations."""
        formula, found = self.program.translator.formula, []
        for hint in (hint for hint in self.hints if isinstance(hint, RootHint)):
            with trying(Refused, "evaluate a root from the hints"):
                found.append(evaluate(formula(hint.value), context))
        primal = Context(context.values, context.facts, self.program.primal)
        for name in (column.name for column in self.program.columns if column.span.subscripts):
            with trying(Refused, "take a ratio from the growth of {}", name):
                found += late(partial(Read.at, name), primal).ratios()
        for common in self._common_formulas():
            with trying(Refused, "take a ratio from the claim or an abbreviation"):
                term = evaluate(common, context)
                found += [term] if set(term.atoms) == term.symbols else []
        return with_inverses(found)

    def _fork(self, goal: Goal) -> Proof:
        """Prove each obligation within a share of the work. One that fails stops no other."""
        names, proofs = [], []
        parts = step(Intro(), goal)
        for place, part in enumerate(parts):
            name = _obligation_name(part)
            if name in self.findings.stuck:
                continue
            share = meter().left * (9 if place == len(parts) - 1 else 7) // 10
            self.latest = None
            try:
                with new_tree(tree := TraceNode(part), name), at_most(share, part):
                    proofs.append(SOLVER.solve(part, SOLVER.at_leaves(self._leaf)))
                    names.append(name)
            except Stuck as stuck:
                if stuck.goal is part and self.latest is not None:
                    stuck.goal = self.latest
                self._record(name, stuck, tree)
        return _Fork(Intro(), tuple(proofs), tuple(names))

    def _leaf(self, goal: Goal) -> Proof:
        self.latest = goal
        if isinstance(goal.claim, NoLeak):
            return prove_tail(goal, self._suggested(goal.context))
        if isinstance(goal.claim, Inhabited):
            with traced("find rational values that meet the conditions"):
                rules = self._witnesses(goal.claim)
                return first_of(goal, (partial(SOLVER.by, rule, goal, prove) for rule in rules))
        return prove(goal)

    def _witnesses(self, claim: Inhabited) -> Iterator[Witness]:
        for point in self.witnesses:
            yield Witness(tuple(point[symbol.name] for symbol in claim.symbols))
        context = Context({symbol: symbol.term for symbol in claim.symbols}, Facts())
        with trying(Refused, "sample the conditions"):
            for condition in claim.claims:
                context = context.assume(evaluate(condition.formula, context), condition.signs)
        for sample in points(context):
            yield Witness(tuple(sample[symbol] or fmpq(0) for symbol in claim.symbols))


def _obligation_name(goal: Goal) -> ObligationName:
    """The name of one of the goals into which a group's claim comes apart."""
    if not isinstance(goal.claim, About):
        raise Refused("the goal is not an obligation")
    return cast(ObligationName, goal.claim.subject.name)


def _failures(stuck: Stuck) -> list[Sample]:
    """Points at which the goal that stopped search is false."""
    claim, context = stuck.goal.claim, stuck.goal.context
    if stuck.point is not None or not isinstance(claim, Holds):
        return [] if stuck.point is None else [stuck.point]
    term = evaluate(claim.formula, context)
    suspects = [factor for factor, _ in term.factors[1]] if claim.signs == NONZERO else [term]
    return [p for one in suspects for p in points(context.assume(one, ANY - claim.signs))[:2]]


def _warm_up(spine: Spine, formula: Formula) -> None:
    """Prove once, for all the obligations, the signs that evaluation of this formula asks for."""
    for _ in range(_MOST_WARM_UPS):
        try:
            evaluate(formula, spine.goal.context)
            return
        except Undecided as question:
            in_scope = question.term.symbols <= spine.goal.context.values.keys()
            if not in_scope or (lemma := SOLVER.settle(question, spine.goal)) is None:
                return
            spine.link(lemma[0], partial(_proved, lemma[1]))
        except Refused:
            return


def _proved(proof: Proof, _: Goal) -> Proof:
    return proof


def _pruned(proof: Proof, names: frozenset[str]) -> Proof:
    """The same proof for only those obligations that went through in every case."""
    if isinstance(proof, _Fork):
        kept = zip(proof.names, proof.children, strict=True)
        return Proof(proof.rule, tuple(child for name, child in kept if name in names))
    return Proof(proof.rule, tuple(_pruned(child, names) for child in proof.children))
