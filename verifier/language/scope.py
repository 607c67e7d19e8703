"""Names and what they stand for. Resolving an expression also checks that it makes sense."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, assert_never

from verifier.base.errors import InputError, Place
from verifier.language.lexer import ENDLESS_MEND, LOOK_ALIKES, ROOT_MEND, quote
from verifier.language.syntax import (
    Add,
    Condition,
    Entry,
    Expr,
    Multiply,
    Name,
    Negate,
    Number,
    Power,
    Range,
    Reciprocal,
    Sum,
)
from verifier.language.traits import Coefficients, TraitFinder, Traits, depth_above, of_name
from verifier.language.tree import children, walk, with_children

NameKind: TypeAlias = Literal[
    "a parameter",
    "a family parameter",
    "an abbreviation",
    "an index",
    "a variable",
    "a multiplier",
]
_ALWAYS = ("a parameter", "an abbreviation", "an index")
_ENTRIES = ("a variable", "a multiplier")
_BELONGS = {
    "a variable": "Variables belong in the objective, the rows and the primal.",
    "a multiplier": "A row's label names its multiplier, which belongs in the dual.",
    "a family parameter": "It belongs in `family` and in the evidence on the family's side.",
}


class UndeclaredName(InputError):
    """If `near_miss`, the name looks like a slip for something else, and `mend` says for what."""

    def __init__(
        self, message: str, mend: str, place: Place | None = None, near_miss: bool = False
    ) -> None:
        super().__init__(message, mend, place)
        self.near_miss = near_miss


@dataclass(frozen=True)
class Declaration:
    """What a name stands for, and where it was declared."""

    kind: NameKind
    place: Place | None
    traits: Traits
    sequence: bool = False


class Scope:
    """The names declared so far.

    Any statement may use parameters, abbreviations and indices. `allowed` lists the other kinds of
    name that the statement being read may use.
    """

    def __init__(self) -> None:
        self.symbols: dict[str, Declaration] = {}
        self._by_look: dict[str, str] = {}
        self.indices: set[str] = set()  # Every name that has served as an index.
        self.allowed: tuple[NameKind, ...] = ()
        self._finder = TraitFinder()

    def declare(self, name: str, symbol: Declaration) -> None:
        if earlier := self.symbols.get(name):
            first, place = earlier.place, symbol.place
            where = f", from line {first.line}" if first else ""
            where += f" of {first.file}" if first and place and first.file != place.file else ""
            mend = f"Give {symbol.kind} a name of its own."
            if earlier.kind == "a parameter" and symbol.kind in _ALWAYS[:2]:
                mend += f" To give the parameter one value, write {quote(f'fix: {name} = ...')}."
            raise InputError(f"{quote(name)} is already {earlier.kind}{where}.", mend, place)
        twin = self._by_look.setdefault(name.translate(LOOK_ALIKES), name)
        if twin != name:
            message = f"{quote(name)} looks like {quote(twin)}, but is in another alphabet."
            raise InputError(message, "Give it a name that looks different.", symbol.place)
        self.symbols[name] = symbol

    def lookup(self, name: str, place: Place | None) -> Declaration:
        symbol = self.symbols.get(name)
        if symbol is None:
            meant = self._near_miss(name)
            mend = meant or (
                "Declare it above, under `given`, `let` or `variables`. If it is an index, give it "
                f"a range, as in {quote(f'for {name} >= 1')}."
            )
            raise UndeclaredName(f"{quote(name)} is not declared.", mend, place, meant is not None)
        return symbol

    @contextmanager
    def index(self, name: str, place: Place | None) -> Iterator[None]:
        self.declare(name, Declaration("an index", place, of_name(name, integer=True)))
        self.indices.add(name)
        yield
        del self.symbols[name]

    @contextmanager
    def ranging(self, conditions: Sequence[Condition]) -> Iterator[Range | None]:
        """The range of a `for` clause, with its index in scope inside the `with` block."""
        if not conditions:
            yield None
            return
        index = self._new_name(conditions)
        with self.index(index.name, index.place):
            resolved, bounded = [], False
            for condition in conditions:
                if condition.relation in ("=", "!="):
                    mend = "Use `<`, `<=`, `>` or `>=`. Give a single index a line of its own."
                    message = f"A range cannot use `{condition.relation}`."
                    raise InputError(message, mend, condition.place)
                left, lower = self._linear(condition.left, "A range")
                right, upper = self._linear(condition.right, "A range")
                bounded |= lower.get(index.name, 0) != upper.get(index.name, 0)
                resolved.append(replace(condition, left=left, right=right))
            if not bounded:
                message = f"The index {quote(index.name)} cancels out of its range."
                raise InputError(message, "Write a range as `for i >= 1`.", index.place)
            yield Range((index.name,), tuple(resolved), place=index.place)

    def condition(self, condition: Condition) -> Condition:
        return replace(
            condition, left=self.value(condition.left), right=self.value(condition.right)
        )

    def value(self, expr: Expr) -> Expr:
        return self.resolve(expr)[0]

    def abbreviate(self, name: str, expr: Expr, place: Place | None) -> Expr:
        value, traits = self.resolve(expr)
        traits = traits._replace(depth=depth_above(value, [traits]))
        self.declare(name, Declaration("an abbreviation", place, traits))
        return value

    def subscript(self, expr: Expr, what: str = "A subscript") -> tuple[Expr, Traits]:
        resolved, traits = self.resolve(expr)
        if any(value.q != 1 for value in _linear_form(expr, traits, what).values()):
            mend = "Use whole coefficients. For every other entry, write `x[2*k]` and `x[2*k + 1]`."
            message = f"{what} must be an integer, and this has a fraction."
            raise InputError(message, mend, expr.place)
        return resolved, traits

    def resolve(self, expr: Expr) -> tuple[Expr, Traits]:
        """`expr` with its scalar variables and multipliers as entries, and its traits."""
        match expr:
            case Name() | Entry():
                return self._reference(expr)
            case Sum():
                inside = [self.subscript(end, "An end of a sum") for end in (expr.first, expr.last)]
                with self.index(expr.index, expr.place):
                    inside.append(self.resolve(expr.body))
            case Number() | Add() | Negate() | Multiply() | Reciprocal() | Power():
                inside = [self.resolve(child) for child in children(expr)]
            case _:
                assert_never(expr)
        parts = [traits for _, traits in inside]
        _check_operands(expr, parts)
        resolved = with_children(expr, tuple(child for child, _ in inside))
        return resolved, self._finder.combine(resolved, parts)

    def check_subscript(self, entry: Entry) -> None:
        """Raise InputError if a sequence lacks a subscript, or if anything else has one."""
        symbol, name = self.lookup(entry.name, entry.place), entry.name
        if symbol.sequence and not entry.subscripts:
            message = f"{quote(name)} is a sequence, and has no subscript here."
            raise InputError(message, f"Name an entry, as in {quote(name + '[i]')}.", entry.place)
        if entry.subscripts and not symbol.sequence:
            message = f"{quote(name)} is {symbol.kind} that takes no subscript."
            mend = f"Remove the subscript, or write {quote(name + '*(...)')} for a product."
            raise InputError(message, mend, entry.place)

    def _reference(self, expr: Name | Entry) -> tuple[Expr, Traits]:
        symbol = self.lookup(expr.name, expr.place)
        if symbol.kind not in _ALWAYS and symbol.kind not in self.allowed:
            message = f"{quote(expr.name)} is {symbol.kind}, which cannot stand here."
            raise InputError(message, _BELONGS[symbol.kind], expr.place)
        entry = expr if isinstance(expr, Entry) else Entry(expr.name, place=expr.place)
        self.check_subscript(entry)
        if symbol.kind not in _ENTRIES:
            return expr, symbol.traits
        inside = [self.subscript(each) for each in entry.subscripts]
        depth = depth_above(entry, [traits for _, traits in inside]) if inside else 0
        resolved = with_children(entry, tuple(each for each, _ in inside))
        return resolved, Traits(entry=entry.name, depth=depth)

    def _linear(self, expr: Expr, what: str) -> tuple[Expr, Coefficients]:
        resolved, traits = self.resolve(expr)
        return resolved, _linear_form(expr, traits, what)

    def _new_name(self, conditions: Sequence[Condition]) -> Name:
        sides = [side for condition in conditions for side in (condition.left, condition.right)]
        names = [node for side in sides for node in walk(side) if isinstance(node, Name)]
        new = list({node.name: node for node in names if node.name not in self.symbols}.values())
        if not new:
            taken = f": {quote(names[0].name)} is already declared" if names else ""
            mend = "Give the index a name that nothing else has, as in `for k >= 1`."
            raise InputError(f"This range has no index{taken}.", mend, conditions[0].place)
        if len(new) > 1:
            raise InputError(
                f"Neither {quote(new[0].name)} nor {quote(new[1].name)} is declared, and only one "
                "can be the index.",
                "Declare the other under `given`. For a range with no end, write `for i >= 1`.",
                new[1].place,
            )
        return new[0]

    def _near_miss(self, name: str) -> str | None:
        """A suggestion for an undeclared name, if it looks like a slip for something else."""
        from difflib import get_close_matches

        for cut in range(1, min(len(name), 40)):
            head, tail = name[:cut], name[cut:]
            symbol = self.symbols.get(head)
            if symbol and symbol.sequence and (tail[0] in "_0123456789" or tail in self.symbols):
                return f"Write a subscript in square brackets: {quote(subscripted(head, tail))}."
            if symbol and tail in self.symbols:
                return f"For a product, write {quote(f'{head}*{tail}')}."
        if name.lower() in ("inf", "infinity", "infty", "oo"):
            return ENDLESS_MEND
        close = [known for known in self.symbols if known.lower() == name.lower()]
        close = close or get_close_matches(name[:40], list(self.symbols)[:1000], 1, 0.7)
        return f"Did you mean {quote(close[0])}?" if close else None


def subscripted(name: str, subscript: str) -> str:
    return f"{name}[{subscript.lstrip('_') or 'i'}]"


def _linear_form(expr: Expr, traits: Traits, what: str) -> Coefficients:
    mend = "Use integer names times numbers, plus a number, as in `2*n + m - 1`."
    if traits.real:
        message = f"{what} cannot depend on the real parameter {quote(traits.real)}."
        raise InputError(message, mend, expr.place)
    if traits.linear is None:
        raise InputError(f"{what} must be linear in the integer names.", mend, expr.place)
    return traits.linear


def _check_operands(expr: Expr, parts: Sequence[Traits]) -> None:
    entries = [quote(part.entry) for part in parts if part.entry]
    match expr:
        case Multiply():
            if len(entries) > 1:
                first, second = entries[:2]
                both = f"two terms in {first}" if first == second else f"{first} and {second}"
                raise _not_linear(f"it is a product of {both}", expr)
        case Reciprocal():
            if entries:
                raise _not_linear(f"it has {entries[0]} in a divisor", expr)
        case Power():
            if entries:
                raise _not_linear(f"it has {entries[0]} in a power", expr)
            _check_exponent(parts[1], expr.exponent.place)
        case Number() | Name() | Entry() | Add() | Negate() | Sum():
            pass
        case _:
            assert_never(expr)


def _not_linear(fault: str, expr: Expr) -> InputError:
    mend = "Multiply a variable or a multiplier only by numbers, parameters and indices."
    return InputError(f"This is not linear: {fault}.", mend, expr.place)


def _check_exponent(exponent: Traits, place: Place | None) -> None:
    if exponent.real:
        message = f"An exponent cannot depend on the real parameter {quote(exponent.real)}."
        raise InputError(message, "Exponents are integers: declare it `integer`.", place)
    if exponent.constant is not None and exponent.constant.q != 1:
        message = "An exponent must be an integer, and this is a fraction."
        raise InputError(message, ROOT_MEND, place)
