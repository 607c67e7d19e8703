"""A certificate at one point: which entries and rows exist, and what each row says."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeAlias, TypeVar, assert_never

from flint import fmpq

from verifier.base.errors import InternalError
from verifier.base.numbers import brief
from verifier.finite.evaluation.values import ONE, ZERO, Bindings, Bounds, Evaluator, TooLarge
from verifier.language import syntax, tree
from verifier.language.certificate import Piece, Row, Variable
from verifier.language.syntax import Expr

# An entry of a variable or a row: its name and its subscripts, of which a scalar has none.
Key: TypeAlias = tuple[str, tuple[int, ...]]
Statement = TypeVar("Statement", bound=Variable | Row | Piece, covariant=True)
Indexed = TypeVar("Indexed", Row, Piece)


def key_name(key: Key) -> str:
    """As in `x[3]`, never shortened. Python's own `str` refuses a very long integer."""
    return _named(key, lambda subscript: str(fmpq(subscript)))


def brief_name(key: Key) -> str:
    """For a message, with very long subscripts cut short."""
    return _named(key, brief)


def _named(key: Key, spell: Callable[[int], str]) -> str:
    name, subscripts = key
    return f"{name}[{','.join(map(spell, subscripts))}]" if subscripts else name


def index_of(key: Key) -> int:
    """The one-index view of an entry, in which a scalar stands at 0."""
    return syntax.only(key[1]) if key[1] else 0


@dataclass(frozen=True)
class HalfLine:
    """The positions `origin + step*t` for t = 0, 1, ..., up to `last` unless that is None."""

    origin: int
    step: int
    last: int | None

    def at(self, t: int) -> int:
        return self.origin + self.step * t


@dataclass(frozen=True, eq=False)
class NumericLine(Generic[Statement]):
    """The entries that a statement is about: `name[stride*k + offset]` for low <= k <= high.

    The stride is positive. At position k the statement's index, if it has one, is
    `scale*k + shift`. A single entry or a scalar has the one position 0.
    """

    statement: Statement
    name: str
    low: int | None = 0
    high: int | None = 0
    stride: int = 1
    offset: int = 0
    indices: tuple[str, ...] = ()
    scale: int = 1
    shift: int = 0
    scalar: bool = False

    def key(self, k: int) -> Key:
        return self.name, () if self.scalar else (self.stride * k + self.offset,)

    def bindings(self, k: int) -> Bindings:
        return dict.fromkeys(self.indices, self.scale * k + self.shift)

    def has(self, k: int) -> bool:
        return (self.low is None or self.low <= k) and (self.high is None or k <= self.high)

    def position(self, subscripts: tuple[int, ...]) -> int | None:
        """The k at which the line has these subscripts, if it has them."""
        if self.scalar or not subscripts:
            return 0 if subscripts == self.key(0)[1] else None
        k, rest = divmod(syntax.only(subscripts) - self.offset, self.stride)
        return k if rest == 0 and self.has(k) else None

    def ends(self) -> list[int]:
        """The first and last subscripts, as far as there are any."""
        return [each for k in (self.low, self.high) if k is not None for each in self.key(k)[1]]

    def half_lines(self) -> list[HalfLine]:
        return half_lines(self.low, self.high)


def half_lines(low: int | None, high: int | None) -> list[HalfLine]:
    """Half-lines that cover the integers from `low` to `high`. None is a missing end."""
    if low is not None:
        return [HalfLine(low, 1, None if high is None else high - low)]
    if high is not None:
        return [HalfLine(high, -1, None)]
    return [HalfLine(0, 1, None), HalfLine(-1, -1, None)]


@dataclass
class LinearForm:
    """A linear expression. `entries` has every entry that is read, even with coefficient 0."""

    entries: dict[Key, fmpq] = field(default_factory=dict)
    constant: fmpq = ZERO


