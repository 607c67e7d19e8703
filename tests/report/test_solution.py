import pytest
from flint import fmpq

from verifier.report.solution import decimal


@pytest.mark.parametrize(
    ("value", "expected"),
    [("0", "0"), ("-2/3", "-0.666666666667"), ("1200", "1200"), ("1/8000000", "1.25e-7")],
)
def test_decimals(value, expected):
    assert decimal(fmpq(value)) == expected
