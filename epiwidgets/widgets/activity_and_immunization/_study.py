"""What the lesson's explorers share: the paper's population, and simulation at two sizes."""

import itertools
import math
from collections.abc import Awaitable, Callable, Collection, Sequence
from typing import Any, NamedTuple, TypeVar

import ipywidgets
import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Floats
from ..._errors import InputError
from ...models._immunizable import Immunizable
from ...models.activity_driven import ActivityDriven
from ...models.power_law import PowerLaw
from ...models.results import Runs, Trajectory
from ..parts._controls import button, slider
from ..parts._explorer import own_or
from ..parts._jobs import Clearable, Job, Task
from ..parts._lines import Line, Rule, Strokes
from ..parts._plot import Plot
from ..parts._points import Points
from ..parts._theme import GRAY

Case = TypeVar("Case")

RATIO = "spreading ratio R"
_ILLNESSES = 20  # the length of a run
_LONGEST = 10_000  # steps


class Size(NamedTuple):
    """Each round draws whom to immunize afresh, and adds `runs` runs to every point."""

    nodes: int  # at least
    rounds: int
    runs: int


FIGURES_2_AND_3 = Size(10_000, 50, 2)
FIGURES_4_TO_7 = Size(100_000, 50, 2)


def population_or(model: ActivityDriven | None) -> ActivityDriven:
    """The student's model or the paper's, as SIS with nobody immune."""

    def papers() -> ActivityDriven:
        return ActivityDriven(PowerLaw(2.2, 0.001).typical(5_000), 3, 0, 0.01).at_ratio(0.81)

    return own_or(model, ActivityDriven, papers).replace(immune=None, disease="SIS")


def enlarged(model: ActivityDriven, size: Size) -> ActivityDriven:
    """The population with as many copies of each node as it takes, which leaves ξ as it was."""
    return model.replace(
        activity=model.activity.repeat(math.ceil(size.nodes / len(model.nodes)) or 1)
    )


def top_ratio(model: Immunizable, wanted: float = 1.5) -> float:
    """Where the axis of R ends: in time for β to remain a probability."""
    if not model.mean_degree or not np.any(model.recovery):
        raise InputError("model must have contacts and a recovery above 0, or it has no ratio R")
    return min(max(wanted, model.spreading_ratio), model._highest_ratio())


def ratio_slider(model: Immunizable, top: float) -> ipywidgets.ValueWidget:
    step = 10.0 ** math.floor(math.log10(top / 20))
    last = min(round(top / step, 6) // 1 * step, top)
    return slider(RATIO, min(round(model.spreading_ratio, 12), top), step, last, step)


def duration_of(model: Immunizable, illnesses: int = _ILLNESSES) -> int:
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


def add_key(plot: Plot, label: str, dash: str, width: float = 2) -> None:
    """One key in the legend for lines of several colors."""
    Line(plot, label, GRAY, dash, width).set(np.nan, np.nan)


def simulated(model: ActivityDriven, size: Size, seed: int) -> Floats:
    return outcome(model.simulate(duration_of(model), size.runs, seed=seed))


def thinned(time: Floats, curve: Floats, points: int = 100) -> tuple[Floats, Floats]:
    stride = max(len(time) // points, 1)
    return time[::stride], curve[::stride]


async def survey(
    task: Task,
    size: Size,
    cases: Sequence[Case],
    measure: Callable[[Case, int, int], Any],
    show: Callable[[Case, list[Any]], None],
) -> None:
    """Measure every case in each round, so that a whole picture comes early and then sharpens.

    `measure` gets a case, a seed for choosing the immune (1 in the first round), and a seed for
    the epidemics. `show` gets a case and all its measurements so far.
    """
    results: list[list[Any]] = [[] for _ in cases]
    turns = itertools.product(range(1, size.rounds + 1), enumerate(cases))
    for seed, (draw, (index, case)) in enumerate(task.track(turns)):
        results[index].append(await task.run(measure, case, draw, seed))
        show(case, results[index])


class SizedJob(Job):
    """Runs at classroom size by itself, and once at the paper's size when `starter` is pressed."""

    def __init__(
        self,
        work: Callable[[Task, Size], Awaitable[None]],
        fills: Sequence[Clearable],
        *,
        depends: Collection[str],
        runs: int,
        paper: Size,
        label: str = "Run at the paper's size",
    ) -> None:
        super().__init__(self._run, fills, depends=depends)
        self._sized_work, self._paper, self._asked = work, paper, False
        self._in_full = False
        self._classroom = Size(0, 1, runs)
        self.starter = button(label)
        self.starter.on_click(self._ask)

    def _ask(self, _: object) -> None:
        self._asked = True
        self.start()
        self.report()

    def start(self, *, wait: bool = False) -> None:
        # "Run again" keeps the size that was cancelled; a new setting has reset the state.
        self._in_full = self._asked or (self.state == "cancelled" and self._in_full)
        self._asked = False
        super().start(wait=wait)

    async def _run(self, task: Task) -> None:
        asked = self._in_full
        if asked:
            task.say("At the paper's size, the picture sharpens round by round.")
        await self._sized_work(task, self._paper if asked else self._classroom)
        if asked:
            task.say(f"Each point now has {self._paper.rounds * self._paper.runs} runs.")


class RatioScan:
    """Outcome against R: the mean field, its threshold, and the runs' median and 95% range."""

    def __init__(self, plot: Plot, label: str, color: str, marker: str) -> None:
        self._theory = Line(plot, f"_{label}: mean field", color, "dashed")
        self._threshold = Rule(plot, f"_{label}: threshold", color, "solid", 1)
        self._ranges = Strokes(plot, f"_{label}: 95% of runs", color, width=1.2)
        self._medians = Points(plot, label, color, marker)
        self._found: dict[float, Floats] = {}
        self._drawn: ActivityDriven | None = None
        self._pinned = False
        self.ratios = np.linspace(0, plot.x.scale.max, 13)[1:]

    def pin(self, model: ActivityDriven) -> None:
        """Show the theory of the very population that is simulated, until the runs are cleared."""
        self.predict(model)
        self._pinned = True

    def predict(self, model: ActivityDriven) -> None:
        """Draw the theory, whatever the model's own infection."""
        if not self._pinned and (model := model.replace(infection=0)) != self._drawn:
            critical = model.critical_ratio()
            ratios = np.unique([0, *self.ratios, min(critical, self.ratios[-1])])
            self._theory.set(ratios, [predicted(model.at_ratio(ratio)) for ratio in ratios])
            self._threshold.at(x=critical)
            self._drawn = model

    def add(self, ratio: float, outcomes: ArrayLike) -> None:
        self._found[ratio] = np.quantile(np.ravel(outcomes), [0.025, 0.5, 0.975])
        low, median, high = np.transpose(list(self._found.values()))
        self._ranges.upright(list(self._found), low, high)
        self._medians.set(list(self._found), median)

    def clear(self) -> None:
        self._pinned = False
        self._found.clear()
        self._ranges.clear()
        self._medians.clear()
