"""Works out whether a file holds contacts, a network or a series, and says what is in it."""

from collections.abc import Sequence
from typing import Any

from .._errors import InputError
from . import _columns, _source, _words, networks
from ._contact_table import contacts_from
from ._series_table import series_from
from ._table import Table, read_table
from ._times import is_dates, is_numbers


def describe(
    path: Any,
    columns: Sequence[str | int] | None = None,
    *,
    population: float | str | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> str:
    """What the reader that suits the file makes of it.

    >>> print(describe(b"day,percent infected\\n0,1.5\\n7,4"))
    This looks like a series, so it was read with read_series.
    <Series: 2 observations from time 0 to 7, peak 0.04 at time 7>
      read 2 rows of the data
      time from column 'day', percentages from column 'percent infected'
    """
    source = _source.load(path)
    found: object = networks._from_markup(source, encoding)
    kind = "network"
    if found is None:
        table = read_table(source, columns, encoding, sheet)
        if columns is not None or (found := networks._from_matrix(table)) is None:
            kind = "series" if unit or population is not None else _kind(table, columns)
            if kind == "contacts":
                found = contacts_from(table, columns, dayfirst, decimal)
            elif kind == "series":
                found = series_from(table, columns, population, unit, dayfirst, decimal)
            else:
                found = networks._from_table(table, columns)
    article = "" if kind == "contacts" else "a "
    text = f"This looks like {article}{kind}, so it was read with read_{kind}.\n{found!r}"
    # A file's name or cells must not be able to steer the terminal.
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def _kind(table: Table, columns: Any) -> str:
    if columns is not None and len(columns) != 2:
        return "contacts"
    roles = ("time or node", "value or node")
    free = (
        _columns.usable(table, roles) if columns is None else _columns.pick(table, columns, roles)
    )
    timed = bool(_columns.named_times(free)) or any(map(is_dates, free))
    if _columns.ends_by_name(free):
        return "contacts" if timed else "network"
    if any(_words.is_measure(column.name) for column in free):
        return "series"
    if len(free) == 2:
        first, second = free
        counted_up = len(first.values) == len(table) and _columns.is_sorted(first)
        measured = is_numbers(second) and not all(map(str.isdecimal, filter(None, second.values)))
        return "series" if timed or (counted_up and measured) else "network"
    if timed:
        return "series" if {"s", "i"} <= {column.name.lower() for column in free} else "contacts"
    try:
        time, first, second = _columns.contact_columns(table, None)
    except InputError:  # links with weights, or else contacts whose error says what to pass
        time, first, second = free[-1], free[0], free[1]
        if len(free) > 3:
            return "contacts"
    return "contacts" if _columns.looks_like_time(time, (first, second)) else "network"
