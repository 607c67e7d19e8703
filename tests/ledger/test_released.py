"""What the first release wrote into users' ledgers stays valid. `released/` is never edited."""

import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from tests.cli.running import run
from tests.ledger.ledgers import outcomes
from verifier.base.errors import InternalError
from verifier.language import syntax
from verifier.language.reader import load, loads
from verifier.ledger import fingerprints
from verifier.ledger.fingerprints import fingerprint

RELEASED = Path(__file__).with_name("released")
PINS = tomllib.loads((RELEASED / "fingerprints.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("name", "pin"), PINS["bundled"].items())
def test_a_bundled_certificate_keeps_its_name_and_what_it_says(name, pin):
    assert fingerprint(load(name)) == pin


@pytest.mark.parametrize("written", PINS["written"], ids=lambda written: written["fingerprint"])
def test_every_kind_of_statement_keeps_its_fingerprint(written):
    assert fingerprint(loads(written["text"])) == written["fingerprint"]


def test_the_released_ledger_passes_as_it_is():
    ledger = RELEASED / "ledger.toml"
    statements = tomllib.loads(ledger.read_text(encoding="utf-8"))["statement"]
    result = run("paper", ledger, "--json")
    assert outcomes(result) == {each["name"]: each["expect"] for each in statements}
    assert result.exit_code == 0


def test_a_new_node_or_field_is_never_left_out_in_silence(monkeypatch):
    @dataclass(frozen=True)
    class Primed(syntax.Name):
        primes: int = 1

    changed = replace(load("line-search"), objective=Primed("B"))
    with pytest.raises(InternalError):
        fingerprint(changed)
    monkeypatch.setitem(fingerprints._WORDS, Primed, fingerprints._WORDS[syntax.Name])
    with pytest.raises(InternalError):
        fingerprint(changed)
