"""Solves the equations of a primal or a dual by the method of undetermined coefficients.

The solution is taken to be a few single entries, and between them exponential polynomials: sums of
`coefficient * k^degree * ratio^k`. A linear system gives the coefficients.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from verifier.discovery.reference_point import (
    INDEX,
    SHORT,
    FormulaBranch,
    ReferencePoint,
)
from verifier.discovery.segments import Segment, sequences_of
from verifier.discovery.structure.characteristic import RATIO, TINY, Mode, Spectrum, spectrum
from verifier.discovery.structure.patterns import MarkedRun
from verifier.kernel.formulas import Raise
from verifier.kernel.terms import ZERO, Atom, Prefix, Term, Value
from verifier.kernel.work import Refused
from verifier.symbolic.systems import System

# With this margin, a short run is solved entry by entry, and a long one gets a margin of 1.
LISTED = 20
_MOST_UNKNOWNS = 80


def unsolved(run: MarkedRun | Segment) -> Segment:
    """The run as a segment whose entries stay unknown."""
    return Segment(run.name, run.subscript, run.first, run.last, Value(run.name, INDEX.term).term)


def with_margins(run: MarkedRun | Segment, margin: int) -> Iterator[Segment]:
    """Splits a run into `margin` single entries at each end and a segment between, all 0."""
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
        self, reference: ReferencePoint, segments: Iterable[Segment], equations: Sequence[MarkedRun]
    ):
        self.reference, self.segments, self.equations = reference, list(segments), equations
        if len(self.segments) > _MOST_UNKNOWNS:
            raise Refused("there are too many entries to solve for one by one")

    def branches(self, segments: Iterable[Segment]) -> list[FormulaBranch]:
        sequences = sequences_of(self.reference, segments)
        return [
            branch
            for run in self.equations
            for branch in self.reference.branches(run.slack, run.first, run.last, sequences)
        ]

    def spectrum(self) -> Spectrum:
        if all(each.single or each.value.reads for each in self.segments):
            return Spectrum()
        self.reference.unknown(RATIO.name, TINY)
        segments, unknowns = self._filled(lambda _: [Mode(RATIO.term, 0)])
        long = [atom for atom, mode in unknowns if mode is not None]
        return spectrum(self.reference, self.branches(segments), long)

    def system(
        self, modes: Callable[[Segment], Sequence[Mode]], fastest_first: bool = False
    ) -> tuple[list[Segment], System]:
        """The segments with unknown coefficients, and the linear system in those.

        If it is underdetermined, the coefficients of the fastest modes are left free; with
        `fastest_first`, those of the slowest.
        """
        segments, unknowns = self._filled(modes)
        side = -1 if fastest_first else 1
        moving = [(atom, mode) for atom, mode in unknowns if mode is not None]
        moving.sort(key=lambda item: (side * self.reference.number(item[1].ratio), item[1].degree))
        system = System([a for a, mode in unknowns if mode is None] + [a for a, _ in moving])
        for branch in sorted(self.branches(segments), key=lambda each: each.single):
            for zero in self._vanishing(branch):
                system.add(zero)
        return segments, system

    def _filled(
        self, modes: Callable[[Segment], Sequence[Mode]]
    ) -> tuple[list[Segment], list[tuple[Atom, Mode | None]]]:
        reference, segments, unknowns = self.reference, [], list[tuple[Atom, Mode | None]]()
        for segment in self.segments:
            value = segment.value
            for mode in () if value.reads else [None] if segment.single else modes(segment):
                unknowns.append((unknown := reference.unknown(f"u{len(unknowns)}"), mode))
                share = unknown.term
                if mode is not None:
                    share *= (INDEX.term + mode.shift) ** mode.degree
                    share *= reference.value(Raise(mode.ratio, INDEX.term))
                value += share
            segments.append(replace(segment, value=value))
        return segments, unknowns

    def _vanishing(self, branch: FormulaBranch) -> Iterator[Term]:
        """Terms that are all 0 if the branch is: unlike powers and prefix sums cannot cancel."""
        if branch.single:
            yield branch.term
            return
        sums = [a for a in branch.term.atoms if isinstance(a, Prefix) and INDEX in a.symbols]
        for part in branch.term.collect([atom for atom in sums if not atom.reads]).values():
            for weight in self.reference.modes(part).values():
                yield from weight.numerator.coefficients(INDEX).values()


def solved(segments: Iterable[Segment], system: System) -> list[Segment]:
    values = system.solution()
    return [replace(each, value=each.value.replace(values)) for each in segments]
