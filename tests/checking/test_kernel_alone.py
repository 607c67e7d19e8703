"""False certificates with no evaluation in front of the kernel, which would hide its faults."""

import ast

import pytest

from tests.checking.files import TESTS, certificates, left_open

AVERAGE = """
    given: n integer, n >= {least}
    variables: B
    minimize: B
    subject to: y: B >= sum({summand} for j in 0..n-1)
    claim: optimum = {value}
    primal: B = {value}
    dual: y = 1
"""


@pytest.mark.parametrize(("summand", "value"), [("1/n", "1"), ("(2*j + 1)/n^2", "1")])
def test_an_average_over_nothing_is_not_one(summand, value):
    assert left_open(AVERAGE.format(least=0, summand=summand, value=value))
    assert not left_open(AVERAGE.format(least=1, summand=summand, value=value))


@pytest.mark.parametrize(
    "path",
    [p for p in certificates("examples/[fi]*") if p.stem != "not-linear"],
    ids=lambda path: path.stem,
)
def test_no_false_or_invalid_example_gets_past_the_kernel(path):
    assert left_open(path.read_text(), 50_000, str(path))


def test_terms_are_built_only_by_their_own_arithmetic():
    package = TESTS.parent / "verifier"
    builders = {
        path.relative_to(package).as_posix()
        for path in (package / "kernel").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Term"
    }
    assert builders == {"kernel/terms.py"}


def test_no_polynomial_is_changed_in_place():
    """The kernel's constants, such as ONE, are shared with search, and flint could alter them."""

    def alters(node):
        if isinstance(node, ast.Subscript) and not isinstance(node.ctx, ast.Load):
            return getattr(node.value, "attr", "") in ("top", "bottom")
        return isinstance(node, ast.Attribute) and node.attr in ("iadd", "isub", "imul")

    def changes(source):
        return [ast.unparse(node) for node in ast.walk(ast.parse(source)) if alters(node)]

    assert len(changes("ONE.top.imul(0); ONE.bottom[()] = 2")) == 2
    for path in (TESTS.parent / "verifier").rglob("*.py"):
        assert changes(path.read_text(encoding="utf-8")) == [], path


def test_the_kernel_raises_no_stop_iteration():
    """Inside `map` it would end the loop in silence, and drop the rows or claims that are left."""

    def bare(source):
        calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
        return [c for c in calls if getattr(c.func, "id", "") == "next" and len(c.args) == 1]

    assert len(bare("next(rows); next(rows, None)")) == 1
    for path in (TESTS.parent / "verifier" / "kernel").rglob("*.py"):
        assert bare(path.read_text(encoding="utf-8")) == [], path
