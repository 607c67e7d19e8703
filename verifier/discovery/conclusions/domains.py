"""Proves that one domain lies in another, or that cases cover a domain. It uses no samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from verifier.discovery.conclusions.proving import Referee
from verifier.discovery.conclusions.questions import implication
from verifier.language.certificate import Certificate, Parameter, StatedClaim
from verifier.language.printer import show_condition, theorem
from verifier.language.syntax import Condition, Name, Relation

Region: TypeAlias = tuple[Parameter, ...]

_FAILURES = 8
_OPPOSITE: dict[Relation, Relation] = {
    "<": ">=",
    "<=": ">",
    "=": "!=",
    "!=": "=",
    ">=": "<",
    ">": "<=",
}


@dataclass(frozen=True)
class Cut:
    """A guess that `whole` lies in the first part where `test` holds, and else in the second."""

    whole: Region
    test: Condition
    parts: tuple[Region, Region]


class Domains:
    """Regions of one program's parameters. False means only that the kernel did not prove it."""

    def __init__(self, program: Certificate) -> None:
        self.program, self.referee = program, Referee(lambda _: None, _FAILURES)

    def describe(self, region: Region) -> str:
        """Such as `for m = 3 and every real d > 0`. Empty with no parameters."""
        blank = replace(self.program, claim=StatedClaim("infeasible", None), parameters=())
        return theorem(replace(blank, parameters=region)).removeprefix(theorem(blank)).strip()

    def implies(self, region: Region, conditions: Sequence[Condition]) -> bool:
        question = implication(replace(self.program, parameters=region), conditions)
        return self.referee.proof(question) is not None

    def lies_in(self, narrow: Region, wide: Region) -> bool:
        """Whether `narrow` is proved to lie in `wide`, where a missing parameter has any value."""
        missing = _missing(narrow, wide)
        return _kinds(wide) <= _kinds(narrow) and (not missing or self.implies(narrow, missing))

    def covers(self, cases: Sequence[Region], cuts: Sequence[Cut] = ()) -> bool:
        """Whether every point of the program's domain is in some case.

        `cuts` suggest why. Each comes before the cuts of its own parts.
        """
        covered = list(cases)
        for cut in reversed(cuts):
            if all(self._in_any(part, covered) for part in cut.parts) and self._divides(cut):
                covered.append(cut.whole)
        return self._in_any(self.program.parameters, covered)

    def _in_any(self, narrow: Region, regions: Sequence[Region]) -> bool:
        likeliest = sorted(regions, key=lambda wide: len(_missing(narrow, wide)))
        return any(self.lies_in(narrow, wide) for wide in likeliest)

    def _divides(self, cut: Cut) -> bool:
        """Whether the cut is proved to be right.

        The test comes last, so the kernel also proves that it is defined on all of the whole.
        """
        tests = (cut.test, replace(cut.test, relation=_OPPOSITE[cut.test.relation]))
        sides = (narrowed(cut.whole, test) for test in tests)
        return all(
            _kinds(part) == _kinds(side) and self.implies(side, _missing(side, part))
            for side, part in zip(sides, cut.parts, strict=True)
        )


def narrowed(region: Region, condition: Condition) -> Region:
    """The region with one more condition, after all of its own."""
    *earlier, last = region
    return (*earlier, replace(last, conditions=(*last.conditions, condition)))


def _kinds(region: Region) -> set[tuple[str, bool]]:
    return {(each.name, each.integer) for each in region}


def _conditions(region: Region) -> list[Condition]:
    fixed = [Condition(Name(p.name), "=", p.fixed) for p in region if p.fixed is not None]
    return [*fixed, *(condition for each in region for condition in each.conditions)]


def _missing(narrow: Region, wide: Region) -> list[Condition]:
    """The conditions of `wide` that `narrow` does not have word for word."""
    stated = set(map(show_condition, _conditions(narrow)))
    return [each for each in _conditions(wide) if show_condition(each) not in stated]
