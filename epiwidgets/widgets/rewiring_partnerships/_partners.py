"""A small network, rewiring as you watch."""

from __future__ import annotations

import networkx as nx
import numpy as np

from ...models.results import History
from ...models.rewiring import Rewiring
from .. import (
    Axis,
    Explorer,
    Job,
    Line,
    Links,
    Movie,
    Network,
    Plot,
    Points,
    Task,
    log_slider,
    slider,
)
from ..colors import INFECTED, INK, PURPLE, SUSCEPTIBLE
from ._town import DURATION, SI_LABEL, SS_LABEL, town_or

_PREVALENCES = np.linspace(0, 1, 61)
_OPENING = 0.7  # of the way through the film
_TYPES = (
    ("SS", SUSCEPTIBLE, "dashed", "circle"),
    ("SI", INK, "solid", "triangle-up"),
    ("II", INFECTED, "dash_dotted", "square"),
)


class ChangingPartners(Explorer):
    """One epidemic on a rewiring network, with its mix of links against the link chain's."""

    def __init__(self, model: Rewiring | None = None) -> None:
        model = town_or(
            model, n=40, infection=0.9, break_ss=0.3, break_si=0.6, break_ii=0.3, rewiring_rate=30
        )
        network = Network(nx.empty_graph(model.n), "The network", names=())
        self._positions = network.positions
        # Dashes would turn crossing links into confetti, so width is the second cue.
        self._links = [
            Links(network, f"{name} link", color, width=2 if name == "SI" else 0.9)
            for name, color, _, _ in _TYPES
        ]
        self._followed = Links(network, "one link to follow", PURPLE, width=7, opacity=0.75)
        self._former = Links(network, "where it was", PURPLE, "dotted", 3)
        self._movie = Movie(network, paint=self._paint)
        mix = Plot(
            Axis("fraction infected x", 0, 1),
            Axis("share of links", 0, 1),
            "Theory (lines), run (points)",
        )
        self._theory = [Line(mix, name, color, dash) for name, color, dash, _ in _TYPES]
        self._seen = [
            Points(mix, f"_{name} in the run", color, mark, 26) for name, color, _, mark in _TYPES
        ]
        rate = model.rewiring_rate
        super().__init__(
            "Who ends up linked to whom?",
            model,
            {
                "break_si": slider(SI_LABEL, model.break_si, 0.05, 1, 0.05),
                "break_ss": slider(SS_LABEL, model.break_ss, 0.05, 1, 0.05),
                "rewiring_rate": log_slider("rewiring rate r", rate or 1, 1, 1000),
            },
            [network, self._movie.curve, mix],
            jobs=[
                Job(
                    self._film,
                    [self._movie, *self._links, self._followed, self._former, *self._seen],
                )
            ],
            extras=[self._movie.player],
        )

    def draw(self) -> str:
        model = self.model
        for line, share in zip(self._theory, model.link_shares(_PREVALENCES).T, strict=True):
            line.set(_PREVALENCES, share)
        return (
            f"With half the people infected, fast rewiring leaves {model.link_shares(0.5)[1]:.0%} "
            "of the links between healthy and sick (SI); random mixing gives 50%."
        )

    async def _film(self, task: Task) -> None:
        history = await task.run(self.model.history, DURATION, initial=0.2, seed=3)
        self._types, shares = history.link_types, history.link_shares
        # Follow a link that opens across the ring: one between neighbors would be hidden.
        ends = self._positions[history.links[round(_OPENING * (len(history.links) - 1))]]
        self._chosen = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).argmax()
        self._movie.load(history, opening=_OPENING)
        # Each prevalence that the run visits gets one point for each type: its mean share there.
        visited, visit = np.unique(history.prevalence[1:], return_inverse=True)
        for points, share in zip(self._seen, shares[1:].T, strict=True):
            points.set(visited, np.bincount(visit, share) / np.bincount(visit))
        task.say(f"This run ends with {history.infected[-1].sum()} infected.")

    def _paint(self, history: History, frame: int) -> None:
        for kind, links in enumerate(self._links):
            links.show(history.links[frame][self._types[frame] == kind])
        places = np.sort([links[self._chosen] for links in history.links[: frame + 1]])
        self._followed.show(places[-1])
        self._former.show(places[(places != places[-1]).any(axis=1)][-1:])
