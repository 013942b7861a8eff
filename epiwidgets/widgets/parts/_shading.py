"""Series that show a value by a shade."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import bqplot
import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex
from numpy.typing import ArrayLike

from ..colors import GRAY
from ._series import POINTS_A_PIXEL, Series, legend_key

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._plot import Plot


def _ramp_key(label: str, ramp: Sequence[str], low: float, high: float) -> str:
    style = f"width:70px;height:10px;outline:1px solid {GRAY};"
    style += f"background:linear-gradient(to right,{','.join(ramp)})"
    return f'<span>{escape(label)}: {low:.3g}<i style="{style}"></i>{high:.3g}</span>'


class Bubbles(Series):
    """Markers whose shade and size both show a value from 0 to `high`."""

    layer = 3

    def __init__(
        self,
        plot: Plot,
        label: str,
        ramp: Sequence[str],
        high: float = 1,
        size: int = 480,
        smallest: float = 0.35,
    ) -> None:
        self.ramp, self.high, self.value = ramp, high, np.empty(0)
        self._smallest = smallest  # the share of `size` at the value 0
        self._shades = LinearSegmentedColormap.from_list("", ramp)
        scales = plot.scales | {"size": bqplot.LinearScale(min=0, max=1)}
        mark = bqplot.Scatter(
            scales=scales, default_size=size, stroke=GRAY, stroke_width=1, enable_hover=False
        )
        super().__init__(plot, label, mark)

    def set(self, x: ArrayLike, y: ArrayLike, value: ArrayLike) -> None:
        """Draw the markers.

        Parameters
        ----------
        x, y : array
            Their places.
        value : array
            What each one's shade and size show.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot, colors
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Bubbles(plot, "risk", colors.HEAT).set([2, 8], [0.5, 0.5], [0.1, 0.9])
        """
        self.value = np.asarray(value, float)
        share = np.clip(self.value / (self.high or 1), 0, 1)
        colors = [to_hex(shade) for shade in self._shades(share)]
        self._show(x, y, colors=colors, size=self._smallest + (1 - self._smallest) * share)

    def _columns(self) -> dict[str, Any]:
        return super()._columns() | {"value": self.value}

    def _key(self) -> str:
        return _ramp_key(self.label, self.ramp, 0, self.high)

    def _still(self, axes: Axes) -> None:
        area = self.mark.size * self.mark.default_size * POINTS_A_PIXEL**2 * 1.2
        axes.scatter(self.x, self.y, s=area, c=self.mark.colors, edgecolors=GRAY, linewidths=0.7)
        for share in (0, 1):
            label = f"{self.label}: {share * self.high:.3g}"
            axes.scatter([], [], color=self._shades(float(share)), edgecolors=GRAY, label=label)


class Heat(Series):
    """A map: a grid of shaded cells.

    Parameters
    ----------
    plot : Plot
        Where it is drawn.
    label : str
        What the shade means.
    ramp : list of str
        Colors from low to high, such as `colors.HEAT`.
    low, high : float
        The values at the ends of the ramp.
    names : list of str
        Make the values 0, 1, 2, … categories, one for each color.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot, colors
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    >>> heat = Heat(plot, "late fraction infected", colors.HEAT)
    """

    layer = 0

    def __init__(
        self,
        plot: Plot,
        label: str,
        ramp: Sequence[str],
        low: float = 0,
        high: float = 1,
        names: Sequence[str] = (),
    ) -> None:
        self.ramp, self.names, self.value = ramp, names, np.empty((0, 0))
        self.low: float = 0 if names else low
        self.high: float = len(names) - 1 if names else high
        # HeatMap paints NaN like a number, so empty cells get a clear color of their own, at -1.
        shades = bqplot.ColorScale(colors=["rgba(0,0,0,0)", *ramp], min=-1, max=len(ramp) - 1)
        mark = bqplot.HeatMap(
            scales=plot.scales | {"color": shades}, color=-np.ones((2, 2)), visible=False
        )
        super().__init__(plot, label, mark)

    def set(self, x: ArrayLike, y: ArrayLike, value: ArrayLike) -> None:
        """Shade the cells. Those with NaN stay empty.

        Parameters
        ----------
        x, y : array
            The cells' centers, ascending.
        value : matrix
            A row for each y.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot, colors
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Heat(plot, "level", colors.HEAT).set([2, 8], [0.2, 0.8], [[0, 0.1], [0.3, 0.9]])
        """
        self.value = np.array(value, float)
        share = np.clip((self.value - self.low) / ((self.high - self.low) or 1), 0, 1)
        self._show(x, y, color=np.nan_to_num(share * (len(self.ramp) - 1), nan=-1))

    def _columns(self) -> dict[str, Any]:
        x, y = np.meshgrid(self.x, self.y)
        return {"x": x.ravel(), "y": y.ravel(), "value": self.value.ravel()}

    def _key(self) -> str:
        if not self.names:
            return _ramp_key(self.label, self.ramp, self.low, self.high)
        return "".join(
            legend_key("M2 1h20v10h-20z", f"fill:{color};stroke:{GRAY}", name)
            for color, name in zip(self.ramp, self.names, strict=True)
        )

    def _still(self, axes: Axes) -> None:
        shades = LinearSegmentedColormap.from_list("", self.ramp)
        axes.pcolormesh(self.x, self.y, self.value, cmap=shades, vmin=self.low, vmax=self.high)
        ends = [f"{self.label}: {value:.3g}" for value in (self.low, self.high)]
        keys = self.names or ends
        for name, share in zip(keys, np.linspace(0, 1, len(keys)), strict=True):
            axes.fill([], [], facecolor=shades(share), edgecolor=GRAY, label=name)
