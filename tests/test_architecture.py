"""The shape that docs/architecture.md describes. `lint-imports` checks the layers."""

import ast
import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import get_args

import pytest

from verifier.kernel.formulas import Formula
from verifier.language.syntax import Expr

ROOT = Path(__file__).parents[1]
MOST_MODULES = 15
# A function that tells this many kinds of node apart is a dispatch, and not a test for one shape.
DISPATCH = 4


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


PATHS = {module_name(path): path for path in sorted((ROOT / "verifier").rglob("*.py"))}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in PATHS.items()}
FOLDERS = sorted({path.parent for path in PATHS.values()})


def imports(tree, modules):
    """Wherever they stand: in a function, or for types alone."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in modules else node.module


def circle(trees):
    graph = {name: set(imports(tree, trees)) & trees.keys() for name, tree in trees.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_imports_run_in_a_circle():
    hidden = {
        "p.a": ast.parse("def f():\n from p import b"),
        "p.b": ast.parse("if TYPE_CHECKING:\n from p.a import f"),
    }
    assert set(circle(hidden)) == {"p.a", "p.b"}
    assert circle(TREES) == []


@pytest.mark.parametrize("folder", FOLDERS, ids=module_name)
def test_a_folder_is_small_and_says_what_it_holds(folder):
    assert ast.get_docstring(TREES[module_name(folder)])
    if folder.name == "kernel":
        assert [other for other in FOLDERS if other.parent == folder] == []
    else:
        modules = [path for path in folder.glob("*.py") if path.stem != "__init__"]
        assert len(modules) <= MOST_MODULES


def test_the_page_names_every_package():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert [each.name for each in FOLDERS[1:] if f"`{each.name}/`" not in page] == []


def test_every_file_that_the_contributors_pages_name_exists():
    for page in ("architecture.md", "soundness.md"):
        text = (ROOT / "docs" / page).read_text(encoding="utf-8")
        named = re.findall(r"`([\w/]+/[\w/]+\.(?:py|toml|csv))`", text)
        assert named
        for name in named:
            assert (ROOT / name).exists() or (ROOT / "verifier" / name).exists(), (page, name)


def type_names(tree):
    for node in tree.body:
        if isinstance(node, ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation) == "TypeAlias":
            yield node.target.id


def test_a_type_name_has_one_meaning():
    names = Counter(name for tree in TREES.values() for name in type_names(tree))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def told_apart(function):
    """The classes that a function tells apart: by a pattern, by `isinstance` or as keys."""
    for node in ast.walk(function):
        tests = []
        if isinstance(node, ast.match_case):
            choices = getattr(node.pattern, "patterns", [])
            is_choice = isinstance(node.pattern, ast.MatchOr)
            tests = [getattr(one, "cls", one) for one in (choices if is_choice else [node.pattern])]
        elif isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance":
            tests = node.args[1:]
        elif isinstance(node, ast.Dict):
            tests = [key for key in node.keys if isinstance(key, ast.Name | ast.Attribute)]
        for test in tests:
            yield from re.findall(r"\w+", ast.unparse(test))


def open_dispatches(tree):
    kinds = [{kind.__name__ for kind in get_args(union)} for union in (Expr, Formula)]
    for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
        told = set(told_apart(function))
        closed = "assert_never(" in ast.unparse(function)
        if not closed and any(len(told & nodes) >= DISPATCH for nodes in kinds):
            yield function.name


def test_every_dispatch_on_a_node_is_closed():
    source = "def f(e):\n match e:\n  case Add() | syntax.Sum(): pass\n  case Power(): pass\n"
    source += " if isinstance(e, Name): pass\n"
    assert list(open_dispatches(ast.parse(source))) == ["f"]
    assert list(open_dispatches(ast.parse(source + " assert_never(e)"))) == []
    assert [(name, f) for name, tree in TREES.items() for f in open_dispatches(tree)] == []
