"""What each further unit of budget buys."""

from __future__ import annotations

import numpy as np

from ... import _checks
from ...models.link_cutting import LinkCutting
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, slider
from ..colors import GRAY, GREEN, INK, PURPLE
from ..parts._words import rate
from ._cases import best_plan, by_rule, club_or


class NextUnit(Explorer):
    """The least growth rate at each budget, and what each further unit takes off it.

    Parameters
    ----------
    model : LinkCutting, optional
        By default the karate club, with the paper's rates.
    rise : float
        What full pay, at a price of 1, adds to a node's cutting rate, in recovery rates.

    Examples
    --------
    >>> NextUnit(rise=3).set(budget=5)  # doctest: +SKIP
    """

    _SHARES = np.array([0, 1, 2, 3, 5, 7, 9, 11, 17, 24, 34]) / 34

    def __init__(self, model: LinkCutting | None = None, rise: float = 1) -> None:
        model, self._rise = club_or(model), _checks.number("rise", rise, above=True)
        n = len(model.nodes)
        self._budgets = np.unique(np.rint(n * self._SHARES))
        reached = Plot(Axis("budget", 0, n), Axis("growth rate g"), "What a budget buys")
        Rule(reached, "", INK, width=1).at(y=0)
        self._rules = {
            "equal": Line(reached, "equal shares", GRAY, "dash_dotted"),
            "degree": Line(reached, "by degree", GREEN, "dashed"),
        }
        self._frontier = Line(reached, "best plan", PURPLE, width=3)
        gains = Plot(Axis("budget", 0, n), Axis("fall in g per unit", 0), "What one more unit buys")
        self._equal_gains = Line(gains, "equal shares", GRAY, "dash_dotted")
        self._gains = Points(gains, "best plan", PURPLE, size=70)
        self._next = Points(gains, "your next unit", INK, size=110, hollow=True)
        self._here = Cursor(reached, "your budget")
        fills = [*self._rules.values(), self._frontier, self._equal_gains, self._gains]
        super().__init__(
            "What does each further unit of budget buy?",
            model,
            {"budget": slider("budget", min(1, n - 1), 0, n - 1, 1)},
            [reached, gains],
            jobs=[Job(self._trace, fills, depends=[]), Job(self._compare, [self._next])],
        )

    def draw(self) -> str:
        self._here.at(x=self.value("budget"))
        return f"The budget is {self.value('budget')}."

    async def _compare(self, task: Task) -> None:
        model, budget = self.model, self.value("budget")
        now, more = [
            await task.run(best_plan, model, float(sum_), self._rise)
            for sum_ in (budget, budget + 1)
        ]
        gain = now.growth_rate - more.growth_rate
        self._next.set(budget + 0.5, gain)
        task.say(
            f"The best plan gives g = {rate(now.growth_rate, 3)}. One more unit would lower that "
            f"by {rate(gain)}."
        )

    async def _trace(self, task: Task) -> None:
        model, budgets, best = self.model, self._budgets, []
        middles, steps = (budgets[1:] + budgets[:-1]) / 2, np.diff(budgets)
        for rule, line in self._rules.items():
            plans = [await task.run(by_rule, model, rule, budget, self._rise) for budget in budgets]
            line.set(budgets, [plan.growth_rate for plan in plans])
        self._equal_gains.set(middles, -np.diff(self._rules["equal"].y) / steps)
        for done, budget in task.track(enumerate(budgets)):
            best.append((await task.run(best_plan, model, float(budget), self._rise)).growth_rate)
            self._frontier.set(budgets[: done + 1], best)
            self._gains.set(middles[:done], -np.diff(best) / steps[:done])
