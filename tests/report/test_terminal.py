from dataclasses import replace

import pytest
from click import unstyle

from tests.report.samples import INVALID, PROVED, REFUTED, UNKNOWN
from verifier.base.faults import Fault
from verifier.report.terminal import render, render_line, render_total


def plain(outcome):
    return unstyle(render(outcome))


def test_a_proof_shows_the_theorem_each_rule_and_the_cross_check():
    report = plain(PROVED)
    assert "Theorem. For real d > 0: optimum = 2*d" in report
    assert "by sum, zero" in report
    assert "by barrier" in report
    assert ["closed", "6", "d", "=", "1", "2", "2", "equal"] in map(str.split, report.split("\n"))
    assert "plain: not run. Too large." in report


@pytest.mark.parametrize("result", [REFUTED, UNKNOWN, INVALID])
def test_only_a_proof_is_called_a_theorem(result):
    assert "Theorem" not in plain(result)
    assert plain(result).splitlines()[-1].startswith(result.verdict + ":")


def test_a_refutation_gives_the_row_the_values_and_both_sides():
    report = plain(REFUTED)
    assert "Row y[1] fails at d = 1/3" in report
    assert "left side   4/3" in report
    assert "right side  2/3" in report
    assert "Not checked: primal-value." in report


def test_a_refutation_says_whether_the_claim_falls():
    outright = replace(REFUTED, counterexample=replace(REFUTED.counterexample, claim_falls=True))
    assert "the claim itself is false" in plain(outright)
    assert "does not settle the claim" in plain(REFUTED)


def test_an_open_tail_is_explained():
    assert "may leak at infinity" in plain(UNKNOWN)
    assert "w[j] >= j/2^j" in plain(UNKNOWN)


def test_the_caret_stands_under_the_column():
    place, line, caret, suggestion = plain(INVALID).splitlines()[:4]
    assert place.startswith("bad.cert:12:9: error:")
    assert line[caret.index("^")] == "z"
    assert suggestion.strip() == "Declare it under `given`."


def test_a_very_long_line_is_cut_around_the_column():
    error = replace(INVALID.error, text="(" * 5000 + "z" + ")" * 5000, column=5001)
    _, line, caret = plain(replace(INVALID, error=error)).splitlines()[:3]
    assert len(line) < 120
    assert line[caret.index("^")] == "z"


def test_users_text_cannot_steer_the_terminal():
    nasty = "a\x1b[2J\x9b\r\u202e\udc80[bold]"
    result = replace(PROVED, file=nasty, title=nasty, source=nasty, theorem=nasty, notes=(nasty,))
    for text in (plain(result), unstyle(render_line(result))):
        assert all(line.isprintable() for line in text.split("\n"))
        assert "\\x1b[2J" in text
        assert "[bold]" in text


def test_expectations_are_named():
    assert "refuted, as expected" in plain(replace(REFUTED, expect="refuted"))
    assert "proved, but `refuted` was expected" in plain(replace(PROVED, expect="refuted"))


def test_the_total_counts_what_did_not_pass():
    outcomes = [PROVED, PROVED, replace(REFUTED, expect="refuted"), Fault(message="x")]
    assert unstyle(render_total(outcomes)) == (
        "4 files: 2 proved, 1 refuted as expected, 1 with an internal error. 1 did not pass."
    )


@pytest.mark.parametrize("field", ["left", "right", "index"])
def test_a_number_that_is_shortened_is_said_to_be_in_the_json(field):
    example = replace(REFUTED.counterexample, **{field: "7" * 5000})
    report = plain(replace(REFUTED, counterexample=example))
    assert "7" * 100 not in report
    assert "--json" in report and "--json" not in plain(REFUTED)
