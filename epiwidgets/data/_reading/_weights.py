"""Finds and reads a column of weights. A weight of 0 says that two nodes did not meet."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ..._checks import Floats
from ..._errors import InputError
from . import _columns, _words
from ._cells import read_numbers
from ._looks import counts_rows, is_calendar, is_numbers, is_sorted, may_be_length, rough_numbers
from ._report import Doubt
from ._table import Column, Table

_ANSWERS = dict.fromkeys(("true", "t", "yes", "y"), "1") | dict.fromkeys(
    ("false", "f", "no", "n"), "0"
)


def _as_numbers(column: Column) -> Column:
    """Yes and no, as 1 and 0."""
    cells = set(map(str.lower, column.values[:10]))
    # Among other letters, F or N is no answer.
    if len(column.values) > 9 or any(len(c) == 1 and c.isalpha() for c in cells - _ANSWERS.keys()):
        return column
    return replace(column, values=[_ANSWERS.get(cell.lower(), cell) for cell in column.values])


def spare_numbers(table: Table, used: Collection[Any]) -> list[Column]:
    """The unused columns of numbers that are not known to be times, names or traits."""
    other = _words.NODE | _words.TRAIT | _words.NOT_TIME - _words.DURATION
    return [
        c
        for c in _columns.usable(table, ())
        if c not in used
        and is_numbers(_as_numbers(c))
        and not (c.position == 0 and counts_rows(c))
        and not (c.says(other) or is_calendar(c))
        and (_words.time_rank(c.name) is None or may_be_length(c))
    ]


def named_weight(spare: list[Column]) -> Column | None:
    filler = {"edge", "link", "tie", "contact", "total", "n", "num", "number", "of"}
    able = [c for c in spare if c.says({"weight", "weights"})] or [
        c
        for c in spare
        if c.says(_words.STRENGTH) and set(_words.words(c.name)) <= _words.STRENGTH | filler
    ]
    exact = [c for c in able if c.name.lower() == "weight"] or able
    return exact[0] if len(exact) == 1 else None


def read_weights(table: Table, column: Column, *, asked: bool) -> Floats:
    """By row, with NaN where there is none."""
    try:
        weights = read_numbers(table, _as_numbers(column), measured=True)
    except InputError as why:
        if asked:
            raise
        table.notes.append(Doubt(f"the weights were not read: {why}"))
        return np.full(len(table), np.nan)
    table.note_rows(np.isnan(weights), "kept {} without a weight", doubt=True)
    table.note_rows(weights < 0, "kept {} with a negative weight", doubt=True)
    return weights


def doubt_zeros(table: Table, spare: list[Column]) -> None:
    """Point out a column that was not read, yet may say that some pairs did not meet."""
    able = [c for c in spare if not c.says({"rssi", "distance"})]
    if len(able) > 1:  # the other may be a time
        able = [c for c in able if not is_sorted(c)]
    if able and np.all([rough_numbers(_as_numbers(c)) == 0 for c in able], axis=0).any():
        table.notes.append(
            Doubt(
                f"{able[0]} was ignored: if its 0 or no means that a pair did not meet, "
                f"pass weight={able[0].key!r}; if not, weight=False"
            )
        )
