"""Hands guesses to the checker, as the very text that the user will get."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from verifier.base.errors import InputError
from verifier.base.results import CheckResult
from verifier.checking.pipeline import judge
from verifier.discovery.expressions import bare
from verifier.finite.refutation.probe import probe
from verifier.language.certificate import Certificate, Parameter
from verifier.language.printer import show_certificate
from verifier.language.reader import loads


@dataclass(frozen=True)
class Attempt:
    """`certificate` is what the checker read from `text`, and `result` what it said of that."""

    certificate: Certificate
    text: str
    result: CheckResult

    @property
    def proved(self) -> bool:
        return self.result.verdict == "proved"

    @property
    def relation(self) -> str:
        return self.certificate.claim.relation if self.certificate.claim else ""

    def is_about(self, program: Certificate) -> bool:
        """Whether it is proved, and of this very program. Its domain may be any."""
        try:
            # A computed formula may read back as another tree.
            read = loads(show_certificate(bare(program)), self.certificate.file)
        except InputError:
            return False
        return self.proved and _program(self.certificate) == _program(read)

    def open_obligation(self) -> str:
        for each in (each for each in self.result.obligations if each.status == "open"):
            stopped = f"; search stopped at {each.formula}" if each.formula else ""
            return f"`{each.name}` is open ({each.statement}){stopped}"
        return " ".join(self.result.notes)


def _program(certificate: Certificate) -> Certificate:
    kinds = tuple(Parameter(each.name, each.integer, ()) for each in certificate.parameters)
    return replace(bare(certificate), parameters=kinds, title="", source="")


class Referee:
    """Checks guesses, and remembers the results.

    It checks no new guess once `failures` of them have ended neither proved nor refuted.
    """

    def __init__(self, say: Callable[[str], None], failures: int) -> None:
        self.say, self.failures = say, failures
        self.undecided: list[Attempt] = []
        self._attempts: dict[str, Attempt] = {}

    def search_longer(self) -> Attempt | None:
        """The first undecided guess, if the full search that `check` makes proves it."""
        for attempt in self.undecided[:1]:
            self.say("searching longer for a proof of the best guess")
            again = replace(attempt, result=judge(attempt.certificate).result)
            if again.result.verdict != "unknown":
                self.undecided.pop(0)
            if again.proved:
                return again
        return None

    def reconsider(self, whole: tuple[Parameter, ...], part: tuple[Parameter, ...]) -> None:
        """Take back each undecided guess on the whole that samples from the part refute."""
        for attempt in list(self.undecided):
            guess = attempt.certificate
            if show_certificate(replace(guess, parameters=whole)) == attempt.text:
                with suppress(InputError):
                    if probe(replace(guess, parameters=part)):
                        self.undecided.remove(attempt)
                        self.failures += 1

    def proof(self, certificate: Certificate) -> Attempt | None:
        """The checker's attempt on the printed certificate, if it is proved."""
        text = show_certificate(certificate)
        if text not in self._attempts:
            if self.failures <= 0:
                return None
            try:
                read = loads(text, "<guess>")
            except InputError:  # Over the language's limits.
                return None
            attempt = self._attempts[text] = Attempt(read, text, judge(read, patient=False).result)
            if attempt.result.verdict == "unknown":
                self.failures -= 1
                self.undecided.append(attempt)
            verdict, theorem = attempt.result.verdict, attempt.result.theorem
            self.say(f"{verdict}: {theorem}" if theorem else "dropped a guess that is ill-defined")
        return self._attempts[text] if self._attempts[text].proved else None
