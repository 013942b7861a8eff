"""The models that the lesson's explorers start from, and how they vary them."""

from collections.abc import Callable
from functools import cache

import networkx as nx
import numpy as np

from ... import _checks
from ...models.edge_markov import EdgeMarkov
from ...models.link_process import LinkProcess


def blinking_club(on: float, off: float, infection: float) -> EdgeMarkov:
    return EdgeMarkov(nx.karate_club_graph(), LinkProcess.on_off(on, off), infection, 1)


def with_links(model: EdgeMarkov, change: Callable[[LinkProcess], LinkProcess]) -> EdgeMarkov:
    if isinstance(model.links, LinkProcess):
        return model.replace(links=change(model.links))
    changed = cache(change)
    return model.replace(links={pair: changed(link) for pair, link in model.links.items()})


def sped_up(model: EdgeMarkov, speed: float) -> EdgeMarkov:
    return with_links(model, lambda link: link.replace(rates=speed * link.rates))


def averaged_threshold(model: EdgeMarkov) -> float:
    """The unit of the sliders that give β as a multiple."""
    return _checks.number("the model's threshold", model.threshold(), above=True)


def multiple_of(model: EdgeMarkov) -> float:
    return float(np.mean(model.infection)) / averaged_threshold(model)
