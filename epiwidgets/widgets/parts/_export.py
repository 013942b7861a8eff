"""An explorer without its kernel: a still picture, and a table of what is drawn."""

import io
import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerTuple
from PIL import Image

from ..._pictures import percent_tick
from ._axis import Axis
from ._plot import Plot, plots_a_row

_WIDTH, _AROUND_A_PLOT = 900, 84  # pixels
_STYLE = {
    "font.size": 8.5,
    "text.parse_math": False,  # a dollar sign in a node's name is just that
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#8c8c8c",
    "xtick.minor.size": 0,
    "ytick.minor.size": 0,
}
_COLUMNS = ["plot", "series", "x_axis", "y_axis", "x", "y", "y_high", "value", "node"]


def table(plots: Sequence[Plot]) -> pd.DataFrame:
    """A row for each point that is drawn."""
    parts = [
        pd.DataFrame(series._columns())
        .dropna(subset=["x", "y"])
        .assign(
            plot=plot.title,
            series=series.label.lstrip("_"),
            x_axis=plot.x.label,
            y_axis=plot.y.label,
        )
        for plot in plots
        for series in plot.series
        if series.x.size
    ]
    return pd.concat(parts or [pd.DataFrame()], ignore_index=True).reindex(columns=_COLUMNS)


def still(title: str, summary: str, plots: Sequence[Plot]) -> bytes:
    """A PNG of the plots under their title and sentence, laid out as in a wide window."""
    small = io.BytesIO()  # a palette makes a lesson a third of the size
    whole = picture(plots, heading=(title, summary))
    # One round of k-means moves the palette onto large areas, whose pale tints would turn gray.
    whole.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=10**9).save(small, "png")
    return small.getvalue()


def picture(
    plots: Sequence[Plot],
    width: int = _WIDTH,
    scale: float = 1,
    heading: tuple[str, str] | None = None,
) -> Image.Image:
    """The plots at `width` pixels, with `scale` dots to a pixel. `heading`: title and sentence."""
    rows = _rows(plots)
    heights = [max(plot.height for plot in row) + _AROUND_A_PLOT for row in rows]
    sentence = textwrap.fill(heading[1], 135) if heading else ""
    header = 44 + 14 * max(len(sentence.splitlines()), 2) if heading else 0
    total = header + sum(heights)
    with rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure((width / 100, total / 100), dpi=100 * scale, facecolor="white")
        if heading:
            figure.text(0.012, 1 - 8 / total, heading[0], size=11.5, weight="bold", va="top")
            figure.text(0.012, 1 - 32 / total, sentence, va="top")
        top = total - header
        # Margins are set by hand: an automatic layout would draw everything twice.
        for row, height in zip(rows, heights, strict=True):
            room = width / len(row)
            for column, plot in enumerate(row):
                margin = plot.figure.fig_margin
                left = column * room + margin["left"] + 4
                inner = room - margin["left"] - margin["right"] - 4
                bottom = top - 22 - plot.height + margin["bottom"]
                tall = plot.height - margin["bottom"] - margin["top"]
                axes = figure.add_axes((left / width, bottom / total, inner / width, tall / total))
                _draw(plot, axes)
                anchor = (column + 0.5) * room / width, (top - 20 - plot.height) / total
                _legend(axes, anchor, room)
            top -= height
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _rows(plots: Sequence[Plot]) -> list[list[Plot]]:
    most = plots_a_row(plots)
    rows: list[list[Plot]] = []
    for plot in plots:
        if not rows or plot.wide or rows[-1][0].wide or len(rows[-1]) == most:
            rows.append([])
        rows[-1].append(plot)
    return rows


def _draw(plot: Plot, axes: Axes) -> None:
    axes.set(xscale="log" if plot.x.log else "linear", yscale="log" if plot.y.log else "linear")
    axes.set(xlim=(plot.x.scale.min, plot.x.scale.max), ylim=(plot.y.scale.min, plot.y.scale.max))
    axes.set_title(plot.title, size=9, weight="bold", y=1.01)
    for order, series in enumerate(plot.series):
        if series.x.size:
            before = set(axes.get_children())
            series._still(axes)
            for artist in set(axes.get_children()) - before:
                artist.set_zorder(order + 1)
    if not plot.framed:
        axes.set_axis_off()
        return
    axes.minorticks_off()
    for axis, side in ((plot.x, axes.xaxis), (plot.y, axes.yaxis)):
        side.set_ticks(axis.widget.tick_values, _tick_labels(axis))
        side.set_label_text(axis.label)
        side.set_visible(axis.widget.visible)
        if not axis.names:
            side.grid(alpha=0.3)
    axes.set_axisbelow(True)


def _tick_labels(axis: Axis) -> Sequence[str]:
    ticks = axis.widget.tick_values
    return (
        axis.names
        or axis._powers()
        or [percent_tick(tick) if axis.percent else f"{tick:,g}" for tick in ticks]
    )


def _legend(axes: Axes, anchor: tuple[float, float], width: float) -> None:
    labels: dict[str, tuple[Artist, ...]] = {}
    for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
        labels[label] = (*labels.get(label, ()), handle)  # several, where lines share a key
    if labels:
        axes.legend(
            list(labels.values()),
            list(labels),
            handler_map={tuple: HandlerTuple(None, pad=0.15)},
            handlelength=2 if max(map(len, labels.values())) == 1 else 3.2,
            loc="upper center",
            bbox_to_anchor=anchor,
            bbox_transform=axes.figure.transFigure,
            ncols=max(1, int(width // (6.2 * max(map(len, labels)) + 48))),
            frameon=False,
            fontsize=8,
            labelspacing=0.25,
            columnspacing=1.2,
            markerscale=0.8,
        )
