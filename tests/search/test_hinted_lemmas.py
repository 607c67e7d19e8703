from tests.search.tables import Closes, Declines, program, table
from verifier.search.hints import offering_lemmas, with_lemmas
from verifier.search.signs import prove_sign

HINTED = """
    given:; a real; b real; c real
    variables: B; minimize: B; subject to: y: B >= 0
    hints:
        lemma (a^2*b - c)^2 >= 0
        lemma (a*b^2 - c - 3)^2 >= 0
        lemma (a^3 - b*c)^2 >= 0
"""
SQUARES = "(a^2*b - c)^2 + 2*(a*b^2 - c - 3)^2 + (a^3 - b*c)^2"


@table(
    Closes("a sum of lemmas", f"{SQUARES} + 1 > 0", "combination"),
    Closes("no lemma is needed", "a^2 + a + 1 + 0*b*c > 0", "combination"),
    Declines("a sum of lemmas, less a number", f"{SQUARES} - 100 > 0"),
    Declines("true, but no sum of these lemmas", f"{SQUARES} + (a*c^2 - b^3 - 1)^2 >= 0"),
)
def test_with_lemmas(row):
    with offering_lemmas(program(HINTED)):
        row.check(lambda goal: with_lemmas(goal, prove_sign))


def test_a_false_lemma_is_not_believed():
    false = "a^2 + b^2 + c^2 >= 1"
    with offering_lemmas(program(f"{HINTED}; lemma {false}")):
        Declines("the lemma itself", false).check(lambda goal: with_lemmas(goal, prove_sign))
