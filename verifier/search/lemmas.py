"""Lemmas about the recurrences of a primal or a dual, proved before any obligation is tried.

A closed form is best. Failing that, deflate: cancel characteristic roots until the recurrence's
weights are positive. The sign and a bound on the growth then follow by induction.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from flint import fmpq

from verifier.kernel.binders import proof_binder
from verifier.kernel.context import Context, Goal, Recurrence, Rule
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE, NULL, POSITIVE
from verifier.kernel.formulas import (
    Formula,
    Function,
    Raise,
    Read,
    Series,
    When,
    absolute,
    minus,
    parts,
    plus,
    times,
)
from verifier.kernel.recurrences import Deflate, Grows, PositiveWeights, Recur
from verifier.kernel.terms import ONE, ZERO, Exponential, Term, product
from verifier.kernel.work import Refused
from verifier.search.goals import prove
from verifier.search.proofs import Proof, step
from verifier.search.signs import SOLVER
from verifier.search.tactics import Stuck, Tactic, at_most
from verifier.search.trace import trying
from verifier.symbolic.algebra import distinct, root_of
from verifier.symbolic.asymptotics import late
from verifier.symbolic.closed_forms import closed_forms
from verifier.symbolic.guessing import characteristic_roots
from verifier.symbolic.pieces import is_endless, map_reads, shape
from verifier.symbolic.samples import plausible, typical

_J, _K = proof_binder("j"), proof_binder("k")
_LEMMA_WORK = 100_000
_MOST_DEFLATIONS = 4
_NUMERIC_RATES = [Term.of(fmpq(top, 64)) for top in (8, 16, 24, 32, 40, 48, 52, 56, 60, 62, 63)]
_NUMERIC_RATES += [Term.of(fmpq(1023, 1024))]


class Spine:
    """A chain of lemmas, each proved on the side, and the goal that is left after them."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        # Each rule, with a proof of each goal that it leaves, and None for the one that goes on.
        self._links: list[tuple[Rule, list[Proof | None]]] = []

    def add(self, rule: Rule) -> bool:
        """Whether the rule's side conditions are proved. If not, the chain stays as it was."""
        with trying((Stuck, Refused), rule), at_most(_LEMMA_WORK, self.goal):
            self.link(rule, lambda side: SOLVER.solve(side, prove))
            return True
        return False

    def link(self, rule: Rule, prove_side: Tactic) -> None:
        goals = step(rule, self.goal)
        self._links.append((rule, [None if g.label == "rest" else prove_side(g) for g in goals]))
        [self.goal] = (left for left in goals if left.label == "rest")

    def close(self, proof: Proof) -> Proof:
        """The proof of the first goal, given one of the goal that is left."""
        for rule, sides in reversed(self._links):
            proof = Proof(rule, tuple(side or proof for side in sides))
        return proof


def learn_sequences(spine: Spine, suggested: list[Term], growth: bool) -> None:
    """Add lemmas on each recurrence. `suggested` has roots to try; `growth` asks for a rate too."""
    for name in _in_reading_order(spine.goal.context):
        if not any(piece.recursive for piece in spine.goal.context.sequences[name]):
            continue
        with trying(Stuck, "find a closed form for {}", name), at_most(_LEMMA_WORK, spine.goal):
            guessing = partial(trying, Refused, "guess it from the first entries")
            if any(spine.add(rule) for rule in closed_forms(name, spine.goal.context, guessing)):
                continue
        with trying(Refused, "bound {} by its recurrence", name):
            _learn_bounds(spine, name, suggested, growth)
            _thin_out(spine, name)


def _in_reading_order(context: Context) -> list[str]:
    """The sequences, each after those that its pieces read."""
    order: list[str] = []

    def visit(thing: object, within: str) -> None:
        if isinstance(thing, Read) and thing.sequence != within:
            enter(thing.sequence)
        for part in parts(thing):
            visit(part, within)

    def enter(name: str) -> None:
        if name not in order:
            visit(tuple(piece.value for piece in context.sequences[name]), name)
            order.append(name)

    for name in context.sequences:
        enter(name)
    return order


