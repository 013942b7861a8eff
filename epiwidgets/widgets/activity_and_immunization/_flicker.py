"""An activity-driven network, step by step and added up."""

from __future__ import annotations

import numpy as np

from ...models.activity_driven import ActivityDriven
from ...models.power_law import PowerLaw
from ...models.results import History
from .. import Explorer, Links, Movie, Network, Nodes, ShadedNodes, slider
from ..colors import INK
from ..parts._controls import run_slider
from ..parts._network import ring
from ..parts._own_model import own_or

_STEPS = 60


def _links_until(history: History, step: int) -> np.ndarray:
    return np.unique(np.sort(np.concatenate(history.links[: step + 1]), axis=1), axis=0)


class Flicker(Explorer):
    """One epidemic on a small activity-driven network, beside the sum of its contacts so far."""

    def __init__(self, model: ActivityDriven | None = None) -> None:
        model = own_or(
            model,
            ActivityDriven,
            lambda: ActivityDriven(PowerLaw(2.2, 0.02).typical(40), 2, 0.6, 0.05),
        )
        positions = ring(len(model.nodes))
        now, self._total = Network(positions, "This step"), Network(positions)
        self._contacts = Links(now, color=INK, width=1.6, inward=0.3)
        self._movie = Movie(now, time_label="step t", paint=self._paint)
        self._active = Nodes(now, "active", INK, scale=1.9, hollow=True)
        self._links = Links(self._total, opacity=0.55, width=1, inward=0.3)
        ShadedNodes(self._total, "activity a", model.activity.max()).show(model.activity)
        most = min(5, len(model.nodes) - 1)
        super().__init__(
            "What does a network look like if it never stands still?",
            model,
            {
                "m": slider("contacts per activation m", model.m, 1, most, 1),
                "infection": slider("infection chance β", model.infection, 0, 1, 0.05),
                "run": run_slider(),
            },
            [now, self._total, self._movie.curve],
            extras=[self._movie.player],
        )

    def draw(self) -> str:
        model = self.model
        history = model.history(_STEPS, initial=0.1, seed=self.value("run"))
        self._movie.load(history)
        links, n = _links_until(history, _STEPS), len(model.nodes)
        met = np.bincount(links.ravel(), minlength=n)
        return (
            f"A step has {model.mean_degree * n / 2:.1f} contacts on average, yet {_STEPS} steps "
            f"add up to {len(links):,} links. By then the most active node has met "
            f"{met[model.activity.argmax()]} others, and the median node {np.median(met):.0f}."
        )

    def _paint(self, history: History, step: int) -> None:
        self._contacts.show(history.links[step])
        self._active.show(np.unique(history.links[step][:, 0]))
        self._links.show(links := _links_until(history, step))
        self._total.retitle(f"Added up so far: {len(links):,} links")
