"""Immunization strategies and optimal plans, put to the test on a recording."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...control.allocation import allocate
from ...control.immunization import immunize
from ...control.levers import Lever
from ...control.plans import rule_of_thumb
from ...models.replay import Replay
from ...models.results import Runs
from .. import Axis, Explorer, Job, Line, Plot, Points, Rule, Strokes, Task, menu, slider
from ..colors import BLUE, GRAY, GREEN, INK, ORANGE, SIMULATION, THEORY
from ..parts._controls import mean_of
from ..parts._words import rate
from ._clock import halves
from ._shared import Ladder, course_plot, draw_mean, infection_slider, replay_or_messages, simulate

_CORE = 80
_NOTICEABLE = 0.03  # a smaller sampling error goes unmentioned


def _illness_left(runs: Runs, unprotected: Runs) -> tuple[float, float]:
    """The ratio of their mean prevalences, and two standard errors of it."""
    ill, usual = (each.prevalence.mean(axis=1) for each in (runs, unprotected))
    if not usual.any():
        return 0, 0
    left = ill.mean() / usual.mean()
    variance = ill.var(ddof=1) / len(ill) + left**2 * usual.var(ddof=1) / len(usual)
    return left, 2 * np.sqrt(variance) / usual.mean()


class Strategies(Explorer):
    """Random, egocentric and targeted immunization, chosen with hindsight or without."""

    _STRATEGIES = (
        ("random", GREEN, "dashed"),
        ("egocentric", ORANGE, "dash_dotted"),
        ("targeted", BLUE, "solid"),
    )
    _FRACTIONS = (0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)

    def __init__(self, model: Replay | None = None) -> None:
        model = replay_or_messages(model).replace(immune=None)
        course = course_plot(model)
        self._means = [Line(course, "nobody immune", GRAY, "dotted")]
        self._means += [Line(course, *style) for style in self._STRATEGIES]
        scan = Plot(
            Axis("immunized fraction f", 0, 0.5, percent=True),
            Axis("illness that is left", 0, percent=True),
            "Dose for dose",
        )
        self._curves = [Line(scan, *style) for style in self._STRATEGIES]
        self._here = Points(scan, "your setting", INK, hollow=True, size=70)
        self._chosen = Rule(scan, "", GRAY, "dotted", 1.5)
        knowledge = {"the whole recording": "hindsight", "first half; test on second": "foresight"}
        super().__init__(
            "Whom should we immunize, and can we know it in advance?",
            model,
            {
                "fraction": slider("nodes or probes chosen", 0.05, 0, 0.5, 0.01, percent=True),
                "infection": infection_slider(model),
                "knowledge": menu("choose from", knowledge),
            },
            [course, scan],
            jobs=[
                Job(self._race, [*self._means, self._here]),
                Job(self._scan, self._curves, depends=["infection", "knowledge"]),
            ],
        )

    def _seen_and_tested(self) -> tuple[Replay, Replay]:
        model = self.model
        if self.value("knowledge") == "hindsight":
            return model, model
        return halves(model, float(np.median(model.contacts.time)))

    @staticmethod
    def _protected(seen: Replay, tested: Replay, strategy: str, fraction: float) -> Replay:
        chosen = immunize(seen, strategy, fraction, window=seen.period, seed=1)
        return tested.replace(immune=chosen.immune)

    def draw(self) -> str:
        fraction, everyone = self.value("fraction"), self.model
        self._chosen.at(x=fraction)
        # In a small group, the rounding to whole nodes matters.
        count = np.sum(immunize(everyone, "random", fraction, seed=1).immune)
        return f"With {count:,} of {len(everyone.nodes):,} nodes chosen,"

    async def _race(self, task: Task) -> None:
        (seen, tested), fraction = self._seen_and_tested(), self.value("fraction")
        unprotected = await task.run(simulate, tested)
        draw_mean(self._means[0], unprotected)
        doses, found = [], []
        for line, (strategy, *_) in zip(self._means[1:], task.track(self._STRATEGIES), strict=True):
            model = await task.run(self._protected, seen, tested, strategy, fraction)
            runs = await task.run(simulate, model)
            draw_mean(line, runs)
            doses.append(mean_of(model.immune))
            found.append(_illness_left(runs, unprotected))
        left, errors = np.transpose(found)
        self._here.set(doses, left)
        noise = f" Sampling error: about ±{100 * errors.max():.0f} points."
        task.say(
            f"random immunization leaves {left[0]:.0%} of the illness, and targeted leaves "
            f"{left[2]:.0%}. The egocentric probes name {doses[1]:.1%} of the nodes, "
            f"which leaves {left[1]:.0%}.{noise if errors.max() > _NOTICEABLE else ''}"
        )

    async def _scan(self, task: Task) -> None:
        seen, tested = self._seen_and_tested()
        unprotected = await task.run(simulate, tested)
        found: list[list[tuple[float, float]]] = [[] for _ in self._curves]
        for fraction in task.track(self._FRACTIONS):
            for curve, points, (strategy, *_) in zip(
                self._curves, found, self._STRATEGIES, strict=True
            ):
                model = await task.run(self._protected, seen, tested, strategy, fraction)
                runs = await task.run(simulate, model)
                points.append((mean_of(model.immune), _illness_left(runs, unprotected)[0]))
                curve.set(*np.transpose(points))


class Plans(Explorer):
    """Plans made on two summaries of the 80 busiest nodes, and judged by the replay."""

    _ROWS = (
        ("no plan", GRAY, "cross"),
        ("equal shares", ORANGE, "triangle-up"),
        ("on aggregated", SIMULATION, "square"),
        ("on averaged", GREEN, "diamond"),
    )

    def __init__(self, model: Replay | None = None) -> None:
        whole = replay_or_messages(model)
        core, immune = whole.contacts.core(_CORE), whole.immune
        if immune is not None:
            immune = immune[[whole.nodes.index(node) for node in core.nodes]]
        model = whole.replace(contacts=core, immune=immune)
        self._ladder = Ladder(
            Axis("growth rate g on the replay"), "Judged by the replay", self._ROWS
        )
        # In pieces, which leave room for the numbers above the points.
        rows = np.arange(len(self._ROWS))
        zero = Strokes(self._ladder, "dies out left of here", THEORY, width=1.5)
        zero.upright(np.zeros(len(rows)), rows - 0.5, rows + 0.15)
        money = Plot(Axis("activity a", 0), Axis("spent on the node", 0), "Where the money goes")
        self._equal = Rule(money, "equal shares", ORANGE, "dashed")
        self._spent = [
            Points(money, name, color, marker, 34, hollow=marker == "square")
            for name, color, marker in self._ROWS[2:]
        ]
        super().__init__(
            "Does a plan that is optimal on paper work on the recording?",
            model,
            {
                "budget": slider(
                    "budget, of full protection for all", 0.06, 0, 0.5, 0.01, percent=True
                ),
                "infection": infection_slider(model),
            },
            [self._ladder, money],
            jobs=[Job(self._plan, [*self._ladder.points, *self._ladder.numbers, *self._spent])],
        )

    def _budget(self) -> float:
        return self.value("budget") * len(self.base.nodes)

    def draw(self) -> str:
        self._equal.at(y=self.value("budget"))
        return f"With {self._budget():.1f} to spend on {len(self.base.nodes)} nodes,"

    async def _plan(self, task: Task) -> None:
        model, budget = self.model, self._budget()
        lever = Lever(best=mean_of(model.infection) / 10)
        planners = (
            partial(rule_of_thumb, model.aggregated(), "equal"),
            partial(allocate, model.aggregated()),
            partial(allocate, model.averaged()),
        )
        rates = [await task.run(model.growth_rate)]
        # No plan can do worse than none, nor better than cutting every contact.
        floor = model.replace(infection=0).growth_rate()
        if np.isfinite(room := max(rates[0], 0) - floor):
            self._ladder.x.set(floor, max(rates[0], 0) + room / 6)
        self._ladder.show(0, rates[0], rate(rates[0], 3))
        for row, planner in enumerate(task.track(planners), 1):
            plan = await task.run(planner, budget, infection=lever)
            rates.append(await task.run(model.replace(infection=plan.model.infection).growth_rate))
            self._ladder.show(row, rates[-1], rate(rates[-1], 3))
            if row > 1:
                self._spent[row - 2].set(model.activity, plan.spending["infection"])
        task.say(
            f"the plan made on the averaged network promises g = {rate(plan.growth_rate, 3)}, and "
            f"on the replay gives {rate(rates[3], 3)}. The one made on the aggregated network "
            f"gives {rate(rates[2], 3)}, and equal shares give {rate(rates[1], 3)}."
        )
