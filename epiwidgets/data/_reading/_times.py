"""Turns a column of numbers, dates or times of day into times."""

import re
from collections.abc import Callable
from datetime import date, datetime

import numpy as np
import pandas as pd

from ..._checks import Floats, brief
from ..._errors import InputError
from .._seconds import DAY
from ._cells import read_numbers
from ._layout import CLOCK, DATE
from ._looks import is_clock, is_dates, is_numbers, rough_numbers
from ._table import Column, Table
from ._words import FINISH, NO_NUMBER, NOT_TIME, words

_EPOCH = datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = 25_569  # the serial number of 1970-01-01
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|(?<!-)\d\d)\b")
_COMPACT = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])(([01]\d|2[0-3])([0-5]\d){1,2})?")
_YEAR_AND_PART = re.compile(r"((?:19|20)\d\d)-?([0-5]\d)")
_CYCLES = {"week": 53, "month": 12, "day": 31}
_ZONE = re.compile(r":\d\d([.,]\d+)? ?(Z|UTC|[-+]\d\d(:?\d\d)?)$")
_NEEDED = ", where a time is needed (a number, or a date like 2024-01-31 09:30): mend that row"


def read_times(
    table: Table, column: Column, *, ends: bool = False
) -> tuple[Floats, list[Column], bool]:
    """Each row's time, the columns that gave it, and whether it is a date in seconds from 1970.

    Times of day that are `ends` may pass midnight, since their starts say on which day they lie.
    """
    if is_clock(column):
        seconds = _checked(table, column, np.array(list(map(_clock, column.values))))
        if (days := _dates_beside(table, column)) is None:
            if not ends:
                _check_no_restart(table, column, seconds, DAY)
            table.notes.append(f"{column} has no dates, and was read as seconds from 0:00")
            return seconds, [column], False
        midnight = _dates(table, days, days.values) // DAY * DAY
        return midnight + seconds, [days, column], True
    cells, name = column.values, set(words(column.name))
    if name & {"week", "month"} and are_years_and_parts(column):
        years, parts = column.by_row([(int(c[:4]), int(c[-2:])) for c in cells]).T
        return _weeks_or_months(table, column, years, parts), [column], True
    if column.share(_COMPACT.fullmatch) > 0.9:
        cells = [re.sub(r"^(\d{8})(?=\d)", r"\1T", cell) for cell in cells]
    elif is_numbers(column):
        values = read_numbers(table, column)
        year = years_beside(table, column)
        if year is None or len(year.values) == 1:  # a season may go by the year of its start
            for word in name.intersection(_CYCLES):
                _check_no_restart(table, column, values, _CYCLES[word])
        if year:
            years = rough_numbers(year).astype(int)
            return _weeks_or_months(table, column, years, values.astype(int)), [year, column], True
        if not _are_day_numbers(values, bool(name & {"date", "datetime"})):
            return values, [column], False
        table.notes.append(f"{column} was read as a spreadsheet's day numbers")
        return np.round((values - _SPREADSHEET_EPOCH) * DAY), [column], True
    return _dates(table, column, cells), [column], True


def leave_out_untimed(table: Table, column: Column, what: str = "a time") -> None:
    beside = _dates_beside if is_clock(column) else years_beside
    for part in column, beside(table, column):
        # No mark for a gap begins with a digit, so the two extremes settle it for a usual column.
        if part and not "0" <= min(part.values) <= max(part.values) < ":":
            table.leave_out(part.rows(NO_NUMBER), f"without {what}", doubt=True)


def are_years_and_parts(column: Column) -> bool:
    """Whether all cells are like 202403, which is the third week or the third month of 2024."""
    return all(map(_YEAR_AND_PART.fullmatch, column.values))


def years_beside(table: Table, column: Column) -> Column | None:
    """The column that says in which year each numbered week or month lies."""
    name = set(words(column.name))
    if not name & {"week", "month"} or (parts := _whole(column, 0, 99)) is None:
        return None
    for other in table.columns:
        if (
            set(words(other.name)) - name == {"year"}
            and (years := _whole(other, 1800, 2099)) is not None
        ):
            given = ~np.isnan(years + parts)
            in_order = parts[given][np.lexsort((parts[given], years[given]))]
            # Weeks of a study count on over the new year, and need no year.
            one_year = len(np.unique(years[given])) == 1
            return other if one_year or (np.diff(in_order) < 0).any() else None
    return None


