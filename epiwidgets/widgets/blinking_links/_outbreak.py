"""One epidemic, filmed while links blink, under the diary of one member's contacts."""

from __future__ import annotations

import numpy as np

from ...models.edge_markov import EdgeMarkov
from ...models.results import History
from .. import Axis, Cursor, Explorer, Links, Movie, Network, Plot, Strokes, log_slider, slider
from .._club import illness
from ..colors import GRAY, INFECTED, INK
from ..parts._controls import run_slider
from ..parts._own_model import own_or
from ._cases import blinking_club, sped_up

_MOST_FRIENDS = 8


class _Diary:
    """A row for each of some links of the best-linked node, marked at each frame of a film."""

    def __init__(self, model: EdgeMarkov, duration: float) -> None:
        graph, place = model.graph, model.nodes.index
        owner = max(graph, key=graph.degree)
        friends = [*graph[owner]][:_MOST_FRIENDS][::-1]
        self._owner, self._friends = place(owner), [*map(place, friends)]
        self.plot = Plot(
            Axis("time t", 0, duration),
            Axis("", names=[f"with {friend}" for friend in friends] or [" "]),
            f"The diary of member {owner}",
            height=250,
            wide=True,
        )
        tracks = Strokes(self.plot, "", GRAY, width=1, opacity=0.6)
        tracks.level(np.arange(len(friends)), 0, duration)
        self._harmless = Strokes(self.plot, "together", GRAY, width=5)
        self._risky = Strokes(self.plot, "together, and just one is infected", INFECTED, width=12)
        self.now = Cursor(self.plot, "now")

    def show(self, history: History) -> None:
        met = [links[(links == self._owner).any(axis=1)] for links in history.links[:-1]]
        together = np.array([np.isin(self._friends, ends) for ends in met])
        ill = history.infected[:-1]
        risky = ill[:, self._friends] != ill[:, [self._owner]]
        for strokes, marked in (self._harmless, together & ~risky), (self._risky, together & risky):
            change = np.diff(marked.T.astype(int), prepend=0, append=0)
            (rows, starts), (_, ends) = np.nonzero(change > 0), np.nonzero(change < 0)
            strokes.level(rows, history.time[starts], history.time[ends])


class BlinkingClub(Explorer):
    """One epidemic on blinking links, to play, pause and step through."""

    def __init__(self, model: EdgeMarkov | None = None) -> None:
        model = own_or(model, EdgeMarkov, lambda: blinking_club(0.25, 0.75, 2.5))
        self._duration = 10 * illness(model)
        self._diary = _Diary(model, self._duration)
        network = Network(model.graph, "The network")
        Links(network, "link absent", GRAY, width=1, opacity=0.3).show(model.graph)
        self._present = Links(network, "link present", INK, width=2)
        self._movie = Movie(network, paint=self._paint)
        super().__init__(
            "What happens when every link comes and goes on its own?",
            model,
            {
                "speed": log_slider("blinking speed", 1, 0.01, 100, 4),
                "infection": slider("infection rate β", model.infection, 0, 4, 0.1),
                "run": run_slider(),
            },
            [self._diary.plot, network, self._movie.curve],
            extras=[self._movie.player],
        )

    @property
    def model(self) -> EdgeMarkov:
        """The model as the controls now stand."""
        return sped_up(super().model, self.value("speed"))

    def _paint(self, history: History, frame: int) -> None:
        self._present.show(history.links[frame])
        self._diary.now.at(x=history.time[frame])

    def draw(self) -> str:
        model = self.model
        history = model.history(self._duration, initial=0.25, seed=self.value("run"))
        self._movie.load(history)
        self._diary.show(history)
        return (
            f"On average {np.mean([len(links) for links in history.links]):.0f} of the "
            f"{len(model.graph.edges)} links are present. Of the {len(model.nodes)} nodes, "
            f"{history.infected.any(axis=0).sum()} are infected in some frame of this run, and "
            f"{history.infected[-1].sum()} in the last."
        )
