"""Works out whether a file holds contacts, a network or a series, and says what is in it."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from .._checks import printable
from .._errors import InputError
from ._reading import _columns, _roles, _source, _words
from ._reading._events import event_column
from ._reading._graph_files import file_links
from ._reading._loading import read_table
from ._reading._looks import is_dates, is_numbers, is_sorted
from ._reading._network_table import matrix_links
from ._reading._table import Table
from .contacts import read_contacts
from .networks import read_network
from .series import read_series

_READERS: dict[str, Callable[..., object]] = {
    "contacts": read_contacts,
    "network": read_network,
    "series": read_series,
}


def describe(path: Any, columns: Sequence[str | int] | None = None, **options: Any) -> str:
    """What the reader that suits the file makes of it. The options are those of the readers.

    >>> print(describe(b"day,percent infected\\n0,1.5\\n7,4"))
    This looks like a series, so it was read with read_series.
    <Series: 2 observations from time 0 to 7, peak 0.04 at time 7>
      read 2 rows of the data
      time from column 'day', percentages from column 'percent infected'
    """
    given = {name: value for name, value in options.items() if value is not None}
    source: _source.Source | Table = _source.load(path)
    kind, encoding = "network", given.get("encoding")
    if file_links(_source.load(source), columns, False, encoding) is None:
        source = table = read_table(
            source, columns, encoding, *map(given.get, ("sheet", "decimal", "dayfirst"))
        )
        if given.keys() & {"unit", "population"}:
            kind = "series"
        elif given.keys() & {"end", "duration", "duration_unit"}:
            kind = "contacts"
        elif columns is not None or matrix_links(table.on_trial()) is None:
            kind = _kind(table, columns)
    reader = _READERS[kind]
    unused = sorted(given.keys() - inspect.signature(reader).parameters.keys())
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # the report has them all
        found = reader(source, columns, **{k: v for k, v in given.items() if k not in unused})
    article = "" if kind == "contacts" else "a "
    text = f"This looks like {article}{kind}, so it was read with read_{kind}.\n{found!r}"
    return printable(text + "".join(f"\n  {name} does not apply to it" for name in unused))


def _kind(table: Table, columns: Any) -> str:
    if columns is not None and len(columns) != 2:
        return "contacts"
    roles = ("time or node", "value or node")
    free = (
        _columns.usable(table, roles) if columns is None else _columns.pick(table, columns, roles)
    )
    timed = bool(_roles.named_times(free)) or any(map(is_dates, free))
    if columns is None and event_column(table):
        return "contacts"
    if _roles.ends_by_name(free):
        return "contacts" if timed else "network"
    if any(_words.is_measure(c.name) for c in free) or _roles.is_wide_series(table, free):
        return "series"
    if len(free) == 2:
        first, second = free
        counted_up = len(first.values) == len(table) and is_sorted(first)
        measured = is_numbers(second) and not all(map(str.isdecimal, filter(None, second.values)))
        return "series" if timed or (counted_up and measured) else "network"
    if timed:
        return "series" if {"s", "i"} <= {column.name.lower() for column in free} else "contacts"
    try:
        time, first, second = _roles.contact_columns(table, None)
    except InputError:  # links with weights, or else contacts whose error says what to pass
        time, first, second = free[-1], free[0], free[1]
        if len(free) > 3:
            return "contacts"
    timelike = len(time.values) > 2 or set(time.values) != {"0", "1"}  # else ties, and their lack
    return "contacts" if timelike and _roles.looks_like_time(time, (first, second)) else "network"
