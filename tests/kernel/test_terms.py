import operator

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.campaign.literal import Literal
from tests.campaign.notation import context, symbol, term
from verifier.kernel.terms import ONE, ZERO, Exponential, Kind, Prefix, Symbol, Term, Value
from verifier.kernel.work import OutOfWork, Refused, budget, memo, meter, remembered, spend

A, B, N = map(symbol, "abn")
POINT = {A: fmpq(37, 11), B: fmpq(-53, 17), N: fmpq(101)}
OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv]
TREES = st.recursive(
    st.sampled_from([A, B, N]) | st.integers(-3, 3),
    lambda trees: (
        st.tuples(st.sampled_from(OPERATORS), trees, trees)
        | st.tuples(st.just(operator.pow), trees, st.integers(-2, 3))
    ),
    max_leaves=7,
)


def fold(tree, leaf):
    if not isinstance(tree, tuple):
        return leaf(tree)
    operation, left, right = tree
    return operation(fold(left, leaf), right if operation is operator.pow else fold(right, leaf))


def value(found, point=POINT):
    return Literal(context(""), {}).term(found, point)


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(TREES)
def test_a_term_has_the_value_of_its_tree_and_is_in_lowest_terms(tree):
    def as_term():
        return fold(tree, lambda leaf: leaf.term if leaf in POINT else Term.of(leaf))

    try:
        expected = fold(tree, lambda leaf: POINT[leaf] if leaf in POINT else fmpq(leaf))
    except ZeroDivisionError:
        with pytest.raises(Refused):
            as_term()
        return
    found = as_term()
    assert value(found) == expected == value(found.numerator) / value(found.denominator)
    assert found.top.gcd(found.bottom).is_one() and found.bottom.leading_coefficient() == 1
    content, factors = found.factors
    for factor, power in factors:
        content *= value(factor) ** power
    assert content == expected
    images = {A: term("(b + 1)/n"), B: term("a^2")}
    moved = POINT | {name: value(image) for name, image in images.items()}
    assert value(found.replace(images)) == value(found, moved)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("(a^2 - b^2)/(a - b)", "a + b"),
        ("1/(2*a) + 1/(2*b)", "(a + b)/(2*a*b)"),
        ("a + b - b", "a"),
        ("(2*a)/a", "2"),
        ("a*(b - b)", "0"),
        ("0^0", "1"),
        ("0^2", "0"),
        ("(a/b)^-2", "b^2/a^2"),
    ],
)
def test_equal_quotients_are_one_term(left, right):
    assert term(left) == term(right)
    assert hash(term(left)) == hash(term(right))
    assert repr(term(left)) == repr(term(right))


def test_atoms_that_differ_in_anything_are_different():
    n, two = N.term, Term.of(2)
    atoms = [
        N,
        Symbol("n", integer=False),
        Symbol("m"),
        *(Symbol("n", kind=kind) for kind in Kind if kind is not Kind.FREE),
        # No name can pass for the mark of a kind.
        *(Symbol(kind.value + "n") for kind in Kind if kind is not Kind.FREE),
        Value("y"),
        Value("y", ZERO),
        Value("y", n, n),
        Exponential(two, n),
        Exponential(two + 1, n),
        Exponential(two, n * n),
        Value("y", n),
        Value("z", n),
        Value("y", n + 1),
        Prefix("y", 0, fmpq(0), ONE, n),
        Prefix(None, 0, fmpq(0), ONE, n),
        Prefix("y", 1, fmpq(0), ONE, n),
        Prefix("y", 0, fmpq(1, 2), ONE, n),
        Prefix("y", 0, fmpq(0), two, n),
        Prefix("y", 0, fmpq(0), ONE, n * 2),
        Prefix("y", 0, fmpq(0), ONE, None),
    ]
    for place, atom in enumerate(atoms):
        assert [other == atom for other in atoms] == [k == place for k in range(len(atoms))]
        assert atom != atom.key and atom.term != atom.term.key
    assert len(set(map(repr, atoms))) == len({atom.term for atom in atoms}) == len(atoms)


def test_a_term_knows_what_is_inside_its_atoms():
    assert term("a^n + 1").symbols == {A, N}
    assert Prefix(None, -1, fmpq(0), A.term, N.term).symbols == {A, N}
    assert [term(text).reads for text in ("a^n", "a + y[1]", "y[1]^n")] == [False, True, True]
    assert Prefix("y", 0, fmpq(0), ONE, None).reads
    assert Prefix(None, -1, fmpq(0), term("y[1]"), None).reads
    assert not Prefix(None, -1, fmpq(0), ONE, None).reads


def test_what_is_a_polynomial_over_the_integers():
    texts = ("n^2/2 - m", "3", "n*a", "1/n", "2^n", "y[n]")
    assert [term(text).over_integers for text in texts] == [True, True] + [False] * 4


def test_numbers():
    assert [term(text).number for text in ("0", "-3/2", "a")] == [0, fmpq(-3, 2), None]


def test_coefficients():
    assert term("(a^2*b + 3)/n").coefficients(A) == {2: term("b/n"), 0: term("3/n")}
    assert term("b").coefficients(A) == {0: term("b")}
    assert ZERO.coefficients(A) == {}
    with pytest.raises(Refused, match="divisor"):
        term("b/(a + 1)").coefficients(A)


def test_replacing_into_a_divisor_that_vanishes_is_refused():
    with pytest.raises(Refused, match="division by zero"):
        term("1/(a - b)").replace({A: B.term})


@pytest.mark.parametrize("text", ["9^1000000000", "(a + b + n)^3000"])
def test_a_huge_power_runs_out_of_work_before_it_is_computed(text):
    with budget(100_000), pytest.raises(OutOfWork):
        term(text)


def test_a_budget_is_spent_to_the_last_unit():
    with budget(3):
        spend(3)
        assert meter().left == 0
        with pytest.raises(OutOfWork):
            spend(1)
    assert meter().left > 0


def test_each_budget_starts_with_nothing_remembered():
    calls = []
    once = remembered(calls.append)
    once(1), once(1), once(2)
    with budget(1):
        assert memo() == {}
        once(1)
    once(1)
    assert calls == [1, 2, 1]


def test_factors():
    content, factors = term("3*a^2/(2*b + 1)").factors
    assert (content, dict(factors)) == (3, {term("a"): 2, term("2*b + 1"): -1})


def test_a_quotient_may_replace_an_atom():
    assert term("(a^2 + 1)/a").replace({A: term("1/b")}) == term("(b^2 + 1)/b")
