"""Small certificates, and ways to vary them."""

import pytest

from tests.examples.paths import EXAMPLES
from verifier.base.errors import InputError
from verifier.language.reader import loads

READABLE = [path for name, path in EXAMPLES.items() if name != "not-linear"]

PROGRAM = """\
given:
    m integer, m >= 2
    d real, d > 0
let: q = m/(m - 1)
variables:
    B
    x[i] >= 0  for i >= 1
minimize: B
subject to:
    y[1]: 2*x[1] + d <= B
    y[n]: 2*sum(x[i] for i in 1..n) + n*d <= B + 8*x[n-1]  for n >= 2
"""
WHOLE = f"""\
{PROGRAM}claim: optimum = 2*d
primal:
    B = 2*d
    x[i] = d*(2^i - 1)/2
dual:
    y[j] = 1/2^j
"""
EXTENDED = f"""\
{PROGRAM}claim: infeasible
family:
    K integer, m <= K
    W integer, W > K + 1, W >= 3
    optimum >= K*d
dual:
    y[j] = (j - K)*(K + W - j)/q^j  for K < j < K + W
hints:
    barrier y[j] = j/q^j
    root q
    split m = 2
    lemma 0 < k <= 2^k  for k >= 1
    lemma q > 1
"""


def changed(old, new, text=WHOLE):
    assert old in text
    return text.replace(old, new, 1)


def expression(text):
    return loads(f"{PROGRAM}claim: optimum = {text}").claim.value


def error_of(text, file="test.cert"):
    with pytest.raises(InputError) as caught:
        loads(text, file)
    return caught.value


def error_at_mark(marked):
    """The error of a text, which must point at the `§` in it."""
    text, before = marked.replace("§", ""), marked.partition("§")[0].split("\n")
    error = error_of(text)
    place = error.place
    assert (place.file, place.line, place.column) == ("test.cert", len(before), len(before[-1]) + 1)
    assert place.text == text.split("\n")[place.line - 1]
    return error
