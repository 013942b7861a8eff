"""Sizes and ranges that suit whatever recording the student brings."""

from __future__ import annotations

import math
from collections.abc import Sequence

import ipywidgets
import numpy as np

from ...data import datasets
from ...models.replay import Replay
from ...models.results import Runs
from .. import Axis, Line, Plot, Points, Rule, Text, log_slider
from ..colors import GRAY, INK
from ..parts._controls import mean_of
from ..parts._own_model import own_or
from ._clock import step_name

_MOST_POINTS = 400


def replay_or_messages(model: Replay | None) -> Replay:
    """Rates that differ between nodes are replaced by their means."""
    model = own_or(model, Replay, lambda: Replay(datasets.messages(), 86_400, 0.3, 0.1))
    return model.replace(infection=mean_of(model.infection), recovery=mean_of(model.recovery))


def busy_weeks() -> Replay:
    """Six weeks of the messages in which the epidemic lasts, at three times their threshold."""
    return Replay(datasets.messages().between("2004-04-29", "2004-06-10"), "1 day", 0.15, 0.1)


def infection_slider(model: Replay) -> ipywidgets.ValueWidget:
    infection = mean_of(model.infection) or 1e-3
    return log_slider(
        "infection chance β", infection, 10 ** math.floor(math.log10(infection / 2)), 1
    )


def playing_length(model: Replay) -> int:
    """In steps. A very short recording counts several times as one playing."""
    return model.period * math.ceil(40 / model.period)


def simulate(model: Replay, playings: int = 1, initial: float = 0.1) -> Runs:
    """Fewer runs of a larger recording."""
    duration = playings * playing_length(model)
    n = len(model.nodes)
    meetings = duration * n * model.mean_degree / 2
    runs = int(np.clip(min(8e4 / n, 4e6 / meetings, 2e6 / duration), 4, 1_000))
    return model.simulate(duration, runs, initial, seed=1)


def course_plot(model: Replay) -> Plot:
    return Plot(Axis(step_name(model), 0), Axis("fraction infected x", 0), "Mean of simulations")


def draw_mean(line: Line, runs: Runs) -> None:
    stride = len(runs.time) // _MOST_POINTS + 1
    line.plot.x.set(0, runs.time[-1])
    line.set(runs.time[::stride], runs.mean[::stride])


class Ladder(Plot):
    """One number for each of a few named rows, the first on top."""

    def __init__(self, x: Axis, title: str, rows: Sequence[tuple[str, str, str]]) -> None:
        """Each row has a name, a color and a marker."""
        super().__init__(x, Axis("", names=[name for name, *_ in reversed(rows)]), title)
        Rule(self, "", GRAY, "dotted", 1).at(y=range(len(rows)))
        self.points = [Points(self, "", color, marker, 110) for _, color, marker in rows]
        self.numbers = [Text(self, INK) for _ in rows]

    def values(self) -> list[float]:
        return [float(points.x[0]) for points in self.points]

    def show(self, row: int, value: float, text: str) -> None:
        height = len(self.points) - 1 - row
        self.points[row].set(value, height)
        if self.points[row].x.size:
            self.numbers[row].set(value, height + 0.3, [text])
        else:
            self.numbers[row].clear()
