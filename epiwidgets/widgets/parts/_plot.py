"""A themed bqplot figure, with its legend underneath, clear of the data."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import bqplot
import ipywidgets
import numpy as np
from matplotlib.image import imsave

from ._axis import Axis

_PIXELS_A_LETTER = 6.6


def plots_a_row(plots: Sequence[Plot]) -> int:
    """In a wide window."""
    return 2 if sum(not plot.wide for plot in plots) % 3 else 3


class Plot:
    """A pair of axes, with a legend underneath. A series joins the plot that it is given.

    Parameters
    ----------
    x, y : Axis
        Across, and up.
    title : str
        A few words above it.
    height : int
        In pixels.
    wide : bool
        Take a whole row.
    framed : bool
        Whether the axes are shown.

    Examples
    --------
    >>> from epiwidgets.widgets import Axis, Plot
    >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
    """

    def __init__(
        self,
        x: Axis,
        y: Axis,
        title: str = "",
        *,
        height: int = 270,
        wide: bool = False,
        framed: bool = True,
    ) -> None:
        self.x, self.y, self.height, self.wide, self.framed = x, y, height, wide, framed
        self.scales = {"x": x.scale, "y": y.scale}
        self.series: list[Any] = []  # each a Series
        self._fail: Callable[[Exception], None] | None = None  # set by the explorer
        self._clicks: list[bqplot.Image] = []
        left = int(_PIXELS_A_LETTER * max(map(len, y.names))) + 16 if y.names else 66
        x.widget.label_offset, y.widget.label_offset = "36px", f"{left - 13}px"
        y.widget.side, x._short = "left", bool(y.names) and not wide
        margins = (8, 20, 44, left) if framed else (4, 4, 4, 4)
        self.figure = bqplot.Figure(
            axes=[x.widget, y.widget] if framed else [],
            fig_margin=dict(zip(("top", "right", "bottom", "left"), margins, strict=True)),
            padding_y=0,
            display_toolbar=False,
            layout={"width": "auto", "height": f"{height}px", "margin": "0"},
        )
        self._heading, self._legend = ipywidgets.HTML(), ipywidgets.HTML()
        self.widget = ipywidgets.VBox([self._heading, self.figure, self._legend])
        if wide:
            self.widget.add_class("ew-wide")
        self.retitle(title)
        x._on_change = y._on_change = self._refresh

    def retitle(self, title: str) -> None:
        """Change the title.

        Parameters
        ----------
        title : str
            Plain text.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> plot.retitle("Day 5")
        """
        self.title = title
        self._heading.value = f'<div class="ew-heading">{escape(title)}</div>'

    def _add(self, series: Any) -> None:
        self.series = sorted([*self.series, series], key=lambda each: each.layer)
        self._stack()
        self._refresh()

    def on_click(self, callback: Callable[[float, float], None]) -> None:
        """Report each click. Offer a control that does the same, for those who use a keyboard.

        Parameters
        ----------
        callback : function
            It gets x and y, in the units of the axes.

        Examples
        --------
        >>> from epiwidgets.widgets import Axis, Plot
        >>> plot = Plot(Axis("time t", 0, 10), Axis("fraction infected x", 0, 1))
        >>> plot.on_click(lambda x, y: print(x, y))
        """
        clear = io.BytesIO()
        imsave(clear, np.zeros((1, 1, 4)), format="png")
        cover = bqplot.Image(image=ipywidgets.Image(value=clear.getvalue()), scales=self.scales)

        def clicked(_: object, event: dict[str, Any]) -> None:
            try:
                callback(event["data"]["click_x"], event["data"]["click_y"])
            except Exception as error:
                if self._fail is None:
                    raise
                self._fail(error)

        cover.on_element_click(clicked)
        self._clicks.append(cover)
        self.widget.add_class("ew-clickable")
        self._stack()
        self._refresh()

    def _refresh(self) -> None:
        """Bring the limits and the legend in line with the data."""
        for index, axis in enumerate((self.x, self.y)):
            if axis._follows_data:
                axis._fit(np.concatenate([[], *(each._extent()[index] for each in self.series)]))
        for series in self.series:
            series._follow_limits()
        for cover in self._clicks:
            cover.x, cover.y = ([axis.scale.min, axis.scale.max] for axis in (self.x, self.y))
        keys: dict[object, str] = {}
        for series in filter(lambda each: each._keyed, self.series):
            name, key = series._shared_key or series, series._key()
            # Lines that share a key put their strokes side by side, before its one label.
            keys[name] = (
                key.replace("<span>", keys[name].rpartition("</svg>")[0] + "</svg>", 1)
                if name in keys
                else key
            )
        self._legend.value = f'<div class="ew-legend">{"".join(keys.values())}</div>'

    def _stack(self) -> None:
        self.figure.marks = [series.mark for series in self.series] + self._clicks
