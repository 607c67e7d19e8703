"""The dual as a recurrence, for when its roots have no closed form or its order is symbolic.

Differencing the late columns gives the recurrence, and the early columns give its first entries,
all but those that choose among its roots. These follow from asking that the multipliers cancel
the primal's slowest modes too: then no value leaks at infinity.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from flint import fmpq

from verifier.discovery.reference_point import INDEX, ReferencePoint, Stretch
from verifier.discovery.structure.ansatz import Ansatz, cut, sequences_of, solved, unsolved
from verifier.discovery.structure.characteristic import Mode
from verifier.discovery.structure.patterns import Run
from verifier.discovery.writing import Segment
from verifier.kernel.formulas import Read, minus, plus, times
from verifier.kernel.terms import ONE, Atom, Prefix, Term, Value
from verifier.kernel.work import Refused
from verifier.symbolic.algebra import moved

_MOST_DIFFERENCES = 4


def by_recurrence(
    generic: ReferencePoint,
    unknowns: Sequence[Run],
    columns: Sequence[Run],
    modes: Sequence[list[Segment]],
    margin: int,
) -> list[Segment]:
    """`modes` solve the primal's late rows with no constants. They are cancelled in this order."""
    derived, unknowns, columns = _with_one_tail(generic, unknowns, columns)
    tails, late = ([run for run in runs if run.last is None] for runs in (unknowns, columns))
    if len(tails) != 1 or len(late) != 1 or tails[0].subscript != INDEX.term:
        raise Refused("only one endless sequence can be given by a recurrence")
    own = [run for run in unknowns if (run.name, run.subscript) == (tails[0].name, INDEX.term)]
    others = [part for run in unknowns if run not in own for part in cut(run, margin)]
    stretches = Ansatz(generic, [], columns).stretches([*derived, *_opened(generic, own)])
    last = next(each for each in stretches if each.last is None)
    law, differences = _differenced(generic, last.term)
    lead = _latest(generic, law)
    start = lead.index.replace({INDEX: last.first})
    cuts = {start, *(cut for each in stretches for cut in _cuts(generic, each))}
    early = [part for run in own for part in _before(generic, run, start, cuts, margin)]
    tail = replace(unsolved(tails[0]), first=start)
    kept = [run if run.last else replace(run, last=last.first + differences - 1) for run in columns]
    ansatz = Ansatz(generic, [*derived, *others, *early, tail], kept)
    shapes = list(dict.fromkeys([Mode(ONE, 0), *ansatz.spectrum().modes()]))
    segments, system = ansatz.system(lambda _: shapes)
    # Where no column sums the tail, the sum of the columns does.
    constant = [] if differences else [[replace(unsolved(late[0]), value=ONE)]]
    for mode in (*constant, *modes):
        if system.free:
            system.add(_cancelling(generic, [*segments, *mode]))
    if system.free:
        raise Refused("the recurrence's first entries are not determined")
    *known, _ = solved(segments, system)
    value = lead.term - law / law.coefficients(lead)[1]
    rule = Segment(tails[0].name, lead.index, last.first, None, value)
    return _pulled_back(generic, known, rule, min(generic.number(run.first) for run in own))


def _with_one_tail(
    generic: ReferencePoint, unknowns: Sequence[Run], columns: Sequence[Run]
) -> tuple[list[Segment], Sequence[Run], Sequence[Run]]:
    """Where a family of columns gives all of one sequence in terms of others, let it."""
    derived: list[Segment] = []
    for column, name in product(list(columns), dict.fromkeys(run.name for run in unknowns)):
        tails = [run.name for run in unknowns if run.last is None]
        if len(tails) < 2 or column.last or column not in columns or name not in tails:
            continue
        if any(run.subscript != INDEX.term for run in unknowns if run.name in tails):
            break
        opaque = _opened(generic, [run for run in unknowns if run.name in tails])
        stretches = Ansatz(generic, [], [column]).stretches([*derived, *opaque])
        found = [_given(name, stretch) for stretch in stretches]
        firsts = [each.first for each in opaque if each.name == name]
        if all(found) and found[0] and firsts == [found[0].first]:
            derived += filter(None, found)
            unknowns = [run for run in unknowns if run.name != name]
            columns = [run for run in columns if run is not column]
    return derived, unknowns, columns


