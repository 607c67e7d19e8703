"""Decides what a set of proved certificates says about a strategy."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from verifier.checking.pipeline import judge
from verifier.discovery.conclusions import questions
from verifier.discovery.conclusions.domains import Cut, Domains, Region
from verifier.discovery.conclusions.proving import Attempt, Referee
from verifier.discovery.conclusions.reasons import NO_CHOICE, reason
from verifier.language.certificate import Certificate, Piece
from verifier.language.printer import show, show_piece, theorem
from verifier.language.syntax import Add, Condition, Expr, Negate, number


@dataclass(frozen=True, kw_only=True)
class StrategyCase:
    """What is proved on one part of the domain. `certificates` prove the status and the value.

    `best`: the strategy achieves `value` and nothing better. `achieved`: it achieves `value` or
    better. `none`: it achieves no value. `unbounded`: it achieves values beyond every bound. `gap`
    is how much worse than the problem's proved optimum `value` is, and `optimal` says that it is 0.
    """

    region: Region
    where: str
    status: Literal["best", "achieved", "none", "unbounded", "unknown"]
    value: str | None = None
    reason: str = ""
    gap: str | None = None
    optimal: bool = False
    certificates: tuple[str, ...] = ()

    @property
    def settled(self) -> bool:
        return self.status in ("best", "none", "unbounded")


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The cases cover the domain. `claim` is the problem's own, and `verdict` the checker's."""

    file: str
    title: str
    strategy: tuple[str, ...]
    cases: tuple[StrategyCase, ...]
    claim: str | None
    verdict: str | None

    @property
    def exit_status(self) -> int:
        return 0 if all(case.settled for case in self.cases) else 3


class Benchmark:
    """The problem's own claim, or else the nearest one in its chain of `problem`.

    The reader sees to it that all files of such a chain state one program.
    """

    def __init__(self, problem: Certificate) -> None:
        known: Certificate | None = problem
        while known is not None and known.claim is None:
            known = known.problem
        self._known = known
        self.claim = theorem(known) if known else None
        self.verdict = judge(known).result.verdict if known else None

    def optimum(self, domains: Domains, region: Region) -> Expr | None:
        known = self._known
        if known and known.claim and known.claim.relation == "=" and self.verdict == "proved":
            return known.claim.value if domains.lies_in(region, known.parameters) else None
        return None


class Assessor:
    """Turns proofs into cases. `domains.program` is the problem, with the strategy as its primal.

    `simplify` guesses a shorter form of a formula on a region.
    """

    def __init__(
        self,
        domains: Domains,
        benchmark: Benchmark,
        referee: Referee,
        simplify: Callable[[Expr, Region], Expr],
    ) -> None:
        self.domains, self.benchmark, self.referee = domains, benchmark, referee
        self._simplify = simplify

    def trial(self, cases: Sequence[StrategyCase], cuts: Sequence[Cut]) -> Trial:
        """The cases, and an unknown one for the rest unless they are proved to leave none."""
        strategy = self.domains.program
        if not self.domains.covers([case.region for case in cases], cuts):
            where = "for any other values of the parameters"
            why = "it is not proved that the cases above cover the domain"
            rest = StrategyCase(
                region=strategy.parameters, where=where, status="unknown", reason=why
            )
            cases = [*cases, rest]
        return Trial(
            file=strategy.file,
            title=strategy.title,
            strategy=tuple(map(show_piece, strategy.primal or ())),
            cases=tuple(cases),
            claim=self.benchmark.claim,
            verdict=self.benchmark.verdict,
        )

    def case(
        self, region: Region, proofs: Sequence[Attempt], closed: Sequence[Piece] | None = None
    ) -> StrategyCase:
        """The most that follows on the region. `closed` guesses the strategy's closed form."""
        domains = self.domains
        case = StrategyCase(region=region, where=domains.describe(region), status="unknown")
        if not domains.lies_in(region, domains.program.parameters):
            return case
        strategy = replace(domains.program, parameters=region)
        proofs = [each for each in proofs if domains.lies_in(region, each.certificate.parameters)]
        points = [each for each in proofs if _follows(each, strategy)]
        restricted, support = self._about_restricted(strategy, proofs, closed, defined=bool(points))
        for proof in (each for each in restricted if each.relation in ("infeasible", "unbounded")):
            case = replace(case, certificates=_texts(proof, *support))
            if proof.relation == "unbounded":
                return replace(case, status="unbounded")
            why = reason(proof, strategy, domains.referee, feasible=False)
            return replace(case, status="none", reason=why)
        for reached in (each for each in points + restricted if _has_point(each.certificate)):
            if value := _value(reached):
                case = replace(case, value=show(value))
                if (gap := self._gap(region, value)) is not None:
                    case = replace(case, gap=show(gap), optimal=gap == number(0))
                for limit in (each for each in restricted if each.certificate.needs_dual):
                    if _value(limit) == value:
                        why = reason(limit, strategy, domains.referee, feasible=True)
                        texts = _texts(reached, limit, *support)
                        return replace(case, status="best", reason=why, certificates=texts)
                texts = _texts(reached) if reached in points else _texts(reached, *support)
                if fixed := self.referee.proof(questions.fixed_objective(strategy, value)):
                    texts += (fixed.text,)
                    return replace(case, status="best", reason=NO_CHOICE, certificates=texts)
                return replace(case, status="achieved", certificates=texts)
        return case

    def _about_restricted(
        self,
        strategy: Certificate,
        proofs: Sequence[Attempt],
        closed: Sequence[Piece] | None,
        defined: bool,
    ) -> tuple[list[Attempt], list[Attempt]]:
        """The proofs about just the points that follow the strategy, and what shows that.

        If `defined`, the kernel has already accepted the strategy as a primal.
        """
        own = strategy.primal or ()
        pieces = own if closed is None else tuple(closed)
        found = [each for each in proofs if each.is_about(questions.restricted(strategy, pieces))]
        needed = [] if pieces == own else [questions.agreement(strategy, pieces)]
        needed += [] if defined else [questions.well_defined(strategy)]
        support = [proof for each in needed if found and (proof := self.referee.proof(each))]
        return (found, support) if len(support) == len(needed) else ([], [])

    def _gap(self, region: Region, value: Expr) -> Expr | None:
        if (optimum := self.benchmark.optimum(self.domains, region)) is None:
            return None
        worse, better = (optimum, value) if self.domains.program.maximize else (value, optimum)
        difference = Add((worse, Negate(better)))
        simple = self._simplify(difference, region)
        equal = self.domains.implies(region, [Condition(difference, "=", simple)])
        return simple if equal else difference


def _follows(proof: Attempt, strategy: Certificate) -> bool:
    """Whether it is about the problem itself, with the strategy in its primal."""
    named = {each.name for each in questions.given_variables(strategy)}
    given = tuple(each for each in proof.certificate.primal or () if each.name in named)
    return given == strategy.primal and proof.is_about(strategy)


def _has_point(certificate: Certificate) -> bool:
    """Whether one feasible point meets the claim. A family may only approach it."""
    return certificate.needs_primal and certificate.family_side != "primal"


def _value(proof: Attempt) -> Expr | None:
    return proof.certificate.claim.value if proof.certificate.claim else None


def _texts(*proofs: Attempt) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.text for each in proofs))
