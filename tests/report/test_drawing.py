from datetime import date
from itertools import combinations

import matplotlib
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from controlplan.report import colours
from controlplan.report.charts import (
    Axis,
    Band,
    Bars,
    Chart,
    Contours,
    Line,
    Panel,
    Points,
    Rule,
    Shade,
    Steps,
)
from controlplan.report.drawing import draw, picture

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def drawn(*panels, x=None):
    figure = Figure()
    FigureCanvasAgg(figure)
    draw(Chart("chart", "Chart", panels, x or Axis()), figure)
    return figure


def test_times_become_dates_with_the_year_where_it_changes():
    weeks = Axis(origin=date(2015, 10, 18), days_per_unit=7)
    (axes,) = drawn(Panel([Steps([0, 13, 26], [1, 2]), Shade(0, 2), Rule(x=3)]), x=weeks).axes
    labels = [label.get_text() for label in axes.get_xticklabels()]
    assert labels == ["Nov\n2015", "Dec", "Jan\n2016", "Feb", "Mar", "Apr"]


def test_a_log_axis_spans_its_decades_or_falls_back():
    log = Axis("People", log=True, decades=3)
    wide, empty = drawn(
        Panel([Line([0, 1, 2], [0, 1e-30, 1e4])], log),
        Panel([Band([0, 1], [0, 0], [0, None])], log),
    ).axes
    assert 1 < wide.get_ylim()[0] <= 10
    assert (wide.get_ylabel(), empty.get_ylabel()) == ("People, log scale", "People")


def test_names_of_crowded_points_do_not_overlap():
    names = ["none", "prevention + education", "insecticide", "all three", "most"]
    points = Points([0, 100, 101, 102, 200], [0, 100, 100, 101, 120], names=names)
    (axes,) = drawn(Panel([Line([0, 100, 200], [0, 100, 120]), points])).axes
    assert [text.get_text() for text in axes.texts] == names
    boxes = [Text.get_window_extent(text) for text in axes.texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    line = axes.transData.transform_path(axes.lines[0].get_path())
    assert not any(line.intersects_bbox(box, filled=False) for box in boxes)
    assert all(text.arrow_patch for text in axes.texts[1:4])


def test_a_bars_text_clears_an_interval_that_crosses_zero():
    (axes,) = drawn(Panel([Bars(["a"], [-1], low=[-3], high=[2], texts=["-1"])])).axes
    assert axes.texts[0].xy[0] == 2


def test_a_package_of_one_control_has_that_controls_colour_and_no_other_has():
    own = colours.of_controls("abc")
    packages = [["a", "b"], ["c"], ["a", "c"], ["a"], ["b", "c"], ["b"], ["a", "b", "c"]]
    inks = colours.of_packages(packages, "abc")
    assert inks[1::2] == [own["c"], own["a"], own["b"]]
    assert len(set(inks)) == 7


def test_bars_run_top_to_bottom_with_their_intervals():
    (axes,) = drawn(Panel([Bars(["a", "b"], [2, -1], low=[1, -3], high=[4, 0])])).axes
    assert [bar.get_width() for bar in axes.patches] == [2, -1]
    assert axes.yaxis_inverted()
    assert [list(line[:, 0]) for line in axes.collections[0].get_segments()] == [[1, 4], [-3, 0]]


@pytest.mark.parametrize(("level", "legend"), [(1, ["R0 = 1"]), (9, [])])
def test_a_contours_level_is_named_only_where_it_is_drawn(level, legend):
    figure = drawn(Panel([Contours([0, 1], [0, 1], [[0, 1], [2, 3]], "R0", level)]))
    assert [text.get_text() for box in figure.legends for text in box.get_texts()] == legend


def test_files_do_not_depend_on_the_users_style_or_the_clock():
    chart = Chart("chart", "Chart", [Panel([Line([0, 1], [0, 1], "a")])])
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "xtick.major.size": 20}):
        styled = picture(chart)
    assert styled == picture(chart)
