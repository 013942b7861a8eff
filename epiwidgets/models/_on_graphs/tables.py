"""A graph and its rates, laid out for the kernel."""

from collections.abc import Mapping

import numpy as np

from ..._checks import Floats
from ..kernels._blind import Tickets
from ..kernels._common import compact
from ..kernels._course import INFECTIOUS, LATENT, RECOVERED, Course
from ..kernels._network import UNLISTED, Nodes
from .graph import Graph

_GROUPS_AN_OCTAVE = 2  # more groups waste fewer attempts, but take longer to choose among
_MOST_BLIND = 2048  # nodes and directed links: their tickets must stay in the fastest caches


def node_tables(graph: Graph, rates: Mapping[str, Floats], course: Course) -> Nodes:
    """`rates["infection"]` must be 0 for immune nodes."""
    adjacency, n = graph.weighted_adjacency, len(graph.nodes)
    starts, neighbors, strength = adjacency.indptr, adjacency.indices, adjacency.sum(axis=1)
    degree = np.diff(starts)
    reach = rates["infection"].copy()  # for isolated nodes any value will do
    reach[degree > 0] = np.maximum.reduceat(rates["infection"][neighbors], starts[:-1][degree > 0])
    cutting, progress = rates.get("cutting", np.zeros(n)), course.stages * rates["recovery"]
    total = progress + strength * (reach + cutting)
    level = np.floor(_GROUPS_AN_OCTAVE * np.log2(np.maximum(total, np.finfo(float).tiny)))
    _, group, sizes = np.unique(level, return_inverse=True, return_counts=True)
    group_rate = np.zeros(len(sizes))
    np.maximum.at(group_rate, group, total)
    other_kinds = [kind for kind in (LATENT, RECOVERED) if course.leaving[kind]]
    group_of_kind = np.full(4, UNLISTED)
    group_of_kind[other_kinds] = len(sizes) + np.arange(len(other_kinds))
    odds = np.empty(0)
    if graph.weights is not None:
        sums = np.append(0, np.cumsum(adjacency.data / np.repeat(strength, degree)))
        odds = sums[1:] - np.repeat(sums[starts[:-1]], degree)
    return Nodes(
        starts=starts.astype(np.uint32),
        neighbors=np.append(neighbors, 0).astype(np.uint32),
        links=np.append(graph.link_of_entry, 0).astype(np.uint32),
        odds=odds,
        strength=strength if len(odds) else np.empty(0),
        infection=compact(rates["infection"]),
        progress=compact(progress),
        cutting=compact(cutting),
        reach=compact(reach),
        group=compact(group.astype(np.uint16)),
        infectious_groups=len(sizes),
        group_of_kind=group_of_kind,
        group_starts=np.cumsum([0, *sizes, *[n] * len(other_kinds)]).astype(np.uint32),
        group_rate=np.append(group_rate, course.leaving[other_kinds]),
    )


def tickets(graph: Graph, rates: Mapping[str, Floats], course: Course) -> Tickets:
    """For links that are always present. A large graph gets none."""
    adjacency, n = graph.weighted_adjacency, len(graph.nodes)
    if n + adjacency.nnz > _MOST_BLIND:
        return Tickets()
    node = np.arange(n)
    source = np.append(node, np.repeat(node, np.diff(adjacency.indptr)))
    ends = np.column_stack([source, np.append(node, adjacency.indices)]).astype(np.uint16)
    by_kind = np.zeros((len(ends), 4))
    by_kind[:n] = course.leaving
    by_kind[:n, INFECTIOUS] *= rates["recovery"]
    by_kind[n:, INFECTIOUS] = adjacency.data * rates["infection"][adjacency.indices]
    most = by_kind.max(axis=1)
    if not most.any():
        return Tickets()
    # Each attempt gets whole tickets. Of a few sizes, take the one that leaves least unused.
    common = np.median(most[most > 0])
    sizes = [size for size in (common, common / 2) if size >= most.mean() / 4] + [most.mean() / 4]
    size = min(sizes, key=lambda size: size * np.ceil(most / size).sum())
    counts = np.ceil(most / size).astype(int)
    chance = np.repeat(by_kind, counts, axis=0) / np.repeat(size * counts, counts)[:, None]
    sources, targets = (np.repeat(end, counts) for end in ends.T)
    return Tickets(float(size * counts.sum()), sources, targets, chance.ravel())
