"""Discovery from numbers, on its own and in its parts."""

import pytest
from flint import fmpq, fmpq_poly

from tests.discovery.lines import claimed
from verifier.discovery.conclusions.proving import Referee
from verifier.discovery.expressions import bare
from verifier.discovery.methods import Methods
from verifier.discovery.numbers.extrapolation import annihilator, diverges, limit
from verifier.discovery.numbers.interpolation import interpolate
from verifier.kernel.terms import Symbol
from verifier.kernel.work import budget
from verifier.language.reader import load

SIZES = (72, 96, 120, 144, 168)


@pytest.mark.parametrize(
    ("name", "values", "optimum"),
    [
        ("line-search", {"d": 5}, 10),
        ("line-tradeoff", {"d": 4, "r": "3/2"}, 6),
        ("star-search-three-rays", {"d": 4}, 15),
    ],
)
def test_numbers_alone_find_the_theorem(name, values, optimum):
    proof = Methods(bare(load(name)), Referee(lambda _: None, 1)).by_numbers()
    assert claimed(proof.text, **values) == ("=", optimum)


@pytest.mark.parametrize(
    "error", [lambda n: (2 - fmpq(1, 2) ** n) / (n + 3), lambda n: fmpq(9, 10) ** n]
)
def test_a_limit_is_recognized(error):
    assert limit([fmpq(22, 7) - error(n) for n in SIZES]).rational() == fmpq(22, 7)


def test_an_irrational_limit_is_not_taken_for_a_fraction():
    fibonacci = [1, 1]
    while len(fibonacci) < 200:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    assert limit([fmpq(fibonacci[n + 1], fibonacci[n]) for n in SIZES]).rational() is None


def test_slow_growth_is_told_from_slow_convergence():
    assert diverges([sum(fmpq(1, k) for k in range(1, n)) for n in SIZES])
    assert not diverges([2 - fmpq(1, n) for n in SIZES])


def test_a_recurrence_needs_terms_to_spare():
    values = [fmpq(7), *(fmpq(n * 2**n + 1) for n in range(1, 10))]
    z = fmpq_poly([0, 1])
    assert annihilator(values) == z * (z - 1) * (z - 2) ** 2
    assert annihilator(values[:9]) is None


def test_a_periodic_sequence_that_ends_in_zeros_is_not_taken_for_a_finite_one():
    assert annihilator([fmpq(int(k % 4 == 0)) for k in range(24)]) == fmpq_poly([-1, 0, 0, 0, 1])


def test_interpolation_needs_a_point_to_spare():
    a, b = Symbol("a", False), Symbol("b", False)
    points = [(fmpq(k * k + 1, 3), fmpq(2**k, 5)) for k in range(8)]
    values = [x * y / (y + 1) for x, y in points]
    with budget(100_000):
        assert interpolate([a, b], points, values) == a.term * b.term / (b.term + 1)
        assert interpolate([a, b], points[:2], values[:2]) is None
