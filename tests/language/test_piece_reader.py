"""The lines of a primal, read apart from the program's file."""

from dataclasses import replace

import pytest

from verifier.base import library
from verifier.base.errors import InputError
from verifier.language.piece_reader import read_pieces
from verifier.language.printer import show_piece
from verifier.language.reader import load, loads
from verifier.language.scope import UndeclaredName

TEXT = """
given:
    m integer, m >= 2
    d real, d > 0
let: total = sum(c for c in 1..m)
variables:
    B
    x[i] >= 0  for i >= 1
minimize: B
subject to:
    y[p]: sum(x[o] for o in 1..p) <= B  for p >= 1
    cap: B <= total
"""
PROGRAM = loads(TEXT)


def test_every_bundled_primal_reads_back():
    files = [each for each in map(load, library.bundled()) if each.primal and not each.family]
    assert len(files) > 5
    for each in files:
        text = "\n".join(map(show_piece, each.primal))
        assert read_pieces(replace(each, primal=None), text) == each.primal, each.file


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# note: nothing",
        "B = d*total",
        "x[1] = d\r\nx[k+1] = x[k] +\n B for k >= 1",
        "x[p] = sum(o for o in 1..p)",
        "x[m] = 2^m",
    ],
)
def test_lines_mean_what_they_do_under_primal(text):
    assert read_pieces(PROGRAM, text) == loads(f"{TEXT}primal:\n{text}").primal


@pytest.mark.parametrize(
    "text",
    [
        "B[1] = 2",
        "x = 2",
        "y[j] = 1",
        "cap = 1",
        "x[i] = cap",
        "x[d] = 1",
        "x[i] = 2^d",
        "x[i] = B*x[1]",
        "B = 1\nB = 2",
        "B = x[1]\nx[i] = B",
        "x[i] = (1",
        "x[i] = 1 \u202e",
        # Cyrillic twins of the indices in a row's range, in a row's sum and in an abbreviation.
        "x[\u0440] = 1",
        "x[\u043e] = 1",
        "x[\u0441] = 1",
    ],
)
def test_lines_are_refused_as_they_are_under_primal(text):
    with pytest.raises(InputError) as inside:
        loads(f"{TEXT}primal:\n{text}")
    with pytest.raises(InputError) as apart:
        read_pieces(PROGRAM, text, "<mine>")
    ours, theirs = apart.value.place, inside.value.place
    assert apart.value.message == inside.value.message
    assert (ours.file, ours.column) == ("<mine>", theirs.column)
    assert ours.line == theirs.line - TEXT.count("\n") - 1


@pytest.mark.parametrize("line", ["claim: optimum = 1", "z: B >= 5", "subject to", "s.t. B >= 5"])
def test_no_line_can_add_to_the_program(line):
    with pytest.raises(InputError, match="No section or label") as caught:
        read_pieces(PROGRAM, f"B = 1\n{line}")
    assert caught.value.place.line == 2


@pytest.mark.parametrize(("text", "near_miss"), [("B = zeta", False), ("B = totl", True)])
def test_an_undeclared_name_has_its_own_error(text, near_miss):
    with pytest.raises(UndeclaredName) as caught:
        read_pieces(PROGRAM, text)
    assert caught.value.near_miss is near_miss
