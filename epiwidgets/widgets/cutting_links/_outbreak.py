"""One epidemic, filmed while links are cut and restored."""

from __future__ import annotations

import numpy as np

from ...models.link_cutting import LinkCutting
from ...models.results import History
from .. import Explorer, Line, Links, Movie, slider
from .._club import illness
from ..colors import GRAY, PURPLE
from ..parts._controls import run_slider
from ..parts._network import pairs_of
from ..parts._own_model import own_or
from ._cases import network_of, reconnecting_slider


class CuttingClub(Explorer):
    """One epidemic in which the sick cut their links, to play, pause and step through."""

    def __init__(self, model: LinkCutting | None = None) -> None:
        model = own_or(model, LinkCutting, lambda: LinkCutting.karate(0.5, 1, 1.5, 2))
        self._duration = 10 * illness(model)
        network = network_of(model, "The network")
        self._pairs = {tuple(sorted(pair)) for pair in pairs_of(model.graph).tolist()}
        self._present = Links(network, "link present", GRAY, opacity=0.7)
        self._cut = Links(network, "link cut", PURPLE, dash="dashed", width=2)
        self._movie = Movie(network, paint=self._paint)
        self._movie.curve.series[0].rename("nodes infected")
        self._share = Line(self._movie.curve, "links cut", PURPLE, "dashed")
        self._movie.curve.y.set(0, 1, "fraction")
        super().__init__(
            "What happens when the sick keep to themselves?",
            model,
            {
                "cutting": slider("cutting rate φ", model.cutting, 0, 10, 0.25),
                **reconnecting_slider(model),
                "infection": slider("infection rate β", model.infection, 0, 1, 0.02),
                "run": run_slider(),
            },
            [network, self._movie.curve],
            extras=[self._movie.player],
        )

    def _paint(self, history: History, frame: int) -> None:
        present = history.links[frame]
        self._present.show(present)
        self._cut.show(sorted(self._pairs - set(map(tuple, present.tolist()))))

    def draw(self) -> str:
        history = self.model.history(self._duration, initial=0.25, seed=self.value("run"))
        self._movie.load(history)
        cut = (len(self._pairs) - np.array([*map(len, history.links)])) / (len(self._pairs) or 1)
        self._share.set(history.time, cut)
        return (
            f"On average, {history.prevalence.mean():.0%} of the nodes are infected and "
            f"{cut.mean():.0%} of the links are cut. The run ends with "
            f"{history.infected[-1].sum()} infected."
        )
