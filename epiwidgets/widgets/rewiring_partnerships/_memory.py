"""Two experiments in which the past matters. Neither names what the student is about to find."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ...models.rewiring import Rewiring
from .. import Axis, Explorer, Job, Line, Plot, Points, Strokes, Task, slider
from ..colors import GRAY, GREEN, INFECTED, INK, PURPLE, SIMULATION, SUSCEPTIBLE, THEORY
from ._town import DURATION, SS_LABEL, course_plot, prevalence_axis, town_or


class StartingSize(Explorer):
    """Try outbreaks of different sizes in one town. Each simulated run leaves a point."""

    _RUNS = 3

    def __init__(self, model: Rewiring | None = None) -> None:
        model = town_or(model)
        self._tried: dict[Rewiring, dict[tuple[float, int], float]] = defaultdict(dict)
        course = course_plot("This trial")
        self._runs = Line(course, f"{self._RUNS} simulated runs", SIMULATION, width=1.2)
        self._theory = Line(course, "mean field", THEORY, "dashed")
        trials = Plot(
            Axis("fraction infected at first", 0, 1),
            prevalence_axis(f"fraction infected at t = {DURATION}"),
            "All trials with this wₛₛ",
        )
        self._trials = Points(trials, "your runs", SIMULATION)
        self._expected = Points(
            trials, "mean field, this trial", THEORY, "diamond", 150, hollow=True
        )
        super().__init__(
            "Does it matter how many are ill at first?",
            model,
            {
                "start": slider("fraction infected at first", 0.55, 0.05, 1, 0.05),
                "break_ss": slider(SS_LABEL, model.break_ss, 0.01, 0.5, 0.01),
            },
            [course, trials],
            jobs=[Job(self._simulate, [self._runs])],
        )

    def draw(self) -> str:
        start = self.value("start")
        path = self.model.mean_field(DURATION, float(start))
        self._theory.set(path.time, path.prevalence)
        self._expected.set(start, path.prevalence[-1])
        self._show_trials()
        return (
            f"From {start:.0%} infected, the mean field reaches {path.prevalence[-1]:.0%} "
            f"at t = {DURATION}."
        )

    def _show_trials(self) -> None:
        tried = self._tried[self.model]
        self._trials.set([start for start, _ in tried], list(tried.values()))

    async def _simulate(self, task: Task) -> None:
        model, start, curves = self.model, float(self.value("start")), []
        for seed in task.track(range(self._RUNS)):
            run = await task.run(model.simulate, DURATION, 1, start, seed, points=101)
            curves.append(run.mean)
            self._runs.set(run.time, curves)
            self._tried[model][start, seed] = run.mean[-1]
            self._show_trials()
        task.say(f"The runs reach {', '.join(f'{curve[-1]:.0%}' for curve in curves)}.")


class RoundTrip(Explorer):
    """Change the advice by degrees. The town is never reset: it goes on from where it was."""

    _STEP, _HIGHEST = 0.002, 0.12
    _TRAIL = 400  # steps that the gray line remembers

    def __init__(self, model: Rewiring | None = None) -> None:
        model = town_or(model, break_ss=0.08)
        control = slider(SS_LABEL, model.break_ss, 0.02, self._HIGHEST, self._STEP)
        self._top = max(model.break_ss, self._HIGHEST)
        self._trip = [self._top]
        trail = Plot(Axis(SS_LABEL, control.min, control.max), prevalence_axis(), "Your trip")
        self._path = Line(trail, "_trail", GRAY, width=1)
        self._lowering = Points(trail, "on the way down", PURPLE, "triangle-down", 60)
        self._raising = Points(trail, "on the way up", GREEN, "triangle-up", 60)
        self._now = Points(trail, "now", INK, size=220, hollow=True)
        mix = Plot(
            Axis("type of link", names=["SS", "SI", "II"]),
            Axis("share of links", 0, 1),
            "Links now",
        )
        self._bars = [
            Strokes(mix, "_share", color, width=44) for color in (SUSCEPTIBLE, INK, INFECTED)
        ]
        super().__init__(
            "If you undo a change of advice, do you undo its effect?",
            model,
            {"break_ss": control},
            [trail, mix],
            buttons={"Start a new trip": self._start_again},
        )

    def _start_again(self) -> None:
        self._trip = [self._top]
        self.move(break_ss=self._trip[0])

    def draw(self) -> str:
        model, last = self.model, self._trip[-1]
        if model.break_ss != last:  # a leap of the slider passes through every value between
            steps = max(1, round(abs(model.break_ss - last) / self._STEP))
            self._trip.extend(np.linspace(last, model.break_ss, steps + 1)[1:])
        trip = np.array(self._trip)
        levels = model.phase_diagram(break_ss=trip).follow(initial=0.9)
        raised = np.diff(trip, prepend=trip[0]) > 0
        self._path.set(trip[-self._TRAIL :], levels[-self._TRAIL :])
        for points, chosen in (self._lowering, ~raised), (self._raising, raised):
            # A long trip passes the same places again and again.
            points.set(*np.unique(np.round([trip[chosen], levels[chosen]], 9), axis=1))
        self._now.set(trip[-1], levels[-1])
        for kind, share in enumerate(model.link_shares(levels[-1])):
            self._bars[kind].upright(kind, 0, share)
        state = (
            f"{levels[-1]:.1%} are infected" if levels[-1] else "the town is free of the disease"
        )
        came = "starts at" if len(trip) == 1 else f"has come {'up' if raised[-1] else 'down'} to"
        return f"wₛₛ {came} {trip[-1]:.3f}, and {state}."
