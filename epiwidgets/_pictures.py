"""The course's one palette, and what every `.plot(ax=None)` shares.

matplotlib is loaded only when something is drawn.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._checks import brief
from ._errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colors, which color-blind readers tell apart.
BLUE = "#1f83c4"  # lighter than theirs, to stand out on the dark theme too
SKY = "#56b4e9"
GREEN = "#009e73"
ORANGE = "#e69f00"
RED = "#d55e00"
PURPLE = "#cc79a7"
GRAY = "#8c8c8c"

THEORY, SIMULATION = RED, BLUE
INFECTED, EXPOSED, SUSCEPTIBLE, IMMUNE = RED, ORANGE, SKY, GREEN

# Both ramps darken steadily, so they survive gray print; ON_RAMP can be read on all of either.
HEAT = ("#fdf6e3", "#fbdfa5", "#f6b860", "#ea8c37", "#d55e00")
PHASES = (SKY, HEAT[1], HEAT[3])  # extinct, bistable, endemic
SPENDING = ("#ffffff", "#bfe6d9", "#66c4a8", "#009e73")
ON_RAMP = "#1a1a1a"

_BELOW_THE_LABEL = 36  # points from the x axis down to the legend
_LETTER, _KEY = 5.2, 45  # points that a letter and a key take in the legend


def axes(ax: Axes | None, x: str, y: str, *, percent: bool = False) -> Axes:
    """`ax`, or new axes, in the course's style. Labels that it already has are kept.

    With `percent`, y is a fraction that is shown as a percentage.
    """
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(6.4, 3.8), layout="constrained")[1]
    elif not isinstance(ax, Axes):
        raise InputError(
            f"ax must be one matplotlib Axes, or None for a new figure, not {brief(ax)}: "
            "after fig, axes = plt.subplots(1, 2), give axes[0]"
        )
    ax.set(xlabel=ax.get_xlabel() or x, ylabel=ax.get_ylabel() or y, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_color(GRAY)
    ax.grid(color=GRAY, alpha=0.2)
    ax.set_xmargin(0)
    if percent and ax.get_yscale() == "linear":
        ax.yaxis.set_major_formatter(percent_tick)
    return ax


def percent_tick(share: float, position: object = None) -> str:
    """A tick's label, free of rounding errors and of "−0%". matplotlib passes the `position`."""
    return f"{100 * round(share, 12) + 0:g}%".replace("-", "−")


def unused(ax: Axes, color: str) -> str:
    """`color`, or another if a line already has it, so that two results on one `ax` differ."""
    taken = [line.get_color() for line in ax.lines]
    spare = (color, PURPLE, GREEN, ORANGE, SKY, GRAY, BLUE, RED)
    return min(spare, key=lambda one: sum(isinstance(t, str) and t == one for t in taken))


def finish(ax: Axes, *, from_zero: bool = True) -> Axes:
    """Put a legend of all that is labeled under the axes, and let y start at 0.

    No limit is fixed, so the axes still grow to hold whatever is drawn on them next.
    """
    from matplotlib.transforms import ScaledTranslation

    drawn = [*ax.lines, *ax.collections, *ax.patches]
    if from_zero and drawn and ax.get_yscale() == "linear":
        drawn[0].sticky_edges.y.append(0)
        ax.update_datalim([(0, 0)], updatex=False)
        ax.autoscale_view()
    if labels := ax.get_legend_handles_labels()[1]:
        room = ax.bbox.width * 72 / ax.figure.dpi
        down = ScaledTranslation(0, -_BELOW_THE_LABEL / 72, ax.figure.dpi_scale_trans)
        legend = ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=ax.transAxes + down,
            ncols=max(1, int(room // (_LETTER * max(map(len, labels)) + _KEY))),
            borderaxespad=0,
            frameon=False,
            fontsize=9,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)  # a dollar sign in a user's name is just that
    return ax
