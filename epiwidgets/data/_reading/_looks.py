"""What a column looks like, judged quickly from its name and its cells."""

import re

import numpy as np

from . import _words
from ._layout import CLOCK, DATE, NUMBER
from ._table import Column


def is_dates(column: Column) -> bool:
    return column.share(DATE.match) > 0.5


def is_clock(column: Column) -> bool:
    return column.share(CLOCK.fullmatch) > 0.5


def is_numbers(column: Column) -> bool:
    return column.share(NUMBER.fullmatch) >= 0.5 and not is_dates(column)


def is_calendar(column: Column) -> bool:
    """Dates, times of day, or Unix times in seconds or thousandths."""
    unix = re.compile(r"(1\d|[6-9])\d{8}(\d{3}|[.,]\d+)?")
    return is_dates(column) or is_clock(column) or column.share(unix.fullmatch) > 0.9


def has_decimals(column: Column) -> bool:
    return column.share(re.compile(r"-?\d*[.,]\d*[1-9]\d*").fullmatch) > 0.3


def counts_rows(column: Column) -> bool:
    rows = len(column.codes)
    return len(column.values) == rows > 2 and (column.values[0], column.values[-1]) in (
        ("0", str(rows - 1)),
        ("1", str(rows)),
    )


def rough_numbers(column: Column) -> np.ndarray:
    """By row, with NaN for what is not plainly a number. Good enough to recognize a column."""
    return column.by_row(np.where(np.isfinite(column.floats), column.floats, np.nan))


def is_sorted(column: Column) -> bool:
    values = rough_numbers(column)
    changes = np.diff(values[~np.isnan(values)])
    return bool(changes.any() and ((changes >= 0).all() or (changes <= 0).all()))


def may_be_length(column: Column) -> bool:
    """Whether a column that is named like a time may say how long, rather than when."""
    if not column.says(_words.SPENT | _words.MAYBE_SPENT) or column.says(_words.ON | _words.FINISH):
        return False
    if not is_numbers(column) or is_calendar(column):
        return False
    return column.says(_words.SPENT) or bool((np.diff(rough_numbers(column)) < 0).any())
