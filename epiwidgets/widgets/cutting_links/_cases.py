"""The networks, the slider and the plans that the lesson's explorers share."""

from functools import lru_cache
from typing import Any

import networkx as nx
import numpy as np

from ...control.allocation import allocate
from ...control.levers import Lever
from ...control.plans import Plan, rule_of_thumb
from ...models._on_graphs.model import GraphModel
from ...models.link_cutting import LinkCuttingSIS
from .. import log_slider
from .._club import illness, levers
from ..parts._own_model import own_or

TOWN_RISE = 7.5  # full sick pay takes a cutting rate from 0.5 to 8


def club_or(model: LinkCuttingSIS | None) -> LinkCuttingSIS:
    return own_or(model, LinkCuttingSIS, lambda: LinkCuttingSIS.karate(0.18, 1, 0.5, 2))


def town() -> LinkCuttingSIS:
    """A choir of nine, and three shopkeepers, each with nine customers and a friend who sings."""
    graph = nx.complete_graph(9)
    for shopkeeper, singer in (9, 0), (19, 3), (29, 6):
        nx.add_star(graph, [shopkeeper, singer, *range(shopkeeper + 1, shopkeeper + 10)])
    return LinkCuttingSIS(graph, infection=0.6, recovery=1, cutting=0.5, reconnecting=2)


def sick_pay(model: LinkCuttingSIS, rise: float = 1) -> Lever:
    """One unit of money adds about `rise` recovery rates to a node's cutting. The paper's is 1."""
    best = np.max(model.cutting) + rise / illness(model)
    return Lever(best, price=1, shape=1, pole=100 * best)


@lru_cache(maxsize=64)
def best_plan(model: GraphModel, budget: float, rise: float = 1) -> Plan:
    if isinstance(model, LinkCuttingSIS):
        return allocate(model, budget, cutting=sick_pay(model, rise))
    return allocate(model, budget, **levers(model))


def by_rule(model: LinkCuttingSIS, rule: str, budget: float, rise: float = 1) -> Plan:
    return rule_of_thumb(model, rule, budget, cutting=sick_pay(model, rise))


def reconnecting_slider(model: LinkCuttingSIS) -> dict[str, Any]:
    """No slider where one number cannot stand for the model's rates, or has no logarithm."""
    if isinstance(model.reconnecting, float) and model.reconnecting:
        return {"reconnecting": log_slider("reconnecting rate ψ", model.reconnecting, 0.02, 20, 4)}
    return {}
