"""What claims are about, and what each goal of a step is for. Soundness rests on none of this.

Search and explanations steer by these values. The words for them are made outside the kernel.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal, TypeAlias


class Topic(Enum):
    OBLIGATION = auto()
    SIGN = auto()  # Of a variable or a multiplier.
    ROW = auto()
    COLUMN = auto()
    OBJECTIVE = auto()
    DUAL_VALUE = auto()
    DUAL_SURPLUS = auto()  # The value of a family's member, less its bound.
    SCALE = auto()
    BARRIER_SUM = auto()  # Down one column.
    POSITIVE_ENTRIES = auto()  # Of one column, among the clipped rows.
    PIECE = auto()
    COVERAGE = auto()  # The pieces of a sequence give each entry once.
    RECURRENCE = auto()
    RECURRENCE_START = auto()
    ENTRY_READ = auto()
    DIVISOR = auto()
    EXPONENT = auto()


@dataclass(frozen=True)
class Subject:
    """`name` is that of the obligation, the variable or the row, if the topic has one."""

    topic: Topic
    name: str = ""


# Whether a rule only tidies up, only tells cases apart, or is worth a mention in a report.
Role: TypeAlias = Literal["routine", "cases", "argument"]

Label: TypeAlias = Literal[
    # The goal itself: taken apart, in one of several cases, or with more known.
    "part",
    "case",
    "rest",
    # Logic.
    "lemma",
    "equality",
    "factor",
    "order",
    "base",
    "step",
    "condition",
    # Series and limits.
    "minorant",
    "convergence",
    "offset",
    "decay",
    # Recurrences.
    "solution",
    "definition",
    "weights",
    "root",
    "forcing",
    "rate",
    "contraction",
    # The tail.
    "finite",
    "signs",
    "free-column",
    "signed-column",
]
