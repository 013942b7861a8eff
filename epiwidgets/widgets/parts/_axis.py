"""An axis with round, well-spaced ticks."""

from collections.abc import Callable, Sequence
from typing import Any

import bqplot
import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

_ROUND_STEPS = [1, 2, 2.5, 5, 10]


class Axis:
    """A limit that is None follows the data. `names` label the positions 0, 1, 2, …

    With `grows`, the upper limit holds still unless the data pass it.
    """

    def __init__(
        self,
        label: str,
        low: float | None = None,
        high: float | None = None,
        *,
        log: bool = False,
        percent: bool = False,
        grows: bool = False,
        names: Sequence[str] = (),
    ) -> None:
        self.log, self.percent, self.names, self._grows = log, percent, names, grows
        self.scale = (bqplot.LogScale if log else bqplot.LinearScale)(allow_padding=False)
        self.widget = bqplot.Axis(
            scale=self.scale,
            label=label,
            tick_format=",~%" if percent else ",~g",
            tick_labels=dict(enumerate(names)) or None,
            grid_lines="none" if names else "solid",
        )
        self._limits = (-0.6, len(names) - 0.4) if names else (low, high)
        self.short = False  # whether names beside it leave room for only a few ticks
        self._seen = np.empty(0)
        self.on_change: Callable[[], None] = lambda: None
        self._update()

    @property
    def label(self) -> str:
        return self.widget.label

    @property
    def follows_data(self) -> bool:
        return self._grows or None in self._limits

    def set(self, low: float | None, high: float | None, label: str | None = None) -> None:
        self._limits = low, high
        self.widget.label = label or self.label
        self._update()
        self.on_change()

    def excludes(self, values: np.ndarray) -> bool:
        return bool(((values < self.scale.min) | (values > self.scale.max)).any())

    def drawable(self, values: ArrayLike) -> np.ndarray:
        """The values as floats, with a gap (NaN) for each that has no place on this axis."""
        floats = np.atleast_1d(np.array(values, float))
        floats[np.isinf(floats) | (self.log & (floats <= 0))] = np.nan
        return floats

    def fit(self, values: np.ndarray) -> None:
        self._seen = values[np.isfinite(values)]
        self._update()

    def _update(self) -> None:
        seen = self._seen if self._seen.size else [1.0, 10.0] if self.log else [0.0, 1.0]
        fixed_low, fixed_high = self._limits
        if self._grows and fixed_high is not None and (self._seen > fixed_high).any():
            fixed_high = None
        low: Any = np.min(seen) if fixed_low is None else fixed_low
        high: Any = np.max(seen) if fixed_high is None else fixed_high
        if self.follows_data and not self.log:
            low, high = round(low, 12), round(high, 12)  # rounding errors are not worth a scale
        if high <= low:  # flat data, or data beyond the one fixed limit
            if fixed_high is None:
                high = low * 10 if self.log else low + (abs(low) or 1)
            else:
                low = high / 10 if self.log else high - (abs(high) or 1)
        ticks = self._ticks(low, high)
        low = ticks[ticks <= low].max(initial=ticks[0]) if fixed_low is None else low
        high = ticks[ticks >= high].min(initial=ticks[-1]) if fixed_high is None else high
        with self.scale.hold_sync():
            self.scale.min, self.scale.max = float(low), float(high)
        slack = 1e-9 * (low if self.log else high - low)
        self.widget.tick_values = ticks[(ticks >= low - slack) & (ticks <= high + slack)]

    def _ticks(self, low: float, high: float) -> np.ndarray:
        """Round values that reach at least from low to high."""
        if self.names:
            return np.arange(len(self.names), dtype=float)
        if not self.log:
            intervals = 3 if self.short and not self.follows_data else 5
            ticks = MaxNLocator(intervals, steps=_ROUND_STEPS).tick_values(low, high)
            return np.array([float(f"{tick:.12g}") for tick in ticks])
        first, last = int(np.floor(np.log10(low))), int(np.ceil(np.log10(high)))
        leads = (1, 2, 5) if high / low <= 200 else (1,)
        stride = 1 + (last - first - 1) // 6
        powers = range(first, last + stride, stride)
        return np.array([float(f"{lead}e{power}") for power in powers for lead in leads])
