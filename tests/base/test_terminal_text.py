from click import unstyle

from verifier.base.terminal_text import paragraph, printable, table


def test_only_what_could_steer_a_terminal_is_spelled_out():
    assert printable("λ ≤ 2") == "λ ≤ 2"
    assert printable("λ\x1b\t\u202e") == "λ\\x1b \\u202e"


def test_columns_line_up_around_colour_and_wide_letters():
    rows = [["\x1b[1mab\x1b[0m", "1"], ["数", "22"]]
    assert [unstyle(line) for line in table(rows, align="<>")] == ["ab   1", "数  22"]


def test_a_line_breaks_before_a_short_formula_and_inside_a_long_one():
    assert paragraph("w" * 90 + " with 1 < r <= 2")[1] == "1 < r <= 2"
    assert max(map(len, paragraph(" + ".join(["term"] * 50)))) <= 100
