"""A kind of expression that `finite` was not taught raises an error, and is never read as 0."""

from dataclasses import dataclass, replace

import pytest
from flint import fmpq

from tests.finite.programs import example, point
from verifier.base.errors import InternalError
from verifier.finite.evaluation.evidence import entries
from verifier.finite.evaluation.instance import Instance
from verifier.finite.evaluation.mentions import Mentions, divisors
from verifier.finite.evaluation.rational_functions import as_rational_function
from verifier.finite.evaluation.values import Evaluator
from verifier.finite.refutation.crosscheck import cross_check
from verifier.finite.refutation.deep import deep_search
from verifier.finite.refutation.enclosures import EnclosedObligations
from verifier.finite.refutation.obligations import Reading
from verifier.finite.refutation.probe import probe
from verifier.finite.sampling.points import sample_points
from verifier.finite.truncation.building import truncate
from verifier.finite.truncation.closing import closing_row
from verifier.language import tree
from verifier.language.syntax import Add, Entry, Expr, Located, Multiply, Name, Number, Power, Sum


@dataclass(frozen=True)
class Unknown(Located):
    operand: Expr


LINE, AT = example("line-search"), point(d=1)
B, D, N, ONE = Entry("B"), Name("d"), Name("n"), Number(fmpq(1))
TERMS = {
    "of a parameter": Unknown(D),
    "of an index": Unknown(N),
    "of an entry": Unknown(B),
    "as a coefficient": Multiply((Unknown(N), B)),
    "as an exponent": Power(D, Unknown(N)),
    "in a sum": Sum(Unknown(Entry("x", (Name("i"),))), "i", ONE, N),
    "of both indices in a sum": Sum(Multiply((Unknown(Add((N, Name("i")))), B)), "i", ONE, N),
}
ROW_READERS = {
    "sides": lambda program: (each := instance(program)).sides(each.rows[1], 2),
    "bound": lambda program: (each := instance(program)).bound(each.rows[1], 2),
    "running sums": lambda program: truncate(program, AT, 9),
    "written sums": lambda program: truncate(program, AT, 9, running_sums=False),
    "closing row": lambda program: closing_row(program, AT, 3, [("B", ())]),
    "divisors": divisors,
    "sampling": sample_points,
    "probe": probe,
    "deep search": deep_search,
    "cross-check": cross_check,
}


@pytest.fixture(autouse=True)
def _known_to_the_tree_walker(monkeypatch):
    """Otherwise the walker would raise first, and hide a silent default in `finite`."""
    known = tree.children
    monkeypatch.setattr(
        tree, "children", lambda expr: (expr.operand,) if type(expr) is Unknown else known(expr)
    )


def refused():
    return pytest.raises(AssertionError, match=r"unreachable.*Unknown")


def instance(program):
    return Instance(Evaluator(program, AT))


def with_term(term):
    first, later = LINE.rows
    return replace(LINE, rows=(first, replace(later, left=Add((later.left, term)))))


@pytest.mark.parametrize("reader", ROW_READERS)
@pytest.mark.parametrize("term", TERMS)
def test_in_a_row(term, reader):
    with refused():
        ROW_READERS[reader](with_term(TERMS[term]))


def test_in_a_subscript():
    program = with_term(Entry("x", (Unknown(N),)))
    for reader in ("sides", "running sums", "closing row"):
        with refused():
            ROW_READERS[reader](program)


def test_as_a_number():
    for evaluator in (Evaluator(LINE, AT), EnclosedObligations(Reading(LINE), AT, 1000).evaluator):
        with refused():
            evaluator.number(Add((ONE, Unknown(D))), {})


def test_as_a_rational_function():
    with refused():
        as_rational_function(Evaluator(LINE, {}), Mentions(LINE), Unknown(D), "d")


def test_in_a_piece():
    (piece,) = LINE.dual
    program = replace(LINE, dual=(replace(piece, value=Unknown(piece.value)),))
    with refused():
        entries(program, AT, "dual").value(("y", (1,)))
    with refused():
        closing_row(program, AT, 3, [("B", ())])


@pytest.mark.parametrize("term", [Power(B, ONE), Multiply((B, B))])
@pytest.mark.parametrize("reader", ["sides", "running sums"])
def test_a_known_node_that_is_not_linear_is_not_dropped(term, reader):
    with pytest.raises(InternalError):
        ROW_READERS[reader](with_term(term))
