"""The threshold that cutting raises, in theory and in simulation."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np

from ... import _checks
from ...models.link_cutting import LinkCutting
from .. import Axis, Explorer, Heat, Job, Line, Plot, Points, Rule, Task, slider
from .._club import illness
from ..colors import GRAY, HEAT, INK, SIMULATION, THEORY
from ..parts._own_model import own_or
from ..parts._words import decimals
from ._cases import reconnecting_slider

_FADING = ("#a8d4f0", "#dcedf9")  # pale, so that the blue markers show on it


class ThresholdLine(Explorer):
    """The simulated metastable level for each β and φ, under the theory's threshold."""

    _MULTIPLES = np.arange(0.1, 4, 0.2)  # of the threshold without cutting
    _CUTTING = np.linspace(0, 6, 7)  # in recovery rates

    def __init__(self, model: LinkCutting | None = None) -> None:
        model = own_or(model, LinkCutting, lambda: LinkCutting.karate(0.3, 1, 1, 2))
        plane = Plot(Axis("infection rate β", 0, 1), Axis("cutting rate φ", 0, 1), "All settings")
        self._fading = Heat(plane, "fades, y*", _FADING)
        self._levels = Heat(plane, "lasts, y*", HEAT[1:], low=1)
        self._line = Line(plane, "threshold", THEORY, "dashed")
        self._contour = Points(plane, "y* = 1", SIMULATION, "diamond", 70)
        self._here = Rule(plane, "your φ", GRAY, width=1.5)
        across = Plot(
            Axis("infection rate β", 0, 1), Axis("metastable level y*", grows=True), "At your φ"
        )
        self._points = Points(across, "simulations", SIMULATION)
        self._threshold = Rule(across, "threshold", THEORY, "dashed")
        Rule(across, "y* = 1", INK, "dotted", 1.5).at(y=1)
        plane.on_click(lambda _, y: self.move(cutting=round(max(y, 0), 2)))
        club: dict[str, Any] = {"model": LinkCutting.karate(0.3, 1, 1, 2), "cutting": 1.0}
        reconnecting = reconnecting_slider(model)
        club |= dict.fromkeys(reconnecting, 2.0)
        super().__init__(
            "How much more contagious must a disease be, if the sick cut their links?",
            model,
            {"cutting": slider("cutting rate φ", model.cutting, 0, 6, 0.1), **reconnecting},
            [plane, across],
            jobs=[
                Job(self._cross, [self._points]),
                Job(
                    self._map, [self._fading, self._levels, self._contour], depends=["reconnecting"]
                ),
            ],
            presets={
                "Fig. 8": club,
                "Slow to reconnect": club
                | {"model": LinkCutting.karate(0.3, 1, 1, 0.05)}
                | dict.fromkeys(reconnecting, 0.05),
                "A ring of 34": club | {"model": LinkCutting(nx.cycle_graph(34), 1, 1, 1, 2)},
            },
        )

    def _grid(self) -> tuple[np.ndarray, np.ndarray]:
        uncut = self.base.replace(cutting=0).threshold()
        uncut = _checks.number("the model's threshold", uncut, above=True)
        return self._MULTIPLES * uncut, self._CUTTING / illness(self.base)

    def draw(self) -> str:
        model, (infections, cuttings) = self.model, self._grid()
        threshold, half_cell = model.threshold(), cuttings[1] / 2
        for plot in self.plots:
            plot.x.set(0, infections[0] + infections[-1])
        self._levels.plot.y.set(-half_cell, cuttings[-1] + half_cell)
        self._levels.high = max(len(model.nodes) / 2, 2)
        self._points.plot.y.set(0, 3)
        line = [model.replace(cutting=cutting).threshold() for cutting in cuttings]
        self._line.set(line, cuttings)
        self._here.at(y=self.value("cutting"))
        self._threshold.at(x=threshold)
        if not np.any(model.cutting):
            return f"Without cutting, the threshold is {decimals(threshold, 3)}."
        return (
            f"Cutting multiplies the threshold by {threshold / line[0]:.2f}, "
            f"from {decimals(line[0], 3)} to {decimals(threshold, 3)}."
        )

    async def _cross(self, task: Task) -> None:
        infections, _ = self._grid()
        levels = await task.run(_levels, self.model, infections)
        self._points.set(infections, levels)
        if np.isnan(crossing := _crossing(infections, levels)):
            task.say("In simulation the level stays below 1 right across the plot.")
        else:
            task.say(f"In simulation the level passes 1 at β = {decimals(crossing, 2)}.")

    async def _map(self, task: Task) -> None:
        model, (infections, cuttings) = self.model, self._grid()
        levels = np.full((len(cuttings), len(infections)), np.nan)
        for row, cutting in task.track(enumerate(cuttings)):
            levels[row] = await task.run(_levels, model.replace(cutting=cutting), infections)
            self._fading.set(infections, cuttings, np.where(levels < 1, levels, np.nan))
            self._levels.set(infections, cuttings, np.where(levels >= 1, levels, np.nan))
            self._contour.set([_crossing(infections, each) for each in levels], cuttings)


def _levels(model: LinkCutting, infections: np.ndarray) -> np.ndarray:
    # A larger network averages over its own nodes, so it needs less time and fewer runs.
    n = len(model.nodes)
    duration = np.clip(600 * 34 / n, 50, 600) * illness(model)
    runs = int(np.clip(400 // n, 1, 4))
    return np.array(
        [
            model.replace(infection=infection).metastable_level(duration, runs, seed)
            for seed, infection in enumerate(infections)
        ]
    )


def _crossing(infections: np.ndarray, levels: np.ndarray) -> float:
    """Where the levels first reach 1, by interpolation; NaN if they never do."""
    if not np.any(levels >= 1):
        return np.nan
    return float(np.interp(1, np.maximum.accumulate([0, *levels]), [0, *infections]))
