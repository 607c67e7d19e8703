"""`verifier explain`, as a user runs it."""

import pytest

from tests.cli.running import BROKEN, FALSE, TRUE, run


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "mine.cert").write_text(text, encoding="utf-8")
        return tmp_path / "mine.cert"

    return write


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ([], "Theorem. The linear program"),
        (["--to", "markdown"], "**Theorem.** The linear program"),
        (["--to", "LaTeX"], "\\documentclass"),
        (["--to", "latex", "--fragment"], "% Needs amsmath."),
    ],
)
def test_the_proof_goes_to_standard_output(file, options, start):
    result = run("explain", file(TRUE), *options)
    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout.startswith(start)


def test_a_bundled_name_finds_its_problem():
    result = run("explain", "star-search-three-rays")
    assert result.exit_code == 0
    assert "m = 3" in result.stdout


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (FALSE, 1),
        (BROKEN, 2),
        (TRUE.replace("claim: optimum = 3\n", ""), 2),
        ("given: r real, r^2 = 2\n" + TRUE, 3),
    ],
)
def test_a_file_that_is_not_proved_gets_the_report_and_status_of_check(file, text, status):
    path = file(text)
    result, check = run("explain", path, "--to", "latex"), run("check", path)
    assert result.exit_code == check.exit_code == status
    assert (result.stdout, result.stderr) == ("", check.stdout)


@pytest.mark.parametrize(
    ("text", "status"), [("expect: refuted\n" + FALSE, 1), ("expect: invalid\n" + BROKEN, 2)]
)
def test_an_expected_verdict_is_no_success_without_a_proof(file, text, status):
    result = run("explain", file(text))
    assert (result.exit_code, result.stdout) == (status, "")
    assert "no proof to explain" in result.stderr


def test_a_missing_file_and_a_folder_are_bad_input(tmp_path):
    for path in (tmp_path / "nothing.cert", tmp_path):
        result = run("explain", path)
        assert (result.exit_code, result.stdout) == (2, "")
        assert path.name in result.stderr


def test_only_latex_has_fragments(file):
    result = run("explain", file(TRUE), "--fragment")
    assert result.exit_code == 2
    assert "--to latex" in result.stderr
