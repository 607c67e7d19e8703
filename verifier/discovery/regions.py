"""Points of a program's domain, and smaller domains for a guess that does not hold on all of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random

from flint import fmpq

from verifier.discovery.conclusions.domains import Cut, Domains
from verifier.discovery.expressions import number
from verifier.discovery.generic import Guard
from verifier.errors import InputError
from verifier.finite.domain import Domain, Interval
from verifier.finite.ratios import Names, simplest_between
from verifier.finite.sampling import sample_points
from verifier.finite.values import Point, TooLarge, require_declared
from verifier.kernel.facts import ANY, Signs
from verifier.kernel.terms import ZERO, Atom, Prefix, Symbol, Term
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.certificate import Certificate, Parameter
from verifier.language.syntax import Condition, Name
from verifier.search import display
from verifier.search.samples import sign_of, value_at

_SAMPLES, _SAMPLES_FOR_A_PIN, _WORK = 24, 4, 300_000
_PRIMES = (7, 11, 13, 17, 19)
_NEXT_INTEGERS, _MOST_DIVISIONS = 12, 6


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


def _with_condition(certificate: Certificate, condition: Condition) -> Certificate:
    """A condition stands with the last parameter that it mentions. An equation may fix that one."""
    names = Names(certificate)
    mentioned = names.of(condition.left) | names.of(condition.right)
    last = [each for each in certificate.parameters if each.name in mentioned][-1]
    narrow = replace(last, conditions=(*last.conditions, condition))
    if condition.left == Name(last.name) and not names.of(condition.right):
        # A bound that another implies would only clutter the theorem.
        side = condition.relation[0]
        kept = [c for c in last.conditions if not _is_bound(c, last.name, side, names)]
        narrow = replace(last, conditions=_chained(last.name, [*kept, condition], names))
        if side == "=":
            narrow = replace(last, fixed=condition.right)
    parameters = tuple(narrow if each is last else each for each in certificate.parameters)
    return replace(certificate, parameters=parameters)


def _chained(name: str, conditions: list[Condition], names: Names) -> tuple[Condition, ...]:
    """`0 < a <= 3` in place of `a <= 3, a > 0`."""
    lows = [each for each in conditions if _is_bound(each, name, ">", names)]
    highs = [each for each in conditions if _is_bound(each, name, "<", names)]
    if not lows or not highs:
        return tuple(conditions)
    rising = [
        Condition(c.right, "<" if c.relation == ">" else "<=", c.left) if ">" in c.relation else c
        for c in lows + highs
    ]
    return (*rising, *(each for each in conditions if each not in lows + highs))


def _is_bound(condition: Condition, name: str, side: str, names: Names) -> bool:
    if condition.left == Name(name) and not names.of(condition.right):
        return condition.relation[0] == side
    mirrored = {"<": ">", ">": "<"}.get(condition.relation[0])
    return condition.right == Name(name) and not names.of(condition.left) and mirrored == side


def cut(
    certificate: Certificate, reference: Point, guards: Iterable[Guard], domains: Domains
) -> Cut | None:
    """Two parts, of which the first holds the reference, if some guard is seen to fail."""
    with budget(_WORK), suppress(Refused, OutOfWork, InputError):
        for test, opposite in islice(_divisions(certificate, reference, guards), _MOST_DIVISIONS):
            sides = [_with_condition(certificate, each) for each in (test, opposite)]
            if all(generic_points(each, 1) for each in sides):
                break
        else:
            return None
        near, far = (pinned_down(each, domains).parameters for each in sides)
        return Cut(certificate.parameters, test, (near, far))
    return None


def _divisions(
    certificate: Certificate, reference: Point, guards: Iterable[Guard]
) -> Iterator[Iterator[Condition]]:
    symbols = {Symbol(each.name, each.integer) for each in free_parameters(certificate)}
    usable = [(t, signs) for t, signs in dict.fromkeys(guards) if set() < t.symbols <= symbols]
    samples = sample_points(certificate, _SAMPLES, family=False)
    samples += generic_points(certificate, _SAMPLES)
    # A guard may fail only far from every sample, so next it is asked where it fails.
    for aimed in (False, True):
        for term, signs in usable:
            points = _across(certificate, term, reference) if aimed else samples
            for point in (p for p in points if _sign(term, p) not in signs):
                for factor, count in term.factors[1]:
                    here = _sign(factor, reference)
                    if here and _sign(factor, point) not in (here, None):
                        weak = 0 in signs and count > 0 and _sign(factor, point) != 0
                        wanted = frozenset([here, 0] if weak else [here])
                        yield _sides(factor, wanted, reference, point)


def _across(certificate: Certificate, term: Term, reference: Point) -> Iterator[Point]:
    """Points at which a factor of the term has lost the sign that it has at the reference."""
    *earlier, last = certificate.parameters
    for factor, _ in term.factors[1]:
        if (here := _sign(factor, reference)) and not any(
            isinstance(a, Prefix) for a in factor.atoms
        ):
            for sign in (-here, 0):
                beyond = (*last.conditions, display.comparison(factor, frozenset([sign])))
                there = replace(
                    certificate, parameters=(*earlier, replace(last, conditions=beyond))
                )
                with suppress(InputError):  # There are none.
                    yield from sample_points(there, 2, family=False)


def _sign(term: Term, point: Point) -> int | None:
    numbers: dict[Atom, fmpq | None] = {symbol: point[symbol.name] for symbol in term.symbols}
    value = value_at(term, numbers)
    return None if value is None else sign_of(value)


def _sides(factor: Term, signs: Signs, inside: Point, outside: Point) -> Iterator[Condition]:
    symbol = min(factor.symbols, key=lambda each: each.name)
    name, powers = symbol.name, factor.coefficients(symbol)
    if factor.symbols == {symbol} and symbol.integer:
        good, bad = inside[name], outside[name]
        while abs(bad - good) > 1:
            middle = fmpq(((good + bad) / 2).floor())
            good, bad = (middle, bad) if _sign(factor, {name: middle}) in signs else (good, middle)
        yield Condition(Name(name), "<=" if good < bad else ">=", number(good))
        yield Condition(Name(name), ">=" if good < bad else "<=", number(bad))
    elif factor.atoms == (symbol,) and max(powers) == 1:
        root = display.expression(-powers.get(0, ZERO) / powers[1])
        side = sign_of(powers[1].top.leading_coefficient())
        for case in (signs, ANY - signs):
            yield Condition(Name(name), display.RELATIONS[frozenset(side * s for s in case)], root)
    else:
        yield from (display.comparison(factor, case) for case in (signs, ANY - signs))


def pinned_down(certificate: Certificate, domains: Domains) -> Certificate:
    """Fix each parameter that is proved to have only one value, so that formulas simplify."""
    points = sample_points(certificate, _SAMPLES_FOR_A_PIN, family=False)
    for name in (each.name for each in free_parameters(certificate)):
        if len({point[name] for point in points}) == 1:
            value = points[0][name]
            if domains.implies(certificate.parameters, [Condition(Name(name), "=", number(value))]):
                certificate = with_values(certificate, {name: value})
    return certificate
