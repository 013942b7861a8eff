"""The threshold between its slow and its fast limit."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import PchipInterpolator

from ..._errors import InputError
from ...models.switching import Switching
from .. import Axis, Line, Plot, Points, slider
from .._club import illness, karate_or, papers_presets
from ..colors import GREEN, INK, PURPLE, THEORY
from ._cases import WithSpeed, speed_slider

_RECOVERIES = 2 * np.linspace(0.02, 1, 60) ** 2
_SPEEDS = np.geomspace(1e-3, 1e3, 61)
_PACES = np.geomspace(1e-4, 1e6, 31)  # speed ÷ recovery


class BendingThreshold(WithSpeed):
    """The threshold against the recovery rate (Fig. 3), and against the speed of switching."""

    def __init__(self, model: Switching | None = None) -> None:
        figures = papers_presets(model, {"Fig. 3": {}})
        model = karate_or(model, recovery=1)
        # Only the ratio of speed to recovery matters, so one curve serves every setting.
        unit = model.replace(recovery=model.recovery * illness(model))
        self._limits = unit.fast_threshold(), unit.slow_threshold()
        if not (min(self._limits) > 0 and max(self._limits) < np.inf):
            raise InputError(
                "model must have a threshold to draw: give it links that keep coming back, and a "
                "recovery rate above 0 at every node"
            )
        thresholds = [unit.replace(rates=pace * unit.rates).threshold() for pace in _PACES]
        self._curve = PchipInterpolator(np.log(_PACES), np.log(thresholds))
        plots = [
            Plot(Axis("recovery rate δ", 0, 2), Axis("threshold βc", 0), "At this speed"),
            Plot(
                Axis("switching speed", 1e-3, 1e3, log=True),
                Axis("threshold βc", 0),
                "At this recovery rate",
            ),
        ]
        self._lines = [
            (
                Line(plot, "switching", THEORY, width=3),
                Line(plot, "averaged network", PURPLE, "dashed"),
                Line(plot, "worst layout", GREEN, "dotted"),
                Points(plot, "your setting", INK, size=110, hollow=True),
            )
            for plot in plots
        ]
        super().__init__(
            "Does a switching network act like its average, or like its worst layout?",
            model,
            {
                "speed": speed_slider(1e-3, 1e3),
                "recovery": slider("recovery rate δ", model.recovery, 0.05, 2, 0.05),
            },
            plots,
            presets={
                **figures,
                "Slow switching": {"speed": 1e-3},
                "Fast switching": {"speed": 1e3},
            },
        )

    def draw(self) -> str:
        speed, recovery = self.value("speed"), self.value("recovery")
        threshold = self.model.threshold()
        views = (_RECOVERIES, speed, _RECOVERIES, recovery), (_SPEEDS, _SPEEDS, recovery, speed)
        for lines, (x, speeds, recoveries, here) in zip(self._lines, views, strict=True):
            pace = np.clip(speeds / recoveries, _PACES[0], _PACES[-1])
            lines[0].set(x, recoveries * np.exp(self._curve(np.log(pace))))
            for line, limit in zip(lines[1:3], self._limits, strict=True):
                line.set(x, np.broadcast_to(limit * recoveries, x.shape))
            lines[3].set(here, threshold)
        # The averaged network's line would flatten the bend if the axis had to hold all of it.
        self.plots[0].y.set(0, 1.2 * self._lines[0][0].y.max())
        fast, slow = (limit * recovery for limit in self._limits)
        return (
            f"With δ = {recovery:.3g} and speed {speed:,.4g}, the threshold is {threshold:.3g}. "
            f"The worst layout alone would give {slow:.3g}, and the averaged network {fast:.3g}."
        )
