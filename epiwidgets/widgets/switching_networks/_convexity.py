"""Every plan for two people, on ordinary and on logarithmic axes."""

from __future__ import annotations

import networkx as nx
import numpy as np

from ..._errors import InputError
from ...control.allocation import allocate
from ...control.levers import Lever
from ...models.static import Static
from .. import Axis, Band, Explorer, Job, Line, Plot, Points, Task, Text, slider
from ..colors import BLUE, GREEN, INK, ORANGE, PURPLE, RED
from ..parts._own_model import own_or
from ..parts._words import rate

_LOWEST = 0.05
_VACCINE = Lever(_LOWEST, price=1 / _LOWEST - 1, shape=1)  # from 1 to β costs 1/β − 1
_A, _B = np.array([0.1, 0.9]), np.array([0.9, 0.1])
_WAY = np.linspace(0, 1, 41)[:, None]


def _by_rates(way: np.ndarray | float) -> np.ndarray:
    return (1 - way) * _A + way * _B


def _by_logarithms(way: np.ndarray | float) -> np.ndarray:
    return _A ** (1 - way) * _B**way


_MIXES = {
    "mixing rates": (_by_rates, RED, "dashed", "square"),
    "mixing logarithms": (_by_logarithms, BLUE, "solid", "circle"),
}


class TwoPlans(Explorer):
    """Walk from one plan for two linked people to another, in the rates or in their logarithms."""

    def __init__(self, model: Static | None = None) -> None:
        model = own_or(model, Static, lambda: Static(nx.path_graph(2), 1, 0.4))
        if (len(model.nodes), model.graph.number_of_edges()) != (2, 1):
            raise InputError(
                "model must be two linked nodes, such as nx.path_graph(2), since each has an axis: "
                f"this one has {len(model.nodes):,} nodes"
            )
        model = model.replace(infection=1)
        # Scaling a node's infection and recovery rates alike keeps g = 0 where it is.
        rays = [np.array([ratio, 1]) for ratio in np.geomspace(1e-3, 1e3, 7)]
        edge = np.array([r * model.replace(recovery=model.recovery / r).threshold() for r in rays])
        across = np.geomspace(_LOWEST, 1, 81)
        stopped = np.exp(np.interp(np.log(across), *np.log(np.maximum(edge, 1e-9)).T))
        plots, self._views = [], []
        for title, low in ("Ordinary axes", 0), ("Logarithmic axes", _LOWEST):
            x, y = (Axis(f"infection rate β{i}", low, 1, log=low > 0) for i in "₀₁")
            plots.append(plot := Plot(x, y, title, height=330))
            Band(plot, "g < 0", GREEN).set(
                np.append(low, across), low, np.append(1, stopped).clip(low, 1)
            )
            affordable = Band(plot, "within the budget", ORANGE, 0.16)
            edge_of_budget = Line(plot, "_budget", ORANGE, "dotted")
            walkers = []
            for name, (mix, color, dash, marker) in _MIXES.items():
                Line(plot, name, color, dash).set(*mix(_WAY).T)
                walkers.append(Points(plot, f"_{name}", color, marker, 110))
            Points(plot, "", INK).set(*np.transpose([_A, _B]))
            names = Text(plot, INK, 14, "end")
            names.mark.x_offset = -9
            names.set([_A[0], _B[0]], [_A[1], _B[1]], "AB")
            best = Points(plot, "best plan", PURPLE, "diamond", 130)
            self._views.append((affordable, edge_of_budget, walkers, best))
        super().__init__(
            "What lies between two plans that work?",
            model,
            {
                "way": slider("way from plan A to plan B", 0.5, 0, 1, 0.05, percent=True),
                "budget": slider("budget", 10, 1, 18, 1),
            },
            plots,
            jobs=[Job(self._solve, [view[-1] for view in self._views], depends=["budget"])],
        )

    def draw(self) -> str:
        mixed = [mix(self.value("way")) for mix, *_ in _MIXES.values()]
        budget = self.value("budget")
        money = budget * (1 + np.cos(np.linspace(0, np.pi, 81))) / 2
        first, second = _VACCINE.value(money, 1), _VACCINE.value(budget - money, 1)
        for affordable, edge, walkers, _ in self._views:
            affordable.set(first, second, 1)
            edge.set(first, second)
            for walker, rates in zip(walkers, mixed, strict=True):
                walker.set(*rates)
        return " ".join(
            f"{name.capitalize()} gives β = {rates[0]:.2f} and {rates[1]:.2f}, and "
            f"g = {rate(self.model.replace(infection=rates).growth_rate(), 2)}."
            for name, rates in zip(_MIXES, mixed, strict=True)
        )

    async def _solve(self, task: Task) -> None:
        plan = await task.run(allocate, self.model, self.value("budget"), infection=_VACCINE)
        for *_, best in self._views:
            best.set(*np.broadcast_to(plan.model.infection, 2))
        task.say(f"The best plan within the budget has g = {rate(plan.growth_rate, 2)}.")
