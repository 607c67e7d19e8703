"""A title or a source swallows no section and no statement, and plain words stay prose."""

import random
from dataclasses import replace

import pytest

from tests.language.samples import (
    EXTENDED,
    PROGRAM,
    READABLE,
    WHOLE,
    changed,
    error_at_mark,
    error_of,
)
from verifier import check
from verifier.base.errors import InputError
from verifier.language.layout import sections
from verifier.language.printer import show_certificate
from verifier.language.reader import loads

HEAD = "given: m integer\nvariables: x\nminimize: x\n"
ROWS = ("s.t.", "S. T.", "s.t", "st", "s/t", "subject to", "Subject  To", "subjectto", "such that")
MISTYPED = (
    "subjct to",
    "constraints",
    "ѕ.t.",
    "ѕ.т.",
    "s․t․",
    "ｓ.ｔ.",
    "s.\u200bt.",
    "where",
    "1.",
)
STATEMENTS = [
    *((heading, "low: x >= 1") for heading in ROWS + MISTYPED),
    *((heading, "x >= 1") for heading in ROWS),
    ("s.t.", "low: x ≥ 0,5 at the least"),
    ("s.t.", "y[idx]: x >= 2 idx for idx >= 1"),
    ("s.t.", "low∶ х ＞＝ 1"),
    ("s.t.", "low: x ᐳ꞊ 1"),
    ("given", "d real, d > 0"),
    ("GIVEN", "rays integer, rays >= 2"),
    ("gіvеn", "N integer"),
    ("parameters", "m >= 2"),
    *(
        (heading, "m = 3")
        for heading in ("fix", "Fix", "fіx", "\u200ffix", "f\xadix", "f\u2028ix", "ﬁx")
    ),
    ("let", "k = 2"),
    ("variables", "z[i] >= 0 for i >= 1"),
    *((heading, "-2*x") for heading in ("maximize", "Maximise", "max", "minimize", "MIN")),
    ("claim", "optimum = 3"),
    ("claim", "infeasible"),
    ("family", "K integer, K >= 1"),
    ("primal", "x = 1"),
    ("hints", "split m = 2"),
    ("expect", "refuted"),
    ("format", "2"),
]


def test_rows_do_not_become_the_source(tmp_path):
    path = tmp_path / "swallowed.cert"
    path.write_text(
        "variables: x\nminimize: x\nsource: Example 2 of the lecture notes\n"
        "s.t. low: x >= 1\n     high: x <= 5\nclaim: optimum <= -100\nprimal: x = -100\n"
    )
    result = check(path)
    assert (result.verdict, result.error.line, result.error.column) == ("invalid", 4, 1)
    assert "`subject to:`" in result.error.mend


@pytest.mark.parametrize(("heading", "statement"), STATEMENTS, ids=ascii)
def test_no_spelling_of_a_heading_is_swallowed(heading, statement):
    for prose in ("source: Notes\n", "title:\n", "title: Some\n  notes # here\n\n\t "):
        for gap in (" ", "： ", " ∶ ", "; ", "\u3164", "\u2800", "\n", "\n\n  "):
            text = f"{HEAD}{prose}{heading}{gap}{statement}\n"
            try:
                certificate = loads(text)
            except InputError as error:
                assert error.place.line > (HEAD + prose).count("\n"), text
            else:  # Alone on its line, `s.t.` opens its section.
                assert certificate.rows, text


@pytest.mark.parametrize(
    "line", ["s.t. low: B >= 1", "fix m = 3", "given r real, r > 1", "expect refuted", "sоurce: a"]
)
def test_nor_above_the_program(line):
    error_at_mark(f"title: Search\n§{line}\n{WHOLE}")


@pytest.mark.parametrize(
    "words", ["s.t. low: x >= 1", "Notes  subject to: low: x >= 1", "Notes, fix: m = 3"]
)
def test_nor_on_the_line_of_the_source(words):
    error_at_mark(f"{HEAD}source: §{words}")
    assert loads(f"source: {words}\n{HEAD}").source == " ".join(words.split())


