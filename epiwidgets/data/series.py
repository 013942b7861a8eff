"""How many were infected, and when."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _pictures
from .._checks import Floats
from .._errors import InputError
from .._value import Value
from . import _seconds
from ._reading._report import told

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Series(Value):
    """An observed epidemic: the fraction infected, or the number infected, at each time.

    Parameters
    ----------
    time : array_like
        The time of each observation. Numbers stay as they are, dates count days from the
        earliest, and lengths of time become days.
    prevalence : array_like, optional
        The fraction infected at each time, from 0 to 1.
    counts : array_like, optional
        The number infected at each time. At least one of the two is needed.

    Attributes
    ----------
    time : ndarray
        The times of the observations, ascending.
    counts : ndarray or None
        The number infected at each time, or None if only fractions are known.

    Examples
    --------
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
        stamps, kind = _seconds.moments("time", time)
        if kind != "numbers":
            stamps = (stamps - (stamps.min() if kind == "dates" else 0)) / _seconds.DAY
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
                "read it with population=... (or unit='percent', if they are percentages)"
            )
        return self._prevalence

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the observations as dots: the share infected if it is known, or else the number.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> Series([0, 7, 21], counts=[3, 40, 12]).plot().get_ylabel()
        'number infected'
        """
        shares = self._prevalence is not None
        ax = _pictures.axes(ax, "time", "infected" if shares else "number infected", percent=shares)
        color = _pictures.unused(ax, _pictures.INFECTED)
        ax.plot(self.time, self._values(), "o", color=color, label="observed", clip_on=False)
        return _pictures.finish(ax)

    def _values(self) -> Floats:
        values = self._prevalence if self._prevalence is not None else self.counts
        assert values is not None
        return values

    def __len__(self) -> int:
        return len(self.time)

    def __reduce__(self) -> Any:
        return *super().__reduce__(), {"_notes": self._notes}

    def __repr__(self) -> str:
        values = self._values()
        summary = (
            f"<Series: {len(self):,} observations from time {self.time[0]:.12g} to "
            f"{self.time[-1]:.12g}, peak {values.max():,.6g} at time "
            f"{self.time[values.argmax()]:.12g}>"
        )
        return "\n  ".join([summary, *self._notes])


def read_series(
    path: Any,
    columns: Sequence[str | int] | None = None,
    population: float | str | None = None,
    *,
    unit: str | None = None,
    missing: Any = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Series:
    """Read a table of how many are infected at each time. Rows without a value are left out.

    Print the result to see which columns were used, and what was dropped or merged. What may have
    changed the answer is a warning as well.

    Parameters
    ----------
    path : path, file, bytes, upload or DataFrame
        A text, CSV or xlsx file, packed or not.
    columns : sequence of str or int, optional
        (time, infected), each a name or a position from 0.
    population : number or str, optional
        The size of the group, or the name of the column that holds it. Without it, counts are
        kept as `.counts`, and `.prevalence` raises an error.
    unit : {"count", "fraction", "percent"}, optional
        Needed where the header and the values do not settle it.
    missing : value or list, optional
        What stands for "no value" besides empty cells, NA and the like, such as -999 or "<5".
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
    Series
        Dates count days from the earliest row, and numbers keep the file's unit.

    Examples
    --------
    >>> read_series(b"date,in bed\\n2024-01-30,4\\n2024-01-31,\\n2024-02-01,10", population=50)
    <Series: 2 observations from time 0 to 2, peak 0.2 at time 2>
      read 3 rows of the data
      time from column 'date', counts from column 'in bed', out of 50
      time counts days from 2024-01-30
      left out 1 row without a value, first on line 3
    """
    # Imported here, so that a model that only needs Series does not wait for pandas.
    from ._reading._loading import read_table
    from ._reading._series_table import series_rows

    table = read_table(path, columns, encoding, sheet, decimal, dayfirst)
    rows, report = series_rows(table, columns, population, unit, missing)
    series = Series(*rows)
    series._keep(_notes=told(report, table.name))
    return series
