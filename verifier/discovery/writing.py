"""Terms as a person would write them: short, and in the file's own abbreviations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from verifier.discovery.expressions import between, declared_names, fresh
from verifier.discovery.reference_point import (
    INDEX,
    PERIODS,
    ReferencePoint,
    SequenceParts,
    classes,
    placed,
)
from verifier.kernel.context import Span
from verifier.kernel.facts import NeedsResidue
from verifier.kernel.formulas import Formula
from verifier.kernel.terms import ZERO, Atom, Exponential, Kind, Prefix, Symbol, Term, Value
from verifier.kernel.work import Refused
from verifier.language.certificate import Piece
from verifier.language.printer import show
from verifier.language.syntax import Add, Expr, Name
from verifier.language.tree import substitute
from verifier.symbolic import display

_MOST_REWRITES, _LEAST_GAIN = 4, 3
_MOST_ABBREVIATIONS = 8
_INDEX = display.name_of(INDEX).name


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
    generic: ReferencePoint,
    name: str,
    span: Span,
    formula: Callable[[Term], Formula],
    sequences: SequenceParts | None = None,
) -> list[Segment]:
    """A formula at each value of the span's own index, split by remainders if it needs that."""
    if span.line().binder is None:
        subscript = generic.value(span.line().subscript) if generic.is_sequence(name) else None
        return [Segment(name, subscript, ZERO, ZERO, generic.value(formula(ZERO), sequences))]
    for period in PERIODS:
        found = []
        with suppress(NeedsResidue):
            for own, first, last in classes(*generic.ends(span), period):

                def at(index: Term, own: Term = own) -> Formula:
                    return formula(own.replace({INDEX: index}))

                label = generic.value(placed(span, own, span.line().subscript))
                for part in generic.stretches(at, first, last, sequences):
                    found.append(Segment(name, label, part.first, part.last, part.term))
            return found
    raise Refused("a formula depends on a remainder")


def in_order(generic: ReferencePoint, segments: Iterable[Segment]) -> list[Segment]:
    """By name as declared, then by place, and merged."""
    names = list(generic.program.places)

    def place(each: Segment) -> tuple[int, bool, str, fmpq]:
        stride = "" if each.subscript == INDEX.term else str(each.subscript)
        return names.index(each.name), each.value.reads, stride, generic.number(each.first)

    return merged(generic, sorted(segments, key=place))


def merged(generic: ReferencePoint, segments: Iterable[Segment]) -> list[Segment]:
    """Each segment takes in the single entries beside it that its own formula gives too."""
    found: list[Segment] = []
    for segment in segments:
        while found and (joined := _joined(generic, found[-1], segment)):
            found.pop()
            segment = joined
        found.append(segment)
    return found


def _joined(generic: ReferencePoint, left: Segment, right: Segment) -> Segment | None:
    if (left.name, left.subscript) != (right.name, right.subscript) or left.last is None:
        return None
    if left.last + 1 != right.first or (left.single and right.single):
        return None
    short, long = (left, right) if left.single else (right, left)
    with suppress(Refused):
        if not long.value.reads and short.value == (
            generic.at(long.value, short.first) if short.single else long.value
        ):
            return replace(long, first=left.first, last=right.last)
    return None


