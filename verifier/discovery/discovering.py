"""From a bare program to its theorem, or failing that to what can be proved about it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from flint import arb, fmpq

from verifier.base.numbers import brief, rational
from verifier.discovery import cutting, regions
from verifier.discovery.conclusions.domains import Cut, Domains
from verifier.discovery.conclusions.proving import Attempt, Referee
from verifier.discovery.conclusions.theorems import answer
from verifier.discovery.expressions import bare
from verifier.discovery.methods import Roads
from verifier.discovery.numbers.extrapolation import diverges
from verifier.discovery.numbers.recognition import LADDER
from verifier.finite.evaluation.values import TooLarge, describe
from verifier.finite.refutation.probe import probe
from verifier.language.certificate import Certificate
from verifier.language.reader import load

if TYPE_CHECKING:
    from fractions import Fraction


_FAILURES, _FAILURES_FOR_BOUNDS, _MOST_CUTS = 2, 2, 2
_NOT_COVERED = "the rest of the domain: it is not proved that the theorems cover all of it"


@dataclass(frozen=True, kw_only=True)
class Theorem:
    """A claim with its conditions, in one line, and the text that the kernel proved."""

    statement: str
    certificate: str


@dataclass(frozen=True, kw_only=True)
class DiscoverResult:
    """If `proved`, the one theorem settles the program for all its parameters.

    Otherwise the theorems are bounds, or hold on a part of the domain. Nothing else is proved:
    `estimate` comes from truncations, `guess` is a certificate that is neither proved nor refuted,
    `open` says what is missing, and `advice` what to try. A result is true only if it is proved.
    """

    file: str
    proved: bool
    theorems: tuple[Theorem, ...]
    estimate: str | None = None
    guess: str | None = None
    open: str | None = None
    advice: str | None = None

    def __bool__(self) -> bool:
        return self.proved


def discover(
    path: str | os.PathLike[str],
    *,
    parameters: Mapping[str, int | str | Fraction | fmpq] | None = None,
    progress: Callable[[str], None] | None = None,
) -> DiscoverResult:
    """Find and prove the optimum of the program in a `.cert` file, or in a bundled one.

    Its claim and evidence are ignored. Parameters stay symbolic unless `parameters` gives them
    exact values. `progress` is called with a line for each step. Bad input raises `InputError`.
    """
    values = {name: rational(name, value) for name, value in (parameters or {}).items()}
    program = regions.with_values(bare(load(path)), values)
    domains = Domains(program)
    try:
        findings = explore(program, Referee(progress or (lambda _: None), _FAILURES), domains)
    except TooLarge as error:
        findings = Findings((), open=f"everything: the program is too large here: {error}")
    found = answer(domains, findings.proofs, findings.cuts)
    theorems = (Theorem(statement=a.result.theorem, certificate=a.text) for a in found.proofs)
    result = DiscoverResult(
        file=os.fspath(path), proved=found.extent == "whole", theorems=tuple(theorems)
    )
    if found.extent == "cases":
        said = "a single certificate: the theorems cover the domain case by case"
        return replace(result, open=said, advice="Choose a case with `given` or `--set`.")
    return result or replace(
        result,
        estimate=findings.estimate,
        guess=findings.guess,
        open=findings.open or _NOT_COVERED,
        advice=findings.advice,
    )


@dataclass(frozen=True)
class Findings:
    """What the proofs amount to is for `conclusions` to say. The words are for a partial result."""

    proofs: tuple[Attempt, ...]
    cuts: tuple[Cut, ...] = ()
    estimate: str | None = None
    open: str | None = None
    advice: str | None = None
    guess: str | None = None


def explore(program: Certificate, referee: Referee, domains: Domains) -> Findings:
    roads = Roads(cutting.pinned_down(program, domains), referee)
    probe(program)  # Raises InputError if the program means nothing somewhere.
    if proof := roads.by_structure():
        return Findings((proof,))
    cuts = list[Cut]()
    first = _cut(roads, domains)
    if proof := referee.second_thoughts():
        return Findings((proof,))
    parts, complete = _by_parts(roads, first, domains, cuts, _MOST_CUTS)
    if complete:
        return Findings(tuple(parts), tuple(cuts))
    if not parts and (proof := roads.by_numbers()):
        return Findings((proof,))
    plain = regions.plain_point(roads.program)
    fixed = roads
    if regions.free_parameters(roads.program):
        fixed = Roads(regions.with_values(roads.program, plain), referee)
    findings = Findings(tuple(parts), tuple(cuts), _estimate(fixed), _open(roads, bool(parts)))
    if referee.undecided:
        findings = replace(findings, guess=referee.undecided[0].text)
    if parts:
        return findings
    advice, referee.failures = _advice(roads), _FAILURES_FOR_BOUNDS
    referee.say("no proof of the optimum; looking for bounds")
    proofs = roads.bounds()
    if len(proofs) < 2 and fixed is not roads:
        whole = fixed.by_structure() or fixed.by_numbers()
        known = {each.relation for each in proofs}
        proofs += [whole] if whole else fixed.bounds(but=known)
    return replace(findings, proofs=tuple(proofs), cuts=(), advice=advice)


def _cut(roads: Roads, domains: Domains) -> Cut | None:
    """Where the guess that was right at the reference point stops being right."""
    guards = roads.near.guards if roads.near is not None else ()
    cut = cutting.cut(roads.program, roads.truncations.point, guards, domains) if guards else None
    if cut is not None:
        roads.referee.reconsider(cut.whole, cut.parts[1])
    return cut


def _by_parts(
    roads: Roads, cut: Cut | None, domains: Domains, cuts: list[Cut], depth: int
) -> tuple[list[Attempt], bool]:
    """Theorems on the parts of the cut, and whether every part has one. Adds to `cuts`."""
    if cut is None:
        return [], False
    cuts.append(cut)
    proofs, complete = list[Attempt](), True
    for region in cut.parts:
        part = Roads(replace(roads.program, parameters=region), roads.referee)
        proof = part.by_structure()
        finer = _cut(part, domains) if proof is None and depth > 1 else None
        found, whole = (
            ([proof], True) if proof else _by_parts(part, finer, domains, cuts, depth - 1)
        )
        if not found and (proof := part.by_numbers()):
            found, whole = [proof], True
        proofs, complete = proofs + found, complete and whole
    return proofs, complete


def _estimate(roads: Roads) -> str | None:
    where = describe(roads.truncations.point)
    where = where and f" at {where}"
    if roads.optima is None:
        return roads.status and f"the largest truncation that was solved is {roads.status}{where}"
    if not roads.truncations.endless:
        return (
            f"the simplex gives {brief(roads.optima[0])} = {_decimal(roads.optima[0], 10)}{where}"
        )
    if diverges(roads.optima) or roads.estimate is None:
        shown = ", ".join(_decimal(value, 4) for value in roads.optima)
        return f"the truncations' optima{where} do not settle: {shown}. It may be infeasible"
    error = roads.estimate.error
    digits = next((n for n in range(12, 0, -1) if error * 10**n < abs(roads.estimate.value) + 1), 1)
    return (
        f"about {_decimal(roads.estimate.value, digits)}{where}, extrapolated from truncations"
        f" of up to {LADDER[-1]} rows in a family"
    )


def _decimal(value: fmpq, digits: int) -> str:
    return arb(value).str(digits, radius=False)


def _open(roads: Roads, some: bool) -> str:
    if undecided := roads.referee.undecided:
        guess = undecided[0]
        return (
            f"the guess `{guess.result.theorem}` passed every sample, but {guess.open_obligation()}"
        )
    if some:
        return "the rest of the domain: no guess was proved there"
    if roads.near is not None:
        return "the optimum: a guess passed the samples at one point, but not in all of the domain"
    return "the optimum: no feasible point and multipliers of equal value were found in closed form"


def _advice(roads: Roads) -> str | None:
    for attempt in roads.referee.undecided[:1]:
        return next((each.advice for each in attempt.result.obligations if each.advice), None)
    if roads.growth.irrational:
        return roads.growth.irrational
    if regions.free_parameters(roads.program):
        return "Narrow the conditions on the parameters, or give some a value with `--set`."
    return None
