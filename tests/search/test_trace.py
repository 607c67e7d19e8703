"""What the record keeps. `tests/checking/test_tracing.py` has its words."""

from verifier.kernel.work import Refused, spend
from verifier.search.trace import (
    MOST_CHILDREN,
    MOST_NODES,
    TraceNode,
    new_tree,
    recording,
    traced,
    trying,
)


def recorded(search):
    with recording(), new_tree(root := TraceNode("search")):
        search()
    return root


def nodes(node):
    return 1 + sum(map(nodes, node.children))


def fail(width, depth):
    for place in range(width if depth else 0):
        with trying(Refused, "attempt {}", place):
            fail(width, depth - 1)
            spend(5)
            raise Refused("no")


def test_a_failure_is_kept_with_its_reason_and_work_and_a_success_is_not():
    def search():
        with traced("succeed"):
            fail(1, 1)
        fail(1, 2)

    root = recorded(search)
    [child] = root.children
    assert (root.work, child.work, str(child.failure)) == (15, 10, "no")
    assert child.failure.__traceback__ is None


def test_of_many_attempts_the_first_ones_and_the_last_are_kept():
    root = recorded(lambda: fail(100, 1))
    assert [child.details[0] for child in root.children] == [*range(MOST_CHILDREN - 1), 99]
    assert root.omitted == 100 - MOST_CHILDREN


def test_a_large_tree_loses_its_deepest_nodes():
    root = recorded(lambda: fail(4, 6))
    assert MOST_NODES // 2 < nodes(root) <= MOST_NODES
    assert [len(child.children) for child in root.children] == [4] * 4


def test_nothing_is_kept_outside_a_recording():
    with new_tree(root := TraceNode("search")):
        fail(2, 2)
    assert (root.children, root.work) == ([], 0)
