"""A measure that cuts transmission for a while: when it starts, how hard, and for how long."""

from __future__ import annotations

import numpy as np

from .. import Axis, Band, Explorer, Job, Line, Plot, Prediction, Rule, Task, slider
from ..colors import BLUE, GRAY, GREEN, PURPLE, SKY
from ..parts._words import percent
from ._flu import Course, Place, course, own_or_town, runs_of, school_flu

_DAYS, _WEEK = 210, 7
_UNLIKE = 0.25  # when the runs' totals differ by more, their mean alone would mislead
_NOTHING, _YOURS, _EARLIER = "no measure", "your measure", "the same, a week earlier"
_LOOKS = {_NOTHING: (GRAY, "dotted", 2), _YOURS: (BLUE, "solid", 3), _EARLIER: (GREEN, "dashed", 2)}


class Measure(Explorer):
    """An outbreak under a measure that cuts transmission for a while, and under the same a week
    earlier."""

    def __init__(self, model: Place | None = None) -> None:
        model = own_or_town(model)
        now = Plot(Axis("day", 0, _DAYS), Axis("infectious", 0, percent=True))
        ever = Plot(Axis("day", 0, _DAYS), Axis("ever infected", 0, 1, percent=True), "The total")
        self._during = Band(ever, "your measure holds", SKY)
        self._herd = Rule(ever, "1 − 1/R₀", PURPLE, "dash_dotted", 1.5)
        self._curves = {
            name: [Line(plot, name, *look) for plot in (now, ever)] for name, look in _LOOKS.items()
        }
        self._means: dict[str, Course] = {}
        controls = {
            "start": slider("first day", 21, _WEEK, 70, 1),
            "cut": slider("cut in transmission c", 0.7, 0, 1, 0.05, percent=True),
            "weeks": slider("weeks that it lasts", _DAYS // _WEEK, 1, _DAYS // _WEEK, 1),
        }
        super().__init__(
            "When should a measure start, and when may it end?",
            model,
            controls,
            [now, ever],
            jobs=[
                Job(self._act, [*self._curves[_YOURS], *self._curves[_EARLIER]]),
                Job(self._leave_alone, self._curves[_NOTHING], depends=[]),
            ],
            presets={"In the school": {"model": school_flu(), "start": 14, "weeks": 1}},
        )

    def draw(self) -> str:
        self.plots[0].retitle(f"The curve: mean of {runs_of(self.model)} runs")
        start = self.value("start")
        self._during.set([start, min(start + _WEEK * self.value("weeks"), _DAYS)], 0, 1)
        return ""

    async def _leave_alone(self, task: Task) -> None:
        model = self.model
        mean = self._show(_NOTHING, await task.run(course, model, _DAYS))
        threshold, infection = await task.run(model.threshold), float(np.mean(model.infection))
        self._herd.at(y=1 - threshold / infection if infection > threshold else 0)
        task.say(f"With no measure: {_peak_and_total(mean)}.")

    async def _act(self, task: Task) -> None:
        model, length = self.model, _WEEK * self.value("weeks")
        measure = model.replace(infection=model.infection * max(1 - self.value("cut"), 0))
        starts = {_YOURS: self.value("start"), _EARLIER: max(self.value("start") - _WEEK, 0)}
        for name, start in task.track(starts.items()):
            changes = {start + length: model} | ({start: measure} if length else {})
            self._show(name, await task.run(course, model, _DAYS, *changes.items()))
        yours, earlier = (_peak_and_total(self._means[name]) for name in starts)
        task.say(f"Your measure gives {yours}. A week earlier: {earlier}.")

    def _show(self, name: str, mean: Course) -> Course:
        self._means[name] = mean
        for line, values in zip(self._curves[name], (mean.infectious, mean.ever), strict=True):
            line.set(mean.days, values)
        return mean


def _peak_and_total(mean: Course) -> str:
    said = f"a peak of {percent(mean.infectious.max())}, and {percent(mean.ever[-1])} infected"
    low, high = mean.totals.min(), mean.totals.max()
    luck = f" (by luck, {percent(low)} to {percent(high)})" if high - low > _UNLIKE else ""
    return f"{said} in all{luck}"


def predict_a_week_earlier() -> Prediction:
    """Guess what a week is worth."""
    shares = {
        "Nine tenths as many": 0.9,
        "Two thirds as many": 2 / 3,
        "A third as many": 1 / 3,
        "A tenth as many": 0.1,
    }

    def nearest(it: Measure) -> str:
        share = it._means[_EARLIER].ever[-1] / it._means[_YOURS].ever[-1]
        return min(shares, key=lambda name: abs(np.log(shares[name] / share)))

    return Prediction(
        "On day 21 the town cuts transmission by 70%, and keeps it so until the flu is gone. "
        "Had it acted on day 14, how many people would have caught the flu in all?",
        list(shares),
        Measure(),
        answer=nearest,
        explanation="Cases double every 4.2 days, so a week multiplies them by about three. The "
        "measure works equally well on either day, but on day 21 it has three times as many "
        "chains of infection to end.",
    )


def predict_after_lifting() -> Prediction:
    """Guess the total under a measure of four weeks."""
    return Prediction(
        "Left alone, the flu reaches about 80% of the town. This time the town cuts transmission "
        "by 70% from day 28, for four weeks, and the number ill falls by over nine tenths. Life "
        "returns to normal. What share will have caught the flu by day 210?",
        slider("ever infected", 0, 0, 1, 0.05, percent=True),
        Measure().set(start=28, weeks=4),
        answer=lambda it: round(float(it._means[_YOURS].ever[-1]), 2),
        axis="ever infected",
        explanation="The measure took away cases, and left the susceptible people. When it ends, "
        "nearly four in five can still catch the flu, so each case again infects more than one. "
        "The few that remain are enough to start a second wave.",
    )
