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

from verifier.discovery.reference_point import INDEX, FormulaBranch, ReferencePoint
from verifier.discovery.segments import Segment, sequences_of
from verifier.discovery.structure.ansatz import Ansatz, solved, unsolved, with_margins
from verifier.discovery.structure.characteristic import Mode
from verifier.discovery.structure.patterns import MarkedRun
from verifier.kernel.formulas import Read, minus, plus, times
from verifier.kernel.terms import ONE, Atom, Prefix, Term, Value
from verifier.kernel.work import Refused
from verifier.symbolic.algebra import moved

_MOST_DIFFERENCES = 4


def by_recurrence(
    reference: ReferencePoint,
    unknowns: Sequence[MarkedRun],
    columns: Sequence[MarkedRun],
    modes: Sequence[list[Segment]],
    margin: int,
) -> list[Segment]:
    """The dual's first entries, then its recurrence.

    `modes` solve the homogeneous part of the primal's late rows, and are cancelled in this order.
    """
    derived, unknowns, columns = _with_one_tail(reference, unknowns, columns)
    tails, late = ([run for run in runs if run.last is None] for runs in (unknowns, columns))
    if len(tails) != 1 or len(late) != 1 or tails[0].subscript != INDEX.term:
        raise Refused("only one endless sequence can be given by a recurrence")
    own = [run for run in unknowns if (run.name, run.subscript) == (tails[0].name, INDEX.term)]
    others = [part for run in unknowns if run not in own for part in with_margins(run, margin)]
    branches = Ansatz(reference, [], columns).branches([*derived, *_opened(reference, own)])
    last = next(each for each in branches if each.last is None)
    recurrence, differences = _differenced(reference, last.term)
    lead = _latest(reference, recurrence)
    start = lead.index.replace({INDEX: last.first})
    breaks = {start, *(place for each in branches for place in _breaks(reference, each))}
    early = [part for run in own for part in _before(reference, run, start, breaks, margin)]
    tail = replace(unsolved(tails[0]), first=start)
    kept = [run if run.last else replace(run, last=last.first + differences - 1) for run in columns]
    ansatz = Ansatz(reference, [*derived, *others, *early, tail], kept)
    shapes = list(dict.fromkeys([Mode(ONE, 0), *ansatz.spectrum().modes()]))
    segments, system = ansatz.system(lambda _: shapes)
    # Where no column sums the tail, the sum of the columns does.
    constant = [] if differences else [[replace(unsolved(late[0]), value=ONE)]]
    for mode in (*constant, *modes):
        if system.free:
            system.add(_cancelling(reference, [*segments, *mode]))
    if system.free:
        raise Refused("the recurrence's first entries are not determined")
    *known, _ = solved(segments, system)
    value = lead.term - recurrence / recurrence.coefficients(lead)[1]
    rule = Segment(tails[0].name, lead.index, last.first, None, value)
    return _pulled_back(reference, known, rule, min(reference.number(run.first) for run in own))


def _with_one_tail(
    reference: ReferencePoint, unknowns: Sequence[MarkedRun], columns: Sequence[MarkedRun]
) -> tuple[list[Segment], Sequence[MarkedRun], Sequence[MarkedRun]]:
    """Eliminates each endless sequence that a family of columns gives in terms of the others."""
    derived: list[Segment] = []
    for column, name in product(list(columns), dict.fromkeys(run.name for run in unknowns)):
        tails = [run.name for run in unknowns if run.last is None]
        if len(tails) < 2 or column.last or column not in columns or name not in tails:
            continue
        if any(run.subscript != INDEX.term for run in unknowns if run.name in tails):
            break
        opaque = _opened(reference, [run for run in unknowns if run.name in tails])
        branches = Ansatz(reference, [], [column]).branches([*derived, *opaque])
        found = [_given(name, branch) for branch in branches]
        firsts = [each.first for each in opaque if each.name == name]
        if all(found) and found[0] and firsts == [found[0].first]:
            derived += filter(None, found)
            unknowns = [run for run in unknowns if run.name != name]
            columns = [run for run in columns if run is not column]
    return derived, unknowns, columns


