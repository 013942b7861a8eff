"""Two diseases with one R₀, of which one has a latent period."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ...models._for_planning import disease
from .. import Axis, Explorer, Job, Line, Plot, Prediction, Task, slider
from ..colors import GREEN, SIMULATION, THEORY
from ._flu import Place, course, day_length, own_or_town, runs_of, school_flu

_DAYS, _EARLY_DAYS = 150, 50
_SETTLED = 7  # by this day the mix of exposed and infectious has forgotten how it began


@lru_cache(maxsize=32)  # on a recording, finding a threshold takes longer than the runs
def _threshold(model: Place) -> float:
    return model.threshold()


class Speed(Explorer):
    """An outbreak with a latent period and one without, at the same R₀ = β / threshold."""

    def __init__(self, model: Place | None = None) -> None:
        model = own_or_town(model)
        share = Axis("infectious (log scale)", 1e-4, 1, log=True, percent=True)
        start = Plot(Axis("day", 0, _EARLY_DAYS), share)
        ever = Axis("ever infected", 0, 1, percent=True)
        whole = Plot(Axis("day", 0, _DAYS), ever, "The whole outbreak")
        looks = [
            ("no latent period", GREEN, "dashed"),
            ("with a latent period", SIMULATION, "solid"),
        ]
        self._curves = [[Line(plot, *look, 2.5) for plot in (start, whole)] for look in looks]
        self._slopes = Line(start, "theory: slope g, through day 7", THEORY, "dotted")
        latent = disease(model).latent / day_length(model)
        ratio = float(np.mean(model.infection)) / _threshold(model)
        controls = {
            "latent": slider("latent period L, in days", latent, 0, 5, 0.5),
            "reproduction": slider("reproduction number R₀", round(ratio, 9), 1.2, 3, 0.1),
        }
        super().__init__(
            "What does a latent period change?",
            model,
            controls,
            [start, whole],
            jobs=[Job(self._simulate, [line for pair in self._curves for line in pair])],
            presets={"In the school": {"model": school_flu(), "latent": 2, "reproduction": 2.3}},
        )

    @property
    def model(self) -> Place:
        """The model with the latent period."""
        return self._with_latent(self.value("latent"))

    def _with_latent(self, days: float) -> Place:
        illness = disease(self.base).replace(latent=days * day_length(self.base))
        model = self.base.replace(disease=illness)
        return model.replace(infection=self.value("reproduction") * _threshold(model))

    def draw(self) -> str:
        self.plots[0].retitle(f"The start: mean of {runs_of(self.base)} runs")
        self._pair = self._with_latent(0), self.model
        self._growth = [model.growth_rate() * day_length(model) for model in self._pair]
        if min(self._growth) <= 0:
            return "With R₀ at most 1, neither outbreak grows."
        fast, slow = np.log(2) / self._growth
        return f"In theory, cases double in {slow:.1f} days, against {fast:.1f} without latency."

    async def _simulate(self, task: Task) -> None:
        self._slopes.clear()
        totals, anchors = [], []
        for model, (start, whole) in task.track(zip(self._pair, self._curves, strict=True)):
            mean = await task.run(course, model, _DAYS)
            start.set(mean.days, mean.infectious)
            whole.set(mean.days, mean.ever)
            totals.append(mean.ever[-1])
            anchors.append([np.interp(_SETTLED, mean.days, mean.infectious)])
        days = np.arange(_EARLY_DAYS + 1)
        self._slopes.set(days, anchors * np.exp(np.outer(self._growth, days - _SETTLED)))
        task.say(
            f"In simulation, {totals[1]:.0%} have caught it by day {_DAYS}, "
            f"against {totals[0]:.0%}."
        )


def predict_latent_period() -> Prediction:
    """Guess what a latent period does."""
    choices = [
        "It grows as fast, and reaches as many",
        "It grows more slowly, and reaches as many",
        "It grows more slowly, and reaches far fewer",
        "It grows as fast, but starts two days later",
    ]

    def outcome(it: Speed) -> str:
        without, with_latency = (whole.y[-1] for _, whole in it._curves)
        if math.isclose(*it._growth, rel_tol=0.1):
            return choices[0]
        return choices[1 if with_latency > 0.9 * without else 2]

    return Prediction(
        "Two diseases have $R_0 = 2$, and each keeps you infectious for three days. With one you "
        "are infectious at once. The other has a latent period of two days. How does the second "
        "outbreak compare with the first?",
        choices,
        Speed(),
        answer=outcome,
        explanation="$R_0$ counts how many people a case infects, and does not say when. Waiting "
        "changes nobody's count, so the outbreak ends at the same size. But *every* generation "
        "waits, not only the first, so the delay piles up and the growth is slower.",
    )
