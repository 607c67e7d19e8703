import pytest

from verifier.kernel.work import budget


@pytest.fixture(autouse=True)
def _within_a_budget():
    with budget(300_000):
        yield
