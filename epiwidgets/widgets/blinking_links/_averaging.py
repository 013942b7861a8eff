"""Blinking links in motion, and their average put to the test."""

import numpy as np

from ..._errors import InputError
from ...models.edge_markov import EdgeMarkovSIS
from ...models.results import Runs
from .._club import illness
from ..parts._axis import Axis
from ..parts._controls import log_slider, slider
from ..parts._explorer import Explorer, own_or
from ..parts._jobs import Job, Task
from ..parts._movie import Movie
from ..parts._network import Links, Network, arrange, pairs_of
from ..parts._plot import Plot
from ..parts._series import Line, Points, Rule, Strokes
from ..parts._theme import GRAY, INK, SIMULATION, THEORY
from ._cases import averaged_threshold, blinking_club, multiple_of, sped_up


class BlinkingClub(Explorer):
    """One epidemic on blinking links, to play, pause and step through."""

    def __init__(self, model: EdgeMarkovSIS | None = None) -> None:
        model = own_or(model, EdgeMarkovSIS, lambda: blinking_club(0.25, 0.75, 2.5))
        self._duration = 10 * illness(model)
        network = Network(arrange(model.graph), "The network", names=model.nodes)
        Links(network, "absent", GRAY, width=1, opacity=0.3).show(pairs_of(model.graph))
        present = Links(network, "present", INK, width=2)
        self._movie = Movie(network, paint=lambda history, now: present.show(history.links[now]))
        super().__init__(
            "What happens when every link comes and goes on its own?",
            model,
            {
                "speed": log_slider("blinking speed", 1, 0.01, 100, 4),
                "infection": slider("infection rate β", model.infection, 0, 4, 0.1),
                "run": slider("run number (new luck)", 1, 1, 20, 1),
            },
            [network, self._movie.curve],
            extras=[self._movie.player],
        )

    @property
    def model(self) -> EdgeMarkovSIS:
        """The model as the controls now stand."""
        return sped_up(super().model, self._value("speed"))

    def _draw(self) -> str:
        model = self.model
        history = model.history(self._duration, initial=0.25, seed=self._value("run"))
        self._movie.load(history)
        layouts = len({links.tobytes() for links in history.links})
        return (
            f"On average {np.mean([len(links) for links in history.links]):.0f} of the "
            f"{len(model.graph.edges)} links are present. The {len(history.time)} frames show "
            f"{layouts} different networks, and the run ends with {history.infected[-1].sum()} "
            "infected."
        )


class AveragedNetwork(Explorer):
    """The decay that the averaged network predicts, against simulation at each blinking speed."""

    _base: EdgeMarkovSIS
    _SPEEDS = np.logspace(-2, 2, 5)

    def __init__(self, model: EdgeMarkovSIS | None = None) -> None:
        speed, multiple = (0.01, 0.5) if model is None else (1, None)
        model = own_or(model, EdgeMarkovSIS, lambda: blinking_club(0.03, 0.97, 1))
        decay = Plot(
            Axis("time t", 0, 1),
            Axis("fraction infected x", 1e-4, 1.5, log=True),
            "At this speed",
        )
        self._mean = Line(decay, "mean of simulations", SIMULATION)
        self._predicted = Line(decay, "averaged network: exp(gt)", THEORY, "dashed")
        scan = Plot(
            Axis("blinking speed", 0.005, 200, log=True), Axis("growth rate"), "At every speed"
        )
        self._errors = Strokes(scan, "", SIMULATION, width=1.5)
        self._rates = Points(scan, "simulations ± 2 errors", SIMULATION)
        self._growth = Rule(scan, "averaged network", THEORY, "dashed")
        self._here = Rule(scan, "your speed", INK, "dotted", 1.5)
        super().__init__(
            "Can the averaged network stand in for the blinking one?",
            model,
            {
                "speed": log_slider("blinking speed", speed, 0.01, 100, 4),
                "multiple": slider(
                    "β / averaged threshold", multiple or multiple_of(model), 0.1, 1, 0.05
                ),
            },
            [decay, scan],
            jobs=[
                Job(self._simulate, [self._mean]),
                Job(self._scan, [self._rates, self._errors], depends=["multiple"]),
            ],
            presets={
                "Fast links": {"speed": 100},
                "Present half the time": {"model": blinking_club(0.5, 0.5, 1)},
            },
        )

    @property
    def model(self) -> EdgeMarkovSIS:
        """The model at the chosen speed and multiple of its averaged threshold."""
        return sped_up(self._at_speed_one(), self._value("speed"))

    def _at_speed_one(self) -> EdgeMarkovSIS:
        base = self._base
        return base.replace(infection=self._value("multiple") * averaged_threshold(base))

    def _draw(self) -> str:
        model = self.model
        growth, time = model.growth_rate(), np.linspace(0, 20 * illness(model), 81)
        self._mean.plot.x.set(0, time[-1])
        self._predicted.set(time, np.exp(np.minimum(growth * time, 1)))  # off the top by then
        self._growth.plot.y.set(-1.2 / illness(model), max(0, 1.2 * growth))
        self._growth.at(y=growth)
        self._here.at(x=self._value("speed"))
        return (
            f"With β = {model.infection:.3g}, the averaged network gives "
            f"g = {round(growth, 2) + 0:.2f} at every speed."
        )

    async def _simulate(self, task: Task) -> None:
        model = self.model
        runs = await task.run(_decay, model, 130_000)
        self._mean.set(runs.time, runs.mean)
        rate, margin = _slope(runs)
        if rate - margin > model.growth_rate():
            task.say(f"Simulation gives {rate:.2f}: the average is too hopeful.")
        elif np.isfinite(rate):
            task.say(f"Simulation gives {rate:.2f}: here the average is not too hopeful.")

    async def _scan(self, task: Task) -> None:
        model, found = self._at_speed_one(), []
        for speed in task.track(self._SPEEDS):
            found.append(_slope(await task.run(_decay, sped_up(model, speed), 50_000)))
            speeds, (rates, margins) = self._SPEEDS[: len(found)], np.transpose(found)
            self._rates.set(speeds, rates)
            self._errors.upright(speeds, rates - margins, rates + margins)


def _decay(model: EdgeMarkovSIS, cases: int) -> Runs:
    runs = max(cases // len(model.nodes), 40)
    return model.simulate(20 * illness(model), runs, initial=1.0, seed=1, points=81)


def _slope(runs: Runs) -> tuple[float, float]:
    """The decay rate and two standard errors; a gap in the plot if the cases ran out too soon."""
    try:
        return runs.decay_rate(), 2 * runs.decay_error()
    except InputError:
        return np.nan, np.nan
