import json
import os
import subprocess
import sys
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import pytest

import verifier
from tests.cli.running import FALSE, TRUE, run
from tests.report.samples import INVALID, PROVED, REFUTED, UNKNOWN
from verifier.base.errors import InternalError

pytestmark = pytest.mark.usefixtures("folder")
COMMAND = [sys.executable, "-m", "verifier", "check"]


@pytest.fixture
def canned(monkeypatch):
    """`verifier check` with made-up results: each file's name says what the checker does.

    It runs one job, because a worker that is not forked would not see the made-up checker.
    """
    results = {each.verdict: each for each in (PROVED, REFUTED, UNKNOWN, INVALID)}
    results["surprise"] = replace(PROVED, expect="refuted")
    results["erratum"] = replace(REFUTED, expect="refuted")
    errors = {"fault": InternalError("two checks disagree"), "interrupt": KeyboardInterrupt()}

    def check(name):
        if name in errors:
            raise errors[name]
        return replace(results[name], file=name)

    monkeypatch.setitem(vars(verifier), "check", check)
    return partial(run, "check", "--jobs", 1)


def verdicts(result):
    return [(each["file"], each["verdict"]) for each in json.loads(result.stdout)["results"]]


@pytest.mark.parametrize(
    ("names", "status"),
    [
        ("proved", 0),
        ("proved erratum", 0),
        ("surprise", 1),
        ("unknown proved", 3),
        ("unknown refuted", 1),
        ("unknown refuted invalid", 2),
        ("invalid fault proved", 4),
        ("proved interrupt", 130),
        ("", 2),
    ],
)
def test_exit_status(canned, names, status):
    assert canned(*names.split()).exit_code == status


def test_an_internal_error_is_loud_and_stops_no_other_file(canned):
    result = canned("fault", "proved", "--json", "--junit", "out.xml")
    assert verdicts(result) == [("fault", None), ("proved", "proved")]
    assert "internal error while checking fault" in result.stderr
    assert ElementTree.parse("out.xml").getroot().get("errors") == "1"


def test_many_files_get_a_line_each_and_only_failures_a_report(canned):
    output = canned("proved", "refuted").stdout
    assert "Counterexample." in output
    assert "Theorem." not in output
    assert output.endswith("2 files: 1 proved, 1 refuted. 1 did not pass.\n")
    assert "Theorem." in canned("-v", "proved", "refuted").stdout


def test_annotations_come_on_github_only_and_leave_json_alone(canned):
    github = {"GITHUB_ACTIONS": "true"}
    assert "::" not in canned("invalid").output
    first, *_, resume, last = canned("invalid", "proved", env=github).stdout.splitlines()
    assert resume == f"::{first.removeprefix('::stop-commands::')}::"
    assert last.startswith("::error file=bad.cert,line=12")
    result = canned("invalid", "--json", env=github)
    assert verdicts(result) == [("invalid", "invalid")]
    assert result.stderr.startswith("::error")


def test_junit_replaces_only_its_own_kind(canned, folder):
    for name in ("proved", "refuted"):
        canned(name, "--junit", "reports/out.xml")
        assert ElementTree.parse("reports/out.xml").find(".//testcase").get("name") == name
    result = canned("--junit", "true.cert", "proved")
    assert result.exit_code == 2
    assert "left alone" in result.stderr
    assert (folder / "true.cert").read_text() == TRUE


@pytest.mark.parametrize("jobs", [1, 2])
def test_real_files_keep_their_order_and_none_stops_another(folder, jobs):
    (folder / "empty").mkdir()
    result = run("check", "missing.cert", "true.cert", "empty", ".", "--json", "--jobs", jobs)
    assert verdicts(result) == [
        ("missing.cert", "invalid"),
        ("true.cert", "proved"),
        ("empty", "invalid"),
        ("broken.cert", "invalid"),
        ("false.cert", "refuted"),
        ("true.cert", "proved"),
    ]
    assert result.exit_code == 2


def test_a_bundled_name_works_anywhere():
    result = run("check", "line-search")
    assert result.exit_code == 0
    assert "Theorem." in result.stdout
    assert "\x1b" not in result.stdout


def test_a_listed_certificate_can_be_copied(folder):
    listed = json.loads(run("list", "--json").stdout)["certificates"]
    assert all(each["name"] in run("list").stdout for each in listed[:2])
    (folder / "mine.cert").write_text(run("list", "line-search").stdout)
    assert run("check", "mine.cert").exit_code == 0
    assert "line-search" in run("list", "line-serch").stderr


def test_a_closed_pipe_is_quiet_and_no_pass():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "true.cert"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_console_without_greek_still_gets_the_report(folder):
    (folder / "greek.cert").write_text("title: λ\n" + FALSE, encoding="utf-8")
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*COMMAND, "greek.cert"], capture_output=True, env=environment)
    assert done.returncode == 1
    assert b"\\u03bb" in done.stdout


@pytest.mark.parametrize(("no_color", "painted"), [("", True), ("1", False)])
def test_colour_and_progress_on_a_terminal(no_color, painted):
    screen, terminal = os.openpty()
    environment = {**os.environ, "NO_COLOR": no_color, "TERM": "xterm"}
    command = [*COMMAND, "true.cert", "true.cert"]
    subprocess.run(command, stdout=terminal, stderr=terminal, env=environment, check=True)
    shown = b""
    while b"All passed." not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"[2/2] true.cert" in shown
    assert (b"\x1b[32m" in shown) == painted
