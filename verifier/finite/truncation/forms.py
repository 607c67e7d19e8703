"""Evaluates linear expressions to sparse rows quickly, with a column for each running sum.

`Instance` gives the same rows term by term, and the tests compare the two.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TypeAlias, assert_never

from flint import fmpq

from verifier.base.errors import InputError
from verifier.finite.evaluation.instance import Instance, Key, key_name
from verifier.finite.evaluation.values import Evaluator
from verifier.finite.truncation.summands import RowSum, Summand, expand, mentions
from verifier.language import syntax
from verifier.language.certificate import Variable
from verifier.language.syntax import Expr
from verifier.lp.model import (
    ONE,
    ZERO,
    FiniteColumn,
    FiniteProgram,
    FiniteRow,
    Sparse,
    add_multiple,
)

Indices: TypeAlias = dict[str, int]
# Adds a multiple of an expression, at the given indices, to a form.
Adder: TypeAlias = Callable[[Indices, fmpq, Sparse], None]

CONSTANT_KEY = -1  # In a form, the key of the term without a variable.
SHORT_SUM = 4
LONGEST_PARTIAL_SUM = 1


class TooManyTerms(InputError):
    """The truncation is past its limit. This says nothing about the certificate."""


class Forms:
    """Builds `program`, whose columns appear as they are mentioned."""

    def __init__(self, evaluator: Evaluator, running_sums: bool, max_entries: int) -> None:
        self.program = FiniteProgram(maximize=evaluator.certificate.maximize)
        self.columns: dict[Key, int] = {}
        self.written_terms = 0  # How many the sums have if each is written out.
        self._evaluator = evaluator
        self._running_sums = running_sums
        self._max_entries = self._room = max_entries
        self._instance = Instance(evaluator)
        self._sum_count = 0

    def compile(self, expr: Expr, indices: frozenset[str]) -> Callable[[Indices], Sparse]:
        """A function from the indices' values to the form of `expr`, which holds no zero."""
        add = self._terms(expand(expr, indices, self._running_sums), indices)

        def form_at(at: Indices) -> Sparse:
            form: Sparse = {}
            add(at, ONE, form)
            return {j: value for j, value in form.items() if value}

        return form_at

    def affine(self, expr: Expr, indices: frozenset[str]) -> Callable[[Indices], int]:
        """A subscript, or an end of a sum, as a quick function of the indices."""
        origin = dict.fromkeys(indices, 0)
        start = self._evaluator.integer(expr, origin)
        slopes = [(n, self._evaluator.integer(expr, {**origin, n: 1}) - start) for n in indices]
        slopes = [(name, slope) for name, slope in slopes if slope]
        if len(slopes) == 1:
            ((name, slope),) = slopes
            return lambda at: start + slope * at[name]
        return lambda at: start + sum(slope * at[name] for name, slope in slopes)

    def reserve(self, count: int) -> None:
        """Called before `count` rows or terms of a sum are built."""
        self._room -= count
        if self._room < 0:
            raise TooManyTerms(
                f"This truncation has more than {self._max_entries:,} rows and terms of sums.",
                "Choose a smaller size or smaller parameters, or raise the limit with --max-size.",
            )

    def _terms(self, terms: list[Summand] | tuple[Summand, ...], indices: frozenset[str]) -> Adder:
        adders = [self._term(term, indices) for term in terms]
        if len(adders) == 1:
            return adders[0]

        def add(at: Indices, weight: fmpq, form: Sparse) -> None:
            for adder in adders:
                adder(at, weight, form)

        return add

    def _term(self, term: Summand, indices: frozenset[str]) -> Adder:
        number = self._evaluator.number
        varying = [factor for factor in term.factors if mentions(factor, indices)]
        constant = syntax.Multiply(tuple(f for f in term.factors if not mentions(f, indices)))
        # Not evaluated yet: in a row family that is empty it need not be defined.
        constant_value = cache(lambda: number(constant, {}))
        add_carrier = self._carrier(term.carrier, indices)

        def add(at: Indices, weight: fmpq, form: Sparse) -> None:
            weight = weight * constant_value()
            for factor in varying:
                weight *= number(factor, at)
            add_carrier(at, weight, form)

        return add if term.factors else add_carrier

    def _carrier(self, carrier: syntax.Entry | RowSum | None, indices: frozenset[str]) -> Adder:
        match carrier:
            case None:
                return _add_constant
            case syntax.Entry():
                return self._entry(carrier, indices)
            case RowSum():
                return self._sum(carrier, indices)
        assert_never(carrier)

    def _entry(self, entry: syntax.Entry, indices: frozenset[str]) -> Adder:
        subscripts = [self.affine(each, indices) for each in entry.subscripts]

        def add(at: Indices, weight: fmpq, form: Sparse) -> None:
            key = (entry.name, tuple([subscript(at) for subscript in subscripts]))
            j = self.columns[key] if key in self.columns else self._new_column(key, entry, at)
            form[j] = form[j] + weight if j in form else weight

        return add

    def _new_column(self, key: Key, entry: syntax.Entry, at: Indices) -> int:
        variable = self._instance.declaration(key, entry, at)
        nonnegative = isinstance(variable, Variable) and variable.nonnegative
        self.columns[key] = len(self.program.columns)
        self.program.columns.append(FiniteColumn(key_name(key), ZERO if nonnegative else None))
        return self.columns[key]

    def _sum(self, row_sum: RowSum, indices: frozenset[str]) -> Adder:
        first, last = self.affine(row_sum.first, indices), self.affine(row_sum.last, indices)
        add_body = self._terms(row_sum.terms, indices | {row_sum.index})
        partial = None
        if row_sum.running and mentions(row_sum, indices):
            self._sum_count += 1
            partial = PartialSums(self, f"sum.{self._sum_count}", row_sum.index, add_body)

        def add(at: Indices, weight: fmpq, form: Sparse) -> None:
            low, high = first(at), last(at)
            if high < low:
                return
            self.written_terms += high - low + 1
            for factor in row_sum.moved:
                weight *= self._evaluator.number(factor, at)
            if partial and high - low >= SHORT_SUM:
                partial.add(low, high, at, weight, form)
                return
            self.reserve(high - low + 1)
            inner = dict(at)
            for inner[row_sum.index] in range(low, high + 1):
                add_body(inner, weight, form)

        return add


