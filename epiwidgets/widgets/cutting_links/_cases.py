"""The club, the slider and the plans that the lesson's explorers share."""

from functools import lru_cache
from typing import Any

import numpy as np

from ...control.allocation import allocate
from ...control.levers import Lever
from ...control.plans import Plan, rule_of_thumb
from ...models._on_graphs.model import GraphModel
from ...models.link_cutting import LinkCuttingSIS
from .. import log_slider
from .._club import illness, levers
from ..parts._own_model import own_or


def club_or(model: LinkCuttingSIS | None) -> LinkCuttingSIS:
    return own_or(model, LinkCuttingSIS, lambda: LinkCuttingSIS.karate(0.18, 1, 0.5, 2))


def _lever(model: LinkCuttingSIS) -> Lever:
    """One unit of money adds about one recovery rate to a node's cutting, as in the paper."""
    best = np.max(model.cutting) + 1 / illness(model)
    return Lever(best, price=1, shape=1, pole=100 * best)


@lru_cache(maxsize=64)
def best_plan(model: GraphModel, budget: float) -> Plan:
    if isinstance(model, LinkCuttingSIS):
        return allocate(model, budget, cutting=_lever(model))
    return allocate(model, budget, **levers(model))


def by_rule(model: LinkCuttingSIS, rule: str, budget: float) -> Plan:
    return rule_of_thumb(model, rule, budget, cutting=_lever(model))


def reconnecting_slider(model: LinkCuttingSIS) -> dict[str, Any]:
    """No slider where one number cannot stand for the model's rates, or has no logarithm."""
    if isinstance(model.reconnecting, float) and model.reconnecting:
        return {"reconnecting": log_slider("reconnecting rate ψ", model.reconnecting, 0.02, 20, 4)}
    return {}
