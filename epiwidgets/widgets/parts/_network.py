"""A network drawn as markers and strokes. (bqplot's own Graph ignores changes of color.)"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._errors import InputError
from ..colors import GRAY, ON_RAMP, SPENDING
from ._axis import Axis
from ._lines import Line
from ._plot import Plot
from ._points import Points, Text
from ._shading import Bubbles

_MOST_NODES = 1_000
_MOST_NAMED_NODES = 40
_CLICK_RADIUS = 0.12  # the picture spans -1 to 1


def _check_drawable(n: int) -> None:
    _checks.within_limit(
        "the number of nodes to draw", n, _MOST_NODES, "give this explorer a smaller model"
    )


def ring(n: int) -> np.ndarray:
    """Positions on a circle, clockwise from the top."""
    _check_drawable(n)
    angle = 2 * np.pi * np.arange(n) / n
    return np.column_stack([np.sin(angle), np.cos(angle)])


def arrange(graph: nx.Graph) -> np.ndarray:
    """Positions in node order that keep neighbors close and fill the picture."""
    _check_drawable(len(graph))
    if len(graph) < 4 or not graph.number_of_edges():
        return ring(len(graph))
    if len(graph) <= 100 and nx.is_connected(graph):
        layout = nx.kamada_kawai_layout(graph, weight=None)
    else:
        layout = nx.spring_layout(graph, weight=None, seed=0)
    centered = np.array([layout[node] for node in graph])
    centered -= centered.mean(axis=0)
    directions = np.linalg.svd(centered, full_matrices=False)[2]
    directions *= np.sign(directions[:, :1] + 1e-12)  # the same way up on every machine
    turned = centered @ directions.T  # its long side lies across
    places = 2 * (turned - turned.min(axis=0)) / np.maximum(np.ptp(turned, axis=0), 1e-9) - 1
    return spread(places) if len(graph) <= 100 else places


def spread(places: np.ndarray) -> np.ndarray:
    """Nudge apart the nodes whose markers would overlap."""
    room = min(0.23, 1.35 / np.sqrt(len(places)))
    for _ in range(40):
        gaps = places[:, None] - places
        distance = np.maximum(np.linalg.norm(gaps, axis=2, keepdims=True), 1e-9)
        pushes = gaps / distance * np.maximum(room - distance, 0)
        places = np.clip(places + 0.3 * pushes.sum(axis=1), -1, 1)
    return places


def _labels(names: Sequence[Hashable]) -> list[str]:
    """What fits on the markers. Nothing, if that would confuse two nodes or cut a number short."""
    if len(names) > _MOST_NAMED_NODES:
        return []
    labels = [str(name)[:3] for name in names]
    cut_number = any(str(name)[2:4].isdigit() for name in names if len(str(name)) > 3)
    return [] if cut_number or len(set(labels)) < len(labels) else labels


class Network(Plot):
    """A `Plot` of up to 1,000 nodes at fixed places, on which `Links` and `Nodes` are drawn.

    Parameters
    ----------
    graph : networkx.Graph or array
        A graph to lay out (without links, on a ring); or the positions, n × 2, from −1 to 1.
    title : str
        A few words above it.
    names : list, optional
        The nodes' names; by default the graph's. Up to 40 are written on the nodes, if they fit.

    Attributes
    ----------
    positions : array
        A row for each node.

    Examples
    --------
    >>> import networkx as nx
    >>> from epiwidgets.widgets import Network
    >>> network = Network(nx.path_graph(4))
    >>> network.positions.shape
    (4, 2)
    """

    def __init__(
        self,
        graph: nx.Graph | ArrayLike,
        title: str = "",
        *,
        names: Sequence[Hashable] | None = None,
    ) -> None:
        if isinstance(graph, nx.Graph):
            positions, nodes = arrange(graph), list(graph)
        else:
            positions, nodes = _checks.array("graph (as positions)", graph, -1.1, 1.1, ndim=2), []
            _check_drawable(len(positions))
        names = nodes if names is None else names
        x, y = Axis("", -1.1, 1.1), Axis("", -1.12, 1.12)
        super().__init__(x, y, title, framed=False)
        self.positions, self._named = positions, False
        self.node_size = int(np.clip(7_000 / len(positions), 18, 210))
        self.nodes = list(names) or nodes or list(range(len(positions)))
        if labels := _labels(names):
            self._named, self.node_size = True, 240  # a circle that holds two digits
            size = 10 if max(map(len, labels)) < 3 else 8
            Text(self, ON_RAMP, size).set(positions[:, 0], positions[:, 1], labels)

    def on_node_click(self, callback: Callable[[int], None]) -> None:
        """Report each click on a node. To choose nodes, `Picks` also serves the keyboard.

        Parameters
        ----------
        callback : function
            It gets the node's position in node order.

        Examples
        --------
        >>> import networkx as nx
        >>> from epiwidgets.widgets import Network
        >>> network = Network(nx.path_graph(4))
        >>> network.on_node_click(print)
        """

        def clicked(x: float, y: float) -> None:
            distance = np.hypot(*(self.positions - [x, y]).T)
            if distance.min() < _CLICK_RADIUS:
                callback(int(distance.argmin()))

        self.on_click(clicked)


class Links(Line):
    """Some of a network's links.

    Parameters
    ----------
    network : Network
        Where they are drawn.
    label, color, dash, width, opacity
        As for a `Line`.
    bend : float
        How far a link bows out, as a share of its length. About 0.15 keeps links that pass
        other nodes from looking like chains.
    arrows : bool
        Point from the first node of each pair to the second.
    inward : float
        The share of the way to the center by which a link's middle is pulled in. On a ring,
        about 0.3 keeps every link clear of the nodes between its ends.

    Examples
    --------
    >>> import networkx as nx
    >>> from epiwidgets.widgets import Network
    >>> network = Network(nx.path_graph(4))
    >>> Links(network).show(nx.path_graph(4))
    """

    plot: Network

    def __init__(
        self,
        network: Network,
        label: str = "",
        color: str = GRAY,
        dash: str = "solid",
        width: float = 1.2,
        opacity: float = 1,
        *,
        bend: float = 0,
        arrows: bool = False,
        inward: float = 0,
    ) -> None:
        self._bend, self._arrows, self._inward = bend, arrows, inward
        super().__init__(network, label, color, dash, width, opacity)

    def show(self, pairs: nx.Graph | ArrayLike) -> None:
        """Draw these links.

        Parameters
        ----------
        pairs : networkx.Graph or array
            A graph, or a row of two positions in node order for each link, as in `History.links`.

        Examples
        --------
        >>> import networkx as nx
        >>> from epiwidgets.widgets import Network
        >>> network = Network(nx.path_graph(4))
        >>> Links(network, "cut", dash="dashed").show([(0, 1)])
        """
        if isinstance(pairs, nx.Graph):
            place = {node: index for index, node in enumerate(self.plot.nodes)}
            if strangers := [node for node in pairs if node not in place]:
                raise InputError(f"the network has no nodes {_checks.brief(strangers)}")
            pairs = [(place[one], place[other]) for one, other in pairs.edges()]
        ends = self.plot.positions[np.asarray(pairs, int).reshape(-1, 2)]
        start, end = (ends @ [1, 1j]).T[:, :, None]  # complex, so that 1j turns by a right angle
        along = np.linspace(0, 1, 9 if self._bend or self._inward else 2)
        middle = (start + end) / 2
        bow = 1j * self._bend * (end - start) - self._inward * middle
        paths = start * (1 - along) + end * along + 4 * along * (1 - along) * bow
        gaps = np.full_like(start, complex(np.nan, np.nan))
        strokes = [paths, gaps]
        if self._arrows:
            back = 0.07 * np.exp(1j * np.angle(start - end))
            tip = middle + bow - back / 2
            strokes += [tip + back * np.array([1 + 0.5j, 0, 1 - 0.5j]), gaps]
        points = np.hstack(strokes).ravel()
        self.set(points.real, points.imag)


class Nodes(Points):
    """Some of a network's nodes, all drawn alike.

    Parameters
    ----------
    network : Network
        Where they are drawn.
    label, color, marker, hollow
        As for `Points`.
    scale : float
        The area, as a multiple of the usual one.

    Examples
    --------
    >>> import networkx as nx
    >>> from epiwidgets.widgets import Network
    >>> network = Network(nx.path_graph(4))
    >>> Nodes(network, "infected", "red", "square").show([0, 2])
    """

    plot: Network

    def __init__(
        self,
        network: Network,
        label: str,
        color: str,
        marker: str = "circle",
        *,
        scale: float = 1,
        hollow: bool = False,
    ) -> None:
        # Of the same area, a pointed marker has less room for a name.
        pointed = network._named and marker not in {"circle", "square"}
        size = int(scale * network.node_size * (1.35 if pointed else 1))
        super().__init__(network, label, color, marker, size, hollow=hollow)

    def show(self, which: np.ndarray | list[int]) -> None:
        """Draw these nodes.

        Parameters
        ----------
        which : array
            A mask, or a list of positions in node order.

        Examples
        --------
        >>> import networkx as nx
        >>> from epiwidgets.widgets import Network
        >>> network = Network(nx.path_graph(4))
        >>> Nodes(network, "immune", "green").show([True, False, False, True])
        """
        self.set(*self.plot.positions[which].reshape(-1, 2).T)


class ShadedNodes(Bubbles):
    """All of a network's nodes, shaded and sized by a value such as the money spent on them.

    Parameters
    ----------
    network : Network
        Where they are drawn.
    label : str
        What the shade means.
    high : float
        The value of the darkest shade. The lightest is 0.
    ramp : list of str
        The colors, such as `colors.HEAT` for a risk. The default is `colors.SPENDING`.

    Examples
    --------
    >>> import networkx as nx
    >>> from epiwidgets.widgets import Network
    >>> network = Network(nx.path_graph(4))
    >>> spent = ShadedNodes(network, "spent", high=2)
    """

    plot: Network

    def __init__(
        self, network: Network, label: str, high: float = 1, ramp: Sequence[str] = ()
    ) -> None:
        smallest = 0.55 if network._named else 0.35
        super().__init__(network, label, ramp or SPENDING, high, 2 * network.node_size, smallest)

    def show(self, values: ArrayLike) -> None:
        """Shade the nodes.

        Parameters
        ----------
        values : array
            In node order.

        Examples
        --------
        >>> import networkx as nx
        >>> from epiwidgets.widgets import Network
        >>> network = Network(nx.path_graph(4))
        >>> ShadedNodes(network, "spent").show([0, 1, 0.5, 0])
        """
        self.set(self.plot.positions[:, 0], self.plot.positions[:, 1], values)

    def _columns(self) -> dict[str, Any]:
        return super()._columns() | {"node": list(self.plot.nodes)}


def pairs_of(graph: nx.Graph) -> np.ndarray:
    """A graph's links, as rows of two positions in node order."""
    return np.array(nx.convert_node_labels_to_integers(graph).edges, int).reshape(-1, 2)
