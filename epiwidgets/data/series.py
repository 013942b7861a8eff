"""How many were infected, and when."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats
from .._errors import InputError
from .._value import Value


class Series(Value):
    """An observed epidemic: the fraction infected, or the number infected, at each time.

    Attributes:
        time: The times of the observations, ascending. Dates count days from the first one.
        counts: The number infected at each time, or None if only fractions are known.

    >>> Series([0, 7, 21], [0.01, 0.08, 0.05])
    <Series: 3 observations from time 0 to 21, peak 0.08 at time 7>
    """

    time: Floats
    counts: Floats | None
    _prevalence: Floats | None
    _notes: tuple[str, ...]  # how it was read; no part of its value

    def __init__(
        self,
        time: ArrayLike,
        prevalence: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> None:
        if prevalence is None and counts is None:
            raise InputError("a Series needs prevalence (fractions) or counts, and has neither")
        stamps = _checks.array("time", time, -np.inf)
        order = np.argsort(stamps)
        if (repeated := stamps[order][1:][np.diff(stamps[order]) == 0]).size:
            raise InputError(f"time holds {repeated[0]:g} twice: give one value for each time")

        def in_order(name: str, given: ArrayLike | None, high: float) -> Floats | None:
            if given is None:
                return None
            values = _checks.array(name, given, 0, high)
            if len(values) != len(stamps):
                raise InputError(
                    f"{name} has {len(values):,} values for {len(stamps):,} times: "
                    "give one value for each time"
                )
            return values[order]

        self._keep(
            time=stamps[order],
            _prevalence=in_order("prevalence", prevalence, 1),
            counts=in_order("counts", counts, np.inf),
            _notes=(),
        )

    @property
    def prevalence(self) -> Floats:
        """The fraction infected at each time."""
        if self._prevalence is None:
            raise InputError(
                "this series holds counts, and fractions need the size of the group: "
                "read it with population=..., or use .counts"
            )
        return self._prevalence

    def __len__(self) -> int:
        return len(self.time)

    def __reduce__(self) -> Any:
        return *super().__reduce__(), {"_notes": self._notes}

    def __repr__(self) -> str:
        values = self._prevalence if self._prevalence is not None else self.counts
        assert values is not None
        summary = (
            f"<Series: {len(self):,} observations from time {self.time[0]:.12g} to "
            f"{self.time[-1]:.12g}, peak {values.max():,.6g} at time "
            f"{self.time[values.argmax()]:.12g}>"
        )
        return "\n  ".join([summary, *self._notes])
