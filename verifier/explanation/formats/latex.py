"""LaTeX that needs only amsmath, and one run of pdflatex."""

from __future__ import annotations

import re
from collections.abc import Iterator

from verifier.explanation.document import Document, Heading
from verifier.explanation.formats.layout import Display, FormulaTable, Paragraph, blocks
from verifier.explanation.formats.tex_math import TexMath, displayed
from verifier.explanation.formats.tex_text import escaped

_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage{amsmath}
\usepackage[margin=1in]{geometry}
\begin{document}
"""
_START = r"""\begingroup
\setlength{\parindent}{0pt}\setlength{\parskip}{0.5\baselineskip}
\setlength{\emergencystretch}{5em}\setlength{\lineskip}{3pt}\setlength{\lineskiplimit}{2pt}
\setlength{\abovedisplayskip}{5pt plus 2pt}\setlength{\belowdisplayskip}{5pt plus 2pt}
\setlength{\belowdisplayshortskip}{4pt}\allowdisplaybreaks"""
# Beyond about this many characters a formula may not fit a line, so TeX is left to break it.
_LONGEST_LINE = 105


class _Latex(TexMath):
    def text(self, words: str) -> str:
        return escaped(words)

    def strong(self, text: str) -> str:
        return f"\\textbf{{{text}}}"


def latex(document: Document, *, fragment: bool = False) -> str:
    parts = [_START]
    if document.title:
        parts.append(f"{{\\raggedright\\Large\\bfseries {escaped(document.title)}\\par}}")
    if document.source:
        parts.append(f"{{\\raggedright\\itshape {escaped(document.source)}\\par}}")
    for block in blocks(document.items, _Latex(document)):
        if isinstance(block, Heading):
            parts.append(f"\\subsection*{{{escaped(block.text)}}}")
        else:
            parts.append(_paragraph(block))
    body = "\n\n".join([*parts, r"\endgroup"]) + "\n"
    body = body.replace("\\allowbreak ", "\\allowbreak\n")  # TeX reads lines of limited length.
    return f"% Needs amsmath.\n{body}" if fragment else f"{_PREAMBLE}{body}\\end{{document}}\n"


def _paragraph(paragraph: Paragraph) -> str:
    text = "\n".join(_lines(paragraph))
    if not paragraph.depth:
        return text
    mark = r"$\bullet$" if paragraph.depth % 2 else "--"
    margins = f"\\leftmargin={1.5 * paragraph.depth}em \\topsep=0pt \\partopsep=0pt \\parskip=2pt"
    start = f"\\begin{{list}}{{{mark * paragraph.case}}}{{{margins}}}"
    return f"{start}\\item\\relax {text}\n\\end{{list}}"


def _lines(paragraph: Paragraph) -> Iterator[str]:
    for part in paragraph.parts:
        if isinstance(part, str):
            yield part.strip()
        elif isinstance(part, Display):
            yield _display(part)
        else:
            yield from _table(part)


def _width(tex: str) -> int:
    """Roughly, in characters. The limits of a sum take no room."""
    return len(re.sub(r"\\[a-zA-Z]+|[{}_^$]", "", re.sub(r"\\sum_\{.*?\}\^\{.*?\}", "sum", tex)))


def _display(display: Display, caption: str = "") -> str:
    if _width(displayed(display)) <= _LONGEST_LINE and not caption:
        tag = f" \\tag{{{display.number}}}" if display.number else ""
        return f"\\[ {displayed(display)}{tag} \\]"
    number = f"\\hfill({display.number})" if display.number else ""
    return (
        "\\begin{list}{}{\\leftmargin=4em \\itemindent=-2em \\topsep=0pt \\parskip=4pt}"
        "\\raggedright\\item\\relax\n"
        f"{caption}$\\displaystyle {displayed(display)}${number}\\end{{list}}"
    )


def _table(table: FormulaTable) -> Iterator[str]:
    widths = zip(
        *((_width(c), _width(displayed(display))) for c, display in table.rows), strict=True
    )
    if sum(map(max, widths)) > _LONGEST_LINE:
        for caption, display in table.rows:
            yield _display(display, f"{caption}\\quad " if caption else "\\relax ")
        return
    rows = (f"&\\text{{{caption}}} && {displayed(display)}" for caption, display in table.rows)
    yield "\\begin{alignat*}{2}\n" + " \\\\\n".join(rows).replace("} &&", "}\\quad &&")
    yield "\\end{alignat*}"
