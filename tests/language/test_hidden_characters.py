"""No character makes a file read otherwise than it looks. `§` marks where the error must point."""

import random
import re
import sys
import unicodedata
from collections import Counter
from dataclasses import replace

import pytest

from tests.cli.running import run
from tests.language.samples import EXTENDED, PROGRAM, WHOLE, changed, error_at_mark, error_of
from verifier import check
from verifier.base.errors import InputError
from verifier.base.files import decode, unify_line_ends
from verifier.language.printer import show_certificate
from verifier.language.reader import expectation, load, loads

SEPARATORS = "\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
CONTROLS = "\0\b\x0e\x0f\x1a\x1b\x84\x8d\x90\x9b\x9d"
OPENERS = "\u202a\u202b\u202d\u202e\u2066\u2067\u2068"
MARKS = "\u200e\u200f\u061c\u202c\u2069"
NO_WIDTH = "\u200b\u200c\u200d\u2060\ufeff\x1f"
IGNORABLE = "\x01\a\x7f\xad\u034f\u115f\u180e\u2062\u3164\ufe0f\uffa0\U000e0041"
EVERY = SEPARATORS + CONTROLS + OPENERS + MARKS + NO_WIDTH + IGNORABLE

HIDDEN_ROW = """\
variables: x
minimize: x
subject to:
    y: x >= 1  # dropped:{} z: x >= 5
claim: optimum >= 5
dual: z = 1
"""


@pytest.mark.parametrize("character", SEPARATORS + CONTROLS + OPENERS, ids=ascii)
def test_no_row_hides_in_a_comment(tmp_path, character):
    path = tmp_path / "hidden.cert"
    path.write_bytes(HIDDEN_ROW.format(character).encode())
    result = check(path)
    assert (result.verdict, result.error.line, result.error.column) == ("invalid", 4, 26)
    assert f"U+{ord(character):04X}" in result.error.message
    shown = run("check", path)
    assert shown.exit_code == 2
    assert shown.output.replace("\n", "").isprintable()
    for text in ("problem: hidden.cert", HIDDEN_ROW.format(character).replace("\n", "\r\n")):
        assert error_of(text, str(tmp_path / "other.cert")).place.line == 4


@pytest.mark.parametrize("separator", SEPARATORS, ids=ascii)
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("B\n    x", "B§{}x"),
        ("minimize: B", "minimize: B§{}+ 1"),
        ("let:", "# let:§{}let:"),
        ("let:", "let§{}:"),
        ("given:", "title: a # b§{}c\ngiven:"),
        ("given:", "expect: pro§{}ved\ngiven:"),
    ],
)
def test_a_separator_may_not_split_a_line(old, new, separator):
    error_at_mark(changed(old, new.format(separator)))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("<= B\n", "<= B§\r# a comment that covers the row\n", "overwrite"),
        ("let:", "# z: B >= 1§\r \nlet:", "overwrite"),
        ("given:", "title: a§\rb\ngiven:", "overwrite"),
        ("given:", "title: a\u2028§expect: refuted\ngiven:", "heading `expect:`"),
        ("claim:", "claim: optimum = 1\nsource: a\x85§z: B >= 1\nclaim:", "a statement"),
        ("let:", "# §\x1b[1A\x1b[2K\nlet:", "control"),
        ("given:", "title: a§\b\b\b\b\b\b\b\b# \ngiven:", "control"),
        ("let:", "# §\x1a\nlet:", "control"),
        ("given:", "title: §\u202eabc\u202c\ngiven:", "another order"),
        ("given:", "title: §\u2067a # b\u2069\ngiven:", "U+2069"),
        ("given:", "title: §\u202ba\u2069\ngiven:", "U+202C"),
        ("let:", "#§\u200f z: B >= 5\nlet:", "another order"),
        ("let:", "source: a\n§\u2067\u2066B >= 5\u2069 \u2066z:\u2069\u2069\nlet:", "order"),
        ("2^i - 1", "2^i §\u200f- 1", "another order"),
        ("    B\n", "    B§\u200bfree\n", "cannot be seen"),
        ("B = 2*d", "B = 2§\u2060e3", "cannot be seen"),
        ("m integer", "m§\x1finteger", "cannot be seen"),
        ("let: q", "let: א = 1\n c = d - §א + 1\n q", "right-to-left"),
        ("let: q", "let: א = 1\n c = §א # 5\n q", "right-to-left"),
        ("let: q", "let: א = 1\n ב = 2\n c = §א/ב\n q", "right-to-left"),
        *(("y[1]:", f"§{sign}z: B >= 5\ny[1]:", "only looks like") for sign in "＃♯⌗ⵌꖛ"),
        *(("y[1]:", f"z§{sign} B >= 5\ny[1]:", "only looks like") for sign in "：∶꞉ːꓽ"),
    ],
    ids=ascii,
)
def test_what_misleads_is_named_and_placed(old, new, words):
    assert words in str(error_at_mark(changed(old, new)))


