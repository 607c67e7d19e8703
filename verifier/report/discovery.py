"""What `verifier discover` prints. It always reads as a `.cert` file: remarks are comments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from verifier.base.terminal_text import paragraph, printable
from verifier.language.layout import sections

if TYPE_CHECKING:
    from verifier.discovery.discovering import DiscoverResult


def render_discovery(result: DiscoverResult) -> str:
    """The certificate; or the partial results, and under them the first one's certificate."""
    if result.proved:
        return result.theorems[0].certificate
    lines = [f"# {line}" for line in partial_results(result)]
    if not result.theorems:
        return "\n".join([*lines, ""])
    if len(result.theorems) > 1:
        lines.append("# Below is the certificate of the first theorem. `--json` gives them all.")
    return "\n".join([*lines, "", result.theorems[0].certificate])


def partial_results(result: DiscoverResult) -> list[str]:
    said = [("Proved", each.statement) for each in result.theorems] or [("Proved", "nothing")]
    said += [("Estimate, not proved", result.estimate or ""), ("Open", result.open or "")]
    said += [("Advice", result.advice or "")]
    lines = ["Partial result: no certificate was found that settles the whole program."]
    for label, text in said:
        lines += paragraph(f"{label}: {text.rstrip('.')}.", 0, 4) if text else []
    if result.guess is not None:
        claim = next(each for each in sections(result.guess, "") if each.keyword == "claim")
        evidence = result.guess.rstrip().split("\n")[claim.place.line - 1 :]
        lines += ["Guess, not proved:", *(f"    {printable(line)}" for line in evidence)]
    return lines


def discovery_data(result: DiscoverResult) -> dict[str, Any]:
    return {
        **{
            key: getattr(result, key)
            for key in ("file", "proved", "estimate", "guess", "open", "advice")
        },
        "theorems": [
            {"statement": each.statement, "certificate": each.certificate}
            for each in result.theorems
        ],
    }
