"""The egocentric strategy: the paper's formula beside the rule that it describes."""

from __future__ import annotations

import math

import numpy as np

from ...control.immunization import immunize
from ...control.mean_field_immunization import ImmunizationTheory
from ...models.activity_driven import ActivityDriven
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, log_slider, slider
from ..colors import GRAY, SIMULATION, THEORY
from ..parts._words import percent
from . import _study

_WINDOWS = (1, 2, 5, 10, 20, 50, 100, 200)
_CURVE = np.unique(np.geomspace(1, _WINDOWS[-1], 30).round())
_DRAWS = 15
_HIGHEST = 10  # ξ is infinite once the formula immunizes everyone, so its axis must stop


def _rule(model: ActivityDriven, probes: float, window: int) -> np.ndarray:
    """The medians, over several draws, of the fraction immunized and of ξ."""
    draws = (immunize(model, "egocentric", probes, window, seed) for seed in range(_DRAWS))
    return np.median([(np.asarray(d.immune).mean(), d.critical_ratio()) for d in draws], axis=0)


def _threshold(ratio: float) -> str:
    return f"ξ = {ratio:.2f}" if np.isfinite(ratio) else "no threshold"


class Probes(Explorer):
    """How many nodes the probes name, and the threshold that results, by formula and by rule."""

    def __init__(self, model: ActivityDriven | None = None) -> None:
        model = _study.population_or(model)
        self._theory = ImmunizationTheory(model.activity, model.m)
        named, raised = (
            Plot(Axis("window T (steps watched)", 1, _WINDOWS[-1], log=True), axis, title)
            for axis, title in (
                (Axis("fraction immunized f", 0, 0.15, percent=True, grows=True), "Doses given"),
                (Axis("threshold ξ", 0, 1.5), "Protection gained"),
            )
        )
        self._formulas = [Line(plot, "formula", THEORY, "dashed") for plot in (named, raised)]
        self._rules = [Points(plot, "simulated rule", SIMULATION) for plot in (named, raised)]
        self._most = Rule(named, "one for each probe", GRAY, width=1.5)
        Rule(raised, "nobody immune", GRAY, width=1.5).at(y=model.critical_ratio())
        self._here = [Cursor(plot, "your T") for plot in (named, raised)]
        super().__init__(
            "For how long a window can the egocentric formula be trusted?",
            model,
            {
                "probes": slider("fraction of probes w", 0.05, 0.01, 0.2, 0.01, percent=True),
                "window": log_slider("window T (steps watched)", 100, 1, 10**2.3),
            },
            [named, raised],
            jobs=[Job(self._compare), Job(self._scan, self._rules, depends=["probes"])],
            presets={"As in Fig. 7": {"window": 10}},
        )

    def draw(self) -> str:
        probes, window = self.value("probes"), round(self.value("window"))
        formulas = self._theory.immunized, self._theory.critical_ratio
        for line, formula in zip(self._formulas, formulas, strict=True):
            line.set(_CURVE, [formula("egocentric", probes, steps) for steps in _CURVE])
        highest = min(self._theory.critical_ratio("egocentric", probes, _WINDOWS[-1]), _HIGHEST)
        self._formulas[1].plot.y.set(0, max(1.5, math.ceil(2 * highest) / 2))
        self._most.at(y=probes)
        for rule in self._here:
            rule.at(x=window)
        immunized, ratio = (formula("egocentric", probes, window) for formula in formulas)
        return (
            f"With {percent(probes)} as probes and T = {window}, the formula immunizes "
            f"{percent(immunized)} and gives {_threshold(ratio)}."
        )

    async def _compare(self, task: Task) -> None:
        settings = self.model, self.value("probes"), round(self.value("window"))
        immunized, ratio = await task.run(_rule, *settings)
        task.say(f"The rule immunizes {percent(immunized)} and gives {_threshold(ratio)}.")

    async def _scan(self, task: Task) -> None:
        model, probes, found = self.model, self.value("probes"), []
        for window in task.track(_WINDOWS):
            found.append(await task.run(_rule, model, probes, window))
            for points, values in zip(self._rules, np.transpose(found), strict=True):
                points.set(_WINDOWS[: len(found)], values)
