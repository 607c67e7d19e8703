"""JUnit XML, as CI systems read it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal
from xml.etree import ElementTree

from click import unstyle

from verifier.base.terminal_text import printable

_OPENING = '<?xml version="1.0" encoding="utf-8"?>\n'


@dataclass(frozen=True, kw_only=True)
class JunitCase:
    """One test case. If it did not pass, `problem` names the XML element that says so."""

    name: str
    problem: Literal["failure", "error", "skipped"] | None
    message: str
    report: str
    seconds: float
    file: str | None = None


def is_junit_report(start: bytes) -> bool:
    """Whether a file that starts so was written by `render_junit`."""
    return start.startswith(f'{_OPENING}<testsuites name="verifier"'.encode())


def render_junit(suite_name: str, cases: Sequence[JunitCase]) -> str:
    totals = {
        "tests": str(len(cases)),
        "failures": str(sum(case.problem == "failure" for case in cases)),
        "errors": str(sum(case.problem == "error" for case in cases)),
        "time": f"{sum(case.seconds for case in cases):.3f}",
    }
    skipped = str(sum(case.problem == "skipped" for case in cases))
    suite_name = printable(suite_name)
    root = ElementTree.Element("testsuites", {"name": "verifier", **totals})
    suite = ElementTree.SubElement(
        root, "testsuite", {"name": suite_name, **totals}, skipped=skipped
    )
    for case in cases:
        attributes = {"classname": suite_name, "name": printable(case.name)}
        if case.file is not None:
            attributes["file"] = printable(case.file)
        element = ElementTree.SubElement(suite, "testcase", attributes, time=f"{case.seconds:.3f}")
        if case.problem is None:
            inner = ElementTree.SubElement(element, "system-out")
        else:
            inner = ElementTree.SubElement(element, case.problem, message=printable(case.message))
        inner.text = "\n".join(map(printable, unstyle(case.report).split("\n")))
    ElementTree.indent(root)
    return _OPENING + ElementTree.tostring(root, encoding="unicode") + "\n"
