"""Symbolic evaluation for guessing, in which each unknown sign is taken at one reference point.

The results are right near that point, and often everywhere. Use it inside a budget of work.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

from flint import fmpq

from verifier.finite.evaluation.values import Point
from verifier.kernel.binders import proof_binder
from verifier.kernel.context import Context, Growth, PieceFormula, Span
from verifier.kernel.evaluate import ends, evaluate
from verifier.kernel.facts import NONNEGATIVE, NULL, Facts, Signs, Undecided, cases
from verifier.kernel.formulas import Bind, Formula, Read
from verifier.kernel.powers import floor
from verifier.kernel.program import Program
from verifier.kernel.series import strands
from verifier.kernel.terms import ZERO, Atom, Kind, Symbol, Term
from verifier.kernel.work import Refused
from verifier.language.certificate import Certificate
from verifier.symbolic.algebra import constant
from verifier.symbolic.samples import sign_of, value_at

SequencePieces: TypeAlias = Mapping[str, tuple[PieceFormula, ...]]
# A term in the parameters, and the signs that a guess needs it to have.
Guard: TypeAlias = tuple[Term, Signs]
_Result = TypeVar("_Result")

# Terms hold the index as INDEX, and formulas as BINDER.
INDEX, BINDER = Symbol("k", kind=Kind.UNKNOWN), proof_binder("k")
SHORT = 3
PERIODS = (1, 2, 3, 4, 6)
_MOST_QUESTIONS, _MOST_BRANCHES = 80, 80


@dataclass(frozen=True)
class FormulaBranch:
    """One term for the indices from `first` to `last`, which None leaves endless."""

    first: Term
    last: Term | None
    term: Term

    @property
    def single(self) -> bool:
        return self.first == self.last


class ReferencePoint:
    """Evaluates a program's formulas. `guards` collects the signs that it had to assume."""

    def __init__(self, certificate: Certificate, point: Point) -> None:
        self.certificate, self.point = certificate, point
        self.program = Program(certificate)
        self.guards: list[Guard] = []
        self._numbers: dict[Atom, fmpq | None] = {}
        values = {INDEX: INDEX.term}
        for parameter in certificate.parameters:
            symbol, number = self.program.translator.symbols[parameter.name], point[parameter.name]
            values[symbol] = symbol.term if parameter.fixed is None else Term.of(number)
            self._numbers[symbol] = number
        self.context = Context(values, Facts())
        for condition in (c for each in certificate.parameters for c in each.conditions):
            with suppress(Refused):
                test = self.program.translator.condition(condition)
                term = self.value(test.formula)
                self.context = self.context.assume(term, test.signs)

    def unknown(self, name: str, number: fmpq | None = None) -> Symbol:
        """A real quantity to solve for. It needs a `number` if a sign may depend on it."""
        return self._declare(Symbol(name, False, Kind.UNKNOWN), number)

    def size(self, name: str, number: fmpq) -> Symbol:
        """A further integer parameter, with its value at the reference point."""
        return self._declare(Symbol(name), number)

    def _declare(self, symbol: Symbol, number: fmpq | None) -> Symbol:
        self.context = replace(self.context, values={**self.context.values, symbol: symbol.term})
        self._numbers[symbol] = number
        return symbol

    def is_sequence(self, name: str) -> bool:
        program = self.certificate
        variables = (each.range for each in program.variables if each.name == name)
        return any((*variables, *(row.subscripts for row in program.rows if row.label == name)))

    def subscripts(self, name: str, index: Term) -> tuple[Term, ...]:
        """The subscripts of the entry at this index. A scalar has none, whatever the index."""
        return (index,) if self.is_sequence(name) else ()

    def entry(self, name: str, index: Term) -> Read:
        return Read(name, self.subscripts(name, index))

    def number(self, term: Term, index: fmpq | None = None) -> fmpq:
        """The value at the reference point."""
        found = None
        if term.symbols <= {INDEX, *self._numbers}:
            found = value_at(term, {**self._numbers, INDEX: index})
        if found is None:
            raise Refused("a term has no value at the reference point")
        return found

    def sign(self, term: Term) -> int:
        """The sign at the reference point, which is added to the guards."""
        sign = sign_of(self.number(term))
        self.guards.append((term, frozenset([sign])))
        return sign

    def value(self, formula: Formula, sequences: SequencePieces | None = None) -> Term:
        """The formula as a term, with the entries that it reads taken from `sequences`."""
        return self._decided(lambda: evaluate(formula, self._reading(sequences)))

    def objective(self, sequences: SequencePieces) -> Term:
        """The objective, as the file writes it, at these values of the variables."""
        return self.value(self.program.translator.formula(self.certificate.objective), sequences)

    def greatest(self, terms: Iterable[Term]) -> list[Term]:
        """The terms that may be the maximum: those not known to be at most another."""
        kept: list[Term] = []
        for term in sorted(dict.fromkeys(terms), key=self.number, reverse=True):
            if not any(self.context.facts.holds(other - term, NONNEGATIVE) for other in kept):
                kept.append(term)
        return kept

    def at(self, term: Term, index: Term) -> Term:
        """The term with `index` in place of INDEX."""
        return self.substituted(term, INDEX, index)

    def substituted(self, term: Term, symbol: Symbol, value: Term) -> Term:
        if symbol not in term.symbols:
            return term
        values = {**self.context.values, symbol: value}
        return self._decided(lambda: evaluate(term, replace(self.context, values=values)))

    def ends(self, span: Span) -> tuple[Term, Term | None]:
        """The first and last value of a statement's own index."""
        line = span.line()
        if line.binder is None:
            return ZERO, ZERO
        lowers, uppers, others = ends(line.binder, list(line.bounds))
        if not lowers:
            raise Refused("a range has no first index")
        first = max((-floor(-self.value(end)) for end in lowers), key=self.number)
        if any(self.number(self.value(other)) < 0 for other in others):
            return first, first - 1
        lasts = [floor(self.value(end)) for end in uppers]
        return first, min(lasts, key=self.number) if lasts else None

    def branches(
        self,
        formula: Callable[[Term], Formula],
        first: Term,
        last: Term | None,
        sequences: SequencePieces | None = None,
    ) -> list[FormulaBranch]:
        """The formula from `first` to `last`, cut wherever its shape changes."""
        found: list[FormulaBranch] = []
        while last is None or self.number(last - first) >= 0:
            if len(found) > _MOST_BRANCHES:
                raise Refused("a formula changes its shape too often")
            branch = self._long_branch(formula, first, last, sequences)
            found.append(
                branch or FormulaBranch(first, first, self.value(formula(first), sequences))
            )
            if (end := found[-1].last) is None:
                break
            first = end + 1
        return found

    def _long_branch(
        self,
        formula: Callable[[Term], Formula],
        first: Term,
        last: Term | None,
        sequences: SequencePieces | None,
    ) -> FormulaBranch | None:
        """The branch that starts at `first`, or None if it is too short to need an index."""
        index, start, single = INDEX.term, self.number(first), False
        local = [(index - first, NONNEGATIVE)] + ([(last - index, NONNEGATIVE)] if last else [])

        def branch() -> FormulaBranch | None:
            width = None if last is None else (last - first).number
            if single or (width is not None and width < SHORT):
                return None
            context = self._reading(sequences)
            for fact in local:
                context = context.assume(*fact)
            return FormulaBranch(first, last, evaluate(formula(index), context))

        def shorten(term: Term, signs: Signs) -> None:
            """The branch ends where a term in the index loses the signs that it has at `first`."""
            nonlocal last, single
            single = signs == NULL
            local.append((term, signs))
            end = None if single else _last_index(term, signs)
            if end is not None and (last is None or self.number(end - last) < 0):
                last = end

        return self._decided(branch, start, shorten)

    def _decided(
        self,
        compute: Callable[[], _Result],
        index: fmpq | None = None,
        learn_of_index: Callable[[Term, Signs], None] | None = None,
    ) -> _Result:
        """Computes again each time that the kernel asks for a sign, with the answer assumed.

        An answer about the parameters becomes a guard. One about INDEX is taken at `index`, and
        goes to `learn_of_index`.
        """
        for _ in range(_MOST_QUESTIONS):
            try:
                return compute()
            except Undecided as question:
                term, sign = question.term, sign_of(self.number(question.term, index))
                signs = next(case for case in cases(question.signs) if sign in case)
            if INDEX not in term.symbols:
                self.guards.append((term, signs))
            elif learn_of_index is not None:
                learn_of_index(term, signs)
                continue
            self.context = self.context.assume(term, signs)
        raise Refused("a formula depends on too many signs")

    def _reading(self, sequences: SequencePieces | None) -> Context:
        """A context with these sequences, in which every series over one is taken to converge."""
        growth = tuple(Growth(name, ZERO, True) for name in sequences or ())
        return replace(self.context, sequences=sequences or {}, growth=growth)

    def modes(self, term: Term) -> dict[Term, Term]:
        """`term` as a sum of `weight * ratio^INDEX`: each ratio's weight, rational in the index."""
        if term.is_zero:
            return {}
        found: dict[Term, Term] = {}
        for strand in self._decided(lambda: strands(term, INDEX, self.context.facts)):
            if strand.value is not None:
                raise Refused("a sequence has no closed form")
            found[strand.ratio] = found.get(strand.ratio, ZERO) + strand.rational
        return {ratio: weight for ratio, weight in found.items() if not weight.is_zero}


