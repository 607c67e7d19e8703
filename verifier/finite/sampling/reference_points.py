"""Typical points of a domain, at which a formula is unlikely to hold by coincidence."""

from __future__ import annotations

from random import Random

from flint import fmpq

from verifier.base.errors import InputError
from verifier.finite.evaluation.simplest_fraction import simplest_between
from verifier.finite.evaluation.values import Point, TooLarge
from verifier.finite.sampling.domain import Domain, Interval
from verifier.finite.sampling.points import sample_points
from verifier.language.certificate import Certificate, Parameter

_PRIMES = (7, 11, 13, 17, 19)
_NEXT_INTEGERS = 12


def reference_points(certificate: Certificate, count: int) -> list[Point]:
    """Up to `count` points away from the ends of ranges, with the integer parameters well apart.

    They are the same on every call. If none is found, any points of the domain will do.
    """
    domain, random = Domain(certificate, family=False), Random(1)
    found: dict[tuple[fmpq, ...], Point] = {}
    try:
        for attempt in range(4 * count):
            values: Point = {}
            for place, parameter in enumerate(domain.free):
                intervals = domain.intervals(parameter, values)
                if not intervals:
                    break
                interval = intervals[-1 - attempt % len(intervals)]
                step = 5 + 4 * sum(p.integer for p in domain.free[:place])
                values[parameter.name] = (
                    _integer(interval, step + (random.randrange(attempt + 2) if attempt else 0))
                    if parameter.integer
                    else _real(interval, random, attempt, place)
                )
                if parameter.integer:
                    values[parameter.name] = _next_member(domain, parameter, values)
            if len(values) == len(domain.free) and (point := domain.complete(values)) is not None:
                found.setdefault(tuple(point.values()), point)
            if len(found) == count:
                break
    except TooLarge:
        pass
    return list(found.values()) or sample_points(certificate, count, family=False)


def reference_point(certificate: Certificate) -> Point:
    """The first of the reference points. Raises InputError if there is none."""
    for point in reference_points(certificate, 1):
        return point
    raise InputError(
        "No values of the parameters were found that meet the conditions.",
        "Loosen the conditions under `given`, or choose values with `--set`.",
        certificate.parameters[-1].place,
    )


def plain_point(certificate: Certificate) -> Point:
    """The reference point, with 1 for each real parameter that may be 1."""
    point, domain = reference_point(certificate), Domain(certificate, family=False)
    for parameter in (each for each in domain.free if not each.integer):
        point = domain.complete({**point, parameter.name: fmpq(1)}) or point
    return point


def _integer(interval: Interval, step: int) -> fmpq:
    low, high = interval.low, interval.high
    if low is None:
        return fmpq(step) if high is None else min(high - step, fmpq(step))
    if high is not None and high - low < 2 * step:
        return fmpq(((low + high + 1) / 2).floor())
    return low + step


def _next_member(domain: Domain, parameter: Parameter, values: Point) -> fmpq:
    """The next value that meets the conditions: one on the parity leaves gaps in an interval."""
    start = values[parameter.name]
    onward = (start + step for step in range(_NEXT_INTEGERS))
    return next(
        (n for n in onward if domain.admits(parameter, {**values, parameter.name: n})), start
    )


def _real(interval: Interval, random: Random, attempt: int, place: int) -> fmpq:
    low, high = interval.low, interval.high
    prime = random.choice(_PRIMES) if attempt else _PRIMES[place % len(_PRIMES)]
    share = fmpq(random.randrange(1, prime) if attempt else prime // 2, prime)
    if low is not None and high is not None:
        middle, margin = low + (high - low) * share, (high - low) / 400
        return simplest_between(middle - margin, middle + margin) if low < high else low
    distance = 3 * share
    if low is not None:
        return distance + (low if low.height_bits() < 10 else low.ceil())
    return distance if high is None else (high.floor() - distance if high <= 0 else high * share)
