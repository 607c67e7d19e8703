"""The rows of a rule's table, and how each is judged.

A row has a goal and some steps. Each step is applied to the last goal that the one before it left.
Goals are judged by literal evaluation, never by the kernel. Steps are built only when the row runs.
"""

from dataclasses import dataclass

import pytest

from tests.campaign import literal, notation
from verifier.kernel.context import Goal
from verifier.kernel.obligations import obligations
from verifier.kernel.program import Program
from verifier.kernel.work import Refused
from verifier.language.reader import loads
from verifier.search.proofs import step


@dataclass
class Row:
    why: str
    goal: object
    steps: object

    def start(self):
        return notation.goal(self.goal) if isinstance(self.goal, str) else self.goal()

    def rules(self):
        steps = self.steps()
        return steps if isinstance(steps, list) else [steps]

    def left(self, rules):
        goals = [self.start()]
        for rule in rules:
            goals += step(rule, goals.pop())
        return goals


@dataclass
class Accepts(Row):
    """The steps fit, and leave this many goals, all true."""

    leaves: int

    def check(self):
        goals = self.left(self.rules())
        assert len(goals) == self.leaves
        assert false_among(goals) == []


@dataclass
class Refuses(Row):
    """The last step, and no earlier one, raises `Refused` with these words."""

    words: str

    def check(self):
        *before, last = self.rules()
        goal = self.left(before)[-1]
        with pytest.raises(Refused, match=self.words):
            step(last, goal)


@dataclass
class LeavesFalse(Row):
    """Of the goals that the steps leave, just those at these places are false."""

    places: list

    def check(self):
        assert self.places
        assert false_among(self.left(self.rules())) == self.places


def false_among(goals):
    found = (literal.counterexample(goal, estimate=True) for goal in goals)
    return [place for place, point in enumerate(found) if point is not None]


def about(pieces, text):
    """A goal about the sequences y and z, whose entries start at 0. Pieces are parted by `;`."""

    def build():
        head = "given:\n m integer\n g real\nvariables: B\nminimize: B\nsubject to:\n"
        rows = "y[j]: B >= 0 for j >= 0\nz[j]: B >= 0 for j >= 0\ndual:\n"
        program = Program(loads(head + rows + pieces.replace(";", "\n")))
        return notation.goal(text, program.dual)

    return build


def obligation(text, group, name):
    """One obligation of a certificate that has no conditions to assume. Lines are parted by `;`."""

    def build():
        found = obligations(Program(loads(text.replace(";", "\n"))))[group]
        return Goal(found.context, found.claims[name])

    return build
