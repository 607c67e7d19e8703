"""Cases that change a proof tree, its goal, or both. What still replays must be true."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from functools import cache
from random import Random
from typing import Any

from flint import fmpq

from tests.campaign import corpus, direct, literal, notation
from tests.campaign.outcome import Outcome
from verifier.kernel.context import Goal
from verifier.kernel.duality import Barrier, FiniteColumns, FiniteSupport, RowBarrier
from verifier.kernel.facts import Facts
from verifier.kernel.obligations import obligations
from verifier.kernel.program import Program
from verifier.kernel.proof import Derivation
from verifier.kernel.terms import ZERO, Term
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language import reader
from verifier.search.goals import prove
from verifier.search.proofs import Proof, replay
from verifier.search.signs import SOLVER
from verifier.search.tactics import Stuck

CASES_PER_SOURCE = 100
_LARGEST_TREE = 40
_SEARCH, _WORK = 200_000, 20_000
_SIGNS = [frozenset(signs) for signs in ([1], [0], [-1], [0, 1], [-1, 0], [-1, 1])]
_LINE = (
    "variables:\nB\nx[i] >= 0 for i >= 1\nminimize: B\nsubject to:\ny[1]: 2*x[1] + 1 <= B\n"
    "y[n]: 2*sum(x[i] for i in 1..n) + n <= B + {}*x[n-1] for n >= 2\n"
)
_CHAIN = "variables: v[s] for s >= 0\nminimize: v[0]\nsubject to:\ny[s]: {} for s >= 0\n"
# Each passes its signs, columns and value, yet its claim is false. So its tail has no proof.
LEAKS = (
    _LINE.format(8) + "claim: optimum >= 4\ndual: y[j] = (j - 1)/2^j",
    _LINE.format(9) + "claim: optimum >= 3\ndual: y[j] = (2/3)^j/2",
    _CHAIN.format("v[s] >= 1 + v[s+1]/2") + "claim: optimum >= 2\ndual: y[s] = 1/2^s",
    _CHAIN.format("v[s+1] = 2*v[s] - 2") + "claim: optimum >= 2\ndual: y[s] = -1/2^(s + 1)",
)


def subtrees(number: int) -> tuple[str, dict[str, list[Derivation]]]:
    """Cases take the sources in turn, so that few proofs have to be searched for."""
    sources = list(corpus.texts())
    source = sources[number // CASES_PER_SOURCE % len(sources)]
    return source, _nodes(source)


def tree(random: Random, outcome: Outcome, number: int) -> None:
    source, nodes = subtrees(number)
    node = random.choice(nodes[random.choice(sorted(nodes))])
    goal, proof, what = node.goal, proof_of(node), random.randrange(4)
    outcome.text = f"a step `{node.rule.name}` in the proof of {source}"
    try:
        with budget(_WORK):
            goal = weakened(random, goal) if what else goal
            for _ in range(random.choice((1, 2)) if what < 3 else 0):
                donor = random.choice(nodes[random.choice(sorted(nodes))])
                proof = _grafted(random, proof, proof_of(donor))
            replay(proof, goal)
    except (Refused, OutOfWork):
        outcome.verdict = "refused"
        return
    outcome.verdict = "accepted"
    with budget(_WORK):
        if (point := literal.counterexample(goal, 6)) is not None:
            outcome.flaws.append(("false proved", f"{goal.claim} fails at {point}"))


def tail(random: Random, outcome: Outcome) -> None:
    """A made-up step for the tail of a dual that leaks. Search takes the goals that it leaves."""
    outcome.text = text = random.choice(LEAKS)
    with budget(_WORK):
        program = Program(reader.loads(text))
        group = obligations(program)["dual"]
        goal = Goal(group.context, group.claims["tail"])
        barriers = tuple(_barrier(random) for _ in program.constraints)
        rule = Barrier(barriers, Term.of(random.randint(-1, 4)))
        try:
            other = random.choice((FiniteSupport(), FiniteColumns()))
            proof = SOLVER.by(rule if random.randrange(12) else other, goal, prove)
            replay(proof, goal)
        except (Stuck, Refused, OutOfWork):
            outcome.verdict = "refused"
            return
    outcome.verdict = "accepted"
    outcome.flaws.append(("false proved", f"the tail of a leaking dual was closed, with {rule}"))


def _barrier(random: Random) -> RowBarrier | None:
    factor = random.choice(("1", "1", "j", "(j + 1)", "j^2", "-1"))
    ratio = random.choice(("1", "1/2", "1/2", "2/3", "1/3", "3/4", "2"))
    weight, start = notation.function(f"j: {factor}*({ratio})^j"), Term.of(random.randint(0, 3))
    return RowBarrier(weight, start, random.randrange(6) == 0) if random.randrange(12) else None


@cache
def _nodes(source: str) -> dict[str, list[Derivation]]:
    """The small subtrees of the accepted proof, by their first rule."""
    found: dict[str, list[Derivation]] = {}
    for root in direct.accept(reader.loads(corpus.texts()[source]), _SEARCH).derivations.values():
        for node in _walk(root):
            if sum(1 for _ in _walk(node)) <= _LARGEST_TREE:
                found.setdefault(node.rule.name, []).append(node)
    return found


def _walk(node: Derivation) -> Iterator[Derivation]:
    yield node
    for child in node.children:
        yield from _walk(child)


def proof_of(node: Derivation) -> Proof:
    return Proof(node.rule, tuple(map(proof_of, node.children)))


def weakened(random: Random, goal: Goal) -> Goal:
    """Change the claim, or forget a fact where nothing known of a recurrence can rest on it."""
    context, known = goal.context, list(goal.context.facts.known)
    recursive = any(part.recursive for parts in context.sequences.values() for part in parts)
    if known and not recursive and context.recurrence is None and random.randrange(2):
        del known[random.randrange(len(known))]
        return Goal(replace(context, facts=Facts(tuple(known))), goal.claim)
    return Goal(context, _nudged(random, goal.claim))


def _grafted(random: Random, proof: Proof, donor: Proof) -> Proof:
    children = list(proof.children)
    place = random.randrange(len(children)) if children else None
    match random.randrange(8):
        case 0:
            return donor
        case 1:
            return Proof(donor.rule, proof.children)
        case 2 if place is not None:
            return children[place]
        case 3 if place is not None:
            children.append(children.pop(place))
            return Proof(proof.rule, tuple(children[: random.choice((-1, len(children)))]))
        case 4 | 5 if place is not None:
            children[place] = _grafted(random, children[place], donor)
            return Proof(proof.rule, tuple(children))
    return Proof(_nudged(random, proof.rule), proof.children) if fields(proof.rule) else donor  # type: ignore[arg-type]


def _nudged(random: Random, thing: Any) -> Any:
    """`thing` with one number, term or set of signs inside it changed, and its types kept."""
    if isinstance(thing, Term):
        return random.choice((thing + 1, thing - 1, -thing, thing * 2, thing / 2, ZERO))
    if isinstance(thing, bool):
        return not thing
    if isinstance(thing, int | fmpq):
        return thing + random.choice((1, -1))
    if isinstance(thing, frozenset):
        return random.choice(_SIGNS)
    if isinstance(thing, tuple) and (places := [k for k, p in enumerate(thing) if _changes(p)]):
        place = random.choice(places)
        return (*thing[:place], _nudged(random, thing[place]), *thing[place + 1 :])
    if is_dataclass(thing) and not isinstance(thing, type):
        names = [each.name for each in fields(thing) if _changes(getattr(thing, each.name))]
        if names := [name for name in names if name != "sides"]:
            name = random.choice(names)
            return replace(thing, **{name: _nudged(random, getattr(thing, name))})
    return thing


def _changes(thing: object) -> bool:
    if isinstance(thing, tuple):
        return any(map(_changes, thing))
    return isinstance(thing, Term | int | fmpq | frozenset) or is_dataclass(thing)
