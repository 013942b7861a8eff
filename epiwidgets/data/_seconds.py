"""Times and steps as arguments: numbers stay as they are, dates and lengths become seconds."""

import datetime
import numbers
import re
import warnings
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Floats, brief
from .._errors import InputError

Moment = float | str | datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64
Length = float | str | datetime.timedelta | np.timedelta64

HOUR, DAY = 3_600, 86_400
# Only what reads one way: pandas would guess at 01/02/2004, and take "60" for nanoseconds.
_DATE = re.compile(r"\d{4}[-/]\d\d?([-/]\d|$)|\d{8}T\d|(?=.*[a-zA-Z]{3}).*\D\d{4}\b")
_LENGTH = re.compile(r"-?([\d.]+ ?[a-zA-Z]+,? ?)*(\d+:\d\d:[\d.]+)?|P[T\d].*")


def length(name: str, value: Any) -> float:
    """A step above 0.

    >>> length("step", 20), length("step", "1h"), length("step", np.timedelta64(2, "m"))
    (20.0, 3600.0, 120.0)
    """
    if not _is_number(value):
        seconds = seconds_of(value)
        if not seconds > 0:
            raise InputError(
                f"{name} must be a finite number above 0, or a length of time like '20s', '1h' "
                f"or '7 days', not {brief(value)}"
            )
        return seconds
    return _checks.number(name, value, above=True)


def moment(name: str, value: Any) -> float:
    """A time. A date counts seconds from 1970, in UTC if it has a zone.

    >>> moment("end", 5), moment("end", "1970-01-02"), moment("end", "90min")
    (5.0, 86400.0, 5400.0)
    """
    if _is_number(value):
        return _checks.number(name, value, -np.inf)
    if np.isnan(seconds := _date(value)) and np.isnan(seconds := seconds_of(value)):
        raise InputError(
            f"{name} must be a finite number, a date like '2004-06-01 09:30' or a length of time "
            f"like '1h', not {brief(value)}"
        )
    return seconds


def moments(name: str, values: Any) -> tuple[Floats, str]:
    """A fresh array of times, and whether they were "numbers", "dates" or "lengths"."""
    if getattr(getattr(values, "dtype", None), "tz", None):  # or NumPy would make objects of them
        values = np.asarray(values, "datetime64[us]")
    try:
        given = np.asarray(values)
        if given.dtype.kind in "OU" and all(
            _is_number(x) or isinstance(x, str) for x in given.flat
        ):
            given = given.astype(float)
    except (TypeError, ValueError):
        given = np.asarray(values, object)
    kind = {"M": "dates", "m": "lengths"}.get(given.dtype.kind, "numbers")
    if kind == "dates":
        values = (given.astype("datetime64[us]") - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    elif kind == "lengths" and given.size and not np.isnan(seconds_of(given.flat[0])):
        values = given / np.timedelta64(1, "s")
    elif given.dtype.kind in "OUm" and given.ndim == 1 and given.size:
        import pandas as pd

        kind = "lengths" if np.isnan(_date(given[0])) else "dates"
        if kind == "dates" and pd.api.types.infer_dtype(given, skipna=False) == "datetime":
            return moments(name, pd.to_datetime(given, utc=True))
        values = np.array(list(map(_date if kind == "dates" else seconds_of, given)))
        if np.isnan(values).any():
            bad = int(np.isnan(values).argmax())
            raise InputError(
                f"{name} must hold finite numbers, or else only dates like '2004-06-01 09:30' or "
                f"only lengths of time like '1h', but {name}[{bad}] is {brief(given[bad])}"
            )
    return _checks.array(name, values, -np.inf) + 0.0, kind  # -0.0 would hash differently


def stamp(seconds: float) -> str:
    """A date as people write it."""
    return str(np.datetime64(round(seconds), "s")).replace("T", " ").removesuffix(" 00:00:00")


def _is_number(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "iuf"
    return isinstance(value, numbers.Number) and not isinstance(value, np.timedelta64)


def _date(value: Any) -> float:
    """Seconds from 1970, or NaN."""
    import pandas as pd

    if isinstance(value, pd.Period):
        value = value.start_time
    elif isinstance(value, str):
        value = value.strip()
        if not _DATE.match(value) or _LENGTH.fullmatch(value):
            return np.nan
    elif not isinstance(value, datetime.date | np.datetime64):
        return np.nan
    try:
        return pd.Timestamp(value).timestamp()
    except (ValueError, OverflowError):
        return np.nan


def seconds_of(value: Any) -> float:
    """A length of time in seconds, or NaN. Months and years have no fixed length."""
    import pandas as pd

    if isinstance(value, str):
        value = re.sub(r"(?i)weeks?\b", "W", re.sub(r"(?<=min|sec)s\b|(?<=hr)s\b", "", value))
        if not _LENGTH.fullmatch(value := value.strip()):
            return np.nan
    elif isinstance(value, np.timedelta64):
        if np.datetime_data(value.dtype)[0] in ("generic", "M", "Y"):
            return np.nan
    elif not isinstance(value, datetime.timedelta | pd.offsets.BaseOffset):
        return np.nan
    elif isinstance(value, pd.offsets.Day):
        return float(value.n * DAY)
    try:
        with warnings.catch_warnings(action="ignore"):  # pandas would rather read "1D" than "1d"
            return pd.Timedelta(value) / pd.Timedelta(1, "s")
    except (ValueError, OverflowError):
        return np.nan
