"""The records that models return."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .. import _checks
from .._checks import Floats
from .._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_CASES = 50  # below this many in all runs together, log(mean) is mostly noise
_FEWEST_SECOND_STEP = 5
_JACKKNIFE_GROUPS = 50


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """The fraction infected over time, according to a deterministic theory."""

    time: Floats
    prevalence: Floats
    recovered: Floats | None = field(default=None, kw_only=True)
    exposed: Floats | None = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        return f"<Trajectory to t = {self.time[-1]:g}, ending at {self.prevalence[-1]:.4g}>"


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """One run in full: who was ill, and who was linked to whom, at each time."""

    time: Floats
    nodes: Sequence[Hashable]
    infected: np.ndarray
    """Booleans, times × nodes."""
    immune: np.ndarray
    """Booleans, times × nodes: immunized, or recovered for good."""
    links: tuple[np.ndarray, ...]
    """For each time, rows of two positions in `nodes`. In a step model, the coming step's."""
    exposed: np.ndarray | None = field(default=None, kw_only=True)
    _log: Floats | None = field(default=None, kw_only=True)  # in continuous time
    _key: int | None = field(default=None, kw_only=True)  # in a step model, to draw the sources

    @property
    def prevalence(self) -> Floats:
        return self.infected.mean(axis=1)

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
    """Independent simulated epidemics in a population of `n`."""

    time: Floats
    prevalence: Floats
    """The fraction infected, runs × times."""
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
        """(low, high): at each time, the central share `level` of the runs lies between them."""
        tail = (1 - _checks.probability("level", level)) / 2
        low, high = np.quantile(self.prevalence, [tail, 1 - tail], axis=0)
        return low, high

    def endemic_level(self) -> float:
        """The mean prevalence over the last quarter of the time, runs that died out included."""
        return float(self.prevalence[:, 3 * len(self.time) // 4 :].mean())

    def decay_rate(self) -> float:
        """The slope of log(mean) in its tail: negative when the epidemic is dying out.

        The tail is the later half of the times at which the runs together still hold 50 cases
        (a tenth of their peak, if that is fewer). In a step model, exp(slope) is the factor
        per step. More runs reach further into the tail, which matters when the epidemic is
        over within a few steps.
        """
        return self._slope(self.mean, self._tail())

    def decay_error(self) -> float:
        """The standard error of `decay_rate()`, from leaving out groups of runs in turn.

        It measures chance alone. If log(mean) still bends where the runs end, the long-run
        rate can lie further off than this suggests.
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

    def to_frame(self) -> pd.DataFrame:
        """A row for each run and time: `run`, `time`, `prevalence`, and for SIR `recovered`."""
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
        return (
            f"<Runs: {len(self.prevalence):,} to t = {self.time[-1]:g}, "
            f"mean prevalence ending at {self.prevalence[:, -1].mean():.4g}>"
        )
