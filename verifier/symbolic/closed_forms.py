"""Closed forms for recursive pieces. The kernel checks each guess by induction."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product

from flint import fmpq

from verifier.kernel.binders import proof_binder
from verifier.kernel.context import Context, PieceFormula
from verifier.kernel.evaluate import ends, evaluate
from verifier.kernel.facts import NONNEGATIVE
from verifier.kernel.formulas import Formula, Function, reads
from verifier.kernel.powers import rebuild
from verifier.kernel.recurrences import ClosedForm, definition
from verifier.kernel.terms import Atom, Term, Value
from verifier.kernel.work import Refused
from verifier.symbolic.guessing import (
    characteristic_roots,
    fitted,
    product_form,
    shortest_recurrence,
)
from verifier.symbolic.pieces import extended, first_subscript

_J = proof_binder("j")
_LENGTHS = (6, 10, 16)
_DEEPEST = 60


def closed_forms(sequence: str, context: Context) -> Iterator[ClosedForm]:
    parts = context.sequences[sequence]
    unfolder = _Unfolder(context)
    guesses = [list(_guesses(sequence, part, unfolder)) for part in parts if part.recursive]
    for forms in islice(product(*guesses), 4):
        yield ClosedForm(sequence, tuple(Function((_J,), form) for form in forms))


def _guesses(sequence: str, part: PieceFormula, unfolder: _Unfolder) -> Iterator[Formula]:
    with suppress(Refused):
        if (form := _from_first_entries(sequence, part, unfolder)) is not None:
            yield form
            return
    # A recurrence of symbolic order often just carries on the formula of its first entries.
    for other in unfolder.context.sequences[sequence]:
        if not reads(other.value) and (form := extended(other, _J.term)) is not None:
            yield form


def _from_first_entries(sequence: str, part: PieceFormula, unfolder: _Unfolder) -> Formula | None:
    line, context = part.span.line(), unfolder.context
    if (first := first_subscript(part.span, context)) is None:
        return None
    if line.binder is None:
        return unfolder.entry(sequence, first)
    stride = abs(line.subscript.coefficients(line.binder)[1].number or fmpq(1))
    step = (_J.term - first) / stride
    for length in _LENGTHS:
        unfolder.lengthen(first + stride * length)
        entries = [unfolder.entry(sequence, first + stride * place) for place in range(length)]
        if (weights := shortest_recurrence(entries)) is not None:
            ratios = [(ratio, n) for ratio, n in characteristic_roots(weights) if not ratio.is_zero]
            return fitted(entries, ratios, step)
        if (form := product_form(entries, step)) is not None:
            return form
    return None


class _Unfolder:
    """Works entries out from their definitions, taking each range that may be long to be so."""

    def __init__(self, context: Context) -> None:
        self.context, self._entries = context, dict[Value, Term]()

    def lengthen(self, index: Term) -> None:
        for parts in self.context.sequences.values():
            for line in (part.span.line() for part in parts if part.recursive):
                if line.binder is not None:
                    for end in ends(line.binder, list(line.bounds))[1]:
                        last = rebuild(line.subscript.replace({line.binder: end}), self.context)
                        longer = self.context.assume(last - index, NONNEGATIVE)
                        self.context = self.context if longer.facts.absurd else longer

    def entry(self, sequence: str, index: Term, depth: int = 0) -> Term:
        value = Value(sequence, index)
        if depth > _DEEPEST:
            raise Refused("the entry is too far from the start")
        if value not in self._entries:
            term = evaluate(definition(sequence, index, self.context), self.context)
            earlier = (atom for atom in term.atoms if isinstance(atom, Value))
            images: dict[Atom, Term] = {
                atom: self.entry(atom.sequence, atom.index, depth + 1) for atom in earlier
            }
            if (term := term.replace(images)).reads:
                raise Refused("the entry is a sum of symbolic length")
            self._entries[value] = term
        return self._entries[value]
