"""The words for what one of the kernel's claims is about."""

from __future__ import annotations

from verifier.kernel.labels import Subject, Topic

_WORDS = {
    Topic.OBLIGATION: "{}",
    Topic.SIGN: "{}",
    Topic.ROW: "row {}",
    Topic.COLUMN: "column {}",
    Topic.OBJECTIVE: "the objective",
    Topic.DUAL_VALUE: "the dual's value",
    Topic.DUAL_SURPLUS: "the dual's surplus",
    Topic.SCALE: "the sum that scales the multipliers",
    Topic.BARRIER_SUM: "the barrier on column {}",
    Topic.POSITIVE_ENTRIES: "the positive entries of column {}",
    Topic.PIECE: "the value of {}",
    Topic.COVERAGE: "the entries of {}",
    Topic.RECURRENCE: "the recurrence for {}",
    Topic.RECURRENCE_START: "the start of {}",
    Topic.ENTRY_READ: "an entry of {}",
    Topic.DIVISOR: "a divisor",
    Topic.EXPONENT: "an exponent",
}


def describe(subject: Subject) -> str:
    return _WORDS[subject.topic].format(subject.name)
