"""Series that are drawn with a line: curves, rules, bars and bands."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bqplot
import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._errors import InputError
from ..colors import INK, SIMULATION, THEORY
from ._series import POINTS_A_PIXEL, Series, legend_key
from ._theme import on_paper

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._plot import Plot

# bqplot's name → the legend's SVG, and matplotlib's name
_DASHES = {
    "solid": ("none", "-"),
    "dashed": ("7,4", "--"),
    "dotted": ("2,3", ":"),
    "dash_dotted": ("7,3,2,3", "-."),
}


def segments(starts: ArrayLike, ends: ArrayLike) -> np.ndarray:
    """One coordinate of many separate strokes, as a single line with gaps."""
    starts, ends = np.broadcast_arrays(np.atleast_1d(starts), ends)
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()


class Line(Series):
    """A curve.

    Parameters
    ----------
    plot : Plot
        Where it is drawn.
    label : str
        Its name in the legend and the CSV. One that starts with "_" stays out of the legend.
    color : str
        From `epiwidgets.widgets.colors`, or as #rrggbb.
    dash : str
        "solid", "dashed", "dotted" or "dash_dotted": a second cue besides color.
    width : float
        In pixels.
    opacity : float
        From 0 to 1.
    key : str
        Lines with the same key share one entry in the legend, in all their colors.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    >>> Line(plot, "theory", dash="dashed").set([0, 10], [0.1, 0.4])
    """

    def __init__(
        self,
        plot: Plot,
        label: str,
        color: str = THEORY,
        dash: str = "solid",
        width: float = 2,
        opacity: float = 1,
        *,
        key: str = "",
    ) -> None:
        _checks.choice("dash", dash, _DASHES)
        self._shared_key = key
        self.color, self.dash, self.width, self.opacity = color, dash, width, opacity
        mark = bqplot.Lines(
            scales=plot.scales,
            colors=[color],
            line_style=dash,
            stroke_width=width,
            opacities=[opacity],
        )
        super().__init__(plot, label, mark)

    def set(self, x: ArrayLike, y: ArrayLike) -> None:
        """Draw the curve. NaN leaves a gap.

        Parameters
        ----------
        x : array
            The places.
        y : array
            A value for each place, or several curves as rows.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Line(plot, "two runs").set([0, 10], [[0.1, 0.4], [0.1, 0]])
        """
        if np.ndim(y) == 2:
            rows = np.pad(np.asarray(y, float), ((0, 0), (0, 1)), constant_values=np.nan)
            x, y = np.tile(np.append(x, np.nan), len(rows)), rows.ravel()
        if np.size(x) != np.size(y):
            raise InputError(
                f"x has {np.size(x):,} values and y {np.size(y):,}: give a y for each x"
            )
        self._show(x, y)

    def _key(self) -> str:
        style = f"stroke:{self.color};stroke-width:{min(self.width, 9)};"
        style += f"stroke-dasharray:{_DASHES[self.dash][0]};opacity:{max(self.opacity, 0.5)}"
        return legend_key("M0 6h24", style, self._legend_label)

    def _still(self, axes: Axes) -> None:
        axes.plot(
            self.x,
            self.y,
            color=on_paper(self.color),
            linestyle=_DASHES[self.dash][1],
            linewidth=self.width * POINTS_A_PIXEL,
            alpha=self.opacity,
            solid_capstyle="butt",
            label=self._legend_label,
        )


class Rule(Line):
    """Lines right across a plot, such as a threshold.

    Parameters
    ----------
    plot : Plot
        Where it is drawn.
    label : str
        Its name in the legend and the CSV. One that starts with "_" stays out of the legend.
    color : str
        From `epiwidgets.widgets.colors`, or as #rrggbb.
    dash, width, opacity, key
        As for a `Line`.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    >>> Rule(plot, "threshold").at(x=4)
    """

    _where: tuple[np.ndarray, bool] | None = None

    def at(self, *, x: ArrayLike | None = None, y: ArrayLike | None = None) -> None:
        """Place the lines.

        Parameters
        ----------
        x, y : float or array
            Give one of the two: x for upright lines, y for level ones.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Rule(plot, "equilibria").at(y=[0.2, 0.6])
        """
        if (x is None) == (y is None):
            raise InputError("a rule stands at either x or y: give one of them, as in at(x=1)")
        upright = x is not None
        place = self.plot.x._drawable(x) if x is not None else self.plot.y._drawable(np.asarray(y))
        self._where, self.hidden = (place, upright), False
        self.plot._refresh()

    def clear(self) -> None:
        self._where = None
        super().clear()

    def _follow_limits(self) -> None:
        """Span the other axis, whatever its limits have become."""
        if self._where:
            place, upright = self._where
            scale = (self.plot.y if upright else self.plot.x).scale
            along = segments(np.full(len(place), scale.min), scale.max)
            across = segments(place, place)
            self.x, self.y = (across, along) if upright else (along, across)
            self._send(x=self.x, y=self.y, visible=True)

    def _extent(self) -> tuple[np.ndarray, np.ndarray]:
        place, upright = self._where or (np.empty(0), True)
        return (place, np.empty(0)) if upright else (np.empty(0), place)


class Cursor(Rule):
    """The dotted `Rule` that marks where a control stands.

    Parameters
    ----------
    plot : Plot
        Where it is drawn.
    label : str
        Its name in the legend.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    >>> Cursor(plot, "now").at(x=4)
    """

    def __init__(self, plot: Plot, label: str) -> None:
        super().__init__(plot, label, INK, "dotted", 1.5)


class Strokes(Line):
    """Separate straight strokes: bars if they are wide, ranges if they are thin.

    Parameters
    ----------
    plot : Plot
        Where it is drawn.
    label : str
        Its name in the legend and the CSV. One that starts with "_" stays out of the legend.
    color : str
        From `epiwidgets.widgets.colors`, or as #rrggbb.
    dash, width, opacity, key
        As for a `Line`.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    >>> Strokes(plot, "cases", width=20).upright([2, 5], 0, [0.3, 0.6])
    """

    def upright(self, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """Draw upright strokes.

        Parameters
        ----------
        x : float or array
            Where each stands.
        low, high : float or array
            Its ends.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Strokes(plot, "range").upright(5, 0.2, 0.4)
        """
        x, low, high = np.broadcast_arrays(x, low, high)
        self._show(segments(x, x), segments(low, high))

    def level(self, y: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """Draw level strokes.

        Parameters
        ----------
        y : float or array
            The height of each.
        low, high : float or array
            Its ends.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Strokes(plot, "contacts").level(0.5, [0, 6], [2, 9])
        """
        y, low, high = np.broadcast_arrays(y, low, high)
        self._show(segments(low, high), segments(y, y))


class Band(Series):
    """The area between two curves.

    Parameters
    ----------
    plot : Plot
        Where it is drawn.
    label : str
        Its name in the legend and the CSV. One that starts with "_" stays out of the legend.
    color : str
        From `epiwidgets.widgets.colors`, or as #rrggbb.
    opacity : float
        From 0 to 1.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    >>> Band(plot, "middle 90% of runs").set([0, 10], 0, [0.1, 0.5])
    """

    layer = 1

    def __init__(
        self, plot: Plot, label: str, color: str = SIMULATION, opacity: float = 0.22
    ) -> None:
        self.color, self.opacity = color, opacity
        mark = bqplot.Lines(
            scales=plot.scales,
            colors=[color],
            stroke_width=0,
            fill="inside",
            fill_colors=[color],
            fill_opacities=[opacity],
        )
        super().__init__(plot, label, mark)

    def set(self, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """Draw the band.

        Parameters
        ----------
        x : array
            The places.
        low, high : float or array
            Its edges.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Band(plot, "lockdown").set([2, 6], 0, 1)
        """
        x, *edges = np.broadcast_arrays(self.plot.x._drawable(x), low, high)
        y = np.array(edges, float)
        if self.plot.y.log:  # an edge at zero runs along the bottom
            y[y <= 0] = self.plot.y.scale.min
        known = np.isfinite(x + y.sum(axis=0))
        x, y = x[known], y[:, known]
        self._show(np.append(x, x[::-1]), np.append(y[0], y[1, ::-1]))

    def _columns(self) -> dict[str, Any]:
        half = len(self.x) // 2
        return {"x": self.x[:half], "y": self.y[:half], "y_high": self.y[half:][::-1]}

    def _key(self) -> str:
        return legend_key(
            "M2 1h20v10h-20z", f"fill:{self.color};opacity:{self.opacity + 0.1}", self.label
        )

    def _still(self, axes: Axes) -> None:
        color = on_paper(self.color)
        axes.fill(self.x, self.y, color=color, alpha=self.opacity, linewidth=0, label=self.label)
