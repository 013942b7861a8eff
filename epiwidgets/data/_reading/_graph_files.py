"""Reads the formats that are made for networks, through networkx and SciPy."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from ... import _checks
from ..._checks import brief
from ..._errors import InputError
from . import _source
from ._links import MOST_LINKS, Links, check_nodes, of_matrix
from ._report import Doubt, count
from ._rows import Text

_MOST_BYTES = 30_000_000  # parsing takes about twenty times as much memory
_LISTS = "an adjacency list"


def file_links(
    source: _source.Source, columns: Any, weight: Any, encoding: str | None
) -> Links | None:
    """None if the file is a table."""
    kind, notes = source.graph_format, list[str]()
    if source.is_workbook or (not kind and columns is not None):
        return None
    if declared := re.match(rb"<\?xml[^>]*encoding=.((?!utf)[-\w]+)", source.data, re.IGNORECASE):
        encoding = encoding or declared[1].decode()
    data = _source.as_utf8(source, encoding, notes)
    if not kind and not re.search(r"(?i)\.adj(list)?(\.|$)", source.name):
        if not _looks_like_lists(source.name, data):
            return None
        note = "each row was taken for a node and its neighbors: if that is wrong, pass columns="
        widths = {len(row) for row in _rows(source.name, data)}
        notes.append(note if len(widths) > 2 else Doubt(note))
    kind = kind or _LISTS
    _source.check_size(source.name, len(data), _MOST_BYTES)
    notes.insert(0, f"read {source.name} as {kind}")
    text = re.sub(r"\r\n?", "\n", data.decode()).lstrip("\ufeff \t\n")
    try:
        with warnings.catch_warnings(action="ignore"):  # about attribute types and ports
            if kind == "Matrix Market":
                return _matrix_market(text, notes)
            graph = _PARSERS[kind](text)
    except InputError:
        raise
    except Exception as why:  # the libraries let through whatever a damaged file causes
        what = "a valid adjacency list" if kind == _LISTS else f"valid {kind}"
        raise InputError(f"{source.name} is not {what} ({why}): export it again") from None
    if not len(graph):
        raise InputError(f"{source.name} has no nodes: it needs at least one")
    return _of_graph(graph, weight, notes)._replace(mirrored=kind == _LISTS)


def _of_graph(graph: nx.Graph, weight: Any, notes: list[str]) -> Links:
    written = [str(node) for node in graph]
    numbered = all(re.fullmatch(r"0|-?[1-9][0-9]{0,30}", node) for node in written)
    position = {node: index for index, node in enumerate(graph)}
    links = list(graph.edges(data=True))
    pairs = np.array([(position[i], position[j]) for i, j, _ in links], int).reshape(-1, 2)
    if graph.is_directed():
        notes.append("links were made undirected")
    keys = sorted({key for *_, data in links for key in data} - {"id", "networkx_key"})
    if weight is None:
        weight = next((key for key in ("weight", "Weight", "value") if key in keys), False)
    weights = None
    if weight is not False:
        _checks.choice("weight", weight, [*keys, False])
        weights = pd.to_numeric([data.get(weight) for *_, data in links], errors="coerce")
        if lacking := np.count_nonzero(~np.isfinite(weights)):
            notes.append(Doubt(f"kept {count(lacking, 'link')} without a number as {weight!r}"))
        weights = np.where(np.isfinite(weights), weights, np.nan)
    if ignored := [key for key in keys if key != weight]:
        notes.append(f"ignored the links' {brief(ignored)}")
    if {"start", "end", "spells"}.intersection(ignored):
        notes.append(Doubt("links that come and go were read as always present"))
    nodes = list(map(int, written)) if numbered else written
    return Links(nodes, pairs, weights, notes, list(graph.nodes.values()))


def _labelled(graph: nx.Graph) -> nx.Graph:
    """Name the nodes by their labels, unless some have none or share one."""
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    if len(set(labels.values())) < len(graph):
        return graph
    for data in graph.nodes.values():
        del data["label"]
    return nx.relabel_nodes(graph, labels)


def _xml(text: str) -> io.BytesIO:
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which could unpack to any size")
    return io.BytesIO(re.sub(r"^<\?xml[^>]*>", "", text).encode())  # its encoding no longer applies


def _graphml(text: str) -> nx.Graph:
    return nx.read_graphml(_xml(text), force_multigraph=True)


def _gexf(text: str) -> nx.Graph:
    # networkx knows only some versions, and refuses a mix of directed and undirected links.
    text = re.sub(r"(<gexf\b[^>]*?)\sxmlns=(\"[^\"]*\"|'[^']*')", r"\1", text, count=1)
    text = text.replace("<gexf", '<gexf xmlns="http://www.gexf.net/1.2draft"', 1)
    text = re.sub(r"\stype=[\"'](directed|undirected|mutual)[\"']", "", text)
    return _labelled(nx.read_gexf(_xml(text)))


def _gml(text: str) -> nx.Graph:
    if not re.search(r"\bmultigraph\s+\d", text):  # or a repeated link would be an error
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    return _labelled(nx.parse_gml(text, label=None))


def _pajek(text: str) -> nx.Graph:
    """networkx needs every vertex listed, and one section of links. It merges equal labels."""
    size, labels, links, directed = 0, {}, list[str](), False
    for section in re.split(r"(?m)^[ \t]*\*", re.sub(r"(?m)^[ \t]*[%#].*", "", text))[1:]:
        title, *lines = filter(None, map(str.strip, section.split("\n")))
        name, rows = title.split()[0].lower(), [line.split() for line in lines]
        directed |= bool(lines) and name.startswith(("arcs", "matrix"))
        if name == "vertices" and not size:
            check_nodes(size := int(title.split()[1]))
            found = (re.match(r'(\d+)\s+(?:"([^"]*)"|(\S+))', line) for line in lines)
            labels = {match[1]: match[2] or match[3] for match in found if match}
        elif name in ("edges", "arcs"):
            links += [" ".join([row[0], row[1], *row[2:3]]) for row in rows]
        elif name in ("edgeslist", "arcslist"):
            links += [f"{row[0]} {other}" for row in rows for other in row[1:]]
        elif name == "matrix":
            matrix = np.array(rows, float).reshape(size, size)
            links += [f"{i + 1} {j + 1} {matrix[i, j]}" for i, j in np.argwhere(matrix)]
        elif size and name == "network":
            raise ValueError("it holds several networks")
    vertices = [f"{number} {number}" for number in range(1, size + 1)]
    graph = nx.parse_pajek(
        [f"*vertices {size}", *vertices, "*arcs" if directed else "*edges", *links]
    )
    if len(graph) > size:
        raise ValueError(f"a link names vertex {list(graph)[size]}, but there are {size}")
    for node, data in graph.nodes.items():
        del data["id"]
        data["label"] = labels.get(node, node)
    return _labelled(graph)


def _matrix_market(text: str, notes: list[str]) -> Links:
    from scipy.io import mminfo, mmread

    data = (re.sub(r"(?i)\A%+ ?MatrixMarket", "%%MatrixMarket", text) + "\n").encode()
    data = re.sub(rb"\n\s+", b"\n", data)
    rows, columns, entries, _, field, _ = mminfo(io.BytesIO(data))
    if rows != columns or not rows or field == "complex":
        raise ValueError(
            f"a network needs a square, real matrix, not a {field} {rows}×{columns} one"
        )
    check_nodes(rows)
    _checks.within_limit("the number of entries", entries, 4 * MOST_LINKS, "keep a part")
    links = of_matrix(list(range(1, rows + 1)), mmread(io.BytesIO(data)), notes)
    if links.weights is not None and not np.isfinite(links.weights).all():
        raise ValueError("some entries are not finite")
    return links


def _rows(name: str, data: bytes) -> Iterator[list[str]]:
    for batch in Text(name, data).batches():
        for _, cells in batch.filled():
            head, *rest = filter(None, map(str.strip, cells))
            yield [head.removesuffix(":"), *rest]


def _looks_like_lists(name: str, data: bytes) -> bool:
    """Whether each node heads one row, and the rows differ in length or list each link twice."""
    lists: dict[str, set[str]] = {}
    for head, *rest in _rows(name, data):
        if head in lists or head in rest:
            return False
        lists[head] = set(rest)
    if not all(other in lists for rest in lists.values() for other in rest):
        return False
    mutual = all(head in lists[other] for head, rest in lists.items() for other in rest)
    widths = set(map(len, lists.values()))
    return max(widths, default=0) > 1 and (len(widths) > 1 or mutual)


def _lists(text: str) -> nx.Graph:
    if re.search(r"(?m) \{.*\}$", text):
        return nx.parse_multiline_adjlist(iter(text.splitlines()))
    graph = nx.Graph()
    for row in _rows("the adjacency list", text.encode()):
        nx.add_star(graph, row)
    return graph


_PARSERS = {"GraphML": _graphml, "GEXF": _gexf, "GML": _gml, "Pajek": _pajek, _LISTS: _lists}
