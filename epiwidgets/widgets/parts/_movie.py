"""An epidemic played back on its network, beside its curve."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from html import escape

import ipywidgets
import numpy as np

from ...models.results import History
from ..colors import EXPOSED, IMMUNE, INFECTED, SIMULATION, SUSCEPTIBLE
from ._axis import Axis
from ._controls import button, row
from ._jobs import running_loop
from ._lines import Cursor, Line
from ._network import Links, Network, Nodes
from ._plot import Plot

_SECONDS_A_FRAME = 0.16


class Player(ipywidgets.VBox):
    """Play, pause and step through frames. ipywidgets' own Play has no text on its buttons."""

    def __init__(self) -> None:
        self._show: Callable[[int], str] | None = None
        self._playing: asyncio.Task[None] | None = None
        self._fail: Callable[[Exception], None] | None = None  # set by the explorer
        self.play, self.step, self.rewind = map(button, ("Play", "Step", "Rewind"))
        self.frame = ipywidgets.IntSlider(max=1, readout=False, tooltip="Position in the run")
        self._caption = ipywidgets.HTML(layout={"flex": "0 1 230px"})
        super().__init__([row(self.play, self.step, self.rewind, self.frame, self._caption)])
        self.play.on_click(lambda _: self.pause() if self._playing else self._start())
        self.step.on_click(lambda _: self._jump(self.frame.value + 1))
        self.rewind.on_click(lambda _: self._jump(0))
        self.frame.observe(lambda _: self.repaint(), "value")

    def load(self, frames: int, show: Callable[[int], str], start: int = 0) -> None:
        """`show(frame)` draws a frame and returns its caption. Later loads keep their place."""
        first, self._show = self._show is None, None
        self.frame.max = frames - 1
        if first:
            self.frame.value = start
        self._show = show
        self.repaint()

    def pause(self) -> None:
        self._playing = None
        self.play.description = "Play"

    def close(self) -> None:
        self._playing = None
        super().close()

    def _jump(self, frame: int) -> None:
        self.pause()
        self.frame.value = frame

    def _start(self) -> None:
        if loop := running_loop():
            if self.frame.value == self.frame.max:
                self.frame.value = 0
            self.play.description = "Pause"
            self._playing = loop.create_task(self._advance())

    async def _advance(self) -> None:
        while self._playing is asyncio.current_task():
            self.frame.value += 1
            if self.frame.value == self.frame.max:
                self.pause()
            await asyncio.sleep(_SECONDS_A_FRAME)

    def repaint(self) -> None:
        try:
            self._caption.value = escape(self._show(self.frame.value)) if self._show else ""
        except Exception as error:
            self.pause()
            if self._fail is None:
                raise
            self._fail(error)


class Movie:
    """An epidemic played back on its network, beside its curve.

    Give the explorer `network` and `curve` as plots, and `player` as an extra.

    Parameters
    ----------
    network : Network
        The nodes' places.
    time_label : str
        The label of the curve's time axis.
    paint : function, optional
        `paint(history, frame)` draws the links its own way, and may add to the picture.

    Attributes
    ----------
    curve : Plot
        The fraction infected over time.
    player : widget
        Play, Step, Rewind and the position.

    Examples
    --------
    >>> import networkx as nx
    >>> from epiwidgets.widgets import Network
    >>> network = Network(nx.path_graph(4))
    >>> movie = Movie(network)
    """

    def __init__(
        self,
        network: Network,
        *,
        time_label: str = "time t",
        paint: Callable[[History, int], None] | None = None,
    ) -> None:
        self.network, self.player = network, Player()
        self._paint = paint
        self._links = None if paint else Links(network, opacity=0.6)
        self._susceptible = Nodes(network, "susceptible", SUSCEPTIBLE)
        self._exposed = Nodes(network, "exposed", EXPOSED, "diamond")
        self._exposed.hide()
        self._infected = Nodes(network, "infected", INFECTED, "square")
        self._immune = Nodes(network, "immune", IMMUNE, "triangle-up")
        fraction = Axis("fraction infected x", 0, 1)
        self.curve = Plot(Axis(time_label, 0, 1), fraction, "This run")
        self._prevalence = Line(self.curve, "one simulated run", SIMULATION)
        self._now = Cursor(self.curve, "now")
        self.history: History | None = None

    def load(self, history: History, opening: float = 0.3) -> None:
        """Show a run. A later one keeps the player's place.

        Parameters
        ----------
        history : History
            From `model.history`.
        opening : float
            The share of the run at which the first view stands.

        Examples
        --------
        >>> import networkx as nx
        >>> from epiwidgets.widgets import Network
        >>> network = Network(nx.path_graph(4))
        >>> import epiwidgets as ew
        >>> Movie(network).load(ew.Static(nx.path_graph(4), 1, 1).history(5, 0.5, seed=1))
        """
        self.history = history
        self.curve.x.set(0, history.time[-1])
        self._prevalence.set(history.time, history.prevalence)
        frames = len(history.time)
        self.player.load(frames, self._frame, round(opening * (frames - 1)))

    def clear(self) -> None:
        """Remove the run, so that a `Job` can fill a movie.

        Examples
        --------
        >>> import networkx as nx
        >>> from epiwidgets.widgets import Network
        >>> network = Network(nx.path_graph(4))
        >>> Movie(network).clear()
        """
        self.history = None
        for series in (
            self._prevalence,
            self._susceptible,
            self._exposed,
            self._infected,
            self._immune,
        ):
            series.clear()
        if self._links:
            self._links.clear()
        self.player.repaint()

    def _frame(self, frame: int) -> str:
        if (history := self.history) is None:
            return ""
        infected, immune = history.infected[frame], history.immune[frame]
        if self._paint:
            self._paint(history, frame)
        elif self._links:
            self._links.show(history.links[frame])
        healthy = ~(infected | immune)
        if history.exposed is None:
            self._exposed.hide()
        else:
            self._exposed.show(history.exposed[frame])
            healthy &= ~history.exposed[frame]
        self._susceptible.show(healthy)
        self._infected.show(infected)
        if history.immune.any():
            self._immune.show(immune)
        else:
            self._immune.hide()
        self._now.at(x=history.time[frame])
        return f"t = {history.time[frame]:.4g}: {np.sum(infected)} of {len(infected)} infected"
