"""Induction on an integer that stands in an exponent, a subscript or the end of a sum.

If g(start) >= 0 and g(k + 1) - t g(k) >= 0 for some t >= 0, then g >= 0. Taking t among the
bases of g removes one of its terms each time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from verifier.kernel.binders import proof_binder
from verifier.kernel.context import Context, Goal
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE, NULL, POSITIVE, Signs
from verifier.kernel.formulas import Bind, Function, Holds, Raise, minus, times
from verifier.kernel.labels import Label
from verifier.kernel.logic import Combination, Induction, comparison
from verifier.kernel.powers import power
from verifier.kernel.terms import ONE, ZERO, Exponential, Prefix, Symbol, Term, Value, product
from verifier.kernel.work import Refused
from verifier.search.proofs import Proof
from verifier.search.tactics import Solver, Tactic, first_of
from verifier.symbolic.algebra import Bound, bounds, distinct, is_whole, moved
from verifier.symbolic.samples import live, plausible, typical

_K = proof_binder("k")


def descents(
    goal: Goal, term: Term, signs: Signs, rest: Tactic, solver: Solver
) -> Iterator[Callable[[], Proof]]:
    """An induction from each bound on each such integer. `rest` proves the signs that it leaves."""
    context = goal.context
    for symbol in reversed(live(context)):
        if not any(symbol in _counter(atom) for atom in term.atoms):
            continue
        ends = [b for b in bounds(symbol, context) if is_whole(b.end)]
        in_base = any(isinstance(a, Exponential) and symbol in a.base.symbols for a in term.atoms)
        plans = [(end, True) for end in ends]
        if in_base:
            # Over m^m, let the exponent grow while the base stays.
            plans += [(Bound(start, 1), out) for out in (False, True) for start in (ZERO, ONE)]
        for (end, side), outside in plans:
            function = Function((_K,), moved(term, symbol, _K.term * side, outside=outside))
            if not _may_start(function, end * side, signs, context):
                continue
            ratios = _ratios(term, symbol, side, context)
            rule = Induction(((function, signs),), end * side, symbol.term * side)
            yield partial(solver.by, rule, goal, rest, _base_and_step(ratios, rest, solver))


def bernoulli(
    goal: Goal, term: Term, signs: Signs, rest: Tactic, solver: Solver
) -> Iterator[Callable[[], Proof]]:
    """For `a*s^n + b*t^n`, bound `(s/t)^n` by a polynomial. This helps where s and t involve n.

    With h = s/t - 1, it is at least 1 + nh (Bernoulli's inequality); and it is at most
    1 + nh + (nh)^2 while 0 <= nh <= 1.
    """
    context = goal.context
    powers = [atom for atom in term.atoms if isinstance(atom, Exponential)]
    for exponent in distinct(atom.exponent for atom in powers):
        own = [atom for atom in powers if atom.exponent == exponent]
        parts = list(term.collect(own).items())
        for (up, a), (down, b) in (parts, parts[::-1]) if len(parts) == 2 else ():
            ratio = product(p.base ** (u - d) for p, u, d in zip(own, up, down, strict=True))
            unit = (Holds(product(map(pow, (p.term for p in own), down)), POSITIVE), 1)
            side, rise = 1 if plausible(a, POSITIVE, context) else -1, _K.term * (ratio - 1)
            bound = rise + 1 if side > 0 else rise**2 + rise + 1
            gap = Function((_K,), times(minus(Raise(ratio, _K.term), bound), Term.of(side)))
            for shift in (0, 1, -1):
                count, weight = exponent - shift, a * ratio**shift
                left = weight * bound.replace({_K: count}) + b
                tests = [(count, NONNEGATIVE), (weight * side, POSITIVE), (left, signs)]
                if side < 0:
                    tests += [(ratio - 1, NONNEGATIVE), (ONE - count * (ratio - 1), NONNEGATIVE)]
                if all(plausible(*test, context) for test in tests):
                    excess = [Holds(weight * side, NONNEGATIVE), Holds(gap(count), NONNEGATIVE)]
                    products = (
                        (unit, *((one, 1) for one in excess)),
                        (unit, (Holds(left, signs), 1)),
                    )
                    tactics = _base_and_step([ratio], rest, solver)
                    tactics["rest"] = partial(solver.by, Combination(products), tactic=rest)
                    rule = Induction(((gap, NONNEGATIVE),), ZERO, count)
                    yield partial(solver.by, rule, goal, rest, tactics)


def _base_and_step(ratios: list[Term], rest: Tactic, solver: Solver) -> dict[Label, Tactic]:
    step = partial(_step, ratios=ratios, rest=rest, solver=solver)
    return {"base": solver.at_leaves(rest), "step": solver.at_leaves(step)}


def _counter(atom: object) -> frozenset[Symbol]:
    """The symbols in the atom's exponent, subscript or end."""
    match atom:
        case (
            Exponential(exponent=Term() as place) | Value(index=place) | Prefix(end=Term() as place)
        ):
            return place.symbols
    return frozenset()


def _may_start(function: Function, start: Term, signs: Signs, context: Context) -> bool:
    try:
        return plausible(evaluate(function(start), context), signs, context)
    except Refused:
        return False


def _ratios(term: Term, symbol: Symbol, side: int, context: Context) -> list[Term]:
    """The factor by which each term of the exponential polynomial grows in one step."""
    powers = [a for a in term.atoms if isinstance(a, Exponential) and symbol in a.exponent.symbols]
    steps = [atom.exponent / symbol.term * side for atom in powers]
    if any(symbol in step.symbols for step in steps):
        return [ONE]
    each = [power(a.base, step, context.facts) for a, step in zip(powers, steps, strict=True)]
    found = (product(r**n for r, n in zip(each, ns, strict=True)) for ns in term.collect(powers))
    return sorted(distinct(found), key=lambda ratio: typical(ratio, context))


def _step(goal: Goal, ratios: list[Term], rest: Tactic, solver: Solver) -> Proof:
    """Write g(k + 1) as one of the ratios times g(k), plus a term that is not negative."""
    claim, context = comparison(goal), goal.context
    after = claim.formula
    if not isinstance(after, Bind):
        return rest(goal)
    before = evaluate(Bind(after.binders, (minus(after.values[0], ONE),), after.body), context)
    now, weak = evaluate(after, context), NULL if claim.signs == NULL else NONNEGATIVE

    def attempts() -> Iterator[Callable[[], Proof]]:
        for written in ratios:
            ratio = evaluate(written, context)
            if plausible(gain := now - ratio * before, weak, context):
                carried = ((Holds(ratio, POSITIVE), 1), (Holds(before, claim.signs), 1))
                yield partial(
                    solver.by, Combination((carried, ((Holds(gain, weak), 1),))), goal, rest
                )
        if now.reads:
            yield partial(rest, goal)

    return first_of(goal, attempts())
