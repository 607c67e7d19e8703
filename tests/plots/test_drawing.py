import pytest
from flint import fmpq

from tests.plots.pictures import marks, texts
from verifier.plots.data import Chart, Walk
from verifier.plots.drawing import draw


def pairs(*given):
    return [(fmpq(x), fmpq(y)) for x, y in given]


def test_a_chart_shows_its_words_and_each_point_in_its_place():
    words = ("title", "setting", "axis", "curve_label", "points_label", "cut_short_label")
    chart = Chart(
        curve=pairs((0, 4), (4, 4)),
        points=pairs((0, 0), (1, 3), (4, 4)),
        cut_short=pairs((2, 1)),
        **{word: f"the {word}" for word in words},
    )
    picture = draw(chart, "svg")
    assert texts(picture) >= {f"the {word}" for word in words}
    points, cut_short = marks(picture)
    (x0, y0), _, (x4, y4) = points
    read_off = [(4 * (x - x0) / (x4 - x0), 4 * (y - y0) / (y4 - y0)) for x, y in points + cut_short]
    assert read_off[1::2] == [pytest.approx((1, 3)), pytest.approx((2, 1))]
    assert x0 < x4 and y4 < y0  # SVG counts y down the page.


def walk(rays):
    turns = [(f"x[{k}]", fmpq(2**k)) for k in range(1, 5)]
    return draw(Walk(title="", setting="", rays=rays, turns=turns), "svg")


def test_a_path_on_the_line_changes_sides():
    [(origin, *turns)] = marks(walk(2))
    unit = (turns[0][0] - origin[0]) / 2
    assert [(x - origin[0]) / unit for x, _ in turns] == pytest.approx([2, -4, 8, -16])


def test_a_path_on_a_star_marks_every_turn_and_labels_the_last_round():
    picture = walk(3)
    assert len(marks(picture)) == 4
    assert texts(picture) == {"x[2] = 4", "x[3] = 8", "x[4] = 16"}
