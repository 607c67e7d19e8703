"""Guesses how to divide a domain when a guess holds on only a part of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from flint import fmpq

from verifier.base.errors import InputError
from verifier.discovery.conclusions.domains import Cut, Domains, narrowed
from verifier.discovery.reference_point import Guard
from verifier.finite.evaluation.mentions import Mentions
from verifier.finite.evaluation.parameters import free_parameters, with_values
from verifier.finite.evaluation.values import Evaluator, Point
from verifier.finite.refutation.probe import probe
from verifier.finite.sampling.points import sample_points
from verifier.finite.sampling.reference_points import reference_points
from verifier.kernel.facts import ANY, Signs
from verifier.kernel.terms import ZERO, Atom, Prefix, Symbol, Term
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.certificate import Certificate
from verifier.language.syntax import Condition, Name, number
from verifier.symbolic import display
from verifier.symbolic.samples import sign_of, value_at

_SAMPLES, SAMPLES_BEFORE_FIXING, _WORK = 24, 4, 300_000
_MOST_DIVISIONS = 6


def cut(
    certificate: Certificate,
    reference: Point,
    guards: Iterable[Guard],
    domains: Domains,
    guesses: Sequence[Certificate] = (),
) -> Cut | None:
    """Divides the domain where some guard fails. The first part has the reference point.

    The first part also gets the next integer, if the `guesses` still pass the samples there.
    """
    with budget(_WORK), suppress(Refused, OutOfWork, InputError):
        for side, other in islice(_divisions(certificate, reference, guards), _MOST_DIVISIONS):
            for test, opposite in _with_ties(side, other, guesses):
                sides = [_with_condition(certificate, each) for each in (test, opposite)]
                if all(_inhabited(each) for each in sides):
                    near, far = (fix_forced_values(each, domains).parameters for each in sides)
                    return Cut(certificate.parameters, test, (near, far))
    return None


def _inhabited(certificate: Certificate) -> bool:
    with suppress(InputError):
        return bool(reference_points(certificate, 1))
    return False


def _with_ties(
    test: Condition, opposite: Condition, guesses: Sequence[Certificate]
) -> Iterator[tuple[Condition, Condition]]:
    """The division moved on by one integer, if the guesses hold there; then as it is.

    A guard is often strict only because a tie had to go one way.
    """
    if (
        guesses
        and isinstance(test.left, Name)
        and {test.relation, opposite.relation} == {"<=", ">="}
    ):
        with suppress(InputError):
            edge = Evaluator(guesses[0], {}).number(opposite.right, {})
            if not any(probe(with_values(each, {test.left.name: edge})) for each in guesses):
                beyond = edge + (1 if test.relation == "<=" else -1)
                yield replace(test, right=opposite.right), replace(opposite, right=number(beyond))
    yield test, opposite


def _divisions(
    certificate: Certificate, reference: Point, guards: Iterable[Guard]
) -> Iterator[Iterator[Condition]]:
    """Pairs of opposite conditions, each on the sign of a factor of a guard that fails."""
    symbols = {Symbol(each.name, each.integer) for each in free_parameters(certificate)}
    usable = [(t, signs) for t, signs in dict.fromkeys(guards) if set() < t.symbols <= symbols]
    samples = sample_points(certificate, _SAMPLES, family=False)
    samples += reference_points(certificate, _SAMPLES)
    # A guard may fail only far from every sample, so the second round looks where it fails.
    for aimed in (False, True):
        for term, signs in usable:
            points = _across(certificate, term, reference) if aimed else samples
            for point in (p for p in points if _sign(term, p) not in signs):
                for factor, count in term.factors[1]:
                    here, there = _sign(factor, reference), _sign(factor, point)
                    if here is None or there is None or here == there or not (here or aimed):
                        continue
                    weak = 0 in signs and count > 0 and there != 0
                    wanted = [here or -there, 0] if weak or not here else [here]
                    yield _sides(factor, frozenset(wanted), reference, point)


def _across(certificate: Certificate, term: Term, reference: Point) -> Iterator[Point]:
    """Points at which a factor of the term has another sign than at the reference."""
    factors = (f for f, _ in term.factors[1] if not any(isinstance(a, Prefix) for a in f.atoms))
    for factor, sign in product(factors, (1, -1, 0)):
        if sign != _sign(factor, reference):
            beyond = display.comparison(factor, frozenset([sign]))
            there = replace(certificate, parameters=narrowed(certificate.parameters, beyond))
            with suppress(InputError):  # There are none.
                yield from sample_points(there, 2, family=False)


def _sign(term: Term, point: Point) -> int | None:
    numbers: dict[Atom, fmpq | None] = {symbol: point[symbol.name] for symbol in term.symbols}
    value = value_at(term, numbers)
    return None if value is None else sign_of(value)


def _sides(factor: Term, signs: Signs, inside: Point, outside: Point) -> Iterator[Condition]:
    """The condition that the factor has these signs, then its opposite."""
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


def fix_forced_values(certificate: Certificate, domains: Domains) -> Certificate:
    """Fixes each parameter that is proved to have only one value, so that formulas simplify."""
    points = sample_points(certificate, SAMPLES_BEFORE_FIXING, family=False)
    for name in (each.name for each in free_parameters(certificate)):
        if len({point[name] for point in points}) == 1:
            value = points[0][name]
            if domains.implies(certificate.parameters, [Condition(Name(name), "=", number(value))]):
                certificate = with_values(certificate, {name: value})
    return certificate


def _with_condition(certificate: Certificate, condition: Condition) -> Certificate:
    """Adds the condition to the last parameter that it mentions. An equation may fix that one."""
    names = Mentions(certificate)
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


def _chained(name: str, conditions: list[Condition], names: Mentions) -> tuple[Condition, ...]:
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


def _is_bound(condition: Condition, name: str, side: str, names: Mentions) -> bool:
    if condition.left == Name(name) and not names.of(condition.right):
        return condition.relation[0] == side
    mirrored = {"<": ">", ">": "<"}.get(condition.relation[0])
    return condition.right == Name(name) and not names.of(condition.left) and mirrored == side
