"""Evidence in numbers at one point, and its interpolation over several points into symbols."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from flint import fmpq

from verifier.discovery.expressions import all_names, fresh
from verifier.discovery.guesses import Guess, Side
from verifier.discovery.numbers.interpolation import MOST_POINTS, interpolate
from verifier.discovery.reference_point import INDEX, ReferencePoint
from verifier.discovery.segments import Segment, in_order
from verifier.discovery.truncations import Truncations
from verifier.discovery.writing import Writer
from verifier.finite.evaluation.instance import Key, index_of
from verifier.finite.evaluation.parameters import free_parameters
from verifier.finite.evaluation.values import ONE, ZERO, TooLarge
from verifier.finite.sampling.reference_points import reference_points
from verifier.kernel.formulas import Raise
from verifier.kernel.terms import Symbol, Term, Value
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.certificate import Family, Parameter
from verifier.language.syntax import Condition, Name, number

_WORK = 400_000
_MOST_MISSES = 3


@dataclass(frozen=True)
class Share:
    """`(weight + rise*K) * k^degree * ratio^k`, where K is the size of a family."""

    weight: fmpq
    ratio: fmpq = ONE
    degree: int = 0
    rise: fmpq = ZERO


@dataclass(frozen=True)
class NumericSegment:
    """The entries `name[stride*k + offset]` from k = `first` on, or only there if `single`.

    Each is the sum of the shares, plus the earlier entries weighted by `lags`. A scalar has no
    offset.
    """

    name: str
    offset: int | None
    first: int
    shares: tuple[Share, ...] = ()
    lags: tuple[fmpq, ...] = ()
    stride: int = 1
    single: bool = False


def entry(key: Key, value: fmpq, rise: fmpq = ZERO) -> NumericSegment:
    offset = 0 if key[1] else None
    return NumericSegment(key[0], offset, index_of(key), (Share(value, rise=rise),), single=True)


def entries(values: Mapping[Key, fmpq]) -> tuple[NumericSegment, ...]:
    return tuple(entry(key, value) for key, value in values.items())


@dataclass(frozen=True)
class NumericEvidence:
    """A primal and a dual at one point.

    In an unbounded program, `value` is the objective at K = 0, and each step of K gains 1.
    """

    primal: tuple[NumericSegment, ...] | None
    dual: tuple[NumericSegment, ...] | None
    value: fmpq = ZERO
    claim: Literal["optimum", "infeasible", "unbounded"] = "optimum"

    def numbers(self) -> Iterator[fmpq]:
        yield self.value
        for segment in (*(self.primal or ()), *(self.dual or ())):
            yield from (fmpq(segment.first), *segment.lags)
            yield from (n for each in segment.shares for n in (each.weight, each.ratio, each.rise))

    def outline(self) -> object:
        """The shape without the numbers, which all points of an interpolation have to share."""
        segments = (*(self.primal or ()), *(self.dual or ()))
        return self.claim, [
            (replace(s, first=0, shares=(), lags=()), len(s.lags), [x.degree for x in s.shares])
            for s in segments
        ]


def symbolic_guess(
    truncations: Truncations,
    evidence_at: Callable[[Truncations], NumericEvidence | None],
    most_points: int = MOST_POINTS,
) -> Guess | None:
    """Finds evidence at more and more points, until each number in it can be interpolated."""
    program = truncations.program
    symbols = [Symbol(each.name, each.integer) for each in free_parameters(program)]
    others = [p for p in reference_points(program, most_points + 1) if p != truncations.point]
    with budget(_WORK), suppress(Refused, OutOfWork, TooLarge):
        if (first := evidence_at(truncations)) is None:
            return None
        points, table, misses = [truncations.point], [list(first.numbers())], 0
        while (terms := _interpolated(symbols, points, table)) is None:
            if not others or misses == _MOST_MISSES:
                return None
            evidence = evidence_at(Truncations(program, point := others.pop(0)))
            if evidence is not None and evidence.outline() == first.outline():
                points.append(point)
                table.append(list(evidence.numbers()))
            else:
                misses += 1
        return _written(ReferencePoint(program, truncations.point), first, iter(terms))
    return None


def _interpolated(
    symbols: list[Symbol], points: Sequence[Mapping[str, fmpq]], table: list[list[fmpq]]
) -> list[Term] | None:
    places = [[point[symbol.name] for symbol in symbols] for point in points]
    if any(len({place[at] for place in places}) < 2 for at in range(len(symbols))):
        return None
    terms = []
    for values in zip(*table, strict=True):
        if (term := interpolate(symbols, places, values)) is None:
            return None
        terms.append(term)
    return terms


def _written(reference: ReferencePoint, evidence: NumericEvidence, terms: Iterator[Term]) -> Guess:
    """`terms` stand for the evidence's numbers, in their order."""
    program, writer, value = reference.certificate, Writer(reference), next(terms)
    size = reference.size(fresh("KLN", all_names(program)), ONE)
    sides: list[Side | None] = []
    for numeric, dual in ((evidence.primal, False), (evidence.dual, True)):
        segments = [_segment(reference, segment, terms, size) for segment in numeric or ()]
        pieces = writer.pieces(in_order(reference, segments), dual=dual)
        side = Side(pieces)
        if evidence.claim == "optimum":
            side = Side(pieces, writer.expression(value), evidence.value)
        elif evidence.claim == "unbounded":
            start = Parameter(size.name, True, (Condition(Name(size.name), ">=", number(0)),))
            bound = writer.expression(value - reference.program.sense * size.term)
            side = Side(pieces, family=Family((start,), program.primal_relation, bound))
        sides.append(None if numeric is None else side)
    return Guess(sides[0], sides[1], evidence.claim)


def _segment(
    reference: ReferencePoint, segment: NumericSegment, terms: Iterator[Term], size: Symbol
) -> Segment:
    first, index, value = next(terms), INDEX.term, Term.of(0)
    subscript = None if segment.offset is None else index * segment.stride + segment.offset
    for lag in range(1, len(segment.lags) + 1):
        value += next(terms) * Value(segment.name, (subscript or index) - lag * segment.stride).term
    for share in segment.shares:
        weight, ratio, rise = next(terms), next(terms), next(terms)
        power = reference.value(Raise(ratio, index))
        value += (weight + rise * size.term) * index**share.degree * power
    return Segment(segment.name, subscript, first, first if segment.single else None, value)
