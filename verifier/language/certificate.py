"""What a `.cert` file says, once its names are resolved and its `problem` is included.

The reader guarantees the following, and all other code relies on it:
- Parameters, abbreviations, variables and labels have distinct names, and no index shadows any
  of them or another index in scope. An abbreviation mentions only earlier names, and no entry.
- A sequence has one subscript, and a range one index.
- Subscripts and the ends of sums are linear in the integer names with integer coefficients.
  The subscript of a statement with a range has a nonzero coefficient on that range's index.
- Exponents mention no real parameter and no entry. That they are integers is an obligation.
- Rows and the objective are linear in the variables as written: a product has at most one
  factor with an entry in it, and no divisor, base, exponent or subscript has one.
- The value of a piece is linear, in that sense, in entries of its own side (variables in the
  primal, multipliers in the dual). A sequence may refer to itself, but there is no other cycle.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from verifier.language.syntax import Condition, Expr, Located, Name, Range, Subscripted


@dataclass(frozen=True)
class Parameter(Located):
    """Its conditions mention only itself and earlier names. `fixed` is the constant from `fix`."""

    name: str
    integer: bool
    conditions: tuple[Condition, ...]
    fixed: Expr | None = None


@dataclass(frozen=True)
class Abbreviation(Located):
    name: str
    value: Expr


@dataclass(frozen=True)
class Variable(Located):
    """A scalar if it has no range, and otherwise a sequence with an entry for each index in it."""

    name: str
    nonnegative: bool
    range: Range | None

    @property
    def subscripts(self) -> tuple[Expr, ...]:
        return tuple(map(Name, self.range.indices)) if self.range else ()


@dataclass(frozen=True)
class Row(Located, Subscripted):
    """`label[subscripts]: left relation right for range`. Several rows may share a label's name."""

    label: str
    subscripts: tuple[Expr, ...]
    left: Expr
    relation: Literal["<=", "=", ">="]
    right: Expr
    range: Range | None


@dataclass(frozen=True)
class Piece(Located, Subscripted):
    """One primal or dual line: `name[subscripts] = value for range`.

    A range with no conditions stands for every index that the sequence has; the subscript is then
    just that range's index.
    """

    name: str
    subscripts: tuple[Expr, ...]
    value: Expr
    range: Range | None


@dataclass(frozen=True)
class StatedClaim(Located):
    """`optimum relation value`, or with no value the word `infeasible` or `unbounded`."""

    relation: Literal["<=", "=", ">=", "infeasible", "unbounded"]
    value: Expr | None


@dataclass(frozen=True)
class Family(Located):
    """Evidence with a size. Each member proves `optimum relation bound`; the claim is their limit.

    The parameters are integers whose conditions all read `name >= E` or `name > E`, with E in
    earlier names, so members always exist. The first is the size; `bound` mentions no other.
    Only the evidence on the side of `relation` may mention them. If that side is the dual, its
    multipliers count up to a positive factor: the one that makes the column of the objective's
    first entry hold with equality.
    """

    parameters: tuple[Parameter, ...]
    relation: Literal["<=", ">="]
    bound: Expr


@dataclass(frozen=True)
class BarrierHint(Located):
    """`barrier label[index] = value`."""

    label: str
    index: str
    value: Expr


@dataclass(frozen=True)
class RootHint(Located):
    """`root value`: a root of a recurrence's characteristic polynomial, or its reciprocal."""

    value: Expr


@dataclass(frozen=True)
class SplitHint(Located):
    """`split condition`, on the parameters."""

    condition: Condition


@dataclass(frozen=True)
class LemmaHint(Located):
    """`lemma condition for range`, in closed form; the range is optional."""

    condition: Condition
    range: Range | None


Hint: TypeAlias = BarrierHint | RootHint | SplitHint | LemmaHint


@dataclass(frozen=True)
class Certificate:
    """A program, with its claim and evidence. `primal` and `dual` are None if they are absent.

    `problem` is the whole certificate that the program came from, with its own claim and evidence.
    """

    file: str
    parameters: tuple[Parameter, ...]
    abbreviations: tuple[Abbreviation, ...]
    variables: tuple[Variable, ...]
    maximize: bool
    objective: Expr
    rows: tuple[Row, ...]
    claim: StatedClaim | None = None
    primal: tuple[Piece, ...] | None = None
    dual: tuple[Piece, ...] | None = None
    family: Family | None = None
    hints: tuple[Hint, ...] = ()
    title: str = ""
    source: str = ""
    expect: Literal["proved", "refuted", "invalid", "unknown"] = "proved"
    problem: Certificate | None = None

    @property
    def primal_relation(self) -> Literal["<=", ">="]:
        """How the optimum compares with the value of a feasible point."""
        return ">=" if self.maximize else "<="

    @property
    def family_side(self) -> Literal["primal", "dual"] | None:
        if self.family is None:
            return None
        return "primal" if self.family.relation == self.primal_relation else "dual"

    @property
    def needs_primal(self) -> bool:
        relations = ("=", "unbounded", self.primal_relation)
        return self.claim is not None and self.claim.relation in relations

    @property
    def needs_dual(self) -> bool:
        relations = ("unbounded", self.primal_relation)
        return self.claim is not None and self.claim.relation not in relations
