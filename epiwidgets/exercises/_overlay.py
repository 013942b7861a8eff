"""The picture in a building exercise's feedback: the student's output over the right one."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _pictures
from .._checks import Floats
from ._step import Outcome, Step
from ._student_code import Endless, Watched

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CURVES = 6
_ORDER = (_pictures.RED, _pictures.BLUE, _pictures.GREEN, _pictures.PURPLE, _pictures.GRAY)


def overlay(
    step: Step, outcome: Outcome, draw: Callable[..., object] | None, function: Callable[..., Any]
) -> str:
    """Markdown that holds the step's picture, if it gave numbers, and then that of `draw`."""
    parts = []
    yours, right = step._numbers(outcome.values), np.array(step._right)
    if yours is not None and yours.ndim <= 2 and yours.size:
        figure = _figure()
        if yours.ndim == 2 and (step.x is None or len(yours) > _MOST_CURVES):
            _matrices(figure, step, yours, right.astype(float))
        else:
            _curves(figure.subplots(), step, yours, right.astype(float))
        figure.suptitle(step.title, fontsize=11, parse_math=False)
        parts.append(_image(figure, "Your results, drawn over the right ones"))
    if draw:
        watched = Watched(function)
        try:
            with watched.time_limit():
                figure = at_work(draw, watched)
        except (Exception, Endless) as error:
            parts.append(f"It could not be drawn at work. {watched.explain(error)}")
        else:
            parts.append(_image(figure, "Your function at work"))
    return "\n\n".join(parts)


def at_work(draw: Callable[..., object], function: Callable[..., Any]) -> Figure:
    """What an exercise's `draw` makes of a function that has passed."""
    figure = _figure()
    ax = _pictures.axes(figure.subplots(), "", "")
    ax.set_prop_cycle(color=_ORDER)
    ax.set_xmargin(0.02)
    draw(ax, function)
    _pictures.finish(ax, from_zero=ax.dataLim.y0 >= 0)
    return figure


def _figure() -> Figure:
    from matplotlib.figure import Figure  # not pyplot, which would show it a second time

    return Figure(figsize=(6.4, 3.4), dpi=90, layout="constrained")


def _image(figure: Figure, description: str) -> str:
    file = io.BytesIO()
    figure.savefig(file, format="png")
    return f"![{description}](data:image/png;base64,{base64.b64encode(file.getvalue()).decode()})"


def _curves(ax: Axes, step: Step, yours: Floats, right: Floats) -> None:
    from matplotlib.ticker import MaxNLocator

    _pictures.axes(ax, step.xlabel, step.ylabel)
    yours, right = np.atleast_2d(yours, right)
    count = yours.shape[1]
    named = step.x is not None and isinstance(step.x[0], str)
    joined = step.x is not None and not named and count > 1
    x = np.array(step.x) if joined else np.arange(count)
    theory: dict[str, Any] = {"color": _pictures.THEORY}
    for row in range(len(yours)):
        hide = "_" if row else ""  # one entry in the legend for all rows
        if joined:
            ax.plot(x, right[row], label=f"{hide}expected", **theory)
        else:
            ax.hlines(right[row], x - 0.3, x + 0.3, label=f"{hide}expected", **theory)
        if step.runs:
            low, high = (np.atleast_2d(edge)[row] for edge in step._band)
            band: Any = dict(theory, alpha=0.15, linewidth=0, label=f"{hide}allowed by chance")
            if joined:
                ax.fill_between(x, low, high, **band)
            else:
                ax.bar(x, high - low, 0.6, low, **band)
        label = f"{hide}yours" + (f", mean of {step.runs:,} runs" if step.runs else "")
        size = 6 if count <= 30 else 3
        ax.plot(x, yours[row], "o", color=_pictures.SIMULATION, markersize=size, label=label)
    ax.use_sticky_edges = False
    ax.margins(0.03 if joined else 0.5 / count, 0.08)
    if not joined and (step.x is not None or count == 1):
        ax.set_xticks(x, [""] if step.x is None else list(map(str, step.x)))
    elif not joined:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    _pictures.finish(ax, from_zero=bool(min(yours.min(), right.min()) >= 0))


def _matrices(figure: Figure, step: Step, yours: Floats, right: Floats) -> None:
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.ticker import MaxNLocator

    colors = LinearSegmentedColormap.from_list("signed", [_pictures.BLUE, "white", _pictures.RED])
    reach = max(np.abs(yours).max(), np.abs(right).max()) or 1
    panels = figure.subplots(1, 2, sharey=True)
    for ax, matrix, title in zip(panels, (yours, right), ("yours", "expected"), strict=True):
        image = ax.imshow(matrix, cmap=colors, vmin=-reach, vmax=reach, aspect="auto")
        ax.set_title(title, fontsize=10)
        ax.set_xlabel(step.xlabel or "column")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True))
    panels[0].set_ylabel(step.ylabel or "row")
    if (wrong := step._misses(yours)).any():
        rows, columns = np.nonzero(wrong)
        panels[0].scatter(columns, rows, min(40, 4000 / wrong.size), _pictures.ON_RAMP, marker="x")
        panels[0].set_title("yours (× differs)", fontsize=10)
    figure.colorbar(image, ax=panels)
