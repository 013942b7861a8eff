"""Two towns with the same mean degree, one of which has hubs."""

from __future__ import annotations

import networkx as nx
import numpy as np

from ...models.outbreak_theory import OutbreakTheory
from ...models.static import Static
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Prediction, Task, slider
from ..colors import GREEN, PURPLE
from ._towns import LARGE, outbreak_sizes, sir_or, town_with_hubs

_RUNS = 100
_THEORY_AT = np.linspace(0, 0.5, 51)  # β/δ
_SIMULATED_AT = np.linspace(0.05, 0.5, 10)


def _large_size(model: Static) -> float:
    sizes = outbreak_sizes(model, _RUNS)
    large = sizes[sizes > LARGE]
    return float(large.mean()) if len(large) else 0.0


class Hubs(Explorer):
    """A town with hubs, beside one whose equally many links are placed at random."""

    def __init__(self, model: Static | None = None) -> None:
        name = "town with hubs" if model is None else "your network"
        model = sir_or(model, town_with_hubs)
        graph, self._recovery = model.graph, float(np.mean(model.recovery))
        even = nx.gnm_random_graph(len(graph), graph.number_of_edges(), seed=1)
        self._towns = {"even town": model.replace(graph=even), name: model}
        degrees = Plot(
            Axis("degree k", 1, log=True), Axis("number of people", log=True), "Degree distribution"
        )
        top = self._recovery * _THEORY_AT[-1]
        sizes = Plot(
            Axis("infection rate β", 0, top, grows=True),
            Axis("share ever infected", 0, 1, percent=True),
            f"Large outbreaks (over {LARGE:.0%})",
        )
        self._simulated = []
        looks = (GREEN, "dashed", "square"), (PURPLE, "solid", "circle")
        for (name, each), (color, dash, marker) in zip(self._towns.items(), looks, strict=True):
            counts = nx.degree_histogram(each.graph)
            Points(degrees, name, color, marker, 30).set(np.arange(1, len(counts)), counts[1:])
            rates = self._recovery * _THEORY_AT
            Line(sizes, f"{name}, in theory", color, dash).set(
                rates, [OutbreakTheory(each.replace(infection=rate)).final_size for rate in rates]
            )
            self._simulated.append(Points(sizes, f"{name}, simulated", color, marker))
        self._here = Cursor(sizes, "your β")
        super().__init__(
            "What do hubs change?",
            model,
            {"infection": slider("infection rate β", model.infection, 0, top, top / 50)},
            [degrees, sizes],
            jobs=[Job(self._scan, self._simulated, depends=[])],
        )

    def _theories(self) -> dict[str, OutbreakTheory]:
        rate = self.value("infection")
        return {
            name: OutbreakTheory(each.replace(infection=rate)) for name, each in self._towns.items()
        }

    def draw(self) -> str:
        self._here.at(x=self.value("infection"))
        return " ".join(
            f"{name.capitalize()}: R₀ = {theory.reproduction_number:.1f}, and in theory "
            + (f"a large outbreak infects {size:.0%}." if size else "no outbreak grows large.")
            for name, theory in self._theories().items()
            for size in [theory.final_size]
        )

    async def _scan(self, task: Task) -> None:
        for points, town in zip(self._simulated, self._towns.values(), strict=True):

            def size(rate: float, town: Static = town) -> float:
                return _large_size(town.replace(infection=rate))

            await task.scan(points, self._recovery * _SIMULATED_AT, size)


def predict_two_towns() -> Prediction:
    """Guess what the same disease does in another town."""
    choices = ["Over 95%", "About 90%", "About 80% again", "Under 75%"]

    def answer(explorer: Hubs) -> str:
        size = OutbreakTheory(explorer.model).final_size
        return choices[sum(size < bound for bound in (0.95, 0.85, 0.75))]

    return Prediction(
        "The same disease has $R_0 = 2$ in the even town and $R_0 = 4$ in the town with hubs. In "
        "the even town, a large outbreak infects 80%. What share does it infect in the other?",
        choices,
        Hubs(),
        answer=answer,
        explanation=r"""
            $R_0$ describes the *start*, when the hubs catch the disease and pass it on. But they
            are soon immune. What is left is the majority, who have fewer links than in the even
            town, and more of whom escape. So hubs let a weak disease spread (try $\beta = 0.1$),
            while a strong one reaches fewer people. The equation $z = 1 - e^{-R_0 z}$ would say
            98%: it needs everyone to be about equally exposed. (Close to the threshold, a town this
            small has a few outbreaks of over 5% even where the theory says none.)""",
    )
