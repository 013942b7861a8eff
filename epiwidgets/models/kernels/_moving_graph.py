"""A simple graph with a fixed number of links, any of which can be moved in constant time.

A large graph does not fit in the processor's cache, and waiting for memory would triple the cost
of a move. So random choices are made a few moves ahead, and what they touch is fetched early.
"""

from typing import NamedTuple

import numpy as np

from ._common import Batch, helper, prefetch, stopped
from ._random import below

AHEAD = 32  # how many moves early a choice is drawn; a power of 2

_SLOTS_A_LINK = 4  # a table that is three quarters empty keeps searches short
_NONE = -1
_SWAPS_A_LINK = 2
_FEWEST_SWAPS = 200  # on a small graph most swaps are refused
_DENSEST = 0.9  # beyond this density, shuffling is given no more time


class MovingGraph(NamedTuple):
    """Link l has the ends 2l and 2l + 1, so `end ^ 1` is the opposite end."""

    ends: np.ndarray  # the node at each end
    table: np.ndarray  # the linked pairs, as a hash set with linear probing
    degree: np.ndarray
    first: np.ndarray  # by node: the start of a doubly linked list of its ends
    after: np.ndarray  # by end; empty if nobody will ask for a neighbor
    before: np.ndarray


def empty_graph(n: int, degree: int, with_neighbors: bool) -> MovingGraph:
    """Room for a graph. NumPy allocates it, since it asks for huge pages and numba does not."""
    ends = n * degree
    return MovingGraph(
        ends=np.empty(ends, np.int32),
        table=np.empty(_SLOTS_A_LINK * ends // 2, np.int64),
        degree=np.empty(n, np.int32),
        first=np.empty(n, np.int32),
        after=np.empty(ends * with_neighbors, np.int32),
        before=np.empty(ends * with_neighbors, np.int32),
    )


@helper
def _pair(one: int, other: int) -> int:
    return (int(min(one, other)) << 32) | int(max(one, other))


@helper
def _home(table: np.ndarray, pair: int) -> int:
    """Where the search for a pair starts."""
    bits = np.uint64(pair) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
    return int(np.int64(bits >> np.uint64(32))) * len(table) >> 32


@helper
def expect_move(graph: MovingGraph, end: int, node: int, likely: bool) -> None:
    """Fetch what moving `end` to `node` would touch. A branch on `likely` would cost more."""
    table, anchor = graph.table, graph.ends[end ^ 1]
    for side in range(2):
        partner = node if side else graph.ends[end]
        slot = likely * _home(table, _pair(anchor, partner))
        prefetch(table, slot)
        prefetch(table, slot + 1)  # searches often reach it, and it may begin another cache line
        prefetch(graph.degree, likely * partner)


@helper
def _next(table: np.ndarray, slot: int) -> int:
    return slot + 1 if slot + 1 < len(table) else 0


@helper
def _find(table: np.ndarray, pair: int) -> int:
    """The slot that holds a pair, or else the empty one where it belongs."""
    slot = _home(table, pair)
    while table[slot] != pair and table[slot] != _NONE:
        slot = _next(table, slot)
    return slot


@helper
def _may_link(table: np.ndarray, one: int, other: int) -> bool:
    return one != other and table[_find(table, _pair(one, other))] == _NONE


@helper
def _add(table: np.ndarray, pair: int) -> None:
    table[_find(table, pair)] = pair


@helper
def _remove(table: np.ndarray, pair: int) -> None:
    """Empty a pair's slot, and re-enter the pairs whose searches might have passed over it."""
    slot = _find(table, pair)
    table[slot] = _NONE
    slot = _next(table, slot)
    while table[slot] != _NONE:
        displaced = table[slot]
        table[slot] = _NONE
        _add(table, displaced)
        slot = _next(table, slot)


@helper
def _attach(graph: MovingGraph, end: int, node: int) -> None:
    anchor = graph.ends[end ^ 1]
    _remove(graph.table, _pair(anchor, graph.ends[end]))
    _add(graph.table, _pair(anchor, node))
    graph.ends[end] = node


@helper
def draw_regular(
    rng: np.ndarray,
    batch: Batch,
    graph: MovingGraph,
    degree: int,
    order: np.ndarray,
    chosen: np.ndarray,
) -> None:
    """Draw a random regular graph: a ring lattice in random order, then shuffled by swaps.

    Swapping the ends of two links keeps every degree and tends to the uniform law. Unlike
    pairing ends at random it never has to start again, however dense the graph.
    `order` (n entries) and `chosen` (AHEAD entries) are working space.
    """
    n, ends, table = batch.n, graph.ends, graph.table
    for place in range(n):
        other = below(rng, place + 1)
        order[place] = order[other]
        order[other] = place
        graph.degree[place] = degree
    for slot in range(len(table)):
        table[slot] = _NONE
    links = len(ends) // 2
    for link in range(links):
        # With an odd degree, the last n/2 links cross the ring.
        reach = link // n + 1 if link // n < degree // 2 else n // 2
        ends[2 * link], ends[2 * link + 1] = order[link % n], order[(link + reach) % n]
    for link in range(links):
        soon = min(link + AHEAD, links - 1)
        prefetch(table, _home(table, _pair(ends[2 * soon], ends[2 * soon + 1])))
        _add(table, _pair(ends[2 * link], ends[2 * link + 1]))
    swaps = _FEWEST_SWAPS + int(_SWAPS_A_LINK * links / (1 - min(degree / n, _DENSEST)))
    for place in range(AHEAD):
        chosen[place] = below(rng, len(ends))
    end = 0
    for swap in range(swaps):
        if stopped(batch):
            return
        place, soon = swap & (AHEAD - 1), (swap + AHEAD // 2) & (AHEAD - 1)
        rival, chosen[place] = chosen[place], below(rng, len(ends))
        prefetch(ends, chosen[place])
        coming = min(end + AHEAD // 2, len(ends) - 1)
        expect_move(graph, coming, ends[chosen[soon]], True)
        expect_move(graph, chosen[soon], ends[coming], True)
        one, other = ends[end], ends[rival]
        if _may_link(table, ends[end ^ 1], other) and _may_link(table, ends[rival ^ 1], one):
            _attach(graph, end, other)
            _attach(graph, rival, one)
        end = end + 1 if end + 1 < len(ends) else 0


@helper
def restore(graph: MovingGraph, ends: np.ndarray) -> None:
    """Make the graph that had these `ends`."""
    for slot in range(len(graph.table)):
        graph.table[slot] = _NONE
    for node in range(len(graph.degree)):
        graph.degree[node] = 0
    for end in range(len(graph.ends)):
        graph.ends[end] = ends[end]
        graph.degree[graph.ends[end]] += 1
        if end & 1:
            _add(graph.table, _pair(graph.ends[end - 1], graph.ends[end]))


@helper
def _enlist(graph: MovingGraph, end: int) -> None:
    node = graph.ends[end]
    head = graph.first[node]
    graph.after[end], graph.before[end], graph.first[node] = head, _NONE, end
    if head != _NONE:
        graph.before[head] = end


@helper
def _delist(graph: MovingGraph, end: int) -> None:
    before, after = graph.before[end], graph.after[end]
    if before == _NONE:
        graph.first[graph.ends[end]] = after
    else:
        graph.after[before] = after
    if after != _NONE:
        graph.before[after] = before


@helper
def list_neighbors(graph: MovingGraph) -> None:
    for node in range(len(graph.first)):
        graph.first[node] = _NONE
    for end in range(len(graph.after)):
        _enlist(graph, end)


@helper
def random_neighbor(rng: np.ndarray, graph: MovingGraph, node: int) -> int:
    end = graph.first[node]
    for _ in range(below(rng, graph.degree[node])):
        end = graph.after[end]
    return graph.ends[end ^ 1]


@helper
def move_end(rng: np.ndarray, graph: MovingGraph, end: int, stranger: int) -> None:
    """The node opposite `end` trades that partner for a stranger, if there is one.

    `stranger` is a random node to try first.
    """
    n, keeper = len(graph.degree), graph.ends[end ^ 1]
    while not _may_link(graph.table, keeper, stranger):
        if graph.degree[keeper] == n - 1:
            return
        stranger = below(rng, n)
    graph.degree[graph.ends[end]] -= 1
    graph.degree[stranger] += 1
    if len(graph.after):
        _delist(graph, end)
    _attach(graph, end, stranger)
    if len(graph.after):
        _enlist(graph, end)
