"""A guessed sequence as a list of segments: ranges of entries that share one formula."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from verifier.discovery.reference_point import (
    BINDER,
    INDEX,
    PERIODS,
    ReferencePoint,
    SequencePieces,
    classes,
    subscript_at,
)
from verifier.kernel.context import PieceFormula, Span
from verifier.kernel.facts import NeedsResidue
from verifier.kernel.formulas import Formula, Read, plus, times
from verifier.kernel.terms import ZERO, Term, Value
from verifier.kernel.work import Refused
from verifier.symbolic.algebra import moved


@dataclass(frozen=True)
class Segment:
    """`name[subscript] = value` for INDEX from `first` to `last`. A scalar has no subscript."""

    name: str
    subscript: Term | None
    first: Term
    last: Term | None
    value: Term

    @property
    def single(self) -> bool:
        return self.first == self.last


def tabulated(
    reference: ReferencePoint,
    name: str,
    span: Span,
    formula: Callable[[Term], Formula],
    sequences: SequencePieces | None = None,
) -> list[Segment]:
    """The formula over a span, as segments. It is split into residue classes if need be."""
    if (line := span.line()).binder is None:
        subscript = reference.value(line.subscript) if reference.is_sequence(name) else None
        return [Segment(name, subscript, ZERO, ZERO, reference.value(formula(ZERO), sequences))]
    for period in PERIODS:
        found = []
        with suppress(NeedsResidue):
            for own, first, last in classes(*reference.ends(span), period):

                def at(index: Term, own: Term = own) -> Formula:
                    return formula(own.replace({INDEX: index}))

                label = reference.value(subscript_at(span, own))
                for part in reference.branches(at, first, last, sequences):
                    found.append(Segment(name, label, part.first, part.last, part.term))
            return found
    raise Refused("a formula depends on a remainder")


def in_order(reference: ReferencePoint, segments: Iterable[Segment]) -> list[Segment]:
    """The segments sorted by name as declared and then by position, and merged."""
    names = list(reference.program.places)

    def place(each: Segment) -> tuple[int, bool, str, fmpq]:
        stride = "" if each.subscript == INDEX.term else str(each.subscript)
        return names.index(each.name), each.value.reads, stride, reference.number(each.first)

    return merged(reference, sorted(segments, key=place))


def merged(reference: ReferencePoint, segments: Iterable[Segment]) -> list[Segment]:
    """Joins neighbouring segments where the formula of one also gives the other's entries."""
    found: list[Segment] = []
    for segment in segments:
        while found and (joined := _joined(reference, found[-1], segment)):
            found.pop()
            segment = joined
        found.append(segment)
    return found


def _joined(reference: ReferencePoint, left: Segment, right: Segment) -> Segment | None:
    if (left.name, left.subscript) != (right.name, right.subscript) or left.last is None:
        return None
    if left.last + 1 != right.first or (left.single and right.single):
        return None
    short, long = (left, right) if left.single else (right, left)
    with suppress(Refused):
        if not long.value.reads and short.value == (
            reference.at(long.value, short.first) if short.single else long.value
        ):
            return replace(long, first=left.first, last=right.last)
    return None


def sequences_of(reference: ReferencePoint, segments: Iterable[Segment]) -> SequencePieces:
    """The segments as the kernel's sequences, which are 0 where no segment gives an entry.

    A recurrence stays unsolved.
    """
    found: dict[str, tuple[PieceFormula, ...]] = dict.fromkeys(reference.program.places, ())
    for each in segments:
        subscripts = reference.subscripts(each.name, each.subscript or ZERO)
        if each.single:
            span = Span((), (), tuple(one.replace({INDEX: each.first}) for one in subscripts))
        else:
            bounds = (BINDER.term - each.first, *([each.last - BINDER.term] if each.last else []))
            span = Span(
                (BINDER,), bounds, tuple(s.replace({INDEX: BINDER.term}) for s in subscripts)
            )
        value = moved(each.value, INDEX, BINDER.term)
        read = [atom for atom in value.atoms if isinstance(atom, Value)]
        if read and all(atom.sequence != each.name for atom in read):
            part = PieceFormula(span, _reading(value, read), False)
        else:
            part = PieceFormula(span, value, value.reads)
        found[each.name] += (part,)
    return found


def _reading(value: Term, read: list[Value]) -> Formula:
    """The term as a formula that looks up its entries, which a term would leave unknown."""
    parts = [times(value.coefficients(a)[1], Read(a.sequence, a.subscripts)) for a in read]
    return plus(value.replace(dict.fromkeys(read, ZERO)), *parts)
