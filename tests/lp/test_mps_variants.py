"""Each way to write MPS gets its value, and a warning just where readers differ on it."""

import json
import random

import pytest

import verifier
from tests.cli.running import run
from tests.lp import peers
from verifier.base.errors import InputError
from verifier.lp.formats.mps import read_mps
from verifier.lp.solver import solve


def card(text):
    """The six fields of fixed format, given with `|` between them."""
    kind, name, row, value, second_row, second_value = (text + "|||||").split("|")[:6]
    start = f" {kind:2} {name:8}  {row:8}  {value:>12}"
    return f"{start}   {second_row:8}  {second_value:>12}".rstrip()


def file_of(**changes):
    """Minimizes -x where x <= 4, unless parts are changed. `;` ends a line."""
    parts = {
        "start": "NAME          T",
        "rows": "ROWS;N|cost;L|cap",
        "columns": "COLUMNS;|x|cost|-1|cap|1",
        "rhs": "RHS;|R|cap|4",
        "more": "",
        "end": "ENDATA",
    }
    for part, text in changes.items():
        parts[part] = parts[part] + text if text.startswith(";") else text
    lines = [line for text in parts.values() if text for line in text.split(";")]
    return "".join(f"{card(line) if '|' in line else line}\n" for line in lines)


def bounded(*bounds):
    cards = [f"{bound[:2]}|B|x|{bound[3:]}" for bound in bounds]
    return file_of(more=";".join(["BOUNDS", *cards]))


def named(column="z", row="cap"):
    return file_of(
        rows=f"ROWS;N|cost;L|{row}",
        columns=f"COLUMNS;|x|cost|-1|{row}|1;|{column}|cost|-2;|{column}|{row}|1",
        rhs=f"RHS;|R|{row}|4",
        more=f"BOUNDS;UP|B|{column}|3",
    )


def noted(line, sense=""):
    return file_of(start=f"{line}{sense}", columns="COLUMNS;|x|cost|1|cap|1")


def answer(text):
    program, warnings = read_mps(text, "t.mps")
    solution = solve(program)
    return solution.status if solution.objective is None else str(solution.objective), warnings


