"""Markdown, with formulas in TeX between dollar signs."""

from __future__ import annotations

import re
from collections.abc import Iterator

from verifier.base.terminal_text import printable
from verifier.explanation.document import Document, Heading
from verifier.explanation.formats.layout import Display, Paragraph, blocks
from verifier.explanation.formats.tex_math import TexMath, displayed

# Whatever could start markup, a link or a formula. Entities are text to every reader of Markdown.
_MARKUP = re.compile(r"[\\`*_{}\[\]<>#|~&$!@^]|:(?=\S)|(?<=www)\.", re.IGNORECASE)


class _Markdown(TexMath):
    def text(self, words: str) -> str:
        return _MARKUP.sub(lambda sign: f"&#{ord(sign[0])};", printable(words))

    def strong(self, text: str) -> str:
        return f"**{text}**"

    def word(self, name: str) -> str:
        """A name has only letters, digits and `_`, and the reader's fonts have all of them."""
        return r"\mathit{" + name.replace("_", r"\char95 ") + "}"


def markdown(document: Document) -> str:
    form = _Markdown(document)
    parts = [f"# {form.text(document.title)}"] if document.title else []
    parts += [f"Source: {form.text(document.source)}"] if document.source else []
    for block in blocks(document.items, form):
        if isinstance(block, Heading):
            parts.append(f"## {form.text(block.text)}")
            continue
        for place, text in enumerate(_pieces(block)):
            indent = "  " * block.depth
            start = indent[:-2] + "- " if block.case and place == 0 else indent
            parts.append(start + text.replace("\n", "\n" + indent))
    return "\n\n".join(parts) + "\n"


def _pieces(paragraph: Paragraph) -> Iterator[str]:
    for part in paragraph.parts:
        if isinstance(part, str):
            yield part.strip()
        elif isinstance(part, Display):
            tag = f" \\tag{{{part.number}}}" if part.number else ""
            yield f"$$\n{displayed(part)}{tag}\n$$"
        else:
            lines = (
                f"- {caption}{': ' * bool(caption)}$\\displaystyle {displayed(display)}$"
                for caption, display in part.rows
            )
            yield "\n".join(lines)
