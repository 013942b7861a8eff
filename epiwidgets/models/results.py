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
    """The fraction recovered for good. None unless the disease is SIR."""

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

    @property
    def prevalence(self) -> Floats:
        return self.infected.mean(axis=1)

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
    """The fraction recovered for good, runs × times. None unless the disease is SIR."""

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
        if self.recovered is not None:
            columns["recovered"] = self.recovered.ravel()
        return pd.DataFrame(columns)

    def __repr__(self) -> str:
        return (
            f"<Runs: {len(self.prevalence):,} to t = {self.time[-1]:g}, "
            f"mean prevalence ending at {self.prevalence[:, -1].mean():.4g}>"
        )
