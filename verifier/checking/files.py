"""Checks a file or a text. One that cannot be read gets the verdict `invalid`."""

from __future__ import annotations

import os
from dataclasses import replace

from verifier.base import library
from verifier.base.errors import InputError
from verifier.base.results import CheckResult, Diagnostic
from verifier.checking.pipeline import judge
from verifier.language import reader
from verifier.language.certificate import Certificate


def check(path: str | os.PathLike[str]) -> CheckResult:
    """Check the certificate at this path, or the bundled one of this name.

    Bad input gives the verdict `invalid`. If the finite cross-check contradicts a proof, this
    raises `InternalError`.
    """
    name = os.fspath(path)
    try:
        located = library.locate(name)
        text = reader.read_text(located)
    except InputError as error:
        return CheckResult(file=name, verdict="invalid", error=Diagnostic._of(error, name))
    home = name if os.path.isfile(name) else str(located)
    return replace(check_text(text, home), file=name)


def check_text(text: str, file: str = "<text>") -> CheckResult:
    try:
        certificate = reader.loads(text, file)
    except InputError as error:
        expect, why = reader.expectation(text), Diagnostic._of(error, file)
        return CheckResult(file=file, verdict="invalid", expect=expect, error=why)
    return check_certificate(certificate)


def check_certificate(certificate: Certificate) -> CheckResult:
    return judge(certificate).result
