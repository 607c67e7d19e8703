"""Plain text, with formulas as the certificate language writes them."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence

from verifier.base.terminal_text import WIDTH, printable
from verifier.explanation.document import Document, Heading, Link
from verifier.explanation.formats.layout import Display, FormulaTable, Paragraph, blocks
from verifier.language.printer import show
from verifier.language.syntax import Expr

_GLUE = "\0"  # Holds a short formula on one line. No printable text has one.
_LONGEST_UNBROKEN = 50
_SYMBOLS = (
    (r"\\sum_\{(\w)=(\w)\}\^\{(.*?)\}", r"sum[\1=\2..\3]"),
    (r"\\sum_\{(.*?)\}", r"sum[\1]"),
    (r"\\sum_(\w)", r"sum[\1]"),
    (r"_\{(\w)(\w)\}", r"[\1,\2]"),
    (r"_\{(.*?)\}", r"[\1]"),
    (r"_(\w)", r"[\1]"),
    (r"\^\{(.*?)\}", r"^(\1)"),
    (r" \\cdot ", "·"),
    (r"\\varepsilon", "ε"),
    (r"\\theta", "θ"),
    (r"\\le\b", "<="),
    (r"\\ge\b", ">="),
    (r"\\ne\b", "!="),
    (r"\\to\b", "->"),
    (r"\\(max|in)\b", r"\1"),
)


class _Plain:
    def text(self, words: str) -> str:
        return printable(words)

    def strong(self, text: str) -> str:
        return text

    def formula(self, parts: Sequence[Expr], links: Sequence[Link], *, flat: bool = True) -> str:
        text = show(parts[0])
        for link, part in zip(links, parts[1:], strict=True):
            text += f" = {link}({show(part)})" if link in ("O", "o") else f" {link} {show(part)}"
        return printable(text)

    def symbols(self, tex: str) -> str:
        for pattern, replacement in _SYMBOLS:
            tex = re.sub(pattern, replacement, tex)
        return tex

    def inline(self, formula: str) -> str:
        return formula.replace(" ", _GLUE) if len(formula) <= _LONGEST_UNBROKEN else formula


def plain(document: Document) -> str:
    head = [_wrapped(printable(line), 0) for line in (document.title, document.source) if line]
    parts = ["\n".join(head)] if head else []
    for block in blocks(document.items, _Plain()):
        if isinstance(block, Heading):
            parts.append(f"{block.text}\n{'-' * len(block.text)}")
        else:
            parts.append("\n".join(_lines(block)))
    return "\n\n".join(parts) + "\n"


def _lines(paragraph: Paragraph) -> Iterator[str]:
    indent = 2 * paragraph.depth
    for place, part in enumerate(paragraph.parts):
        if isinstance(part, FormulaTable):
            width = max(len(caption) for caption, _ in part.rows)
            for caption, display in part.rows:
                start = caption.ljust(width + 2 * bool(width)).replace(" ", _GLUE)
                yield _wrapped(start + _display(display), indent + 4, 4)
        elif isinstance(part, Display):
            yield _wrapped(_display(part), indent + 4, 4)
        elif paragraph.case and place == 0:
            yield _wrapped("- " + part.strip(), indent - 2, 2)
        else:
            yield _wrapped(part.strip(), indent)


def _display(display: Display) -> str:
    given = " and ".join(display.conditions).replace(" ", _GLUE)
    text = display.formula + (f"  for {given}" if given else "") + display.mark
    return f"({display.number})  {text}" if display.number else text


def _wrapped(text: str, indent: int, hang: int = 0) -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + hang),
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(_GLUE, " ")
