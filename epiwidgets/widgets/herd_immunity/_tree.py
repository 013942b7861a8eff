"""Who infected whom."""

from __future__ import annotations

from collections.abc import Hashable

import networkx as nx
import numpy as np

from ...models.outbreak_theory import OutbreakTheory
from ...models.static import Static
from .. import Axis, Explorer, Line, Plot, Points, switch
from ..colors import GRAY, INFECTED
from ..parts._controls import run_slider
from ._towns import r0_slider, sir_or, to_the_end, town

_FIRST_CASES = 5
_LAST = 2  # the last generation that is drawn: by the next, the town is running out of people


def _places(tree: nx.DiGraph, roots: list[Hashable]) -> dict[Hashable, tuple[float, int]]:
    """Across (0 to 1) and up: the leaves stand side by side, and each source above its cases."""
    across: dict[Hashable, tuple[float, int]] = {}
    leaves = 0

    def place(case: Hashable, height: int) -> float:
        nonlocal leaves
        below = [place(target, height - 1) for target in tree[case]] if height else []
        leaves += not below
        across[case] = (below[0] + below[-1]) / 2 if below else leaves - 0.5, height
        return across[case][0]

    for root in roots:
        place(root, _LAST)
    return {case: (x / leaves, height) for case, (x, height) in across.items()}


class FamilyTree(Explorer):
    """The first generations of one SIR outbreak, on which to count the cases that a case causes."""

    def __init__(self, model: Static | None = None) -> None:
        model = sir_or(model, town)
        rows = [f"generation {number}" for number in range(_LAST, -1, -1)]
        plot = Plot(Axis("", 0, 1), Axis("", names=rows), "The first cases", height=260, wide=True)
        plot.x.widget.visible = False
        self._lines = Line(plot, "who infected whom", GRAY, width=1.2)
        self._counted = Points(plot, "case, with all whom it infected", INFECTED, size=60)
        self._last = Points(plot, "case, not followed further", INFECTED, size=45, hollow=True)
        super().__init__(
            "How many people does one case infect?",
            model,
            {"r0": r0_slider(model), "run": run_slider(), "count": switch("count for me")},
            [plot],
        )

    @property
    def model(self) -> Static:
        """The town, at the chosen R₀."""
        return OutbreakTheory(self.base).model_with(self.value("r0"))

    def draw(self) -> str:
        model = self.model
        first = min(_FIRST_CASES / len(model.nodes), 1.0)
        history = model.history(to_the_end(model), first, seed=self.value("run"), points=2)
        roots = [model.nodes[index] for index in np.flatnonzero(history.infected[0]).tolist()]
        log = history.transmissions
        tree = nx.DiGraph(zip(log.source, log.target, strict=True))
        tree.add_nodes_from(roots)
        places = _places(tree, roots)
        lines = [
            point
            for source, target in tree.edges(places)
            if target in places
            for point in (places[source], places[target], (np.nan, np.nan))
        ]
        self._lines.set(*np.reshape(lines, (-1, 2)).T)
        x, height = np.reshape(list(places.values()), (-1, 2)).T
        self._counted.set(x[height > 0], height[height > 0])
        self._last.set(x[height == 0], height[height == 0])
        if not self.value("count"):
            return f"{len(roots)} people bring a disease into a town of {len(model.nodes):,}."
        sources, caused = np.count_nonzero(height), len(places) - len(roots)
        until = log.time[log.target.isin(places)].max()
        reached = (len(roots) + (log.time <= until).sum()) / len(model.nodes)
        return (
            f"The {sources} filled cases infected {caused} people: "
            f"{caused / sources:.2f} each, where R₀ = {self.value('r0'):.1f}. When the last "
            f"case shown fell ill, {reached:.0%} of the town had already caught the disease."
        )
