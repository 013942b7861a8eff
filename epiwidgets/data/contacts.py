"""Who met whom, and when."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from .. import _checks, _pictures
from .._checks import Floats, Seed, brief
from .._errors import InputError
from .._value import Value
from . import _nodes, _seconds
from ._reading._report import count, told
from ._seconds import Length, Moment

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

_MOST_NODES = 1_000_000
_MOST_STEPS = 10_000_000
_MOST_PIECES = 10_000_000  # of lasting contacts, one for each step; each takes about 100 bytes
_DRAWN_STEPS = 200
_LIKE_A_DATE = 1e8  # seconds from 1970: early 1973
_ROUND_STEPS = {60: "a minute", 600: "10 minutes", 3_600: "an hour", 21_600: "6 hours"}
_ROUND_STEPS |= {86_400: "a day", 604_800: "a week"}

# The start, the end, and whether the end belongs to it, as when it is the last contact's time.
_Span = tuple[float, float, bool]


class Contacts(Value):
    """Time-stamped, undirected contacts between pairs of nodes.

    Contacts of a node with itself are dropped. Those of one pair at one time are merged, whatever
    their direction, and last as long as the longest.

    Parameters
    ----------
    time : array_like
        When each contact begins: numbers in any one unit, dates (which become seconds from 1970,
        in UTC if they have a zone) or lengths of time (which become seconds).
    pairs : array_like
        One row of two nodes for each entry of `time`.
    nodes : iterable, optional
        All nodes, which allows for some without any contact. `pairs` then holds positions in it.
    end : array_like, optional
        When each contact ends, given like `time`. A contact is present in each step that
        [time, end) overlaps. One without a length is present in the step that holds its time.

    Attributes
    ----------
    nodes : tuple
        The nodes, sorted unless they were given. Arrays by node are in this order.
    time : ndarray
        When each contact begins, ascending.
    pairs : ndarray
        For each contact, the positions of its two nodes in `nodes`, the smaller first.
    end : ndarray or None
        When each contact ends, if ends were given.

    Examples
    --------
    >>> contacts = Contacts([0, 25, 20], [("Bo", "Ann"), ("Bo", "Cy"), ("Cy", "Bo")])
    >>> contacts.nodes, len(contacts)
    (('Ann', 'Bo', 'Cy'), 3)
    >>> Contacts([0, 20], [("Ann", "Bo"), ("Bo", "Cy")], end=[40, 30]).activity(step=10)
    array([1.  , 1.  , 0.25])
    """

    nodes: tuple[Hashable, ...]
    time: Floats
    pairs: NDArray[np.int32]
    end: Floats | None
    _stated: _Span | None
    _notes: tuple[str, ...]  # how it was read; no part of its value

    def __init__(
        self, time: Any, pairs: Any, nodes: Iterable[Hashable] | None = None, end: Any = None
    ) -> None:
        stamps, kind = _seconds.moments("time", time)
        labels, who = (
            _nodes.number_nodes(pairs) if nodes is None else _nodes.check_positions(pairs, nodes)
        )
        if len(who) != len(stamps):
            raise InputError(
                f"pairs has {len(who):,} rows for {len(stamps):,} times: give one pair for each"
            )
        until = None if end is None else _checked_ends(end, stamps, kind)
        _checks.within_limit("the number of nodes", len(labels), _MOST_NODES, "use a subset")
        if not (rows := np.flatnonzero(who[:, 0] != who[:, 1])).size:
            raise InputError("pairs joins nodes only to themselves: a contact needs two nodes")
        if until is not None:  # of repeats the first is kept, so that must be the longest
            rows = rows[np.argsort(-until[rows], kind="stable")]
        who = who[rows]
        if nodes is None:
            labels, who = _nodes.sort_nodes(labels, who)
        kept, who = _distinct(stamps[rows], who, len(labels))
        rows = rows[kept]
        self._keep(time=stamps[rows], pairs=who, nodes=labels, _stated=None, _notes=())
        self._keep(end=None if until is None else until[rows])

    def __len__(self) -> int:
        return len(self.time)

    @property
    def span(self) -> tuple[float, float]:
        """The start and the end of the observation: by default, the first contact and the last."""
        return self._extent()[:2]

    def observed(self, start: Moment | None = None, end: Moment | None = None) -> Contacts:
        """State when the observation began and ended, so that quiet times at its edges count.

        Parameters
        ----------
        start, end : number, date or length of time, optional
            In the unit of `time`. The span leaves out `end`. One that is not given stays as it is.

        Returns
        -------
        Contacts
            The same contacts. A `Replay` repeats their whole span, and `among`, `core` and
            `shuffled` keep it.

        Examples
        --------
        >>> contacts = Contacts([3, 10], [(1, 2), (2, 3)]).observed(0, 150)
        >>> contacts.span, len(contacts.binned(step=1)[0]) - 1
        ((0.0, 150.0), 150)
        """
        low, high, closed = self._extent()
        if start is not None:
            low = _seconds.moment("start", start)
        if end is not None:
            high, closed = _seconds.moment("end", end), False
        first, last, instant = self._reach()
        if low > first or (high, closed) < (last, instant):
            raise InputError(
                f"the span from start={brief(start)} to end={brief(end)} must hold all contacts, "
                f"which run from {first:.15g} to {last:.15g}, and it leaves out its own end: "
                "widen it, or cut the contacts with between(start, end)"
            )
        result = self._within((low, high, closed), self.time, self.pairs, self.nodes, self.end)
        result._keep(_notes=self._notes)
        return result

    def between(self, start: Moment | None = None, end: Moment | None = None) -> Contacts:
        """Keep a period, with its quiet times. This narrows the span, and never widens it.

        Parameters
        ----------
        start, end : number, date or length of time, optional
            In the unit of `time`. The period leaves out `end`.

        Returns
        -------
        Contacts
            With all the nodes. A contact that lasts beyond the period is cut to it.

        Examples
        --------
        >>> Contacts([0, 40, 90], [(1, 2), (2, 3), (1, 3)]).between(10, "1min").span
        (10.0, 60.0)
        """
        low, high, closed = whole = self._extent()
        if start is not None:
            low = max(low, _seconds.moment("start", start))
        if end is not None:
            high, closed = min((high, closed), (_seconds.moment("end", end), False))
        until = self.time if self.end is None else self.end
        time = np.maximum(self.time, low)
        kept = ((self.time >= low) | (until > low)) & (time <= high if closed else time < high)
        if not kept.any():
            raise InputError(
                f"no contact lies between start={brief(start)} and end={brief(end)}: "
                "the times run from {:.15g} to {:.15g}".format(*self._reach())
            )
        span = self._stated if (low, high, closed) == whole else (low, high, closed)
        ends = None if self.end is None else np.minimum(until[kept], high)
        return self._within(span, time[kept], self.pairs[kept], self.nodes, ends)

    def among(self, nodes: Iterable[Hashable]) -> Contacts:
        """Keep some nodes, and their contacts with each other.

        Parameters
        ----------
        nodes : iterable
            The nodes to keep. They stay in their present order.

        Returns
        -------
        Contacts

        Examples
        --------
        >>> Contacts([0, 1], [("a", "b"), ("b", "c")]).among(["c", "b"]).nodes
        ('b', 'c')
        """
        position = {node: index for index, node in enumerate(self.nodes)}
        listed = list(nodes) if isinstance(nodes, Iterable) else [nodes]
        if strangers := [x for x in listed if not isinstance(x, Hashable) or x not in position]:
            raise InputError(f"nodes names {brief(strangers)}, but there are {brief(self.nodes)}")
        chosen = np.zeros(len(self.nodes), bool)
        chosen[[position[node] for node in listed]] = True
        if not (kept := chosen[self.pairs].all(axis=1)).any():
            raise InputError(f"nodes {brief(listed)} have no contact with each other: add more")
        labels = [self.nodes[index] for index in np.flatnonzero(chosen)]
        pairs = (chosen.cumsum() - 1)[self.pairs[kept]]
        ends = None if self.end is None else self.end[kept]
        return self._within(self._stated, self.time[kept], pairs, labels, ends)

    def core(self, size: int) -> Contacts:
        """Keep the busiest nodes: those with most contacts or, if these last, most time in contact.

        Parameters
        ----------
        size : int
            How many nodes to keep. The busiest pair is always among them.

        Returns
        -------
        Contacts

        Examples
        --------
        >>> Contacts([0, 1, 2], [("a", "b"), ("b", "c"), ("b", "c")]).core(2).nodes
        ('b', 'c')
        """
        lengths = np.zeros(0) if self.end is None else self.end - self.time
        links, amounts = self._links(lengths if lengths.any() else None)
        totals = np.bincount(links.ravel(), amounts.repeat(2), len(self.nodes))
        busiest = np.argsort(-totals, kind="stable")
        ranked = list(dict.fromkeys([*links[amounts.argmax()].tolist(), *busiest.tolist()]))
        return self.among(self.nodes[index] for index in ranked[: _checks.whole("size", size, 2)])

    def shuffled(self, seed: Seed = None, *, step: Length | None = None) -> Contacts:
        """Deal the same time stamps out to the contacts at random, or reorder whole steps.

        Without `step`, the aggregated graph and the rhythm of the whole group stay, while the
        order of contacts and each pair's bursts go. A start and its end are dealt out together.
        If a pair draws one start twice, the two merge.

        Parameters
        ----------
        seed : int or numpy.random.Generator, optional
            The same seed gives the same order.
        step : number or length of time, optional
            If given, each step keeps its pairs, which all begin at its start, and only the order
            of the steps changes. Unless the span is stated, the first and the last step stay put,
            so that none is lost.

        Returns
        -------
        Contacts

        Examples
        --------
        >>> Contacts([0, 5, 9], [(1, 2), (2, 3), (3, 4)]).shuffled(seed=1).time
        array([0., 5., 9.])
        """
        rng = _checks.generator(seed)
        if step is None:
            order = rng.permutation(len(self))
            ends = None if self.end is None else self.end[order]
            return self._within(self._stated, self.time[order], self.pairs, self.nodes, ends)
        step = _seconds.length("step", step)
        steps, pairs, total = self._steps(step)
        place = np.arange(total)
        rng.shuffle(place if self._stated else place[1:-1])
        low, high = self.span
        time = low + step * place[steps]
        ends = None if self.end is None else np.maximum(time, np.minimum(time + step, high))
        return self._within(self._stated, time, pairs, self.nodes, ends)

    def aggregate(self) -> nx.Graph:
        """Link every pair that ever met.

        Returns
        -------
        networkx.Graph
            A link's attribute `contacts` counts how often its pair met.

        Examples
        --------
        >>> Contacts([0, 5], [("a", "b"), ("b", "a")]).aggregate().edges["a", "b"]
        {'contacts': 2}
        """
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(self.nodes)
        links, counts = self._links()
        graph.add_edges_from(
            (self.nodes[i], self.nodes[j], {"contacts": count})
            for (i, j), count in zip(links.tolist(), counts.tolist(), strict=True)
        )
        return graph

    def activity(self, step: Length) -> Floats:
        """For each node, the share of steps in which it has a contact. Empty steps count.

        Parameters
        ----------
        step : number or length of time
            In the unit of `time`. A length of time, such as "1h", becomes seconds.

        Returns
        -------
        ndarray
            In the order of `nodes`.

        Examples
        --------
        >>> Contacts([0, 25], [("Ann", "Bo"), ("Bo", "Cy")]).activity(step=20)
        array([0.5, 1. , 0.5])
        """
        (steps, pairs, total), n = self._steps(step), len(self.nodes)
        busy = np.unique(steps[:, None] * n + pairs)
        return np.bincount(busy % n, minlength=n) / total

    def binned(self, step: Length) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        """Cut the span into steps, from its start on. Empty steps are kept.

        Parameters
        ----------
        step : number or length of time
            In the unit of `time`. A length of time, such as "1h", becomes seconds.

        Returns
        -------
        starts, pairs : ndarray
            Step s holds the distinct pairs `pairs[starts[s]:starts[s + 1]]`.

        Examples
        --------
        >>> starts, pairs = Contacts([0, 5, 21], [(1, 2), (2, 1), (2, 3)]).binned(step=10)
        >>> starts.tolist(), pairs.tolist()
        ([0, 1, 1, 2], [[0, 1], [1, 2]])
        """
        steps, pairs, total = self._steps(step)
        kept, pairs = _distinct(steps, pairs, len(self.nodes))
        starts = np.zeros(total + 1, np.int64)
        np.cumsum(np.bincount(steps[kept], minlength=total), out=starts[1:])
        return starts, pairs

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the number of contacts in each of up to about 200 steps, over the whole span.

        Times that look like seconds from 1970 are shown as days from the first midnight.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> Contacts([0, 1, 1], [(1, 2), (2, 3), (1, 3)]).plot().get_ylabel()
        'contacts in a step of 1'
        """
        low, high = self.span
        # A multiple of the recording's own tick, or some steps would hold more ticks than others.
        ticks = np.diff(np.unique(np.r_[low, self.time, high if self.end is None else self.end]))
        tick = float(ticks.min()) if ticks.size else 1.0
        step = max(math.ceil((high - low) / _DRAWN_STEPS / tick), 1) * tick
        x, y, origin, unit = "time", f"contacts in a step of {step:g}", 0.0, 1
        if low > _LIKE_A_DATE and high < 40 * _LIKE_A_DATE:
            step, name = next(
                ((s, n) for s, n in _ROUND_STEPS.items() if s >= step), (step, f"{step:,.0f} s")
            )
            origin, unit = low - low % _seconds.DAY, _seconds.DAY
            x, y = f"days from {_seconds.stamp(origin)}", f"contacts in {name}"
        first, sizes, total = self._step_ranges(step)
        changes = np.bincount(first, minlength=total + 1) - np.bincount(
            first + sizes, minlength=total + 1
        )
        ax = _pictures.axes(ax, x, y)
        edges = (low - origin + step * np.arange(total + 1)) / unit
        heights, color = changes.cumsum()[:-1], _pictures.unused(ax, _pictures.BLUE)
        heights = np.append(heights, heights[-1])
        ax.plot(edges, heights, drawstyle="steps-post", color=color, linewidth=1)
        ax.fill_between(edges, heights, step="post", color=color, alpha=0.25, linewidth=0)
        ax.locator_params(axis="y", integer=True)
        return _pictures.finish(ax)

    def replace(self, **changes: Any) -> Self:
        """Make a copy with some arguments changed. A stated span stays.

        Parameters
        ----------
        **changes
            New values for `time`, `pairs`, `nodes` or `end`.

        Returns
        -------
        Contacts

        Examples
        --------
        >>> contacts = Contacts([0, 30], [(1, 2), (2, 3)])
        >>> contacts.replace(end=contacts.time + 20).span
        (0.0, 50.0)
        """
        result = super().replace(**changes)
        if self._stated:
            first, *last = result._reach()
            if first < self._stated[0] or tuple(last) > self._stated[1:]:
                raise InputError(
                    f"the new times leave the stated span {self.span}: "
                    "widen it first, with observed(start, end)"
                )
            result._keep(_stated=self._stated)
        return result

    @staticmethod
    def _within(span: _Span | None, *arguments: Any) -> Contacts:
        contacts = Contacts(*arguments)
        contacts._keep(_stated=span)
        return contacts

    def _reach(self) -> _Span:
        """The least span that holds all contacts."""
        latest = float(self.time[-1])
        last = latest if self.end is None else float(self.end.max())
        return float(self.time[0]), last, last == latest

    def _extent(self) -> _Span:
        return self._stated or self._reach()

    def _step_ranges(self, step: Length) -> tuple[np.ndarray, np.ndarray, int]:
        """Each contact's first step and its number of steps, and the number of steps in all."""
        step = _seconds.length("step", step)
        low, high, closed = self._extent()
        _checks.within_limit(
            f"the number of steps of length {step:g}",
            (high - low) / step,
            _MOST_STEPS,
            f"use a step of at least {2 * (high - low) / _MOST_STEPS:.1g}",
        )
        # In floating point 0.3 / 0.1 is just below 3, yet a contact at 0.3 opens step 3.
        slack = min(4 * float(np.spacing(max(abs(low), abs(high)))), step / 2)
        first = ((self.time - low + slack) / step).astype(np.int64)
        if closed:
            total = int((high - low + slack) / step) + 1
        else:
            total = max(math.ceil((high - low - slack) / step), 1)
        np.minimum(first, total - 1, out=first)
        if self.end is None:
            return first, np.ones_like(first), total
        beyond = np.ceil((self.end - low - slack) / step).astype(np.int64)
        return first, np.maximum(beyond - first, 1), total

    def _steps(self, step: Length) -> tuple[np.ndarray, NDArray[np.int32], int]:
        """A step and a pair for each step of each contact, and the number of steps in all."""
        first, sizes, total = self._step_ranges(step)
        if (pieces := int(sizes.sum())) == len(self):
            return first, self.pairs, total
        step = _seconds.length("step", step)
        _checks.within_limit(
            f"the number of contacts, once each is cut into steps of length {step:g},",
            pieces,
            _MOST_PIECES,
            f"use a step of at least {2 * step * pieces / _MOST_PIECES:.1g}, "
            "or keep a part with between(start, end)",
        )
        steps = np.arange(pieces) + np.repeat(first - (sizes.cumsum() - sizes), sizes)
        return steps, self.pairs.repeat(sizes, axis=0), total

    def _links(self, amounts: Floats | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The distinct pairs, each with its number of contacts or the sum of their `amounts`."""
        codes = self.pairs @ np.array([len(self.nodes), 1])
        links, totals = np.unique(codes, return_counts=True)
        if amounts is not None:
            totals = np.bincount(links.searchsorted(codes), amounts)
        return np.column_stack(divmod(links, len(self.nodes))), totals

    def __eq__(self, other: object) -> bool:
        same_span = isinstance(other, Contacts) and self._stated == other._stated
        return same_span and super().__eq__(other)

    def __hash__(self) -> int:
        return hash((super().__hash__(), self._stated))

    def __reduce__(self) -> Any:
        return *super().__reduce__(), {"_notes": self._notes, "_stated": self._stated}

    def __repr__(self) -> str:
        lasting = "" if self.end is None else " with ends"
        span = ", observed from {:.15g} to {:.15g}".format(*self.span) if self._stated else ""
        summary = (
            f"<Contacts: {len(self):,} contacts{lasting}, {len(self.nodes):,} nodes, "
            f"{len(self._links()[0]):,} pairs{span}>"
        )
        return "\n  ".join([summary, *self._notes])


def read_contacts(
    path: Any,
    columns: Sequence[str | int] | None = None,
    *,
    end: str | int | None = None,
    duration: str | int | None = None,
    duration_unit: Length | None = None,
    weight: str | int | None = None,
    missing: Any = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Contacts:
    """Read a table with one contact in each row: a time and two nodes.

    Print the result to see which columns were used, and what was dropped or merged. What may have
    changed the answer is a warning as well. The options are needed only where the file itself is
    ambiguous, and the error or the warning then says which to pass.

    Parameters
    ----------
    path : path, file, bytes, upload or DataFrame
        A text, CSV or xlsx file, packed or not.
    columns : sequence of str or int, optional
        (time, node, node), each a name or a position from 0.
    end : str, int or False, optional
        The column that says when each contact ends. By default it is one with a name like `end`
        or `terminus`. It may instead hold events, such as + and -, that switch contacts on and
        off. False reads each row as an instant.
    duration : str or int, optional
        The column that says how long each contact lasts. It is never used unasked.
    duration_unit : str or number, optional
        What a duration of 1 stands for: "s", "min", "h", "d", a length like "20s", or a number
        of the times' units. By default it is the times' own unit, which for dates is seconds,
        unless the column's name states another.
    weight : str, int or False, optional
        The column in which 0 means that there was no contact. By default it is one with a name
        like `weight`. False keeps all rows.
    missing : value or list, optional
        What stands for "nobody" among the nodes, such as -1. Those rows are left out.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The code page of a file that is not Unicode, such as "cp1251".
    sheet : str, optional
        The name of a workbook's sheet, if not the first that holds a table.

    Returns
    -------
    Contacts
        Dates become seconds from 1970, and numbers keep the file's unit.

    Examples
    --------
    >>> read_contacts(b"From;To;Time\\nAnn;Bo;20\\nBo;Ann;20\\nBo;Cy;60")
    <Contacts: 2 contacts, 3 nodes, 2 pairs>
      read 3 rows of the data
      time from column 'Time', nodes from 'From' and 'To'
      times run from 20 to 60, in the file's own unit
      merged 1 repeat of a pair at one time
    """
    # Imported here, so that a model that only needs Contacts does not wait for pandas.
    from ._reading._contact_table import contact_rows
    from ._reading._loading import read_table

    table = read_table(path, columns, encoding, sheet, decimal, dayfirst)
    rows, report = contact_rows(table, columns, end, duration, duration_unit, weight, missing)
    contacts = Contacts(*rows)
    if repeats := len(rows.time) - len(contacts):
        report += (f"merged {count(repeats, 'repeat')} of a pair at one time",)
    contacts._keep(_notes=told(report, table.name))
    return contacts


def _checked_ends(end: Any, time: Floats, kind: str) -> Floats:
    until, given = _seconds.moments("end", end)
    if len(until) != len(time):
        raise InputError(
            f"end has {len(until):,} values for {len(time):,} times: give one end for each"
        )
    if given != kind and "numbers" not in (given, kind):
        raise InputError(f"time holds {kind}, and end {given}: for durations, give time + duration")
    if (early := np.flatnonzero(until < time)).size:
        row = early[0]
        raise InputError(
            f"end[{row}] is {until[row]:.15g}, before time[{row}], which is {time[row]:.15g}: "
            "end says when a contact ends, so for durations give time + duration"
        )
    return until


def _distinct(when: np.ndarray, pairs: np.ndarray, n: int) -> tuple[np.ndarray, NDArray[np.int32]]:
    """The rows that are no repeats, sorted by time and then by pair, and their pairs."""
    codes = np.minimum(*pairs.T).astype(np.int64) * n + np.maximum(*pairs.T)
    order = np.argsort(when + 1j * codes, kind="stable")  # by real part first; quick if in order
    when, codes = when[order], codes[order]
    fresh = np.concatenate([[True], (when[1:] != when[:-1]) | (codes[1:] != codes[:-1])])
    return order[fresh], np.column_stack(divmod(codes[fresh], n)).astype(np.int32)
