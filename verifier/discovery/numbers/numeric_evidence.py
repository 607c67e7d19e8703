"""Evidence in numbers, at one point; and from such sketches at several, evidence in symbols."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from flint import fmpq

from verifier.discovery.expressions import all_names, fresh, number
from verifier.discovery.guesses import Guess, Side
from verifier.discovery.numbers.interpolation import MOST_POINTS, interpolate
from verifier.discovery.reference_point import INDEX, ReferencePoint
from verifier.discovery.regions import free_parameters, generic_points
from verifier.discovery.truncations import Truncations
from verifier.discovery.writing import Segment, Writer, in_order
from verifier.finite.evaluation.instance import Key, index_of
from verifier.finite.evaluation.values import ONE, ZERO, TooLarge
from verifier.kernel.formulas import Raise
from verifier.kernel.terms import Symbol, Term, Value
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.certificate import Family, Parameter
from verifier.language.syntax import Condition, Name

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
class Strip:
    """`name[stride*k + offset]` from k = `first` on, or only there if `single`: the sum of the
    shares, and of the earlier entries by their `lags`. A scalar has no offset."""

    name: str
    offset: int | None
    first: int
    shares: tuple[Share, ...] = ()
    lags: tuple[fmpq, ...] = ()
    stride: int = 1
    single: bool = False


def entry(key: Key, value: fmpq, rise: fmpq = ZERO) -> Strip:
    offset = 0 if key[1] else None
    return Strip(key[0], offset, index_of(key), (Share(value, rise=rise),), single=True)


def entries(values: Mapping[Key, fmpq]) -> tuple[Strip, ...]:
    return tuple(entry(key, value) for key, value in values.items())


@dataclass(frozen=True)
class Sketch:
    """In an unbounded program, `value` is that at K = 0, and each step of K gains 1."""

    primal: tuple[Strip, ...] | None
    dual: tuple[Strip, ...] | None
    value: fmpq = ZERO
    claim: Literal["optimum", "infeasible", "unbounded"] = "optimum"

    def numbers(self) -> Iterator[fmpq]:
        yield self.value
        for strip in (*(self.primal or ()), *(self.dual or ())):
            yield from (fmpq(strip.first), *strip.lags)
            yield from (n for each in strip.shares for n in (each.weight, each.ratio, each.rise))

    def outline(self) -> object:
        """What is left when the numbers are taken out."""
        strips = (*(self.primal or ()), *(self.dual or ()))
        return self.claim, [
            (replace(s, first=0, shares=(), lags=()), len(s.lags), [x.degree for x in s.shares])
            for s in strips
        ]


def lifted(
    truncations: Truncations,
    draw: Callable[[Truncations], Sketch | None],
    most_points: int = MOST_POINTS,
) -> Guess | None:
    """Draws at more and more points, until each number is seen to be a function of them."""
    program = truncations.program
    symbols = [Symbol(each.name, each.integer) for each in free_parameters(program)]
    others = [p for p in generic_points(program, most_points + 1) if p != truncations.point]
    with budget(_WORK), suppress(Refused, OutOfWork, TooLarge):
        if (first := draw(truncations)) is None:
            return None
        points, table, misses = [truncations.point], [list(first.numbers())], 0
        while (terms := _interpolated(symbols, points, table)) is None:
            if not others or misses == _MOST_MISSES:
                return None
            sketch = draw(Truncations(program, point := others.pop(0)))
            if sketch is not None and sketch.outline() == first.outline():
                points.append(point)
                table.append(list(sketch.numbers()))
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


def _written(generic: ReferencePoint, sketch: Sketch, terms: Iterator[Term]) -> Guess:
    """`terms` stand for the sketch's numbers, in their order."""
    program, writer, value = generic.certificate, Writer(generic), next(terms)
    size = generic.size(fresh("KLN", all_names(program)), ONE)
    sides: list[Side | None] = []
    for strips, dual in ((sketch.primal, False), (sketch.dual, True)):
        segments = [_segment(generic, strip, terms, size) for strip in strips or ()]
        pieces = writer.pieces(in_order(generic, segments), dual=dual)
        side = Side(pieces)
        if sketch.claim == "optimum":
            side = Side(pieces, writer.expression(value), sketch.value)
        elif sketch.claim == "unbounded":
            start = Parameter(size.name, True, (Condition(Name(size.name), ">=", number(0)),))
            bound = writer.expression(value - generic.program.sense * size.term)
            side = Side(pieces, family=Family((start,), program.primal_relation, bound))
        sides.append(None if strips is None else side)
    return Guess(sides[0], sides[1], sketch.claim)


def _segment(generic: ReferencePoint, strip: Strip, terms: Iterator[Term], size: Symbol) -> Segment:
    first, index, value = next(terms), INDEX.term, Term.of(0)
    subscript = None if strip.offset is None else index * strip.stride + strip.offset
    for lag in range(1, len(strip.lags) + 1):
        value += next(terms) * Value(strip.name, (subscript or index) - lag * strip.stride).term
    for share in strip.shares:
        weight, ratio, rise = next(terms), next(terms), next(terms)
        power = generic.value(Raise(ratio, index))
        value += (weight + rise * size.term) * index**share.degree * power
    return Segment(strip.name, subscript, first, first if strip.single else None, value)
