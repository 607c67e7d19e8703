"""Solves one side's equations in closed form: a few single entries, and between them sums of
`coefficient * k^degree * ratio^k`, whose coefficients a linear system gives."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from verifier.discovery.reference_point import (
    BINDER,
    INDEX,
    SHORT,
    ReferencePoint,
    SequenceParts,
    Stretch,
)
from verifier.discovery.structure.characteristic import RATIO, TINY, Mode, Spectrum, spectrum
from verifier.discovery.structure.patterns import Run
from verifier.discovery.writing import Segment
from verifier.kernel.context import PieceFormula, Span
from verifier.kernel.formulas import Formula, Raise, Read, plus, times
from verifier.kernel.terms import ZERO, Atom, Prefix, Term, Value
from verifier.kernel.work import Refused
from verifier.symbolic.algebra import moved
from verifier.symbolic.systems import System

# As a margin, this lists the runs that it can cover entry by entry, and gives the others 1.
LISTED = 20
_MOST_UNKNOWNS = 80


def sequences_of(generic: ReferencePoint, segments: Iterable[Segment]) -> SequenceParts:
    """Every variable and multiplier, 0 where no segment gives it. A recurrence stays unsolved."""
    found: dict[str, tuple[PieceFormula, ...]] = dict.fromkeys(generic.program.places, ())
    for each in segments:
        subscripts = generic.subscripts(each.name, each.subscript or ZERO)
        if each.single:
            span = Span((), (), tuple(one.replace({INDEX: each.first}) for one in subscripts))
        else:
            bounds = (BINDER.term - each.first, *([each.last - BINDER.term] if each.last else []))
            span = Span(
                (BINDER,), bounds, tuple(s.replace({INDEX: BINDER.term}) for s in subscripts)
            )
        value = moved(each.value, INDEX, BINDER.term)
        read = [atom for atom in value.atoms if isinstance(atom, Value)]
        if read and all(atom.sequence != each.name for atom in read):
            part = PieceFormula(span, _reading(value, read), False)
        else:
            part = PieceFormula(span, value, value.reads)
        found[each.name] += (part,)
    return found


def _reading(value: Term, read: list[Value]) -> Formula:
    """A formula that looks up the entries in a term, in place of leaving them unknown."""
    parts = [times(value.coefficients(a)[1], Read(a.sequence, a.subscripts)) for a in read]
    return plus(value.replace(dict.fromkeys(read, ZERO)), *parts)


def unsolved(run: Run | Segment) -> Segment:
    return Segment(run.name, run.subscript, run.first, run.last, Value(run.name, INDEX.term).term)


def cut(run: Run | Segment, margin: int) -> Iterator[Segment]:
    """Single entries at each end, and one long segment between them. All have the value 0."""
    whole = Segment(run.name, run.subscript, run.first, run.last, ZERO)
    width = None if run.last is None else (run.last - run.first).number
    if width is not None and width < 2 * margin + SHORT:
        margin = int(width.p) + 1
        yield from (replace(whole, first=run.first + k, last=run.first + k) for k in range(margin))
        return
    margin = 1 if margin >= LISTED - 1 else margin
    yield from (replace(whole, first=run.first + k, last=run.first + k) for k in range(margin))
    yield replace(whole, first=run.first + margin, last=run.last and run.last - margin)
    for k in reversed(range(margin if run.last else 0)):
        yield replace(whole, first=(run.last or ZERO) - k, last=(run.last or ZERO) - k)


class Ansatz:
    """Segments with unknown values, and the runs whose slack has to be 0."""

    def __init__(
        self, generic: ReferencePoint, segments: Iterable[Segment], equations: Sequence[Run]
    ):
        self.generic, self.segments, self.equations = generic, list(segments), equations
        if len(self.segments) > _MOST_UNKNOWNS:
            raise Refused("there are too many entries to solve for one by one")

    def stretches(self, segments: Iterable[Segment]) -> list[Stretch]:
        sequences = sequences_of(self.generic, segments)
        return [
            stretch
            for run in self.equations
            for stretch in self.generic.stretches(run.slack, run.first, run.last, sequences)
        ]

    def spectrum(self) -> Spectrum:
        if all(each.single or each.value.reads for each in self.segments):
            return Spectrum()
        self.generic.unknown(RATIO.name, TINY)
        segments, unknowns = self._filled(lambda _: [Mode(RATIO.term, 0)])
        long = [atom for atom, mode in unknowns if mode is not None]
        return spectrum(self.generic, self.stretches(segments), long)

    def system(
        self, modes: Callable[[Segment], Sequence[Mode]], fastest_first: bool = False
    ) -> tuple[list[Segment], System]:
        """What the equations leave open is the share of the fastest modes, or of the slowest."""
        segments, unknowns = self._filled(modes)
        side = -1 if fastest_first else 1
        moving = [(atom, mode) for atom, mode in unknowns if mode is not None]
        moving.sort(key=lambda item: (side * self.generic.number(item[1].ratio), item[1].degree))
        system = System([a for a, mode in unknowns if mode is None] + [a for a, _ in moving])
        for stretch in sorted(self.stretches(segments), key=lambda each: each.single):
            for zero in self._vanishing(stretch):
                system.add(zero)
        return segments, system

    def _filled(
        self, modes: Callable[[Segment], Sequence[Mode]]
    ) -> tuple[list[Segment], list[tuple[Atom, Mode | None]]]:
        generic, segments, unknowns = self.generic, [], list[tuple[Atom, Mode | None]]()
        for segment in self.segments:
            value = segment.value
            for mode in () if value.reads else [None] if segment.single else modes(segment):
                unknowns.append((unknown := generic.unknown(f"u{len(unknowns)}"), mode))
                share = unknown.term
                if mode is not None:
                    share *= (INDEX.term + mode.shift) ** mode.degree
                    share *= generic.value(Raise(mode.ratio, INDEX.term))
                value += share
            segments.append(replace(segment, value=value))
        return segments, unknowns

    def _vanishing(self, stretch: Stretch) -> Iterator[Term]:
        """Different powers of the index, and different sums up to it, cannot cancel."""
        if stretch.single:
            yield stretch.term
            return
        sums = [a for a in stretch.term.atoms if isinstance(a, Prefix) and INDEX in a.symbols]
        for part in stretch.term.collect([atom for atom in sums if not atom.reads]).values():
            for weight in self.generic.modes(part).values():
                yield from weight.numerator.coefficients(INDEX).values()


def solved(segments: Iterable[Segment], system: System) -> list[Segment]:
    values = system.solution()
    return [replace(each, value=each.value.replace(values)) for each in segments]
