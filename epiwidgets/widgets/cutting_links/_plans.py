"""Paying for cutting: who gets the money, what more would buy, and how other models choose."""

from functools import lru_cache

import networkx as nx
import numpy as np

from ...control.allocation import allocate
from ...control.levers import Lever
from ...control.plans import Plan, rule_of_thumb
from ...models._network_sis import NetworkSIS
from ...models.edge_markov import EdgeMarkovSIS
from ...models.link_cutting import LinkCuttingSIS
from ...models.link_process import LinkProcess
from ...models.switching import SwitchingSIS
from .._club import (
    RECOVERY,
    budget_slider,
    illness,
    karate_or,
    levers,
    rate,
    show_growth,
    spending_map,
    trial,
)
from ..parts._axis import Axis
from ..parts._controls import slider
from ..parts._explorer import Explorer, own_or
from ..parts._jobs import Job, Task
from ..parts._network import Nodes, arrange
from ..parts._plot import Plot
from ..parts._series import Line, Points, Rule
from ..parts._theme import GRAY, GREEN, INK, PURPLE, SIMULATION, THEORY


def _club_or(model: LinkCuttingSIS | None) -> LinkCuttingSIS:
    return own_or(model, LinkCuttingSIS, lambda: LinkCuttingSIS.karate(0.18, 1, 0.5, 2))


def _lever(model: LinkCuttingSIS) -> Lever:
    """One unit of money adds about one recovery rate to a node's cutting, as in the paper."""
    best = np.max(model.cutting) + 1 / illness(model)
    return Lever(best, price=1, shape=1, pole=100 * best)


@lru_cache(maxsize=64)
def _best(model: NetworkSIS, budget: float) -> Plan:
    if isinstance(model, LinkCuttingSIS):
        return allocate(model, budget, cutting=_lever(model))
    return allocate(model, budget, **levers(model))


def _by_rule(model: LinkCuttingSIS, rule: str, budget: float) -> Plan:
    return rule_of_thumb(model, rule, budget, cutting=_lever(model))


