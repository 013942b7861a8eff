"""Staying home and turning visitors away: which does more, and who should do both."""

from __future__ import annotations

import numpy as np

from ...models.distancing import Distancing
from ...models.distancing._exact_chain import MOST_NODES
from ...models.power_law import PowerLaw
from ...models.results import Runs
from .. import Axis, Explorer, Job, Line, Plot, Points, Rule, Task, slider
from ..colors import GRAY, INK, ORANGE, SIMULATION, THEORY
from ..parts._own_model import own_or
from ..parts._words import rate
from ._cases import bound_lines, most_contacts

_STEPS = 100


def habits_trial(model: Distancing) -> Runs:
    return model.simulate(_STEPS, int(np.clip(250_000 // len(model.nodes), 4, 1000)), 0.2, seed=1)


class TwoHabits(Explorer):
    """An epidemic with distancing, without it, and with the two habits' values exchanged."""

    def __init__(self, model: Distancing | None = None) -> None:
        model = own_or(
            model,
            Distancing,
            lambda: Distancing(PowerLaw(2.2, 0.01).typical(250), 3, 0.5, 0.1, adaptation=0.2),
        )
        course = Plot(
            Axis("step t", 0, _STEPS), Axis("fraction infected x", 0, 0.4, grows=True), "Simulation"
        )
        self._without = Line(course, "no distancing", GRAY, "dotted")
        self._chosen = Line(course, "your χ and π", SIMULATION, width=3)
        self._swapped = Line(course, "χ and π swapped", ORANGE, "dashed")
        theory = Plot(Axis("adaptation χ", 0, 1), Axis("factor per step α"), "Theory, at your π")
        self._bound = Line(theory, "decay bound", THEORY, "dashed")
        self._here = Points(theory, "your χ", THEORY, size=90)
        Rule(theory, "extinction below 1", INK, width=1).at(y=1)
        self._theory = theory
        super().__init__(
            "Should the sick stay home, or turn visitors away?",
            model,
            {
                "adaptation": slider("still going out: adaptation χ", model.adaptation, 0, 1, 0.05),
                "acceptance": slider(
                    "still letting in: acceptance π", model.acceptance, 0, 1, 0.05
                ),
                "infection": slider("infection chance β", model.infection, 0.1, 0.8, 0.05),
            },
            [course, theory],
            jobs=[Job(self._simulate, [self._without, self._chosen, self._swapped])],
        )

    def draw(self) -> str:
        model, levels = self.model, np.linspace(0, 1, 21)
        bound, without = model.decay_bound(), model.bound_without_distancing()
        self._theory.y.set(min(1 - model.recovery, 0.95), max(without + 0.01, 1.05))
        self._bound.set(levels, [model.replace(adaptation=x).decay_bound() for x in levels])
        self._here.set(self.value("adaptation"), bound)
        verdict = "the epidemic must die out" if bound < 1 else "the epidemic may persist"
        digits = 5 if round(bound, 3) == 1 else 3  # the verdict must not seem to contradict it
        return (
            f"In the long run, a step multiplies the cases by at most {bound:.{digits}f} "
            f"({without:.3f} with no distancing), so {verdict}."
        )

    async def _simulate(self, task: Task) -> None:
        model = self.model
        trials = {
            self._chosen: model,
            self._swapped: model.replace(adaptation=model.acceptance, acceptance=model.adaptation),
            self._without: model.replace(adaptation=1.0, acceptance=1.0),
        }
        ends = []
        for line, trial in task.track(trials.items()):
            runs = await task.run(habits_trial, trial)
            line.set(runs.time, runs.mean)
            ends.append(runs.mean[-1])
        task.say(
            f"At step {_STEPS}, {ends[0]:.1%} are infected; with χ and π swapped, {ends[1]:.1%}."
        )


class PairedHabits(Explorer):
    """Half of the nodes stay home and half refuse visits: should they be the same half?

    All nodes get the model's mean activity, so that nothing changes but the correlation.
    The exact decay is shown for up to 10 nodes.
    """

    def __init__(self, model: Distancing | None = None) -> None:
        model = own_or(model, Distancing, lambda: Distancing([0.4] * 6, 3, 0.3, 0.7))
        n, self._half = len(model.nodes), len(model.nodes) // 2
        model = model.replace(activity=np.full(n, model.activity.mean()))
        self._overlaps = np.unique(np.linspace(0, self._half, 6).round().astype(int))
        plot = Plot(
            Axis("nodes with both habits", names=[str(count) for count in self._overlaps]),
            Axis("factor per step α"),
        )
        self._bounds = bound_lines(plot)
        self._exact = Points(plot, "exact", SIMULATION, size=70)
        if n > MOST_NODES:
            self._exact.hide()
        super().__init__(
            "Should the same people adopt both habits?",
            model,
            {
                "level": slider("χ or π of those with a habit", 0.1, 0, 1, 0.05),
                "activity": slider("activity a", model.activity, 0.05, 1, 0.05),
                "m": slider("contacts per activation m", model.m, 1, most_contacts(model, 10), 1),
            },
            [plot],
            jobs=[Job(self._solve, [self._exact])] if n <= MOST_NODES else [],
        )

    @property
    def model(self) -> Distancing:
        """The population in which the same half has both habits."""
        model = super().model
        habit = np.where(np.arange(len(model.nodes)) < self._half, self.value("level"), 1)
        return model.replace(adaptation=habit, acceptance=habit)

    def _arrangements(self) -> list[Distancing]:
        model = self.model
        return [
            model.replace(acceptance=np.roll(model.acceptance, self._half - overlap))
            for overlap in self._overlaps
        ]

    def draw(self) -> str:
        models, change = self._arrangements(), {}
        for form, line in self._bounds.items():
            bounds = [model.decay_bound(form) for model in models]
            line.set(np.arange(len(models)), bounds)
            change[form] = rate(bounds[-1] - bounds[0], 3, signed=True)
        return (
            f"Giving both habits to the same nodes changes the printed bound by {change['paper']}, "
            f"and the corrected one by {change['corrected']}."
        )

    async def _solve(self, task: Task) -> None:
        exact = [await task.run(model.exact_decay) for model in task.track(self._arrangements())]
        self._exact.set(np.arange(len(exact)), exact)
        task.say(f"The exact factor changes by {rate(exact[-1] - exact[0], 3, signed=True)}.")
