import pytest
from flint import fmpq

from tests.finite.programs import at_least, changed, example, point
from verifier.base.errors import InputError
from verifier.finite.evaluation.parameters import inside
from verifier.finite.sampling.points import sample_points


def samples(given, count=10):
    return sample_points(at_least(given, 0, 0), count)


@pytest.mark.parametrize(
    "given",
    [
        "m integer, m >= 2\nr real, 1 < r < m/(m - 1)",
        "r real, 2 < r^2 < 2 + 1/10^20",
        "r real, r^3 - r < 0, r < -5",
        "n integer, 2^n > 10^30, 2^n < 10^33",
        "n integer, n < -7",
        "n integer, n >= 8, (-1)^n = 1",
        "n integer, n >= 100, (-1)^n = 1",
        "n integer, n <= -9, (-1)^n = -1",
        "r real, r^100 - 2*(10^40*r - 1)^2 > 0",
        "a real, a > 0\nb real, 1000 < b < a",
        "n integer, n >= 1\nk integer, 50 <= k <= n - 50",
        "a real\nb real, a < b < a + 1/10^12\nc real, c != a, c != b",
        "k integer, k >= 1\nm integer, m > 6*k\nfix: m = 20",
    ],
)
def test_several_distinct_points_meet_awkward_conditions(given):
    certificate = at_least(given, 0, 0)
    points = sample_points(certificate)
    assert len({tuple(each.values()) for each in points}) == len(points) >= 3
    assert all(inside(certificate, each) for each in points)


def test_the_simplest_point_comes_first():
    assert sample_points(example("star-tradeoff"))[0] == point(m=2, d=1, r="3/2")


def test_closed_ends_are_taken_and_open_ones_approached():
    values = [each["r"] for each in samples("r real, 1 < r <= 2.001")]
    assert fmpq(2001, 1000) in values
    assert 1 < min(values) < 1 + fmpq(1, 10**8)


def test_a_certificate_without_parameters_has_one_point():
    assert sample_points(changed("line-search", "given: d real, d > 0", "let: d = 1")) == [{}]


def test_a_domain_of_irrationals_is_not_called_empty():
    assert samples("r real, r^2 = 2") == []


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("k integer, 2 < k < 3", "empty"),
        ("r real, r^2 < 0", "empty"),
        ("m integer, m >= 2\nfix: m = 1", "outside"),
        ("m integer, m >= 2\nfix: m = 5/2", "outside"),
        ("m integer, m >= 1\nr real, 1 < r < m/(m - 1)", "division by zero"),
    ],
)
def test_a_meaningless_domain_is_invalid(given, words):
    with pytest.raises(InputError, match=words) as caught:
        samples(given)
    assert caught.value.place is not None
