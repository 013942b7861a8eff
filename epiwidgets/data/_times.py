"""Turns a column of numbers, dates or times of day into times."""

import re
from collections.abc import Callable
from datetime import date, datetime

import numpy as np
import pandas as pd

from .. import _checks
from .._checks import Floats
from ._cells import read_numbers
from ._layout import CLOCK, DATE, NUMBER
from ._table import Column, Table
from ._words import words

DAY = 86_400
_EPOCH = datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = 25_569  # the serial number of 1970-01-01
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|(?<!-)\d\d)\b")
_COMPACT = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])(([01]\d|2[0-3])([0-5]\d){1,2})?")
_ZONE = re.compile(r":\d\d([.,]\d+)? ?(Z|UTC|[-+]\d\d(:?\d\d)?)$")
_NEEDED = ", where a time is needed (a number, or a date like 2024-01-31 09:30): mend that row"


def is_dates(column: Column) -> bool:
    return column.share(DATE.match) > 0.5


def is_clock(column: Column) -> bool:
    return column.share(CLOCK.fullmatch) > 0.5


def is_numbers(column: Column) -> bool:
    return column.share(NUMBER.fullmatch) >= 0.5 and not is_dates(column)


def stamp(seconds: float) -> str:
    return str(np.datetime64(round(seconds), "s")).replace("T", " ").removesuffix(" 00:00:00")


def read_times(
    table: Table, column: Column, decimal: str | None, dayfirst: bool | None
) -> tuple[Floats, list[Column], bool]:
    """Each row's time, the columns that gave it, and whether it is a date in seconds from 1970."""
    _checks.choice("dayfirst", dayfirst, (None, True, False))
    if is_clock(column):
        seconds = _checked(table, column, np.array(list(map(_clock, column.values))))
        days = [other for other in table.columns if is_dates(other)]
        if len(days) != 1:
            table.notes.append(f"{column} has no dates, and was read as seconds from 0:00")
            return seconds, [column], False
        midnight = _dates(table, days[0], days[0].values, dayfirst) // DAY * DAY
        return midnight + seconds, [days[0], column], True
    cells, name = column.values, set(words(column.name))
    if name & {"week", "month"} and all(re.fullmatch(r"(19|20)\d\d[0-5]\d", c) for c in cells):
        cells = [f"{cell[:4]}-{'W' * ('week' in name)}{cell[4:]}" for cell in cells]
    elif "week" in name and all(re.fullmatch(r"\d{4}-\d\d", cell) for cell in cells):
        cells = [cell.replace("-", "-W") for cell in cells]
    elif column.share(_COMPACT.fullmatch) > 0.9:
        cells = [re.sub(r"^(\d{8})(?=\d)", r"\1T", cell) for cell in cells]
    elif is_numbers(column):
        values = read_numbers(table, column, decimal)
        if not _are_day_numbers(values, bool(name & {"date", "datetime"})):
            return values, [column], False
        table.notes.append(f"{column} was read as a spreadsheet's day numbers")
        return np.round((values - _SPREADSHEET_EPOCH) * DAY), [column], True
    return _dates(table, column, cells, dayfirst), [column], True


def _are_day_numbers(values: Floats, called_date: bool) -> bool:
    """Whether these are a spreadsheet's dates: days from 1900, with the time as their fraction."""
    if values.min() < 20_000 or values.max() > 80_000:
        return False

    def whole(multiples: Floats) -> bool:
        return bool(np.abs(multiples - multiples.round()).max() < 0.005)

    return called_date or (whole(values * DAY) and not whole(values * 10_000))


def _checked(table: Table, column: Column, seconds: Floats) -> Floats:
    if (bad := np.isnan(seconds)).any():
        raise table.error(column, bad, _NEEDED)
    return seconds[column.codes]


def _dates(table: Table, column: Column, cells: list[str], dayfirst: bool | None) -> Floats:
    seconds = np.full(len(cells), np.nan)
    # pandas would also take a bare year, or the word "now".
    iso = np.array([len(cell) > 6 and cell[:4].isdecimal() for cell in cells])
    if iso.any():
        texts = np.array(cells, object)[iso]
        parsed = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
        seconds[iso] = (parsed - pd.Timestamp(0, unit="s", tz="UTC")).total_seconds()
        zoned = np.array([c[-3:-2] != ":" or len(c) > 19 for c in cells])  # a quick first sieve
        zoned[zoned] = [bool(_ZONE.search(cells[k], 13)) for k in np.flatnonzero(zoned).tolist()]
        if zoned.any() and not zoned.all():
            _checked(table, column, seconds)
            raise table.error(
                column, ~zoned, ", without the time zone that other rows have: give all rows one"
            )
        if zoned.any():
            table.notes.append("times were converted to UTC")
    if (rest := np.flatnonzero(np.isnan(seconds))).size:
        dayfirst = _day_comes_first(table, column, dayfirst)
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


def _day_comes_first(table: Table, column: Column, dayfirst: bool | None) -> bool:
    found = [match for day in {c[:10] for c in column.values} if (match := _YEAR_LAST.match(day))]
    if dayfirst is not None or not found:
        return bool(dayfirst)
    days = any(int(match[1]) > 12 or match[2] == "." for match in found)
    months = any(int(match[3]) > 12 for match in found)
    unclear = {match[0] for match in found if int(match[1]) != int(match[3])}
    if unclear and not days and not months:
        raise table.error(
            column,
            [cell.startswith(tuple(unclear)) for cell in column.values],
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