class CuttingPlan(Explorer):
    """The cutting rates that buy the least growth rate, in theory and in simulation."""

    def __init__(self, model: LinkCuttingSIS | None = None) -> None:
        model = _club_or(model)
        n = len(model.nodes)
        self._shades = spending_map(model, arrange(model.graph), "The best plan")
        self._time = np.linspace(0, 12 * illness(model), 49)
        decay = Plot(
            Axis("time t", 0, self._time[-1]),
            Axis("fraction infected x", 1e-3, 1.5, log=True),
            "What the plan does",
        )
        self._equal_slope = Line(decay, "equal shares: exp(gt)", GRAY, "dashed")
        self._equal_mean = Line(decay, "equal shares, simulated", GRAY, width=1.5)
        self._best_slope = Line(decay, "best plan: exp(gt)", THEORY, "dash_dotted")
        self._best_mean = Line(decay, "best plan, simulated", SIMULATION, width=3)
        fills = [self._shades, self._best_slope, self._best_mean, self._equal_mean]
        super().__init__(
            "Who should be paid to cut links sooner?",
            model,
            {"budget": budget_slider(model)},
            [self._shades.plot, decay],
            jobs=[Job(self._solve, fills)],
            presets={"Fig. 9": {}, "A small budget": {"budget": float(max(n // 8, 1))}},
        )

    def _draw(self) -> str:
        model = self.model
        equal = _by_rule(model, "equal", self._value("budget"))
        show_growth(self._equal_slope, self._time, equal.growth_rate)
        return (
            f"With no money g = {rate(model.growth_rate(), 3)}, and equal shares give "
            f"{rate(equal.growth_rate, 3)}."
        )

    async def _solve(self, task: Task) -> None:
        model, budget = self.model, self._value("budget")
        best = await task.run(_best, model, budget)
        self._shades.show(money := best.spending["cutting"])
        show_growth(self._best_slope, self._time, best.growth_rate)
        task.say(
            f"The best plan gives {rate(best.growth_rate, 3)}. Members paid in full: "
            f"{np.sum(money > 0.99)}. Not paid at all: {np.sum(money < 0.005)}."
        )
        equal = _by_rule(model, "equal", budget)
        for plan, line in (best, self._best_mean), (equal, self._equal_mean):
            runs = await task.run(trial, plan.model, self._time[-1], 150_000, len(self._time))
            line.set(runs.time, runs.mean)


class NextUnit(Explorer):
    """The least growth rate at each budget, and what each further unit takes off it."""

    _SHARES = np.array([0, 1, 2, 4, 7, 11, 17, 24, 34]) / 34

    def __init__(self, model: LinkCuttingSIS | None = None) -> None:
        model = _club_or(model)
        n = len(model.nodes)
        self._budgets = np.unique(np.rint(n * self._SHARES))
        reached = Plot(Axis("budget", 0, n), Axis("growth rate g"), "What a budget buys")
        Rule(reached, "", INK, width=1).at(y=0)
        self._rules = {
            "equal": Line(reached, "equal shares", GRAY, "dash_dotted"),
            "degree": Line(reached, "by degree", PURPLE, "dashed"),
        }
        self._frontier = Line(reached, "best plan", GREEN, width=3)
        gains = Plot(Axis("budget", 0, n), Axis("fall in g per unit", 0), "What one more unit buys")
        self._equal_gains = Line(gains, "equal shares", GRAY, "dash_dotted")
        self._gains = Points(gains, "best plan", GREEN, size=70)
        self._here = [Rule(plot, "your budget", INK, "dotted", 1.5) for plot in (reached, gains)]
        fills = [*self._rules.values(), self._frontier, self._equal_gains, self._gains]
        super().__init__(
            "What does each further unit of budget buy?",
            model,
            {"budget": slider("budget", min(1, n - 1), 0, n - 1, 1)},
            [reached, gains],
            jobs=[Job(self._trace, fills, depends=[]), Job(self._compare, [])],
        )

    def _draw(self) -> str:
        for rule in self._here:
            rule.at(x=self._value("budget"))
        return f"The budget is {self._value('budget')}."

    async def _compare(self, task: Task) -> None:
        model, budget = self.model, self._value("budget")
        now, more = [await task.run(_best, model, float(sum_)) for sum_ in (budget, budget + 1)]
        task.say(
            f"The best plan gives g = {rate(now.growth_rate, 3)}. One more unit would lower that "
            f"by {now.growth_rate - more.growth_rate:.4f}."
        )

    async def _trace(self, task: Task) -> None:
        model, budgets, best = self.model, self._budgets, []
        middles, steps = (budgets[1:] + budgets[:-1]) / 2, np.diff(budgets)
        for rule, line in self._rules.items():
            plans = [await task.run(_by_rule, model, rule, budget) for budget in budgets]
            line.set(budgets, [plan.growth_rate for plan in plans])
        self._equal_gains.set(middles, -np.diff(self._rules["equal"].y) / steps)
        for done, budget in task.track(enumerate(budgets)):
            best.append((await task.run(_best, model, float(budget))).growth_rate)
            self._frontier.set(budgets[: done + 1], best)
            self._gains.set(middles[:done], -np.diff(best) / steps[:done])


def _other_models(model: LinkCuttingSIS) -> tuple[SwitchingSIS, EdgeMarkovSIS]:
    """The same graph in the settings of lessons 4 and 5."""
    club = karate_or(None)
    if nx.utils.graphs_equal(model.graph, club.graph):
        return club, EdgeMarkovSIS.karate(club.infection, RECOVERY)
    link = LinkProcess.on_off(on=0.1, off=1)
    switching = SwitchingSIS([model.graph, nx.Graph()], link.rates, 0, RECOVERY)
    infection = switching.threshold()
    return (
        switching.replace(infection=infection),
        EdgeMarkovSIS(model.graph, link, infection, RECOVERY),
    )


class ThreePlans(Explorer):
    """Each node's total spending under the switching, blinking and cutting models.

    On a graph other than the karate club, all links appear at rate 0.1 and vanish at rate 1:
    together in the switching model, and each on its own in the blinking one.
    """

    _TITLES = ("Switching (lesson 4)", "Blinking (lesson 5)", "Cutting (this lesson)")

    def __init__(self, model: LinkCuttingSIS | None = None) -> None:
        chosen = 19 if model is None else 0
        model = _club_or(model)
        self._models, n = (*_other_models(model), model), len(model.nodes)
        places = arrange(model.graph)
        self._maps = [spending_map(model, places, title) for title in self._TITLES]
        self._rings = []
        for shades in self._maps:
            self._rings.append(Nodes(shades.plot, "your member", PURPLE, scale=3.4, hollow=True))
            shades.plot.on_node_click(self._guarded(lambda node: self._apply({"node": node})))
        super().__init__(
            "Do the three models protect the same people?",
            model,
            {
                "node": slider("member (or click one)", chosen, 0, n - 1, 1),
                "budget": budget_slider(model),
            },
            [shades.plot for shades in self._maps],
            jobs=[Job(self._solve, self._maps, depends=["budget"])],
            presets={"Fig. 10": {}, "A small budget": {"budget": float(max(n // 8, 1))}},
        )

    def _draw(self) -> str:
        position = self._value("node")
        for ring in self._rings:
            ring.show([position])
        if (task := self._jobs[0].task) and self._jobs[0].state == "done":
            self._quote(task)
        node = self.model.nodes[position]
        return f"Member {node} has degree {self.model.graph.degree[node]}."

    def _quote(self, task: Task) -> None:
        first, second, third = (shades.value[self._value("node")] for shades in self._maps)
        task.say(
            f"Of at most 1, they get {first:.1f} when the network switches, {second:.1f} when "
            f"links blink, and {third:.1f} when the sick cut them."
        )

    async def _solve(self, task: Task) -> None:
        budget = float(self._value("budget"))
        quickest_first = [*zip(self._models, self._maps, strict=True)][::-1]
        for model, shades in task.track(quickest_first):
            plan = await task.run(_best, model, budget)
            shades.show(sum(plan.spending.values()))
        self._quote(task)
