"""Reads a static network from a list of links, an adjacency matrix, GraphML or GML."""

import io
import re
import warnings
from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .. import _checks
from .._checks import brief
from .._errors import InputError
from . import _source
from ._cells import read_nodes, read_numbers
from ._columns import network_columns
from ._table import Column, Table, count, read_table
from ._times import is_numbers

_MOST_LINKS = 1_000_000
_MOST_NODES = 500_000
_FEW_ROWS = 5  # among so few, a link can pass for a line of counts by chance
_MOST_MARKUP = 30_000_000  # bytes; parsing takes about twenty times as much memory


class _Network(nx.Graph):
    """An ordinary graph whose repr says how it was read."""

    _notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        summary = f"<Network: {len(self):,} nodes, {self.number_of_edges():,} links>"
        return "\n  ".join([summary, *self._notes])


def read_network(
    path: Any,
    columns: Sequence[str | int] | None = None,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> nx.Graph:
    """Read an undirected, unweighted networkx graph, with its nodes sorted.

    Args:
        path: A table with one link in each row, or an adjacency matrix, in any form that
            `read_contacts` takes; or a GraphML or GML file, whose node attributes are kept.
        columns: (node, node), each a name or a position from 0.

    The other options are those of `read_contacts`.

    >>> read_network(b"source,target,weight\\nAnn,Bo,3\\nBo,Ann,1\\nBo,Cy,2")
    <Network: 3 nodes, 2 links>
      read 3 rows of the data
      nodes from columns 'source' and 'target'; ignored ['weight']
      merged 1 repeated or reversed link
    """
    if not hasattr(path, "iloc"):
        path = _source.load(path)
        if (graph := _from_markup(path, encoding)) is not None:
            return graph
    return _from_table(read_table(path, columns, encoding, sheet), columns)


def _from_table(table: Table, columns: Any) -> nx.Graph:
    if columns is None and (matrix := _from_matrix(table)) is not None:
        return matrix
    first, second = network_columns(table, columns)
    nodes, ends = read_nodes(table, first, second)
    entries = set(nodes) <= {0, 1} or np.mean(ends[:, 0] == ends[:, 1]) > 0.5
    if entries and columns is None and min(len(table), len(table.columns)) > 2:
        raise InputError(
            f"{table.name} looks like a matrix, with {count(len(table), 'row')} and "
            f"{len(table.columns)} columns: make it square, with the same labels on both sides "
            f"or none. If it is a list of links, pass columns={(first.key, second.key)}"
        )
    if not first.name and not second.name:
        link = " and ".join(brief(nodes[end]) for end in ends[0])
        uses = np.bincount(ends.ravel())
        worded = not (is_numbers(first) or is_numbers(second))
        if columns is None and worded and uses[ends[0]].max() == 1 < uses.max():
            names = tuple(nodes[end] for end in ends[0])
            raise InputError(
                f"{table.name}, {table.where(0)}: {link} occur nowhere else. If they are a header, "
                f"pass columns={names!r}; if they are a link, columns={(first.key, second.key)}"
            )
        others = np.count_nonzero(np.bincount(ends[1:].ravel()))
        sizes = [nodes[end] for end in ends[0]] == [others, len(table) - 1]
        if columns is None and sizes and len(table) > _FEW_ROWS:
            raise InputError(
                f"{table.name}, {table.where(0)}: {link} are the numbers of nodes and links below. "
                f"Put # before that line; if it is a link, pass columns={(first.key, second.key)}"
            )
        table.notes.append(f"no header: {table.where(0)} links {link}")
    used = f"nodes from columns {first.key!r} and {second.key!r}"
    return _build(nodes, ends, table.report(used, first, second))


def _from_matrix(table: Table) -> nx.Graph | None:
    """None unless the table is square, and its labels or its entries show it to be a matrix."""
    columns = [column for column in table.columns if column.name or any(column.values)]
    header, down = [column.name for column in columns], None
    if len(columns) == len(table) + 1:
        side = -1 if set(columns[-1].values) == set(header[:-1]) else 0  # a DataFrame's index
        down = columns[side].values
        del header[side], columns[side]
    # A header of numbers, with no empty corner before it, has passed for a row.
    numbered = not any(header) and len(columns) == len(table) - 1 > 2
    n = len(table) - numbered
    if n < 2 or len(columns) != n or not all(is_numbers(c) or not any(c.values) for c in columns):
        return None
    matrix = np.column_stack([read_numbers(table, c, None, measured=True) for c in columns])
    if numbered:
        header, matrix = [c.values[c.codes[0]] for c in columns], matrix[1:]
    names = [name or str(position) for position, name in enumerate(header)]
    linked = np.nan_to_num(matrix) != 0
    if down is not None and sorted(down) == sorted(names):
        linked = linked[[down.index(name) for name in names]]
    elif not (
        np.isin(matrix, (0, 1)).all()
        or (n > 2 and (matrix == matrix.T).all())
        or (n > 3 and not linked.diagonal().any())
    ):
        return None
    elif down is not None:
        from_one = [str(number) for number in range(1, n + 1)]
        if names in ([f"V{k}" for k in from_one], [f"X{label}" for label in down]):
            names = down  # R made up the header
        elif down not in (from_one, ["0", *from_one[:-1]]):
            return None
    distinct = list(dict.fromkeys(names))
    nodes, _ = read_nodes(table, Column(0, "", distinct, np.arange(len(distinct))))
    if len(nodes) != n:
        raise InputError(f"{table.name}: two nodes of the matrix have one name: rename one")
    ends = np.argwhere(np.triu(linked | linked.T))
    one_way = [] if (linked == linked.T).all() else ["links were made undirected"]
    used = "an adjacency matrix, with a link for each entry that is not 0"
    return _build(nodes, ends, [*table.report(used, *table.columns), *one_way])


def _from_markup(source: _source.Source, encoding: str | None) -> nx.Graph | None:
    """None unless the file is GraphML or GML."""
    head = source.data[:4000].replace(b"\0", b"")
    graphml = b"<graphml" in head
    if source.is_workbook or not (graphml or re.search(rb"(^|[\s\xbf\xfe\xff])graph\s*\[", head)):
        return None
    kind, notes = "GraphML" if graphml else "GML", list[str]()
    _source.check_size(source.name, len(source.data), _MOST_MARKUP)
    if declared := re.match(rb"<\?xml[^>]*encoding=.((?!utf)[-\w]+)", head, re.IGNORECASE):
        encoding = encoding or declared[1].decode()
    text = _source.as_utf8(source, encoding, notes).decode()
    try:
        with warnings.catch_warnings(action="ignore"):  # about attribute types and ports
            found = _parse_graphml(text) if graphml else _parse_gml(text)
    except Exception as why:  # networkx lets through whatever a damaged file causes
        raise InputError(f"{source.name} is not valid {kind} ({why}): export it again") from None
    if not len(found):
        raise InputError(f"{source.name} has no nodes: it needs at least one")
    written = [str(node) for node in found]
    numbered = all(re.fullmatch(r"0|-?[1-9][0-9]{0,30}", node) for node in written)
    nodes: list[Hashable] = [int(node) if numbered else node for node in written]
    position = {node: index for index, node in enumerate(found)}
    ends = np.array([(position[i], position[j]) for i, j in found.edges()], int).reshape(-1, 2)
    if found.is_directed():
        notes.append("links were made undirected")
    if ignored := {key for *_, data in found.edges(data=True) for key in data} - {"id"}:
        notes.append(f"ignored the links' {brief(sorted(ignored))}")
    graph = _build(nodes, ends, [f"read {source.name} as {kind}", *notes])
    graph.add_nodes_from(zip(nodes, found.nodes.values(), strict=True))
    return graph


def _parse_graphml(text: str) -> nx.Graph:
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which could unpack to any size")
    bare = re.sub(r"^\s*<\?xml[^>]*>", "", text)  # its encoding no longer applies
    return nx.read_graphml(io.BytesIO(bare.encode()), force_multigraph=True)


def _parse_gml(text: str) -> nx.Graph:
    if not re.search(r"\bmultigraph\s+\d", text):  # or a repeated link would be an error
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    graph = nx.parse_gml(text, label=None)
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    if len(set(labels.values())) < len(graph):
        return graph
    for data in graph.nodes.values():
        del data["label"]
    return nx.relabel_nodes(graph, labels)


def _build(nodes: list[Any], ends: np.ndarray, notes: Sequence[str]) -> nx.Graph:
    _checks.within_limit("the number of nodes", len(nodes), _MOST_NODES, "keep a part")
    order = sorted(range(len(nodes)), key=nodes.__getitem__)
    nodes = [nodes[index] for index in order]
    proper = np.sort(np.argsort(order)[ends[ends[:, 0] != ends[:, 1]]], axis=1)
    codes = np.unique(proper @ np.array([len(nodes), 1]))
    _checks.within_limit("the number of links", len(codes), _MOST_LINKS, "keep a part")
    graph = _Network()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(
        (nodes[code // len(nodes)], nodes[code % len(nodes)]) for code in codes.tolist()
    )
    graph._notes = tuple(notes)
    if loops := len(ends) - len(proper):
        graph._notes += (f"dropped {count(loops, 'link')} from a node to itself",)
    if repeats := len(proper) - len(codes):
        graph._notes += (f"merged {count(repeats, 'repeated or reversed link')}",)
    return graph
