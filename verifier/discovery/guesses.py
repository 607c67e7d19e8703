"""A guessed primal and dual, as both methods return them, and the certificate that they make."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from flint import fmpq

from verifier.discovery.reference_point import Guard
from verifier.language.certificate import Certificate, Family, Piece, StatedClaim
from verifier.language.syntax import Expr

# The sequence `k^degree * ratio^k`, as its ratio and degree.
NumericMode: TypeAlias = tuple[fmpq, int]


@dataclass(frozen=True)
class Side:
    """A primal or a dual, with its objective as an expression and at the reference point."""

    pieces: tuple[Piece, ...]
    value: Expr | None = None
    number: fmpq | None = None
    family: Family | None = None


@dataclass(frozen=True)
class Guess:
    """Evidence for a claim, with the signs that it needs as `guards`.

    If the guess fails, the guards suggest where to divide the domain.
    """

    primal: Side | None
    dual: Side | None
    claim: Literal["optimum", "infeasible", "unbounded"] = "optimum"
    guards: tuple[Guard, ...] = ()

    @property
    def whole(self) -> bool:
        """Whether it would settle the program."""
        return self.claim != "optimum" or (self.primal is not None and self.dual is not None)

    @property
    def number(self) -> fmpq | None:
        return next(
            (s.number for s in (self.primal, self.dual) if s and s.number is not None), None
        )

    def certificate(self, program: Certificate) -> Certificate:
        sides = [side for side in (self.primal, self.dual) if side is not None]
        value = next((side.value for side in sides if side.value is not None), None)
        if self.claim != "optimum":
            claim = StatedClaim(self.claim, None)
        elif self.whole:
            claim = StatedClaim("=", value)
        else:
            claim = StatedClaim("<=" if (self.primal is None) == program.maximize else ">=", value)
        return replace(
            program,
            claim=claim,
            primal=self.primal.pieces if self.primal else None,
            dual=self.dual.pieces if self.dual else None,
            family=sides[0].family,
        )
