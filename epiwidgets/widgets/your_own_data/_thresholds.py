"""What summaries and shuffles of a recording do to its threshold."""

from __future__ import annotations

import math

import ipywidgets
import numpy as np

from ...models.replay import Replay
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, log_slider
from ..colors import GRAY, GREEN, ORANGE, PURPLE, SIMULATION, THEORY
from ..parts._controls import mean_of
from ..parts._words import significant
from ._clock import spoken
from ._shared import (
    Ladder,
    course_plot,
    draw_mean,
    infection_slider,
    playing_length,
    replay_or_messages,
    simulate,
)

_SLOWEST, _FASTEST = 10**-1.7, 10**-0.3  # about 0.02 and 0.5, with 0.1 on a step of the slider


def _recovery_slider(model: Replay) -> ipywidgets.ValueWidget:
    return log_slider("recovery chance δ", mean_of(model.recovery) or _SLOWEST, _SLOWEST, _FASTEST)


class Thresholds(Explorer):
    """The thresholds of three summaries of a recording, beside its own and beside simulation."""

    _ROWS = (
        ("aggregated", GRAY, "square", "dotted"),
        ("averaged", GREEN, "diamond", "dash_dotted"),
        ("activity-driven", PURPLE, "triangle-up", "dashed"),
        ("replay", THEORY, "circle", "solid"),
    )

    def __init__(self, model: Replay | None = None) -> None:
        model = replay_or_messages(model)
        # The threshold of each summary is in proportion to δ.
        unit = model.replace(recovery=1)
        summaries = unit.aggregated(), unit.averaged(), unit.activity_driven()
        self._per_recovery = np.array([summary.threshold() for summary in summaries])
        recovery = _recovery_slider(model)
        known = self._per_recovery[np.isfinite(self._per_recovery)]
        low = known.min(initial=1) * 10**recovery.min / 3
        high = max(known.max(initial=1) * 10**recovery.max, 1) * 3
        rows = [row[:3] for row in self._ROWS]
        roomy = Axis("threshold", low / 2, high, log=True)  # the lowest number is the longest
        self._ladder = Ladder(roomy, "Four thresholds", rows)
        scan = Plot(
            Axis("infection chance β", low, 1.1, log=True),
            Axis("late fraction infected", 0),
            "Simulations of the replay",
        )
        self._rules = [Rule(scan, name, color, dash) for name, color, _, dash in self._ROWS]
        self._late = Points(scan, "simulations", SIMULATION)
        own = [self._rules[3], self._ladder.points[3], self._ladder.numbers[3]]
        super().__init__(
            "Which summary of the recording gets the threshold right?",
            model,
            {"recovery": recovery},
            [self._ladder, scan],
            jobs=[Job(self._solve, own), Job(self._scan, [self._late])],
        )

    def _summaries(self) -> np.ndarray:
        return self._per_recovery * self.value("recovery")

    def _mark(self, row: int, threshold: float) -> None:
        self._ladder.show(row, threshold, significant(threshold))
        self._rules[row].at(x=threshold if threshold <= 1 else [])

    def draw(self) -> str:
        for row, threshold in enumerate(self._summaries()):
            self._mark(row, threshold)
        steps, step = 1 / self.value("recovery"), self.base.step
        # A step of whole minutes is taken as a sign that the times are in seconds.
        length = f"{steps:.3g} steps" if step % 60 else spoken(steps * step)
        return f"An illness lasts {length} on average."

    async def _solve(self, task: Task) -> None:
        summaries = self._summaries()
        threshold = await task.run(self.model.threshold)
        self._mark(3, threshold)
        if threshold > 1:
            task.say("On the replay it dies out even if every contact transmits.")
            return
        aggregated, averaged, driven = (significant(ratio, 2) for ratio in summaries / threshold)
        task.say(
            f"The replay's threshold is {significant(threshold)}. Aggregating gives {aggregated} "
            f"times that, averaging {averaged} times, and the activity-driven model {driven} times."
        )

    async def _scan(self, task: Task) -> None:
        model, chances = self.model, np.geomspace(1, min(self._summaries()[0], 0.1), 20)
        # Everyone starts ill, so a long illness needs more playings to forget that start.
        illnesses = self.value("recovery") * playing_length(model)
        playings = int(np.clip(math.ceil(12 / illnesses), 4, 20))
        await task.scan(
            self._late,
            chances,
            lambda at: simulate(model.replace(infection=at), playings, 1.0).endemic_level(),
        )


class Shuffle(Explorer):
    """The recording against two shuffled copies: of its steps, and of its time stamps."""

    _ROWS = (
        ("as recorded", SIMULATION, "circle", "solid"),
        ("steps shuffled", GREEN, "diamond", "dash_dotted"),
        ("stamps shuffled", ORANGE, "square", "dashed"),
    )

    def __init__(self, model: Replay | None = None) -> None:
        model = replay_or_messages(model)
        contacts = model.contacts
        self._versions = contacts, contacts.shuffled(1, step=model.step), contacts.shuffled(1)
        course = course_plot(model)
        self._means = [Line(course, name, color, dash) for name, color, _, dash in self._ROWS]
        rows = [row[:3] for row in self._ROWS]
        self._ladder = Ladder(Axis("threshold", 0, 1), "Thresholds", rows)
        self._here = Cursor(self._ladder, "your β")
        self._highest = 0.0  # of the finite thresholds last found
        marks = [*self._ladder.points, *self._ladder.numbers]
        super().__init__(
            "What do the order and the bursts of contacts do?",
            model,
            {"infection": infection_slider(model), "recovery": _recovery_slider(model)},
            [course, self._ladder],
            jobs=[Job(self._simulate, self._means), Job(self._solve, marks, depends=["recovery"])],
        )

    def draw(self) -> str:
        self._here.at(x=self.value("infection"))
        self._fit_ladder()
        return f"With β = {self.value('infection'):.2g},"

    def _fit_ladder(self) -> None:
        self._ladder.x.set(0, max(2 * self._highest, 1.1 * self.value("infection")))

    async def _simulate(self, task: Task) -> None:
        model, peaks = self.model, []
        for line, contacts in zip(self._means, task.track(self._versions), strict=True):
            runs = await task.run(simulate, model.replace(contacts=contacts))
            draw_mean(line, runs)
            peaks.append(runs.mean.max())
        fading = np.isclose(peaks, runs.mean[0])
        if fading.all():
            task.say("the mean epidemic never rises above its start, shuffled or not.")
            return
        said = [
            "never rises above its start" if fades else f"peaks at {peak:.0%}"
            for peak, fades in zip(peaks, fading, strict=True)
        ]
        task.say(
            "the mean epidemic {} as recorded, {} with the steps shuffled, "
            "and {} with the stamps shuffled.".format(*said)
        )

    async def _solve(self, task: Task) -> None:
        model, found = self.model, []
        for contacts in task.track(self._versions):
            found.append(await task.run(model.replace(contacts=contacts).threshold))
        self._highest = max(filter(math.isfinite, found), default=0)
        self._fit_ladder()
        for row, threshold in enumerate(found):
            self._ladder.show(row, threshold, significant(threshold))
        task.say("Their thresholds are {}, {} and {}.".format(*map(significant, found)))
