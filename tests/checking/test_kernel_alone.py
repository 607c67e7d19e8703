"""False certificates with no evaluation in front of the kernel, which would hide its faults."""

import pytest

from tests.checking.files import left_open
from tests.examples.paths import BY_KIND

AVERAGE = """
    given: n integer, n >= {least}
    variables: B
    minimize: B
    subject to: y: B >= sum({summand} for j in 0..n-1)
    claim: optimum = {value}
    primal: B = {value}
    dual: y = 1
"""


@pytest.mark.parametrize(("summand", "value"), [("1/n", "1"), ("(2*j + 1)/n^2", "1")])
def test_an_average_over_nothing_is_not_one(summand, value):
    assert left_open(AVERAGE.format(least=0, summand=summand, value=value))
    assert not left_open(AVERAGE.format(least=1, summand=summand, value=value))


# What is wrong with each file. The kernel must close every other obligation.
LEFT_OPEN = {
    "line-late-failure": ("primal-signs",),
    "line-leaking-dual": ("tail",),
    "line-section-6-strategy": ("primal-rows",),
    "line-tradeoff-too-wide": ("tail",),
    "line-tradeoff-wrong-root": ("tail",),
    "ratio-one": ("defined", "primal-rows", "dual-value"),
    "star-doubling": ("primal-rows",),
    # Search finds no rate for this dual, so more is open than the tail.
    "star-leaking-dual": ("dual-signs", "convergence", "dual-columns", "dual-value", "tail"),
    "star-theorem-7-strategy": ("primal-rows",),
    "empty-domain": ("domain",),
    "index-out-of-range": ("defined",),
    "primal-has-a-hole": ("pieces", "primal-rows"),
}


@pytest.mark.parametrize(
    "path",
    [p for p in BY_KIND["false"] + BY_KIND["invalid"] if p.stem != "not-linear"],
    ids=lambda path: path.stem,
)
def test_the_kernel_leaves_open_just_what_is_wrong(path):
    assert left_open(path.read_text(), 50_000, str(path)) == LEFT_OPEN[path.stem]
