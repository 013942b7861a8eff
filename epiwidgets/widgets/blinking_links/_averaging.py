"""The averaged network, put to the test."""

from __future__ import annotations

import numpy as np

from ...models.edge_markov import EdgeMarkov
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, log_slider, slider
from .._club import illness
from .._decay import decay_plot, measured_decay, show_growth, trial
from ..colors import SIMULATION, THEORY
from ..parts._own_model import own_or
from ..parts._words import rate
from ._cases import averaged_threshold, blinking_club, multiple_of, sped_up

_ILLNESSES, _CASES, _POINTS = 20, 170_000, 81  # of the runs whose decay is measured


class AveragedNetwork(Explorer):
    """The decay that the averaged network predicts, against simulation at each blinking speed."""

    _SPEEDS = np.logspace(-2, 2, 5)

    def __init__(self, model: EdgeMarkov | None = None) -> None:
        speed, multiple = (0.01, 0.5) if model is None else (1, None)
        model = own_or(model, EdgeMarkov, lambda: blinking_club(0.03, 0.97, 1))
        decay = decay_plot(1, "At this speed", low=1e-4)
        self._mean = Line(decay, "mean of simulations", SIMULATION)
        self._predicted = Line(decay, "averaged network: exp(gt)", THEORY, "dashed")
        scan = Plot(
            Axis("blinking speed", 0.005, 200, log=True), Axis("growth rate g"), "At every speed"
        )
        self._rates = Points(scan, "simulations ± 2 standard errors", SIMULATION)
        self._growth = Rule(scan, "averaged network", THEORY, "dashed")
        self._here = Cursor(scan, "your speed")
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
                Job(self._scan, [self._rates], depends=["multiple"]),
            ],
            presets={
                "Fast links": {"speed": 100},
                "Present half the time": {"model": blinking_club(0.5, 0.5, 1)},
            },
        )

    @property
    def model(self) -> EdgeMarkov:
        """The model at the chosen speed and multiple of its averaged threshold."""
        return sped_up(self._at_speed_one(), self.value("speed"))

    def _at_speed_one(self) -> EdgeMarkov:
        base = self.base
        return base.replace(infection=self.value("multiple") * averaged_threshold(base))

    def draw(self) -> str:
        model = self.model
        growth, time = model.growth_rate(), np.linspace(0, _ILLNESSES * illness(model), _POINTS)
        self._mean.plot.x.set(0, time[-1])
        show_growth(self._predicted, time, growth)
        self._growth.plot.y.set(-1.2 / illness(model), max(growth, 0) + 0.1 / illness(model))
        self._growth.at(y=growth)
        self._here.at(x=self.value("speed"))
        return (
            f"With β = {model.infection:.3g}, the averaged network gives "
            f"g = {rate(growth, 2)} at every speed."
        )

    async def _simulate(self, task: Task) -> None:
        model = self.model
        runs = await task.run(trial, model, _ILLNESSES * illness(model), _CASES, _POINTS)
        self._mean.set(runs.time, runs.mean)
        slope, error = measured_decay(runs)
        if np.isnan(slope):
            return
        verdict = "too close to call"
        if abs(excess := slope - model.growth_rate()) > error:
            verdict = "the average is too hopeful" if excess > 0 else "the average is cautious"
        task.say(f"Simulation gives {rate(slope, 2)} ± {error:.2f}: {verdict}.")

    async def _scan(self, task: Task) -> None:
        model = self._at_speed_one()
        size = _ILLNESSES * illness(model), _CASES, _POINTS
        await task.scan(
            self._rates,
            self._SPEEDS,
            lambda speed: measured_decay(trial(sped_up(model, speed), *size)),
        )
