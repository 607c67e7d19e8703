"""Write a ledger into the working folder and run it."""

import json
from pathlib import Path

from tests.cli.running import run


def row(body, expect="proved", name="Theorem 1"):
    return f'[[statement]]\nname = "{name}"\nexpect = "{expect}"\n{body}\n'


def paper(text, *options):
    Path("ledger.toml").write_text(text, encoding="utf-8")
    return run("paper", "ledger.toml", "--jobs", 1, *options)


def statements(result):
    return json.loads(result.stdout)["statements"]


def outcomes(result):
    return {each["name"]: each["outcome"] for each in statements(result)}


def words(text):
    """The text without its wrapping."""
    return " ".join(text.split())
