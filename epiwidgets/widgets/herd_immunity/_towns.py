"""The made-up places of lesson 9, and what its explorers share."""

from collections.abc import Callable
from functools import cache

import ipywidgets
import networkx as nx
import numpy as np

from ..._checks import Floats, Seed
from ...models.outbreak_theory import OutbreakTheory
from ...models.static import Static
from .. import slider
from ..parts._own_model import own_or

LARGE = 0.05  # the share of a town from which an outbreak counts as large
_ILLNESSES = 1_000  # a run of so many has surely ended, and costs no more than a shorter one


@cache
def town() -> Static:
    """Linked at random, ten links each on average, with R₀ = 2."""
    return Static(nx.gnm_random_graph(2000, 10_000, seed=1), 0.25, 1, disease="SIR")


@cache
def town_with_hubs() -> Static:
    return town().replace(graph=nx.barabasi_albert_graph(2000, 5, seed=1))


@cache
def village() -> Static:
    """Three hamlets, and three people who go between them."""
    shapes = (14, 3), (12, 2), (11, 2)
    graph = nx.disjoint_union_all(nx.barabasi_albert_graph(n, m, seed=4) for n, m in shapes)
    visits = {37: (9, 12, 13, 22, 24), 38: (20, 25, 33, 36), 39: (10, 11, 34, 35)}
    graph.add_edges_from((one, other) for one, others in visits.items() for other in others)
    # The numbers are dealt out afresh, or they would tell who was added last.
    numbers = np.random.default_rng(1).permutation(len(graph)).tolist()
    renamed = nx.empty_graph(len(graph))
    renamed.add_edges_from((numbers[one], numbers[other]) for one, other in graph.edges)
    return Static(renamed, 1, 1, disease="SIR")


def sir_or(model: Static | None, default: Callable[[], Static]) -> Static:
    """The student's model or the lesson's, with SIR in place of SIS."""
    model = own_or(model, Static, default)
    return model.replace(disease="SIR") if model.disease == "SIS" else model


def r0_slider(model: Static) -> ipywidgets.ValueWidget:
    value = OutbreakTheory(model).reproduction_number
    return slider("reproduction number R₀", round(value, 1 if model is town() else 9), 0.5, 4, 0.1)


def to_the_end(model: Static) -> float:
    return _ILLNESSES / float(np.min(model.recovery) or 1)


def outbreak_sizes(model: Static, runs: int, seed: Seed = 1) -> Floats:
    """The share ever infected in each run, from one first case at random, who is counted."""
    n = len(model.nodes)
    return (model.simulate(to_the_end(model), runs, 1 / n, seed, points=2).cases + 1) / n
