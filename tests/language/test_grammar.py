"""The grammar in docs/grammar.md agrees with the reader."""

import re
from itertools import count
from pathlib import Path

import pytest
from lark import Lark, UnexpectedInput

from tests.language.samples import EXTENDED, PROGRAM
from verifier.base.errors import InputError
from verifier.language.layout import HEADINGS, PROSE, content, opens, sections
from verifier.language.reader import loads

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "grammar.md").read_text(encoding="utf-8")
RULES = "".join(re.findall(r"```ebnf\n(.*?)```", PAGE, re.S))
GRAMMAR = Lark(RULES, start=["file", "section"], ambiguity="forest")  # No tree is needed.
# These sections are parsed whole, and the others a statement at a time.
WHOLE_SECTIONS = (*PROSE, "format", "expect", "problem", "family")

# A section that is right, and a near miss whose only fault is its syntax.
NEAR_MISSES = [
    ("format: 1", "format: 1.0"),
    ("expect: refuted", "expect: false"),
    ("given: g real", "given g real"),
    ("given: g real", "given: g"),
    ("given: g real", "given: g, h real"),
    ("given: g real, g > 0 and g != 1", "given: g real g > 0"),
    ("given: g real, 0 < g <= 1", "given: g real, g"),
    ("let: fore = 1", "let: For = 1"),
    ("let: a_1 = 1", "let: _a = 1"),
    ("let: a = 1", "let: a[1] = 1"),
    ("fix: m = 3", "fix: m >= 3"),
    ("variables: z free", "variables: z <= 0"),
    ("variables: z >= 0", "variables: z free >= 0"),
    ("variables: z[k] for each k >= 1", "variables: z[k, l] for k >= 1"),
    ("variables: z[k], for k in 1..m", "variables: z[k] for k in 1..m, k <= 9"),
    ("variables: z[k] for k in 1..m", "variables: z[k] for k in 1.."),
    ("variables: z[k] for all 1 <= k", "variables: z[k] if 1 <= k"),
    ("s.t. z: B >= 1", "s.t. B >= 1"),
    ("subject to\nz: B = 1", "subject to\nz:\nB = 1"),
    ("subject to: z: B <= 1", "subject to: z: B < 1"),
    ("s.t.: z: 0 <= B", "s.t.: z: 0 <= B <= 1"),
    ("claim: optimum <= 1", "claim: optimum < 1"),
    ("claim: infeasible", "claim: feasible"),
    ("claim:\nunbounded", "claim:\nunbounded\nunbounded"),
    ("family: K integer\noptimum >= K", "family: K real\noptimum >= K"),
    ("family: K integer\noptimum <= K", "family: K integer\noptimum = K"),
    ("family: K integer, K > 0\noptimum >= K", "family: K integer, K > 0"),
    ("family: K integer\noptimum >= 1", "family: optimum >= 1"),
    ("primal:", "primal"),
    ("primal: B = 1", "primal: B <= 1"),
    ("dual: y[j] = 1 for every j > 1", "dual: y[j] = 1 for j"),
    ("hints: barrier y[j] = j", "hints: barrier y[j] = j for j >= 1"),
    ("hints: root q", "hints: root q = 1"),
    ("hints: split 2 < m < 5", "hints: split 2 < m, m < 5"),
    ("hints: lemma k > 0 for k >= 1", "hints: induction k > 0 for k >= 1"),
    *(
        (f"let: a = {right}", f"let: a = {wrong}")
        for right, wrong in [
            (".5e+1", "5."),
            ("2d", "d 2"),
            ("2(m + 1)(m - 1)d^2", "(m + 1)2"),
            ("m*(m + 1)", "m(m + 1)"),
            ("m*d", "m d"),
            ("1/m*-2d", "1/2d"),
            ("(2^m)d", "2^(m)d"),
            ("d^-2^m", "d^2m"),
            ("1 - -1", "1 -"),
            ("+1", "*1"),
            ("(d)", "[d]"),
            ("((d))", "((d)"),
            ("2sum(k for k in 1..m)d", "sum(k for 1 <= k <= m)"),
            ("sum(k for k in -m..m)", "sum(k)"),
        ]
    ),
]


def parses(text, start="section"):
    try:
        GRAMMAR.parse(text + "\n", start=start)
    except UnexpectedInput:
        return False
    return True


def reads(text, file="<text>"):
    try:
        loads(text, file)
    except InputError:
        return False
    return True


def statements(text):
    """Each statement as it is typed, but on one line and under a heading of its own."""
    for section in sections(text, ""):
        lines = {line.line: content(line) for line in section.lines}
        if section.keyword in WHOLE_SECTIONS:
            yield "\n".join([f"{section.keyword}:", *lines.values()])
            continue
        for tokens in section.statements(count()):
            numbers = sorted({token.place.line for token in tokens})
            yield " ".join([f"{section.keyword}:", *(lines[number] for number in numbers)])


def test_it_accepts_each_statement_of_the_projects_certificates():
    paths = [*ROOT.glob("certificates/**/*.cert"), *ROOT.glob("tests/**/*.cert")]
    texts = {str(path): path.read_text(encoding="utf-8") for path in paths}
    found = {each for file, text in texts.items() if reads(text, file) for each in statements(text)}
    assert len(found) > 500
    assert [each for each in sorted(found) if not parses(each)] == []


def test_it_accepts_a_whole_file_with_comments_and_blank_lines():
    text = "# A remark.\n\n" + EXTENDED.replace(":\n", ":  # more below\n\n  # here\n")
    assert reads(text)
    assert parses(text, "file")


@pytest.mark.parametrize(("right", "wrong"), NEAR_MISSES, ids=[wrong for _, wrong in NEAR_MISSES])
def test_it_refuses_the_near_misses_that_the_reader_refuses(right, wrong):
    assert (reads(PROGRAM + right), parses(right)) == (True, True)
    assert (reads(PROGRAM + wrong), parses(wrong)) == (False, False)


def test_its_section_keywords_are_the_readers():
    words = {terminal.name: terminal.pattern.value for terminal in GRAMMAR.terminals}

    def first_words(symbol):
        if symbol in words:
            return {words[symbol]}
        rules = (rule for rule in GRAMMAR.rules if rule.origin.name == symbol)
        return {word for rule in rules for word in first_words(rule.expansion[0].name)}

    assert first_words("section") == {word for word in (*HEADINGS, "s.t.") if opens(f"{word}:", "")}
