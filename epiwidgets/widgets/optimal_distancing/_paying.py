"""Paying for distancing: what a given decay costs, and who gets the money."""

from __future__ import annotations

import math
from typing import Any, Literal

import numpy as np

from ...control.allocation import allocate
from ...control.levers import Lever
from ...control.plans import rule_of_thumb
from ...models.distancing import Distancing
from .. import Axis, Explorer, Job, Line, Plot, Points, Rule, Task, menu, slider
from ..colors import BLUE, GRAY, GREEN, INK, ORANGE, PURPLE, RED
from ..parts._own_model import own_or
from ._cases import PAPER_M, SHAPE, habit_lever, most_contacts, paper_case

_LOWEST_ADAPTATION, _LOWEST_ACCEPTANCE = 0.8, 0.2
_RECOVERY = 0.16


def _undistanced(model: Distancing | None, case: int, m: int) -> Distancing:
    model = own_or(model, Distancing, lambda: paper_case(case, m, _RECOVERY))
    return model.replace(adaptation=1.0, acceptance=1.0)


def _full_price(model: Distancing, levers: dict[str, Lever]) -> float:
    return len(model.nodes) * sum(lever.price for lever in levers.values())


class PriceOfDecay(Explorer):
    """The cost curve, and the budget that a decay bound needs. Plans start from no distancing."""

    _PAPER_SHAPES = (0.01, 1, 10, 100)
    _SHARES = (0, 0.05, 0.15, 0.3, 0.5, 0.75, 1)

    def __init__(self, model: Distancing | None = None) -> None:
        model = _undistanced(model, 2, 50)
        self._curves = Plot(Axis("adaptation χ"), Axis("cost for one node", 0), "The cost curve")
        self._yours = Line(self._curves, "your shape", GREEN, width=8, opacity=0.4)
        looks = (INK, "solid"), (BLUE, "dashed"), (RED, "dash_dotted"), (PURPLE, "dotted")
        self._others = {
            shape: Line(self._curves, f"s = {shape:g}", color, dash)
            for shape, (color, dash) in zip(self._PAPER_SHAPES, looks, strict=True)
        }
        budgets = Plot(
            Axis("budget, of the full price", 0, 1, percent=True),
            Axis("decay bound"),
            "What a budget buys",
        )
        self._target = Rule(budgets, "", GRAY, width=1)
        self._rules = {
            "equal": Line(budgets, "equal shares", ORANGE, "dashed"),
            "activity": Line(budgets, "by activity", BLUE, "dotted"),
        }
        self._optimal = Line(budgets, "optimal", GREEN)
        self._cheapest = Points(budgets, "your target", INK, "diamond", 80)
        full = model.replace(adaptation=_LOWEST_ADAPTATION, acceptance=_LOWEST_ACCEPTANCE)
        low = max(math.floor(100 * full.decay_bound()), 1) / 100
        high = max(math.ceil(100 * model.decay_bound()) / 100, low + 0.01)
        aim = 1.0 if low < 1 < high else round((low + high) / 2, 2)
        super().__init__(
            "What does a given decay cost?",
            model,
            {
                "target": slider("decay bound to reach", aim, low, high, 0.005),
                "shape": menu("shape of the cost curves s", self._PAPER_SHAPES),
                "lowest": slider("lowest adaptation χ", _LOWEST_ADAPTATION, 0.1, 0.9, 0.05),
            },
            [self._curves, budgets],
            jobs=[
                Job(self._reach, [self._cheapest]),
                Job(self._scan, [self._optimal], depends=["shape", "lowest"]),
            ],
            presets={"Fig. 8": {"lowest": 0.5, "shape": 1}},
        )

    def _levers(self) -> dict[str, Any]:
        return {
            "adaptation": habit_lever(self.value("lowest"), self.value("shape")),
            "acceptance": habit_lever(_LOWEST_ACCEPTANCE, self.value("shape")),
        }

    def draw(self) -> str:
        model, levers, lowest = self.model, self._levers(), self.value("lowest")
        levels = lowest + (1 - lowest) * np.linspace(0, 1, 41) ** 2  # closest where steepest
        self._curves.x.set(lowest, 1)
        self._yours.set(levels, levers["adaptation"].cost(levels, start=1))
        for shape, line in self._others.items():
            line.set(levels, habit_lever(lowest, shape).cost(levels, start=1))
        price, shares = _full_price(model, levers), np.linspace(0, 1, 9) ** 2
        for rule, line in self._rules.items():
            plans = [rule_of_thumb(model, rule, share * price, **levers) for share in shares]
            line.set(shares, [plan.model.decay_bound() for plan in plans])
        self._target.at(y=self.value("target"))
        return (
            f"With no spending the bound is {model.decay_bound():.3f}. "
            f"The full price, {price:.4g}, brings it to {self._least_bound():.3f}."
        )

    def _least_bound(self) -> float:
        best = {name: lever.best for name, lever in self._levers().items()}
        return self.model.replace(**best).decay_bound()

    async def _reach(self, task: Task) -> None:
        model, levers, target = self.model, self._levers(), self.value("target")
        if target <= self._least_bound():
            task.say(f"No budget brings it below {target:.3f}.")
            return
        plan = await task.run(allocate, model, target=math.log(target), **levers)
        share = plan.cost / _full_price(model, levers)
        self._cheapest.set(share, plan.model.decay_bound())
        needed = "under 1%" if 0 < share < 0.01 else f"{share:.0%}"
        task.say(f"Reaching {target:.3f} takes {needed} of that price.")

    async def _scan(self, task: Task) -> None:
        model, levers = self.model, self._levers()
        price = _full_price(model, levers)
        await task.scan(
            self._optimal,
            self._SHARES,
            lambda share: allocate(model, share * price, **levers).model.decay_bound(),
        )


