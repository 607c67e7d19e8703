"""`verifier check --trace`."""

import json
import re
from textwrap import dedent

import pytest

from benchmarks.work import examine
from tests.checking.files import TESTS
from tests.checking.test_hints import NARROW_BARRIER, SCHUR, hinted
from tests.cli.running import BROKEN, FALSE, TRUE, run
from verifier.base import library
from verifier.checking import pipeline
from verifier.search.trace import recording

PAGE = (TESTS.parent / "docs" / "tracing.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```text\n(.*?)```", PAGE, re.S)[1]
# True, but search cannot show the sign of a recurrence with irrational roots and a negative weight.
RECURRENT = """
    variables: x[i] >= 0  for i >= 1
    minimize: x[1]
    subject to: y: x[1] >= 0
    claim: optimum <= 1
    primal:
        x[1] = 1
        x[2] = 2
        x[i] = 3*x[i-1] - x[i-2]  for i >= 3
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(text, name="a.cert"):
        (tmp_path / name).write_text(dedent(text), encoding="utf-8")
        return name

    return written


def trace(*arguments):
    return run("check", "--trace", *arguments).stderr


def without_work(text):
    return re.sub(r"  \[[\d,]+ units?\]", "", text)


def test_the_page_shows_a_real_trace_and_a_hint_that_helps(write):
    shown = re.search(r"--trace narrow.cert.*?\n(.*?)```", PAGE, re.S)[1]
    pattern = re.escape(without_work(shown)).replace(re.escape("      ...\n"), "(?:.*\n)+")
    assert re.fullmatch(pattern + "\n", without_work(trace(write(EXAMPLE, "narrow.cert"))))
    hint = re.search(r"`(barrier y\[j\] = [\d.]+\^j)`", PAGE)[1]
    assert run("check", write(hinted(EXAMPLE, hint))).exit_code == 0


@pytest.mark.parametrize("text", [TRUE, FALSE, BROKEN, SCHUR], ids=range(4))
def test_only_standard_error_changes(write, text):
    plain, traced = (run("check", "--json", write(text), *more) for more in ([], ["--trace"]))
    assert (traced.stdout, traced.exit_code, plain.stderr) == (plain.stdout, plain.exit_code, "")
    verdict = json.loads(plain.stdout)["results"][0]["verdict"]
    assert traced.stderr.startswith(f"Trace of a.cert: {verdict}\n")


@pytest.mark.parametrize(
    "text",
    [NARROW_BARRIER, RECURRENT, library.locate("line-tradeoff").read_text(encoding="utf-8")],
    ids=["a barrier", "out of work", "proved"],
)
def test_recording_changes_no_verdict_no_rule_and_no_work(write, text):
    with recording() as record:
        traced = examine(write(text))
    assert 0 < record.work.total() < int(traced["work"])
    assert traced == examine(write(text))


def test_the_lemmas_the_refusals_and_the_work_are_shown(write):
    text = trace(write(RECURRENT))
    assert re.search(r"^  primal-signs: open  \[[\d,]+ units\]\n    shared lemmas  \[", text, re.M)
    assert re.search(r"try to find a closed form for x.*\n.*\n +-> .* rational bases", text)
    assert re.search(r"try rule recurrence, of order 2 from x\[3\]: accepted", text)
    assert re.search(r"-> out of work: the limit was [\d,]+ units", text)


def test_a_false_lemma_is_shown_with_a_point(write):
    text = trace(write(hinted(SCHUR, "lemma a < 0")))
    assert re.search(r"lemma: a < 0.*\n +-> false at a = 0", text)


def test_work_that_runs_out_among_the_shared_lemmas_is_counted(write, monkeypatch):
    monkeypatch.setattr(pipeline, "FIRST_SEARCH", 8000)
    monkeypatch.setattr(pipeline, "SECOND_SEARCH", 8000)
    text = trace("star-search")
    shown = re.findall(r"shared lemmas  \[([\d,]+) units\]", text)
    *each, total = (int(number.replace(",", "")) for number in shown)
    assert total >= sum(each) > 1000
    assert "the work ran out here" in text


def test_a_wide_search_and_a_long_formula_are_cut(write):
    assert re.search(r"\(cut: \d+ attempts not shown\)", trace(write(NARROW_BARRIER)))
    long = SCHUR.replace("B + ", "B + a/7^900 + ")
    lines = trace(write(hinted(long, f"lemma a < -{7**600}"))).splitlines()
    assert any("goal: " in line and " ... " in line for line in lines)
    assert max(map(len, lines)) <= 400


def test_a_file_name_stays_text(write):
    name = write(SCHUR, "{0}\x1b[2J\n::error::%s.cert")
    assert trace(name).startswith("Trace of {0}\\x1b[2J\\n::error::%s.cert: unknown\n")


def test_workers_send_back_the_same_traces_in_order(write):
    names = [write(SCHUR, "a.cert"), write(TRUE, "b.cert")]
    assert trace("--jobs", 2, *names) == "".join(map(trace, names))
