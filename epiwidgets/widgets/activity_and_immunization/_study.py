"""What the lesson's explorers share: the paper's population, its outcomes, and their axes."""

import math

import ipywidgets
import numpy as np

from ..._checks import Floats
from ..._errors import InputError
from ...models._in_steps.ratio import RatioModel
from ...models.activity_driven import ActivityDriven
from ...models.power_law import PowerLaw
from ...models.results import Runs, Trajectory
from .. import slider
from ..parts._own_model import own_or

RATIO = "spreading ratio R"
_LONGEST = 10_000  # steps


def population_or(model: ActivityDriven | None) -> ActivityDriven:
    """The student's model or the paper's, as SIS with nobody immune."""

    def papers() -> ActivityDriven:
        return ActivityDriven(PowerLaw(2.2, 0.001).typical(5_000), 3, 0, 0.01).at_ratio(0.81)

    return own_or(model, ActivityDriven, papers).replace(immune=None, disease="SIS")


def top_ratio(model: RatioModel, wanted: float = 1.5) -> float:
    """Where the axis of R ends: in time for β to remain a probability."""
    if not model.mean_degree or not np.any(model.recovery):
        raise InputError("model must have contacts and a recovery above 0, or it has no ratio R")
    highest = model.mean_degree / float(np.mean(model.recovery))
    return min(max(wanted, model.spreading_ratio), highest)


def ratio_slider(model: RatioModel, top: float) -> ipywidgets.ValueWidget:
    step = 10.0 ** math.floor(math.log10(top / 20))
    last = min(round(top / step, 6) // 1 * step, top)
    return slider(RATIO, min(round(model.spreading_ratio, 12), top), step, last, step)


def duration_of(model: RatioModel, illnesses: int = 20) -> int:
    return min(round(illnesses / float(np.mean(model.recovery))), _LONGEST)


def outcome(result: Runs | Trajectory) -> Floats:
    """For each run, the late prevalence; in SIR, the fraction that was ever infected."""
    prevalence = np.atleast_2d(result.prevalence)
    if result.recovered is not None:
        return prevalence[:, -1] + np.atleast_2d(result.recovered)[:, -1]
    return prevalence[:, 3 * len(result.time) // 4 :].mean(axis=1)


def predicted(model: ActivityDriven) -> float:
    return float(outcome(model.mean_field(duration_of(model)))[0])


def ceiling(model: ActivityDriven, top: float) -> float:
    """A round number above the outcome at every R, for an axis that need not move."""
    return min(math.ceil(10 * predicted(model.at_ratio(top)) + 0.2) / 10, 1)


def thinned(time: Floats, curve: Floats, points: int = 100) -> tuple[Floats, Floats]:
    stride = max(len(time) // points, 1)
    return time[::stride], curve[::stride]