def stated(name: str, context: Context) -> Recurrence | None:
    """The recurrence that the pieces spell out, from where the last recursive one starts."""
    form = shape(name, context)
    if form is None or form.order is None:
        return None
    lagged = proof_binder("lagged")

    def with_entries(change: Formula | None) -> Formula:
        """The definition, with the sequence's own entries at 0, but for 1 at `change`."""

        def entry(read: Read) -> Formula:
            if read.sequence != name:
                return read
            return ZERO if change is None else When(minus(read.index, change), NULL, ONE)

        own = context.sequences[name]
        return plus(*(piece.span.at((_J.term,), map_reads(piece.value, entry)) for piece in own))

    forcing = with_entries(None)
    unit = Function((lagged,), minus(with_entries(lagged.term), forcing))
    weight = Function((_J, _K), unit(_J.term - _K.term))
    return Recurrence(name, form.start, form.order, weight, Function((_J,), forcing))


def _learn_bounds(spine: Spine, name: str, suggested: list[Term], growth: bool) -> None:
    law = stated(name, spine.goal.context)
    if law is None:
        raise Refused("the recurrence has no fixed start and order")
    if not spine.add(Recur(law)):
        return
    endless = any(p.recursive and is_endless(p.span) for p in spine.goal.context.sequences[name])
    roots = distinct([*_own_roots(law, spine.goal.context), *suggested]) if endless else []
    positive = spine.add(PositiveWeights())
    for _ in range(_MOST_DEFLATIONS):
        if positive and (not growth or not endless or _learn_growth(spine, roots)):
            return
        if not _deflate(spine, roots):
            break
        positive = positive or spine.add(PositiveWeights())
    if growth and endless and not _learn_growth(spine, roots):
        # The rows' own coefficients may fall fast enough for a sequence that does not.
        any(spine.add(Grows(ratio)) for ratio in (ONE, *roots, Term.of(2)))


def _thin_out(spine: Spine, name: str) -> None:
    """Replace a long recurrence with geometric weights by one of few terms, which can be summed."""
    context = spine.goal.context
    form, law, j, k = shape(name, context), stated(name, context), _J.term, _K.term
    if form is None or law is None or not form.dense:
        return
    for rule in strict_growth(context):
        spine.add(rule)
    long = context.assume(evaluate(law.order, context) - 4, POSITIVE)
    second, third = (evaluate(law.weight(law.start, Term.of(lag)), long) for lag in (2, 3))
    root = third / second

    def weight(at: Term, lag: Term) -> Formula:
        return When(lag, POSITIVE, When(law.order - lag, NONNEGATIVE, law.weight(at, lag)))

    weights = plus(weight(j, k), times(-root, weight(j - 1, k - 1)), When(k - 1, NULL, root))
    forcing = minus(law.forcing(j), times(root, law.forcing(j - 1)))
    functions = Function((_J, _K), weights), Function((_J,), forcing)
    spine.add(Recur(Recurrence(name, law.start + 1, law.order + 1, *functions)))


def contraction(context: Context) -> tuple[Term, Term] | None:
    """The known rate of the last recurrence, and the sum of its weights at that rate."""
    law = context.recurrence
    known = [growth for growth in context.growth if law and growth.sequence == law.sequence]
    if law is not None and known and not any(growth.strict for growth in known):
        with trying(Refused, "add up the weights of the recurrence"):
            return known[0].ratio, _pull(law, known[0].ratio, context)
    return None


def strict_growth(context: Context) -> Iterator[Grows]:
    """The step from O(ratio^j) to o(ratio^j), if the samples allow it."""
    found = contraction(context)
    if found is not None and plausible(ONE - found[1], POSITIVE, context):
        yield Grows(*found)


