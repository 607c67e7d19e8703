from fractions import Fraction

import pytest
from flint import fmpq

from verifier.base.errors import InputError
from verifier.base.numbers import brief, rational, read_numeral, to_places


@pytest.mark.parametrize(
    ("text", "value", "places"),
    [
        ("3", 3, 0),
        ("+010", 10, 0),
        (" 3.\t", 3, 0),
        ("0.250", fmpq(1, 4), 3),
        ("−.5", fmpq(-1, 2), 1),
        ("-6/4", fmpq(-3, 2), None),
        ("−1/2", fmpq(-1, 2), None),
        ("1 / 02", fmpq(1, 2), None),
        ("0.5/2", fmpq(1, 4), None),
        ("1e-3", fmpq(1, 1000), 0),
        ("1.50 E−03", fmpq(3, 2000), 2),
        ("-2.5e+2", -250, 1),
        ("1e1000", fmpq(10) ** 1000, 0),
        ("1e-1000", fmpq(10) ** -1000, 0),
        ("1e" + "0" * 5000 + "1", 10, 0),
        ("1" + "0" * 5000, fmpq(10) ** 5000, 0),
        ("1" + "0" * 5000 + "e-5000", 1, 0),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_every_spelling_is_read_exactly(text, value, places):
    numeral = read_numeral(text)
    assert (numeral.value, numeral.places) == (value, places)
    assert rational("d", text) == value


def test_a_numeral_keeps_its_exponent_as_written():
    numeral = read_numeral("1.5E-03")
    assert (numeral.suffix, numeral.scale) == ("E-03", fmpq(1, 1000))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *((text, "not a number") for text in ["", ".", "-", "- 1", "--1", "0,5", "1 2", "1_0"]),
        *((text, "not a number") for text in ["nan", "inf", "0x1", "٣", "e3", "1e", "1e1.5"]),
        *((text, "not a number") for text in ["1/", "1/-2", "1/0.5", "1/2/3", "1/2e3", "1e3/2"]),
        *((text, "divides by zero") for text in ["1/0", "0.5/00"]),
        *((text, "out of range") for text in ["1e1100", "1e999999999", "0e-999999999"]),
        pytest.param("1e" + "9" * 5000, "out of range", id="a long exponent"),
        (0.5, "not an exact number"),
        (None, "not an exact number"),
    ],
)
def test_anything_else_is_refused_by_name(text, words):
    with pytest.raises(InputError, match=f"of d .*{words}"):
        rational("d", text)


def test_pythons_exact_numbers_are_taken_as_they_are():
    assert [rational("d", each) for each in (3, Fraction(6, 2), fmpq(3))] == [3, 3, 3]


@pytest.mark.parametrize(
    ("value", "places", "rounded", "truncated"),
    [
        ("2/3", 2, "0.67", "0.66"),
        ("-5/2", 0, "-3", "-2"),
        ("-1/1000", 2, "0.00", "0.00"),
        ("999/100", 1, "10.0", "9.9"),
    ],
)
def test_places(value, places, rounded, truncated):
    assert to_places(fmpq(value), places) == rounded
    assert to_places(fmpq(value), places, truncated=True) == truncated


def test_only_a_long_number_is_shortened():
    ends = "7777777777...7777777777"
    assert (brief(fmpq(15, 4)), brief("7" * 80)) == ("15/4", "7" * 80)
    assert brief(fmpq("1/" + "7" * 5000)) == f"1/{ends} (5,000 digits)"
    assert brief(-(10**5000)) == "-100000000...0000000000 (5,001 digits)"
    assert brief("1/" + "7" * 50, 48, counted=False) == f"1/{ends}"
    enclosure = f"[0.{'3' * 100} +/- 1e-100]"
    assert brief(enclosure) == enclosure
