from fractions import Fraction
from pathlib import Path

import pytest

from tests.cli.running import run
from tests.ledger.ledgers import outcomes, paper, row, words
from verifier.ledger.reader import load

CITED = row('cited = "a book"', "cited")
LIMIT = '[[statement.limit]]\ncertificate = "line-search"\n'


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("", 1, "no statement"),
        ("format = 2\nnovelty = 1\n" + CITED, 1, "Update verifier"),
        ("format = true\n" + CITED, 1, "whole number"),
        ("title = “curly”\n", 1, "straight quotes"),
        ('title =\xa0"x"\n', 1, "U+00A0"),
        ('title = "open', 1, "not TOML"),
        ("a = " + "[" * 5000, 1, "not TOML"),
        ("format = " + "9" * 5000, 1, "has format 999"),
        ('titel = "x"\n' + CITED, 1, "Did you mean `title`?"),
        ("statement = 3", 1, "should hold tables"),
        (CITED + row('prooved = "line-search"', name="B"), 8, "Did you mean `proved`?"),
        (CITED + '[[statement]]\nexpect = "cited"', 5, "`name` is missing"),
        (CITED + CITED, 6, "Two statements"),
        (row("", "failed"), 3, "cannot be `failed`"),
        (row("proved = []"), 2, "no evidence"),
        (row('cited = " "', "cited"), 4, "is empty"),
        (row('proved = "line-search"\ncited = "a book"'), 5, "cannot also be cited"),
        (row('proved = "line-serch"'), 4, "`line-search`"),
        (row('proved = { certificate = "a.cert", claim_falls = true }'), 4, "no key"),
        (row('refuted = { certificate = "a.cert", holds = "dual-sign" }'), 4, "`dual-signs`"),
        (row(LIMIT + "sizes = [5, 5]\nwithin = 1"), 6, "different positive"),
        (row(LIMIT + "sizes = [5, 6]"), 4, "`within` is missing"),
        (row(LIMIT + "sizes = [5, 6]\nwithin = inf"), 7, "not a number"),
        (row(LIMIT + "sizes = [5, 6]\nwithin = true"), 7, "not a number"),
        (row(LIMIT + "sizes = [5, 6]\nwithin = 1e" + "9" * 30), 7, "out of range"),
        ("title = 1.5\n" + CITED, 1, "wrong kind"),
        (row(LIMIT + "sizes = [5, 6]\nwithin = 1e999999999"), 7, "out of range"),
        (row(LIMIT + 'sizes = [5, 6]\nwithin = 1\nset = { d = "x" }'), 8, "not a number"),
        (row('randomized_search = { ratio = "about 4" }'), 4, "not a decimal"),
        (CITED + '[fingerprints]\n"gone.cert" = "0"', 6, "No statement has"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_bad_ledger_gets_its_line_and_a_suggestion(text, line, message):
    result = paper(text)
    assert result.exit_code == 2
    assert result.stderr.startswith(f"ledger.toml:{line}:")
    assert message in words(result.stderr)


@pytest.mark.parametrize("written", ["0.001", "1e-3", "+1_0.0E-0_4", '"1/1000"', '"1e-3"'])
def test_a_ledgers_number_is_exact(written):
    Path("a.toml").write_text(row(f"{LIMIT}sizes = [5, 6]\nwithin = {written}"))
    assert load("a.toml").statements[0].computations[0].within == Fraction(1, 1000)


@pytest.mark.parametrize(
    ("path", "message"), [("gone.toml", "Cannot read"), (".", "folder"), ("a.cert", "check")]
)
def test_what_is_no_ledger(path, message):
    result = run("paper", path)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_ledger_as_windows_saves_it(encoding):
    text = row('cited = "a book"', "cited", name="Théorème 1")
    Path("saved.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert outcomes(run("paper", "saved.toml", "--json")) == {"Théorème 1": "cited"}


def ledger_and_table(ledger="", rows="3,1.42"):
    Path("t.csv").write_bytes(f"size,B\n{rows}\n".encode())
    table = '[[statement.table]]\nfile = "t.csv"\ncertificate = "line-search"\nset = { d = 1 }\n'
    Path("both.toml").write_bytes(row(table + ledger, "reproduced").encode())
    return run("paper", "both.toml", "--jobs", 1)


@pytest.mark.parametrize(
    "character", "\r\v\f\x1c\x85\u2028\u2029\0\b\x1b\x9b\u202e\u2067", ids=ascii
)
@pytest.mark.parametrize(
    ("where", "text", "place"),
    [
        ("ledger", '# not:{}digits = "truncated"', "both.toml:8:7:"),
        ("ledger", 'cells = 1{}digits = "rounded"', "both.toml:8:10:"),
        ("rows", "3,1.42\n# not:{}4,1.53", "t.csv:3:7:"),
        ("rows", "3,1.42{}4,1.53", "t.csv:2:7:"),
    ],
)
def test_no_line_hides_in_a_ledger_or_a_table(where, text, place, character):
    result = ledger_and_table(**{where: text.format(character)})
    assert result.exit_code == (2 if where == "ledger" else 1)
    assert f"{place} error: The character U+{ord(character):04X}" in words(result.output)
    assert result.output.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    "line", ["\f", "\u2028# a\x85# b", "# \u2067שלום\u2069\u200f 👩\u200d👧\v"]
)
def test_harmless_characters_in_a_ledger_and_a_table(line):
    assert ledger_and_table(f"{line}\n\fcells = 1\f", f"{line}\n\f3,1.42\f").exit_code == 0


def test_a_title_above_a_table_is_named_as_the_cause():
    ledger_and_table()
    Path("t.csv").write_text("\nTable 2\nsize,B\n3,1.42")
    assert "on line 2, or start that line with `#`" in words(run("paper", "both.toml").output)


def test_a_ledger_shows_which_file_it_names():
    result = paper(row('proved = "a\u200b.cert"'))
    assert result.stderr.startswith("ledger.toml:4:12: error: The character U+200B")
