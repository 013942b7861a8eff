"""Series that are drawn with a line: curves, rules, bars and bands."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bqplot
import numpy as np
from numpy.typing import ArrayLike

from ..colors import INK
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
    """A curve. NaN leaves a gap."""

    def __init__(
        self,
        plot: Plot,
        label: str,
        color: str,
        dash: str = "solid",
        width: float = 2,
        opacity: float = 1,
    ) -> None:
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
        """`y` may hold several curves as rows."""
        if np.ndim(y) == 2:
            rows = np.pad(np.asarray(y, float), ((0, 0), (0, 1)), constant_values=np.nan)
            x, y = np.tile(np.append(x, np.nan), len(rows)), rows.ravel()
        self._show(x, y)

    def key(self) -> str:
        style = f"stroke:{self.color};stroke-width:{min(self.width, 9)};"
        style += f"stroke-dasharray:{_DASHES[self.dash][0]};opacity:{max(self.opacity, 0.5)}"
        return legend_key("M0 6h24", style, self.label)

    def still(self, axes: Axes) -> None:
        axes.plot(
            self.x,
            self.y,
            color=on_paper(self.color),
            linestyle=_DASHES[self.dash][1],
            linewidth=self.width * POINTS_A_PIXEL,
            alpha=self.opacity,
            solid_capstyle="butt",
            label=self.label,
        )


class Rule(Line):
    """Lines right across the plot, at the given `x` or the given `y`."""

    _where: tuple[np.ndarray, bool] | None = None

    def at(self, *, x: ArrayLike | None = None, y: ArrayLike | None = None) -> None:
        upright = x is not None
        place = self.plot.x.drawable(x) if x is not None else self.plot.y.drawable(np.asarray(y))
        self._where, self.hidden = (place, upright), False
        self.plot.refresh()

    def clear(self) -> None:
        self._where = None
        super().clear()

    def follow_limits(self) -> None:
        """Span the other axis, whatever its limits have become."""
        if self._where:
            place, upright = self._where
            scale = (self.plot.y if upright else self.plot.x).scale
            along = segments(np.full(len(place), scale.min), scale.max)
            across = segments(place, place)
            self.x, self.y = (across, along) if upright else (along, across)
            self._send(x=self.x, y=self.y, visible=True)

    def extent(self) -> tuple[np.ndarray, np.ndarray]:
        place, upright = self._where or (np.empty(0), True)
        return (place, np.empty(0)) if upright else (np.empty(0), place)


class Cursor(Rule):
    """The rule that marks where a control stands."""

    def __init__(self, plot: Plot, label: str) -> None:
        super().__init__(plot, label, INK, "dotted", 1.5)


class Strokes(Line):
    """Separate straight strokes: bars if they are wide, error bars if they are thin."""

    def upright(self, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        x, low, high = np.broadcast_arrays(x, low, high)
        self._show(segments(x, x), segments(low, high))

    def level(self, y: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        y, low, high = np.broadcast_arrays(y, low, high)
        self._show(segments(low, high), segments(y, y))


class Band(Series):
    """The area between two curves."""

    layer = 1

    def __init__(self, plot: Plot, label: str, color: str, opacity: float = 0.22) -> None:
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
        x, *edges = np.broadcast_arrays(self.plot.x.drawable(x), low, high)
        y = np.array(edges, float)
        if self.plot.y.log:  # an edge at zero runs along the bottom
            y[y <= 0] = self.plot.y.scale.min
        known = np.isfinite(x + y.sum(axis=0))
        x, y = x[known], y[:, known]
        self._show(np.append(x, x[::-1]), np.append(y[0], y[1, ::-1]))

    def columns(self) -> dict[str, Any]:
        half = len(self.x) // 2
        return {"x": self.x[:half], "y": self.y[:half], "y_high": self.y[half:][::-1]}

    def key(self) -> str:
        return legend_key(
            "M2 1h20v10h-20z", f"fill:{self.color};opacity:{self.opacity + 0.1}", self.label
        )

    def still(self, axes: Axes) -> None:
        color = on_paper(self.color)
        axes.fill(self.x, self.y, color=color, alpha=self.opacity, linewidth=0, label=self.label)
