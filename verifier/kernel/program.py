"""A certificate in standard form: minimize c.x + c0 subject to A x - b >= 0, or = 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from verifier.kernel.binders import binder, column_binder
from verifier.kernel.context import PieceFormula, Span
from verifier.kernel.formulas import Bind, Formula, Read, times
from verifier.kernel.terms import ONE, Atom, Term
from verifier.kernel.translate import Linear, Translator
from verifier.kernel.work import Refused
from verifier.language import syntax
from verifier.language.certificate import Certificate, Piece, Row, Variable


@dataclass(frozen=True)
class Column:
    name: str
    nonnegative: bool
    span: Span


@dataclass(frozen=True)
class Constraint:
    """`slack` is A x - b at the primal evidence; `linear` holds A and -b."""

    source: Row
    span: Span
    slack: Formula
    linear: Linear

    @property
    def equality(self) -> bool:
        return self.source.relation == "="

    @property
    def multiplier(self) -> Formula:
        return Read(self.source.label, self.span.subscripts)


class Program:
    def __init__(self, certificate: Certificate) -> None:
        self.certificate = certificate
        self.translator = Translator(certificate)
        self.sense = -ONE if certificate.maximize else ONE
        objective = certificate.objective
        self.cost = self.translator.linear(
            syntax.Negate(objective) if certificate.maximize else objective
        )
        self.columns = tuple(map(self._column, certificate.variables))
        self.constraints = tuple(map(self._constraint, certificate.rows))
        # Where each variable and each multiplier has an entry.
        self.places: dict[str, list[Span]] = {column.name: [column.span] for column in self.columns}
        for row in self.constraints:
            self.places.setdefault(row.source.label, []).append(row.span)
        self.primal = self._sequences([c.name for c in self.columns], certificate.primal or ())
        self.dual = self._sequences([r.label for r in certificate.rows], certificate.dual or ())

    def _column(self, variable: Variable) -> Column:
        span = self.translator.span(variable.range, variable.subscripts)
        own = tuple(column_binder(index.name) for index in span.binders)
        subscripts = tuple(index.term for index in own)
        swap: dict[Atom, Term] = dict(zip(span.binders, subscripts, strict=True))
        bounds = tuple(bound.replace(swap) for bound in span.bounds)
        return Column(variable.name, variable.nonnegative, Span(own, bounds, subscripts))

    def _constraint(self, row: Row) -> Constraint:
        flipped = row.relation == "<=" or (row.relation == "=" and self.certificate.maximize)
        above, below = (row.right, row.left) if flipped else (row.left, row.right)
        slack = syntax.Add((above, syntax.Negate(below)))
        span = self.translator.span(row.range, row.subscripts)
        return Constraint(row, span, self.translator.formula(slack), self.translator.linear(slack))

    def weighted(self, weights: Sequence[Formula]) -> list[Formula]:
        """For each family of rows, the sum of its weight times its multiplier."""
        pairs = zip(self.constraints, weights, strict=True)
        return [row.span.total(times(weight, row.multiplier)) for row, weight in pairs]

    def coefficients(self, name: str, *subscripts: Term) -> list[Formula]:
        """A column of A: for each family of rows, its coefficient of this entry."""
        return [row.linear.at(name, *subscripts) for row in self.constraints]

    def demands(self) -> list[Formula]:
        """b, for each family of rows."""
        return [times(-ONE, row.linear.constant) for row in self.constraints]

    def spread(self, piece: Piece) -> list[Span]:
        """The places that a piece gives, in terms of its own index."""
        if piece.range is None or piece.range.conditions:
            return [self.translator.span(piece.range, piece.subscripts)]
        return self.places[piece.name]

    def _sequences(
        self, names: list[str], given: tuple[Piece, ...]
    ) -> dict[str, tuple[PieceFormula, ...]]:
        parts: dict[str, list[PieceFormula]] = {name: [] for name in names}
        needs: dict[str, set[str]] = {name: set() for name in names}
        for piece in given:
            read = set(self.translator.linear(piece.value).coefficients)
            needs[piece.name] |= read - {piece.name}
            value = self.translator.formula(piece.value)
            for span in self.spread(piece):
                placed = value
                if piece.range is not None and not piece.range.conditions:
                    placed = Bind(tuple(map(binder, piece.range.indices)), span.subscripts, value)
                parts[piece.name].append(PieceFormula(span, placed, piece.name in read))
        settled: set[str] = set()
        while ready := {name for name, read in needs.items() if read <= settled} - settled:
            settled |= ready
        if len(settled) < len(needs):
            raise Refused("sequences read each other in a circle, or read the other side")
        return {name: tuple(found) for name, found in parts.items()}
