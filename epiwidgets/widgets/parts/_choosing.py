"""Controls with which a student makes a plan: picking nodes, and splitting a budget."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from html import escape
from typing import Any

import ipywidgets
import numpy as np
from traitlets import observe, validate

from ... import _checks
from ..._errors import InputError
from ..colors import IMMUNE
from ._controls import button, move, row, slider
from ._network import Network, Nodes


class Picks(ipywidgets.VBox, ipywidgets.ValueWidget):
    """A control whose value is a tuple of nodes, picked by clicks or from a menu, within a budget.

    Parameters
    ----------
    network : Network
        The picked nodes get a ring there.
    label : str
        What they are, such as "vaccinated".
    budget : float or slider
        How many may be picked. When a slider is lowered, the latest picks are given up.
    value : list
        The nodes that are picked at first.
    color : str
        Of the rings.

    Examples
    --------
    >>> import networkx as nx
    >>> from epiwidgets.widgets import Network
    >>> network = Network(nx.path_graph(4))
    >>> Picks(network, "vaccinated", budget=2, value=[1]).mask
    array([False,  True, False, False])
    """

    def __init__(
        self,
        network: Network,
        label: str,
        budget: float | ipywidgets.ValueWidget,
        *,
        value: Collection[Hashable] = (),
        color: str = IMMUNE,
    ) -> None:
        self.description, self._nodes = label, network.nodes
        self._budget: Any = budget
        self._rings = Nodes(network, label, color, scale=2.2, hollow=True)
        self._status = ipywidgets.HTML()
        self._menu = ipywidgets.Dropdown(
            options=[(f"node {node}", place) for place, node in enumerate(self._nodes)],
            tooltip="A node to add or remove",
        )
        toggle, clear = button("Add or remove"), button("Clear")
        super().__init__([self._status, row(self._menu, toggle, clear)])
        self.add_class("ew-broad")
        self.value: tuple[Hashable, ...] = ()
        if isinstance(budget, ipywidgets.ValueWidget):
            budget.observe(lambda _: self._trim(), "value")
        else:
            _checks.number("budget", budget)
        self.value = value  # type: ignore[assignment]
        self._tell()
        network.on_node_click(self._toggle)
        toggle.on_click(lambda _: self._toggle(self._menu.value))
        clear.on_click(lambda _: setattr(self, "value", ()))

    @property
    def mask(self) -> np.ndarray:
        """For each node, in node order, whether it is picked."""
        return np.array([node in self.value for node in self._nodes])

    def _affordable(self) -> int:
        return max(int(getattr(self._budget, "value", self._budget) + 1e-9), 0)

    @validate("value")
    def _checked(self, proposal: Any) -> tuple[Hashable, ...]:
        nodes = proposal.value
        if isinstance(nodes, str) or not isinstance(nodes, Collection):
            raise InputError(f"{self.description} must list nodes, not {_checks.brief(nodes)}")
        if strangers := [node for node in nodes if node not in self._nodes]:
            raise InputError(f"the network has no nodes {_checks.brief(strangers)}")
        nodes = tuple(dict.fromkeys(self._nodes[self._nodes.index(node)] for node in nodes))
        if len(nodes) > (most := self._affordable()):
            raise InputError(
                f"{self.description} lists {len(nodes)} nodes, but the budget covers {most}"
            )
        return nodes

    @observe("value")
    def _changed(self, _: object) -> None:
        self._rings.show(self.mask)
        self._tell()

    def _trim(self) -> None:
        """Give up the latest picks until the budget covers the rest."""
        self.value = self.value[: self._affordable()]
        self._tell()

    def _toggle(self, place: int) -> None:
        node, self._menu.value = self._nodes[place], place
        if node in self.value:
            self.value = tuple(each for each in self.value if each != node)
        elif len(self.value) < self._affordable():
            self.value = (*self.value, node)
        else:
            self._tell(" <b>Remove one first.</b>")

    def _tell(self, notice: str = "") -> None:
        picked = ", ".join(map(str, self.value)) or "none yet"
        left = max(self._affordable() - len(self.value), 0)
        text = escape(f"{self.description}: {picked} ({left} more to give).")
        self._status.value = f'<span role="status">{text}{notice}</span>'


class Split(ipywidgets.GridBox, ipywidgets.ValueWidget):
    """A control whose value is a tuple of shares: as one slider rises, the others fall.

    Parameters
    ----------
    labels : list of str
        The uses of a budget.
    value : list of float, optional
        The opening shares, which add up to 1. By default, equal to the nearest percent.

    Examples
    --------
    >>> Split(["vaccine", "antidote"]).value
    (0.5, 0.5)
    """

    def __init__(self, labels: Sequence[str], value: Sequence[float] | None = None) -> None:
        if isinstance(labels, str) or len(labels) < 2:
            raise InputError(f"labels must list two or more uses, not {_checks.brief(labels)}")
        self.description, self._settling = "shares", False
        super().__init__([slider(label, 0, 0, 1, 0.01, percent=True) for label in labels])
        self.add_class("ew-controls").add_class("ew-broad")
        self.value = _whole_percents(np.ones(len(labels)), 1) if value is None else value
        for place, each in enumerate(self.children):
            each.observe(lambda change, place=place: self._dragged(place, change.new), "value")

    @validate("value")
    def _checked(self, proposal: Any) -> tuple[float, ...]:
        shares = _checks.array("shares", proposal.value, 0, 1)
        if len(shares) != len(self.children) or abs(shares.sum() - 1) > 1e-9:
            raise InputError(
                f"shares must be {len(self.children)} numbers that add up to 1, "
                f"not {_checks.brief(proposal.value)}"
            )
        return tuple(shares.tolist())

    @observe("value")
    def _changed(self, _: object) -> None:
        self._settling = True
        for each, share in zip(self.children, self.value, strict=True):
            move(each, share)
        self._settling = False

    def _dragged(self, place: int, share: float) -> None:
        if not self._settling:
            share, others = round(share, 2), np.delete(self.value, place)
            rest = _whole_percents(others if others.any() else others + 1, 1 - share)
            self.value = [*rest[:place], share, *rest[place:]]


def _whole_percents(weights: np.ndarray, total: float) -> list[float]:
    """Shares of `total` in proportion to the weights, which rounding leaves with that sum."""
    ends = np.rint(100 * total * np.cumsum(weights) / weights.sum())
    return (np.diff(ends, prepend=0) / 100).tolist()
