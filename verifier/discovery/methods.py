"""Runs the methods of guessing on one domain, the cheapest first."""

from __future__ import annotations

from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, product

from flint import fmpq

from verifier.base.errors import InputError
from verifier.discovery.conclusions.proving import Attempt, Referee
from verifier.discovery.guesses import Guess
from verifier.discovery.numbers import recognition
from verifier.discovery.numbers.extrapolation import Extrapolated, diverges, limit
from verifier.discovery.numbers.feasible import best_point
from verifier.discovery.numbers.numeric_evidence import NumericEvidence, symbolic_guess
from verifier.discovery.reference_point import ReferencePoint
from verifier.discovery.structure.characteristic import Spectrum
from verifier.discovery.structure.growth import PLAIN_GROWTH, GrowthModes, growth
from verifier.discovery.structure.patterns import ROWS, Pattern
from verifier.discovery.structure.slackness import Structure
from verifier.discovery.structure.windows import numeric_windows, symbolic_windows
from verifier.discovery.truncations import Truncations
from verifier.finite.evaluation.parameters import with_values
from verifier.finite.evaluation.values import TooLarge, describe
from verifier.finite.refutation.probe import probe
from verifier.finite.sampling.reference_points import reference_point
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.certificate import Certificate

_SETUP_WORK = 300_000
_MOST_BOUNDS, _POINTS_FOR_A_BOUND = 3, 4


@dataclass
class Methods:
    """Guesses for one program, each offered to the referee.

    `near` is the first guess that is right at the reference point, but was not proved. `halves` are
    guesses with only a primal or only a dual, which may still give a bound.
    """

    program: Certificate
    referee: Referee
    near: Guess | None = None
    halves: list[Guess] = field(default_factory=list)
    _structure: Structure | None = None
    _guessed: int = 0

    @cached_property
    def truncations(self) -> Truncations:
        return Truncations(self.program, reference_point(self.program))

    def by_structure(self) -> Attempt | None:
        where = describe(self.truncations.point)
        self.referee.say(f"reading the structure of a truncation{where and ' at ' + where}")
        with budget(_SETUP_WORK), suppress(Refused, OutOfWork, TooLarge):
            reference = ReferencePoint(self.program, self.truncations.point)
            self._structure = Structure(Pattern(reference, self.truncations))
        with suppress(TooLarge):
            for guess in self._structure.guesses() if self._structure else ():
                if (proof := self._offer(guess)) or self.near is not None:
                    return proof
        return None

    def by_numbers(self) -> Attempt | None:
        self.referee.say("extrapolating the solutions of larger truncations")
        with suppress(TooLarge):
            for guess in self._numerical_guesses():
                if guess is not None and (proof := self._offer(guess)):
                    return proof
        return None

    def _numerical_guesses(self) -> Iterator[Guess | None]:
        truncations = self.truncations
        if truncations.answer(ROWS).status != "infeasible":
            yield symbolic_guess(truncations, recognition.solution)
        if self.optima is None and self.status == "infeasible":
            yield symbolic_guess(truncations, recognition.contradiction)
            return
        if self.optima is not None and diverges(self.optima):
            yield from self._windows()
        yield symbolic_guess(truncations, self._best_point, _POINTS_FOR_A_BOUND)
        if truncations.endless:
            yield symbolic_guess(truncations, recognition.truncated_dual, _POINTS_FOR_A_BOUND)
        # The two sides may have come by different methods.
        pairs = product(self.halves, repeat=2)
        equal = [(a, b) for a, b in pairs if a.primal and b.dual and a.number == b.number]
        yield from (replace(one, dual=other.dual) for one, other in equal)

    def _windows(self) -> list[Guess]:
        found, ratios = list[Guess](), (*self.growth.near_misses, fmpq(2), fmpq(1))
        for guesses in (
            partial(symbolic_windows, spectrum=self.spectrum),
            partial(numeric_windows, ratios=ratios),
        ):
            with budget(_SETUP_WORK), suppress(Refused, OutOfWork):
                found += guesses(
                    ReferencePoint(self.program, self.truncations.point), self.truncations
                )
        return found

    def _best_point(self, truncations: Truncations) -> NumericEvidence | None:
        found = (best_point(truncations, modes) for modes in self.growth.shapes)
        sense = truncations.instance.sense
        return min(
            filter(None, found),
            key=lambda s: (s.claim != "unbounded", sense * s.value),
            default=None,
        )

    def _offer(self, guess: Guess) -> Attempt | None:
        if not guess.whole:
            self.halves.append(guess)
            return None
        self._guessed += 1
        # The first guess is nearly always right, and spares us the larger truncations.
        if self._guessed > 1 and not self._plausible(guess):
            return None
        certificate = guess.certificate(self.program)
        if not self._holds_here(certificate):
            self.halves += [replace(guess, dual=None)] if guess.claim == "optimum" else []
            return None
        proof = self.referee.proof(certificate)
        if proof is None and self.near is None and self._plausible(guess):
            self.near = guess
            self.halves += [replace(guess, dual=None)] if guess.claim == "optimum" else []
        return proof

    def _holds_here(self, certificate: Certificate) -> bool:
        """Whether samples at the reference point find nothing wrong."""
        try:
            return probe(with_values(certificate, self.truncations.point)) is None
        except InputError:
            return False

    def _plausible(self, guess: Guess) -> bool:
        """Whether the guess's value is near the limit of the truncations' optima.

        A wrong characteristic root also gives a primal and a dual of equal value.
        """
        if guess.claim != "optimum" or guess.number is None or self.optima is None:
            return True
        estimate = self.estimate
        return estimate is not None and abs(guess.number - estimate.value) <= 100 * estimate.error

    @cached_property
    def optima(self) -> list[fmpq] | None:
        with suppress(TooLarge):
            return recognition.optima(self.truncations)
        return None

    @cached_property
    def status(self) -> str | None:
        """The status of the largest truncation, if it can be solved."""
        with suppress(TooLarge):
            return self.truncations.answer(recognition.LADDER[-1]).status
        return None

    @cached_property
    def estimate(self) -> Extrapolated | None:
        return None if self.optima is None or diverges(self.optima) else limit(self.optima)

    @cached_property
    def spectrum(self) -> Spectrum:
        return self._structure.late_spectrum() if self._structure else Spectrum()

    @cached_property
    def growth(self) -> GrowthModes:
        if self._structure is None:
            return PLAIN_GROWTH
        return growth(self._structure.reference, self.spectrum)

    def bounds(self, but: Container[str] = ()) -> list[Attempt]:
        """The best bound from each side that the kernel accepts, the primal's first."""
        sense, found = -1 if self.program.maximize else 1, list[Attempt]()
        for primal, order in ((True, sense), (False, -sense)):
            if ("<=" if order > 0 else ">=") in but:
                continue
            halves = [g for g in self.halves if (g.primal if primal else g.dual)]
            halves = [g for g in halves if g.number is not None and not self._too_good(g, order)]
            halves.sort(key=lambda g: order * (g.number or 0))
            texts = dict.fromkeys(each.certificate(self.program) for each in halves)
            proofs = map(self.referee.proof, islice(filter(self._holds_here, texts), _MOST_BOUNDS))
            found += filter(None, [next(filter(None, proofs), None)])
        return found

    def _too_good(self, guess: Guess, order: int) -> bool:
        """Whether the guess's bound lies beyond the estimated optimum, and so is likely false."""
        if self.estimate is None or guess.number is None:
            return False
        return order * (self.estimate.value - guess.number) > 100 * self.estimate.error
