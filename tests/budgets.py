"""Terms exist only inside a budget. A folder's `conftest.py` imports this to open one."""

import pytest

from verifier.kernel.work import budget


@pytest.fixture(autouse=True)
def within_a_budget():
    with budget(300_000):
        yield
