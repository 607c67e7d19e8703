"""The kernel's door: replay plain data against obligations that are derived here, afresh.

A proof is a list: a rule's name, its arguments, and a proof of each goal that it leaves.
"""

from __future__ import annotations

import contextvars
from collections.abc import Mapping
from dataclasses import dataclass

from verifier.kernel import duality, limits, logic, recurrences
from verifier.kernel.context import Goal, Rule
from verifier.kernel.data import Builder, Data, frozen
from verifier.kernel.labels import Label
from verifier.kernel.obligations import Group, obligations
from verifier.kernel.program import Program
from verifier.kernel.work import OutOfWork, Refused, budget, spend
from verifier.language.certificate import Certificate

RULES: tuple[type[Rule], ...] = (
    logic.Intro,
    logic.Arithmetic,
    logic.Absurd,
    logic.Evaluate,
    logic.IsInteger,
    logic.Split,
    logic.Have,
    logic.Substitute,
    logic.Residues,
    logic.Combination,
    logic.Induction,
    logic.Witness,
    limits.Rates,
    limits.Termwise,
    limits.Limit,
    recurrences.SumRecurrence,
    recurrences.ClosedForm,
    recurrences.Recur,
    recurrences.Deflate,
    recurrences.PositiveWeights,
    recurrences.Grows,
    duality.FiniteSupport,
    duality.FiniteColumns,
    duality.Barrier,
)
_BY_NAME = {rule.name: rule for rule in RULES}


@dataclass(frozen=True, eq=False)
class Derivation:
    """An accepted proof, with the goal at each step."""

    goal: Goal
    rule: Rule
    children: tuple[Derivation, ...]

    def named(self, *labels: Label) -> list[Derivation]:
        """The proofs of the goals with these labels, in the order in which the rule left them."""
        return [child for child in self.children if child.goal.label in labels]

    def child(self, label: Label) -> Derivation:
        [found] = self.named(label)
        return found

    @property
    def checks(self) -> list[Derivation]:
        """The proofs of all that the step asks for before it goes on."""
        return [child for child in self.children if child.goal.label != "rest"]


@dataclass(frozen=True)
class Acceptance:
    """The derivation for each group, and the names of the obligations that none of them covers."""

    derivations: Mapping[str, Derivation]
    open: tuple[str, ...]

    @property
    def proved(self) -> bool:
        return not self.open


def step(name: Data, arguments: Data, goal: Goal) -> tuple[Rule, list[Goal]]:
    """The rule as the kernel builds it, and the goals that it leaves."""
    spend(2)
    if name not in _BY_NAME:
        raise Refused("there is no such rule")
    rule: Rule = Builder(goal.context).build(_BY_NAME[name], arguments)
    return rule, rule.apply(goal)


def replay(proof: Data, goal: Goal) -> Derivation:
    if not isinstance(proof, tuple) or len(proof) < 2:
        raise Refused("this is not a proof")
    name, arguments, *children = proof
    rule, goals = step(name, arguments, goal)
    if len(goals) != len(children):
        raise Refused(f"{rule.name} leaves {len(goals)} goals, not {len(children)}")
    # Not `map`, which would take a stray StopIteration for the end and skip the other goals.
    pairs = zip(children, goals, strict=True)
    return Derivation(goal, rule, tuple([replay(child, left) for child, left in pairs]))


def verify(certificate: Certificate, proofs: object, work: int) -> Acceptance:
    """`proofs` lists a group's title, the names of some of its obligations, and a proof of those,
    for any number of groups. Anything else, and any bad step, raises `Refused`."""

    def run() -> Acceptance:
        with budget(work):
            return _accept(obligations(Program(certificate)), frozen(proofs))

    try:
        # In an empty context, no budget that search left open can bring its cache back.
        return contextvars.Context().run(run)
    except RecursionError:
        raise OutOfWork from None


def _accept(groups: Mapping[str, Group], proofs: Data) -> Acceptance:
    if not isinstance(proofs, tuple):
        raise Refused("this is not a list of proofs")
    derivations, covered = dict[str, Derivation](), set[str]()
    for entry in proofs:
        match entry:
            case (str(title), tuple(names), proof) if title in groups.keys() - derivations.keys():
                named = [name for name in groups[title].claims if name in names]
                derivations[title] = replay(proof, groups[title].goal(named))
                covered.update(named)
            case _:
                raise Refused("this is not the one proof of a group of obligations")
    every = (name for group in groups.values() for name in group.claims)
    return Acceptance(derivations, tuple(name for name in every if name not in covered))
