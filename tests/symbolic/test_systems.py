import pytest
from flint import fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from tests.campaign.notation import symbol, term
from verifier.kernel.terms import ZERO, Term
from verifier.kernel.work import Refused, budget
from verifier.symbolic.systems import Inconsistent, System, determinant, solve_linear

A, B, C = map(symbol, "abc")


def system(*zeros):
    found = System([A, B, C])
    for zero in zeros:
        found.add(term(zero))
    return found


def matrices(rows, columns):
    row = st.lists(st.integers(-2, 2), min_size=columns, max_size=columns)
    return st.lists(row, min_size=rows, max_size=rows)


def test_the_latest_unknowns_are_left_free():
    found = system("a + g*b + c - 1", "a - b", "2*a - 2*b")
    assert found.free == [C]
    assert found.solution() == {A: term("1/(g + 1)"), B: term("1/(g + 1)"), C: ZERO}


def test_an_entry_is_eliminated_before_any_unknown():
    assert system("y[1] + a - 3", "y[1] - a - 1").value(A) == term("1")


def test_equations_that_cannot_be_taken():
    with pytest.raises(Inconsistent):
        system("a + b", "a + b - g")
    with pytest.raises(Refused, match="not linear"):
        system("a*b")


@given(matrices(4, 4))
def test_a_solution_is_found_just_when_there_is_one(matrix):
    solvable = fmpq_mat(matrix).rank() == fmpq_mat([row[:-1] for row in matrix]).rank()
    with budget(50_000):
        rows = [([*map(Term.of, row[:-1])], Term.of(row[-1])) for row in matrix]
        found = solve_linear(rows, 3)
        assert (found is not None) == solvable
        for left, right in rows if solvable else ():
            assert sum((a * x for a, x in zip(left, found, strict=True)), ZERO) == right


@given(matrices(4, 4))
def test_the_determinant_up_to_its_sign(matrix):
    with budget(50_000):
        found = determinant([[*map(Term.of, row)] for row in matrix])
    assert abs(found.number) == abs(fmpq_mat(matrix).det())
