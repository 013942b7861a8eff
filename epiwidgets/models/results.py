"""The records that models return."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .. import _checks, _pictures
from .._checks import Floats
from .._errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FEWEST_CASES = 50  # below this many in all runs together, log(mean) is mostly noise
_FEWEST_SECOND_STEP = 5
_JACKKNIFE_GROUPS = 50


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """The fraction infected over time, according to a deterministic theory.

    Attributes
    ----------
    time : ndarray
        In the model's unit.
    prevalence : ndarray
        The fraction infectious at each time.
    exposed, recovered : ndarray or None
        The fractions latent, and immune after illness. None if the disease has no such state.

    Examples
    --------
    >>> import epiwidgets as ew
    >>> theory = ew.ActivityDriven([0.1] * 100, 2, 0.5, 0.1).mean_field(200)
    >>> theory.prevalence.shape
    (201,)
    """

    time: Floats
    prevalence: Floats
    recovered: Floats | None = field(default=None, kw_only=True)
    exposed: Floats | None = field(default=None, kw_only=True)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the fraction infected, and the fractions exposed and recovered if there are any.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
            The axes drawn on.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> theory = ew.ActivityDriven([0.1] * 100, 2, 0.5, 0.1).mean_field(200)
        >>> ax = theory.plot()
        """
        ax = _pictures.axes(ax, "time", "share of the nodes", percent=True)
        _draw(
            ax, self.time, "theory", _pictures.THEORY, self.prevalence, self.exposed, self.recovered
        )
        return _pictures.finish(ax)

    def __repr__(self) -> str:
        return f"<Trajectory to t = {self.time[-1]:g}, ending at {self.prevalence[-1]:.4g}>"


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """One run in full: who was ill, and who was linked to whom, at each time.

    Attributes
    ----------
    time : ndarray
        The recorded times.
    nodes : sequence
        In the order of the arrays' columns.
    infected : ndarray
        Booleans, times × nodes: infectious.
    immune : ndarray
        Likewise: immunized and not ill, or immune after illness.
    links : tuple of ndarray
        For each time, rows of two positions in `nodes`. In a step model, the coming step's.
    exposed : ndarray or None
        Booleans, times × nodes: infected but not yet infectious. None without a latent period.

    Examples
    --------
    >>> import epiwidgets as ew
    >>> history = ew.Static.karate(0.5, 1).history(10, initial=[0, 33], seed=1)
    >>> history.infected.shape, history.transmissions.columns.tolist()
    ((201, 34), ['time', 'source', 'target'])
    """

    time: Floats
    nodes: Sequence[Hashable]
    infected: np.ndarray
    immune: np.ndarray
    links: tuple[np.ndarray, ...]
    exposed: np.ndarray | None = field(default=None, kw_only=True)
    _log: Floats | None = field(default=None, kw_only=True)  # in continuous time
    _key: int | None = field(default=None, kw_only=True)  # in a step model, to draw the sources

    @property
    def prevalence(self) -> Floats:
        """The fraction infectious at each time."""
        return self.infected.mean(axis=1)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the fraction infected, and the fractions exposed and immune if there are any.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
            The axes drawn on.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> history = ew.Static.karate(0.5, 1).history(10, initial=[0, 33], seed=1)
        >>> ax = history.plot()
        """
        ax = _pictures.axes(ax, "time", "share of the nodes", percent=True)
        exposed = None if self.exposed is None else self.exposed.mean(axis=1)
        immune = self.immune.mean(axis=1) if self.immune.any() else None
        _draw(
            ax,
            self.time,
            "one run",
            _pictures.SIMULATION,
            self.prevalence,
            exposed,
            immune,
            "immune",
        )
        return _pictures.finish(ax)

    @property
    def transmissions(self) -> pd.DataFrame:
        """Who infected whom, in order: a row of `time`, `source` and `target` for each case.

        First cases have no row. In a step model `time` is the start of the step, so the contact
        is in that time's `links`, and the target is ill from the next time on. If several
        contacts transmit in one step, the source is one of them at random.
        """
        import pandas as pd

        log = self._log if self._key is None else self._traced(self._key)
        if log is None:
            raise InputError(
                "this history holds no transmissions, since there were over 5,000,000 or an "
                "earlier release made it: call history() again, with a shorter duration"
            )
        nodes = pd.Series(list(self.nodes)).to_numpy()
        source, target = nodes[log[:, 1:].T.astype(int)]
        return pd.DataFrame({"time": log[:, 0], "source": source, "target": target})

    def _traced(self, key: int) -> Floats:
        """Each of a case's infectious contacts had the same chance, so any one of them will do."""
        ill = self.infected if self.exposed is None else self.infected | self.exposed
        caught, n = ill[1:] & ~ill[:-1], len(self.nodes)
        rng, rows = np.random.default_rng(key), [np.empty((0, 3))]
        for step in np.flatnonzero(caught.any(axis=1)):
            source, target = np.vstack([self.links[step], self.links[step][:, ::-1]]).T.astype(int)
            possible = self.infected[step, source] & caught[step, target]
            target, source = np.divmod(np.unique((n * target + source)[possible]), n)
            cases, first, count = np.unique(target, return_index=True, return_counts=True)
            chosen = source[first + rng.integers(count)]
            rows.append(np.column_stack([np.full(len(cases), self.time[step]), chosen, cases]))
        return np.vstack(rows)

    def __repr__(self) -> str:
        return f"<History of {len(self.nodes):,} nodes at {len(self.time):,} times>"