def _own_roots(law: Recurrence, context: Context) -> list[Term]:
    """Terms that may be characteristic roots, as read off the recurrence's weights."""
    order, found = evaluate(law.order, context), list[Term]()
    with trying(Refused, "find the characteristic roots"):
        if order.number is not None:
            lags = range(1, int(order.number.p) + 1)
            weights = [evaluate(law.weight(law.start, Term.of(k)), context) for k in lags]
            return [root for root, _ in characteristic_roots(weights) if not root.is_zero]
        # The last weight is divided by root^order, so its own powers of the order suggest roots.
        last = evaluate(law.weight(law.start, law.order), context)
        symbol = min(order.symbols, key=lambda symbol: symbol.key)
        powers = [a for a in last.atoms if isinstance(a, Exponential) and a.exponent == symbol.term]
        for up in last.numerator.collect(powers):
            for down in last.denominator.collect(powers):
                counts = (a - b for a, b in zip(up, down, strict=True))
                whole = product(a.base**n for a, n in zip(powers, counts, strict=True))
                slope = order.coefficients(symbol)[1].number
                if slope is not None and slope > 0 and (root := root_of(whole, int(slope.p))):
                    found.append(root)
    return found


def _deflate(spine: Spine, roots: list[Term]) -> bool:
    """Whether one of these roots is cancelled from the last recurrence."""
    context = spine.goal.context
    with trying(Refused, "cancel a characteristic root"):
        if (law := context.recurrence) is None or not roots:
            raise Refused("no rational root is known")
        for root in roots:
            with trying(Refused, "cancel {}", root):
                if not _is_root(law, root, context):
                    raise Refused("the characteristic polynomial is not 0 there")
                if spine.add(Deflate(root, _forcing(law, root, context))):
                    return True
    return False


def _is_root(law: Recurrence, root: Term, context: Context) -> bool:
    lags = (_K.term - 1, law.order - _K.term)
    pull = Series(_K, lags, times(law.weight(law.start, _K.term), Raise(root, -_K.term)))
    return plausible(evaluate(minus(pull, ONE), context), NULL, context)


def _forcing(law: Recurrence, root: Term, context: Context) -> Function:
    """The forcing term of the deflated recurrence: the old one, summed against root^j."""
    if all(term.is_zero for term in late(law.forcing, context).terms):
        return Function((_J,), ZERO)
    pushed = times(law.forcing(_K.term), Raise(root, _J.term - _K.term))
    return Function((_J,), times(-ONE, Series(_K, (_K.term - _J.term - 1,), pushed)))


def _pull(law: Recurrence, ratio: Term, context: Context) -> Term:
    """The sum of the absolute weights in the recurrence for entry j over `ratio^j`, for large j."""
    lags = (_K.term - 1, law.order - _K.term)

    def at(index: Term) -> Formula:
        return Series(_K, lags, times(absolute(law.weight(index, _K.term)), Raise(ratio, -_K.term)))

    found = late(at, context)
    if found.index in found.terms[0].symbols:
        raise Refused("the weights vary")
    return found.terms[0]


def _rates(law: Recurrence, suggested: list[Term], context: Context) -> Iterator[Term]:
    """Ratios that may bound the sequence's growth: the suggested ones first, then plain numbers."""
    forced = []
    with trying(Refused, "find the growth of the forcing term"):
        forced = late(law.forcing, context).ratios()
    exact = distinct([*suggested, *forced, *((ratio + 1) / 2 for ratio in forced)])
    exact.sort(key=lambda ratio: typical(ratio, context))
    order = evaluate(law.order, context)
    # Over a symbolic order, no fixed number will do: the rate has to come closer and closer to 1.
    close = [ONE - ONE / (order * scale) for scale in (2, 8, 64)] if order.atoms else []
    for ratio in [*exact, *close, *_NUMERIC_RATES]:
        if plausible(ratio, POSITIVE, context) and plausible(ONE - ratio, POSITIVE, context):
            fits = True  # If the weights cannot be added up here, the kernel may still bound them.
            with trying(Refused, "add up the weights at the rate {}", ratio):
                fits = plausible(ONE - _pull(law, ratio, context), NONNEGATIVE, context)
            yield from [ratio] if fits else []


def _learn_growth(spine: Spine, suggested: list[Term]) -> bool:
    """Whether the sequence is shown to fall geometrically."""
    context = spine.goal.context
    ratios = _rates(context.recurrence, suggested, context) if context.recurrence else iter(())
    with trying(Stuck, "find a rate of decay"):
        if any(spine.add(Grows(ratio)) for ratio in islice(ratios, 4)):
            return True
        raise Stuck(spine.goal, reason="no ratio below 1 was found")
    return False
