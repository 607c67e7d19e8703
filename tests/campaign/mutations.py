"""Small faults in the functions of a module, each as a new code object for one function."""

from __future__ import annotations

import ast
import copy
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import CodeType

_OPERATORS: dict[type, list[type]] = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.BitOr: [ast.BitAnd],
    ast.BitAnd: [ast.BitOr],
    ast.BitXor: [ast.BitOr],
    ast.Lt: [ast.LtE],
    ast.LtE: [ast.Lt],
    ast.Gt: [ast.GtE],
    ast.GtE: [ast.Gt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
_NAMES = {
    "POSITIVE": "NONNEGATIVE",
    "NONNEGATIVE": "POSITIVE",
    "NEGATIVE": "NONPOSITIVE",
    "NONPOSITIVE": "NEGATIVE",
    "NULL": "NONNEGATIVE",
    "NONZERO": "POSITIVE",
    "ANY": "NONZERO",
    "ONE": "ZERO",
    "ZERO": "ONE",
    "all": "any",
    "any": "all",
    "min": "max",
    "max": "min",
}
_WORDS = {"summable": "vanishing", "vanishing": "summable", "finite": "summable"}
# Calls that check their first argument, or bring it up to date. A fault leaves the call out.
_CHECKS = ("integer", "rebuild", "abs")
# Amounts of work and the words of a refusal change no verdict from false to true.
_LEFT_ALONE = ("spend", "Refused", "_weight")


@dataclass(frozen=True)
class Mutant:
    """`name` has no line number in it, so that it outlasts changes to other functions."""

    name: str
    path: Path
    lines: range
    function: ast.FunctionDef
    owner: ast.ClassDef | None
    place: int
    replacement: ast.AST

    @property
    def qualified(self) -> str:
        return f"{self.owner.name}.{self.function.name}" if self.owner else self.function.name

    def code(self) -> CodeType:
        function = copy.deepcopy(self.function)
        target, replacement = list(ast.walk(function))[self.place], self.replacement

        class Swap(ast.NodeTransformer):
            def visit(self, node: ast.AST) -> ast.AST:
                return copy.deepcopy(replacement) if node is target else self.generic_visit(node)

        text = ast.unparse(ast.fix_missing_locations(Swap().visit(function)))
        if "super()" in ast.unparse(self.function):
            text += "\n    if False: super()"  # The new code needs the same closure as the old.
        if self.owner:
            text = f"class {self.owner.name}:\n " + text.replace("\n", "\n ")
        code = compile(f"from __future__ import annotations\n{text}", "<mutant>", "exec")
        for name in self.qualified.split("."):
            code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
        return code


def mutants(folder: Path) -> Iterator[Mutant]:
    """Of every module in the folder and below. A name starts with its module's dotted path."""
    for path in sorted(folder.rglob("*.py")):
        yield from _in_module(path, ".".join(path.relative_to(folder).with_suffix("").parts))


def _in_module(path: Path, module: str) -> Iterator[Mutant]:
    seen: Counter[str] = Counter()
    for top in ast.parse(path.read_text(encoding="utf-8")).body:
        owner = top if isinstance(top, ast.ClassDef) else None
        for function in owner.body if owner else [top]:
            if not isinstance(function, ast.FunctionDef) or function.name in _LEFT_ALONE[1:]:
                continue
            places = {id(node): place for place, node in enumerate(ast.walk(function))}
            where = ".".join([module, *([owner.name] if owner else []), function.name])
            for node, lines in (
                found for each in function.body for found in _nodes(each, range(0))
            ):
                for new in _changes(node):
                    name = f"{where}: {_brief(node)} -> {_brief(new)}"
                    seen[name] += 1
                    name += f" #{seen[name]}" if seen[name] > 1 else ""
                    yield Mutant(name, path, lines, function, owner, places[id(node)], new)


def _nodes(node: ast.AST, lines: range) -> Iterator[tuple[ast.AST, range]]:
    """Each node that may be changed, with the lines of the statement that it stands in."""
    if isinstance(node, ast.stmt):
        lines = range(node.lineno, (node.end_lineno or node.lineno) + 1)
    inner = node.value if isinstance(node, ast.Expr) else node
    if isinstance(node, ast.keyword) and node.arg == "strict":  # A length check of `zip`.
        return
    if isinstance(node, ast.pattern | ast.JoinedStr | ast.arguments) or _calls(inner, _LEFT_ALONE):
        return
    yield node, lines
    for field, value in ast.iter_fields(node):
        if field not in ("annotation", "returns"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from _nodes(child, lines)


def _calls(node: ast.AST, names: tuple[str, ...]) -> bool:
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in names


def _changes(node: ast.AST) -> Iterator[ast.AST]:
    def but(**fields: object) -> ast.AST:
        changed = copy.copy(node)
        vars(changed).update(fields)
        return changed

    match node:
        case ast.BinOp(op=op) | ast.AugAssign(op=op):
            yield from (but(op=other()) for other in _OPERATORS.get(type(op), ()))
        case ast.BoolOp(values=values):
            for place in range(len(values)):
                rest = values[:place] + values[place + 1 :]
                yield but(values=rest) if len(rest) > 1 else rest[0]
        case ast.Compare(ops=[op]):
            yield from (but(ops=[other()]) for other in _OPERATORS[type(op)])
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.If():
            yield but(test=ast.Constant(False))
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(str(value)) if value in _WORDS:
            yield ast.Constant(_WORDS[value])
        case ast.Name(name, ast.Load()) if name in _NAMES:
            yield ast.Name(_NAMES[name], ast.Load())
        case ast.Call(args=[first, *_]) if _calls(node, _CHECKS):
            yield first
        case ast.List(elts=parts, ctx=ast.Load()):
            yield from (but(elts=parts[:k] + parts[k + 1 :]) for k in range(len(parts)))
    if isinstance(node, ast.AugAssign) or (
        isinstance(node, ast.Expr) and not isinstance(node.value, ast.Constant)
    ):
        yield ast.Pass()


def _brief(node: ast.AST) -> str:
    text = ast.unparse(node).split("\n")[0]
    return text if len(text) <= 70 else f"{text[:40]} ... {text[-25:]}"
