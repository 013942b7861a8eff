"""When the contacts of a table end: by a column of ends, or of durations."""

from typing import Any

from ..._checks import Floats
from .. import _seconds
from . import _roles, _words
from ._cells import read_numbers
from ._events import AS_INSTANTS, may_be_events
from ._looks import is_calendar, is_clock, is_dates, is_numbers, may_be_length
from ._report import Doubt
from ._table import Column, Table
from ._times import read_times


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
    table: Table, column: Column, time: Floats, dated: bool
) -> tuple[Floats, list[Column]]:
    """Each row's end, and the columns that gave it."""
    until, used, also_dated = read_times(table, column, ends=True)
    if is_clock(column) and not any(c.says(_words.FINISH) for c in used[:-1]):
        if dated:  # on the day of its start
            until, also_dated = until % _seconds.DAY + time - time % _seconds.DAY, True
        table.note_rows(until < time, "read {} as ending after midnight", doubt=True)
        until = until + _seconds.DAY * (until < time)
    problem = "is before its start" if dated == also_dated else "is not written like its start"
    table.refuse(
        column,
        (until < time) | (dated != also_dated),
        f", which {problem}: mend it. If these are lengths of time, pass "
        f"duration={column.key!r}. {AS_INSTANTS}",
    )
    return until, used


def read_durations(table: Table, column: Column, clock: Column, dated: bool, unit: Any) -> Floats:
    """Each row's duration, in the unit of the times."""
    seconds = dated or is_clock(clock)
    if not is_numbers(column):  # they carry their unit, as 0:05:00 and 5 min do
        lengths = column.by_row(list(map(_seconds.seconds_of, column.values)))
        note, doubt = f"{column} was turned into seconds", not seconds
    else:
        stated = _words.seconds_in(column.name)
        if unit is not None:
            scale = _words.SECONDS_IN.get(str(unit)) or _seconds.length("duration_unit", unit)
            note, doubt = f"{column} was multiplied by {scale:g}", False
        elif stated and (base := 1 if seconds else _words.seconds_in(clock.name)):
            scale = stated / base
            note, doubt = f"{column} was read in the unit that it names", False
        else:
            scale, doubt = 1, seconds or stated not in (None, 1)
            note = (
                f"{column} was read in {'seconds' if seconds else 'the unit of the times'}: "
                "for another, pass one like duration_unit='min'"
            )
        lengths = scale * read_numbers(table, column)
    problem = ", where a duration of at least 0 is needed, like 90, 0:01:30 or 1.5 min"
    table.refuse(column, ~(lengths >= 0), problem)
    table.notes.append(Doubt(note) if doubt else note)
    return lengths


def doubt_instants(table: Table, clock: Column, used: list[Any]) -> None:
    """Point out an unused column that may say how long contacts last."""
    for column in table.columns:
        if column in used or not any(column.values):
            continue
        start, end = sorted((clock, column), key=lambda c: c.position)
        if column.says(_words.DURATION) or may_be_length(column) or _is_short_for_length(column):
            advice = f"how long they last, pass duration={column.key!r}"
        elif "-1" in column.values and may_be_events(column):
            advice = f"whether they begin or end, pass end={column.key!r}"
        elif column.position >= clock.position - 1 and _roles.is_interval(table, start, end):
            advice = f"when they end, pass end={end.key!r}"
            if end is clock:
                keys = (start.key, *(c.key for c in used[1:3]))
                advice = f"when they begin, pass columns={keys}, end={end.key!r}"
        else:
            continue
        note = f"each contact was read as an instant: if {column} says {advice}; if not, end=False"
        table.notes.append(Doubt(note))


def _is_short_for_length(column: Column) -> bool:
    """Named like `len` or `dt`, or only by a unit, like `secs`."""
    name = column.name.lower()
    named = name in {"len", "dt", "delta"} or (len(name) > 2 and name in _words.SECONDS_IN)
    return (
        named and _words.time_rank(name) is None and is_numbers(column) and not is_calendar(column)
    )
