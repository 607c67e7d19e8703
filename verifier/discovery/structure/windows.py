"""Guesses a family of duals for an infeasible program whose truncations are all feasible.

When the recurrence of the tight rows has no real root, the multipliers (j - K)(K + W - j)/z^j on a
window of rows bound the objective, and the bound grows with K.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Literal

from flint import fmpq

from verifier.discovery.expressions import all_names, fresh
from verifier.discovery.guesses import Guess, Side
from verifier.discovery.reference_point import INDEX, ReferencePoint, placed, subscript_at
from verifier.discovery.segments import Segment
from verifier.discovery.structure.characteristic import RATIO, Spectrum
from verifier.discovery.truncations import Truncations
from verifier.discovery.writing import Writer
from verifier.finite.evaluation.instance import Key, NumericLine
from verifier.finite.evaluation.values import ZERO
from verifier.kernel.formulas import Raise
from verifier.kernel.terms import ONE, Exponential, Term
from verifier.language.certificate import Family, Parameter, Row
from verifier.language.syntax import Condition, Name
from verifier.symbolic.algebra import roots

_WIDTHS = (2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96)
_START = 2


def symbolic_windows(
    reference: ReferencePoint, truncations: Truncations, spectrum: Spectrum
) -> Iterator[Guess]:
    """Windows whose width depends on a real parameter p.

    Solve the characteristic equation for p, as p = f(z). There is a root as long as p has not
    passed the extreme of f. Take z there; the nearer p is to it, the wider the window.
    """
    for polynomial, line in product(spectrum.polynomials, _families(truncations)):
        for factor in (f for f, _ in polynomial.factors[1] if RATIO in f.symbols):
            for parameter in sorted(factor.symbols - {RATIO}, key=lambda symbol: symbol.name):
                if parameter.integer or set(parts := factor.coefficients(parameter)) != {0, 1}:
                    continue
                curve = -parts[0] / parts[1]
                for ratio, _ in roots(_slope(curve), RATIO):
                    if reference.number(ratio) > 0:
                        bend = _slope(_slope(curve)) / (curve - parameter.term)
                        least = reference.substituted(bend, RATIO, ratio) + 1
                        yield _guess(reference, truncations, line, least, ratio)


def _slope(term: Term) -> Term:
    """z times the derivative in z."""

    def of(polynomial: Term) -> Term:
        total = Term.of(0)
        for atom in polynomial.atoms:
            raised = isinstance(atom, Exponential) and atom.base == RATIO.term
            if raised or atom == RATIO:
                rate = atom.exponent if isinstance(atom, Exponential) else ONE
                for power, part in polynomial.coefficients(atom).items():
                    total += part * atom.term**power * power * rate
        return total

    top, bottom = term.numerator, term.denominator
    return (of(top) * bottom - top * of(bottom)) / bottom**2


def numeric_windows(
    reference: ReferencePoint, truncations: Truncations, ratios: Sequence[fmpq]
) -> Iterator[Guess]:
    """Windows of a fixed width. `ratios` are where the recurrence nearly has a root."""
    for line in _families(truncations):
        for width, ratio in product(_WIDTHS, ratios):
            if _cancels(truncations, line, width, ratio):
                yield _guess(reference, truncations, line, width, Term.of(ratio))
                break


def _families(truncations: Truncations) -> list[NumericLine[Row]]:
    plain = (line for line in truncations.endless if line.low is not None and line.scale > 0)
    return list(plain) if len(truncations.cost.entries) == 1 else []


def _cancels(truncations: Truncations, line: NumericLine[Row], width: int, ratio: fmpq) -> bool:
    """Whether the window's rows leave nothing in any column but the objective's."""
    columns: dict[Key, fmpq] = {}
    for step in range(1, width):
        for key, weight in truncations.row(line, (line.low or 0) + _START + step).entries.items():
            columns[key] = columns.get(key, ZERO) + weight * step * (width - step) / ratio**step
    [(goal, cost)] = truncations.cost.entries.items()
    return columns.pop(goal, ZERO) * cost > 0 and all(total <= 0 for total in columns.values())


def _guess(
    reference: ReferencePoint,
    truncations: Truncations,
    line: NumericLine[Row],
    width: int | Term,
    ratio: Term,
) -> Guess:
    """The family of windows on these rows. A `width` that is a term is a lower bound on W."""
    program, writer, taken = reference.program, Writer(reference), all_names(reference.certificate)
    row = next(each for each in program.constraints if each.source is line.statement)
    label = reference.value(subscript_at(row.span, INDEX.term))
    shift = label - INDEX.term if line.stride == 1 else Term.of(0)
    least = {fresh("KLN", taken): reference.ends(row.span)[0] + shift}
    if isinstance(width, Term):
        least[fresh("WVU", taken)] = width
    first, *rest = (reference.size(name, fmpq(1000)).term for name in least)
    stop = first + (rest[0] if rest else width)
    value = (INDEX.term - first) * (stop - INDEX.term) / reference.value(Raise(ratio, INDEX.term))
    window = Segment(line.name, label - shift, first + 1, stop - 1, value)
    # If the rows ask for more and more, the window asks for at least as much as the row before it.
    [(goal, subscripts)] = truncations.cost.entries
    place = [Term.of(each) for each in subscripts]
    demand = -reference.value(placed(row.span, first - shift, row.linear.constant))
    share = reference.value(placed(row.span, first - shift, row.linear.at(goal, *place)))
    bound = demand / share * reference.value(program.cost.at(goal, *place))
    bound = (bound + reference.value(program.cost.constant)) * program.sense
    parameters = (
        Parameter(name, True, (Condition(Name(name), ">=", writer.expression(start)),))
        for name, start in least.items()
    )
    relation: Literal["<=", ">="] = "<=" if reference.certificate.maximize else ">="
    family = Family(tuple(parameters), relation, writer.expression(bound))
    return Guess(None, Side(writer.pieces([window], dual=True), family=family), "infeasible")
