"""An axis with round, well-spaced ticks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import bqplot
import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

_ROUND_STEPS = [1, 2, 2.5, 5, 10]


def _in_javascript(value: float) -> str:
    """The text by which the browser looks up a tick's label."""
    if 1e-6 <= value < 1e21:
        return np.format_float_positional(value, trim="-")
    return np.format_float_scientific(value, trim="-", exp_digits=1)


def _as_power(value: float) -> str:
    lead, power = f"{value:.0e}".split("e")
    if abs(int(power)) < 2:
        return f"{value:g}"
    raised = str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{'' if lead == '1' else lead + '×'}10{raised}"


class Axis:
    """An axis of a `Plot`, with round ticks. Each plot needs its own.

    Parameters
    ----------
    label : str
        Plain text, in which Unicode stands in for formulas.
    low, high : float, optional
        The limits. One that is None follows the data.
    log : bool
        A logarithmic scale. Values of 0 or less leave a gap.
    percent : bool
        Show fractions as percentages.
    grows : bool
        `high` holds still unless the data pass it.
    names : list of str
        Labels for the positions 0, 1, 2, …, in place of numbers.

    Examples
    --------
    >>> Axis("fraction infected x", 0, 1, percent=True).label
    'fraction infected x'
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
        self._short = False  # whether names beside it leave room for only a few ticks
        self._seen = np.empty(0)
        self._on_change: Callable[[], None] = lambda: None
        self._update()

    @property
    def label(self) -> str:
        """The words beside the axis."""
        return self.widget.label

    @property
    def _follows_data(self) -> bool:
        return self._grows or None in self._limits

    def set(self, low: float | None, high: float | None, label: str | None = None) -> None:
        """Change the limits.

        Parameters
        ----------
        low, high : float or None
            None follows the data.
        label : str, optional
            A new label.

        Examples
        --------
        >>> Axis("time t", 0, 10).set(0, 50, "day")
        """
        self._limits = low, high
        self.widget.label = label or self.label
        self._update()
        self._on_change()

    def _excludes(self, values: np.ndarray) -> bool:
        return bool(((values < self.scale.min) | (values > self.scale.max)).any())

    def _drawable(self, values: ArrayLike) -> np.ndarray:
        """The values as floats, with a gap (NaN) for each that has no place on this axis."""
        floats = np.atleast_1d(np.array(values, float))
        floats[np.isinf(floats) | (self.log & (floats <= 0))] = np.nan
        return floats

    def _fit(self, values: np.ndarray) -> None:
        self._seen = values[np.isfinite(values)]
        self._update()

    def _update(self) -> None:
        seen = self._seen if self._seen.size else [1.0, 10.0] if self.log else [0.0, 1.0]
        fixed_low, fixed_high = self._limits
        if self._grows and fixed_high is not None and (self._seen > fixed_high).any():
            fixed_high = None
        low: Any = np.min(seen) if fixed_low is None else fixed_low
        high: Any = np.max(seen) if fixed_high is None else fixed_high
        if self._follows_data and not self.log:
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
        with self.widget.hold_sync():
            self.widget.tick_values = ticks = ticks[
                (ticks >= low - slack) & (ticks <= high + slack)
            ]
            if self.log:
                self.widget.tick_labels = (
                    dict(zip(map(_in_javascript, ticks), self._powers(), strict=False)) or None
                )

    def _powers(self) -> list[str]:
        """The ticks as powers of ten, if one of them would have too many zeros; else nothing."""
        ticks = self.widget.tick_values
        if not self.log or self.percent or np.all((ticks > 9e-5) & (ticks < 9e5)):
            return []
        return [_as_power(tick) for tick in ticks]

    def _ticks(self, low: float, high: float) -> np.ndarray:
        """Round values that reach at least from low to high."""
        if self.names:
            return np.arange(len(self.names), dtype=float)
        if not self.log:
            intervals = 3 if self._short and not self._follows_data else 5
            ticks = MaxNLocator(intervals, steps=_ROUND_STEPS).tick_values(low, high)
            return np.array([float(f"{tick:.12g}") for tick in ticks])
        first, last = int(np.floor(np.log10(low))), int(np.ceil(np.log10(high)))
        leads = (1, 2, 5) if high / low <= 200 else (1,)
        stride = 1 + (last - first - 1) // 6
        powers = range(first, last + stride, stride)
        return np.array([float(f"{lead}e{power}") for power in powers for lead in leads])
