"""Input that is true, plainly false or plainly invalid gets its answer, and never status 4."""

import json
import sys
from pathlib import Path

import pytest

import verifier
from tests.cli.running import run
from verifier.base.errors import InputError
from verifier.finite.refutation.deep import deep_search
from verifier.language.reader import loads

pytestmark = pytest.mark.usefixtures("folder")
FAMILY = "claim: optimum >= 1\nfamily:\nK integer, K >= 1\noptimum >= 1 - 1/K\n"


def checked(text):
    Path("a.cert").write_text(text)
    plain, data = run("check", "a.cert"), run("check", "a.cert", "--json")
    assert plain.exit_code == data.exit_code < 4
    return json.loads(data.stdout)["results"][0]


@pytest.mark.parametrize("root", [2, 20, 10**4])
@pytest.mark.parametrize("scale", ["(K - {})^2", "{} - K"])
@pytest.mark.parametrize("objective", ["minimize: B", "minimize: 2*B - 1"])
def test_a_family_whose_scale_is_not_positive_fails_its_signs(objective, scale, root):
    head = f"variables: B\n{objective}\nsubject to:\ny[n]: B >= 1 - 1/(2*n) for n >= 1\n"
    result = checked(f"{head}{FAMILY}dual: y[K] = {scale.format(root)}")
    example = result["counterexample"]
    assert (result["verdict"], example["obligation"]) == ("refuted", "dual-signs")
    assert int(example["parameters"]["K"]) >= root and not example["claim_falls"]


LONG = "10^5000"
WITH_A_LONG_INDEX = [
    f"variables: B\nminimize: B\nsubject to:\ny[n]: B >= 0 for {rows}\nz[{label}]: B >= 1\n"
    f"{claim}dual: z[{label}] = 1"
    for rows in ("1 <= n <= 100", "n >= 1", f"n >= {LONG}")
    for label in (LONG, f"-{LONG}")
    for claim in (FAMILY, "claim: optimum = 1\nprimal: B = 1\n")
]


@pytest.mark.parametrize("text", WITH_A_LONG_INDEX, ids=range(len(WITH_A_LONG_INDEX)))
def test_an_index_may_be_longer_than_python_prints(text):
    assert checked(text)["verdict"] == "proved"
    assert checked(text.replace("B >= 1", "B >= 1/2"))["verdict"] == "refuted"
    assert run("explain", "a.cert").exit_code == 1
    Path("a.cert").write_text(text)
    assert run("explain", "a.cert").exit_code == 0
    assert run("fuzz", "a.cert", "--examples", 3).exit_code == 0


def test_a_path_may_start_at_a_long_index():
    Path("a.cert").write_text(f"variables: x[i] for i >= {LONG}\nminimize: 0\nprimal: x[i] = 1")
    assert run("plot", "path", "a.cert", "-o", "a.svg").exit_code == 0


def test_a_path_needs_one_member_of_a_family():
    Path("a.cert").write_text(
        "variables: x[i] for i >= 1\nmaximize: x[1]\nclaim: unbounded\n"
        "family:\nK integer, K >= 1\noptimum >= K\nprimal: x[i] = i*K"
    )
    result = run("plot", "path", "a.cert", "-o", "a.svg")
    assert result.exit_code == 2 and "family's parameter K" in result.stderr
    assert run("plot", "path", "a.cert", "-o", "a.svg", "--set", "K=2").exit_code == 0


def test_a_row_does_not_fail_where_the_pieces_overlap():
    """The kernel adds overlapping pieces up, and so proves this row."""
    text = """given: n integer, n >= 1
        variables: x[i] for i >= 1
        minimize: 0
        subject to: y: x[10^6] >= 1
        claim: optimum <= 0
        primal:
        x[i] = 0 for 1 <= i <= n
        x[i] = 0 for n < i < 10^6
        x[i] = 1 for i >= 10^6"""
    with pytest.raises(InputError, match="overlap"):
        deep_search(loads(text))


def test_a_quotient_with_a_billion_terms_is_too_much_work():
    given = "".join(f"{name} real, {name} > 1\n" for name in "abc")
    top, bottom = ("*".join(f"({name}^{k} - 1)" for name in "abc") for k in (1000, 1))
    program = "variables: x\nminimize: x\nsubject to: y: x >= 0\n"
    text = f"given:\n{given}{program}claim: optimum >= -{top}/({bottom})\ndual: y = 1"
    assert checked(text)["verdict"] == "unknown"


@pytest.mark.parametrize(
    "keys",
    [
        "sizes = [5, 6]\nwithin = 9\nset = {{ d = {0} }}",
        "sizes = [5, {0}]\nwithin = 9\nset = {{ d = 1 }}",
        "sizes = [5, 6]\nwithin = {0}\nset = {{ d = 1 }}",
    ],
)
@pytest.mark.parametrize("number", ["0x" + "f" * 5000, "9" * 5000], ids=["hex", "decimal"])
def test_a_ledger_may_hold_a_long_integer(keys, number):
    head = '[[statement]]\nname = "a"\nexpect = "reproduced"\n[[statement.limit]]\n'
    Path("a.toml").write_text(f'{head}certificate = "line-search"\n{keys.format(number)}')
    limit = sys.get_int_max_str_digits()
    assert (run("paper", "a.toml").exit_code == 0) == ("within = {0}" in keys)
    assert run("paper", "a.toml", "--json").exit_code < 3
    assert sys.get_int_max_str_digits() == limit


def test_a_message_from_python_may_name_a_long_index():
    Path("a.cert").write_text(f"variables: x\nminimize: x\ns.t. y[n]: x >= 1 for n <= -{LONG}")
    with pytest.raises(InputError, match="Infinitely many rows"):
        verifier.discover("a.cert")
