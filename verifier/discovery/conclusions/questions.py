"""Questions about a program or a strategy, each put as an ordinary certificate."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from verifier.discovery.expressions import all_names, bare, declared_names, fresh, renamed
from verifier.language.certificate import Certificate, Piece, Row, SplitHint, StatedClaim, Variable
from verifier.language.syntax import Add, Condition, Entry, Expr, Negate, Reciprocal, number

_WEAK: dict[str, Literal["<=", "=", ">="]] = {"<": "<=", "=": "=", ">": ">="}


def implication(program: Certificate, conditions: Sequence[Condition]) -> Certificate:
    """Claims that the conditions hold everywhere in the program's domain."""
    taken, rows = all_names(program), []
    for comparison in (weak for each in conditions for weak in _as_rows(each)):
        taken.add(label := fresh(["holds"], taken))
        rows.append(replace(comparison, label=label))
    hints = tuple(SplitHint(each) for each in conditions if each.relation == "=")
    return replace(_feasibility(program, "A fact about the domain", (), rows, ()), hints=hints)


def _as_rows(condition: Condition) -> Iterator[Row]:
    """The condition as rows. A strict one uses that the kernel proves each divisor nonzero."""
    left, right, relation = condition.left, condition.right, condition.relation
    if relation != "!=":
        yield Row("", (), left, _WEAK[relation[0]], right, None)
    if relation in ("<", ">", "!="):
        inverse = Reciprocal(Add((left, Negate(right))))
        yield Row("", (), inverse, "=", inverse, None)


def labels(program: Certificate) -> dict[str, str]:
    """For each variable, the label of the rows that hold it to the strategy."""
    taken, found = declared_names(program), dict[str, str]()
    for each in program.variables:
        found[each.name] = fresh([f"given_{each.name}"], taken | {*found.values()})
    return found


def restricted(program: Certificate, pieces: Sequence[Piece]) -> Certificate:
    """The program whose feasible points are the old one's that follow the strategy."""
    return replace(program, primal=None, rows=(*program.rows, *_equations(program, pieces)))


def _equations(program: Certificate, pieces: Sequence[Piece]) -> Iterator[Row]:
    ranges = {variable.name: variable.range for variable in program.variables}
    for piece in pieces:
        span, whole = piece.range, ranges[piece.name]
        if span is not None and whole is not None and not span.conditions:
            span = renamed(whole, span.index)
        entry = Entry(piece.name, piece.subscripts)
        yield Row(labels(program)[piece.name], piece.subscripts, entry, "=", piece.value, span)


def given_variables(strategy: Certificate) -> list[Variable]:
    named = {piece.name for piece in strategy.primal or ()}
    return [variable for variable in strategy.variables if variable.name in named]


def completed(strategy: Certificate) -> tuple[Piece, ...]:
    """The strategy's pieces, and 0 for each variable that it leaves open."""
    rest = [each for each in strategy.variables if each not in given_variables(strategy)]
    zeros = (Piece(v.name, v.subscripts, number(0), v.range) for v in rest)
    return (*(strategy.primal or ()), *zeros)


def well_defined(strategy: Certificate) -> Certificate:
    """Claims that the strategy gives each entry once, and that its recurrences are well founded.

    Its equations then have exactly one solution for each choice of the other variables.
    """
    title = "The strategy gives each entry one value"
    return _feasibility(strategy, title, strategy.variables, (), completed(strategy))


def agreement(strategy: Certificate, closed: Sequence[Piece]) -> Certificate:
    """Claims that the closed form meets the strategy's equations, which read nothing else."""
    rows = _equations(strategy, strategy.primal or ())
    title = "The strategy in closed form"
    return _feasibility(strategy, title, given_variables(strategy), rows, closed)


def fixed_objective(strategy: Certificate, value: Expr) -> Certificate:
    """Claims that the objective reads only what the strategy gives, and has this value there."""
    row = Row(fresh(["value"], all_names(strategy)), (), strategy.objective, "=", value, None)
    title = "The strategy fixes the objective"
    return _feasibility(strategy, title, given_variables(strategy), [row], strategy.primal or ())


def _feasibility(
    program: Certificate,
    title: str,
    variables: Iterable[Variable],
    rows: Iterable[Row],
    point: Iterable[Piece],
) -> Certificate:
    """Claims that the point meets the rows, whatever its signs."""
    return replace(
        bare(program),
        title=title,
        source="",
        variables=tuple(replace(each, nonnegative=False) for each in variables),
        maximize=False,
        objective=number(0),
        rows=tuple(rows),
        claim=StatedClaim("<=", number(0)),
        primal=tuple(point),
    )
