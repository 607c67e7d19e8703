import re
from pathlib import Path

import pytest

from verifier.language import size_limits
from verifier.language.reader import loads

PAGE = (Path(__file__).parents[2] / "docs" / "language.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("text", re.findall(r"```cert\n(.*?)```", PAGE, re.S), ids=lambda t: t[:9])
def test_the_examples_can_be_read(text):
    assert loads(text).claim


def test_the_page_lists_the_limits():
    listed = re.findall(r"\| ([\d,]+)(?: bytes)? \|$", PAGE.partition("## Limits")[2], re.M)
    figures = [f"{value:,}" for name, value in vars(size_limits).items() if name.isupper()]
    assert sorted(listed) == sorted(figures)
