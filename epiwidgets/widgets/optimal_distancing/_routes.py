"""Who knocks on whose door, and a village in which to watch it."""

from __future__ import annotations

import numpy as np

from ...models.distancing import Distancing
from ...models.results import History
from .. import Explorer, Links, Movie, Network, Nodes, Text, slider
from ..colors import GRAY, INFECTED, INK, SUSCEPTIBLE
from ..parts._controls import run_slider
from ..parts._network import ring
from ..parts._own_model import own_or

_STEPS = 40


class TwoRoutes(Explorer):
    """The two ways in which a healthy and a sick node meet, beside one epidemic, step by step."""

    def __init__(self, model: Distancing | None = None) -> None:
        model = own_or(model, Distancing, lambda: Distancing([0.3] * 16, 2, 0.4, 0.15, 0.8, 0.7))
        doors = Network([[-0.8, 0], [0.8, 0]], "Who knocks on whose door", names="ij")
        Links(doors, "", INK, width=2, bend=0.22, arrows=True).show([(0, 1), (1, 0)])
        Nodes(doors, "susceptible", SUSCEPTIBLE, scale=3).show([0])
        Nodes(doors, "infected", INFECTED, "square", scale=3).show([1])
        self._words = Text(doors, INK, 13)
        village = Network(ring(len(model.nodes)), "The calls of one step", names=model.nodes)
        self._safe = Links(village, "other calls", GRAY, inward=0.3)
        self._risky = Links(village, "sick meets healthy", INK, width=2.5, inward=0.3)
        self._movie = Movie(village, time_label="step t", paint=self._paint)
        super().__init__(
            "How does a sick person meet a healthy one?",
            model,
            {
                "adaptation": slider("still going out: adaptation χ", model.adaptation, 0, 1, 0.05),
                "acceptance": slider(
                    "still letting in: acceptance π", model.acceptance, 0, 1, 0.05
                ),
                "run": run_slider(),
            },
            [doors, village, self._movie.curve],
            extras=[self._movie.player],
        )

    def _paint(self, history: History, frame: int) -> None:
        links, risky = history.links[frame], _risky(history, frame)
        self._safe.show(links[~risky])
        self._risky.show(links[risky])

    def draw(self) -> str:
        home, door = (1 - self.value(name) for name in ("adaptation", "acceptance"))
        self._words.set(
            np.zeros(4),
            [0.75, 0.55, -0.55, -0.75],
            [
                "i calls on j,",
                f"but j refuses {door:.0%} of visits",
                "j calls on i,",
                f"but j skips {home:.0%} of outings",
            ],
        )
        history = self.model.history(_STEPS, 0.25, self.value("run"))
        self._movie.load(history, opening=0.25)
        meetings = sum(_risky(history, step).sum() for step in range(_STEPS))
        return (
            f"In the {_STEPS} steps of this run, the sick meet the healthy {meetings} times. "
            f"It ends with {history.infected[-1].sum()} infected."
        )


def _risky(history: History, step: int) -> np.ndarray:
    return history.infected[step][history.links[step]].sum(axis=1) == 1
