"""The certificate that a strategy does no better than its supremum, or achieves nothing.

Its program is the problem's with the strategy added as equations. The multipliers are those of the
worst rows, if any, and for each equation whatever cancels its variable's column.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from verifier.discovery.conclusions.questions import labels, restricted
from verifier.discovery.expressions import all_names, fresh
from verifier.discovery.reference_point import INDEX, ReferencePoint, placed, subscript_at
from verifier.discovery.segments import Segment, merged, tabulated
from verifier.discovery.strategies.supremum import BestValue, BindingDemand, Supremum, size_symbol
from verifier.discovery.writing import Writer
from verifier.kernel.context import Span
from verifier.kernel.facts import NONNEGATIVE, NULL
from verifier.kernel.formulas import Formula, When, plus, times
from verifier.kernel.terms import ONE, ZERO, Symbol, Term
from verifier.language.certificate import Certificate, Family, Parameter, Piece, StatedClaim
from verifier.language.syntax import Condition, Name
from verifier.symbolic import display


def sharpness(supremum: Supremum, outcome: BestValue, pieces: Sequence[Piece]) -> Certificate:
    reference, writer = supremum.reference, Writer(supremum.reference)
    program, witness = reference.certificate, next(iter(outcome.witnesses), None)
    relation: Literal["<=", ">="] = "<=" if program.maximize else ">="
    size = None
    if witness is not None and witness.index is None:
        size = size_symbol(reference, fresh("KLN", all_names(program)), witness)
    places = [each.index or (size.term if size else ZERO) for each in outcome.witnesses]
    bounds = outcome.works or size is not None
    shares = []
    for each, place in zip(outcome.witnesses, places, strict=True):
        weight = reference.at(each.demand.weight, place)
        share = ONE
        if not weight.is_zero:
            share = (supremum.cost if bounds else Term.of(reference.sign(weight))) / weight
        shares.append((each, place, share))
    segments = list(_multipliers(supremum, shares, ONE if bounds else ZERO))
    claim, family = StatedClaim("infeasible", None), None
    if outcome.works:
        claim = StatedClaim(relation, writer.expression(supremum.objective(outcome.best)))
    if witness is not None and size is not None:
        need = reference.at(witness.demand.need, size.term) * supremum.direction
        bound = writer.expression(supremum.objective(need))
        family = Family((_size(reference, size, witness),), relation, bound)
    for each in outcome.witnesses:  # Elsewhere in the domain, the range may end before this row.
        if each.index is not None and each.demand.where.last is not None:
            reference.guards.append((each.demand.where.last - each.index, NONNEGATIVE))
    dual = writer.pieces(segments, dual=True)
    return replace(restricted(program, pieces), claim=claim, family=family, dual=dual)


def _multipliers(
    supremum: Supremum, shares: list[tuple[BindingDemand, Term, Term]], scale: Term
) -> Iterator[Segment]:
    """The multipliers of the witnesses' rows, then those of the strategy's equations."""
    reference, program, weighted = supremum.reference, supremum.reference.program, []
    for witness, place, share in shares:
        row, where = witness.demand.row, witness.demand.where
        subscript = where.subscript and where.subscript.replace({INDEX: place})
        if row is None:
            continue  # A sign has no multiplier: its column is left with that much to spare.
        own = _own_index(reference, row.span, subscript or ZERO)
        slack = reference.value(placed(row.span, own, row.slack), supremum.sequences)
        meant = where.value + witness.demand.weight * supremum.unknown.term
        signed = share if slack == reference.at(meant, place) or not row.equality else -share
        weighted.append((program.constraints.index(row), row.span, own, signed))
        yield Segment(where.name, subscript, ZERO, ZERO, signed)
    for column in (each for each in program.columns if each.name != supremum.free):

        def rest(index: Term, name: str = column.name) -> Formula:
            entry = reference.subscripts(name, index)
            weights = program.coefficients(name, *entry)
            parts = [times(scale, program.cost.at(name, *entry))]
            parts += [times(-y, placed(span, n, weights[at])) for at, span, n, y in weighted]
            for witness, place, share in shares:
                where = witness.demand.where
                if witness.demand.row is None and where.name == name:
                    at = (where.subscript or ZERO).replace({INDEX: place})
                    parts.append(When(index - at, NULL, -share))
            return times(program.sense, plus(*parts))

        label = labels(reference.certificate)[column.name]
        found = merged(reference, tabulated(reference, column.name, column.span, rest))
        yield from (replace(segment, name=label) for segment in found)


def _own_index(reference: ReferencePoint, span: Span, subscript: Term) -> Term:
    """The value of the statement's own index at which it has this subscript."""
    if span.line().binder is None:
        return ZERO
    start, after = (reference.value(subscript_at(span, at)) for at in (ZERO, ONE))
    return (subscript - start) / (after - start)


def _size(reference: ReferencePoint, size: Symbol, witness: BindingDemand) -> Parameter:
    """The family's size, starting where every sign that was assumed of it holds."""
    starts = [witness.demand.where.first]
    for term, signs in reference.guards:
        parts = term.coefficients(size)
        if term.over_integers and max(parts, default=0) == 1 and parts[1].number in (1, -1):
            starts.append(-parts.get(0, ZERO) / parts[1] + int(0 not in signs))
    kept = reference.greatest(starts)
    conditions = (Condition(Name(size.name), ">=", display.expanded(start)) for start in kept)
    return Parameter(size.name, True, tuple(conditions))
