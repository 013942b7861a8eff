"""Zachary's karate club, divided and set in motion as in Ogura and Preciado's examples."""

from functools import cache

import networkx as nx
import numpy as np

from .graph import Graph, as_graph

# The rates at which links appear and vanish: within each cluster, then between the two.
ON_OFF = ((0.1, 1.0), (0.1, 1.0), (0.02, 5.0))


@cache
def club() -> Graph:
    return as_graph("graph", nx.karate_club_graph())


@cache
def clusters() -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The members on either side of the Fiedler vector's zero. The first side holds member 0."""
    adjacency = club().adjacency.toarray()
    fiedler = np.linalg.eigh(np.diag(adjacency.sum(axis=1)) - adjacency).eigenvectors[:, 1]
    first = fiedler * fiedler[0] > 0
    return tuple(np.flatnonzero(first).tolist()), tuple(np.flatnonzero(~first).tolist())


def link_classes() -> np.ndarray:
    """For each link, its row in `ON_OFF`."""
    one, other = np.isin(club().links, clusters()[1]).T
    return np.where(one == other, one, 2)