TWO_ROWS = {"rows": ";L|top", "columns": ";|x|top|1"}
AT_LEAST = {"rows": "ROWS;N|cost;G|cap"}
EQUAL = {"rows": "ROWS;N|cost;E|cap"}
NAMES = ["*z", "*", "a b", "US $", "1", "RHS", "NAME", "ENDATA", "OBJSENSE", "SOS", "'MARKER'"]
PLAIN = [
    (file_of(columns="COLUMNS;|x|cost|-1;||cap|1"), "-4"),
    (file_of(columns="COLUMNS;|x|cost|-1;\t\tcap\t1"), "-4"),
    (file_of(rows=";L|a b", columns="COLUMNS;|x|cost|-1;||cap|1|a b|0"), "-4"),
    (file_of(rhs="RHS;||cap|4", more="RANGES;||cap|1;BOUNDS;UP||x|7"), "-4"),
    (file_of(columns=";|0|cost|1|cap|1", more="BOUNDS;MI||x|0"), "-4"),
    (file_of(rows="ROWS;N|cost;L|cap|$limit"), "-4"),
    (file_of(rows="ROWS;N|cost; L cap $ the limit;$ a remark"), "-4"),
    (file_of(columns="COLUMNS;|x|cost|-1|$cap|9;||$ a remark;|x|cap|1"), "-4"),
    (file_of(columns="COLUMNS; x cost -1 cap 1 $per unit"), "-4"),
    (file_of(columns="COLUMNS;|a b|cost|-1|$a remark over the gaps;||cap|1|$ and so on"), "-4"),
    (file_of(rhs="RHS;|R|cap|4|$cap|5", more="BOUNDS;UP|B|x|3|$most;MI|B|x|$none"), "-3"),
    (file_of(rows=";  * a note", more="BOUNDS;  * UP B x 1", end=";* the end;\x1a"), "-4"),
    (file_of(rhs="RHS;|*R|cap|4"), "-4"),
    (file_of(rhs="RHS;|cap|cap|4", more="BOUNDS;UP|x|x|3"), "-3"),
    (file_of(rhs="RHS;|R|cap|+ .4E 01"), "-4"),
    (file_of(rhs="\fRHS;\f* a page;|R|cap|4"), "-4"),
    ("".join(f"{line:72}T{k:07}\n" for k, line in enumerate(file_of().split("\n")[:-1])), "-4"),
    (file_of(rows=";N|other", columns=";|x|other|5", rhs=";|R|other|1"), "-4"),
    *((named(column=name), "-7") for name in NAMES),
    *((named(row=name), "-7") for name in NAMES),
    (bounded("MI"), "-4"),
    (bounded("UP 2", "MI"), "-2"),
    (bounded("LO 1", "PL"), "-4"),
    (bounded("UP 0"), "0"),
    (bounded("UP 9e19"), "-4"),
    (file_of(rhs="RHS;|R|cap|inf"), "unbounded"),
    (file_of(**AT_LEAST, more="RANGES;|R|cap|Infinity"), "unbounded"),
    (file_of(**EQUAL, more="RANGES;|R|cap|-inf"), "-4"),
    (noted("*SENSE:Minimize;NAME MAX"), "0"),
    (noted("* max capacity is 4;NAME MAXFLOW"), "0"),
    (noted("*SENSE:Maximize;* minimizes waste", ";OBJSENSE; MAX"), "4"),
    (file_of(more="OBJSENSE MAX"), "0"),
    (file_of(start=";OBJNAME; *c").replace("cost", "*c  "), "-4"),
]
WARNED = [
    (bounded("UP 1", "UP 3"), "-3", 11, "second upper bound"),
    (bounded("LO 5", "LO 1"), "-4", 11, "second lower bound"),
    (bounded("FR", "UP 2"), "-2", 11, "second upper bound"),
    (bounded("FX 2", "UP 3"), "-3", 11, "second upper bound"),
    (bounded("MI", "LO 1"), "-4", 11, "second lower bound"),
    (bounded("UP 2", "FR"), "-4", 11, "second upper bound"),
    (bounded("UP 2", "PL"), "-4", 11, "second upper bound"),
    (bounded("UP 1", "UP 2", "UP 3"), "-3", 11, "(2 such lines)"),
    (bounded("UP 1e20"), "-4", 10, "as written, but"),
    (bounded("LO 1e30"), "infeasible", 10, "as written, but"),
    (file_of(rhs="RHS;|R|cap|1e30"), "unbounded", 8, "no limit"),
    (file_of(rhs="RHS;|R|cap|-1e30"), "infeasible", 8, "as written, but"),
    (file_of(rhs="RHS;|R|cap|1e20"), f"-{10**20}", 8, "as written, but"),
    (file_of(rhs=f"RHS; R cap {10**30}"), f"-{10**30}", 8, "as written, but"),
    (file_of(**EQUAL, rhs="RHS;|R|cap|1e30"), f"-{10**30}", 8, "as written, but"),
    (file_of(rhs="RHS;|R|cap|1e30", more="RANGES;|R|cap|1"), f"-{10**30}", 8, "as written, but"),
    (file_of(**AT_LEAST, more="RANGES;|R|cap|1e30"), "unbounded", 10, "no limit"),
    (file_of(**AT_LEAST, more="RANGES;|R|cap|1e25"), f"-{10**25 + 4}", 10, "as written, but"),
    (file_of(columns="COLUMNS;|x|cost|-1e20|cap|1"), f"-{4 * 10**20}", 6, "1e20 or more"),
    (file_of(columns="COLUMNS;|x|cost|-1|cap|.000000001"), f"-{4 * 10**9}", 6, "drop an entry"),
    (noted("*SENSE:Maximize"), "0", 1, "is minimized"),
    (noted("*<meta origsense='MAX'>"), "0", 1, "is minimized"),
    (noted("NAME;* We maximise the profit."), "0", 2, "is minimized"),
    (noted("* Objective: max"), "0", 1, "is minimized"),
    (noted("* max 3x + 2y"), "0", 1, "is minimized"),
    (noted("NAME          T  (MAX)"), "0", 1, "is minimized"),
    (noted("*SENSE:Minimize", ";OBJSENSE MAX"), "4", 1, "is maximized"),
    (file_of(start=";OBJNAME; gain", rows=";N|gain", columns=";|x|gain|-2"), "-8", 3, "first N"),
    (file_of(**TWO_ROWS, rhs=";||top|3"), "-3", 11, "make one RHS set"),
    (file_of(**TWO_ROWS, rhs="RHS;||cap|4;|R|top|3"), "-3", 11, "make one RHS set"),
    (file_of(**TWO_ROWS, rhs=";|S|top|3"), "0", 11, "`S` is left out"),
    (file_of(columns="COLUMNS;|x|cost|-1;|y|cap|1;|x|cap|1"), "-4", 8, "make one column"),
    (file_of(columns=";||cap|cost|0"), "-4", 7, "where fixed format has a row"),
    (named(column="$z"), "-7", 7, "take it for a remark"),
    (named(row="$cap"), "-7", 4, "take it for a remark"),
    (file_of(columns=";|a b|cost|-2;|ab|cap|1"), "unbounded", 8, "ignore blanks"),
    (file_of(columns=";  * cost of the next"), "-4", 7, "column 1"),
    (file_of(columns=";|*z|cots|-2"), "-4", 7, "left out"),
    (file_of(rows=";L|R", columns=";|x|R|1", rhs="RHS;|R 1|cap|4"), "0", 10, "another in free"),
    (file_of(end=";BOUNDS;UP|B|x|1;ENDATA"), "-4", 10, "after ENDATA"),
]
REFUSED = [
    (file_of(columns="COLUMNS;||cap|1"), 6, "none above it"),
    (file_of(columns=";||cap|2"), 7, "second entry"),
    (file_of(columns=";|*z|cost|-2|cpa|1"), 7, "no row `cpa`"),
    (file_of(columns="; M1 MARKER INTORG"), 7, "integer"),
    (file_of(columns=";|*M|'MARKER'||'INTORG'"), 7, "integer"),
    (file_of(columns=";|y|cap|inf"), 7, "cannot stand here"),
    (file_of(rhs="RHS;|R|cap|-inf"), 8, "cannot stand here"),
    (file_of(rhs="RHS;|R|cap|inf", more="RANGES;|R|cap|1"), 8, "cannot stand here"),
    (file_of(rhs="RHS;|R|cap|4 000"), 8, "lacks a field"),
    (file_of(more="RANGES;|R|cap|1;||cap|2"), 11, "second value"),
    (file_of(start=";OBJSENSE MAX; MIN"), 3, "second direction"),
    (file_of(start=";OBJNAME; cost; cap"), 4, "second objective"),
    (file_of(start=";OBJNAME; cap"), 3, "not an N row"),
    (bounded("FX inf"), 10, "cannot stand here"),
    (bounded("FR y"), 10, "not a number"),
]


