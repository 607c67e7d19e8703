import json
from dataclasses import asdict, replace
from xml.etree import ElementTree

import pytest

from tests.report.samples import INVALID, PROVED, REFUTED, UNKNOWN
from verifier.report.data import result_data
from verifier.report.github import annotation
from verifier.report.junit import JunitCase, is_junit_report, render_junit


@pytest.mark.parametrize("result", [PROVED, REFUTED, UNKNOWN, INVALID])
def test_json_carries_the_whole_result(result):
    expected = {**asdict(result), "passed": result is PROVED}
    assert json.loads(json.dumps(result_data(result))) == json.loads(json.dumps(expected))


def test_junit_is_well_formed_whatever_the_text():
    nasty = '<a b="&">]]>\x00\x1b\uffff\udc80'
    cases = [
        JunitCase(name=nasty, problem=problem, message=nasty, report=f"{nasty}\nmore", seconds=0.5)
        for problem in (None, "failure", "error", "skipped")
    ]
    data = render_junit(nasty, cases).encode()
    suite = ElementTree.fromstring(data).find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == list("4111")
    assert suite.find("testcase/failure").text.startswith('<a b="&">]]>\\x00')
    assert is_junit_report(data)
    assert not is_junit_report(b'<?xml version="1.0" encoding="utf-8"?>\n<project/>')


def test_an_annotation_points_at_the_line():
    assert annotation(INVALID).startswith(
        "::error file=bad.cert,line=12,col=9,title=verifier%3A invalid::bad.cert:12:9"
    )


def test_an_annotation_is_one_escaped_line():
    line = annotation(replace(REFUTED, file="a,b::c\n::warning::100%.cert"))
    assert line.startswith("::error file=a%2Cb%3A%3Ac\\n%3A%3Awarning%3A%3A100%25.cert,title=")
    assert line.isprintable()
