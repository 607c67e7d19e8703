import gzip

import pytest

import verifier
from verifier.base.errors import InputError
from verifier.lp.formats.mps import read_mps

DIET = """\
* Two foods, and a bound of each kind that matters.
NAME          DIET
ROWS
 N  COST
 G  IRON
 L  FAT
 E  MASS
COLUMNS
    OATS      COST               0.1   IRON                 1
    OATS      MASS                 1
    NUTS      COST              3e-1   IRON                4.
    NUTS      FAT                 .5   MASS                 1
RHS
    RHS       IRON                 5   FAT                  2
    RHS       MASS                 3
BOUNDS
 UP BND       OATS                 7
ENDATA
"""


def read(text):
    return read_mps(text, "diet.mps")


def with_lines(lines, before="ENDATA"):
    return DIET.replace(f"\n{before}\n", f"\n{lines}\n{before}\n")


def bounds(item):
    return tuple(None if end is None else str(end) for end in (item.lower, item.upper))


@pytest.mark.parametrize(
    "data",
    [
        DIET.encode(),
        DIET.replace("\n", "\r\n").encode("utf-8-sig"),
        DIET.replace("\n", "\r").encode("utf-16"),
        DIET.replace("Two", "Deux é").encode("cp1252"),
        gzip.compress(DIET.encode()),
        "\n".join("\t".join(line.split()) for line in DIET.splitlines()).encode(),
        DIET.replace("    RHS   ", "          ").encode(),
        DIET.replace("FAT", "F T").encode(),
        DIET.lower().encode(),
    ],
    ids=["plain", "crlf", "utf16", "cp1252", "gzip", "tabs", "no-set", "blank-in-name", "lower"],
)
@pytest.mark.parametrize("name", ["DIET.MPS", "diet"])
def test_however_it_is_saved_the_answer_is_exact(data, name, tmp_path):
    (tmp_path / name).write_bytes(data)
    result = verifier.solve(tmp_path / name)
    assert (result.objective, list(result.primal.values())) == ("13/30", ["7/3", "2/3"])
    assert (list(result.dual.values()), result.warnings) == (["1/15", "0", "1/30"], ())


@pytest.mark.parametrize(
    ("row", "width", "expected"),
    [
        ("IRON", -2, ("5", "7")),
        ("FAT", 3, ("-1", "2")),
        ("MASS", 1, ("3", "4")),
        ("MASS", -1, ("2", "3")),
    ],
)
def test_ranges(row, width, expected):
    program, _ = read(with_lines(f"RANGES\n R {row} {width}", "BOUNDS"))
    assert [bounds(each) for each in program.rows if each.name == row] == [expected]


@pytest.mark.parametrize(
    ("lines", "expected", "warned"),
    [
        (" LO BND NUTS -1.5", ("-3/2", None), False),
        (" FX BND NUTS 2", ("2", "2"), False),
        (" FR BND NUTS", (None, None), False),
        (" MI BND NUTS\n UP BND NUTS 4", (None, "4"), False),
        (" UP BND NUTS 4\n PL BND NUTS", ("0", None), True),
        (" LO BND NUTS -Inf", (None, None), False),
        (" UP BND NUTS -1\n LO BND NUTS 0", ("0", "-1"), False),
        (" UP BND NUTS -1", (None, "-1"), True),
        (" UP BND NUTS 1e30", ("0", None), True),
        (" UP OTHER NUTS 1", ("0", None), True),
    ],
)
def test_bounds(lines, expected, warned):
    program, warnings = read(with_lines(lines))
    assert (bounds(program.columns[1]), bool(warnings)) == (expected, warned)


def test_the_objectives_rhs_is_subtracted_with_a_warning():
    program, [warning] = read(with_lines(" RHS COST -7", "BOUNDS"))
    assert program.offset == 7
    assert warning.startswith("diet.mps:16:")


@pytest.mark.parametrize("sense", ["OBJSENSE MAX", "OBJSENSE\n    MAXIMIZE", "OBJSENSE\nMAX"])
def test_the_direction(sense):
    assert read(with_lines(sense, "ROWS"))[0].maximize


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        (" G  IRON", " X  IRON", 5, "not a type of row"),
        (" L  FAT", " L  IRON", 6, "declared twice"),
        ("COLUMNS", "COLUMN", 8, "no section `COLUMN`"),
        ("0.1", "0,1", 9, "not a number"),
        ("0.1", "NaN", 9, "not a number"),
        ("0.1", "1e999999999", 9, "exponent"),
        ("OATS      MASS", "OATS      MESS", 10, "no row `MESS`"),
        ("OATS      MASS", "OATS      IRON", 10, "second entry"),
        ("OATS      MASS                 1", "OATS      MASS", 10, "lacks a field"),
        ("OATS      MASS                 1", "M 'MARKER' 'INTORG'", 10, "integer"),
        ("RHS       MASS", "RHS       IRON", 15, "second value"),
        ("BOUNDS", "QUADOBJ", 16, "not part of a linear program"),
        (" UP BND", " BV BND", 17, "integer"),
        (" UP BND", " XX BND", 17, "not a type of bound"),
        ("BND       OATS", "BND       RICE", 17, "no column `RICE`"),
        ("ENDATA\n", "", 17, "without ENDATA"),
        (DIET, "", 1, "empty"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_malformed_file_gets_its_line_and_cause(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(DIET.replace(old, new))
    assert caught.value.place.line == line


def test_no_lost_word_causes_more_than_an_input_error():
    lines, refused = [line.split() for line in DIET.splitlines()], 0
    for k, words in enumerate(lines):
        for cut in range(len(words)):
            changed = [*lines[:k], words[:cut] + words[cut + 1 :], *lines[k + 1 :]]
            try:
                read("\n".join(" " + " ".join(each) for each in changed))
            except InputError:
                refused += 1
    assert refused > 30


def test_a_damaged_gzip_file(tmp_path):
    (tmp_path / "diet.mps.gz").write_bytes(gzip.compress(DIET.encode())[:-20])
    with pytest.raises(InputError, match="damaged gzip"):
        verifier.solve(tmp_path / "diet.mps.gz")
