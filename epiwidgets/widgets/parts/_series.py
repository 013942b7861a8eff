"""The things drawn in a plot. Each knows its live mark, its legend key, its still and its table."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import bqplot
import numpy as np
from numpy.typing import ArrayLike

from ._theme import INK, ON_RAMP, on_paper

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
_MARKERS = {
    "circle": ("M7.5 6a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", "o"),
    "square": ("M8 2h8v8h-8z", "s"),
    "diamond": ("M12 0l4 6l-4 6l-4-6z", "d"),
    "triangle-up": ("M12 1l5.5 10h-11z", "^"),
    "triangle-down": ("M12 11l5.5-10h-11z", "v"),
    "cross": ("M10.5 1h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z", "P"),
}
POINTS_A_PIXEL = 0.72  # stills are drawn at 100 pixels an inch


def legend_key(path: str, style: str, label: str) -> str:
    style = style.replace(ON_RAMP, INK)  # a key stands on the page, not on the ramp
    svg = f'<svg width="24" height="12"><path d="{path}" style="{style}"/></svg>'
    return f"<span>{svg}{escape(label)}</span>"


def segments(starts: ArrayLike, ends: ArrayLike) -> np.ndarray:
    """One coordinate of many separate strokes, as a single line with gaps."""
    starts, ends = np.broadcast_arrays(np.atleast_1d(starts), ends)
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()


class Series:
    """`x` and `y` are what is shown now.

    A label that starts with "_" names the series in the CSV, but not in the legend.
    """

    layer = 2  # higher layers are drawn on top
    mark: bqplot.Mark

    def __init__(self, plot: Plot, label: str, mark: bqplot.Mark) -> None:
        self.plot, self.label, self.mark = plot, label, mark
        self.x = self.y = np.empty(0)
        self.hidden = False
        plot.add(self)

    @property
    def keyed(self) -> bool:
        return self.label[:1] not in {"", "_"} and not self.hidden

    def clear(self) -> None:
        """Remove the data, but keep the legend's key, so that nothing jumps."""
        self.x = self.y = np.empty(0)
        self.mark.visible = False

    def hide(self) -> None:
        """Remove the data and the key, until the next `set`."""
        self.clear()
        self.hidden = True
        self.plot.refresh()

    def rename(self, label: str) -> None:
        self.label = label
        self.plot.refresh()

    def _show(self, x: ArrayLike, y: ArrayLike, **traits: Any) -> None:
        self.x, self.y = self.plot.x.drawable(x), self.plot.y.drawable(y)
        self.hidden = False
        if self.x.size:
            self._send(x=self.x, y=self.y, visible=True, **traits)
        else:
            self.clear()
        self.plot.refresh()

    def _send(self, **traits: Any) -> None:
        """Tell the browser what has changed, in one message."""
        with self.mark.hold_sync():
            for name, value in traits.items():
                # traitlets takes any array with a NaN in it for a new one.
                gaps = name in {"x", "y"} and getattr(self.mark, name) is not None
                if not np.array_equal(getattr(self.mark, name), value, equal_nan=gaps):
                    setattr(self.mark, name, value)

    def extent(self) -> tuple[np.ndarray, np.ndarray]:
        """The values that an axis must cover."""
        return self.x, self.y.ravel()

    def follow_limits(self) -> None:
        """Called after the axes may have changed."""

    def columns(self) -> dict[str, Any]:
        """The data, for export."""
        return {"x": self.x, "y": self.y}

    def key(self) -> str:
        """The legend's entry, in HTML."""
        return ""

    def still(self, axes: Axes) -> None:
        raise NotImplementedError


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
