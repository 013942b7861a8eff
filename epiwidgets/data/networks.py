"""Reads a static network."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from .. import _checks
from ._reading import _source
from ._reading._graph_files import file_links
from ._reading._links import MOST_LINKS, Links, check_nodes
from ._reading._loading import read_table
from ._reading._network_table import table_links
from ._reading._report import Doubt, count, told
from ._reading._table import Table


class _Network(nx.Graph):
    """An ordinary graph whose repr says how it was read."""

    _notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        summary = f"<Network: {len(self):,} nodes, {self.number_of_edges():,} links>"
        return "\n  ".join([summary, *self._notes])

    __str__ = __repr__


def read_network(
    path: Any,
    columns: Sequence[str | int] | None = None,
    *,
    weight: str | int | None = None,
    missing: Any = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> nx.Graph:
    """Read an undirected network.

    Print the result to see which columns were used, and what was dropped or merged. What may have
    changed the answer is a warning as well.

    Parameters
    ----------
    path : path, file, bytes, upload or DataFrame
        A table with one link in each row, or an adjacency matrix, in any form that
        `read_contacts` takes; an adjacency list; or a GraphML, GML, GEXF, Pajek or Matrix Market
        file.
    columns : sequence of str or int, optional
        (node, node), each a name or a position from 0.
    weight : str, int or False, optional
        The column or the links' attribute that holds their weights. By default it is one with a
        name like `weight`, or a third column without a name. False ignores weights.
    missing : value or list, optional
        What stands for "nobody" among a table's nodes, such as -1. Those rows give no link.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The code page of a file that is not Unicode, such as "cp1251".
    sheet : str, optional
        The name of a workbook's sheet, if not the first that holds a table.

    Returns
    -------
    networkx.Graph
        With its nodes sorted. A weight of 0 gives no link, and any other is kept as the link's
        `weight`. GraphML, GML and GEXF nodes keep their attributes.

    Examples
    --------
    >>> print(read_network(b"source,target,weight\\nAnn,Bo,3\\nAnn,Cy,0\\nBo,Cy,2"))
    <Network: 3 nodes, 2 links>
      read 3 rows of the data
      nodes from columns 'source' and 'target', weights from 'weight'
      left out 1 link with a weight of 0
    """
    links = None
    if not hasattr(path, "iloc") and not isinstance(path, Table):
        path = _source.load(path)
        links = file_links(path, columns, weight, encoding)
    if links is None:
        path = read_table(path, columns, encoding, sheet, decimal)
        links = table_links(path, columns, weight, missing)
    graph, notes = _build(links._replace(weights=None) if weight is False else links)
    graph._notes = told(notes, path.name)
    return graph


def _build(links: Links) -> tuple[_Network, list[str]]:
    """A simple graph, and the report, which now says what that took."""
    check_nodes(n := len(links.nodes))
    order = sorted(range(n), key=links.nodes.__getitem__)
    nodes, notes = [links.nodes[index] for index in order], list(links.notes)
    pairs = np.argsort(order)[links.pairs]
    weights = np.full(len(pairs), np.nan) if links.weights is None else links.weights
    if zeros := np.count_nonzero(weights == 0):
        notes.append(f"left out {count(zeros, 'link')} with a weight of 0")
    if loops := np.count_nonzero((pairs[:, 0] == pairs[:, 1]) & (weights != 0)):
        notes.append(f"dropped {count(loops, 'link')} from a node to itself")
    kept = (pairs[:, 0] != pairs[:, 1]) & (weights != 0)
    pairs, weights = pairs[kept], weights[kept]

    # Repeats add up. The two directions are two reports of one link, so the larger stands.
    codes = np.sort(pairs) @ np.array([n, 1])
    one_way = pd.Series(weights).groupby([codes, pairs[:, 0] < pairs[:, 1]]).sum(min_count=1)
    merged = one_way.groupby(level=0).max()
    _checks.within_limit("the number of links", len(merged), MOST_LINKS, "keep a part")
    if (repeats := len(pairs) - len(merged)) and not links.mirrored:
        notes.append(f"merged {count(repeats, 'repeated or reversed link')}")
    if (np.abs(merged.to_numpy()[merged.index.searchsorted(codes)] - weights) > 0).any():
        notes.append(
            Doubt("the weights of repeats were added, and of two directions the larger kept")
        )
    if links.mirrored and (weights < 0).any():
        notes.append(Doubt("negative entries were kept as links"))

    graph = _Network()
    graph.add_nodes_from(nodes)
    graph.add_nodes_from(zip(links.nodes, links.attributes, strict=False))
    graph.add_edges_from(
        (nodes[code // n], nodes[code % n], {} if math.isnan(weight) else {"weight": weight})
        for code, weight in zip(merged.index.tolist(), merged.tolist(), strict=True)
    )
    return graph, notes
