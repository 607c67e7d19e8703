"""Walking and rebuilding expressions, and the views for code that handles only one index."""

from dataclasses import dataclass, fields
from typing import get_args

import pytest
from flint import fmpq

from tests.language.samples import PROGRAM, expression
from verifier.base.errors import InputError, Place
from verifier.language.certificate import Piece, Row
from verifier.language.printer import show
from verifier.language.reader import loads
from verifier.language.syntax import Entry, Expr, Located, Name, Number, Range
from verifier.language.tree import (
    children,
    entry_names,
    map_children,
    names,
    substitute,
    walk,
    with_children,
)

HERE = Place("test.cert", 3, 7, "")
A, C = Name("a"), Name("c")
ROW = "z: sum(x[k+m]/2^k for k in 1..m) - q*B >= 0"
EVERY_KIND = loads(PROGRAM + ROW).rows[-1].left
NODES = [*walk(EVERY_KIND), Entry("x", (A, C), place=HERE)]
each_node = pytest.mark.parametrize("node", NODES, ids=show)


def test_the_sample_has_every_kind_of_node():
    assert {type(node) for node in NODES} == set(get_args(Expr))


@each_node
def test_children_are_all_the_expressions_in_a_nodes_fields(node):
    values = [getattr(node, field.name) for field in fields(node)]
    flat = [each for value in values for each in (value if isinstance(value, tuple) else [value])]
    inside = [each for each in flat if isinstance(each, Expr)]
    assert sorted(map(id, children(node))) == sorted(map(id, inside))


@each_node
def test_a_node_rebuilt_from_its_children_is_equal_and_keeps_its_place(node):
    assert node.place is not None
    for rebuilt in (with_children(node, children(node)), map_children(node, lambda child: child)):
        assert (rebuilt, rebuilt.place) == (node, node.place)


@each_node
def test_new_children_come_back_in_their_order(node):
    new = tuple(Number(fmpq(100 + position)) for position in range(len(children(node))))
    rebuilt = with_children(node, new)
    assert (type(rebuilt), children(rebuilt), rebuilt.place) == (type(node), new, node.place)


def test_a_walk_goes_from_the_outside_in_and_expands_no_abbreviation():
    assert list(map(show, walk(expression("2^m + q")))) == ["2^m + q", "2^m", "q", "2", "m"]


def test_names_and_entries_are_told_apart():
    assert names(EVERY_KIND, A) == {"k", "m", "q", "a"}
    assert entry_names(EVERY_KIND, Entry("y")) == {"x", "B", "y"}


def test_substitution_reaches_subscripts_and_the_ends_of_sums_but_not_variables():
    changed = substitute(EVERY_KIND, {"m": expression("2*m"), "B": A, "x": A})
    assert show(changed) == "sum(x[k+2*m]/2^k for k in 1..2*m) - q*B"
    assert changed.place == EVERY_KIND.place


def test_substitution_replaces_all_names_at_once():
    assert substitute(expression("m^2/d"), {"m": Name("d"), "d": Name("m")}) == expression("d^2/m")


@dataclass(frozen=True)
class Unknown(Located):
    operand: Expr


@pytest.mark.parametrize(
    "use",
    [children, walk, names, lambda node: with_children(node, (C,)), lambda n: substitute(n, {})],
)
def test_an_unknown_kind_of_node_is_not_taken_for_a_leaf(use):
    with pytest.raises(AssertionError, match="Unknown"):
        use(Unknown(A))


SUBSCRIPTED = {
    "entry": lambda subscripts: Entry("x", subscripts, place=HERE),
    "piece": lambda subscripts: Piece("x", subscripts, A, None, place=HERE),
    "row": lambda subscripts: Row("y", subscripts, A, "<=", C, None, place=HERE),
}


@pytest.mark.parametrize("make", SUBSCRIPTED.values(), ids=SUBSCRIPTED)
def test_the_view_of_one_subscript_declines_two(make):
    assert (make(()).subscript, make((A,)).subscript) == (None, A)
    with pytest.raises(InputError, match="one index") as caught:
        _ = make((A, C)).subscript
    assert caught.value.place == HERE


def test_the_view_of_one_index_declines_two():
    assert Range(("i",), ()).index == "i"
    with pytest.raises(InputError, match="one index") as caught:
        _ = Range(("i", "j"), (), place=HERE).index
    assert caught.value.place == HERE
