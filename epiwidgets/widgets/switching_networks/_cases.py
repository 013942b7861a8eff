"""The controls and the rival plans that the lesson's explorers share."""

from __future__ import annotations

from functools import lru_cache

import ipywidgets

from ...control.allocation import allocate
from ...control.plans import Plan, rule_of_thumb, spend
from ...models.static import Static
from ...models.switching import Switching
from .. import Explorer, log_slider, slider
from .._club import levers

RIVALS = ("equal shares", "by degree", "static plan", "best plan")


def speed_slider(low: float, high: float) -> ipywidgets.ValueWidget:
    return log_slider("switching speed", 1, low, high, 5)


class WithSpeed(Explorer):
    """An explorer whose "speed" control multiplies every switching rate."""

    @property
    def model(self) -> Switching:
        """The model as the controls now stand."""
        model = super().model
        return model.replace(rates=self.value("speed") * model.rates)


def strength_slider() -> ipywidgets.ValueWidget:
    return slider("a full dose improves a rate by", 0.2, 0.1, 0.9, 0.05, percent=True)


@lru_cache(maxsize=32)
def rival(name: str, model: Switching, budget: float, strength: float) -> Plan:
    offer = levers(model, strength)
    if name == "best plan":
        return allocate(model, budget, **offer)
    if name == "static plan":
        frozen = Static(model.graph, model.infection, model.recovery)
        return spend(model, allocate(frozen, budget, **offer).spending, **offer)
    return rule_of_thumb(model, "degree" if name == "by degree" else "equal", budget, **offer)
