"""What a vaccine and an antidote cost."""

from __future__ import annotations

import numpy as np

from ...models.switching import SwitchingSIS
from .. import Axis, Explorer, Line, Plot, Points, log_slider, slider
from .._club import DOSE, karate_or, levers, papers_presets
from ..colors import GRAY, GREEN, INK

_PAPER = {0.1: "solid", 10: "dashed", 50: "dotted"}


class CostCurves(Explorer):
    """The cost of lowering one node's infection rate, and of raising its recovery rate (Fig. 4)."""

    def __init__(self, model: SwitchingSIS | None = None) -> None:
        figures = papers_presets(model, {f"Fig. 4, s = {s:g}": {"shape": s} for s in _PAPER})
        model = karate_or(model)
        self._views, plots = {}, []
        for name, title, symbol in ("infection", "Vaccine", "β"), ("recovery", "Antidote", "δ"):
            start = float(np.mean(getattr(model, name)))
            rates = np.linspace(start, levers(model)[name].best, 81)
            axis = Axis(f"{name} rate {symbol}", rates.min(), rates.max())
            plots.append(plot := Plot(axis, Axis("cost at one node", 0, DOSE), title))
            for shape, dash in _PAPER.items():
                costs = levers(model, shape=shape)[name].cost(rates, start)
                Line(plot, f"s = {shape:g}", GRAY, dash, 1.5).set(rates, costs)
            bought = Points(plot, "", INK, size=110, hollow=True)
            self._views[name] = start, rates, Line(plot, "your shape", GREEN, width=3), bought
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
            start, rates, curve, bought = self._views[name]
            curve.set(rates, lever.cost(rates, start))
            bought.set(value := lever.value(money, start), money)
            changes.append(abs(value / start - 1))
        return (
            f"Spending {money:.2f} lowers a node's infection rate by {changes[0]:.1%}, or raises "
            f"its recovery rate by {changes[1]:.1%}. A full dose costs {DOSE} and gives 20%."
        )
