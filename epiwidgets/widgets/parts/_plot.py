"""A themed bqplot figure, with its legend underneath, clear of the data."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import bqplot
import ipywidgets
import numpy as np
from matplotlib.image import imsave

from ._axis import Axis

if TYPE_CHECKING:
    from ._series import Series

_PIXELS_A_LETTER = 6.6


def plots_a_row(plots: Sequence[Plot]) -> int:
    """In a wide window."""
    return 2 if sum(not plot.wide for plot in plots) % 3 else 3


class Plot:
    """Series add themselves. `wide` takes a whole row; `framed=False` hides the axes."""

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
        self.series: list[Series] = []
        self._fail: Callable[[Exception], None] | None = None  # set by the explorer
        self._clicks: list[bqplot.Image] = []
        left = int(_PIXELS_A_LETTER * max(map(len, y.names))) + 16 if y.names else 66
        x.widget.label_offset, y.widget.label_offset = "36px", f"{left - 13}px"
        y.widget.side, x.short = "left", bool(y.names) and not wide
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
        x.on_change = y.on_change = self.refresh

    def retitle(self, title: str) -> None:
        self.title = title
        self._heading.value = f'<div class="ew-heading">{escape(title)}</div>'

    def add(self, series: Series) -> None:
        self.series = sorted([*self.series, series], key=lambda each: each.layer)
        self._stack()
        self.refresh()

    def on_click(self, callback: Callable[[float, float], None]) -> None:
        """Report each click in data coordinates, through a clear image on top of everything."""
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
        self.refresh()

    def refresh(self) -> None:
        """Bring the limits and the legend in line with the data."""
        for index, axis in enumerate((self.x, self.y)):
            if axis.follows_data:
                axis.fit(np.concatenate([[], *(each.extent()[index] for each in self.series)]))
        for series in self.series:
            series.follow_limits()
        for cover in self._clicks:
            cover.x, cover.y = ([axis.scale.min, axis.scale.max] for axis in (self.x, self.y))
        keys = "".join(each.key() for each in self.series if each.keyed)
        self._legend.value = f'<div class="ew-legend">{keys}</div>'

    def _stack(self) -> None:
        self.figure.marks = [series.mark for series in self.series] + self._clicks
