"""From an accepted proof to its explanation, in the format that is asked for."""

from __future__ import annotations

from typing import Literal, TypeAlias

from verifier.checking.pipeline import deep_stack
from verifier.explanation import argument
from verifier.explanation.formats import latex, markdown, plain
from verifier.kernel.proof import Acceptance
from verifier.language.certificate import Certificate

OutputFormat: TypeAlias = Literal["text", "markdown", "latex"]


def explain(
    certificate: Certificate, acceptance: Acceptance, form: OutputFormat, *, fragment: bool = False
) -> str:
    """`fragment` leaves out LaTeX's preamble."""
    with deep_stack():
        document = argument.argument(certificate, acceptance)
        if form == "latex":
            return latex.latex(document, fragment=fragment)
        return markdown.markdown(document) if form == "markdown" else plain.plain(document)
