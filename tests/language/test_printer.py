from dataclasses import replace

import pytest
from flint import fmpq

from tests.language.samples import EXTENDED, PROGRAM, READABLE, WHOLE, expression
from verifier.base import library
from verifier.language.printer import show, show_certificate, theorem
from verifier.language.reader import load, loads
from verifier.language.syntax import Add, Multiply, Name, Number, Power, Reciprocal


@pytest.mark.parametrize(
    "path", sorted({*READABLE, *library.bundled().values()}), ids=lambda p: p.stem
)
def test_every_example_reads_back_equal(path):
    certificate = load(path)
    text = show_certificate(certificate)
    assert loads(text, certificate.file) == replace(certificate, problem=None)


@pytest.mark.parametrize(
    "text",
    [
        EXTENDED,
        "expect: unknown\n" + PROGRAM + "dual:",
        PROGRAM
        + "given: r real, 1 < r < q, r != 1.5\nlet: c = r\ngiven: s real, s > c\nfix: m = 3",
        "variables: B\nmaximize: -B",
    ],
)
def test_other_shapes_read_back_equal(text):
    assert loads(show_certificate(loads(text))) == loads(text)


@pytest.mark.parametrize(
    "text",
    [
        "m - (d - 1)",
        "(m - d) - 1",
        "m - (-d)",
        "-m*d + 2.001",
        "(-m)*d/(m*d)",
        "(2^m)^2 + 2^(m^2) + (-1)^m - 2^(-m)",
        "sum(k + 1 for k in m+1..2*m-1)",
    ],
)
def test_tidy_text_prints_as_it_stands(text):
    assert show(expression(text)) == text


def test_computed_numbers_are_bracketed():
    half, less, m = Number(fmpq(1, 2)), Number(fmpq(-3)), Name("m")
    assert show(Add((Power(half, m), Power(less, m), less))) == "(1/2)^m + (-3)^m - 3"
    assert show(Multiply((Reciprocal(half), less, Reciprocal(m)))) == "1/(1/2)*(-3)/m"


def test_prose_cannot_become_a_statement():
    certificate = replace(loads(WHOLE), title="No. #1\nexpect: refuted")
    again = loads(show_certificate(certificate))
    assert (again.title, again.expect) == ("No. ＃1 expect: refuted", "proved")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("", ""),
        ("claim: optimum = d", "optimum = d for every integer m >= 2 and every real d > 0"),
        (
            "fix: m = 3\nlet: c = q^2\nlet: unused = 1\nclaim: optimum <= c",
            "optimum <= c for m = 3 and every real d > 0, where q = m/(m - 1) and c = q^2",
        ),
        (
            "given: r real, 1 < r < q\nfix: d = 1\nclaim: infeasible",
            "the program is infeasible for d = 1, every integer m >= 2 and every real r with "
            "1 < r < q, where q = m/(m - 1)",
        ),
        (
            "given: k integer, 1 <= k, m <= k\nfix: k = 5\nfix: d = 1\nclaim: optimum >= 0",
            "optimum >= 0 for d = 1, k = 5 and every integer m >= 2, provided m <= k",
        ),
    ],
)
def test_the_theorem_has_every_condition(text, line):
    assert theorem(loads(PROGRAM + text)) == line