@pytest.mark.parametrize(
    ("above", "line"),
    [
        ("given: d real", ", d > 0"),
        ("given: d real", "d != 1"),
        ("given: d real", "!= 1"),
        ("given: d real", "r real, r > 1"),
        ("given: d real\nfix: d = 1", "m = 3"),
        ("let: q = 2", "k = 3"),
        ("let: q = 2", "* m"),
        ("variables: z", ">= 0"),
        ("variables: z", "w >= 0"),
        ("", "− 2x"),
        ("", "x >= 1"),
        ("", "low: X >= 1"),
        ("s.t. y: x >= 1", "+ 1"),
        ("s.t. y: x >= 1", "z: x ＞＝ 2"),
        ("s.t. y: x >= 1\nlet: q = 2", "z: x >= q"),
        ("claim: optimum = 2", "- 1"),
        ("claim: optimum = 2", "z: x \\ge 2"),
        ("variables: z[i] for i >= 1\nprimal: z[i] = 1", "for i in 1..m"),
        ("primal:", "x = 1"),
        ("hints: root 2", "root m"),
    ],
)
def test_statements_do_not_go_on_below_prose(above, line):
    error = error_at_mark(f"{HEAD}{above}\ntitle: Notes\nsource: On\n  search\n  §{line}\n")
    assert "`source`" in error.message


PLAIN = [
    "Minimize the cost",
    "Minimize B over all strategies",
    "Maximize regret",
    "given a turn cost d > 0",
    "given m >= 2 rays",
    "Given an integer",
    "given a real, positive cost",
    "subject to a cost",
    "s.t. the searcher turns",
    "such that x is bounded",
    "Let m be the number of rays",
    "fix the strategy",
    "Claim 2 of the paper",
    "Problem B",
    "Dual",
    "Primal-dual methods",
    "Variables and constraints",
    "Mixed integer",
    "St. Petersburg",
    "Min, B. (2020)",
    "expect the unexpected",
    "Theorem 6: it's 2d",
    "Theorem 6: optimum = 2*d",
    "Note: B >= 1 is needed",
    "with m = 2",
    "for m >= 2",
    "for rays",
    "- Gal (1980)",
    "pp. 3-5",
    "1980",
    "------",
    "doi: 10.1016/j.tcs.2006.05.018",
    "https://example.org/paper?d=1",
    "для m = 3",
    "当 m = 2 时",
]


@pytest.mark.parametrize("words", PLAIN)
def test_plain_words_stay_prose(words):
    prose, meant = f"source: Search\n{words}\n  and more\n", f"Search {words} and more"
    for text in (prose + WHOLE, WHOLE + prose, changed("subject to:", prose + "subject to:")):
        certificate = loads(text)
        assert certificate == replace(loads(WHOLE), source=meant)
        assert loads(show_certificate(certificate)) == certificate


@pytest.mark.parametrize("words", ["minimize B", "subject to B >= 1", "given d > 0", "Case: m = 2"])
def test_a_title_above_the_program_may_sum_it_up(words):
    assert loads(f"title: Search\n  {words}\n{WHOLE}").title == f"Search {words}"


def test_right_after_rows_any_relation_is_refused():
    assert "looks like a row" in error_of(PROGRAM + "source: a\n with m = 2").message


def test_prose_above_any_line_is_refused_or_changes_nothing():
    rng, refused = random.Random(5), 0
    for text, file in [(EXTENDED, "a.cert"), *((p.read_text(), str(p)) for p in READABLE)]:
        meant = replace(loads(text, file), source="")
        lines = [line for line in show_certificate(meant).split("\n") if line]
        headings = {section.place.line - 1 for section in sections("\n".join(lines), file)}
        for at in rng.sample(range(len(lines)), 6):
            line = lines[at].replace(":", "", 1) if at in headings else lines[at]
            varied = "\n".join([*lines[:at], "source: Notes", line, *lines[at + 1 :]])
            try:
                read = loads(varied, file)
            except InputError:
                refused += 1
            else:
                assert replace(read, source="", title=meant.title, problem=meant.problem) == meant
    assert refused > 100