def _given(name: str, branch: FormulaBranch) -> Segment | None:
    """The entries that a branch of columns gives, if it reads one of that name and no sum."""
    own = [each for each in _entries(branch.term) if each.sequence == name]
    if len(own) != 1 or any(isinstance(atom, Prefix) for atom in branch.term.atoms):
        return None
    shift = own[0].index - (branch.first if branch.single else INDEX.term)
    if INDEX in shift.symbols:
        return None
    value = own[0].term - branch.term / branch.term.coefficients(own[0])[1]
    value = moved(value, INDEX, INDEX.term - shift)
    return Segment(
        name, INDEX.term, branch.first + shift, branch.last and branch.last + shift, value
    )


def _opened(reference: ReferencePoint, runs: list[MarkedRun]) -> list[Segment]:
    """The runs as unsolved segments. Neighbours are joined, so that no single row stands out."""
    found: list[Segment] = []
    for run in sorted(runs, key=lambda run: (run.name, reference.number(run.first))):
        segment = unsolved(run)
        if found and found[-1].name == run.name and found[-1].last == run.first - 1:
            segment = replace(segment, first=found.pop().first)
        found.append(segment)
    return found


def _differenced(reference: ReferencePoint, term: Term) -> tuple[Term, int]:
    """The equation with its sums differenced away, and how many differences that took."""
    for count in range(_MOST_DIFFERENCES + 1):
        sums = [atom for atom in term.atoms if isinstance(atom, Prefix) and atom.reads]
        if not sums:
            return term, count
        term /= term.coefficients(max(sums, key=lambda a: (INDEX in a.symbols, a.degree)))[1]
        term = reference.at(term, INDEX.term + 1) - term
    raise Refused("differencing does not end in a recurrence")


def _entries(term: Term) -> list[Value]:
    return [atom for atom in term.atoms if isinstance(atom, Value)]


def _latest(reference: ReferencePoint, recurrence: Term) -> Value:
    entries = _entries(recurrence)
    if not entries or any(INDEX in (each.index - INDEX.term).symbols for each in entries):
        raise Refused("the late columns do not make a recurrence")
    return max(entries, key=lambda each: reference.number(each.index - INDEX.term))


def _breaks(reference: ReferencePoint, branch: FormulaBranch) -> Iterator[Term]:
    """The first entry that a branch of columns determines: the latest that its first reads."""
    places = [each.index.replace({INDEX: branch.first}) for each in _entries(branch.term)]
    moving = [INDEX in each.index.symbols or branch.single for each in _entries(branch.term)]
    if any(moving):
        yield max(
            (p for p, moves in zip(places, moving, strict=True) if moves), key=reference.number
        )


def _before(
    reference: ReferencePoint, run: MarkedRun, start: Term, breaks: set[Term], margin: int
) -> Iterator[Segment]:
    stop = min([start, *([run.last + 1] if run.last else [])], key=reference.number)
    low, high = reference.number(run.first), reference.number(stop)
    inner = {
        reference.number(c): c for c in sorted(breaks, key=str) if low < reference.number(c) < high
    }
    firsts = [run.first, *(inner[place] for place in sorted(inner))] if low < high else []
    for first, after in zip(firsts, [*firsts[1:], stop], strict=False):
        yield from with_margins(replace(run, first=first, last=after - 1), margin)


def _cancelling(reference: ReferencePoint, segments: list[Segment]) -> Term:
    """y.(A x) - c.x, which is 0 if x lies on exact columns and nothing leaks."""
    program = reference.program
    sides = zip(program.constraints, program.demands(), strict=True)
    earned = program.weighted([plus(row.slack, demand) for row, demand in sides])
    objective = times(program.sense, program.translator.formula(program.certificate.objective))
    gap = minus(plus(*earned), minus(objective, program.cost.constant))
    return reference.value(gap, sequences_of(reference, segments))


def _pulled_back(
    reference: ReferencePoint, known: list[Segment], rule: Segment, lowest: fmpq
) -> list[Segment]:
    """Starts the recurrence as early as it holds."""
    while known and known[-1].single and known[-1].name == rule.name:
        first, sequences = rule.first - 1, sequences_of(reference, known)
        value = reference.at(rule.value, first)
        if any(reference.number(each.index) < lowest for each in _entries(value)):
            break
        images: dict[Atom, Term] = {
            each: reference.value(Read.at(rule.name, each.index), sequences)
            for each in _entries(value)
        }
        if value.replace(images) != known[-1].value:
            break
        known, rule = known[:-1], replace(rule, first=first)
    return [*known, rule]
