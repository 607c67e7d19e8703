"""Remove the entries and sums of a recurrent sequence from a term, by linear algebra.

Summing the recurrence against a weight, or taking it at one index, gives an identity: a term that
is 0. Search looks for the multiples of those that cancel what the goal reads.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from flint import fmpq

from verifier.kernel.binders import proof_binder
from verifier.kernel.context import Context
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE, NULL, POSITIVE, NeedsResidue, Signs, Undecided
from verifier.kernel.formulas import Function, Raise, times
from verifier.kernel.recurrences import SumRecurrence, ZeroSum
from verifier.kernel.terms import ONE, ZERO, Atom, Prefix, Term, Value
from verifier.kernel.work import Refused
from verifier.search.trace import traced
from verifier.symbolic.algebra import constant, distinct, linear_parts
from verifier.symbolic.pieces import RecursivePiece, shape
from verifier.symbolic.systems import LinearRow, System

_J = proof_binder("j")
_MOST_IDENTITIES = 400


class _Identity(NamedTuple):
    """The recurrence times `j^degree * ratio^j`, summed from `first` to `last`."""

    sequence: str
    first: Term
    last: Term | None
    degree: int = 0
    ratio: Term = ONE
    stated: bool = False

    def scaled(self, multiple: Term) -> ZeroSum:
        plain = multiple * _J.term**self.degree
        weight = plain if self.ratio == ONE else times(plain, Raise(self.ratio, _J.term))
        return ZeroSum(self.sequence, Function((_J,), weight), self.first, self.last, self.stated)

    def value(self, context: Context) -> Term:
        return evaluate(self.scaled(ONE).series(context), context)


def eliminations(term: Term, signs: Signs, context: Context) -> Iterator[SumRecurrence]:
    """Steps that leave no entries, or for an inequality only single entries.

    Each equation has its identity as one more unknown, with the coefficient 1. So a reduced form
    also records which multiples of the identities have been added to it.
    """
    if (parts := linear_parts(term, _read(term.atoms))) is None:
        return
    system = System()
    target = system.reduced(parts.items())
    question: Refused | None = None
    queue = list(dict.fromkeys(_candidates(term, context)))
    partial: list[LinearRow] = []
    for identity in queue:
        try:
            with traced("sum the recurrence for {} from {}", identity.sequence, identity.first):
                zero = identity.value(context)
                parts = linear_parts(zero, _read(zero.atoms))
        except (Undecided, NeedsResidue) as asked:
            question = question or asked
            continue
        except Refused:
            continue
        if len(queue) < _MOST_IDENTITIES:
            queue += [new for new in _follow_ups(zero, term, context) if new not in queue]
        row = system.reduced([*parts.items(), (identity, ONE)]) if parts else {}
        if not _read(row):
            continue
        atom = max(_read(row), key=_rank)
        system.pivot(row, atom)
        if atom in target:
            target = system.reduced(target.items())
            if not (left := _read(target)):
                yield _rule(target)
                return
            if signs != NULL and all(isinstance(atom, Value) for atom in left):
                rest = sum((target[atom] * atom.term for atom in left), target.get(None, ZERO))
                if context.facts.holds(rest, signs):
                    yield _rule(target)
                partial.append(target)
    if question is not None:
        raise question
    yield from map(_rule, partial[::-1][:3])


def _rule(row: LinearRow) -> SumRecurrence:
    used = (key.scaled(multiple) for key, multiple in row.items() if isinstance(key, _Identity))
    return SumRecurrence(tuple(used))


def _read(keys: Iterable[object]) -> list[Atom]:
    """Those that are entries or sums of a sequence."""
    return [atom for atom in keys if isinstance(atom, Atom) and atom.reads]


def _rank(atom: Atom) -> tuple[int, int, int, fmpq, str]:
    """Sums are eliminated first, then entries from the highest subscript down."""
    if isinstance(atom, Prefix):
        return 1, atom.degree, int(atom.end is None), fmpq(0), atom.key
    index = atom.index if isinstance(atom, Value) else ZERO
    return 0, len(index.symbols), 0, constant(index), atom.key


def _candidates(term: Term, context: Context) -> Iterator[_Identity]:
    values = sorted((atom for atom in term.atoms if isinstance(atom, Value)), key=_rank)[::-1]
    sums = [atom for atom in term.atoms if isinstance(atom, Prefix) and atom.sequence]
    later: list[_Identity] = []
    for name, ratio in dict.fromkeys((atom.sequence or "", atom.ratio) for atom in sums):
        own = [atom for atom in sums if (atom.sequence, atom.ratio) == (name, ratio)]
        if (form := shape(name, context)) is None:
            continue
        start, order, law = form.start, form.order, context.recurrence
        stated = form.dense and law is not None and law.sequence == name
        if law is not None and stated:
            start, order = (evaluate(term, context) for term in (law.start, law.order))
        ends = [atom.end for atom in own if atom.end is not None]
        cuts = [value.index + 1 for value in values if value.sequence == name][:2]
        cuts = distinct([start, *cuts, *(end + order for end in ends if order is not None)])
        top, endless = max(atom.degree for atom in own), any(atom.end is None for atom in own)
        for cut in distinct([*cuts, *ends]):
            first, last = (cut, None) if endless else (start, cut - 1)
            found = [_Identity(name, first, last, d, ratio, stated) for d in range(top + 2)]
            if cut in cuts:
                yield from found[:-1]
            later += found
    yield from (_Identity(value.sequence, value.index, value.index) for value in values)
    yield from later


def _follow_ups(found: Term, goal: Term, context: Context) -> Iterator[_Identity]:
    """The definitions of the entries from which the start, or an entry of the goal, is in reach."""
    for value in (atom for atom in found.atoms if isinstance(atom, Value)):
        form = shape(value.sequence, context)
        if form is None or _leads_somewhere(value, form, goal, context):
            yield _Identity(value.sequence, value.index, value.index)


def _leads_somewhere(value: Value, form: RecursivePiece, goal: Term, context: Context) -> bool:
    facts = context.facts
    if (value.index - form.start).number is not None:
        return True
    if facts.holds(form.start - value.index, POSITIVE):
        return True
    peers = [a.index for a in goal.atoms if isinstance(a, Value) and a.sequence == value.sequence]
    peers += [a.end for a in goal.atoms if isinstance(a, Prefix) and a.end is not None]
    gaps = (value.index - peer for peer in peers)
    return any(gap.number is not None and facts.holds(gap, NONNEGATIVE) for gap in gaps)
