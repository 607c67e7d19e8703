import re

import pytest
from click import unstyle

import verifier
from tests.checking.files import TESTS
from verifier.checking.files import check_text
from verifier.report.terminal import render

PAGES = [TESTS.parent / "README.md", TESTS.parent / "docs/language.md"]
BLOCKS = [
    pytest.param(block, id=f"{page.stem}-{place}")
    for page in PAGES
    for place, block in enumerate(re.findall(r"```cert\n(.*?)```", page.read_text("utf-8"), re.S))
]


@pytest.mark.parametrize("text", BLOCKS)
def test_a_certificate_in_the_manual_is_proved(text):
    assert check_text(text).verdict == "proved"


def test_the_readme_shows_the_real_report():
    shown = re.search(r"check line-search\n\.\.\.\n(.*?)\n```", PAGES[0].read_text("utf-8"), re.S)
    assert unstyle(render(verifier.check("line-search"))).endswith(shown[1])
