"""Whatever an explanation asserts is true at sample points, and nothing is left out."""

from dataclasses import dataclass, replace

import pytest
from flint import fmpq

from tests.explanation.proofs import NAMES, document, proof
from tests.explanation.reading import Reader
from verifier.checking.pipeline import judge
from verifier.explanation import lemmas, narrator
from verifier.explanation.argument import argument
from verifier.explanation.document import (
    GivenScope,
    Lead,
    Lemma,
    Lines,
    Proved,
    Statement,
    everything,
)
from verifier.explanation.formats.plain import plain
from verifier.explanation.narrator import UNPRINTED
from verifier.kernel.context import Rule
from verifier.kernel.proof import RULES
from verifier.language.printer import show
from verifier.language.reader import loads
from verifier.language.syntax import Add, Number

SIDES = ("primal", "dual")


def spelled(failures):
    return [([*map(show, one.parts)], one.links, names) for one, names in failures[:3]]


@pytest.mark.parametrize("name", NAMES)
def test_every_statement_holds_at_sample_points(name):
    reader = Reader(proof(name)[0]).read(document(name).items)
    assert spelled(reader.false) == []
    assert len(reader.tried) > 0.7 * len(reader.seen) > 0


@pytest.mark.parametrize("name", NAMES)
def test_every_step_has_words_of_its_own(name):
    words = [item for item in everything(document(name).items) if isinstance(item, str)]
    assert UNPRINTED not in words
    assert not any("by its rule" in each or "kernel's rule" in each for each in words)


@pytest.mark.parametrize("name", NAMES)
def test_every_family_of_rows_and_every_column_is_there(name):
    certificate, items = proof(name)[0], list(everything(document(name).items))
    leads = [item.items for item in items if isinstance(item, Lead) and len(item.items) > 1]
    found = {(lead[0], lead[1].expr.name) for lead in leads}
    if certificate.needs_primal:
        assert {("Row ", row.label) for row in certificate.rows} <= found
    if certificate.needs_dual:
        assert {("Column ", variable.name) for variable in certificate.variables} <= found
        duality = {lemmas.BARRIER, lemmas.FINITE_COLUMNS, lemmas.FINITE_SUPPORT}
        assert duality & {item for item in items if isinstance(item, Lemma)}


_SUM = "sum(({weight})*x[i] for i in 1..m)"
_SIZED = "given: m integer, m >= 0\nlet: c = 1/m\nvariables:\nB\nx[i] for i >= 1\n"
_EMPTY_AT_ZERO = {
    "objective": f"minimize: {_SUM}\nclaim: optimum <= {{value}}\nprimal:\nB = 0\nx[i] = m",
    "dual": f"minimize: {_SUM}\nsubject to: y[i]: x[i] >= m for 1 <= i <= m\n"
    "claim: optimum >= {value}\ndual: y[i] = {weight}",
    "recurrence": f"minimize: B\nsubject to: y: B >= {_SUM}\nclaim: optimum <= {{value}}\n"
    "primal:\nB = {value}\nx[1] = m\nx[i] = x[i-1] for i >= 2",
}


@pytest.mark.parametrize("shape", _EMPTY_AT_ZERO)
@pytest.mark.parametrize(
    ("weight", "value"),
    [("1/m", "m"), ("c", "m"), ("i/m^2*m", "m*(m + 1)/2"), ("2^i/(3*m)", "(2^(m + 1) - 2)/3")],
)
def test_a_divisor_stays_inside_a_sum_that_may_be_empty(shape, weight, value):
    certificate = loads(_SIZED + _EMPTY_AT_ZERO[shape].format(weight=weight, value=value))
    reader = Reader(certificate).read(argument(certificate, judge(certificate).acceptance).items)
    assert {"m": 0} in reader.points and reader.tried
    assert spelled(reader.false) == []


def test_walls_with_one_weight_share_its_name():
    text = plain(document("odd-and-even"))
    assert "w[2*k] =" in text and "w[2*k+1] =" in text


def spoiled(items, target):
    """The items, with 1/1000 added to the first part of one statement."""
    wrong = replace(
        target, parts=(Add((target.parts[0], Number(fmpq(1, 1000)))), *target.parts[1:])
    )

    def change(item):
        match item:
            case GivenScope(inside):
                return replace(item, items=spoiled(inside, target))
            case Proved(statement, inside):
                return Proved(change(statement), spoiled(inside, target))
            case Lines(rows):
                return Lines(tuple((caption, change(line)) for caption, line in rows))
        return wrong if item == target else item

    return tuple(map(change, items))


def test_the_samples_catch_any_spoiled_equation():
    items = document("line-search").items
    statements = [item for item in everything(items) if isinstance(item, Statement)]
    equations = [one for one in statements if one.role == "claim" and one.links[0] == "="]
    assert len(equations) > 10
    for equation in equations:
        assert Reader(proof("line-search")[0], points=1).read(spoiled(items, equation)).false


@dataclass(frozen=True)
class Novel(Rule):
    name = "novel"

    def apply(self, goal):
        raise NotImplementedError


def renamed(node, name):
    rule = Novel() if node.rule.name == name else node.rule
    return replace(node, rule=rule, children=tuple(renamed(child, name) for child in node.children))


def rules_in(node):
    return {node.rule.name}.union(*map(rules_in, node.children))


@pytest.mark.parametrize("name", ["farkas", "fibonacci-steps"])
def test_an_unknown_rule_gets_true_words(name):
    certificate, acceptance = proof(name)
    used = set().union(*(rules_in(d) for g, d in acceptance.derivations.items() if g in SIDES))
    for rule in sorted(used - {"intro", "absurd"}):
        derivations = {group: renamed(d, rule) for group, d in acceptance.derivations.items()}
        changed = argument(certificate, replace(acceptance, derivations=derivations))
        assert "novel" in plain(changed), rule
        assert spelled(Reader(certificate, points=1).read(changed.items).false) == [], rule


def test_the_samples_use_nearly_every_rule():
    used = set().union(*(rules_in(d) for n in NAMES for d in proof(n)[1].derivations.values()))
    assert {rule.name for rule in RULES} - used <= {"integer"}


def test_a_claim_that_is_too_much_work_is_owned_up_to(monkeypatch):
    monkeypatch.setattr(narrator, "_WORK_PER_CLAIM", 50)
    monkeypatch.setattr("verifier.explanation.argument._WORK", 3000)
    words = " ".join(plain(argument(*proof("line-search"))).split())
    assert UNPRINTED.strip()[1:] in words


def test_half_a_proof_is_not_explained():
    certificate, acceptance = proof("line-search")
    with pytest.raises(ValueError, match="whole proof"):
        argument(certificate, replace(acceptance, open=("tail",)))
