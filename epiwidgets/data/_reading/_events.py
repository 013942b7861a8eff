"""Contacts that are logged as events: a row when each begins, and a row when it ends."""

import numpy as np
import pandas as pd

from ..._checks import Floats
from . import _words
from ._report import Doubt, count
from ._table import Column, Table

AS_INSTANTS = "To read each row as an instant, pass end=False"
_ON = _words.ON | {"1", "+1", "true"}


def may_be_events(column: Column) -> bool:
    """Whether it holds nothing but signs for on and off, and both."""
    cells = {cell.lower() for cell in column.values[:9]} - {""}
    worded = cells <= _words.ON | _words.OFF and cells & _words.ON and cells & _words.OFF
    signed = cells in ({"+1", "-1"}, {"1", "-1"}, {"1", "0"}, {"true", "false"})
    return len(column.values) < 9 and bool(worded or signed)


def event_column(table: Table) -> Column | None:
    """The column that says whether each row switches a contact on or off."""
    for column in filter(may_be_events, table.columns if len(table.columns) > 3 else ()):
        plain = {"1", "true"}.intersection(map(str.lower, column.values))  # may mean anything
        if not plain or column.says(_words.EVENT):
            return column
    return None


def pair_events(
    table: Table, column: Column, time: Floats, pairs: np.ndarray
) -> tuple[np.ndarray, Floats]:
    """The rows that begin a contact, and when each ends.

    Both nodes may report an event, so a contact runs from the first of a run of ons to the last
    of the offs that follow.
    """
    events = pd.DataFrame(
        {"i": pairs.min(1), "j": pairs.max(1), "time": time, "on": column.rows(_ON)}
    )
    events = events.rename_axis("row").sort_values(["i", "j", "time", "row"]).reset_index()
    new_pair = ~events.duplicated(["i", "j"])
    table.refuse(
        column,
        np.isin(np.arange(len(table)), events.row[new_pair & ~events.on]),
        f", which ends a contact that no earlier row began: add its start. {AS_INSTANTS}",
    )
    begins = new_pair | (events.on & ~events.on.shift(fill_value=True))
    last = events.groupby(begins.cumsum()).last()
    table.notes.append(f"{column} switches contacts on and off")
    if unended := last.on.sum():
        note = f"{count(unended, 'contact')} never ended, and so last until the last row's time"
        table.notes.append(Doubt(note))
    return events.row[begins].to_numpy(), np.where(last.on, time.max(), last.time)
