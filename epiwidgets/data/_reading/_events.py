"""Contacts that are logged as events: a row when each begins, and a row when it ends."""

import itertools
import re

import numpy as np
import pandas as pd

from ..._checks import Floats
from . import _words
from ._looks import is_clock, is_dates, is_numbers
from ._report import Doubt, count
from ._table import Column, Table

AS_INSTANTS = "To read each row as an instant, pass end=False"
_MOST_SIGNS = 8
_SAMPLE = 20_000  # rows that show whether two codes take turns
_LINK = re.compile(r"[ _.-]?(link|edge|tie|contact|connection)[ _.-]?")
_PLAIN = ({"+1", "-1"}, {"1", "-1"}, {"1", "0"}, {"true", "false"})
_ON, _OFF = _words.ON | {"1", "+1", "true"}, _words.OFF | {"0", "-1", "false"}


def _signs(column: Column) -> set[str]:
    """Its distinct cells in lower case, if they are few enough to be events."""
    return set() if len(column.values) > _MOST_SIGNS else set(map(str.lower, column.values)) - {""}


def _meaning(signs: set[str], words: set[str]) -> set[str]:
    """The signs that are one of these words, alone or as in `link_up`."""
    return {sign for sign in signs if (_LINK.sub("", sign) or sign) in words}


def _worded(column: Column) -> tuple[set[str], set[str]] | None:
    """Its signs for on and for off, if it has both and hardly anything else."""
    if (signs := _signs(column)) in _PLAIN:
        return signs & _ON, signs & _OFF
    on, off = _meaning(signs, _words.ON), _meaning(signs, _words.OFF)
    known = on and off and not on & off and column.rows({"", *on, *off}).mean() > 0.75
    return (on, off) if known else None


def _is_coded(column: Column) -> bool:
    """Whether it has just two signs, and they are no numbers or times."""
    return len(_signs(column)) == 2 and not any(t(column) for t in (is_numbers, is_dates, is_clock))


def is_numbered(column: Column) -> bool:
    """Whether it has just two signs like 1 and 2, which may be codes as well as amounts."""
    signs = _signs(column)
    return len(signs) == 2 and signs <= set("123456789") and _words.time_rank(column.name) is None


def may_be_events(column: Column) -> bool:
    return bool(_worded(column)) or _is_coded(column)


def event_column(table: Table) -> Column | None:
    """The column whose words say whether each row switches a contact on or off."""
    for column in filter(_worded, table.columns if len(table.columns) > 3 else ()):
        if not {"1", "true"} & _signs(column) or column.says(_words.EVENT):  # may mean anything
            return column
    return None


def coded_events(
    table: Table, spare: list[Column], time: Floats, pairs: np.ndarray
) -> Column | None:
    """A column of two codes that take turns in each pair, as on and off do.

    It is used if they are the initials of such words, like C and D, and else only pointed out.
    """
    sample = (pairs.sum(1) - pairs[0].sum()) % (len(time) // _SAMPLE + 1) == 0  # whole pairs
    for column in (c for c in spare if _is_coded(c) or is_numbered(c)):
        (on,), (off,) = _on_and_off(column, time)
        rows = sample & ~column.rows({""})
        log = _log(time[rows], pairs[rows], column.rows({on})[rows])
        log = log.drop_duplicates(["i", "j", "time", "on"])
        was_on = log.on.shift(fill_value=False) & log.duplicated(["i", "j"])
        if not (was_on[log.on].mean() <= 0.1 and was_on[~log.on].mean() > 0.5):
            continue
        turns = f"two codes take turns in {column}"
        if f"{on}/{off}" in _words.ON_OFF_CODES:
            table.notes.append(Doubt(f"{turns}, and were read as on and off. {AS_INSTANTS}"))
            return column
        if (~log.on).sum() > 1:
            advice = f"if they begin and end contacts, pass end={column.key!r}; if not, end=False"
            table.notes.append(Doubt(f"each row was read as an instant, but {turns}: {advice}"))
    return None


def _on_and_off(column: Column, time: Floats) -> tuple[set[str], set[str]]:
    """Of two codes that are no known initials, the earliest means on."""
    for on, off in itertools.permutations(_signs(column)):
        if f"{on}/{off}" in _words.ON_OFF_CODES:
            return {on}, {off}
    first = np.where(column.rows({""}), np.inf, time).argmin()
    earliest = {column.values[column.codes[first]].lower()}
    return earliest, _signs(column) - earliest


def _log(time: Floats, pairs: np.ndarray, on: np.ndarray) -> pd.DataFrame:
    log = pd.DataFrame({"i": pairs.min(1), "j": pairs.max(1), "time": time, "on": on})
    return log.rename_axis("row").sort_values(["i", "j", "time", "row"]).reset_index()


def pair_events(
    table: Table, column: Column, time: Floats, pairs: np.ndarray
) -> tuple[np.ndarray, Floats]:
    """The rows that begin a contact, and when each ends.

    Both nodes may report an event, so a contact runs from the first of a run of ons to the last
    of the offs that follow.
    """
    on, off = _worded(column) or _on_and_off(column, time)
    problem = f", which neither begins nor ends a contact: mend that row. {AS_INSTANTS}"
    table.refuse(column, ~column.rows(on | off), problem)
    log = _log(time, pairs, column.rows(on))
    new_pair = ~log.duplicated(["i", "j"])
    table.refuse(
        column,
        np.isin(np.arange(len(table)), log.row[new_pair & ~log.on]),
        f", which ends a contact that no earlier row began: add its start. {AS_INSTANTS}",
    )
    begins = new_pair | (log.on & ~log.on.shift(fill_value=True))
    last = log.groupby(begins.cumsum()).last()
    table.notes.append(f"{column} switches contacts on and off")
    if unended := last.on.sum():
        note = f"{count(unended, 'contact')} never ended, and so last until the last row's time"
        table.notes.append(Doubt(note))
    return log.row[begins].to_numpy(), np.where(last.on, time.max(), last.time)
