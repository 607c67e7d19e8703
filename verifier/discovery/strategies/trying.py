"""Guesses what a strategy achieves, case by case. `conclusions` decides what is proved."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile

from flint import fmpq

from verifier.discovery import cutting
from verifier.discovery.conclusions import questions
from verifier.discovery.conclusions.domains import Cut, Domains, Region
from verifier.discovery.conclusions.proving import Referee
from verifier.discovery.conclusions.strategies import Assessor, Benchmark, StrategyCase, Trial
from verifier.discovery.discovering import explore
from verifier.discovery.expressions import bare
from verifier.discovery.reference_point import Guard, ReferencePoint
from verifier.discovery.strategies import reading
from verifier.discovery.strategies.sharpness import sharpness
from verifier.discovery.strategies.supremum import Supremum
from verifier.discovery.writing import Writer
from verifier.finite.evaluation.parameters import with_values
from verifier.finite.evaluation.values import Point, TooLarge
from verifier.finite.refutation.probe import probe
from verifier.finite.sampling.reference_points import reference_point
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language.certificate import Certificate, Piece, StatedClaim
from verifier.language.syntax import Expr
from verifier.language.tree import entry_names

_GUESS_WORK = 1_500_000
_MOST_CUTS, _FAILURES = 4, 3
_USED_UP = "the other cases used up the attempts at a proof"


def try_strategy(
    problem: Certificate,
    lines: Sequence[str],
    values: Mapping[str, fmpq],
    say: Callable[[str], None] = lambda _: None,
    *,
    failures: int = _FAILURES,
) -> Trial:
    """What the strategy in `lines` achieves. `say` is called with a line for each slow step.

    After `failures` guesses that are neither proved nor refuted, the other cases stay unknown.
    """
    program = with_values(bare(problem), values)
    strategy = replace(reading.read_strategy(program, lines), source="")
    reference_point(strategy)  # Raises InputError if no point of the domain is found.
    # Raises InputError for an entry that is undefined, given twice or not given, at some sample.
    probe(replace(strategy, primal=questions.completed(strategy)))
    referee = Referee(lambda _: None, failures)
    assessor = Assessor(Domains(strategy), Benchmark(problem), referee, partial(_simple, strategy))
    search = _CaseFinder(assessor, say)
    return assessor.trial(search.cases(strategy.parameters, _MOST_CUTS), search.cuts)


class _CaseFinder:
    """Divides the domain until one guess settles each part."""

    def __init__(self, assessor: Assessor, say: Callable[[str], None]) -> None:
        self.assessor, self.say = assessor, say
        self.domains, self.referee = assessor.domains, assessor.referee
        self.cuts: list[Cut] = []

    def cases(self, region: Region, depth: int) -> list[StrategyCase]:
        referee, strategy = self.referee, replace(self.domains.program, parameters=region)
        if referee.failures <= 0:  # No guess would reach the kernel.
            return [replace(self.assessor.case(region, ()), reason=_USED_UP)]
        if depth < _MOST_CUTS:
            self.say(f"trying the case {self.domains.describe(region)}")
        point, guards = reference_point(strategy), list[Guard]()
        guess = _guess_within_budget(strategy, point, guards)
        case = self._case(region, guess)
        if case.settled:
            return [case]
        guesses = () if isinstance(guess, str) else guess.certificates
        if depth and (cut := cutting.cut(strategy, point, guards, self.domains, guesses)):
            referee.reconsider(cut.whole, cut.parts[1])
            if referee.failures > 0:
                self.cuts.append(cut)
                return [each for part in cut.parts for each in self.cases(part, depth - 1)]
        # Discovery is too slow to be run on each of many parts.
        if case.status == "unknown" and depth == _MOST_CUTS:
            self.say("no direct answer; running discovery with the strategy held fixed")
            return self._by_discovery(strategy, case)
        return [case]

    def _case(self, region: Region, guess: _StrategyGuess | str) -> StrategyCase:
        if isinstance(guess, str):
            return replace(self.assessor.case(region, ()), reason=guess)
        referee, earlier = self.referee, len(self.referee.undecided)
        proofs = list(filter(None, takewhile(bool, map(referee.proof, guess.certificates))))
        case = self.assessor.case(region, proofs, guess.closed)
        return case if case.settled else replace(case, reason=_failure(referee, earlier))

    def _by_discovery(self, strategy: Certificate, unknown: StrategyCase) -> list[StrategyCase]:
        """Runs discovery on the program with the strategy added as equations."""
        program = questions.restricted(strategy, strategy.primal or ())
        program = replace(program, title="The best that the strategy does")
        try:
            proofs, cuts, remarks = explore(
                program, Referee(lambda _: None, _FAILURES), self.domains
            )
        except TooLarge:
            return [unknown]
        self.referee.failures = _FAILURES
        self.cuts += cuts
        parts = [each.certificate.parameters for each in proofs if cuts]
        cases = [
            self.assessor.case(region, proofs)
            for region in parts or [cutting.fix_forced_values(strategy, self.domains).parameters]
        ]
        estimate = f". Estimate, not proved: {remarks.estimate}" if remarks.estimate else ""
        why = {"achieved": unknown.reason, "unknown": unknown.reason + estimate}
        return [replace(each, reason=why.get(each.status, each.reason)) for each in cases]


@dataclass(frozen=True)
class _StrategyGuess:
    """Certificates that the strategy achieves a value, if it does, and that it does no better."""

    certificates: tuple[Certificate, ...]
    closed: tuple[Piece, ...]


def _guess_within_budget(
    strategy: Certificate, point: Point, guards: list[Guard]
) -> _StrategyGuess | str:
    """The guess, or why there is none."""
    with budget(_GUESS_WORK):
        try:
            return _guess(strategy, point, guards)
        except Refused as refusal:
            return str(refusal)
        except OutOfWork:
            return "the formulas grew too large"


def _guess(strategy: Certificate, point: Point, guards: list[Guard]) -> _StrategyGuess:
    reference = ReferencePoint(strategy, point)
    reference.guards = guards
    pieces, given = strategy.primal or (), questions.given_variables(strategy)
    free = [variable for variable in strategy.variables if variable not in given]
    read = {name for piece in pieces for name in entry_names(piece.value)}
    if len(free) > 1 or any(variable.range or variable.name in read for variable in free):
        raise Refused("the strategy leaves more than the objective to choose")
    sequences = reading.in_closed_form(reference)
    closed = reading.written_out(reference, sequences)
    supremum = Supremum(reference, sequences, free[0].name if free else None)
    outcome, writer, found = supremum.outcome(), Writer(reference), []
    if outcome.works:
        chosen = tuple(Piece(v.name, (), writer.expression(outcome.best), None) for v in free)
        claim = StatedClaim(
            strategy.primal_relation, writer.expression(supremum.objective(outcome.best))
        )
        title = "What one strategy achieves"
        found.append(replace(strategy, title=title, claim=claim, primal=chosen + pieces))
    try:
        limit = sharpness(supremum, outcome, closed)
    except (Refused, OutOfWork):
        if outcome.witnesses:
            raise
    else:
        title = "does no better" if outcome.works else "achieves no value"
        found.append(replace(limit, title=f"The strategy in the last rows {title}"))
    return _StrategyGuess(tuple(found), closed)


def _failure(referee: Referee, earlier: int) -> str:
    """Why no guess was proved. `earlier` counts those left undecided before this case."""
    if undecided := referee.undecided[earlier:]:
        return f"a guess passed the samples, but {undecided[-1].open_obligation()}"
    if referee.failures <= 0:
        return _USED_UP
    return "every guess failed at some sample"


def _simple(strategy: Certificate, formula: Expr, region: Region) -> Expr:
    """A guess at a shorter form of the formula on the region."""
    program = replace(bare(strategy), parameters=region)
    with budget(_GUESS_WORK), suppress(Refused, OutOfWork):
        reference = ReferencePoint(program, reference_point(program))
        term = reference.value(reference.program.translator.formula(formula))
        return Writer(reference).expression(term)
    return formula
