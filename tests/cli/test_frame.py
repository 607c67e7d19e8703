import os
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner
from flint import fmpq

import verifier
from tests.cli.running import run
from verifier.base.errors import InputError
from verifier.cli import main, paths
from verifier.cli.options import set_option
from verifier.cli.output import write_file

HEAVY = {"sympy", "matplotlib", "hypothesis", "rich", "mpmath", "flint", "lark"}


def imported_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    return set(done.stdout.decode().split())


def test_help_and_the_plugin_import_nothing_heavy():
    assert not HEAVY & imported_by("from verifier.cli import main; main(['-h'], None, None, False)")
    loaded = imported_by("import verifier.pytest_plugin")
    assert {name for name in loaded if "verifier" in name} == {"verifier", "verifier.pytest_plugin"}


@pytest.mark.parametrize("name", main.list_commands(None))
def test_every_listed_command_has_help(name):
    result = run(name, "--help")
    assert result.exit_code == 0
    assert f"Usage: verifier {name}" in result.stdout


def test_a_misspelled_command_gets_a_suggestion():
    result = run("chek")
    assert result.exit_code == 2
    assert "Did you mean 'check'?" in result.stderr


def test_an_unexpected_exception_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(paths, "expand", lambda given: 1 / 0)
    result = run("check", "anything")
    assert result.exit_code == 4
    assert "internal error" in result.stderr


def test_every_public_name_exists_and_no_other():
    assert all(getattr(verifier, name).__name__ == name for name in verifier.__all__)
    with pytest.raises(AttributeError):
        verifier.chek  # noqa: B018


def settings(*given):
    found = {}
    command = click.command()(set_option(lambda values: found.update(values)))
    arguments = [word for setting in given for word in ("--set", setting)]
    CliRunner().invoke(command, arguments, catch_exceptions=False)
    return found


def test_settings_may_repeat_or_share_one_option():
    assert settings("m=3, d = 1/2", "r=2") == {"m": 3, "d": fmpq(1, 2), "r": 2}
    assert settings("a=−0.5/2,b=1e-3") == {"a": fmpq(-1, 4), "b": fmpq(1, 1000)}


@pytest.mark.parametrize("given", ["m", "m=", "=3", "m=1/0", "m=0,5", "m=.", "m=nan", "m=1,m=2"])
def test_bad_settings_are_refused(given):
    with pytest.raises(InputError):
        settings(given)


def test_a_file_is_replaced_only_by_force(tmp_path):
    path = tmp_path / "out.txt"
    write_file(path, "first", force=False)
    with pytest.raises(InputError, match="--force"):
        write_file(path, "second", force=False)
    assert path.read_text() == "first"
    write_file(path, b"third", force=True)
    assert path.read_text() == "third"
    for bad in (tmp_path, tmp_path / "no" / "out.txt", tmp_path / ("x" * 5000)):
        with pytest.raises(InputError):
            write_file(bad, "", force=True)


def test_folders_open_in_order_without_hidden_ones_environments_or_loops(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = "b.cert a/z.CERT a/notes.txt .git/x.cert env/pyvenv.cfg env/x.cert"
    for path in (tmp_path / name for name in names.split()):
        path.parent.mkdir(exist_ok=True)
        path.touch()
    (tmp_path / "a" / "up").symlink_to(tmp_path)
    assert paths.expand([".", "gone"]) == [os.path.join("a", "z.CERT"), "b.cert", "gone"]
