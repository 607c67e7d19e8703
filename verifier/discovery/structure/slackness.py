"""Guesses both sides by complementary slackness.

A truncation shows which rows are tight and which variables positive. Those rows and columns are
then solved as equations, with every parameter left symbolic.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from flint import fmpq

from verifier.discovery.expressions import all_names, fresh
from verifier.discovery.guesses import Guess, Side
from verifier.discovery.reference_point import INDEX, Guard, ReferencePoint, leading
from verifier.discovery.segments import Segment, in_order, sequences_of
from verifier.discovery.structure.ansatz import LISTED, Ansatz, solved, with_margins
from verifier.discovery.structure.characteristic import Mode, Spectrum
from verifier.discovery.structure.patterns import Mark, MarkedRun, Pattern, Presumed
from verifier.discovery.structure.recurrences import by_recurrence
from verifier.discovery.writing import Writer
from verifier.kernel.facts import NONNEGATIVE, NONZERO, POSITIVE
from verifier.kernel.formulas import Raise, plus, times
from verifier.kernel.terms import ONE, ZERO, Symbol, Term
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.certificate import Family, Parameter
from verifier.language.syntax import Condition, Name
from verifier.symbolic.systems import System

Found = TypeVar("Found")

_STEP_WORK, _ALL_WORK = 250_000, 1_200_000
# Periods and margins, the likeliest first.
_SHAPES = ((1, 1), (1, 3), (2, 1), (3, 1), (1, LISTED))
_POLES = (-1, 0, 1, 2)
_READINGS: tuple[tuple[Mark, Presumed], ...] = (
    ("tight", "nothing"),
    ("tight", "tails"),
    ("weighted", "tails"),
    ("weighted", "families"),
)


@dataclass(frozen=True)
class _SolvedSide:
    segments: list[Segment]
    value: Term | None


class Structure:
    """Guesses from one pattern, which share a budget of work."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern, self.reference = pattern, pattern.reference
        self.spectrum = Spectrum()
        self._work, self._poles = _ALL_WORK, False

    def guesses(self) -> Iterator[Guess]:
        """Whole guesses, and single sides where the other is missing."""
        if self.pattern.farkas:
            steps = (partial(self._contradiction, *shape) for shape in _SHAPES)
            yield from filter(None, map(self._attempt, steps))
            return
        for period, margin in _SHAPES:
            if self.pattern.vertex.answer.status == "unbounded":
                yield from filter(None, [self._attempt(partial(self._ray, period, margin))])
            yield from self._optima(period, margin, False)
            if (period, margin) == _SHAPES[0] and self.spectrum.varying:
                self._poles = True
                yield from self._optima(period, margin, False)
                self._poles = False
        yield from self._optima(1, 1, True)

    def late_spectrum(self) -> Spectrum:
        """The spectrum that the endless rows would have if they were all tight."""

        def of_all() -> Spectrum:
            parts = _parts(self._marked("positive", 1, "families"), 1)
            return Ansatz(self.reference, parts, self._marked("tight", 1, "families")).spectrum()

        self._work = max(self._work, _STEP_WORK)
        return self._attempt(of_all) or Spectrum()

    def _attempt(self, step: Callable[[], Found]) -> Found | None:
        allowed = min(self._work, _STEP_WORK)
        with budget(allowed) as meter:
            try:
                return step()
            except (Refused, OutOfWork):
                return None
            finally:
                self._work -= allowed - meter.left

    def _optima(self, period: int, margin: int, other_roots: bool) -> Iterator[Guess]:
        primal = self._attempt(partial(self._primal, period, margin, fastest_first=other_roots))
        dual = self._attempt(partial(self._dual, period, margin, other_roots))
        if primal and dual and dual.value == primal.value:
            yield from self._guess(primal, dual, period)
        if primal and (
            late := self._attempt(partial(self._recurrent, primal, period, margin, other_roots))
        ):
            yield from self._guess(primal, late, period)
        if dual and dual.value is not None:
            # Rows with no multiplier need not be tight, though the truncation may show them so.
            for mark, presumed in _READINGS:
                step = partial(self._primal, period, margin, dual.value, mark, presumed)
                if other := self._attempt(step):
                    yield from self._guess(other, dual, period)
            if other := self._attempt(partial(self._slack_primal, period, margin, dual.value)):
                yield from self._guess(other, dual, period)
            yield from self._guess(None, dual, period)
        if primal:
            yield from self._guess(primal, None, period)

    def _guess(
        self, primal: _SolvedSide | None, dual: _SolvedSide | None, period: int
    ) -> list[Guess]:
        def written() -> Guess:
            guards = self._guards(primal, "positive", "tight", period)
            guards += self._guards(dual, "weighted", "exact", period)
            sides = self._side(primal, False), self._side(dual, True)
            return Guess(*sides, guards=(*guards, *self.reference.guards))

        return list(filter(None, [self._attempt(written)]))

    def _marked(self, mark: Mark, period: int, presumed: Presumed = "nothing") -> list[MarkedRun]:
        return [run for run in self.pattern.runs(mark, period, presumed) if run.marked]

    def _primal(
        self,
        period: int,
        margin: int,
        value: Term | None = None,
        mark: Mark = "tight",
        presumed: Presumed = "nothing",
        fastest_first: bool = False,
        rows: Sequence[MarkedRun] | None = None,
    ) -> _SolvedSide:
        reference = self.reference
        parts = _parts(self._marked("positive", period, presumed), margin)
        ansatz = Ansatz(reference, parts, rows or self._marked(mark, period, presumed))
        spectrum = ansatz.spectrum()
        if period == 1 and not self.spectrum.polynomials:
            self.spectrum = spectrum
        segments, system = ansatz.system(partial(self._modes, spectrum), fastest_first)
        objective = reference.objective(sequences_of(reference, segments))
        if value is not None:
            system.add(objective - value)
        idle = [run for run in self.pattern.runs("positive", period, presumed) if not run.marked]
        zeros = [Segment(run.name, run.subscript, run.first, run.last, ZERO) for run in idle]
        return _SolvedSide(solved(segments, system) + zeros, objective.replace(system.solution()))

    def _slack_primal(self, period: int, margin: int, value: Term) -> _SolvedSide:
        """The best point for the endless families alone, with a scalar moved to reach the value."""
        reference, program = self.reference, self.reference.program
        runs = self.pattern.runs("tight", period, "families")
        endless = {run.name for run in runs if run.last is None}
        rows = [run for run in runs if run.name in endless]
        best = self._primal(period, margin, presumed="families", rows=rows)
        for at, scalar in enumerate(best.segments):
            if scalar.subscript is not None:
                continue
            cost = reference.value(program.cost.at(scalar.name)) * program.sense
            if not cost.is_zero:
                moved = replace(scalar, value=scalar.value + (value - (best.value or ZERO)) / cost)
                return _SolvedSide([*best.segments[:at], moved, *best.segments[at + 1 :]], value)
        raise Refused("the objective has no scalar")

    def _dual_system(
        self, period: int, margin: int, other_roots: bool
    ) -> tuple[list[Segment], System]:
        reference = self.reference
        parts = _parts(self._marked("weighted", period), margin)
        ansatz = Ansatz(reference, parts, self._marked("exact", period))
        spectrum = ansatz.spectrum()

        def below(limit: fmpq, segment: Segment) -> Sequence[Mode]:
            modes = self._modes(spectrum, segment)
            return [mode for mode in modes if segment.last or reference.number(mode.ratio) < limit]

        # Multipliers may grow if the rows shrink faster; otherwise their series would diverge.
        ratios = {reference.number(mode.ratio) for mode in spectrum.modes()}
        for limit in sorted(ratio for ratio in ratios if ratio >= 1):
            with suppress(Refused):
                return ansatz.system(partial(below, limit), other_roots)
        return ansatz.system(partial(self._modes, spectrum), other_roots)

    def _modes(self, spectrum: Spectrum, segment: Segment) -> list[Mode]:
        """Coefficients that vary with the index can call for poles just before the segment."""
        modes = spectrum.modes()
        if self._poles:
            start = self.reference.number(segment.first)
            ratios = dict.fromkeys([ONE, *(mode.ratio for mode in modes)])
            modes += [Mode(r, -1, shift) for r in ratios for shift in _POLES if start + shift > 0]
        return modes

    def _dual(self, period: int, margin: int, other_roots: bool) -> _SolvedSide:
        segments = solved(*self._dual_system(period, margin, other_roots))
        program = self.reference.program
        value = times(
            program.sense, plus(program.cost.constant, *program.weighted(program.demands()))
        )
        return _SolvedSide(
            segments, self.reference.value(value, sequences_of(self.reference, segments))
        )

    def _recurrent(
        self, primal: _SolvedSide, period: int, margin: int, other_roots: bool
    ) -> _SolvedSide:
        reference, modes = self.reference, []
        tails = [each for each in primal.segments if each.last is None and not each.value.is_zero]
        for root in sorted(self.spectrum.roots, key=reference.number, reverse=other_roots):
            # Several sequences grow together, in the proportions that the primal shows.
            weights = [reference.modes(each.value).get(root, ZERO) for each in tails]
            shares = (
                [ONE] if len(tails) == 1 else [ZERO if w.is_zero else leading(w) for w in weights]
            )
            power = reference.value(Raise(root, INDEX.term))
            modes.append([replace(t, value=s * power) for t, s in zip(tails, shares, strict=True)])
        runs = self._marked("weighted", period), self._marked("exact", period)
        return _SolvedSide(by_recurrence(reference, *runs, modes, margin - 1), None)

    def _contradiction(self, period: int, margin: int) -> Guess:
        """Farkas multipliers, scaled so that the first is 1 or -1, as in the truncation."""
        reference, known = self.reference, self.pattern.vertex.answer.dual
        segments, system = self._dual_system(period, margin, False)
        for first in (each for each in segments[:1] if each.single):
            subscript, place = first.subscript, reference.number(first.first)
            at = () if subscript is None else (int(reference.number(subscript, place).p),)
            system.add(first.value - (1 if known[first.name, at] > 0 else -1))
        dual = _SolvedSide(solved(segments, system), None)
        program = reference.program
        demanded = plus(*program.weighted(program.demands()))
        shortfall = reference.value(demanded, sequences_of(reference, dual.segments))
        guards = [(shortfall, POSITIVE), *self._guards(dual, "weighted", "exact", period)]
        return Guess(None, self._side(dual, True), "infeasible", (*guards, *reference.guards))

    def _ray(self, period: int, margin: int) -> Guess:
        """A family of feasible points with every row tight, whose objective improves with K."""
        reference, program = self.reference, self.reference.certificate
        size = reference.size(fresh("KLN", all_names(program)), fmpq(10**6))
        primal = self._primal(period, margin, -reference.program.sense * size.term)
        writer = Writer(reference)
        starts = _starts(reference, size, self._guards(primal, "positive", "tight", period))
        conditions = (Condition(Name(size.name), ">=", writer.expression(s)) for s in starts)
        family = Family(
            (Parameter(size.name, True, tuple(conditions)),),
            program.primal_relation,
            writer.expression(primal.value or ZERO),
        )
        side = self._side(replace(primal, value=None), False)
        return Guess(side and replace(side, family=family), None, "unbounded")

    def _side(self, solution: _SolvedSide | None, dual: bool) -> Side | None:
        if solution is None:
            return None
        reference, writer, segments = self.reference, Writer(self.reference), solution.segments
        pieces = writer.pieces(in_order(reference, segments), dual=dual)
        if solution.value is None:
            return Side(pieces)
        return Side(pieces, writer.expression(solution.value), reference.number(solution.value))

    def _guards(
        self, solution: _SolvedSide | None, own: Mark, other: Mark, period: int
    ) -> list[Guard]:
        """The signs needed at the ends of each segment, and of each run that has slack."""
        if solution is None:
            return []
        reference, guards = self.reference, list[Guard]()
        signed = {run.name for run in self.pattern.runs(own, period) if run.signed}
        closed = [each for each in solution.segments if not each.value.reads]
        for segment in closed:
            guards.append((segment.value.denominator, NONZERO))
            for end in (
                filter(None, (segment.first, segment.last)) if segment.name in signed else ()
            ):
                guards.append((reference.at(segment.value, end), NONNEGATIVE))
            if segment.last is None and segment.name in signed and not segment.value.is_zero:
                modes = reference.modes(segment.value)
                guards.append((leading(modes[max(modes, key=reference.number)]), NONNEGATIVE))
        sequences = sequences_of(reference, solution.segments)
        for run in (run for run in self.pattern.runs(other, period) if not run.marked):
            for end in filter(None, (run.first, run.last)):
                with suppress(Refused):
                    guards.append((reference.value(run.slack(end), sequences), NONNEGATIVE))
        return [(term, signs) for term, signs in guards if not term.reads]


def _parts(runs: list[MarkedRun], margin: int) -> list[Segment]:
    return [part for run in runs for part in with_margins(run, margin)]


def _starts(reference: ReferencePoint, size: Symbol, guards: list[Guard]) -> list[Term]:
    """The least size at which each sign holds, leaving out those that another one implies."""
    starts = [ONE]
    for term, signs in guards:
        parts = term.coefficients(size) if signs == NONNEGATIVE else {}
        if max(parts, default=0) == 1 and reference.number(parts[1]) > 0:
            starts.append(-parts.get(0, ZERO) / parts[1])
    return reference.greatest(starts)
