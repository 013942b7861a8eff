"""Series that stand at single places: markers and words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import bqplot
import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..colors import ON_RAMP, SIMULATION
from ._lines import Strokes
from ._series import POINTS_A_PIXEL, Series, legend_key
from ._theme import on_paper

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._plot import Plot

# bqplot's name → the legend's SVG, and matplotlib's name
_MARKERS = {
    "circle": ("M7.5 6a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", "o"),
    "square": ("M8 2h8v8h-8z", "s"),
    "diamond": ("M12 0l4 6l-4 6l-4-6z", "d"),
    "triangle-up": ("M12 1l5.5 10h-11z", "^"),
    "triangle-down": ("M12 11l5.5-10h-11z", "v"),
    "cross": ("M10.5 1h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z", "P"),
}


class Points(Series):
    """Markers, with error bars if they are given.

    Parameters
    ----------
    plot : Plot
        Where it is drawn.
    label : str
        Its name in the legend and the CSV. One that starts with "_" stays out of the legend.
    color : str
        From `epiwidgets.widgets.colors`, or as #rrggbb.
    marker : str
        "circle", "square", "diamond", "triangle-up", "triangle-down" or "cross".
    size : int
        The area, in square pixels.
    hollow : bool
        Draw only the outline.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    >>> Points(plot, "reports", marker="square").set([1, 2], [0.1, 0.2])
    """

    layer = 3
    _bars: Strokes | None = None

    def __init__(
        self,
        plot: Plot,
        label: str,
        color: str = SIMULATION,
        marker: str = "circle",
        size: int = 45,
        *,
        hollow: bool = False,
    ) -> None:
        _checks.choice("marker", marker, _MARKERS)
        self.color, self.marker, self.size, self.hollow = color, marker, size, hollow
        mark = bqplot.Scatter(
            scales=plot.scales,
            colors=[color],
            marker=marker,
            default_size=size,
            fill=not hollow,
            stroke=color if hollow else None,
            stroke_width=2 if hollow else 0,
            enable_hover=False,
        )
        super().__init__(plot, label, mark)

    def set(self, x: ArrayLike, y: ArrayLike, error: ArrayLike | None = None) -> None:
        """Draw the markers. One with a NaN is left out.

        Parameters
        ----------
        x, y : float or array
            Their places.
        error : float or array, optional
            How far an error bar reaches above and below each.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Points(plot, "simulations").set([1, 2], [0.1, 0.2], error=0.05)
        """
        x, y = np.broadcast_arrays(self.plot.x._drawable(x), self.plot.y._drawable(y))
        known = np.isfinite(x + y)
        if error is not None:
            name = f"_{self.label.lstrip('_')}: error bars"
            self._bars = self._bars or Strokes(self.plot, name, self.color, width=1.5)
            reach = np.broadcast_to(np.asarray(error, float), y.shape)[known]
            self._bars.upright(x[known], y[known] - reach, y[known] + reach)
        elif self._bars:
            self._bars.clear()
        self._show(x[known], y[known])

    def clear(self) -> None:
        super().clear()
        if self._bars:
            self._bars.clear()

    def _follow_limits(self) -> None:
        """Draw a marker on the edge whole, unless others lie beyond and would cover the labels."""
        self.mark.apply_clip = self.plot.x._excludes(self.x) or self.plot.y._excludes(self.y)

    def _key(self) -> str:
        paint = f"fill:none;stroke:{self.color};stroke-width:1.5" if self.hollow else ""
        return legend_key(_MARKERS[self.marker][0], paint or f"fill:{self.color}", self.label)

    def _still(self, axes: Axes) -> None:
        axes.scatter(
            self.x,
            self.y,
            s=self.size * POINTS_A_PIXEL**2 * 1.2,
            marker=_MARKERS[self.marker][1],
            facecolors="none" if self.hollow else on_paper(self.color),
            edgecolors=on_paper(self.color) if self.hollow else "none",
            clip_on=self.mark.apply_clip,
            label=self.label,
        )


class Text(Series):
    """Words at places in a plot.

    Parameters
    ----------
    plot : Plot
        Where they are drawn.
    color : str
        The default suits a `Heat`; on the bare plot, use `colors.INK`.
    size : int
        In pixels.
    align : str
        "start", "middle" or "end": the part of a word that stands at its place.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    >>> Text(plot).set([5], [0.5], ["persists"])
    """

    layer = 4

    def __init__(
        self, plot: Plot, color: str = ON_RAMP, size: int = 12, align: str = "middle"
    ) -> None:
        self.color, self.words = color, list[str]()
        mark = bqplot.Label(
            scales=plot.scales,
            colors=[color],
            default_size=size,
            font_weight="normal",
            align=align,
            enable_hover=False,
        )
        super().__init__(plot, "", mark)

    def set(self, x: ArrayLike, y: ArrayLike, words: Sequence[object]) -> None:
        """Write the words.

        Parameters
        ----------
        x, y : float or array
            Their places.
        words : list
            One for each place.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Text(plot).set(5, 0.5, ["persists"])
        """
        self.words = [str(word) for word in words]
        self._show(x, y, text=np.array(self.words))

    def _columns(self) -> dict[str, Any]:
        return super()._columns() | {"value": self.words}

    def _still(self, axes: Axes) -> None:
        side = {"start": "left", "middle": "center", "end": "right"}[self.mark.align]
        size = self.mark.default_size * POINTS_A_PIXEL
        for x, y, word in zip(self.x, self.y, self.words, strict=True):
            shift = self.mark.x_offset * POINTS_A_PIXEL, 0
            axes.annotate(
                word,
                (x, y),
                shift,
                textcoords="offset points",
                annotation_clip=False,
                color=on_paper(self.color),
                size=size,
                ha=side,
                va="center",
            )