class _Payments(Plot):
    """The money for each habit, with the nodes in order of activity."""

    def __init__(self, title: str) -> None:
        super().__init__(
            Axis("nodes, least to most active", 0, 1, percent=True),
            Axis("money for the node", 0),
            title,
        )
        self.paid = {
            "acceptance": Points(self, "to refuse visits (π)", BLUE, "square", 14),
            "adaptation": Points(self, "to stay home (χ)", RED, "circle", 14),
        }


class WhoIsPaid(Explorer):
    """The optimal plan by the printed bound and by a sound one, starting from no distancing."""

    _MOST_POINTS = 250

    def __init__(self, model: Distancing | None = None) -> None:
        model = _undistanced(model, 2, 50)
        self._panels: dict[Literal["paper", "relaxed"], _Payments] = {
            "paper": _Payments("By the printed bound"),
            "relaxed": _Payments("By the relaxed bound"),
        }
        markers = [points for panel in self._panels.values() for points in panel.paid.values()]
        super().__init__(
            "Who should be paid, and to do what?",
            model,
            {
                "lowest": slider("lowest acceptance π", _LOWEST_ACCEPTANCE, 0.1, 0.9, 0.05),
                "budget": slider("budget, of the full price", 0.25, 0, 1, 0.05, percent=True),
                "m": slider("contacts per activation m", model.m, 1, most_contacts(model, 50), 1),
            },
            list(self._panels.values()),
            jobs=[Job(self._solve, markers)],
            presets={
                f"Fig. {figure}: m = {m}, π ≥ {lowest}": {
                    "model": paper_case(case, m, _RECOVERY),
                    "m": m,
                    "lowest": lowest,
                }
                for case, figure in ((1, 9), (2, 10))
                for lowest in (0.2, 0.7, 0.9)
                for m in PAPER_M
            },
        )

    def _levers(self) -> dict[str, Any]:
        return {
            "adaptation": habit_lever(_LOWEST_ADAPTATION, SHAPE),
            "acceptance": habit_lever(self.value("lowest"), SHAPE),
        }

    def _budget(self) -> float:
        return self.value("budget") * _full_price(self.model, self._levers())

    def draw(self) -> str:
        return (
            f"The budget is {self._budget():.4g}, "
            f"and without it the bound is {self.model.decay_bound():.3f}."
        )

    async def _solve(self, task: Task) -> None:
        model, levers, budget, bought = self.model, self._levers(), self._budget(), {}
        n = len(model.nodes)
        ranks = np.linspace(0, n - 1, min(n, self._MOST_POINTS)).round().astype(int)
        shown = np.argsort(model.activity, kind="stable")[ranks]
        for form, panel in task.track(self._panels.items()):
            plan = await task.run(allocate, model, budget, form=form, **levers)
            # Not earlier: the browser would move all the hidden points before it showed anything.
            panel.y.set(0, 1.05 * max(lever.price for lever in levers.values()))
            for name, points in panel.paid.items():
                points.set((ranks + 0.5) / n, plan.spending[name][shown])
            bought[form] = plan.model
        promised = round(bought["paper"].decay_bound("paper"), 3)
        first, second = (round(bought[form].decay_bound(), 3) for form in self._panels)
        task.say(
            f"The first plan promises {promised:.3f}, {'but' if first > promised else 'and'} its "
            f"corrected bound is {first:.3f}. The second plan's is {second:.3f}."
        )
