"""An epidemic that dies out: its runs, its measured rate, and its plot."""

import numpy as np

from .._errors import InputError
from ..models._on_graphs.model import GraphModel
from ..models.results import Runs
from . import Axis, Line, Plot


def trial(model: GraphModel, duration: float, cases: int, points: int = 51) -> Runs:
    """Runs that start with everyone infected, and with about `cases` cases between them."""
    return model.simulate(duration, max(cases // len(model.nodes), 40), 1.0, seed=1, points=points)


def late_prevalence(runs: Runs) -> np.ndarray:
    """For each run, the mean over its second half, when the first cases no longer count."""
    return runs.prevalence[:, runs.time >= runs.time[-1] / 2].mean(axis=1)


def measured_decay(runs: Runs) -> tuple[float, float]:
    """The decay rate and two standard errors; a gap in the plot if the cases ran out too soon."""
    try:
        return runs.decay_rate(), 2 * runs.decay_error()
    except InputError:
        return np.nan, np.nan


def decay_plot(duration: float, title: str, low: float | None = 1e-3, high: float = 1.5) -> Plot:
    """On its logarithmic axis, exp(gt) is a straight line."""
    fraction = Axis("fraction infected x", low, high, log=True)
    return Plot(Axis("time t", 0, duration), fraction, title)


def show_growth(line: Line, time: np.ndarray, growth: float) -> None:
    line.set(time, np.exp(np.clip(growth * time, -30, 1)))  # off the plot by then
