"""Series that stand at single places: markers and words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import bqplot
import numpy as np
from numpy.typing import ArrayLike

from ..colors import ON_RAMP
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
    """Markers with an area of `size` square pixels."""

    layer = 3

    def __init__(
        self,
        plot: Plot,
        label: str,
        color: str,
        marker: str = "circle",
        size: int = 45,
        *,
        hollow: bool = False,
    ) -> None:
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

    def set(self, x: ArrayLike, y: ArrayLike) -> None:
        x, y = np.broadcast_arrays(self.plot.x.drawable(x), self.plot.y.drawable(y))
        known = np.isfinite(x + y)
        self._show(x[known], y[known])

    def follow_limits(self) -> None:
        """Draw a marker on the edge whole, unless others lie beyond and would cover the labels."""
        self.mark.apply_clip = self.plot.x.excludes(self.x) or self.plot.y.excludes(self.y)

    def key(self) -> str:
        paint = f"fill:none;stroke:{self.color};stroke-width:1.5" if self.hollow else ""
        return legend_key(_MARKERS[self.marker][0], paint or f"fill:{self.color}", self.label)

    def still(self, axes: Axes) -> None:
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
    """Words at places in the plot."""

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
        self.words = [str(word) for word in words]
        self._show(x, y, text=np.array(self.words))

    def columns(self) -> dict[str, Any]:
        return super().columns() | {"value": self.words}

    def still(self, axes: Axes) -> None:
        side = {"start": "left", "middle": "center", "end": "right"}[self.mark.align]
        size = self.mark.default_size * POINTS_A_PIXEL
        for x, y, word in zip(self.x, self.y, self.words, strict=True):
            axes.text(x, y, word, color=on_paper(self.color), size=size, ha=side, va="center")
