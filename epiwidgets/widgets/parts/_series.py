"""A thing drawn in a plot. It knows its live mark, its legend key, its still and its table."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

import bqplot
import numpy as np
from numpy.typing import ArrayLike

from ..colors import INK, ON_RAMP

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._plot import Plot

POINTS_A_PIXEL = 0.72  # stills are drawn at 100 pixels an inch


def legend_key(path: str, style: str, label: str) -> str:
    style = style.replace(ON_RAMP, INK)  # a key stands on the page, not on the ramp
    svg = f'<svg width="24" height="12"><path d="{path}" style="{style}"/></svg>'
    return f"<span>{svg}{escape(label)}</span>"


class Series:
    """`x` and `y` are what is shown now.

    A label that starts with "_" names the series in the CSV, but not in the legend.
    """

    layer = 2  # higher layers are drawn on top
    mark: bqplot.Mark
    _shared_key = ""

    def __init__(self, plot: Plot, label: str, mark: bqplot.Mark) -> None:
        self.plot, self.label, self.mark = plot, label, mark
        self.x = self.y = np.empty(0)
        self.hidden = False
        plot._add(self)

    @property
    def _legend_label(self) -> str:
        return self._shared_key or self.label

    @property
    def _keyed(self) -> bool:
        return self._legend_label[:1] not in {"", "_"} and not self.hidden

    def clear(self) -> None:
        """Remove the data, but keep the legend's key, so that nothing jumps.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot, Line
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Line(plot, "theory").clear()
        """
        self.x = self.y = np.empty(0)
        self.mark.visible = False

    def hide(self) -> None:
        """Remove the data and the key, until there are data again.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot, Line
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Line(plot, "theory").hide()
        """
        self.clear()
        self.hidden = True
        self.plot._refresh()

    def rename(self, label: str) -> None:
        """Change the label.

        Parameters
        ----------
        label : str
            As in the constructor.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot, Line
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> Line(plot, "theory").rename("bound")
        """
        self.label = label
        self.plot._refresh()

    def _show(self, x: ArrayLike, y: ArrayLike, **traits: Any) -> None:
        self.x, self.y = self.plot.x._drawable(x), self.plot.y._drawable(y)
        self.hidden = False
        if self.x.size:
            self._send(x=self.x, y=self.y, visible=True, **traits)
        else:
            self.clear()
        self.plot._refresh()

    def _send(self, **traits: Any) -> None:
        """Tell the browser what has changed, in one message."""
        with self.mark.hold_sync():
            for name, value in traits.items():
                # traitlets takes any array with a NaN in it for a new one.
                gaps = name in {"x", "y"} and getattr(self.mark, name) is not None
                if not np.array_equal(getattr(self.mark, name), value, equal_nan=gaps):
                    setattr(self.mark, name, value)

    def _extent(self) -> tuple[np.ndarray, np.ndarray]:
        """The values that an axis must cover."""
        return self.x, self.y.ravel()

    def _follow_limits(self) -> None:
        """Called after the axes may have changed."""

    def _columns(self) -> dict[str, Any]:
        """The data, for export."""
        return {"x": self.x, "y": self.y}

    def _key(self) -> str:
        """The legend's entry, in HTML."""
        return ""

    def _still(self, axes: Axes) -> None:
        raise NotImplementedError
