"""A failure of the checker itself, kept as data so that one file's fault stops no other file."""

from __future__ import annotations

import traceback
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Fault:
    message: str
    trace: str = ""
    file: str = ""

    @classmethod
    def of(cls, error: BaseException, file: str = "") -> Fault:
        trace = "".join(traceback.format_exception(error, limit=-12))
        return cls(message=f"{type(error).__name__}: {error}", trace=trace, file=file)