def _whole(column: Column, low: int, high: int) -> Floats | None:
    """By row, with NaN for gaps. None unless all else is a whole number in this range."""
    values = rough_numbers(column)
    fits = (values >= low) & (values <= high) & (values % 1 == 0)
    return values if fits.any() and (fits | column.rows(NO_NUMBER)).all() else None


def _weeks_or_months(table: Table, column: Column, years: np.ndarray, parts: np.ndarray) -> Floats:
    """Seconds from 1970 to the start of each row's week or month."""
    january = (years - 1970).astype("datetime64[Y]")

    def week_one(year: np.ndarray, first_day: str) -> np.ndarray:
        return np.busday_offset(year + np.timedelta64(3, "D"), 0, "backward", first_day)

    def weeks(first_day: str) -> tuple[np.ndarray, np.ndarray]:
        start = week_one(january, first_day) + (parts - 1) * np.timedelta64(7, "D")
        return start, (parts < 1) | (start >= week_one(january + np.timedelta64(1, "Y"), first_day))

    if "week" in words(column.name):
        # ISO and the US disagree on which years have a week 53: take the calendar that fits.
        found = {"ISO weeks": weeks("Mon"), "US (MMWR) weeks": weeks("Sun")}
        kind = min(found, key=lambda k: (found[k][1].sum(), np.ptp(found[k][0])))
        start, bad = found[kind]
    else:
        start, bad = january + (parts - 1).astype("timedelta64[M]"), (parts < 1) | (parts > 12)
        kind = "months"
    table.refuse(column, bad, f", which is not among that year's {kind}")
    table.notes.append(f"{column} was read as {kind}")
    return start.astype("datetime64[s]").astype(float)


def _dates_beside(table: Table, clock: Column) -> Column | None:
    """The dates that go with a time of day: not those of birth, nor an end's for a start."""

    def marks(column: Column) -> set[str]:
        return {
            "end" if word in FINISH else word for word in words(column.name) if word in NOT_TIME
        }

    able = [other for other in table.columns if is_dates(other) and marks(other) <= marks(clock)]
    able = [other for other in able if marks(other) == marks(clock)] or able
    if len(able) > 1:
        raise InputError(
            f"{table.name}: {clock} holds times of day, and any of {brief([c.key for c in able])} "
            "may hold their dates: keep only one of those columns"
        )
    return able[0] if able else None


def _check_no_restart(table: Table, column: Column, times: Floats, cycle: int) -> None:
    """Refuse weeks like 51, 52, 1, 2, or a night's hours: sorting would put the end first."""
    steps = np.diff(times) * np.sign(times[0] - times[-1])
    back = steps < 0
    if times.max() <= cycle and back.sum() == 1 and steps.max() > 0 > steps.min() + cycle / 2:
        table.refuse(
            column,
            np.r_[False, back],
            ", so the count seems to start again there: give full dates, or a column of "
            "years beside weeks or months. If it does not, sort the rows",
        )


def _are_day_numbers(values: Floats, called_date: bool) -> bool:
    """Whether these are a spreadsheet's dates: days from 1900, with the time as their fraction."""
    if values.min() < 20_000 or values.max() > 80_000:
        return False

    def whole(multiples: Floats) -> bool:
        return bool(np.abs(multiples - multiples.round()).max() < 0.005)

    return called_date or (whole(values * DAY) and not whole(values * 10_000))


def _checked(table: Table, column: Column, seconds: Floats) -> Floats:
    table.refuse(column, np.isnan(seconds := column.by_row(seconds)), _NEEDED)
    return seconds