class Writer:
    def __init__(self, generic: ReferencePoint) -> None:
        self.generic = generic
        self._shorts: dict[Symbol, Term] = {}
        for abbreviation in generic.certificate.abbreviations[-_MOST_ABBREVIATIONS:]:
            with suppress(Refused):
                term = generic.value(generic.program.translator.formula(Name(abbreviation.name)))
                if term.number is None:
                    self._shorts[Symbol(abbreviation.name, False)] = term

    def expression(self, term: Term, index: str = "") -> Expr:
        if any(isinstance(atom, Prefix) for atom in term.atoms):
            raise Refused("a sum has no closed form")
        if any(s.kind is Kind.UNKNOWN and (s != INDEX or not index) for s in term.symbols):
            raise Refused("a formula still has an unknown in it")
        # A ratio that the file has no name for is still raised to its power as a whole.
        ratios = {Symbol(str(n), False, Kind.UNKNOWN): r for n, r in enumerate(self._ratios(term))}
        images = {display.name_of(s).name: display.expression(r) for s, r in ratios.items()}
        images[_INDEX] = Name(index)

        def written(form: Term) -> Expr:
            layouts = [substitute(each, images) for each in _layouts(form)]
            best = min(layouts, key=_length)
            return best if _length(best) <= _length(layouts[0]) - _LEAST_GAIN else layouts[0]

        best = term
        for name, meaning in {**self._shorts, **ratios}.items():
            forms = _with_powers(best, name, meaning, INDEX)
            lengths = {form: _length(written(form)) for form in forms}
            lengths[best] = _length(written(best)) + _LEAST_GAIN
            best = min(lengths, key=lengths.__getitem__)
        length = _length(written(best))
        for _ in range(_MOST_REWRITES):
            forms = _rewrites(best, self._shorts, ratios)
            lengths = {form: _length(written(form)) for form in forms}
            if not lengths or min(lengths.values()) > length - _LEAST_GAIN:
                break
            best, length = min(lengths.items(), key=lambda item: item[1])
        return written(best)

    def _ratios(self, term: Term) -> list[Term]:
        with suppress(Refused):
            found = [ratio for ratio in self.generic.modes(term) if not _is_plain(ratio)]
            return [ratio for ratio in found if ratio not in self._shorts.values()]
        return []

    def pieces(self, segments: Iterable[Segment], *, dual: bool) -> tuple[Piece, ...]:
        index = fresh("jnk" if dual else "ikn", declared_names(self.generic.certificate))
        kept = [each for each in segments if not (dual and each.value.is_zero)]
        return tuple(self._piece(segment, index) for segment in kept)

    def _piece(self, segment: Segment, index: str) -> Piece:
        name, subscript, value = segment.name, segment.subscript, segment.value
        if subscript is None:
            return Piece(name, (), self.expression(value), None)
        if segment.single:
            place = subscript.replace({INDEX: segment.first})
            return Piece(
                name,
                (display.expanded(place),),
                self.expression(self.generic.at(value, segment.first)),
                None,
            )
        last = None if segment.last is None else display.expanded(segment.last)
        span = between(index, display.expanded(segment.first), last)
        if self._covers_all(segment):
            span = replace(span, conditions=())
        label = substitute(display.expanded(subscript), {_INDEX: Name(index)})
        return Piece(name, (label,), self.expression(value, index), span)

    def _covers_all(self, segment: Segment) -> bool:
        places = self.generic.program.places.get(segment.name)
        if not places or segment.subscript != INDEX.term or segment.value.reads:
            return False
        for span in places:
            for end, side in zip(self.generic.ends(span), (1, -1), strict=True):
                own = segment.first if side > 0 else segment.last
                if own is None:
                    continue
                if end is None:
                    return False
                label = span.line().subscript.replace(dict.fromkeys(span.binders, end))
                if self.generic.number(self.generic.value(label) - own) * side < 0:
                    return False
        return True


def _is_plain(ratio: Term) -> bool:
    """Whether its powers read well as they are, like `2^i` and `1/2^i`."""
    return ratio.number is not None and 1 in (ratio.number.p, ratio.number.q)


def _length(expr: Expr) -> int:
    return len(show(expr))


def _layouts(term: Term) -> Iterator[Expr]:
    """In factors; and as a sum over its entries, or over its powers of the index."""
    entries: list[Atom] = [atom for atom in term.atoms if isinstance(atom, Value)]
    if not entries:
        yield display.factored(term)
        yield display.expression(term)
    moving = entries or [a for a in term.atoms if isinstance(a, Exponential) and INDEX in a.symbols]
    parts = []
    for powers, part in term.numerator.collect(moving or list(term.atoms)).items():
        for atom, power in zip(moving or term.atoms, powers, strict=True):
            part *= atom.term**power
        parts.append(part / term.denominator)
    parts.sort(key=lambda part: part.top.leading_coefficient() < 0)
    if len(parts) > 1 or entries:
        yield Add(tuple(map(display.expression, parts)))


def _rewrites(term: Term, shorts: dict[Symbol, Term], ratios: dict[Symbol, Term]) -> Iterator[Term]:
    """The same number, with a name standing for some of it."""
    for name, meaning in {**shorts, **ratios}.items():
        if not meaning.symbols <= term.symbols:
            continue
        yield from _with_powers(term, name, meaning)
        if name in ratios:
            continue
        yield from (term * (name.term / meaning) ** side for side in (1, -1))
        for atom in (atom for atom in meaning.atoms if atom in term.atoms):
            parts = (meaning.numerator - name.term * meaning.denominator).coefficients(atom)
            if set(parts) == {0, 1}:
                with suppress(Refused):
                    yield term.replace({atom: -parts[0] / parts[1]})


def _with_powers(
    term: Term, name: Symbol, meaning: Term, only: Symbol | None = None
) -> Iterator[Term]:
    """`m^i` is `q^i*(m - 1)^i` if `q = m/(m - 1)`. `only` picks out the exponent."""
    content, factors = meaning.factors
    counts = dict(factors)
    for part, side in ((abs(content.p), 1), (content.q, -1)):
        counts |= {Term.of(int(p)): side * int(n) for p, n in part.factor_smooth(16, 0)}
    for atom in (atom for atom in term.atoms if only is None or only in atom.symbols):
        if isinstance(atom, Exponential) and counts.get(atom.base, 0) in (1, -1):
            image = Exponential(name.term, atom.exponent).term
            for base, count in counts.items():
                if base != atom.base:
                    image /= Exponential(base, atom.exponent).term ** count
            if content > 0 and set(meaning.atoms) == meaning.symbols:
                yield term.replace({atom: image ** counts[atom.base]})
