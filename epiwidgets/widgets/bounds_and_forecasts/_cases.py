"""The two case studies, and the way that this lesson shows a simulation."""

import math
from collections.abc import AsyncIterator, Mapping
from typing import Any

import ipywidgets
import numpy as np

from ...models.activity_classes import ActivityClasses
from ...models.results import Runs
from .. import Axis, Plot, Task, slider
from ..parts._own_model import own_or

FLU, TWITTER = ActivityClasses.flu(), ActivityClasses.twitter()
POINTS = 121

_NAMES = {
    FLU.activity.tobytes(): ("The flu", " (days)"),
    TWITTER.activity.tobytes(): ("The Twitter trend", " (minutes)"),
}
_NODES_IN_ALL_RUNS = 130_000
_SLOW_POPULATION = 100_000

Presets = Mapping[str, Mapping[str, Any]]


def flu_or(model: ActivityClasses | None, **changes: Any) -> ActivityClasses:
    return own_or(model, ActivityClasses, lambda: FLU.replace(**changes))


def time_unit(model: ActivityClasses) -> float:
    """The power of ten that is to this model what a day is to the flu."""
    pace, flu_pace = (each.growth_rate() + 2 * each.recovery for each in (model, FLU))
    return 10.0 ** round(math.log10(flu_pace / pace)) if pace else 1.0


def case_presets(model: ActivityClasses, presets: Presets) -> Presets | None:
    """The presets, unless the controls were laid out for a model on another scale of time."""
    return presets if time_unit(model) == 1 else None


def infection_slider(model: ActivityClasses) -> ipywidgets.ValueWidget:
    return slider("infection chance β", model.infection, 0.05, 1, 0.01)


def course_plot(duration: float, title: str, **layout: Any) -> Plot:
    return Plot(Axis("time t", 0, duration), Axis("fraction infected x", 0, 1), title, **layout)


def name_of(model: ActivityClasses) -> str:
    return _NAMES.get(model.activity.tobytes(), ("The epidemic", ""))[0]


def name_time(model: ActivityClasses, *plots: Plot) -> None:
    """Put the case study's unit on the time axes."""
    _, unit = _NAMES.get(model.activity.tobytes(), ("", ""))
    for plot in plots:
        plot.x.widget.label = "time t" + unit


def runs_for(model: ActivityClasses) -> int:
    """Fewer runs of a larger population, where they all look alike."""
    return int(np.clip(_NODES_IN_ALL_RUNS // model.n, 1, 12))


async def simulations(
    task: Task, model: ActivityClasses, duration: float, initial: float = 0.01
) -> AsyncIterator[Runs]:
    """A few runs. In a large population, their opening comes first: one seed, one epidemic."""
    shares = [0.1, 0.3, 1] if model.n > _SLOW_POPULATION else [1]
    for share in task.track(shares):
        points = 1 + round(share * (POINTS - 1))
        yield await task.run(
            model.simulate, share * duration, runs_for(model), initial, seed=1, points=points
        )
