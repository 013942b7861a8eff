"""The decay bound put to two tests: simulation of many nodes, and the exact chain of a few."""

from __future__ import annotations

import math

import numpy as np

from ...models.distancing import Distancing
from .. import (
    Axis,
    Explorer,
    Heat,
    Job,
    Line,
    Plot,
    Points,
    Rule,
    Task,
    Text,
    slider,
    switch,
)
from .._decay import measured_decay
from ..colors import GRAY, HEAT, PURPLE, SIMULATION
from ..parts._own_model import own_or
from ..parts._words import rate
from ._cases import PAPER_M, bound_lines, most_contacts, paper_case

_PAPERS_RUNS = 10_000


def _random_habits(case: int, m: int) -> Distancing:
    model = paper_case(case, m, 0.5)
    adaptation, acceptance = np.random.default_rng(1).random((2, len(model.nodes)))
    return model.replace(adaptation=adaptation, acceptance=acceptance)


def _measure(model: Distancing, count: int) -> tuple[float, float]:
    """The simulated factor per step and two standard errors; gaps if the cases run out at once."""
    if model.recovery < 0.2:  # long epidemics cost the most, and show their slope the best
        count //= 5
    # With one seed for all, a stroke of luck would shift many points and pass for a pattern.
    seed = round(10_000 * model.infection + 100 * model.recovery)
    slope, error = measured_decay(model.simulate(100, count, initial=1.0, seed=seed))
    return math.exp(slope), math.exp(slope) * error


def _gap_in_words(gap: float, error: float) -> str:
    return rate(gap, 3) if abs(gap) > error else "noise"