def test_a_path_shows_which_file_it_names(tmp_path):
    for name in ("a\u200db.cert", "می\u200cشود.cert"):
        (tmp_path / name).write_text(PROGRAM)
    file = str(tmp_path / "top.cert")
    assert error_of("problem: a\u200db.cert", file).place.column == 11
    assert loads("problem: می\u200cشود.cert", file).rows == loads(PROGRAM).rows


@pytest.mark.parametrize(
    "words",
    [
        "Search\u200f",
        "\u200fחיפוש על הישר, m >= 2\u200e",
        "\u2067שלום\u2069 and \u202bسلام\u202c, \u2068Gal\u2069",
        "جست\u200cوجو می\u200cشود \u061c(1)",
        "क्\u200dष",
        "👩\u200d👩\u200d👧 ❤\ufe0f 🏴\U000e0067\U000e0062\U000e007f",
        "opti\xadmal\u200b search\a",
        "No. ＃1：a",
    ],
    ids=ascii,
)
def test_any_script_may_stand_in_prose_and_comments(words):
    text = f"# {words}\ntitle: {words} # {words}\n {words}\n" + WHOLE.replace("\n", f" # {words}\n")
    certificate = loads(text)
    assert certificate == replace(loads(WHOLE), title=f"{words} {words}")
    assert loads(show_certificate(certificate)) == certificate


@pytest.mark.parametrize("separator", SEPARATORS[1:], ids=ascii)
@pytest.mark.parametrize(
    "end", ["\n{}\n", "\n{}", "{}\n", " # a{}\r\n", "{0}# a{0} # b\n", "{}\r\f\n"]
)
def test_a_separator_may_stand_where_it_changes_nothing(end, separator):
    text = f"title: a{separator}b\n" + WHOLE.replace("\n", end.format(separator))
    assert loads(text) == replace(loads(WHOLE), title="a b")


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n", "\r\r\n", "\n\r"])
@pytest.mark.parametrize("last", ["", "\x1a", "\x1a\x1a", "# the end\x1a"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_line_ends_and_the_marks_of_a_file(tmp_path, end, last, encoding):
    text, path = ("# a\n" + WHOLE).replace("\n", end) + last, tmp_path / "saved.cert"
    path.write_bytes(text.encode(encoding))
    assert load(path) == loads(text, str(path)) == loads(WHOLE, str(path))


@pytest.mark.parametrize("end", "\x85\u2028\u2029")
def test_other_line_ends_serve_only_where_no_comment_can_end_at_them(end):
    assert loads(WHOLE.replace("\n", end)) == loads(WHOLE)
    error_at_mark(f"problem: star-search # not§{end}fix: m = 3")


def test_decoding_keeps_the_lines_that_git_counts():
    text = f"a{SEPARATORS}b\nc"
    assert decode(text.encode()) == text


def test_a_right_to_left_name_may_stand_where_nothing_moves():
    certificate = loads("given: א real, א > 0  # rays\nvariables: x\nminimize: 2*א*x")
    assert certificate.parameters[0].name == "א"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("expect: invalid\n" + HIDDEN_ROW.format("\u2028"), "invalid"),
        ("\fexpect: invalid # \u200fשלום\n$", "invalid"),
        *((f"# a{each}expect: invalid\n$", "proved") for each in SEPARATORS),
        *((f"title: a{each}expect: invalid\n$", "proved") for each in SEPARATORS),
        ("expect: invalid\r# nothing to see here\n$", "proved"),
        ("expect: # a\r# nothing\n invalid #\b\b\b\b\b\b\b\b\b\b#         \n", "proved"),
        ("expect: invalid\n# \x1b[1A\x1b[2K\n", "proved"),
    ],
    ids=ascii,
)
def test_only_an_expectation_that_shows_counts(text, verdict):
    error_of(text)
    assert expectation(text) == verdict


