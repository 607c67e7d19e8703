"""Certificates for these tests."""

from flint import fmpq

from tests.examples.paths import BY_KIND, EXAMPLES
from verifier.language.reader import load, loads

TRUE = sorted(path.stem for path in BY_KIND["true"])

STAR_DUAL = """
dual:
    y[m-1] = m/M
    y[j] = 1/M  for m <= j <= 2*m - 2
    y[j+m] = y[j+m-1] - y[j]/M  for j >= m - 1
"""

BIDDING = """
given: c real, 1 < c < 4
variables:
    B
    x[i] >= 0  for i >= 1
minimize: B
subject to:
    y[1]: x[1] + 1 <= B
    y[n]: sum(x[i] for i in 1..n) + n <= B + c*x[n-1]  for n >= 2
claim: infeasible
family:
    K integer, K >= 2
    W integer, W >= 3/(1 - c/4)
    optimum >= K
dual: y[j] = (j - K)*(K + W - j)/2^j  for K < j < K + W
"""


def example(name):
    return load(EXAMPLES[name])


def changed(name, *replacements):
    """An example with some of its text replaced: old, new, old, new, ..."""
    path = EXAMPLES[name]
    text = path.read_text()
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return loads(text, str(path))


def about(name, text):
    """Another claim about an example's program."""
    return loads(f"problem: {name}.cert\n{text}", str(EXAMPLES[name].with_name("new.cert")))


def at_least(given, bound, value):
    """A one-row program whose primal is feasible exactly where `value >= bound`."""
    return loads(
        f"given:\n{given}\nvariables: B\nminimize: B\nsubject to:\n y: B >= {bound}\n"
        f"claim: optimum <= {value}\nprimal: B = {value}\n"
    )


def point(**values):
    return {name: fmpq(*map(int, str(value).split("/"))) for name, value in values.items()}
