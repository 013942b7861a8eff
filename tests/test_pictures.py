"""What every `.plot` shares."""

import pickle

import pytest
from matplotlib.figure import Figure

from epiwidgets import InputError, _pictures


def draw(ax, heights, label):
    ax = _pictures.axes(ax, "time", "infected", percent=True)
    ax.plot([10, 20], heights, color=_pictures.unused(ax, _pictures.BLUE), label=label)
    return _pictures.finish(ax)


def test_a_second_result_gets_its_own_color_and_room():
    ax = Figure().subplots()
    ax.set_xlabel("days")
    assert draw(ax, [0.1, 0.2], "first") is ax
    assert ax.get_ylim() == pytest.approx((0, 0.21))
    draw(ax, [0.5, 0.8], "second")
    assert ax.get_ylim() == pytest.approx((0, 0.84))
    assert ax.get_xlim() == (10, 20)
    assert [line.get_color() for line in ax.lines] == [_pictures.BLUE, _pictures.PURPLE]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("days", "infected")


def test_the_legend_is_under_the_axis_label_and_inside_the_figure():
    figure = Figure((6.4, 3.8), layout="constrained")
    ax = figure.subplots()
    for number in range(5):
        draw(ax, [0, 1], rf"$\not math$, number {number}")
    figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    assert 0 <= box.y0 < box.y1 <= ax.xaxis.label.get_window_extent().y0
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1


@pytest.mark.parametrize("wrong", [Figure, lambda: Figure().subplots(1, 2)], ids=["figure", "two"])
def test_only_one_axes_will_do(wrong):
    with pytest.raises(InputError, match="ax must be one matplotlib Axes"):
        _pictures.axes(wrong(), "x", "y")


def test_a_picture_with_percentages_can_be_pickled():
    ax = draw(Figure().subplots(), [0.1, 0.4], "runs")
    label = pickle.loads(pickle.dumps(ax.figure)).axes[0].yaxis.get_major_formatter()
    assert [label(share) for share in (-1e-17, 0.025, 0.4)] == ["0%", "2.5%", "40%"]
