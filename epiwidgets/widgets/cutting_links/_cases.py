"""The networks, the slider and the plans that the lesson's explorers share."""

from functools import lru_cache
from typing import Any

import networkx as nx
import numpy as np

from ...control.allocation import allocate
from ...control.levers import Lever
from ...control.plans import Plan, rule_of_thumb
from ...models._on_graphs.model import GraphModel
from ...models.link_cutting import LinkCutting
from .. import Network, Text, log_slider
from .._club import illness, levers
from ..colors import INK
from ..parts._network import arrange
from ..parts._own_model import own_or

TOWN_RISE = 7.5  # full sick pay takes a cutting rate from 0.5 to 8


def club_or(model: LinkCutting | None) -> LinkCutting:
    return own_or(model, LinkCutting, lambda: LinkCutting.karate(0.18, 1, 0.5, 2))


def town() -> LinkCutting:
    """A choir of nine, and three shopkeepers, each with nine customers and a friend who sings."""
    graph = nx.complete_graph(9)
    for shopkeeper, singer in (9, 0), (19, 3), (29, 6):
        nx.add_star(graph, [shopkeeper, singer, *range(shopkeeper + 1, shopkeeper + 10)])
    return LinkCutting(graph, infection=0.6, recovery=1, cutting=0.5, reconnecting=2)


def network_of(model: LinkCutting, title: str) -> Network:
    """The town has a map of its own: a general layout crushes the choir, and hides its links."""
    graph = town().graph
    if list(model.nodes) != list(graph) or not nx.utils.edges_equal(model.graph.edges, graph.edges):
        return Network(arrange(model.graph), title, names=model.nodes)
    # Complex numbers as points: multiplying by exp(iθ) turns one about the origin.
    choir = 0.08j + 0.44 * np.exp(1j * np.radians(150 - 40 * np.arange(9)))
    fan = np.append(0, 0.31 * np.exp(1j * np.radians(np.linspace(135, -135, 9))))
    shops = [shop + fan * shop / abs(shop) for shop in (-0.72 + 0.7j, 0.72 + 0.7j, -0.72j)]
    places = np.concatenate([choir, *shops])
    network = Network(np.column_stack([places.real, places.imag]), title, names=model.nodes)
    Text(network, INK).set(
        [0, -0.86, 0.86, 0.58], [0.7, 0.22, 0.22, -0.8], ["choir", *["shop"] * 3]
    )
    return network


def sick_pay(model: LinkCutting, rise: float = 1) -> Lever:
    """One unit of money adds about `rise` recovery rates to a node's cutting. The paper's is 1."""
    best = np.max(model.cutting) + rise / illness(model)
    return Lever(best, price=1, shape=1, pole=100 * best)


@lru_cache(maxsize=64)
def best_plan(model: GraphModel, budget: float, rise: float = 1) -> Plan:
    if isinstance(model, LinkCutting):
        return allocate(model, budget, cutting=sick_pay(model, rise))
    return allocate(model, budget, **levers(model))


def by_rule(model: LinkCutting, rule: str, budget: float, rise: float = 1) -> Plan:
    return rule_of_thumb(model, rule, budget, cutting=sick_pay(model, rise))


def reconnecting_slider(model: LinkCutting) -> dict[str, Any]:
    """No slider where one number cannot stand for the model's rates, or has no logarithm."""
    if isinstance(model.reconnecting, float) and model.reconnecting:
        return {"reconnecting": log_slider("reconnecting rate ψ", model.reconnecting, 0.02, 20, 4)}
    return {}
