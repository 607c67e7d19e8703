"""The author's lemmas. They only steer search: each is proved before it is used."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial

from verifier.kernel.binders import binder, proof_binder
from verifier.kernel.context import Context, Goal
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE, Facts, Signs
from verifier.kernel.formulas import Function, Holds
from verifier.kernel.logic import Combination, Have, comparison
from verifier.kernel.program import Program
from verifier.kernel.terms import ZERO, Exponential, Term
from verifier.kernel.work import Refused
from verifier.language.certificate import LemmaHint
from verifier.search.proofs import Proof
from verifier.search.signs import SOLVER
from verifier.search.tactics import Stuck, Tactic
from verifier.search.trace import trying
from verifier.symbolic.algebra import distinct
from verifier.symbolic.samples import live
from verifier.symbolic.systems import solve_linear


@dataclass(frozen=True)
class _HintedLemma:
    claim: Function
    signs: Signs
    bounds: tuple[Function, ...]


_LEMMAS: ContextVar[Sequence[_HintedLemma]] = ContextVar("lemmas", default=())


@contextmanager
def offering_lemmas(program: Program) -> Iterator[None]:
    """Make the certificate's lemmas available to `with_lemmas`."""
    lemmas = []
    for hint in (hint for hint in program.certificate.hints if isinstance(hint, LemmaHint)):
        own = (binder(hint.range.index) if hint.range else proof_binder("unused"),)
        claim = program.translator.condition(hint.condition)
        bounds = (Function(own, b) for b in program.translator.span(hint.range, ()).bounds)
        lemmas.append(_HintedLemma(Function(own, claim.formula), claim.signs, tuple(bounds)))
    token = _LEMMAS.set(lemmas)
    try:
        yield
    finally:
        _LEMMAS.reset(token)


def with_lemmas(goal: Goal, tactic: Tactic) -> Proof:
    """Try `tactic` with the lemmas, each taken at an index of the goal, and then without."""
    claim, context = comparison(goal), goal.context
    if not _LEMMAS.get():
        return tactic(goal)
    term = evaluate(claim.formula, context)
    instances = [] if context.facts.holds(term, claim.signs) else _instances(term, context)

    def assuming(left: list[tuple[Term, Signs]], goal: Goal) -> Proof:
        if not left:
            return tactic(goal)
        return SOLVER.by(
            Have(Holds(*left[0])), goal, partial(assuming, left[1:]), {"lemma": tactic}
        )

    with trying(Stuck, "write the goal as a sum of the lemmas"):
        if rule := _as_a_sum(term, instances):
            return SOLVER.by(rule, goal, tactic)
    singles = [[instance] for instance in instances]
    for chosen in [*singles, instances] if len(instances) > 1 else singles:
        with trying(Stuck, "use lemmas from the hints"):
            return assuming(chosen, goal)
    return tactic(goal)


def _instances(term: Term, context: Context) -> list[tuple[Term, Signs]]:
    places: list[Term] = [a.exponent for a in term.atoms if isinstance(a, Exponential)]
    places += [s.term for s in reversed(live(context)) if s.integer and s in term.symbols]
    found = []
    for lemma in _LEMMAS.get():
        for place in distinct(places) or [ZERO]:
            with trying(Refused, "take a lemma at the index {}", place):
                gaps = (evaluate(bound(place), context) for bound in lemma.bounds)
                if all(context.facts.holds(gap, NONNEGATIVE) for gap in gaps):
                    found.append((evaluate(lemma.claim(place), context), lemma.signs))
    return list(dict.fromkeys(found))


def _as_a_sum(term: Term, lemmas: list[tuple[Term, Signs]]) -> Combination | None:
    """The goal as a number plus multiples of the lemmas. This is how a sum of squares is given."""
    terms = [term, *(lemma for lemma, _ in lemmas)]
    if not lemmas or not all(one.bottom.is_one() for one in terms):
        return None
    monomials = dict.fromkeys(m for one in terms for m in one.monomials if m)
    table = ([Term.of(one.monomials.get(m, 0)) for one in terms] for m in monomials)
    multiples = solve_linear(((row[1:], row[0]) for row in table), len(lemmas))
    if multiples is None:
        return None
    pairs = list(zip(multiples, lemmas, strict=True))
    rest = term - sum((multiple * lemma for multiple, (lemma, _) in pairs), ZERO)
    used = (((Holds(m, Facts().signs(m)), 1), (Holds(*lemma), 1)) for m, lemma in pairs)
    return Combination((*used, ((Holds(rest, Facts().signs(rest)), 1),)))
