"""From a table to the rows of contacts, with an account of what was dropped or guessed."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from ..._checks import Floats
from ..._errors import InputError
from .._nodes import has_repeats, sort_nodes
from .._seconds import DAY, stamp
from . import _columns, _events, _intervals, _roles, _weights, _words
from ._cells import blank, gaps_in_nodes, read_nodes
from ._looks import is_calendar, is_clock, is_dates, may_be_length, rough_numbers
from ._report import Doubt, count
from ._table import Column, Table
from ._times import leave_out_untimed, read_times


class ContactRows(NamedTuple):
    time: Floats
    pairs: np.ndarray
    nodes: tuple[Hashable, ...]
    end: Floats | None


def contact_rows(
    table: Table,
    columns: Any,
    end: Any,
    duration: Any,
    duration_unit: Any,
    weight: Any,
    missing: Any,
) -> tuple[ContactRows, tuple[str, ...]]:
    """The arguments of Contacts, and the report. The options are those of read_contacts."""
    finish = _columns.asked_for(table, end, "end")
    length = _columns.asked_for(table, duration, "duration")
    strength = _columns.asked_for(table, weight, "weight")
    if finish and length:
        raise InputError("end= and duration= both say how long a contact lasts: pass only one")
    if duration_unit is not None and not length:
        raise InputError("duration_unit= needs duration=, which names the column of durations")
    events = None if finish or length else _events.event_column(table)
    if finish and _events.may_be_events(finish):
        finish, events = None, finish
    when, first, second = chosen = _roles.contact_columns(
        table, columns, [finish, length, strength, events]
    )
    if twice := {finish, length, strength}.intersection(chosen):
        raise InputError(f"{twice.pop()} is among columns=, so it cannot also serve another option")
    if end is False or events in chosen:
        events = None
    elif not (finish or length or events):
        finish = _intervals.named_end(table, chosen)
    table.doubt_first_row()

    blank([first, second], missing)
    table.leave_out(gaps_in_nodes(table, first, second).any(1), "without both nodes", doubt=True)
    leave_out_untimed(table, when)
    if lasting := finish or length:
        leave_out_untimed(table, lasting, "an end" if finish else "a duration")
    elif events:
        table.leave_out(events.rows({""}), "without an event", doubt=True)
    if weight is not False:
        spare = _weights.spare_numbers(table, [*chosen, finish, length, events])
        if strength := strength or _weights.named_weight(spare):
            weights = _weights.read_weights(table, strength, asked=weight is not None)
            table.leave_out(weights == 0, f"with a weight of 0 in {strength}")
        elif not (lasting or events):
            _weights.doubt_zeros(table, spare)

    time, clocks, dated = read_times(table, when)
    labels, pairs = read_nodes(table, first, second, remedy=", or pick the others with .among()")
    if not (proper := pairs[:, 0] != pairs[:, 1]).any():
        raise InputError(
            f"{table.name}: {first} and {second} are equal in every row, and a contact needs two "
            "nodes: name the right ones with columns=(time, node, node)"
        )
    if columns is None:
        _doubt_time(table, when, time, pairs)
        if is_dates(when) and not (time % DAY).any():
            _doubt_whole_days(table, chosen, [finish, length])
    numbered = finish and end is not None and _events.is_numbered(finish)
    if finish and numbered and (rough_numbers(finish) < time).any():  # codes, then, and no ends
        finish, events = None, finish
    used = f"time from {' and '.join(map(str, clocks))}"
    rows, until = np.arange(len(table)), None
    if end is None and not (lasting or events):
        unused = [c for c in table.columns if c not in (*chosen, *clocks, strength)]
        events = _events.coded_events(table, unused, time, pairs)
    if finish:
        until, parts = _intervals.read_ends(table, finish, time, dated)
        used, clocks = f"{used} up to {finish}", clocks + parts
    elif length:
        until = time + _intervals.read_durations(table, length, when, dated, duration_unit)
        used += f", durations from {length}"
    elif events:
        rows, until = _events.pair_events(table, events, time, pairs)
    elif end is None:
        _intervals.doubt_instants(table, when, [*chosen, *clocks, strength])
    time, until = time[rows[proper[rows]]], None if until is None else until[proper[rows]]
    nodes, pairs = sort_nodes(labels, pairs[rows[proper[rows]]])

    low, high = time.min(), (time if until is None else until).max()
    table.notes.append(
        f"times run from {stamp(low)} to {stamp(high)}, in seconds"
        if dated
        else f"times run from {low:.15g} to {high:.15g}, in the file's own unit"
    )
    if loops := np.count_nonzero(~proper):
        where = table.where(proper.argmin())
        table.notes.append(f"dropped {count(loops, 'self-contact')}, first on {where}")
    used += f", nodes from {first.key!r} and {second.key!r}"
    report = table.report(used, *clocks, first, second, length, events)
    return ContactRows(time, pairs, nodes, until), report


def _doubt_time(table: Table, when: Column, time: Floats, pairs: np.ndarray) -> None:
    """Point out a table that may have been taken for contacts by the name of one column."""
    # Totals by pair have a row for each pair, in no order of time.
    totals = len(table) > 7 and (np.diff(time) < 0).any() and not is_calendar(when)
    totals = totals and not has_repeats(pairs)
    if totals or may_be_length(when):
        note = f"{when} was read as when contacts happen, but may say how long they last"
        advice = f"read_network takes it as weight={when.key!r}"
    elif _roles.is_wide_series(table, _columns.usable(table, ())):
        note = f"each time in {when} has one row, so the other columns may count cases"
        advice = "read_series is its reader"
    else:
        return
    table.notes.append(Doubt(f"{note}: if so, {advice}; if not, confirm it with columns="))


def _doubt_whole_days(table: Table, chosen: list[Column], taken: list[Column | None]) -> None:
    """Point out times of day that were not found by their name, and so were left unused."""
    when, *ends = chosen
    for column in table.columns:
        if column in (*chosen, *taken) or column.says(_words.NOT_TIME | _words.SPENT):
            continue
        if is_clock(column):
            advice = f"pass columns={(column.key, *(end.key for end in ends))}"
        elif column.says({"hour"}):
            advice = "join the two columns first"
        else:
            continue
        note = f"contacts were put at midnight on the dates in {when}"
        table.notes.append(
            Doubt(
                f"{note}: if {column} holds their times of day, {advice}; "
                "if not, confirm the dates with columns="
            )
        )
