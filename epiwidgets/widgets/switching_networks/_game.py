"""Spend a budget by hand, against the optimizer."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Self

import numpy as np

from ... import _checks
from ...control.plans import Plan, spend
from ...models.switching import Switching
from .. import Axis, Explorer, Job, Line, Nodes, Plot, Points, Rule, Strokes, Task, slider
from .._club import DOSE, SpendingMaps, budget_slider, illness, karate_or, levers
from .._decay import decay_plot, trial
from ..colors import GRAY, GREEN, INK, PURPLE, SIMULATION
from ..parts._controls import button, row
from ..parts._words import rate
from ._cases import RIVALS, rival, strength_slider

_MEDICINES = {"vaccine": "infection", "antidote": "recovery"}
_CASES = 130_000


class BeatTheOptimizer(Explorer):
    """Hand out full doses by clicking nodes, or with the slider and the buttons."""

    def __init__(self, model: Switching | None = None) -> None:
        model = karate_or(model)
        busiest = int(np.argmax([degree for _, degree in model.graph.degree]))
        self._doses = [("infection", busiest)]  # in the order given; the budget covers the first
        self._notice, self._untreated = "", model.growth_rate()
        self._maps = SpendingMaps(model, ("Click to give a vaccine", "Click to give an antidote"))
        networks = self._maps.networks
        self._rings = [Nodes(each, "", INK, scale=3, hollow=True) for each in networks.values()]
        names = ["your plan", *RIVALS][::-1]
        scores = Plot(
            Axis("growth rate g"), Axis("", names=names), "Theory: further left is better"
        )
        Rule(scores, "no spending", INK, "dotted", 1.5).at(x=self._untreated)
        self._rules = Strokes(scores, "", GRAY, width=18)
        self._solved = Strokes(scores, "", GRAY, width=18)
        self._yours = Strokes(scores, "", GREEN, width=18)
        self._marks = Points(scores, "your plan", INK, "diamond", 70)
        self._duration = 5 * illness(model)
        course = decay_plot(self._duration, "Simulation: all start infected", low=0.01, high=1)
        self._curves = {
            "nothing": Line(course, "no spending", GRAY, "dotted"),
            "best plan": Line(course, "best plan", PURPLE, "dashed"),
            "yours": Line(course, "your plan", SIMULATION),
        }
        self._buttons = {name: button(f"Give or take back {name}") for name in _MEDICINES}
        for each in self._buttons.values():
            each.layout.width = "auto"
        self._restart = button("Take back all")
        offer = ["budget", "strength"]
        super().__init__(
            "Can you spend the budget better than the optimizer?",
            model,
            {
                "budget": budget_slider(model, 4, least=DOSE),
                "strength": strength_slider(),
                "member": slider("member (the ring)", busiest, 0, len(model.nodes) - 1, 1),
            },
            [*networks.values(), scores, course],
            jobs=[
                Job(self._simulate, [self._curves["yours"]], depends=offer),
                Job(self._solve, [self._solved, self._curves["best plan"]], depends=offer),
                Job(self._simulate_untreated, [self._curves["nothing"]], depends=[]),
            ],
            extras=[row(*self._buttons.values(), self._restart)],
        )
        for medicine, name in _MEDICINES.items():
            networks[name].on_node_click(partial(self._give, name))
            self._buttons[medicine].on_click(
                self.guarded(lambda _, name=name: self._give(name, self.value("member")))
            )
        self._restart.on_click(self.guarded(lambda _: self._take_back_all()))

    @property
    def plan(self) -> Plan:
        """Your plan: the doses that you have given, as far as the budget covers them."""
        model = self.model
        spending = {name: np.zeros(len(model.nodes)) for name in _MEDICINES.values()}
        for name, node in self._doses[: self._affordable()]:
            spending[name][node] = DOSE
        return spend(model, spending, **levers(model, self.value("strength")))

    def toggle(self, medicine: str, node: Hashable) -> Self:
        """Give a node a "vaccine" or an "antidote", or take it back, as a click does.

        Parameters
        ----------
        medicine : str
            "vaccine" or "antidote".
        node : hashable
            One of the model's nodes.

        Returns
        -------
        BeatTheOptimizer
            This explorer. Its `plan` is the plan so far.

        Examples
        --------
        >>> BeatTheOptimizer().toggle("antidote", 0).plan  # doctest: +SKIP
        """
        name, nodes = _MEDICINES[_checks.choice("medicine", medicine, _MEDICINES)], self.model.nodes
        self._give(name, nodes.index(_checks.choice("node", node, nodes)), wait=True)
        return self

    def _affordable(self) -> int:
        return int(self.value("budget") / DOSE)

    def _give(self, name: str, node: int, *, wait: bool = False) -> None:
        self.move(member=node)
        del self._doses[self._affordable() :]
        if (name, node) in self._doses:
            self._doses.remove((name, node))
        elif len(self._doses) < self._affordable():
            self._doses.append((name, node))
        else:
            self._notice = "No money is left: take a dose back first. "
        self.refresh(jobs=self.jobs[:1], wait=wait)

    def _take_back_all(self) -> None:
        self._doses.clear()
        self.refresh(jobs=self.jobs[:1])

    def _rival(self, name: str) -> Plan:
        return rival(name, self.model, self.value("budget"), self.value("strength"))

    def draw(self) -> str:
        plan, (notice, self._notice) = self.plan, (self._notice, "")
        self._maps.show(plan)
        # The axis spans all that money can buy, so it holds still while the budget moves.
        everyone = 2 * DOSE * len(self.model.nodes)
        least = rival(RIVALS[0], self.model, everyone, self.value("strength")).growth_rate
        self._yours.plot.x.set(least, self._untreated + 0.05 * (self._untreated - least))
        for ring in self._rings:
            ring.show([self.value("member")])
        self._yours.level(4, self._untreated, plan.growth_rate)
        self._marks.set(plan.growth_rate, 4)
        self._rules.level([3, 2], self._untreated, [self._rival(n).growth_rate for n in RIVALS[:2]])
        return (
            f"{notice}You have spent {plan.cost:g} of {self.value('budget'):g}, "
            f"for a growth rate of {rate(plan.growth_rate)}."
        )

    async def _solve(self, task: Task) -> None:
        setting = self.model, self.value("budget"), self.value("strength")
        static, best = [await task.run(rival, name, *setting) for name in task.track(RIVALS[2:])]
        self._solved.level([1, 0], self._untreated, [static.growth_rate, best.growth_rate])
        task.say(f"The optimizer reaches {rate(best.growth_rate)}.")
        await self._show_trial(task, "best plan", best.model)

    async def _simulate(self, task: Task) -> None:
        await self._show_trial(task, "yours", self.plan.model)

    async def _simulate_untreated(self, task: Task) -> None:
        await self._show_trial(task, "nothing", self.model)

    async def _show_trial(self, task: Task, curve: str, model: Switching) -> None:
        runs = await task.run(trial, model, self._duration, _CASES)
        self._curves[curve].set(runs.time, runs.mean)