class _Content(NamedTuple):
    """Whether an expression has an entry in it, and whether it has a term with no entry."""

    node: Expr  # Held so that no other node can get its id, which is the key of the cache.
    has_entry: bool
    has_constant: bool


class Instance:
    """The program at the evaluator's point.

    Raises InputError for what is undefined or out of range, and TooLarge past its budget.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.certificate = certificate = evaluator.certificate
        self.sense = -1 if certificate.maximize else 1
        self.variables = [line for each in certificate.variables for line in self._declared(each)]
        self.rows = [line for row in certificate.rows for line in self.placed(row, row.label)]
        self.lines: dict[str, list[NumericLine[Variable | Row]]] = {
            **{variable.name: [] for variable in certificate.variables},
            **{row.label: [] for row in certificate.rows},
        }
        for line in self.variables + self.rows:
            self.lines[line.name].append(line)
        self._contents: dict[int, _Content] = {}
        self._sides: dict[tuple[NumericLine[Row], int], tuple[LinearForm, LinearForm]] = {}

    def placed(self, statement: Indexed, name: str) -> Iterator[NumericLine[Indexed]]:
        """The line of a row or a piece, unless its range is empty."""
        if not statement.subscripts:
            yield NumericLine(statement, name, scalar=True)
            return
        clause, subscript = statement.range, syntax.only(statement.subscripts, statement.place)
        if clause is None:
            yield NumericLine(statement, name, offset=self.evaluator.integer(subscript, {}))
        elif bounds := self._bounds(clause):
            low, high = bounds
            offset, after = (self.evaluator.integer(subscript, {clause.index: k}) for k in (0, 1))
            scale = 1 if after > offset else -1
            if scale < 0:
                low, high = (None if end is None else -end for end in (high, low))
            yield NumericLine(
                statement, name, low, high, abs(after - offset), offset, clause.indices, scale
            )

    def _declared(self, variable: Variable) -> Iterator[NumericLine[Variable]]:
        if variable.range is None:
            yield NumericLine(variable, variable.name, scalar=True)
        elif bounds := self._bounds(variable.range):
            yield NumericLine(variable, variable.name, *bounds, indices=variable.range.indices)

    def _bounds(self, clause: syntax.Range) -> Bounds | None:
        low, high = self.evaluator.bounds(clause, {})
        return None if low is not None and high is not None and low > high else (low, high)

    def owner(self, key: Key) -> Variable | Row | None:
        """The statement that declares this variable or row."""
        for line in self.lines[key[0]]:
            if line.position(key[1]) is not None:
                return line.statement
        return None

    def orientation(self, row: Row) -> int:
        """The sign s with which the row reads `s*(left - right) >= 0` once we minimize."""
        return {">=": 1, "<=": -1, "=": self.sense}[row.relation]

    def sides(self, line: NumericLine[Row], k: int) -> tuple[LinearForm, LinearForm]:
        if (line, k) not in self._sides:
            row, bindings = line.statement, line.bindings(k)
            self._sides[line, k] = self.form(row.left, bindings), self.form(row.right, bindings)
        return self._sides[line, k]

    def coefficient(self, line: NumericLine[Row], k: int, column: Key) -> fmpq:
        """The entry of A, for the program read as: minimize c.x subject to Ax >= b."""
        left, right = self.sides(line, k)
        difference = left.entries.get(column, ZERO) - right.entries.get(column, ZERO)
        return self.orientation(line.statement) * difference

    def bound(self, line: NumericLine[Row], k: int) -> fmpq:
        """The entry of b in Ax >= b. A sum with no constant term is skipped, however long."""
        row, bindings, form = line.statement, line.bindings(k), LinearForm()
        self._collect(row.left, bindings, -ONE, form, False)
        self._collect(row.right, bindings, ONE, form, False)
        return self.orientation(row) * form.constant

    def form(self, expr: Expr, bindings: Bindings) -> LinearForm:
        form = LinearForm()
        self._collect(expr, bindings, ONE, form, True)
        return form

    def reads(self, expr: Expr) -> bool:
        """Whether `expr` has an entry in it."""
        return self._content(expr).has_entry

    def _content(self, expr: Expr) -> _Content:
        if id(expr) not in self._contents:
            self._contents[id(expr)] = _Content(expr, *self._find_content(expr))
        return self._contents[id(expr)]

    def _find_content(self, expr: Expr) -> tuple[bool, bool]:
        match expr:
            case syntax.Entry():
                return True, False
            case syntax.Add(parts) | syntax.Multiply(parts):
                joined = all if isinstance(expr, syntax.Multiply) else any
                has_constant = joined(self._content(part).has_constant for part in parts)
                has_entry = any(map(self.reads, parts))
                return has_entry, has_constant or not has_entry
            case syntax.Negate(inner) | syntax.Sum(inner):
                return self._content(inner)[1:]
            case syntax.Number() | syntax.Name() | syntax.Reciprocal() | syntax.Power():
                return any(map(self.reads, tree.children(expr))), True
        assert_never(expr)

    def _collect(
        self, expr: Expr, bindings: Bindings, weight: fmpq, form: LinearForm, entries: bool
    ) -> None:
        """Add `weight*expr` to `form`. Without `entries`, only its constant term is wanted."""
        evaluator = self.evaluator
        _, has_entry, has_constant = self._content(expr)
        if not has_entry:
            value = weight * evaluator.number(expr, bindings)
            form.constant = evaluator.weigh(form.constant + value)
            return
        if not (entries or has_constant):
            return
        match expr:
            case syntax.Entry():
                key = self.read(expr, bindings)
                known = form.entries.get(key)
                form.entries[key] = weight if known is None else evaluator.weigh(known + weight)
            case syntax.Add():
                for term in expr.terms:
                    self._collect(term, bindings, weight, form, entries)
            case syntax.Multiply():
                carrier = None
                for factor in expr.factors:
                    if not self.reads(factor):
                        weight = evaluator.weigh(weight * evaluator.number(factor, bindings))
                    elif carrier is None:
                        carrier = factor
                    else:
                        raise InternalError("a product of two entries is not linear")
                assert carrier is not None
                self._collect(carrier, bindings, weight, form, entries)
            case syntax.Negate():
                self._collect(expr.operand, bindings, -weight, form, entries)
            case syntax.Sum():
                first, last = evaluator.ends(expr, bindings)
                if 2 * (last - first) > evaluator.budget:
                    raise TooLarge(f"a sum has {brief(last - first + 1)} terms")
                inner = dict(bindings)
                for inner[expr.index] in range(first, last + 1):
                    self._collect(expr.body, inner, weight, form, entries)
            case syntax.Number() | syntax.Name() | syntax.Reciprocal() | syntax.Power():
                raise InternalError("an entry in a divisor or a power is not linear")
            case _:
                assert_never(expr)

    def _subscript(self, expr: Expr, bindings: Bindings) -> int:
        if isinstance(expr, syntax.Name) and expr.name in bindings:
            return int(bindings[expr.name])
        return self.evaluator.integer(expr, bindings)

    def read(self, entry: syntax.Entry, bindings: Bindings) -> Key:
        self.evaluator.spend(2)
        key = entry.name, tuple([self._subscript(each, bindings) for each in entry.subscripts])
        self.declaration(key, entry, bindings)
        return key

    def declaration(self, key: Key, entry: syntax.Entry, bindings: Bindings) -> Variable | Row:
        """The statement that declares `key`. If none does, raises InputError at `entry`."""
        owner = self.owner(key)
        if owner is None:
            raise self.evaluator.invalid(
                f"{brief_name(key)} lies outside the range declared for {entry.name}",
                f"Narrow the range of this statement, or widen the range of {entry.name}.",
                entry.place,
                bindings,
            )
        return owner
