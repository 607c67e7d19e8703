"""The certificate that a strategy does no better than its supremum, or achieves nothing.

Its program is the problem's with the strategy added as equations. The multipliers are those of the
worst rows, if any, and for each equation whatever cancels its variable's column.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from verifier.discovery.conclusions.questions import labels, pinned
from verifier.discovery.expressions import all_names, fresh
from verifier.discovery.reference_point import INDEX, ReferencePoint, placed
from verifier.discovery.strategies.supremum import BestValue, BindingDemand, Supremum, size_symbol
from verifier.discovery.writing import Segment, Writer, merged, tabulated
from verifier.kernel.context import Span
from verifier.kernel.facts import NONNEGATIVE, NULL
from verifier.kernel.formulas import Formula, When, plus, times
from verifier.kernel.terms import ONE, ZERO, Symbol, Term
from verifier.language.certificate import Certificate, Family, Parameter, Piece, StatedClaim
from verifier.language.syntax import Condition, Name
from verifier.symbolic import display


def sharpness(supremum: Supremum, outcome: BestValue, pieces: Sequence[Piece]) -> Certificate:
    generic, writer = supremum.generic, Writer(supremum.generic)
    program, witness = generic.certificate, next(iter(outcome.witnesses), None)
    relation: Literal["<=", ">="] = "<=" if program.maximize else ">="
    size = None
    if witness is not None and witness.index is None:
        size = size_symbol(generic, fresh("KLN", all_names(program)), witness)
    places = [each.index or (size.term if size else ZERO) for each in outcome.witnesses]
    bounds = outcome.works or size is not None
    cost = generic.value(generic.program.cost.at(supremum.free or "")) * supremum.direction
    shares = []
    for each, place in zip(outcome.witnesses, places, strict=True):
        weight = generic.at(each.demand.weight, place)
        share = (
            ONE if weight.is_zero else (cost if bounds else Term.of(generic.sign(weight))) / weight
        )
        shares.append((each, place, share))
    segments = list(_multipliers(supremum, shares, ONE if bounds else ZERO))
    claim, family = StatedClaim("infeasible", None), None
    if outcome.works:
        claim = StatedClaim(relation, writer.expression(supremum.objective(outcome.best)))
    if witness is not None and size is not None:
        need = generic.at(witness.demand.need, size.term) * supremum.direction
        bound = writer.expression(supremum.objective(need))
        family = Family((_size(generic, size, witness),), relation, bound)
    for each in outcome.witnesses:  # Elsewhere in the domain, the range may end before this row.
        if each.index is not None and each.demand.where.last is not None:
            generic.guards.append((each.demand.where.last - each.index, NONNEGATIVE))
    dual = writer.pieces(segments, dual=True)
    return replace(pinned(program, pieces), claim=claim, family=family, dual=dual)


def _multipliers(
    supremum: Supremum, shares: list[tuple[BindingDemand, Term, Term]], scale: Term
) -> Iterator[Segment]:
    generic, weighted = supremum.generic, []
    for witness, place, share in shares:
        row, where = witness.demand.row, witness.demand.where
        subscript = where.subscript and where.subscript.replace({INDEX: place})
        if row is None:
            continue  # A sign has no multiplier: its column is left with that much to spare.
        own = _own_index(generic, row.span, subscript or ZERO)
        slack = generic.value(placed(row.span, own, row.slack), supremum.sequences)
        meant = where.value + witness.demand.weight * supremum.unknown.term
        signed = share if slack == generic.at(meant, place) or not row.equality else -share
        weighted.append((row, own, signed))
        yield Segment(where.name, subscript, ZERO, ZERO, signed)
    for column in (each for each in generic.program.columns if each.name != supremum.free):

        def rest(index: Term, name: str = column.name) -> Formula:
            entry = generic.subscripts(name, index)
            parts = [times(scale, generic.program.cost.at(name, *entry))]
            parts += [
                times(-y, placed(r.span, n, r.linear.at(name, *entry))) for r, n, y in weighted
            ]
            for witness, place, share in shares:
                where = witness.demand.where
                if witness.demand.row is None and where.name == name:
                    at = (where.subscript or ZERO).replace({INDEX: place})
                    parts.append(When(index - at, NULL, -share))
            return times(generic.program.sense, plus(*parts))

        label = labels(generic.certificate)[column.name]
        found = merged(generic, tabulated(generic, column.name, column.span, rest))
        yield from (replace(segment, name=label) for segment in found)


def _own_index(generic: ReferencePoint, span: Span, subscript: Term) -> Term:
    if span.line().binder is None:
        return ZERO
    start, after = (generic.value(placed(span, at, span.line().subscript)) for at in (ZERO, ONE))
    return (subscript - start) / (after - start)


def _size(generic: ReferencePoint, size: Symbol, witness: BindingDemand) -> Parameter:
    """The size starts where every comparison that was made with it comes out as it did."""
    starts = [witness.demand.where.first]
    for term, signs in generic.guards:
        parts = term.coefficients(size)
        if term.over_integers and max(parts, default=0) == 1 and parts[1].number in (1, -1):
            starts.append(-parts.get(0, ZERO) / parts[1] + int(0 not in signs))
    kept = generic.greatest(starts)
    conditions = (Condition(Name(size.name), ">=", display.expanded(start)) for start in kept)
    return Parameter(size.name, True, tuple(conditions))
