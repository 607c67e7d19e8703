"""Checks that the solutions of growing truncations extrapolate to the certificate's values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod

from flint import fmpq

from verifier.base.errors import InputError
from verifier.base.numbers import rational, to_places
from verifier.base.terminal_text import assignments
from verifier.finite.evaluation.evidence import entries
from verifier.finite.evaluation.instance import Key, key_name
from verifier.finite.evaluation.parameters import point_from
from verifier.finite.evaluation.values import ONE, ZERO, Evaluator, Point, spelled
from verifier.language.certificate import Certificate
from verifier.language.reader import load
from verifier.ledger.findings import Finding
from verifier.ledger.model import LimitCheck, ParameterValues
from verifier.ledger.solutions import OPTIMUM, key_of, solve, value_of

_PLACES = 6


@dataclass(frozen=True)
class _Run:
    """One value, such as the optimum, at one choice of parameters and at each of the sizes."""

    point: Point
    name: str
    solved: list[fmpq]
    extrapolated: fmpq
    target: fmpq

    def label(self, shared: Point) -> str:
        own = {name: value for name, value in self.point.items() if name not in shared}
        return f"{self.name} at {assignments(own)}" if own else self.name

    def numbers(self) -> list[str]:
        return [to_places(each, _PLACES) for each in (*self.solved, self.extrapolated, self.target)]


def examine(limit: LimitCheck) -> Finding:
    certificate = load(limit.certificate.path)
    runs = [run for settings in limit.points for run in _runs(limit, certificate, settings)]
    within = rational("within", limit.within)
    sizes = (f"N = {size}" for size in limit.sizes)
    shared = {k: v for k, v in runs[0].point.items() if all(run.point.get(k) == v for run in runs)}
    where = f" at {assignments(shared)}" if shared else ""
    return Finding(
        kind="limit",
        subject=limit.certificate.name,
        shows="reproduced",
        summary=f"truncations of size N{where}, solved exactly and extrapolated in 1/N",
        grid=(
            ("value", *sizes, "extrapolated", "certificate"),
            *((run.label(shared), *run.numbers()) for run in runs),
        ),
        problems=tuple(problem for run in runs for problem in _problems(run, within)),
        data={
            "sizes": list(limit.sizes),
            "runs": [
                {
                    "parameters": spelled(run.point),
                    "value": run.name,
                    "solved": list(map(str, run.solved)),
                    "extrapolated": str(run.extrapolated),
                    "certificate": str(run.target),
                }
                for run in runs
            ],
        },
    )


def extrapolate(sizes: Sequence[int], values: Sequence[fmpq]) -> fmpq:
    """Richardson extrapolation: the value at 0 of the polynomial in 1/size through the values."""
    weights = (prod((fmpq(n, n - k) for k in sizes if k != n), start=ONE) for n in sizes)
    return sum((weight * value for weight, value in zip(weights, values, strict=True)), ZERO)


def _runs(limit: LimitCheck, certificate: Certificate, settings: ParameterValues) -> Iterator[_Run]:
    keys = {name: key_of(certificate, name) for name in limit.values}
    point = point_from(certificate, dict(settings))
    answers = {size: solve(certificate, point, size) for size in limit.sizes}
    for name, key in keys.items():
        solved = []
        for size, answer in answers.items():
            value = value_of(answer, key)
            if value is None:
                lack = f"has no `{name}`" if answer.status == "optimal" else f"is {answer.status}"
                raise InputError(f"The truncation of size {size} {lack}.", "Use larger sizes.")
            solved.append(value)
        target = _target(certificate, point, key)
        yield _Run(point, name, solved, extrapolate(limit.sizes, solved), target)


def _target(certificate: Certificate, point: Point, key: Key) -> fmpq:
    if key == OPTIMUM:
        if certificate.claim is None or certificate.claim.value is None:
            raise InputError("The certificate claims no value.", "Add `claim: optimum = ...`.")
        return Evaluator(certificate, point).number(certificate.claim.value, {})
    is_variable = any(each.name == key[0] for each in certificate.variables)
    if (certificate.primal if is_variable else certificate.dual) is None:
        mend = "Add that side of the evidence, or take it out of `values`."
        raise InputError(f"The certificate gives no value for `{key[0]}`.", mend)
    try:
        return entries(certificate, point, "primal" if is_variable else "dual").value(key)
    except InputError as error:
        message = f"The certificate gives no single value for `{key_name(key)}`. {error.message}"
        raise InputError(message, error.mend, error.place) from None


def _problems(run: _Run, within: fmpq) -> Iterator[str]:
    subject = run.label({})
    if abs(run.extrapolated - run.target) > within:
        yield f"The extrapolated {subject} is not within {within} of the certificate's."
    distances = [abs(value - run.target) for value in run.solved]
    if any(later > max(earlier, within) for earlier, later in pairwise(distances)):
        yield f"The {subject} moves away from the certificate's as the size grows."
