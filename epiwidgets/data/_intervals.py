"""When the contacts of a table end: by a column of ends, of durations, or of on and off events."""

from typing import Any

import numpy as np
import pandas as pd

from .._checks import Floats
from . import _columns, _seconds, _words
from ._cells import read_numbers
from ._report import Doubt, count
from ._table import Column, Table
from ._times import is_clock, is_dates, is_numbers, read_times

_ON = _words.ON | {"1", "+1", "true"}
_IGNORE = "To read each row as an instant, pass end=False"


def named_end(table: Table, used: list[Column]) -> Column | None:
    ranks = {
        c: rank
        for c in table.columns
        if c not in used
        and (rank := _words.finish_rank(c.name)) is not None
        and (is_numbers(c) or is_dates(c) or is_clock(c))
    }
    return min(ranks, key=ranks.__getitem__, default=None)


def read_ends(
    table: Table, column: Column, time: Floats, dated: bool, decimal: Any, dayfirst: Any
) -> tuple[Floats, list[Column]]:
    """Each row's end, and the columns that gave it."""
    until, used, also_dated = read_times(table, column, decimal, dayfirst, ends=True)
    if is_clock(column) and not any(c.says(_words.FINISH) for c in used[:-1]):
        if dated:  # on the day of its start
            until, also_dated = until % _seconds.DAY + time - time % _seconds.DAY, True
        table.note_rows(until < time, "read {} as ending after midnight", doubt=True)
        until = until + _seconds.DAY * (until < time)
    if (bad := (until < time) | (dated != also_dated)).any():
        problem = "is before its start" if dated == also_dated else "is not written like its start"
        raise table.error(
            column,
            bad,
            f", which {problem}: mend it. If these are lengths of time, pass "
            f"duration={column.key!r}. {_IGNORE}",
            by_row=True,
        )
    return until, used


def read_durations(
    table: Table, column: Column, clock: Column, dated: bool, unit: Any, decimal: Any
) -> Floats:
    """Each row's duration, in the unit of the times."""
    seconds = dated or is_clock(clock)
    if not is_numbers(column):  # they carry their unit, as 0:05:00 and 5 min do
        lengths = np.array(list(map(_seconds.seconds_of, column.values)))[column.codes]
        note, doubt = f"{column} was turned into seconds", not seconds
    else:
        stated = _words.seconds_in(column.name)
        if unit is not None:
            scale = _words.SECONDS_IN.get(str(unit)) or _seconds.length("duration_unit", unit)
            note, doubt = f"{column} was multiplied by {scale:g}", False
        elif stated and (base := 1 if seconds else _words.seconds_in(clock.name)):
            scale, note, doubt = (
                stated / base,
                f"{column} was read in the unit that it names",
                False,
            )
        else:
            scale, doubt = 1, seconds or stated not in (None, 1)
            note = (
                f"{column} was read in {'seconds' if seconds else 'the unit of the times'}: "
                "for another, pass one like duration_unit='min'"
            )
        lengths = scale * read_numbers(table, column, decimal)
    if (bad := ~(lengths >= 0)).any():
        problem = ", where a duration of at least 0 is needed, like 90, 0:01:30 or 1.5 min"
        raise table.error(column, bad, problem, by_row=True)
    table.notes.append(Doubt(note) if doubt else note)
    return lengths


def doubt_instants(table: Table, clock: Column, used: list[Any]) -> None:
    """Point out an unused column that may say how long contacts last."""
    for column in table.columns:
        if column in used or not any(column.values):
            continue
        start, end = sorted((clock, column), key=lambda c: c.position)
        if column.says(_words.DURATION) or _columns.may_be_length(column):
            advice = f"how long they last, pass duration={column.key!r}"
        elif "-1" in column.values and may_be_events(column):
            advice = f"whether they begin or end, pass end={column.key!r}"
        elif column.position >= clock.position - 1 and _columns.is_interval(table, start, end):
            advice = f"when they end, pass end={end.key!r}"
            if end is clock:
                keys = (start.key, *(c.key for c in used[1:3]))
                advice = f"when they begin, pass columns={keys}, end={end.key!r}"
        else:
            continue
        note = f"each contact was read as an instant: if {column} says {advice}; if not, end=False"
        table.notes.append(Doubt(note))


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
    if (orphans := events.row[new_pair & ~events.on]).size:
        raise table.error(
            column,
            np.isin(np.arange(len(table)), orphans),
            f", which ends a contact that no earlier row began: add its start. {_IGNORE}",
            by_row=True,
        )
    begins = new_pair | (events.on & ~events.on.shift(fill_value=True))
    last = events.groupby(begins.cumsum()).last()
    table.notes.append(f"{column} switches contacts on and off")
    if unended := last.on.sum():
        note = f"{count(unended, 'contact')} never ended, and so last until the last row's time"
        table.notes.append(Doubt(note))
    return events.row[begins].to_numpy(), np.where(last.on, time.max(), last.time)
