"""Points of a program's domain to guess at, and the program at given values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from random import Random

from flint import fmpq

from verifier.base.errors import InputError
from verifier.discovery.expressions import number
from verifier.finite.evaluation.parameters import require_declared
from verifier.finite.evaluation.simplest_fraction import simplest_between
from verifier.finite.evaluation.values import Point, TooLarge
from verifier.finite.sampling.domain import Domain, Interval
from verifier.finite.sampling.points import sample_points
from verifier.language.certificate import Certificate, Parameter

_PRIMES = (7, 11, 13, 17, 19)
_NEXT_INTEGERS = 12


def free_parameters(certificate: Certificate) -> list[Parameter]:
    return [each for each in certificate.parameters if each.fixed is None]


def generic_points(certificate: Certificate, count: int) -> list[Point]:
    """Points without coincidences: no end of a range, and integers well apart. Always the same."""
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
    for point in generic_points(certificate, 1):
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
    """An interval may have gaps, as with a condition on the parity."""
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


def with_values(certificate: Certificate, values: Mapping[str, fmpq]) -> Certificate:
    """The program with these parameters fixed. Raises InputError if they cannot be."""
    require_declared(replace(certificate, family=None), values)
    known = {each.name: each for each in certificate.parameters}
    fixed = Domain(certificate, family=False).fixed
    for name, value in values.items():
        if fixed.get(name, value) != value:
            message = f"The file fixes {name} at {fixed[name]}, so it cannot be {value}."
            raise InputError(message, f"Give no value for {name}.", known[name].place)
        known[name] = replace(known[name], fixed=number(value))
    narrow = replace(certificate, parameters=tuple(known.values()))
    sample_points(narrow, 1, family=False)
    return narrow
