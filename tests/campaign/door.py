"""Cases that hand the kernel's door mutated or random data.

It may only refuse, or build arguments that are in scope and valid. What replays must be true.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import is_dataclass, replace
from random import Random
from types import UnionType
from typing import Any, get_args, get_origin

from flint import fmpq

from tests.campaign import literal, notation, proofs
from tests.campaign.outcome import Outcome
from verifier.kernel.binders import binder
from verifier.kernel.context import Goal
from verifier.kernel.data import field_types, frozen
from verifier.kernel.facts import Signs
from verifier.kernel.formulas import Formula, Function, parts
from verifier.kernel.obligations import Approaches, Inhabited
from verifier.kernel.program import Program
from verifier.kernel.proof import RULES, Derivation, replay, step
from verifier.kernel.terms import ZERO, Symbol, Term
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language import reader
from verifier.search.goals import prove
from verifier.search.signs import SOLVER
from verifier.search.tactics import Stuck
from verifier.symbolic.pieces import free

_WORK = 20_000
_NUMBERS = ("0", "1", "1", "-1", "2", "-2", "3", "1/2", "-1/2")
_BINDERS = ("j", "k", "n", "size", "at", "%j")
_JUNK = (
    *(None, True, 1.5, {}, {"name": "n"}, (), b"1", 2**53, 10**9, -1, 0, 1, 2, [], [[]]),
    *(
        "",
        "1/0",
        "1e3",
        " 1",
        "%",
        "n",
        "y",
        "name",
        "bound",
        "power",
        "intro",
        "absurd",
        *_BINDERS,
    ),
)
_SEQUENCES = (
    "variables: B\nminimize: B\nsubject to:\ny[j]: B >= 0 for j >= 0\nz[j]: B >= 0 for j >= 0\n"
    "dual:\ny[0] = 1\ny[j] = -y[j-1]/2 for j >= 1\nz[j] = 2^j"
)
# Each is false at some point of its context.
_FALSE = (
    "n >= 0; a != 0 |- 0 > 0",
    "n >= 0; a > 0 |- a^n > 1",
    "n >= 1; m >= n; a < 0 |- a^n + m > 0",
    "n >= 0 |- y[n] >= 0",
    "n >= 0 |- sum(z[j], j, 0, n) - 2 >= 0",
    "a > 0 |- sum(y[j], j, 0, oo) - a >= 0",
    "n >= 0 |- all(y[j] + n > 0, j, 0, oo)",
    "n >= 0 |- summable(y[j]*z[j], j, n, oo)",
)


def mutated(random: Random, outcome: Outcome, number: int) -> None:
    """A part of an accepted proof, with a few of its lists, strings or integers changed."""
    source, nodes = proofs.subtrees(number)
    node, donor = (random.choice(nodes[random.choice(sorted(nodes))]) for _ in range(2))
    data, spare = (proofs.proof_of(each).as_data() for each in (node, donor))
    with budget(_WORK), suppress(Refused, OutOfWork):
        outcome.verdict = "refused"
        goal = proofs.weakened(random, node.goal) if random.randrange(2) else node.goal
        for _ in range(random.choice((1, 1, 2, 4))):
            data = _changed(random, data, spare, _Drawer(random, goal))
        outcome.text = f"{data!r}\nfor a step `{node.rule.name}` in the proof of {source}"
        derivation = replay(frozen(data), goal)
        outcome.verdict = "accepted"
        outcome.flaws += [("false proved", flaw) for flaw in _flaws(derivation)]
        if (point := literal.counterexample(goal, 6)) is not None:
            outcome.flaws.append(("false proved", f"{goal.claim} fails at {point}"))


def drawn(random: Random, outcome: Outcome) -> None:
    """Random steps for a false goal. Search takes the goals that they leave, and must fail."""
    with budget(_WORK), suppress(Refused, OutOfWork, Stuck):
        outcome.verdict = "refused"
        goals = [_false_goal(random, outcome)]
        for _ in range(random.choice((1, 2, 3))):
            goals += _any_step(random, goals.pop(), outcome) if goals else []
        outcome.verdict = "accepted"
        for goal in goals:
            replay(frozen(SOLVER.solve(goal, prove).as_data()), goal)
        outcome.flaws.append(("false proved", "every goal that the steps left was closed"))


def _false_goal(random: Random, outcome: Outcome) -> Goal:
    outcome.text = random.choice((*_FALSE, "a > 0, a < 0", "0 -> oo"))
    if outcome.text in _FALSE:
        return notation.goal(outcome.text, Program(reader.loads(_SEQUENCES)).dual)
    context = notation.context("", "n a")
    if outcome.text == "0 -> oo":
        return Goal(context, Approaches(Function((binder("K"),), ZERO), True))
    conditions = tuple(map(notation.holds, outcome.text.split(",")))
    return Goal(context, Inhabited(tuple(context.values), conditions))


def _any_step(random: Random, goal: Goal, outcome: Outcome) -> list[Goal]:
    """Most random steps are refused, so several are tried."""
    for _ in range(20):
        kind = random.choice(RULES)
        arguments = _Drawer(random, goal).draw(kind)
        before, outcome.text = outcome.text, f"{outcome.text}\n{kind.name} {arguments!r}"
        with suppress(Refused):
            rule, goals = step(kind.name, frozen(arguments), goal)
            outcome.flaws += [("false proved", flaw) for flaw in _flaws(Derivation(goal, rule, ()))]
            return goals
        outcome.text = before
    raise Refused("no step was found")


def _flaws(node: Derivation) -> Iterator[str]:
    """What the door promises of the arguments that it builds."""
    context = node.goal.context
    if stray := [s for s in free(node.rule) if s not in context.values or s.is_binder]:
        yield f"an argument of {node.rule.name} mentions {stray}"
        return
    for term in _terms(node.rule):
        indices = {s: s.term for s in term.symbols if s not in context.values}
        wider = replace(context, values={**context.values, **indices})
        if (point := literal.invalid_at(term, wider, 6)) is not None:
            yield f"{term}, in an argument of {node.rule.name}, is not valid at {point}"
    for child in node.children:
        yield from _flaws(child)


def _terms(thing: object) -> Iterator[Term]:
    if isinstance(thing, Term) and thing.atoms:
        yield thing
    for part in parts(thing):
        yield from _terms(part)


def _changed(random: Random, data: Any, spare: Any, drawer: _Drawer) -> Any:
    root = [json.loads(json.dumps(data, default=repr))]
    inside, place = random.choice(list(_places(root)))
    match random.randrange(8):
        case 0:
            inside[place] = random.choice(_JUNK)
        case 1 if inside is not root:
            del inside[place]
        case 2:
            inside.insert(place, random.choice(inside))
        case 3:
            random.shuffle(inside)
        case 4:
            other, at = random.choice(list(_places([spare])))
            inside[place] = other[at]
        case 5:
            inside[place] = drawer.term(2)
        case _ if numbers := [(o, at) for o, at in _places(root) if o[at] in _NUMBERS]:
            inside, place = random.choice(numbers)
            inside[place] = drawer.term(random.randrange(3))
    return root[0]


def _places(data: list[Any]) -> Iterator[tuple[list[Any], int]]:
    for place, item in enumerate(data):
        yield data, place
        if isinstance(item, list):
            yield from _places(item)


class _Drawer:
    """Data of nearly the right shape, with names that are nearly all in scope."""

    def __init__(self, random: Random, goal: Goal, bound: tuple[str, ...] = ()) -> None:
        self.random, self.goal, self.bound = random, goal, bound

    def draw(self, kind: Any) -> Any:
        random, inner = self.random, get_args(kind)
        if random.randrange(60) == 0:
            return random.choice(_JUNK)
        simple = {
            bool: lambda: random.randrange(2),
            int: lambda: random.randint(-1, 3),
            str: lambda: random.choice([*self.goal.context.sequences] or "y"),
            fmpq: lambda: random.choice(_NUMBERS),
            Signs: lambda: random.sample((-1, 0, 1), random.choice((0, 1, 1, 1, 2, 2, 2, 3))),
            Symbol: self._name,
            Term: lambda: self.term(random.randrange(3)),
            Formula: lambda: self.formula(random.randrange(3)),
            Function: lambda: self._function(random.choice((1, 1, 2)), 2),
        }
        if kind in simple:
            return simple[kind]()
        if get_origin(kind) is UnionType:
            return self.draw(inner[0]) if random.randrange(3) else []
        if is_dataclass(kind):
            return [*map(self.draw, field_types(kind))]
        return [*map(self.draw, inner[:1] * random.choice((1, 1, 2)) if ... in inner else inner)]

    def _name(self) -> str:
        names = [*(symbol.name for symbol in self.goal.context.values), *self.bound * 2]
        return self.random.choice(names if names and self.random.randrange(12) else _BINDERS)

    def term(self, depth: int) -> Any:
        draw, less = self.draw, depth - 1
        match self.random.randrange(9 if depth > 0 else 2):
            case 0:
                return draw(fmpq)
            case 1 | 2:
                name = self._name()
                bound = name in self.bound if self.random.randrange(12) else name not in self.bound
                return ["bound" if bound else "name", name]
            case 3:
                return ["entry", draw(str), self.term(less)]
            case 4:
                sequence, end = draw(str | None), draw(Term | None)
                return ["prefix", sequence, draw(int), draw(fmpq), self.term(less), end]
        operation = self.random.choice(("add", "multiply", "power", "power"))
        return [operation, self.term(less), self.term(less)]

    def formula(self, depth: int) -> Any:
        less = depth - 1
        match self.random.randrange(8 if depth > 0 else 1):
            case 0:
                return self.term(self.random.randrange(3))
            case 1:
                return ["read", self.draw(str), self.term(1)]
            case 2:
                return ["when", self.formula(less), self.draw(Signs), self.formula(less)]
            case 3:
                [index], body = self._function(1, less)
                start = ["add", ["bound", index], self.term(0)]
                end = ["add", ["multiply", "-1", ["bound", index]], self.term(0)]
                return ["series", index, [start, end][: self.random.choice((1, 2, 2))], body]
            case 4:
                return ["apply", self._function(1, less), self.formula(less)]
        operation = self.random.choice(("total", "product", "raise"))
        return [operation, self.formula(less), self.formula(less)]

    def _function(self, arity: int, depth: int) -> list[Any]:
        names = self.random.sample(_BINDERS, arity)
        inside = _Drawer(self.random, self.goal, (*self.bound, *names))
        return [names, inside.formula(self.random.randint(0, max(depth, 0)))]
