import pytest

from tests.campaign import notation
from tests.kernel.tables import about
from verifier.kernel.evaluate import evaluate
from verifier.symbolic.closed_forms import closed_forms


def guesses(pieces):
    """Each guess for y, at the index n."""
    context = about(pieces, "n >= 1; g > 2 |- 1 > 0")().context
    index = notation.term("n")
    return [evaluate(rule.forms[0](index), context) for rule in closed_forms("y", context)], context


@pytest.mark.parametrize(
    ("pieces", "form"),
    [
        ("y[0] = 0; y[j] = 2*y[j-1] + 1 for j >= 1", "2^n - 1"),
        ("y[0] = 0; y[j] = g*y[j-1] + g^j for j >= 1", "n*g^n"),
        ("y[0] = 1; y[j] = j*y[j-1]/(2*j + 2) for j >= 1", "1/((n + 1)*2^n)"),
        ("y[0] = 1; y[j] = sum(y[k] for k in 0..j-1) for j >= 1", "2^(n - 1)"),
    ],
)
def test_a_closed_form_is_guessed(pieces, form):
    found, context = guesses(pieces)
    assert found == [evaluate(notation.formula(form), context)]


@pytest.mark.parametrize(
    "pieces",
    [
        "y[0] = 1; y[1] = 1; y[j] = y[j-1] + y[j-2] for j >= 2",
        "y[0] = 1; y[j] = j*y[j-1] for j >= 1",
    ],
    ids=["irrational roots", "a factorial"],
)
def test_no_guess_where_there_is_no_such_form(pieces):
    assert guesses(pieces)[0] == []
