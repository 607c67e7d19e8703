"""What the soundness page promises of the source itself, in every folder of the package."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "verifier"


def test_terms_are_built_only_by_their_own_arithmetic():
    def builds(source):
        calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
        return any(ast.unparse(call.func).rpartition(".")[2] == "Term" for call in calls)

    assert builds("terms.Term((), a, b)") and not builds("Term.of(1)")
    builders = [path for path in PACKAGE.rglob("*.py") if builds(path.read_text(encoding="utf-8"))]
    assert builders == [PACKAGE / "kernel" / "terms.py"]


def test_no_polynomial_is_changed_in_place():
    """The kernel's constants, such as ONE, are shared with search, and flint could alter them."""

    def alters(node):
        if isinstance(node, ast.Subscript) and not isinstance(node.ctx, ast.Load):
            return getattr(node.value, "attr", "") in ("top", "bottom")
        return isinstance(node, ast.Attribute) and node.attr in ("iadd", "isub", "imul")

    def changes(source):
        return [ast.unparse(node) for node in ast.walk(ast.parse(source)) if alters(node)]

    assert len(changes("ONE.top.imul(0); ONE.bottom[()] = 2")) == 2
    for path in PACKAGE.rglob("*.py"):
        assert changes(path.read_text(encoding="utf-8")) == [], path


def test_the_kernel_raises_no_stop_iteration():
    """Inside `map` it would end the loop in silence, and drop the rows or claims that are left."""

    def bare(source):
        calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
        return [c for c in calls if getattr(c.func, "id", "") == "next" and len(c.args) == 1]

    assert len(bare("next(rows); next(rows, None)")) == 1
    for path in (PACKAGE / "kernel").rglob("*.py"):
        assert bare(path.read_text(encoding="utf-8")) == [], path
