"""What a vaccine and an antidote cost."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...control.levers import Lever
from ...models.switching import Switching
from .. import Axis, Explorer, Line, Plot, Points, log_slider, slider
from .._club import DOSE, karate_or, levers, papers_presets
from ..colors import GRAY, GREEN, INK

_PAPER = {0.1: "solid", 10: "dashed", 50: "dotted"}
_MEDICINES = {
    "infection": ("Vaccine", "fall in the infection rate β"),
    "recovery": ("Antidote", "rise in the recovery rate δ"),
}
_MONEY = DOSE * np.linspace(0, 1, 81) ** 4  # dense where a large shape bends the curve


def _gain(lever: Lever, money: ArrayLike, start: float) -> Any:
    return np.abs(lever.value(money, start) / start - 1)


class CostCurves(Explorer):
    """What money buys at one node, in vaccine and in antidote (Fig. 4, with its axes swapped)."""

    def __init__(self, model: Switching | None = None) -> None:
        figures = papers_presets(model, {f"Fig. 4, s = {s:g}": {"shape": s} for s in _PAPER})
        model = karate_or(model)
        self._views, plots = {}, []
        for name, (title, gain) in _MEDICINES.items():
            start = float(np.mean(getattr(model, name)))
            axes = Axis("money spent on one node", 0, DOSE), Axis(gain, 0, 0.2, percent=True)
            plots.append(plot := Plot(*axes, title))
            for shape, dash in _PAPER.items():
                gains = _gain(levers(model, shape=shape)[name], _MONEY, start)
                Line(plot, f"s = {shape:g}", GRAY, dash, 1.5).set(_MONEY, gains)
            bought = Points(plot, "", INK, size=110, hollow=True)
            self._views[name] = start, Line(plot, "your shape", GREEN, width=3), bought
        super().__init__(
            "How much protection does the money buy?",
            model,
            {
                "shape": log_slider("shape s", 20, 0.1, 100),
                "money": slider("money spent (the ring)", 0.1, 0, DOSE, 0.01),
            },
            plots,
            presets=figures,
        )

    def draw(self) -> str:
        money, changes = self.value("money"), []
        for name, lever in levers(self.model, shape=self.value("shape")).items():
            start, curve, bought = self._views[name]
            curve.set(_MONEY, _gain(lever, _MONEY, start))
            changes.append(_gain(lever, money, start))
            bought.set(money, changes[-1])
        return (
            f"Spending {money:.2f} lowers a node's infection rate by {changes[0]:.1%}, or raises "
            f"its recovery rate by {changes[1]:.1%}. A full dose costs {DOSE} and gives 20%."
        )
