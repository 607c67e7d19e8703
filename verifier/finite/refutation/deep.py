"""The deep search, for counterexamples that sampling never reaches.

They may lie at a far index, at a large parameter, in a very short interval of a parameter (a
*sliver*), in the limit of a family, or in a dual that leaks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from math import prod

from flint import ctx, fmpq, fmpq_poly

from verifier.base.results import Counterexample
from verifier.finite.evaluation.parameters import all_parameters
from verifier.finite.evaluation.rational_functions import as_rational_function
from verifier.finite.evaluation.roots import real_roots
from verifier.finite.evaluation.simplest_fraction import simplest_between
from verifier.finite.evaluation.values import Evaluator, Point, TooLarge, spelled
from verifier.finite.refutation.enclosures import PRECISION, EnclosedObligations
from verifier.finite.refutation.far_indices import far_failure
from verifier.finite.refutation.leaks import better_point
from verifier.finite.refutation.obligations import Obligations, Reading
from verifier.finite.refutation.probe import FIRST_OFFSETS, LATER_OFFSETS, ONLY_THE_EVIDENCE, Exam
from verifier.finite.sampling.domain import Domain, Interval
from verifier.finite.sampling.points import Sampler
from verifier.finite.sums.c_finite import X, interpolate, pade_approximant
from verifier.language.certificate import Certificate, Parameter

# The work that each way of looking may do, in the evaluator's units.
LEADS_WORK = 80_000
FAR_WORK = 80_000
LARGE_WORK = 110_000
SLIVER_WORK = 80_000
LEAK_WORK = 60_000
WORK_PER_EXAM = 150
MOST_LEADS = 24
SLIVER_SAMPLES = (8, 16, 32, 48)
_DISTANCES = (16, 64, 256, 2**10, 2**12, 2**14, 2**17, 2**20, 2**30, 2**45, 2**64, 2**110)

Tag = tuple[object, ...]


def deep_search(
    certificate: Certificate, leads: Iterable[Mapping[str, fmpq]] = ()
) -> Counterexample | None:
    """A counterexample that `probe` misses. Raises InputError where the file turns out invalid.

    `leads` are parameter values worth trying. They may leave some out, or be outside the domain.
    """
    try:
        hunt = _Hunt(certificate)
    except TooLarge:
        return None
    ways = (
        (LEADS_WORK, hunt.at_leads(list(leads)[:MOST_LEADS])),
        (FAR_WORK, hunt.at_far_indices()),
        (LARGE_WORK, hunt.at_large_integers()),
        (SLIVER_WORK, hunt.in_slivers()),
        (LEAK_WORK, hunt.in_the_limit()),
        (LEAK_WORK, hunt.by_a_better_point()),
    )
    with ctx.workprec(PRECISION):
        for work, attempts in ways:
            hunt.allow(work)
            with suppress(TooLarge):
                for found in attempts:
                    if found:
                        hunt.require_meaning(found)
                        return found
                    if hunt.left <= 0:
                        break
    return None


class _Hunt:
    """The ways of looking. Each yields after every attempt, so that a budget can stop it."""

    def __init__(self, certificate: Certificate) -> None:
        self.certificate = certificate
        self.reading = Reading(certificate)
        self.sampler = Sampler(Domain(certificate))
        self.points = self.sampler.points(10)
        self._visited: list[Point] = []
        self.allow(0)

    def allow(self, work: int) -> None:
        self._work = work + self.sampler.domain.spent
        self._exams: list[Exam] = []

    @property
    def left(self) -> int:
        spent = sum(exam.spent + WORK_PER_EXAM for exam in self._exams)
        return self._work - spent - self.sampler.domain.spent

    def _exam(
        self,
        point: Point,
        budget: int,
        offsets: tuple[int, ...] = LATER_OFFSETS,
        kind: type[Obligations] = Obligations,
    ) -> Exam:
        self._exams.append(Exam(self.reading, point, offsets, budget, kind))
        return self._exams[-1]

    def require_meaning(self, found: Counterexample) -> None:
        """Raises InputError if the file is invalid at that point, as when two pieces overlap."""
        point = {name: fmpq(value) for name, value in found.parameters.items()}
        if len(point) == len(all_parameters(self.certificate)):
            self._exam(point, LEADS_WORK // 4).require_meaning()

    def at_leads(self, leads: list[Mapping[str, fmpq]]) -> Iterator[Counterexample | None]:
        points = []
        for lead in leads:
            point = self.sampler.around({name: fmpq(value) for name, value in lead.items()})
            if point is not None and point not in points:
                points.append(point)
                exam = self._exam(point, LEADS_WORK // 4, FIRST_OFFSETS[:5])
                exam.require_meaning()
                yield exam.first_failure()
                if exam.skipped:
                    yield self._exam(
                        point, LEADS_WORK // 4, kind=EnclosedObligations
                    ).first_failure()
        self.points[1:1] = [point for point in points if point not in self.points][:3]

    def at_far_indices(self) -> Iterator[Counterexample | None]:
        for point in self.points:
            yield far_failure(self._exam(point, FAR_WORK))

    def at_large_integers(self) -> Iterator[Counterexample | None]:
        """Moves one integer parameter ever further out.

        The others keep their values, take their second candidates, or move along with it.
        """
        integers = [each for each in self.sampler.domain.free if each.integer]
        paths = [
            self._outward(parameter, start, style)
            for start in self.points[:2]
            for style in ("alone", "ends", "along")
            for parameter in integers
        ]
        # The first paths are followed to their end, but not at the cost of all the others.
        for batch in (paths[: len(integers)], paths[len(integers) :]):
            for _ in range(2 * len(_DISTANCES)):
                for path in batch:
                    yield next(path, None)

    def _outward(
        self, parameter: Parameter, start: Point, style: str
    ) -> Iterator[Counterexample | None]:
        name = parameter.name

        def point_at(value: fmpq) -> Point | None:
            wanted = {**start, name: value} if style == "alone" else {name: value}
            if style == "along":
                wanted = {each.name: value for each in self.sampler.domain.free if each.integer}
            point = self.sampler.around(wanted, rank=style == "ends")
            return point if point is not None and point[name] == value else None

        for sign in (1, -1):
            good, hopeless = start[name], set[Tag]()
            for distance in _DISTANCES:
                value = start[name] + sign * distance
                point = point_at(value)
                if point is None:
                    break
                if point in self._visited:
                    good = value
                    continue
                self._visited.append(point)
                exam = self._large_exam(point)
                for comparison in exam.comparisons():
                    if comparison.tag in hopeless:
                        continue
                    if found := exam.failure(comparison):
                        yield self._earliest(found, comparison.tag, good, value, point_at)
                    if exam.latest is None:
                        hopeless.add(comparison.tag)
                good = value
                yield None

    def _large_exam(self, point: Point) -> Exam:
        return self._exam(point, LARGE_WORK // 8, (0, 1), EnclosedObligations)

    def _earliest(
        self,
        found: Counterexample,
        tag: Tag,
        good: fmpq,
        bad: fmpq,
        point_at: Callable[[fmpq], Point | None],
    ) -> Counterexample:
        """Bisects for the value at which this comparison starts to fail."""
        self.allow(LARGE_WORK)
        while abs(bad - good) > 1 and self.left > 0:
            middle = fmpq(((good + bad) / 2).floor())
            point = point_at(middle)
            earlier = None if point is None else _failure_of(self._large_exam(point), tag)
            good, bad, found = (good, middle, earlier) if earlier else (middle, bad, found)
        return found

    def in_slivers(self) -> Iterator[Counterexample | None]:
        domain = self.sampler.domain
        for start in self.points[: 4 if len(domain.free) > 1 else 1]:
            for parameter in sorted(domain.free, key=lambda each: each.integer):
                before = domain.free[: domain.free.index(parameter)]
                earlier = {each.name: start[each.name] for each in before}
                for interval in domain.intervals(parameter, earlier):
                    if start[parameter.name] in interval:
                        yield from self._along(parameter, start, interval)

    def _along(
        self, parameter: Parameter, start: Point, interval: Interval
    ) -> Iterator[Counterexample | None]:
        """Guesses each slack as a rational function of the parameter, and looks between roots."""
        name = parameter.name
        slacks: dict[Tag, dict[fmpq, fmpq]] = {}
        settled: set[Tag] = set()
        for count, value in enumerate(
            _interpolation_nodes(interval, start[name], parameter.integer), 1
        ):
            point = self.sampler.around({**start, name: value})
            if point is None or point[name] != value:
                continue
            exam = self._exam(point, SLIVER_WORK // 8)
            for comparison in exam.comparisons():
                if comparison.tag not in settled:
                    if found := exam.failure(comparison):
                        yield found
                    if exam.latest is not None:
                        slacks.setdefault(comparison.tag, {})[value] = (
                            exam.latest[0] - exam.latest[1]
                        )
            yield None
            for tag in [tag for tag in slacks if count in SLIVER_SAMPLES or count == 3]:
                samples = slacks[tag]
                self._work -= len(samples) ** 2
                roots = _sign_changes(samples)
                if roots is not None:
                    settled.add(tag)
                    del slacks[tag]
                    for candidate in _near(roots, interval, parameter.integer):
                        point = self.sampler.around({**start, name: candidate})
                        if point is not None and point[name] == candidate:
                            yield _failure_of(self._exam(point, SLIVER_WORK // 8), tag)
            if not slacks:
                return

    def in_the_limit(self) -> Iterator[Counterexample | None]:
        """A family's bound, if it is a rational function of the size, must reach the claim."""
        certificate, family, claim = (
            self.certificate,
            self.certificate.family,
            self.certificate.claim,
        )
        if family is None or claim is None:
            return
        sign = 1 if family.relation == ">=" else -1
        for point in self.points:
            own = {each.name: point[each.name] for each in certificate.parameters}
            evaluator = Evaluator(certificate, own, LEAK_WORK // len(self.points))
            size = family.parameters[0].name
            quotient = as_rational_function(evaluator, self.reading.names, family.bound, size)
            if quotient is None:
                continue
            degree = quotient.denominator.degree()
            limit = (
                quotient.numerator[max(degree, quotient.numerator.degree())]
                / quotient.denominator[degree]
            )
            endless = quotient.numerator.degree() > degree
            claimed = None if claim.value is None else evaluator.number(claim.value, {})
            if sign * limit < 0 if endless else claimed is None or sign * (limit - claimed) < 0:
                yield Counterexample(
                    obligation="limit",
                    subject="the limit of the family's bound",
                    parameters=spelled(own),
                    index=None,
                    left=_infinity(-sign) if endless else str(limit),
                    relation=family.relation,
                    right=_infinity(sign) if claimed is None else str(claimed),
                    exact=not endless and claimed is not None,
                    reason=ONLY_THE_EVIDENCE,
                )

    def by_a_better_point(self) -> Iterator[Counterexample | None]:
        """A leak often opens only towards an end of the domain, so ends are tried early."""
        ends = [self.sampler.around({}, rank) for rank in (0, 1, 2)]
        points = [point for point in ends if point is not None] + self.points
        distinct = [point for place, point in enumerate(points) if point not in points[:place]]
        for point in distinct[:4]:
            yield better_point(self.certificate, point, LEAK_WORK // 2)


def _failure_of(exam: Exam, tag: Tag) -> Counterexample | None:
    same = (comparison for comparison in exam.comparisons() if comparison.tag == tag)
    return next(filter(None, map(exam.failure, same)), None)


def _infinity(sign: int) -> str:
    return "infinity" if sign > 0 else "-infinity"


def _interpolation_nodes(interval: Interval, start: fmpq, integer: bool) -> list[fmpq]:
    """Distinct values of the interval that are short to write."""
    low, high, count = interval.low, interval.high, SLIVER_SAMPLES[-1]
    if integer or low is None or high is None:
        step = fmpq(1 if integer else 3, 1 if integer else 7)
        values = [start + sign * k * step for k in range(count) for sign in (1, -1)]
    else:
        cuts = [low + (high - low) * k / count for k in range(count + 1)]
        inner = [simplest_between(*ends) for ends in pairwise(cuts)] if low < high else []
        values = sorted(inner, key=lambda value: value.q)
    return [value for value in dict.fromkeys(values) if value in interval][:count]


def _sign_changes(samples: dict[fmpq, fmpq]) -> list[tuple[fmpq, fmpq]] | None:
    """Where the rational function through the samples may change its sign, if there is one."""
    places, values = list(samples), list(samples.values())
    if len(values) >= 3 and all(value == values[0] for value in values):
        return []
    if sum(value.height_bits() for value in values) > 40_000:
        return []
    modulus = prod((X - place for place in places), start=fmpq_poly([1]))
    fraction = pade_approximant(interpolate(places, values), modulus)
    return None if fraction is None else real_roots(fraction)


def _near(roots: list[tuple[fmpq, fmpq]], interval: Interval, integer: bool) -> list[fmpq]:
    """A value between each two neighbouring roots in the interval, and each rational root."""
    roots = [(low, high) for low, high in roots if low in interval and high in interval]
    if integer or not roots:
        return sorted({fmpq(low.floor() + step) for low, _ in roots for step in (-1, 0, 1)})
    lows = [interval.low, *(high for _, high in roots)]
    highs = [*(low for low, _ in roots), interval.high]
    gaps = [(a, b) for a, b in zip(lows, highs, strict=True) if a is None or b is None or a < b]
    return [simplest_between(*gap) for gap in gaps] + [low for low, high in roots if low == high]