class PartialSums:
    """The partial sums of one finite sum, over an interval that grows as more are asked for."""

    def __init__(self, forms: Forms, name: str, index: str, add_body: Adder) -> None:
        self._forms, self._name, self._index, self._add_body = forms, name, index, add_body
        self._sums: dict[int, Sparse] = {}
        self._before = self._last = 0

    def add(self, low: int, high: int, at: Indices, weight: fmpq, form: Sparse) -> None:
        if not self._sums or low - 1 > self._last or high < self._before:
            # The terms in the gap may not even be defined, so start afresh.
            self._before = self._last = low - 1
            self._sums = {low - 1: {}}
        self._forms.reserve(max(0, high - self._last) + max(0, self._before - low + 1))
        while self._last < high:
            self._last += 1
            self._extend(self._last, self._last - 1, ONE, at)
        while self._before >= low:
            self._before -= 1
            self._extend(self._before, self._before + 1, -ONE, at)
        add_multiple(form, weight, self._sums[high])
        if self._sums[low - 1]:
            add_multiple(form, -weight, self._sums[low - 1])

    def _extend(self, new: int, old: int, sign: fmpq, at: Indices) -> None:
        total = dict(self._sums[old])
        self._add_body({**at, self._index: max(new, old)}, sign, total)
        if len(total) - (CONSTANT_KEY in total) > LONGEST_PARTIAL_SUM:
            program = self._forms.program
            name, j = key_name((self._name, (new,))), len(program.columns)
            bound = -total.pop(CONSTANT_KEY, ZERO)
            entries = {k: value for k, value in total.items() if value}
            entries[j] = -ONE
            program.columns.append(FiniteColumn(name, None))
            program.rows.append(FiniteRow(name, entries, bound, bound))
            total = {j: ONE}
        self._sums[new] = total


def _add_constant(at: Indices, weight: fmpq, form: Sparse) -> None:
    form[CONSTANT_KEY] = form[CONSTANT_KEY] + weight if CONSTANT_KEY in form else weight