class BoundGap(Explorer):
    """The decay bound against simulation, and a map of the gap between them."""

    _RECOVERIES = np.linspace(0.1, 0.9, 5)
    _INFECTIONS = np.linspace(0.2, 1, 5)

    def __init__(self, model: Distancing | None = None) -> None:
        model = own_or(model, Distancing, lambda: _random_habits(1, 50))
        scan = Plot(
            Axis("recovery chance δ", 0, 1),
            Axis("factor per step α", 0, 1.25, grows=True),
            "At your β",
        )
        Rule(scan, "", GRAY, width=1).at(y=1)
        self._bounds = bound_lines(scan)
        self._factors = Points(scan, "simulation ± 2 errors", SIMULATION, size=35)
        chart = Plot(
            Axis("recovery chance δ", 0, 1), Axis("infection chance β", 0.1, 1.1), "The gap"
        )
        self._gaps = Heat(chart, "bound − simulation", HEAT, 0, 0.2)
        self._numbers = Text(chart, size=11)
        runs = int(np.clip(500 * (5000 // len(model.nodes)), 500, _PAPERS_RUNS))
        super().__init__(
            "How close does the bound come to the simulated decay?",
            model,
            {
                "m": slider("contacts per activation m", model.m, 1, most_contacts(model, 50), 1),
                "infection": slider("infection chance β", model.infection, 0.1, 1, 0.05),
                "runs": slider("most runs for a point", runs, 500, _PAPERS_RUNS, 500),
            },
            [scan, chart],
            jobs=[
                Job(self._scan, [self._factors]),
                Job(self._map, [self._gaps, self._numbers], depends=["m", "runs"]),
            ],
            presets={
                f"Figs. {figure}{panel} and {figure + 1}{panel}": {
                    "model": _random_habits(case, m),
                    "m": m,
                    "infection": 0.8,
                    "runs": _PAPERS_RUNS,
                }
                for case, figure in ((1, 4), (2, 6))
                for panel, m in zip("abc", PAPER_M, strict=True)
            },
        )

    def draw(self) -> str:
        model, ends = self.model, [0, 1]  # the bounds are straight lines in δ
        for form, line in self._bounds.items():
            line.set(ends, [model.replace(recovery=end).decay_bound(form) for end in ends])
        difference = abs(model.decay_bound() - model.decay_bound("paper"))
        amount = f"{difference:.4f}" if difference >= 1e-4 else "less than 0.0001"
        return f"The printed and corrected bounds differ by {amount}."

    async def _scan(self, task: Task) -> None:
        model, count = self.model, self.value("runs")
        places = self._RECOVERIES[::-1]  # the quickest first
        found = await task.scan(
            self._factors, places, lambda at: _measure(model.replace(recovery=at), count)
        )
        recovery, (factor, error) = places[-2], found[-2]  # δ = 0.3, where the error is still small
        if math.isfinite(factor):
            task.say(
                f"At δ = {recovery:g} the bound is "
                f"{model.replace(recovery=recovery).decay_bound():.3f}, "
                f"and simulation gives {factor:.3f} ± {error:.3f}."
            )

    async def _map(self, task: Task) -> None:
        model, count = self.model, self.value("runs")
        recoveries, infections = np.meshgrid(self._RECOVERIES, self._INFECTIONS)
        gaps, errors = np.full((2, *recoveries.shape), np.nan)
        for row in task.track(range(len(gaps))):
            for column, recovery in enumerate(self._RECOVERIES):
                trial = model.replace(infection=self._INFECTIONS[row], recovery=recovery)
                factor, errors[row, column] = await task.run(_measure, trial, count)
                gaps[row, column] = trial.decay_bound() - factor
            self._gaps.set(self._RECOVERIES, self._INFECTIONS, gaps)
            known = np.isfinite(gaps)
            words = list(map(_gap_in_words, gaps[known], errors[known]))
            self._numbers.set(recoveries[known], infections[known], words)


class BreakTheBound(Explorer):
    """The printed bound against the exact chain, for up to 10 nodes.

    The hub is the most active node. The curves reach only as far down as its acceptance, so that
    the crossing is the student's to find.
    """

    _STEPS = 15

    def __init__(self, model: Distancing | None = None) -> None:
        six = Distancing([1] + [0.05] * 5, 1, 0.3, 0.9)
        broken = {"model": six, "hub_acceptance": 0.01, "hub_activity": 1, "recovery": six.recovery}
        model = own_or(model, Distancing, lambda: six)
        hub = model.activity.argmax()
        acceptance = np.broadcast_to(model.acceptance, len(model.nodes))
        scan = Plot(
            Axis("the hub's acceptance π", 0, 1.02), Axis("factor per step α", 0), "Long run"
        )
        self._exact = Line(scan, "exact", SIMULATION, width=3)
        self._bounds = bound_lines(scan)
        self._tips = [Points(scan, "", color, size=110) for color in (SIMULATION, PURPLE)]
        course = Plot(
            Axis("step t", 0, self._STEPS),
            Axis("fraction infected x", None, 1, log=True),
            "Step by step",
        )
        self._prevalence = Line(course, "exact", SIMULATION, width=3)
        self._ceilings = bound_lines(course)
        super().__init__(
            "Can you push the printed bound below the truth?",
            model,
            {
                "hub_acceptance": slider("the hub's acceptance π", acceptance[hub], 0, 1, 0.01),
                "hub_activity": slider("the hub's activity a", model.activity[hub], 0, 1, 0.05),
                "recovery": slider("recovery chance δ", model.recovery, 0.1, 0.95, 0.05),
                "mended": switch("show the corrected bound"),
            },
            [scan, course],
            jobs=[
                Job(
                    self._scan,
                    [self._exact],
                    depends=["hub_acceptance", "hub_activity", "recovery"],
                )
            ],
            presets={
                "A counterexample": broken,
                "The bound mended": broken | {"mended": True},
            },
        )

    @property
    def model(self) -> Distancing:
        """The population, with the hub as the sliders set it."""
        return self._with_hub(self.value("hub_acceptance"))

    def _with_hub(self, acceptance: float) -> Distancing:
        model = super().model
        hub = np.arange(len(model.nodes)) == model.activity.argmax()
        return model.replace(
            activity=np.where(hub, self.value("hub_activity"), model.activity),
            acceptance=np.where(hub, acceptance, model.acceptance),
        )

    def draw(self) -> str:
        model, mended = self.model, self.value("mended")
        exact, course = model.exact_decay(), model.exact_prevalence(self._STEPS)
        self._prevalence.set(course.time, course.prevalence)
        levels = np.linspace(self.value("hub_acceptance"), 1, 21)
        trials = [self._with_hub(level) for level in levels]
        for form, line in self._bounds.items():
            if form == "paper" or mended:
                line.set(levels, [trial.decay_bound(form) for trial in trials])
                ceiling = model.prevalence_bound(self._STEPS, form)
                self._ceilings[form].set(ceiling.time, ceiling.prevalence)
            else:
                line.hide()
                self._ceilings[form].hide()
        printed = model.decay_bound("paper")
        for tip, factor in zip(self._tips, (exact, printed), strict=True):
            tip.set(levels[0], factor)
        verdict = "so you have broken it" if printed < exact - 1e-12 else "so it holds here"
        # Near the crossing, the verdict needs enough digits to tell the two apart.
        digits = next((d for d in (3, 4, 5) if round(exact, d) != round(printed, d)), 3)
        return (
            f"The exact factor is {exact:.{digits}f} and the printed bound is "
            f"{printed:.{digits}f}, {verdict}."
            + (f" The corrected bound is {model.decay_bound():.3f}." if mended else "")
        )

    async def _scan(self, task: Task) -> None:
        levels = np.unique(np.linspace(self.value("hub_acceptance"), 1, 6))
        trials = [self._with_hub(level) for level in levels]
        exact = [await task.run(trial.exact_decay) for trial in task.track(trials)]
        self._exact.set(levels, exact)