def numbered(cases):
    return [pytest.param(*case, id=str(k)) for k, case in enumerate(cases)]


@pytest.mark.parametrize(("text", "expected"), numbered(PLAIN))
def test_a_file_with_one_meaning_gets_no_warning(text, expected):
    assert answer(text) == (expected, [])


@pytest.mark.parametrize(("text", "expected", "line", "words"), numbered(WARNED))
def test_where_readers_differ_there_is_a_warning(text, expected, line, words):
    value, [warning] = answer(text)
    assert value == expected
    assert warning.startswith(f"t.mps:{line}: ") and words in warning


@pytest.mark.parametrize(("text", "line", "cause"), numbered(REFUSED))
def test_a_file_with_no_meaning_is_refused(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        answer(text)
    assert caught.value.place.line == line


def test_a_blank_name_repeats_a_set_that_is_left_out():
    value, warnings = answer(file_of(**TWO_ROWS, rhs=";|S|cap|9;||top|3"))
    assert (value, len(warnings)) == ("0", 2)


def test_a_warning_reaches_the_terminal_json_and_python(tmp_path):
    (file := tmp_path / "t.mps").write_text(bounded("UP 1", "UP 3"))
    [warning] = verifier.solve(file).warnings
    assert json.loads(run("solve", file, "--json").stdout)["warnings"] == [warning]
    for command in (("solve",), ("export", "--to", "lp")):
        assert run(*command, file).stderr == f"warning: {warning}\n"


def random_file(rng):
    columns = rng.sample(["x", "y", "*z", "RHS", "1", "BOUNDS"], 3)
    limits = ["1", "2", "5", "-3", "0", "7", "1e20", "1e30", "-1e30"]
    cards = [f"|{name}|cost|{rng.randint(-2, 2)}|cap|1" for name in columns]
    if rng.random() < 0.2:
        cards.append(f"|{rng.choice(columns)}|top|{rng.choice(['1', '1e-12'])}")
    more = ["RANGES", f"|G|cap|{rng.choice(limits)}"] * (rng.random() < 0.3) + ["BOUNDS"]
    for name in rng.choices(columns, k=rng.randint(0, 3)):
        kind = rng.choice(["UP", "LO", "FX", "FR", "MI", "PL"])
        value = rng.choice(limits) if kind in ("UP", "LO", "FX") else ""
        more.append(f"{kind}|{rng.choice('BBBBBC')}|{name}|{value}")
    return file_of(
        rows=f"ROWS;N|cost;{rng.choice('LGE')}|cap;L|top",
        columns=";".join(["COLUMNS", *cards]),
        rhs=f"RHS;|R|cap|{rng.choice(limits)};|{rng.choice('RRRRRS')}|top|2",
        more=";".join(more),
    )


def test_highs_finds_our_answer_to_a_file_that_gets_no_warning(tmp_path):
    compared = 0
    for seed in range(800):
        text = random_file(random.Random(seed))
        ours, warnings = answer(text)
        if not warnings:
            (tmp_path / "t.mps").write_text(text)
            status, value = peers.highs(tmp_path / "t.mps")
            assert ours == (str(round(float(value))) if status == "optimal" else status), text
            compared += 1
    assert compared > 100


_PLAIN = "NAME T\nROWS\n N cost\n L cap\nCOLUMNS\n x cost -1 cap 1\n{}\nRHS\n R cap 4\nENDATA\n"


@pytest.mark.parametrize("hider", "\r\v\f\x1c\x85\u2028\u2029\x1b\x08\u202e")
@pytest.mark.parametrize("line", ["* dropped{} z cost -2 cap 1", " z cost -2{} cap 1"])
def test_no_character_hides_an_entry(line, hider):
    with pytest.raises(InputError, match=f"U\\+{ord(hider):04X}") as refusal:
        read_mps(_PLAIN.format(line.format(hider)), "a.mps")
    assert (refusal.value.place.line, refusal.value.place.column) == (7, line.index("{") + 1)


@pytest.mark.parametrize("line", ["\f", "\f* page 2", "* \u200fשלום", "*\ttabs\f"])
def test_a_harmless_character_changes_nothing(line):
    assert read_mps(_PLAIN.format(line), "a.mps") == read_mps(_PLAIN.format(""), "a.mps")
