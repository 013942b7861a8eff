"""One epidemic, filmed while its network switches."""

from __future__ import annotations

import numpy as np

from ...models.results import History
from ...models.switching import Switching
from .. import Band, Links, Movie, slider
from .._club import clustered_network, illness, karate_or
from ..colors import GRAY, INK
from ..parts._controls import run_slider
from ._cases import WithSpeed, speed_slider

_ILLNESSES = 3
_FRAMES = 241


class SwitchingOutbreak(WithSpeed):
    """One epidemic on a switching network, to play, pause and step through."""

    def __init__(self, model: Switching | None = None) -> None:
        model = karate_or(model, 0.5)
        network = clustered_network(model, "The network", opacity=0.25)
        self._present = Links(network, "link present", INK, width=1.8)
        self._movie = Movie(network, paint=self._paint)
        self._meetings = Band(self._movie.curve, "share of links present", GRAY, 0.4)
        super().__init__(
            "How does a disease spread when the links come and go together?",
            model,
            {
                "infection": slider("infection rate β", model.infection, 0, 1, 0.02),
                "speed": speed_slider(0.1, 10),
                "run": run_slider(),
            },
            [network, self._movie.curve],
            extras=[self._movie.player],
        )

    def _paint(self, history: History, frame: int) -> None:
        self._present.show(history.links[frame])

    def draw(self) -> str:
        model = self.model
        duration = _ILLNESSES * illness(model)
        history = model.history(duration, 0.2, self.value("run"), points=_FRAMES)
        present = np.array([len(links) for links in history.links])
        fullest = np.flatnonzero(present == present.max())
        self._movie.load(history, opening=fullest[len(fullest) // 2] / (_FRAMES - 1))
        share = present / max(model.graph.number_of_edges(), 1)
        self._meetings.set(np.repeat(history.time, 2)[1:], 0, np.repeat(share, 2)[:-1])
        cases = history.infected.sum(axis=1)
        return (
            f"In this run there are no links at all for {np.mean(present == 0):.0%} of the time. "
            f"It starts with {cases[0]} infected, peaks at {cases.max()}, and ends at {cases[-1]}."
        )
