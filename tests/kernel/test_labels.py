"""Explanations and reports reach a step's goals by their labels, so each rule's are pinned here."""

import pytest

from tests.campaign.notation import goal, holds
from tests.kernel.tables import Accepts
from tests.kernel.test_rules import NAMES, TABLES
from verifier.kernel.logic import Arithmetic, Have
from verifier.search.proofs import Proof, replay, step

# The labels that the accepted rows of each rule's table leave, with repeats in a row left out.
LABELS = {
    "intro": {"part"},
    "arithmetic": {""},
    "absurd": {""},
    "evaluate": {"rest"},
    "integer": {""},
    "split": {"case"},
    "have": {"lemma rest"},
    "substitute": {"equality rest"},
    "residues": {"case"},
    "combination": {"factor"},
    "induction": {"order base step rest"},
    "witness": {"condition"},
    "rates": {""},
    "termwise": {"minorant convergence rest"},
    "limit": {"minorant offset decay", "minorant signs decay"},
    "sum-recurrence": {"rest"},
    "closed-form": {"solution rest"},
    "recurrence": {"definition rest"},
    "deflate": {"order weights root forcing base rest"},
    "positive-weights": {"base weights forcing rest"},
    "growth": {"rate contraction weights forcing rest"},
    "finite-support": {"finite"},
    "finite-columns": {"finite"},
    "barrier": {"finite signs decay signed-column", "finite signs decay signed-column free-column"},
}


def labels_left(row, name):
    current = row.start()
    for rule in row.rules():
        goals = step(rule, current)
        if rule.name == name:
            yield " ".join(dict.fromkeys(left.label for left in goals))
        current = goals[-1] if goals else current


@pytest.mark.parametrize("name", NAMES)
def test_a_rule_labels_the_goals_that_it_leaves(name):
    accepted = [row for row in TABLES[name] if isinstance(row, Accepts)]
    found = {labels for row in accepted for labels in labels_left(row, name)}
    assert found - {""} == LABELS[name] - {""}


def test_a_derivation_finds_its_children_by_label():
    easy = Proof(Arithmetic())
    root = replay(Proof(Have(holds("n + 1 > 0")), (easy, easy)), goal("n >= 0 |- n >= 0"))
    lemma, rest = root.children
    assert (root.child("lemma"), root.child("rest")) == (lemma, rest)
    assert root.checks == [lemma]
    assert (root.named("rest", "lemma"), root.named("case")) == ([lemma, rest], [])