def _given(name: str, stretch: Stretch) -> Segment | None:
    """The entries that a stretch of columns gives, if it reads one of that name and no sum."""
    own = [each for each in _entries(stretch.term) if each.sequence == name]
    if len(own) != 1 or any(isinstance(atom, Prefix) for atom in stretch.term.atoms):
        return None
    shift = own[0].index - (stretch.first if stretch.single else INDEX.term)
    if INDEX in shift.symbols:
        return None
    value = own[0].term - stretch.term / stretch.term.coefficients(own[0])[1]
    value = moved(value, INDEX, INDEX.term - shift)
    return Segment(
        name, INDEX.term, stretch.first + shift, stretch.last and stretch.last + shift, value
    )


def _opened(generic: ReferencePoint, runs: list[Run]) -> list[Segment]:
    """Unsolved, and neighbours as one, so that a single row does not count as an exception."""
    found: list[Segment] = []
    for run in sorted(runs, key=lambda run: (run.name, generic.number(run.first))):
        segment = unsolved(run)
        if found and found[-1].name == run.name and found[-1].last == run.first - 1:
            segment = replace(segment, first=found.pop().first)
        found.append(segment)
    return found


def _differenced(generic: ReferencePoint, term: Term) -> tuple[Term, int]:
    """The equation with its sums differenced away, and how many differences that took."""
    for count in range(_MOST_DIFFERENCES + 1):
        sums = [atom for atom in term.atoms if isinstance(atom, Prefix) and atom.reads]
        if not sums:
            return term, count
        term /= term.coefficients(max(sums, key=lambda a: (INDEX in a.symbols, a.degree)))[1]
        term = generic.at(term, INDEX.term + 1) - term
    raise Refused("differencing does not end in a recurrence")


def _entries(term: Term) -> list[Value]:
    return [atom for atom in term.atoms if isinstance(atom, Value)]


def _latest(generic: ReferencePoint, law: Term) -> Value:
    entries = _entries(law)
    if not entries or any(INDEX in (each.index - INDEX.term).symbols for each in entries):
        raise Refused("the late columns do not make a recurrence")
    return max(entries, key=lambda each: generic.number(each.index - INDEX.term))


def _cuts(generic: ReferencePoint, stretch: Stretch) -> Iterator[Term]:
    """The entries that a stretch of columns gives start with the latest that its first reads."""
    places = [each.index.replace({INDEX: stretch.first}) for each in _entries(stretch.term)]
    moving = [INDEX in each.index.symbols or stretch.single for each in _entries(stretch.term)]
    if any(moving):
        yield max((p for p, moves in zip(places, moving, strict=True) if moves), key=generic.number)


def _before(
    generic: ReferencePoint, run: Run, start: Term, cuts: set[Term], margin: int
) -> Iterator[Segment]:
    stop = min([start, *([run.last + 1] if run.last else [])], key=generic.number)
    low, high = generic.number(run.first), generic.number(stop)
    inner = {generic.number(c): c for c in sorted(cuts, key=str) if low < generic.number(c) < high}
    firsts = [run.first, *(inner[place] for place in sorted(inner))] if low < high else []
    for first, after in zip(firsts, [*firsts[1:], stop], strict=False):
        yield from cut(replace(run, first=first, last=after - 1), margin)


def _cancelling(generic: ReferencePoint, segments: list[Segment]) -> Term:
    """y.(A x) - c.x, which is 0 if x lies on exact columns and nothing leaks."""
    program = generic.program
    earned = (
        row.span.total(times(minus(row.slack, row.linear.constant), row.multiplier))
        for row in program.constraints
    )
    objective = times(program.sense, program.translator.formula(program.certificate.objective))
    gap = minus(plus(*earned), minus(objective, program.cost.constant))
    return generic.value(gap, sequences_of(generic, segments))


def _pulled_back(
    generic: ReferencePoint, known: list[Segment], rule: Segment, lowest: fmpq
) -> list[Segment]:
    """Start the recurrence as early as it holds."""
    while known and known[-1].single and known[-1].name == rule.name:
        first, sequences = rule.first - 1, sequences_of(generic, known)
        value = generic.at(rule.value, first)
        if any(generic.number(each.index) < lowest for each in _entries(value)):
            break
        images: dict[Atom, Term] = {
            each: generic.value(Read.at(rule.name, each.index), sequences)
            for each in _entries(value)
        }
        if value.replace(images) != known[-1].value:
            break
        known, rule = known[:-1], replace(rule, first=first)
    return [*known, rule]
