"""Open sums as expressions to print, and the steps that close them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from verifier.explanation.document import Link, Statement, chain
from verifier.explanation.notation import Notation
from verifier.explanation.sums import INDEX, Open, RangeSum, entries_of, moved, spelled
from verifier.kernel.context import Context
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NONNEGATIVE
from verifier.kernel.terms import ONE, Prefix, Term, product
from verifier.kernel.work import Refused
from verifier.language.syntax import Expr, Sum
from verifier.symbolic import display


@dataclass(frozen=True)
class Closing:
    """A sum, the same with its entries put in, and its value."""

    run: RangeSum
    filled: Open | None
    value: Term


def closings(runs: Iterable[RangeSum], origin: Context, context: Context) -> list[Closing]:
    """Those of the sums that the kernel can close here, each without the factor that stood before
    it at its `origin`."""
    found = []
    for run in dict.fromkeys(run.split(origin)[1] for run in runs if INDEX in run.body.symbols):
        with suppress(Refused):
            value = evaluate(run.formula(), context)
            if not any(isinstance(atom, Prefix) for atom in value.atoms):
                found.append(Closing(run, _filled(run, context), value))
    return found


def _filled(run: RangeSum, context: Context) -> Open | None:
    """Worth showing only for a sum that runs over several pieces of a sequence."""
    with suppress(Refused):
        filled = spelled(run.formula(), context, entries=False)
        runs = filled.runs
        if len(runs) + (not filled.rest.is_zero) > 1 and not any(p.body.reads for p in runs):
            return filled
    return None


def closed(
    sums: Iterable[Closing], notation: Notation, origin: Context, context: Context
) -> Iterator[Statement]:
    """The sums as they were written at their `origin`, with their values in `context`."""
    for each in sums:
        steps: list[tuple[Link, Expr]] = []
        whole = written_run(each.run, notation, origin)
        if each.filled is not None:
            runs = tuple(replace(run, name=whole.index) for run in each.filled.runs)
            steps.append(("=", written(Open(each.filled.rest, runs), notation, context)))
        yield chain(whole, *steps, ("=", notation.term(each.value, context)))


def written(whole: Open, notation: Notation, context: Context) -> Expr:
    """The sums first, then each entry with its coefficient, then the rest."""
    parts = []
    for constant, run in (run.split(context) for run in whole.runs):
        parts.append(_scaled(constant, written_run(run, notation, context), notation, context))
    return display.total([*parts, *_linear(whole.rest, notation, context)])


def written_run(run: RangeSum, notation: Notation, context: Context) -> Sum:
    own = [entry.sequence for entry in run.entries if entry.index == INDEX.term]
    usual = [notation.usual_index[name] for name in own if name in notation.usual_index]
    index = notation.index(name := notation.fresh(*usual, run.name, "j", "k", "l", context=context))
    body = moved(run.body, INDEX, index.term, context)
    inside = context.assume(index.term - run.first, NONNEGATIVE)
    inside = inside.assume(run.last - index.term, NONNEGATIVE) if run.last else inside
    last = notation.term(run.last, context) if run.last else display.INFINITY
    summand = display.total(_linear(body, notation, inside))
    return Sum(summand, name, notation.term(run.first, context), last)


def _linear(term: Term, notation: Notation, context: Context) -> Iterator[Expr]:
    entries = entries_of(term)
    groups = term.collect(entries).items()
    for powers, part in sorted(groups, key=lambda group: not any(group[0])):
        entry = product(e.term**power for e, power in zip(entries, powers, strict=True))
        if entry == ONE:
            yield notation.term(part, context)
        else:
            yield _scaled(part, notation.term(entry, context), notation, context)


def _scaled(factor: Term, expr: Expr, notation: Notation, context: Context) -> Expr:
    forms = (notation.term(factor, context), notation.signed(factor, context))
    return min((display.multiplied([form, expr]) for form in forms[::-1]), key=display.size)
