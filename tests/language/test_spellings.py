"""Files as people type and save them read as the clean file does."""

import codecs

import pytest

from tests.language.samples import WHOLE, changed, expression
from verifier.base.files import decode
from verifier.language.reader import load, loads


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "  # a comment: with [ and ≤\n\n"),
        ("\n", "\u200b\n\u200b"),
        *((" ", space) for space in ("\t", "\u00a0", "\u2009", "\u202f", "  ")),
        ("    ", ""),
        ("\n", "\n      "),
        (":", " :"),
        (": ", ":"),
        *(("<=", sign) for sign in "≤⩽"),
        *((">=", sign) for sign in "≥⩾"),
        *(("-", sign) for sign in "−–"),
        *(("*", sign) for sign in "·×⋅∗"),
        ("^", "**"),
        ("^", "ˆ"),
        (" = ", " == "),
        (" in ", " ∈ "),
        ("x[", "𝑥["),
        ("2*d", "2d"),
        ("2*", "2 "),
        ("8*x", "8x"),
        ("minimize", "minimise"),
        ("minimize", "min"),
        *(("subject to:", word) for word in ("s.t.", "s.t.:", "S. T.", "Subject  To")),
        *((word, word.upper()) for word in ("given", "let", "claim", "optimum", "dual", "sum")),
        *((word, word.title()) for word in ("for", " in ", "integer", "real", "variables")),
        ("  for", ", for all"),
        ("  for", "\n  for"),
        ("    B\n", "    B free\n"),
        (" + ", "\n + "),
        (" + ", " +  # more below\n\n "),
        (" <= ", "\n <= "),
        ("1..n", "\n1 .. n\n"),
        ("claim: ", "claim:\n"),
        ("subject to:\n", "subject to:"),
    ],
)
def test_a_spelling_reads_as_the_clean_one(clean, typed):
    assert clean in WHOLE
    assert loads(WHOLE.replace(clean, typed)) == loads(WHOLE)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("2*d^2/3", "2d^2/3"),
        ("2*(m + 1)*(m - 1)*d", "2(m + 1)(m - 1)d"),
        ("(1/2)*d", "(1/2)d"),
        ("(2^m)*d", "(2^m)d"),
        ("1/m*2*d", "1/m*2d"),
        ("d^m", "dˆm"),
        ("0.5", ".50"),
        ("0.0025", "2.5e-3"),
        ("1000", "1E+3"),
        ("d", "+d"),
    ],
)
def test_spellings_of_an_expression(clean, typed):
    assert expression(typed) == expression(clean)


@pytest.mark.parametrize("typed", ["n in 2..m", "2 <= n, n <= m", "2 <= n and n <= m"])
def test_spellings_of_a_range(typed):
    assert loads(changed("n >= 2", typed)) == loads(changed("n >= 2", "2 <= n <= m"))


def test_greek_names():
    text = "given: µ real\nlet: ρ_1 = 2μ\nvariables: Λ\nmaximise: ρ_1·Λ"
    certificate = loads(text)
    assert (certificate.parameters[0].name, certificate.maximize) == ("μ", True)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_encodings(tmp_path, mark, encoding):
    text = "title: Gál’s…\n" + WHOLE
    typed = text.replace("*", "·").replace(" - ", "\u00a0– ").replace("\n", "\r\n")
    path = tmp_path / "saved.cert"
    path.write_bytes(mark + typed.encode(encoding))
    assert load(path) == loads(text, str(path))


def test_the_encoding_may_change_between_lines():
    assert decode("# Gál\n".encode("cp1252") + "a ≤ b".encode()) == "# Gál\na ≤ b"