@pytest.mark.parametrize("character", EVERY, ids=ascii)
def test_any_title_is_printed_so_that_it_can_be_read(character):
    title = f"{character}s.t. z: B >= 1{character}expect: refuted {character}"
    again = loads(show_certificate(replace(loads(WHOLE), title=title)))
    assert replace(again, title="") == loads(WHOLE)
    assert loads(show_certificate(again)) == again


def meaning(text):
    try:
        return replace(loads(text), title="", source="")
    except InputError:
        return None


def test_a_character_anywhere_is_refused_on_its_line_or_changes_no_view():
    rng, counts = random.Random(4), Counter()
    clean = "title: A search\n for all rays # expect: refuted\n# fix: m = 3\n" + changed(
        "<= B\n", "<= B  # z: B >= 5\n", EXTENDED
    )
    meant = meaning(clean)
    for _ in range(1500):
        at, character = rng.randrange(len(clean)), rng.choice(EVERY)
        text = clean[:at] + character + clean[at:]
        assert unify_line_ends(unify_line_ends(text)) == unify_line_ends(text)
        try:
            read = replace(loads(text), title="")
        except InputError as error:
            assert error.place.line == clean.count("\n", 0, at) + 1, ascii(text)
            assert error.mend and character not in str(error), ascii(text)
            counts["refused"] += 1
            continue
        assert character not in CONTROLS + OPENERS, ascii(text)
        assert read == meant, ascii(text)
        if character in SEPARATORS:
            assert meaning(text.replace(character, "\n")) == meant, ascii(text)
        counts["read"] += 1
    assert min(counts["read"], counts["refused"]) > 200


def test_no_control_or_format_character_of_unicode_ends_a_comment_or_parts_a_name():
    kinds = ("Cc", "Cf", "Zl", "Zp")
    every = [c for c in map(chr, range(sys.maxunicode + 1)) if unicodedata.category(c) in kinds]
    plain = loads("variables: x\nminimize: x")
    for character in re.sub("[\t\n]", "", "".join(every)):
        assert meaning(f"variables: x\nminimize: x #{character} + 1") in (None, plain)
        assert meaning(f"variables: x{character}free\nminimize: x") is None, ascii(character)


def test_a_form_feed_may_part_a_statement_from_a_heading():
    lines = ["variables: x", "minimize: x", "subject to: y: x >= 1", "claim: optimum >= 1", "dual:"]
    for at in range(1, len(lines)):
        text = "\n".join(lines[:at]) + "{}" + "\n".join(lines[at:]) + "\n"
        assert meaning(text.format("\f")) == meaning(text.format("\n"))
        for hidden in (" # note\f", "\ntitle: note\f"):
            with pytest.raises(InputError):
                loads(text.format(hidden))
    assert meaning("\f".join(lines) + "\n") == meaning("\n".join(lines))
