"""An exact checker of optimality proofs for infinite linear programs.

Only the names in `__all__`, here and in `strategies`, are public. Each is imported at first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from verifier.base.errors import InputError, InternalError
    from verifier.base.results import (
        CheckResult,
        Counterexample,
        Diagnostic,
        Obligation,
        Truncation,
    )
    from verifier.checking.files import check
    from verifier.discovery.discovering import DiscoverResult, Theorem, discover
    from verifier.finite.solving import SolveResult, solve

__all__ = [
    "CheckResult",
    "Counterexample",
    "Diagnostic",
    "DiscoverResult",
    "InputError",
    "InternalError",
    "Obligation",
    "SolveResult",
    "Theorem",
    "Truncation",
    "check",
    "discover",
    "solve",
]

_HOMES = {
    "checking.files": ("check",),
    "discovery.discovering": ("DiscoverResult", "Theorem", "discover"),
    "base.errors": ("InputError", "InternalError"),
    "base.results": ("CheckResult", "Counterexample", "Diagnostic", "Obligation", "Truncation"),
    "finite.solving": ("SolveResult", "solve"),
}

if not TYPE_CHECKING:  # A type checker would take any misspelled name for one of these.

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
