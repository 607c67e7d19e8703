"""Finds and proves a program's optimum, or else bounds or theorems on parts of its domain."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from flint import arb, fmpq

from verifier.base.numbers import brief, rational
from verifier.discovery import cutting
from verifier.discovery.conclusions.domains import Cut, Domains
from verifier.discovery.conclusions.proving import Attempt, Referee
from verifier.discovery.conclusions.theorems import answer
from verifier.discovery.expressions import bare
from verifier.discovery.methods import Methods
from verifier.discovery.numbers.extrapolation import diverges
from verifier.discovery.numbers.recognition import LADDER
from verifier.finite.evaluation.parameters import free_parameters, with_values
from verifier.finite.evaluation.values import TooLarge, describe
from verifier.finite.refutation.probe import probe
from verifier.finite.sampling.reference_points import plain_point
from verifier.language.certificate import Certificate
from verifier.language.reader import load

if TYPE_CHECKING:
    from fractions import Fraction


_FAILURES, _FAILURES_FOR_BOUNDS, _MOST_CUTS = 2, 2, 2
COVERED_BY_CASES = "a single certificate: the theorems cover the domain case by case"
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
    program = with_values(bare(load(path)), values)
    domains = Domains(program)
    try:
        proofs, cuts, remarks = explore(
            program, Referee(progress or (lambda _: None), _FAILURES), domains
        )
    except TooLarge as error:
        proofs, cuts = [], []
        remarks = _remarks(program, open=f"everything: the program is too large here: {error}")
    found = answer(domains, proofs, cuts)
    if found.extent == "whole":
        remarks = _remarks(program)
    elif found.extent == "cases":
        advice = "Choose a case with `given` or `--set`."
        remarks = replace(_remarks(program, open=COVERED_BY_CASES), advice=advice)
    else:
        remarks = replace(remarks, open=remarks.open or _NOT_COVERED)
    theorems = (Theorem(statement=a.result.theorem, certificate=a.text) for a in found.proofs)
    return replace(
        remarks, file=os.fspath(path), proved=found.extent == "whole", theorems=tuple(theorems)
    )


def explore(
    program: Certificate, referee: Referee, domains: Domains
) -> tuple[list[Attempt], list[Cut], DiscoverResult]:
    """Proofs about the program, the cuts that made their domains, and remarks on what is missing.

    The remarks are a result that claims nothing: `conclusions` says what the proofs amount to.
    """
    methods, remarks = (
        Methods(cutting.fix_forced_values(program, domains), referee),
        _remarks(program),
    )
    probe(program)  # Raises InputError if the program is undefined at some sample.
    if proof := methods.by_structure():
        return [proof], [], remarks
    cuts = list[Cut]()
    first = _cut(methods, domains)
    if proof := referee.search_longer():
        return [proof], [], remarks
    parts, complete = _by_parts(methods, first, domains, cuts, _MOST_CUTS)
    if complete:
        return parts, cuts, remarks
    if not parts and (proof := methods.by_numbers()):
        return [proof], [], remarks
    plain = plain_point(methods.program)
    fixed = methods
    if free_parameters(methods.program):
        fixed = Methods(with_values(methods.program, plain), referee)
    remarks = replace(remarks, estimate=_estimate(fixed), open=_open(methods, bool(parts)))
    if referee.undecided:
        remarks = replace(remarks, guess=referee.undecided[0].text)
    if parts:
        return parts, cuts, remarks
    advice, referee.failures = _advice(methods), _FAILURES_FOR_BOUNDS
    referee.say("no proof of the optimum; looking for bounds")
    proofs = methods.bounds()
    if len(proofs) < 2 and fixed is not methods:
        whole = fixed.by_structure() or fixed.by_numbers()
        known = {each.relation for each in proofs}
        proofs += [whole] if whole else fixed.bounds(but=known)
    return proofs, [], replace(remarks, advice=advice)


def _remarks(program: Certificate, open: str | None = None) -> DiscoverResult:
    return DiscoverResult(file=program.file, proved=False, theorems=(), open=open)


def _cut(methods: Methods, domains: Domains) -> Cut | None:
    """Divides the domain where the guess that was right at the reference point goes wrong."""
    guards = methods.near.guards if methods.near is not None else ()
    cut = (
        cutting.cut(methods.program, methods.truncations.point, guards, domains) if guards else None
    )
    if cut is not None:
        methods.referee.reconsider(cut.whole, cut.parts[1])
    return cut


def _by_parts(
    methods: Methods, cut: Cut | None, domains: Domains, cuts: list[Cut], depth: int
) -> tuple[list[Attempt], bool]:
    """Theorems on the parts of the cut, and whether every part has one. Adds to `cuts`."""
    if cut is None:
        return [], False
    cuts.append(cut)
    proofs, complete = list[Attempt](), True
    for region in cut.parts:
        part = Methods(replace(methods.program, parameters=region), methods.referee)
        proof = part.by_structure()
        finer = _cut(part, domains) if proof is None and depth > 1 else None
        found, whole = (
            ([proof], True) if proof else _by_parts(part, finer, domains, cuts, depth - 1)
        )
        if not found and (proof := part.by_numbers()):
            found, whole = [proof], True
        proofs, complete = proofs + found, complete and whole
    return proofs, complete


def _estimate(methods: Methods) -> str | None:
    where = describe(methods.truncations.point)
    where = where and f" at {where}"
    if methods.optima is None:
        return (
            methods.status and f"the largest truncation that was solved is {methods.status}{where}"
        )
    if not methods.truncations.endless:
        optimum = methods.optima[0]
        return f"the simplex gives {brief(optimum)} = {_decimal(optimum, 10)}{where}"
    if diverges(methods.optima) or methods.estimate is None:
        shown = ", ".join(_decimal(value, 4) for value in methods.optima)
        return f"the truncations' optima{where} do not settle: {shown}. It may be infeasible"
    error = methods.estimate.error
    digits = next(
        (n for n in range(12, 0, -1) if error * 10**n < abs(methods.estimate.value) + 1), 1
    )
    return (
        f"about {_decimal(methods.estimate.value, digits)}{where}, extrapolated from truncations"
        f" of up to {LADDER[-1]} rows in a family"
    )


def _decimal(value: fmpq, digits: int) -> str:
    return arb(value).str(digits, radius=False)


def _open(methods: Methods, some: bool) -> str:
    if undecided := methods.referee.undecided:
        guess = undecided[0]
        return (
            f"the guess `{guess.result.theorem}` passed every sample, but {guess.open_obligation()}"
        )
    if some:
        return "the rest of the domain: no guess was proved there"
    if methods.near is not None:
        return "the optimum: a guess passed the samples at one point, but not in all of the domain"
    return "the optimum: no feasible point and multipliers of equal value were found in closed form"


def _advice(methods: Methods) -> str | None:
    for attempt in methods.referee.undecided[:1]:
        return next((each.advice for each in attempt.result.obligations if each.advice), None)
    if methods.growth.irrational:
        return methods.growth.irrational
    if free_parameters(methods.program):
        return "Narrow the conditions on the parameters, or give some a value with `--set`."
    return None