def _dates(table: Table, column: Column, cells: list[str]) -> Floats:
    seconds = np.full(len(cells), np.nan)
    # pandas would also take a bare year, or the word "now".
    iso = np.array([len(cell) > 6 and cell[:4].isdecimal() for cell in cells])
    if iso.any():
        texts = np.array(cells, object)[iso]
        parsed = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
        seconds[iso] = (parsed - pd.Timestamp(0, unit="s", tz="UTC")).total_seconds()
        zoned = np.array([c[-3:-2] != ":" or len(c) > 19 for c in cells])  # a quick first sieve
        zoned[zoned] = [bool(_ZONE.search(cells[k], 13)) for k in np.flatnonzero(zoned).tolist()]
        if zoned.any():
            _checked(table, column, seconds)
            problem = ", without the time zone that other rows have: give all rows one"
            table.refuse(column, column.by_row(~zoned), problem)
            table.notes.append("times were converted to UTC")
    if (rest := np.flatnonzero(np.isnan(seconds))).size:
        dayfirst = _day_comes_first(table, column)
        left = [cells[index] for index in rest.tolist()]
        cuts = [c.rfind(" ", 0, c.find(":")) + 1 if ":" in c else len(c) for c in left]
        days = [cell[:cut] for cell, cut in zip(left, cuts, strict=True)]
        seconds[rest] = _each_once(lambda text: _day(text, dayfirst), days)
        clocks = [cell[cut:] or "0:00" for cell, cut in zip(left, cuts, strict=True)]
        seconds[rest] += _each_once(_clock, clocks)
    return _checked(table, column, seconds)


def _each_once(parse: Callable[[str], float], texts: list[str]) -> Floats:
    """Many stamps share a day, or a time of day."""
    codes, distinct = pd.factorize(np.array(texts, object))
    return np.array(list(map(parse, distinct)))[codes]


def _year_last(column: Column) -> list[re.Match[str]]:
    return [match for day in {c[:10] for c in column.values} if (match := _YEAR_LAST.match(day))]


def _day_comes_first(table: Table, column: Column) -> bool:
    found = _year_last(column)
    if table.dayfirst is not None or not found:
        return bool(table.dayfirst)
    # A start and its end are written alike, so either may settle it for both.
    others = [c for c in table.columns if c is not column and c.share(_YEAR_LAST.match) > 0.5]
    for proof in found, [match for other in others for match in _year_last(other)]:
        days = any(int(match[1]) > 12 or match[2] == "." for match in proof)
        months = any(int(match[3]) > 12 for match in proof)
        if days or months:
            break
    unclear = {match[0] for match in found if int(match[1]) != int(match[3])}
    if unclear and not days and not months:
        table.refuse(
            column,
            column.by_row([cell.startswith(tuple(unclear)) for cell in column.values]),
            ", which may start with the day or the month: pass dayfirst=True or dayfirst=False",
        )
    table.notes.append(f"dates have the {'day' if days else 'month'} first")
    return days


def _day(text: str, dayfirst: bool) -> float:
    """Seconds from 1970 to the start of a day, or NaN."""
    text = text.strip(" ,")
    try:
        if match := _YEAR_LAST.fullmatch(text):
            first, second, year = int(match[1]), int(match[3]), match[4]
            full = int(year) if len(year) == 4 else datetime.strptime(year, "%y").year
            day = date(full, second, first) if dayfirst else date(full, first, second)
        elif match := re.fullmatch(r"(\d{4})-?W(\d\d?)", text):
            day = date.fromisocalendar(int(match[1]), int(match[2]), 1)
        elif match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
            day = date(*map(int, match.groups()))
        elif DATE.match(text) and re.search(r"[a-zA-Z]{3}.*\d{4}$|^\d+-[a-zA-Z]{3}-\d\d$", text):
            day = pd.Timestamp(text).date()
        else:
            return np.nan
    except ValueError:
        return np.nan
    return (day - _EPOCH.date()).total_seconds()


def _clock(text: str) -> float:
    """Seconds from midnight, or NaN."""
    if not (match := CLOCK.fullmatch(text)):
        return np.nan
    hours, minutes = int(match[1]), int(match[2])
    seconds = float((match[3] or "0").replace(",", "."))
    if minutes > 59 or seconds >= 61 or (match[4] and hours > 12):
        return np.nan
    if match[4]:
        hours = hours % 12 + 12 * (match[4][0] in "pP")
    return 3600 * hours + 60 * minutes + seconds