@dataclass(frozen=True, eq=False, repr=False)
class Runs:
    """Independent simulated epidemics in a population of `n`.

    Attributes
    ----------
    time : ndarray
        The recorded times.
    prevalence : ndarray
        The fraction infectious, runs × times.
    n : int
        The number of nodes, immune ones included.
    exposed, recovered : ndarray or None
        The fractions latent, and immune after illness, runs × times. None if the disease has no
        such state.
    cases : ndarray
        By run, the number of infections. First cases are not counted, and reinfections are.
    risk : ndarray
        By node, the share of runs in which it was ever infected, first cases counted.

    Examples
    --------
    >>> import epiwidgets as ew
    >>> runs = ew.Static.karate(0.3, 1).simulate(10, runs=2000, initial=1.0, seed=1)
    >>> runs.prevalence.shape, runs.cases.shape, runs.risk.shape
    ((2000, 201), (2000,), (34,))
    """

    time: Floats
    prevalence: Floats
    n: int
    recovered: Floats | None = None
    exposed: Floats | None = field(default=None, kw_only=True)
    # Always there, except in runs that were made by hand or stored by the first release.
    cases: np.ndarray = field(default=None, kw_only=True)  # type: ignore[arg-type]
    risk: Floats = field(default=None, kw_only=True)  # type: ignore[arg-type]

    @property
    def mean(self) -> Floats:
        """The mean prevalence at each time, runs that died out included."""
        return self.prevalence.mean(axis=0)

    def band(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """(low, high): at each time, the central share `level` of the runs lies between them.

        Parameters
        ----------
        level : float, default 0.95
            The share of the runs.

        Returns
        -------
        low, high : ndarray
            Fractions infectious, by time.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> runs = ew.Static.karate(0.3, 1).simulate(10, runs=2000, initial=1.0, seed=1)
        >>> low, high = runs.band(0.5)
        >>> bool(low[-1] < runs.mean[-1] < high[-1])
        True
        """
        tail = (1 - _checks.probability("level", level)) / 2
        low, high = np.quantile(self.prevalence, [tail, 1 - tail], axis=0)
        return low, high

    def endemic_level(self) -> float:
        """The mean prevalence over the last quarter of the time, runs that died out included.

        Returns
        -------
        float
            A fraction of all nodes.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> runs = ew.Static.karate(0.3, 1).simulate(10, runs=2000, initial=1.0, seed=1)
        >>> round(runs.endemic_level(), 1)
        0.3
        """
        return float(self.prevalence[:, 3 * len(self.time) // 4 :].mean())

    def decay_rate(self) -> float:
        """The slope of log(mean) in its tail: negative when the epidemic is dying out.

        The tail is the later half of the times at which the runs together still hold 50 cases
        (a tenth of their peak, if that is fewer). In a step model, exp(slope) is the factor
        per step. More runs reach further into the tail, which matters when the epidemic is
        over within a few steps.

        Returns
        -------
        float
            Per unit of time.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> runs = ew.Static.karate(0, 1).simulate(5, runs=2000, initial=1.0, seed=1)
        >>> round(runs.decay_rate(), 1)
        -1.0
        """
        return self._slope(self.mean, self._tail())

    def decay_error(self) -> float:
        """The standard error of `decay_rate()`, from leaving out groups of runs in turn.

        It measures chance alone. If log(mean) still bends where the runs end, the long-run
        rate can lie further off than this suggests.

        Returns
        -------
        float
            Per unit of time. It is too small with few runs of a very short epidemic.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> runs = ew.Static.karate(0, 1).simulate(5, runs=2000, initial=1.0, seed=1)
        >>> runs.decay_error() < 0.05
        True
        """
        tail = self._tail()
        groups = np.array_split(self.prevalence, min(_JACKKNIFE_GROUPS, len(self.prevalence)))
        sums = np.array([group.sum(axis=0) for group in groups])
        if np.count_nonzero(sums[:, tail], axis=0).min() < 2:
            raise InputError(
                f"runs={len(self.prevalence)} leaves too few epidemics in the tail to estimate "
                "an error: simulate more runs"
            )
        total = sums.sum(axis=0)
        slopes = [self._slope(total - left_out, tail) for left_out in sums]
        return float(np.sqrt((len(slopes) - 1) * np.var(slopes)))

    def _tail(self) -> slice:
        cases = np.rint(self.prevalence.sum(axis=0) * self.n)
        enough = np.flatnonzero(cases >= max(1, min(_FEWEST_CASES, cases.max() / 10)))
        last = enough[-1] if len(enough) else 0
        # The first step mostly reflects how the runs began, so a noisier second one is better.
        if last < 2 < len(cases) and cases[2] >= _FEWEST_SECOND_STEP:
            last = 2
        if self.time[last] == 0:
            raise InputError(
                "too few cases outlast the first recorded time to give a decay rate: "
                "simulate more runs, start with more infected, or record more often"
            )
        return slice(min((last + 1) // 2, last - 1), last + 1)

    def _slope(self, curve: Floats, tail: slice) -> float:
        # The noise in the log of a count falls with the count's square root.
        weights = np.sqrt(curve[tail])
        return float(np.polyfit(self.time[tail], np.log(curve[tail]), 1, w=weights)[0])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the mean prevalence in the band of 95% of the runs, and any other state's mean.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
            The axes drawn on.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> runs = ew.Static.karate(0.3, 1).simulate(10, runs=2000, initial=1.0, seed=1)
        >>> ax = runs.plot()
        """
        ax = _pictures.axes(ax, "time", "share of the nodes", percent=True)
        count = len(self.prevalence)
        others = [None if s is None else s.mean(axis=0) for s in (self.exposed, self.recovered)]
        source = f"mean of {count:,} runs" if count > 1 else "one run"
        color = _draw(ax, self.time, source, _pictures.SIMULATION, self.mean, others[0], others[1])
        if count > 1:
            shown = "95% of the runs" in ax.get_legend_handles_labels()[1]
            label = "" if shown else "95% of the runs"
            ax.fill_between(self.time, *self.band(), color=color, alpha=0.2, lw=0, label=label)
        return _pictures.finish(ax)

    def to_frame(self) -> pd.DataFrame:
        """A long table, with a row for each run and time.

        Returns
        -------
        pandas.DataFrame
            With `run`, `time` and `prevalence`, and `recovered` and `exposed` if there are any.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> runs = ew.Static.karate(0.3, 1).simulate(10, runs=2000, initial=1.0, seed=1)
        >>> runs.to_frame().shape
        (402000, 3)
        """
        import pandas as pd

        runs, times = self.prevalence.shape
        columns = {
            "run": np.repeat(np.arange(runs), times),
            "time": np.tile(self.time, runs),
            "prevalence": self.prevalence.ravel(),
        }
        for name in ("recovered", "exposed"):
            if (shares := getattr(self, name)) is not None:
                columns[name] = shares.ravel()
        return pd.DataFrame(columns)

    def __repr__(self) -> str:
        cases = "" if self.cases is None else f"{self.cases.mean():,.1f} cases a run, "
        return (
            f"<Runs: {len(self.prevalence):,} to t = {self.time[-1]:g}, {cases}"
            f"mean prevalence ending at {self.prevalence[:, -1].mean():.4g}>"
        )


def _draw(
    ax: Axes,
    time: Floats,
    source: str,
    color: str,
    infected: Floats,
    exposed: Floats | None,
    recovered: Floats | None,
    recovered_name: str = "recovered",
) -> str:
    """One result has one color, which is returned, and each state a kind of line."""
    color = _pictures.unused(ax, color)
    name = "infected" if exposed is None else "infectious"
    ax.plot(time, infected, color=color, label=f"{name}, {source}")
    for name, shares, style in (("exposed", exposed, ":"), (recovered_name, recovered, "--")):
        if shares is not None:
            ax.plot(time, shares, color=color, linestyle=style, label=f"{name}, {source}")
    return color
