import re
import shutil
from dataclasses import replace
from pathlib import Path

from tests.cli.running import run
from tests.ledger.ledgers import outcomes, words
from verifier.base import library
from verifier.base.errors import InputError
from verifier.language.reader import loads
from verifier.ledger import reader, tables
from verifier.ledger.fingerprints import fingerprint
from verifier.ledger.model import Source

NUMBER = re.compile(r"(?<![\w])[0-9]+")


def statement(name):
    return next(each for each in reader.load(reader.BUNDLED).statements if each.name == name)


def test_the_paper_passes_with_a_row_for_every_numbered_result():
    result = run("paper")
    assert result.exit_code == 0
    output = words(result.stdout)
    for row in (
        "cited Proposition 1",
        "corrected Theorem 3",
        "reproduced Theorem 4",
        "corrected Theorem 5",
        "proved Theorem 6",
        "proved Theorem 7",
        "reproduced Theorem 8, the upper bound",
        "cited Theorem 8, the lower bound",
        "proved Section 7",
        "161 of 166 cells agree",
        "9 x[4] 3.9130 3.9513",
        "4.59112147666862213664",
    ):
        assert row in output


def test_a_changed_certificate_or_cell_turns_its_own_row_red(monkeypatch):
    copy = shutil.copytree(library.root(), Path("certificates"))
    monkeypatch.setattr(library, "root", lambda: copy)
    ledger = shutil.copytree(reader.BUNDLED.parent, Path("paper")) / "ledger.toml"
    quick = ("Table 1", "Section 6, the strategy", "Section 8, m/M")
    ledger_of = reader.load

    def load(path):
        whole = ledger_of(path)
        return replace(whole, statements=[s for s in whole.statements if s.name in quick])

    monkeypatch.setattr(reader, "load", load)
    for path, old, new, name in [
        (ledger.with_name("table-1.csv"), "1.6718", "1.6719", "Table 1"),
        (library.bundled()["line-truncations"], "(j - 2)", "(j - 3)", "Table 1"),
        (library.bundled()["line-section-6-strategy"], "1/2", "1/3", "Section 6, the strategy"),
    ]:
        text = path.read_text()
        path.write_text(text.replace(old, new))
        result = run("paper", ledger, "--json", "--jobs", 1)
        assert [row for row, outcome in outcomes(result).items() if outcome == "failed"] == [name]
        assert result.exit_code == 1
        path.write_text(text)


def test_every_constant_of_every_certificate_is_pinned():
    proofs = {proof for each in reader.load(reader.BUNDLED).statements for proof in each.proofs}
    for path, pin in {proof.certificate.path: proof.fingerprint for proof in proofs}.items():
        text = re.sub(r"(?m)#.*|^(title|source|format):.*", "", path.read_text(encoding="utf-8"))
        assert fingerprint(loads(text, str(path))) == pin, path
        for found in NUMBER.finditer(text.partition("hints:")[0]):
            changed = f"{text[: found.start()]}{int(found[0]) + 1}{text[found.end() :]}"
            try:
                assert fingerprint(loads(changed, str(path))) != pin, (path, found)
            except InputError:
                continue


def test_every_cell_of_table_1_is_compared(monkeypatch):
    (table,) = statement("Table 1").computations
    text, solve, answers = table.file.path.read_text(), tables.solve, {}

    def solve_once(certificate, point, size):
        return answers.get(size) or answers.setdefault(size, solve(certificate, point, size))

    monkeypatch.setattr(tables, "solve", solve_once)
    table = replace(table, file=Source("copy", Path("copy.csv")))
    last_digits = [found.end() - 1 for found in re.finditer(r"\.[0-9]{4}", text)]
    assert len(last_digits) == 166
    for at in last_digits:
        table.file.path.write_text(f"{text[:at]}{(int(text[at]) + 1) % 10}{text[at + 1 :]}")
        assert tables.examine(table).problems
    table.file.path.write_text(text)
    assert not tables.examine(table).problems
