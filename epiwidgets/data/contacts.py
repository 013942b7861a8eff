"""Who met whom, and when."""

import numbers
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._checks import Floats, Seed, brief
from .._errors import InputError
from .._value import Value

if TYPE_CHECKING:
    import networkx as nx

_MOST_NODES = 1_000_000
_MOST_STEPS = 10_000_000


class Contacts(Value):
    """Time-stamped, undirected contacts between pairs of nodes.

    `pairs` has one row of two nodes for each entry of `time`. If `nodes` is given, the rows hold
    positions in it instead, which allows for nodes without any contact. Contacts of a node with
    itself are dropped, and those of one pair at one time are merged, whatever their direction.

    Attributes:
        nodes: The nodes, sorted unless they were given. Arrays by node are in this order.
        time: The time of each contact, ascending. Dates count seconds from 1970.
        pairs: For each contact, the positions of its two nodes in `nodes`, the smaller first.

    >>> contacts = Contacts([0, 25, 20], [("Bo", "Ann"), ("Bo", "Cy"), ("Cy", "Bo")])
    >>> contacts.nodes, len(contacts)
    (('Ann', 'Bo', 'Cy'), 3)
    >>> contacts.activity(step=20)
    array([0.5, 1. , 0.5])
    """

    nodes: tuple[Hashable, ...]
    time: Floats
    pairs: NDArray[np.int32]
    _notes: tuple[str, ...]  # how it was read; no part of its value

    def __init__(
        self, time: ArrayLike, pairs: Any, nodes: Iterable[Hashable] | None = None
    ) -> None:
        stamps = _checks.array("time", time, -np.inf) + 0.0  # -0.0 would hash differently
        named = nodes is None
        labels, ends = _number_nodes(pairs) if nodes is None else _check_positions(pairs, nodes)
        if len(ends) != len(stamps):
            raise InputError(
                f"pairs has {len(ends):,} rows for {len(stamps):,} times: give one pair for each"
            )
        _checks.within_limit("the number of nodes", len(labels), _MOST_NODES, "use a subset")
        if not (proper := ends[:, 0] != ends[:, 1]).any():
            raise InputError("pairs joins nodes only to themselves: a contact needs two nodes")
        stamps, ends = stamps[proper], ends[proper]
        if named:
            labels, ends = _sort_nodes(labels, ends)
        stamps, ends = _distinct(stamps, ends, len(labels))
        self._keep(time=stamps, pairs=ends, nodes=labels, _notes=())

    def __len__(self) -> int:
        return len(self.time)

    def aggregate(self) -> "nx.Graph":
        """The graph that links every pair that ever met. A link's `contacts` counts how often."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(self.nodes)
        links, counts = self._links()
        graph.add_edges_from(
            (self.nodes[i], self.nodes[j], {"contacts": count})
            for (i, j), count in zip(links.tolist(), counts.tolist(), strict=True)
        )
        return graph

    def activity(self, step: float) -> Floats:
        """For each node, the share of steps in which it has a contact. Empty steps count."""
        steps, n = self._steps(step), len(self.nodes)
        busy = np.unique(steps[:, None] * n + self.pairs)
        return np.bincount(busy % n, minlength=n) / (steps[-1] + 1)

    def binned(self, step: float) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        """Cut time into steps from the first contact on, and return `starts, pairs`.

        Step s holds the distinct pairs `pairs[starts[s]:starts[s + 1]]`. Empty steps are kept.

        >>> starts, pairs = Contacts([0, 5, 21], [(1, 2), (2, 1), (2, 3)]).binned(step=10)
        >>> starts.tolist(), pairs.tolist()
        ([0, 1, 1, 2], [[0, 1], [1, 2]])
        """
        steps, pairs = _distinct(self._steps(step), self.pairs, len(self.nodes))
        starts = np.zeros(steps[-1] + 2, np.int64)
        np.cumsum(np.bincount(steps), out=starts[1:])
        return starts, pairs

    def shuffled(self, seed: Seed = None, *, step: float | None = None) -> "Contacts":
        """Deal the same time stamps out to the contacts at random, or reorder whole steps.

        Without `step`, the aggregated graph and the rhythm of the whole group stay, while the
        order of contacts and each pair's bursts go. If a pair draws one stamp twice, the two merge.

        With `step`, each step keeps its pairs, which are all timed at its start, and only the
        order of the steps changes. The first and the last stay put, so that none is lost.
        """
        rng = _checks.generator(seed)
        if step is None:
            return Contacts(rng.permutation(self.time), self.pairs, self.nodes)
        steps = self._steps(step)
        place = np.arange(steps[-1] + 1)
        rng.shuffle(place[1:-1])
        return Contacts(self.time[0] + step * place[steps], self.pairs, self.nodes)

    def between(self, start: float | None = None, end: float | None = None) -> "Contacts":
        """The contacts from `start` up to, but not including, `end`. All nodes stay."""
        kept = np.ones(len(self), bool)
        if start is not None:
            kept &= self.time >= _checks.number("start", start, -np.inf)
        if end is not None:
            kept &= self.time < _checks.number("end", end, -np.inf)
        if not kept.any():
            raise InputError(
                f"no contact lies between start={brief(start)} and end={brief(end)}: "
                f"the times run from {self.time[0]:.15g} to {self.time[-1]:.15g}"
            )
        return Contacts(self.time[kept], self.pairs[kept], self.nodes)

    def among(self, nodes: Iterable[Hashable]) -> "Contacts":
        """Only these nodes, in their present order, and their contacts with each other."""
        position = {node: index for index, node in enumerate(self.nodes)}
        listed = list(nodes) if isinstance(nodes, Iterable) else [nodes]
        if strangers := [x for x in listed if not isinstance(x, Hashable) or x not in position]:
            raise InputError(f"nodes names {brief(strangers)}, but there are {brief(self.nodes)}")
        chosen = np.zeros(len(self.nodes), bool)
        chosen[[position[node] for node in listed]] = True
        if not (kept := chosen[self.pairs].all(axis=1)).any():
            raise InputError(f"nodes {brief(listed)} have no contact with each other: add more")
        labels = [self.nodes[index] for index in np.flatnonzero(chosen)]
        return Contacts(self.time[kept], (chosen.cumsum() - 1)[self.pairs[kept]], labels)

    def core(self, size: int) -> "Contacts":
        """The contacts `among` the `size` busiest nodes. The busiest pair is always among them."""
        links, counts = self._links()
        busiest = np.argsort(
            -np.bincount(self.pairs.ravel(), minlength=len(self.nodes)), kind="stable"
        )
        ranked = list(dict.fromkeys([*links[counts.argmax()].tolist(), *busiest.tolist()]))
        return self.among(self.nodes[index] for index in ranked[: _checks.whole("size", size, 2)])

    def _steps(self, step: float) -> NDArray[np.int64]:
        step = _checks.number("step", step, above=True)
        first, last = float(self.time[0]), float(self.time[-1])
        _checks.within_limit(
            f"the number of steps of length {step:g}",
            (last - first) / step,
            _MOST_STEPS,
            f"use a step of at least {2 * (last - first) / _MOST_STEPS:.1g}",
        )
        # In floating point 0.3 / 0.1 is just below 3, yet that contact opens step 3.
        slack = min(4 * float(np.spacing(max(abs(first), abs(last)))), step / 2)
        return ((self.time - first + slack) / step).astype(np.int64)

    def _links(self) -> tuple[np.ndarray, np.ndarray]:
        codes, counts = np.unique(self.pairs @ np.array([len(self.nodes), 1]), return_counts=True)
        return np.column_stack(divmod(codes, len(self.nodes))), counts

    def __reduce__(self) -> Any:
        return *super().__reduce__(), {"_notes": self._notes}

    def __repr__(self) -> str:
        summary = (
            f"<Contacts: {len(self):,} contacts, {len(self.nodes):,} nodes, "
            f"{len(self._links()[0]):,} pairs>"
        )
        return "\n  ".join([summary, *self._notes])


def read_contacts(
    path: Any,
    columns: Sequence[str | int] | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Contacts:
    """Read a table with one contact in each row: a time and two nodes.

    The result's repr says which columns were used, and what was dropped or merged. The options
    are needed only where the file itself is ambiguous, and the error then says which to pass.

    Args:
        path: A text, CSV or xlsx file, packed or not; an open file; an upload; or a DataFrame.
        columns: (time, node, node), each a name or a position from 0.
        dayfirst: Whether 01/02/2024 is in February.
        decimal: The decimal mark, "." or ",".
        encoding: The code page of a file that is not Unicode, such as "cp1251".
        sheet: The name of a workbook's sheet, if not the first.

    >>> read_contacts(b"From;To;Time\\nAnn;Bo;20\\nBo;Ann;20\\nBo;Cy;60")
    <Contacts: 2 contacts, 3 nodes, 2 pairs>
      read 3 rows of the data
      time from column 'Time', nodes from 'From' and 'To'
      times run from 20 to 60, in the file's own unit
      merged 1 repeat of a pair at one time
    """
    # Imported here, so that a model that only needs Contacts does not wait for pandas.
    from ._contact_table import contacts_from
    from ._table import read_table

    return contacts_from(read_table(path, columns, encoding, sheet), columns, dayfirst, decimal)


def _number_nodes(pairs: Any) -> tuple[tuple[Hashable, ...], np.ndarray]:
    if isinstance(pairs, np.ndarray) and pairs.dtype.kind in "iu" and pairs.shape[1:] == (2,):
        labels, codes = np.unique(pairs, return_inverse=True)
        return tuple(labels.tolist()), codes.reshape(-1, 2)
    position: dict[Hashable, int] = {}
    try:
        rows = pairs.to_numpy(object) if hasattr(pairs, "to_numpy") else pairs
        ends = [position.setdefault(node, len(position)) for i, j in rows for node in (i, j)]
    except (TypeError, ValueError):
        raise InputError(f"pairs must be rows of two nodes, not {brief(pairs)}") from None
    nodes = tuple(node.item() if isinstance(node, np.generic) else node for node in position)
    if any(node is None or (isinstance(node, float) and np.isnan(node)) for node in nodes):
        raise InputError("pairs holds None or NaN: every contact needs two named nodes")
    return nodes, np.array(ends, np.int64).reshape(-1, 2)


def _check_positions(pairs: Any, nodes: Any) -> tuple[tuple[Hashable, ...], np.ndarray]:
    try:
        labels = tuple(nodes.tolist() if isinstance(nodes, np.ndarray) else nodes)
        distinct = len(set(labels)) == len(labels)
    except TypeError:
        distinct = False
    if not distinct:
        raise InputError(f"nodes must be a list of distinct names, not {brief(nodes)}")
    ends = _checks.array("pairs, as positions in nodes,", pairs, 0, len(labels) - 1, ndim=2)
    if ends.shape[1] != 2 or (ends % 1).any():
        raise InputError(f"pairs must be rows of two positions in nodes, not {brief(pairs)}")
    return labels, ends.astype(np.int32)


def _sort_nodes(
    labels: Sequence[Hashable], ends: np.ndarray
) -> tuple[tuple[Hashable, ...], np.ndarray]:
    """Keep the nodes that occur, numbers first, in an order that the rows cannot affect."""

    def key(index: int) -> tuple[Any, ...]:
        node = labels[index]
        return (0, node) if isinstance(node, numbers.Real) else (1, str(node), repr(node))

    order = sorted(np.flatnonzero(np.bincount(ends.ravel())).tolist(), key=key)
    position = np.zeros(len(labels), np.int32)
    position[order] = np.arange(len(order))
    return tuple(labels[index] for index in order), position[ends]


def _distinct(when: np.ndarray, ends: np.ndarray, n: int) -> tuple[np.ndarray, NDArray[np.int32]]:
    """Sort by time and then by pair, leaving out repeats."""
    codes = np.minimum(*ends.T).astype(np.int64) * n + np.maximum(*ends.T)
    order = np.argsort(when + 1j * codes, kind="stable")  # by real part first; quick if in order
    when, codes = when[order], codes[order]
    fresh = np.concatenate([[True], (when[1:] != when[:-1]) | (codes[1:] != codes[:-1])])
    return when[fresh], np.column_stack(divmod(codes[fresh], n)).astype(np.int32)