def _last_index(term: Term, signs: Signs) -> Term | None:
    """The last index at which a linear term has these signs, if it loses them."""
    parts = term.coefficients(INDEX)
    if not term.over_integers or max(parts) != 1 or (slope := parts[1].number) is None:
        return None
    if sign_of(slope) in signs:
        return None
    root = -parts.get(0, ZERO) / parts[1]
    return floor(root) if 0 in signs else -floor(-root) - 1


def placed(span: Span, index: Term, formula: Formula) -> Formula:
    """A statement's formula at this value of its own index."""
    binder = span.line().binder
    return formula if binder is None else Bind((binder,), (index,), formula)


def subscript_at(span: Span, index: Term) -> Formula:
    """A statement's subscript at this value of its own index."""
    return placed(span, index, span.line().subscript)


def degree(weight: Term) -> int:
    """The degree of a rational function of INDEX: its numerator's less its denominator's."""
    return max(weight.numerator.coefficients(INDEX)) - max(weight.denominator.coefficients(INDEX))


def leading(weight: Term) -> Term:
    """The quotient of the leading coefficients of a rational function of INDEX."""
    top, bottom = (side.coefficients(INDEX) for side in (weight.numerator, weight.denominator))
    return top[max(top)] / bottom[max(bottom)]


def classes(
    first: Term, last: Term | None, period: int
) -> Iterator[tuple[Term, Term, Term | None]]:
    """Splits a range into residue classes: each as a term in INDEX, with INDEX's two ends."""
    for rest in range(period):
        start = first + rest
        steps = Term.of(int((constant(start) / period).floor()))
        steps = start if period == 1 else steps
        offset = start - steps * period
        yield INDEX.term * period + offset, steps, last and floor((last - offset) / period)
