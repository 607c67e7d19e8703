"""The rows of a tactic's table, and how each is judged.

A goal is a text in the notation of `tests/campaign/notation.py`, or a function that builds one.
"""

from dataclasses import dataclass
from functools import partial

import pytest

from tests.campaign import notation
from verifier.kernel.data import frozen
from verifier.kernel.obligations import obligations
from verifier.kernel.program import Program
from verifier.kernel.proof import replay
from verifier.kernel.work import budget
from verifier.language.reader import loads
from verifier.search.goals import prove
from verifier.search.signs import SOLVER
from verifier.search.tactics import Stuck, first_of


@dataclass
class Row:
    why: str
    goal: object

    def start(self):
        return notation.goal(self.goal) if isinstance(self.goal, str) else self.goal()


@dataclass
class Closes(Row):
    """The kernel accepts the tactic's proof, as plain data, and it has these rules among others."""

    rules: str

    def check(self, tactic):
        data = SOLVER.solve(self.start(), tactic).as_data()
        with budget(300_000):
            derivation = replay(frozen(data), self.start())
        assert set(self.rules.split()) <= set(rules_of(derivation))


@dataclass
class Declines(Row):
    """The tactic gives up by itself, and not for want of work."""

    def check(self, tactic):
        with pytest.raises(Stuck) as raised:
            SOLVER.solve(self.start(), tactic)
        assert not raised.value.spent


def rules_of(derivation):
    yield derivation.rule.name
    for child in derivation.children:
        yield from rules_of(child)


def table(*rows):
    """Run a test for each row. Every table has rows of both kinds."""
    assert {type(row) for row in rows} == {Closes, Declines}
    return pytest.mark.parametrize("row", rows, ids=lambda row: row.why)


def starting_with(propose, then=prove):
    """The tactic whose first step must be one of the rules that `propose(goal)` gives."""
    return lambda goal: first_of(goal, (partial(SOLVER.by, r, goal, then) for r in propose(goal)))


def program(text):
    """Lines are parted by `;`."""
    return Program(loads(text.replace(";", "\n")))


def obligation(text, name):
    """One obligation of a certificate, under the conditions on its parameters."""

    def build():
        [group] = (one for one in obligations(program(text)).values() if name in one.claims)
        return group.goal([name])

    return build
