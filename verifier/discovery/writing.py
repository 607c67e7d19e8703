"""Writes guessed terms and segments in the language: short, and with the file's abbreviations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from verifier.discovery.expressions import between, declared_names, fresh
from verifier.discovery.reference_point import INDEX, ReferencePoint
from verifier.discovery.segments import Segment
from verifier.kernel.terms import (
    Atom,
    Exponential,
    Kind,
    Prefix,
    Symbol,
    Term,
    Value,
    monomial_term,
)
from verifier.kernel.work import Refused
from verifier.language.certificate import Piece
from verifier.language.printer import show
from verifier.language.syntax import Add, Expr, Name
from verifier.language.tree import substitute
from verifier.symbolic import display
from verifier.symbolic.abbreviations import fold
from verifier.symbolic.samples import sign_of

_LEAST_GAIN, _MOST_ABBREVIATIONS = 3, 8
_INDEX = display.name_of(INDEX).name


class Writer:
    def __init__(self, reference: ReferencePoint) -> None:
        self.reference = reference
        self._abbreviations: dict[Symbol, Term] = {}
        for each in reference.certificate.abbreviations[-_MOST_ABBREVIATIONS:]:
            with suppress(Refused):
                value = reference.value(reference.program.translator.formula(Name(each.name)))
                self._abbreviations[Symbol(each.name, False)] = value

    def expression(self, term: Term, index: str = "") -> Expr:
        """The term as an expression, in which INDEX is called `index`."""
        if any(isinstance(atom, Prefix) for atom in term.atoms):
            raise Refused("a sum has no closed form")
        if any(s.kind is Kind.UNKNOWN and (s != INDEX or not index) for s in term.symbols):
            raise Refused("a formula still has an unknown in it")
        # A ratio that the file has no name for is still raised to its power as a whole.
        ratios = {Symbol(str(n), False, Kind.UNKNOWN): r for n, r in enumerate(self._ratios(term))}
        images = {display.name_of(s).name: display.expression(r) for s, r in ratios.items()}
        images[_INDEX] = Name(index)
        names = self._abbreviations | ratios

        def written(form: Term) -> Expr:
            layouts = [substitute(each, images) for each in _layouts(form)]
            best = min(layouts, key=_length)
            return best if _length(best) <= _length(layouts[0]) - _LEAST_GAIN else layouts[0]

        def cost(form: Term) -> int:
            """A name has to save a few characters, but is welcome as the base of a power."""
            bases = {power.base for power in _powers(form)}
            used = (name for name in names if name in form.symbols)
            charges = (-_LEAST_GAIN if name.term in bases else _LEAST_GAIN - 1 for name in used)
            return _length(written(form)) + sum(charges)

        return written(fold(term, tuple(names.items()), self.reference.context.facts, cost))

    def _ratios(self, term: Term) -> list[Term]:
        with suppress(Refused):
            return [r for r in self.reference.modes(term) if r not in self._abbreviations.values()]
        return []

    def pieces(self, segments: Iterable[Segment], *, dual: bool) -> tuple[Piece, ...]:
        index = fresh("jnk" if dual else "ikn", declared_names(self.reference.certificate))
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
                self.expression(self.reference.at(value, segment.first)),
                None,
            )
        last = None if segment.last is None else display.expanded(segment.last)
        span = between(index, display.expanded(segment.first), last)
        if self._covers_all(segment):
            span = replace(span, conditions=())
        label = substitute(display.expanded(subscript), {_INDEX: Name(index)})
        return Piece(name, (label,), self.expression(value, index), span)

    def _covers_all(self, segment: Segment) -> bool:
        """Whether the segment gives every entry of its sequence, and so needs no `for` clause."""
        places = self.reference.program.places.get(segment.name)
        if not places or segment.subscript != INDEX.term or segment.value.reads:
            return False
        for span in places:
            subscript = span.line().subscript
            for end, side in zip(self.reference.ends(span), (1, -1), strict=True):
                own = segment.first if side > 0 else segment.last
                if own is None:
                    continue
                if end is None:
                    return False
                label = subscript.replace(dict.fromkeys(span.binders, end))
                if self.reference.number(self.reference.value(label) - own) * side < 0:
                    return False
        return True


def _length(expr: Expr) -> int:
    return len(show(expr))


def _powers(term: Term) -> list[Exponential]:
    """The atoms that have the index in their exponent."""
    return [a for a in term.atoms if isinstance(a, Exponential) and INDEX in a.symbols]


def _layouts(term: Term) -> Iterator[Expr]:
    """The term in factors; and as a sum over its entries, or over its powers of the index."""
    entries: list[Atom] = [atom for atom in term.atoms if isinstance(atom, Value)]
    if not entries:
        yield display.factored(term)
        yield display.expression(term)
    atoms = entries or _powers(term) or list(term.atoms)
    parts = [
        part * monomial_term(tuple(zip(atoms, powers, strict=True))) / term.denominator
        for powers, part in term.numerator.collect(atoms).items()
    ]
    parts.sort(key=lambda part: part.top.leading_coefficient() < 0)
    if len(parts) > 1 and not entries and _powers(term.denominator):
        # In factors, d*((3/2)^i - 1) would be d*(3^i - 2^i)/2^i.
        for common in (part for part in parts if INDEX not in part.symbols):
            common *= sign_of(common.top.leading_coefficient())
            rest = Add(tuple(display.expression(part / common) for part in parts))
            yield display.multiplied([display.factored(common), rest])
    if len(parts) > 1 or entries:
        yield Add(tuple(map(display.expression, parts)))
