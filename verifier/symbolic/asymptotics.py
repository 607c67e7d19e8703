"""What a formula looks like once its index is large."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from verifier.kernel.context import Context
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE, NeedsResidue, Undecided
from verifier.kernel.formulas import Formula
from verifier.kernel.series import Strand, strands
from verifier.kernel.terms import ZERO, Symbol, Term, monomial_term
from verifier.kernel.work import Refused
from verifier.symbolic.algebra import constant, distinct, root_of

_MOST_QUESTIONS = 60
_LARGEST_STRIDE = 12


@dataclass(frozen=True)
class Late:
    """From the greatest threshold on, the formula at `stride*index + r` is `terms[r]`."""

    index: Symbol
    context: Context
    stride: int
    terms: tuple[Term, ...]
    thresholds: tuple[Term, ...]

    def strands(self) -> list[Strand]:
        found = (strands(t, self.index, self.context.facts) for t in self.terms if not t.is_zero)
        return [strand for some in found for strand in some]

    def ratios(self) -> list[Term]:
        """The ratios of the closed-form strands, for a step of 1 in the formula's own index."""
        found = (
            root_of(s.ratio, self.stride) if self.stride > 1 else s.ratio for s in self.plain()
        )
        return distinct(ratio for ratio in found if ratio is not None)

    def plain(self) -> list[Strand]:
        """The strands that read no entry of a sequence."""
        return [strand for strand in self.strands() if strand.value is None]


def late(formula: Callable[[Term], Formula], context: Context) -> Late:
    """The formula at a large index. Evaluation's questions about anything else are passed on."""
    index, outer = context.declare("j")
    stride, thresholds = 1, list[Term]()
    for _ in range(_MOST_QUESTIONS):
        inner, place = outer, index.term * stride
        for threshold in thresholds:
            inner = inner.assume(place - threshold, NONNEGATIVE)
        try:
            terms = tuple(evaluate(formula(place + rest), inner) for rest in range(stride))
            return Late(index, inner, stride, terms, tuple(thresholds))
        except NeedsResidue as question:
            if question.symbol != index or stride * question.modulus > _LARGEST_STRIDE:
                raise
            stride *= question.modulus
        except Undecided as question:
            if index not in question.term.symbols:
                raise
            thresholds.append(_threshold(question.term, index, stride))
    raise Refused("the formula has too many cases for large indices")


def _threshold(term: Term, index: Symbol, stride: int) -> Term:
    """An integer term past which `term`, linear in the index, keeps one strict sign."""
    parts = term.coefficients(index)
    if max(parts) != 1 or parts[1].number is None or not term.over_integers:
        raise Refused("the sign of a term is not known for large indices")
    root = -parts.get(0, ZERO) / parts[1] * stride
    rounded_up = (monomial_term(m) * int(c.ceil()) for m, c in root.monomials.items())
    return sum(rounded_up, ZERO) + stride


def beyond(thresholds: Iterable[Term], context: Context) -> Term:
    """One term that is at least each of these, as far as the facts show."""
    holds, result = context.facts.holds, Term.of(1)
    for threshold in thresholds:
        if holds(threshold - result, NONNEGATIVE):
            result = threshold
        elif not holds(result - threshold, NONNEGATIVE):
            result += threshold - min(0, int(constant(threshold).floor()))
    return result
