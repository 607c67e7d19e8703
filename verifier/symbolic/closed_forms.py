"""Closed forms for recursive pieces. The kernel checks each guess by induction."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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


def closed_forms(
    sequence: str, context: Context, dropping: Callable[[], suppress] = lambda: suppress(Refused)
) -> Iterator[ClosedForm]:
    """Guesses for the sequence. One that fails raises `Refused` inside `dropping()`."""
    unfolder, guesses = _Unfolder(context), []
    for piece in (piece for piece in context.sequences[sequence] if piece.recursive):
        found: list[Formula] = []
        with dropping():
            found.append(_from_first_entries(sequence, piece, unfolder))
        guesses.append(found or _continuations(context.sequences[sequence]))
    for forms in islice(product(*guesses), 4):
        yield ClosedForm(sequence, tuple(Function((_J,), form) for form in forms))


def _continuations(pieces: tuple[PieceFormula, ...]) -> list[Formula]:
    """A recurrence of symbolic order often just carries on the formula of its first entries."""
    forms = (extended(piece, _J.term) for piece in pieces if not reads(piece.value))
    return [form for form in forms if form is not None]


def _from_first_entries(sequence: str, piece: PieceFormula, unfolder: _Unfolder) -> Formula:
    line, context = piece.span.line(), unfolder.context
    if (first := first_subscript(piece.span, context)) is None:
        raise Refused("the first subscript of the piece is not known")
    if line.binder is None:
        return unfolder.entry(sequence, first)
    stride = abs(line.subscript.coefficients(line.binder)[1].number or fmpq(1))
    step = (_J.term - first) / stride
    for length in _LENGTHS:
        unfolder.lengthen(first + stride * length)
        entries = [unfolder.entry(sequence, first + stride * place) for place in range(length)]
        if (weights := shortest_recurrence(entries)) is not None:
            ratios = [(ratio, n) for ratio, n in characteristic_roots(weights) if not ratio.is_zero]
            if (form := fitted(entries, ratios, step)) is None:
                raise Refused("the entries are no exponential polynomial with rational bases")
            return form
        if (form := product_form(entries, step)) is not None:
            return form
    raise Refused(f"the first {_LENGTHS[-1]} entries fit no short recurrence")


class _Unfolder:
    """Works entries out from their definitions."""

    def __init__(self, context: Context) -> None:
        self.context, self._entries = context, dict[Value, Term]()

    def lengthen(self, index: Term) -> None:
        """Assume that each recursive piece reaches as far as `index`, if it may."""
        for pieces in self.context.sequences.values():
            for line in (piece.span.line() for piece in pieces if piece.recursive):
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
