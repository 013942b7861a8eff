"""The karate club, its medicines, and the pictures of a plan that lessons 4 to 6 share."""

from typing import Any

import ipywidgets
import networkx as nx
import numpy as np

from .. import _checks
from ..control.levers import Lever
from ..control.plans import Plan
from ..models._on_graphs.model import GraphModel
from ..models.switching import Switching
from . import Band, Links, Network, ShadedNodes, slider
from .colors import GRAY, ORANGE, PURPLE, SKY
from .parts._network import arrange, spread
from .parts._own_model import own_or

RECOVERY = 0.05  # the paper's
DOSE = 0.5  # the price of a full vaccine, and of a full antidote


def karate_or(
    model: Switching | None, infection: float | None = None, recovery: float = RECOVERY
) -> Switching:
    """Without an `infection`, the club stands at its threshold, as in the paper's example."""

    def club() -> Switching:
        made = Switching.karate(0, recovery)
        return made.replace(infection=infection or made.threshold())

    return own_or(model, Switching, club)


def papers_presets(given: object, presets: dict[str, Any]) -> dict[str, Any]:
    """Presets named after the paper's figures. A student's own model would not give those."""
    return presets if given is None else {}


def illness(model: GraphModel) -> float:
    """About how long a case lasts: the unit in which the explorers choose their durations."""
    return 1 / _checks.number("recovery (its mean)", np.mean(model.recovery), above=True)


def levers(model: GraphModel, strength: float = 0.2, shape: float = 0.1) -> dict[str, Any]:
    """A vaccine and an antidote. The defaults are the paper's."""
    infection = _checks.number("infection (its mean)", np.mean(model.infection), above=True)
    return {
        "infection": Lever((1 - strength) * infection, DOSE, shape),
        "recovery": Lever((1 + strength) / illness(model), DOSE, shape),
    }


def budget_slider(
    model: GraphModel, budget: float | None = None, least: float = 0
) -> ipywidgets.ValueWidget:
    """A node can receive at most 1. Without a `budget`, there is enough for half of them."""
    n = len(model.nodes)
    return slider("budget", n / 2 if budget is None else budget, least, n, DOSE)


def spending_map(model: GraphModel, places: np.ndarray, title: str, most: float = 1) -> ShadedNodes:
    network = Network(places, title, names=model.nodes)
    Links(network, opacity=0.45).show(model.graph)
    return ShadedNodes(network, "spent", most)


def clustered_network(model: GraphModel, title: str, opacity: float = 0.45) -> Network:
    """The network with its links. The switching club's clusters stand apart, and are shaded."""
    graph, places = model.graph, arrange(model.graph)
    if not (
        isinstance(model, Switching)
        and list(model.nodes) == list(club := nx.karate_club_graph())
        and nx.utils.edges_equal(graph.edges, club.edges)
    ):
        network = Network(places, title, names=model.nodes)
        Links(network, opacity=opacity).show(graph)
        return network
    first = np.isin(list(club), Switching.karate_clusters()[0])
    for members, left in (first, 0.17), (~first, -1):
        across = places[members, 0]
        places[members, 0] = left + 0.83 * (across - across.min()) / np.ptp(across)
        places[members] = spread(places[members])
    network = Network(places, title, names=model.nodes)
    Band(network, "cluster of 33", SKY, 0.13).set([-1.1, places[~first, 0].max() + 0.08], -1.1, 1.1)
    Band(network, "cluster of 0", PURPLE, 0.1).set([places[first, 0].min() - 0.08, 1.1], -1.1, 1.1)
    links = np.array(graph.edges)
    bridges = first[links[:, 0]] != first[links[:, 1]]
    Links(network, "", GRAY, opacity=opacity).show(links[~bridges])
    Links(network, "bridges", ORANGE, "dashed", opacity=min(2 * opacity, 1)).show(links[bridges])
    return network


class SpendingMaps:
    """The network twice: shaded by what each node gets in vaccine, and in antidote."""

    def __init__(self, model: GraphModel, titles: tuple[str, str]) -> None:
        self._shades = {
            name: ShadedNodes(clustered_network(model, title), "spent", DOSE)
            for name, title in zip(("infection", "recovery"), titles, strict=True)
        }
        self.networks = {name: shades.plot for name, shades in self._shades.items()}

    def show(self, plan: Plan) -> None:
        for name, shades in self._shades.items():
            shades.show(plan.spending[name])

    def clear(self) -> None:
        for shades in self._shades.values():
            shades.clear()
