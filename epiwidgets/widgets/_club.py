"""The karate club, the levers and the rival plans that lessons 4 to 6 share."""

from functools import lru_cache
from typing import Any

import ipywidgets
import numpy as np

from .. import _checks
from ..control.allocation import allocate
from ..control.levers import Lever
from ..control.plans import Plan, rule_of_thumb, spend
from ..models._network_sis import NetworkSIS
from ..models.results import Runs
from ..models.static import StaticSIS
from ..models.switching import SwitchingSIS
from .parts._controls import log_slider, slider
from .parts._explorer import Explorer, own_or
from .parts._network import Links, Network, ShadedNodes, arrange, pairs_of

RECOVERY = 0.05  # the paper's
DOSE = 0.5  # the price of a full vaccine, and of a full antidote
RIVALS = ("equal shares", "by degree", "static plan", "optimum")


def karate_or(
    model: SwitchingSIS | None, infection: float | None = None, recovery: float = RECOVERY
) -> SwitchingSIS:
    """Without an `infection`, the club stands at its threshold, as in the paper's example."""

    def club() -> SwitchingSIS:
        made = SwitchingSIS.karate(0, recovery)
        return made.replace(infection=infection or made.threshold())

    return own_or(model, SwitchingSIS, club)


def illness(model: NetworkSIS) -> float:
    """About how long a case lasts: the unit in which the explorers choose their durations."""
    return 1 / _checks.number("recovery (its mean)", np.mean(model.recovery), above=True)


def speed_slider(low: float, high: float) -> ipywidgets.ValueWidget:
    return log_slider("switching speed", 1, low, high, 5)


class WithSpeed(Explorer):
    """An explorer whose "speed" control multiplies every switching rate."""

    @property
    def model(self) -> SwitchingSIS:
        """The model as the controls now stand."""
        model = super().model
        return model.replace(rates=self._value("speed") * model.rates)


def budget_slider(model: SwitchingSIS, budget: float) -> ipywidgets.ValueWidget:
    return slider("budget", budget, 0, 2 * DOSE * len(model.nodes), DOSE)


def strength_slider() -> ipywidgets.ValueWidget:
    return slider("a full dose improves a rate by", 0.2, 0.1, 0.9, 0.05, percent=True)


def levers(model: NetworkSIS, strength: float = 0.2, shape: float = 0.1) -> dict[str, Any]:
    """A vaccine and an antidote. The defaults are the paper's."""
    infection = _checks.number("infection (its mean)", np.mean(model.infection), above=True)
    return {
        "infection": Lever((1 - strength) * infection, DOSE, shape),
        "recovery": Lever((1 + strength) / illness(model), DOSE, shape),
    }


@lru_cache(maxsize=32)
def rival(name: str, model: SwitchingSIS, budget: float, strength: float) -> Plan:
    offer = levers(model, strength)
    if name == "optimum":
        return allocate(model, budget, **offer)
    if name == "static plan":
        frozen = StaticSIS(model.graph, model.infection, model.recovery)
        return spend(model, allocate(frozen, budget, **offer).spending, **offer)
    return rule_of_thumb(model, "degree" if name == "by degree" else "equal", budget, **offer)


def trial(model: SwitchingSIS, duration: float, cases: int) -> Runs:
    """Runs that start with everyone infected, and with about `cases` cases between them."""
    return model.simulate(duration, max(cases // len(model.nodes), 40), 1.0, seed=1, points=51)


class SpendingMaps:
    """The network twice: shaded by what each node gets in vaccine, and in antidote."""

    def __init__(self, model: NetworkSIS, titles: tuple[str, str]) -> None:
        places = arrange(model.graph)
        self.networks, self._shades = dict[str, Network](), dict[str, ShadedNodes]()
        for name, title in zip(("infection", "recovery"), titles, strict=True):
            self.networks[name] = network = Network(places, title, names=model.nodes)
            Links(network, opacity=0.45).show(pairs_of(model.graph))
            self._shades[name] = ShadedNodes(network, "spent", DOSE)

    def show(self, plan: Plan) -> None:
        for name, shades in self._shades.items():
            shades.show(plan.spending[name])

    def clear(self) -> None:
        for shades in self._shades.values():
            shades.clear()


def rate(growth: float) -> str:
    return f"{round(growth, 4) + 0:.4f}"
