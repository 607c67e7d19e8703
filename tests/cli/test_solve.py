import io
import json
import subprocess
import threading

import pytest

import verifier
from benchmarks.peers import qsopt_answer
from tests.cli.running import run
from tests.examples.paths import EXAMPLES
from tests.lp.programs import needs
from verifier.cli.solve import progress

LINE = ("star-search", "--set", "m=2", "--set", "d=1")
STAR = ("star-search", "--size", 12, "--set", "m=3", "--set", "d=1/2")


def solved(*arguments):
    result = run("solve", *arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def saved(folder, rows):
    (folder / "a.cert").write_text(f"variables: x >= 0\nmaximize: x\nsubject to:\n{rows}\n")
    return folder / "a.cert"


def test_an_index_of_thousands_of_digits_is_named_in_full(tmp_path):
    assert solved(saved(tmp_path, "y[10^5000]: x <= 1"))["dual"] == {f"y[1{'0' * 5000}]": "1"}


def test_json_of_an_optimum():
    assert solved(*LINE, "--size", 2) == {
        "status": "optimal",
        "objective": "5/4",
        "primal": {"B": "5/4", "x[1]": "1/8", "x[2]": "0"},
        "dual": {"y[1]": "3/4", "y[2]": "1/4"},
    }


def test_infeasible_and_unbounded_are_answers_too(tmp_path):
    empty = solved(saved(tmp_path, "y: x <= -1"))
    assert empty == {"status": "infeasible", "objective": None, "primal": {}, "dual": {"y": "1"}}
    assert "contradiction" in run("solve", tmp_path / "a.cert").stdout
    endless = solved(saved(tmp_path, "y: x >= 1"))
    assert (endless["status"], endless["ray"]) == ("unbounded", {"x": "1"})
    assert "ray" in run("solve", tmp_path / "a.cert").stdout


def test_numbers_of_any_length(tmp_path):
    file = saved(tmp_path, "y: x <= 10^5000/3")
    assert solved(file)["objective"] == verifier.solve(file).objective == f"1{'0' * 5000}/3"
    assert "3.33333333333e+4999" in run("solve", file).stdout


def test_the_table_is_short_and_has_decimals_beside_fractions():
    lines = run("solve", *LINE, "--size", 300).stdout.splitlines()
    assert len(lines) < 30 and max(map(len, lines)) < 120
    assert "--json" in lines[-1]
    assert ["x[1]", "0.125", "1/8"] in map(
        str.split, run("solve", *LINE, "--size", 2).stdout.split("\n")
    )


@pytest.mark.parametrize(("digits", "in_full"), [(48, True), (49, False)])
def test_the_table_points_to_json_only_if_it_leaves_digits_out(digits, in_full, tmp_path):
    output = run("solve", saved(tmp_path, f"y: x <= {'7' * digits}")).stdout
    assert ("7777777777...7777777777" in output) == ("--json" in output) == (not in_full)


def test_a_finite_program_needs_no_size():
    assert solved(EXAMPLES["ski-rental"], "--set", "b=3")["objective"] == "27/19"


@pytest.mark.parametrize("command", [("solve",), ("export", "--to", "lp")])
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("star-search", "--size", 5, "--set", "d=1"), "m integer, m >= 2"),
        (("star-search", "--size", 5, "--set", "m=1,d=1"), "outside its domain"),
        (("star-search", "--size", 5, "--set", "m=99999999,d=1"), None),
        (LINE, "--size"),
        ((*LINE, "--closed"), "--size"),
        ((*LINE, "--size", -1), "--size"),
        ((*LINE, "--size", 10**9), "--max-size 1000000000"),
        ((*LINE, "--size", 6, "--max-size", 5), "--max-size 6"),
        ((EXAMPLES["ski-rental"], "--set", "b=30000"), "--max-size 30000"),
        (("a.mps", "--size", 5), "Leave out `--size`"),
        (("a.mps",), "a.mps:2:2"),
        (("a.lp",), "not read"),
        (("missing.mps",), "no file"),
    ],
)
def test_bad_input(command, arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.mps").write_text("ROWS\n X R\n")
    (tmp_path / "a.lp").write_text("Minimize\n")
    result = run(*command, *arguments)
    assert result.exit_code == (2 if words else 0)
    assert (words or "keeps no row") in result.stderr


def test_a_long_run_shows_progress_on_a_terminal(monkeypatch):
    seen = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            if "2 pivots" in self.getvalue():
                seen.set()

    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    with progress(seconds_between_reports=0.001) as on_pivot:
        on_pivot()
        on_pivot()
        assert seen.wait(60)
    assert terminal.getvalue().endswith(" \r")


@pytest.mark.parametrize("flags", [(), ("--running-sums",), ("--closed",)])
def test_an_exported_truncation_has_the_same_optimum(flags, tmp_path):
    run("export", *STAR, *flags, "--to", "mps", "-o", tmp_path / "a.mps")
    expected = solved(*STAR, *{"--closed"}.intersection(flags))
    assert solved(tmp_path / "a.mps")["objective"] == expected["objective"]


def test_export_replaces_a_file_only_by_force(tmp_path):
    (file := tmp_path / "a.lp").write_text("mine")
    assert run("export", *STAR, "--to", "lp", "-o", file).exit_code == 2
    assert file.read_text() == "mine"
    assert run("export", *STAR, "--to", "lp", "-o", file, "--force").exit_code == 0
    assert file.read_text() == run("export", *STAR, "--to", "lp").stdout


@needs("esolver")
@pytest.mark.parametrize(("form", "flags"), [("lp", ["-L"]), ("mps", [])])
def test_qsopt_ex_confirms_a_truncation(form, flags, tmp_path):
    run("export", *STAR, "--to", form, "-o", tmp_path / "a")
    subprocess.run(["esolver", *flags, "-O", "a.sol", "a"], capture_output=True, cwd=tmp_path)
    assert qsopt_answer(tmp_path / "a.sol") == ("optimal", solved(*STAR)["objective"])


@needs("viprchk")
@pytest.mark.parametrize("flags", [(), ("--closed",)])
def test_viprchk_confirms_a_truncation(flags, tmp_path):
    run("export", *STAR, *flags, "--to", "vipr", "-o", tmp_path / "a.vipr")
    report = subprocess.check_output(["viprchk", tmp_path / "a.vipr"], text=True)
    optimum = solved(*STAR, *flags)["objective"]
    assert f"Successfully verified optimal value range [{optimum}, {optimum}]" in report
