"""The columns that a user names, and the error that asks them to."""

import itertools
import numbers
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from ..._checks import brief
from ..._errors import InputError
from ._looks import is_numbers
from ._report import count
from ._table import Column, Table

_MOST_LISTED = 12


def pick(table: Table, columns: Any, roles: Sequence[str]) -> list[Column]:
    """The columns that the user asked for."""
    if not isinstance(columns, list | tuple) or len(columns) != len(roles):
        raise InputError(
            f"columns must be ({', '.join(roles)}), each a name or a position from 0, "
            f"not {brief(columns)}"
        )
    picked = [find(table, key, "columns") for key in columns]
    if len(set(picked)) < len(picked):
        raise InputError(f"columns must be different from each other, not {brief(columns)}")
    return picked


def find(table: Table, key: Any, argument: str) -> Column:
    found, width = [], len(table.columns)
    if isinstance(key, str):
        found = [c for c in table.columns if c.name == key] or [
            c for c in table.columns if c.name.casefold() == key.strip().casefold()
        ]
    elif isinstance(key, numbers.Integral) and -width <= int(key) < width:
        found = [table.columns[int(key)]]
    if len(found) != 1:
        raise InputError(
            f"{argument} asks for {brief(key)}, which is not exactly one column of {table.name}: "
            f"give a position from 0 to {width - 1}, or one of {_listed(table)}"
        )
    return found[0]


def asked_for(table: Table, key: Any, argument: str) -> Column | None:
    """The column that an option names. None leaves the choice open, and False wants no column."""
    return None if key is None or key is False else find(table, key, argument)


def _listed(table: Table) -> str:
    return ", ".join(
        f"column {column.key!r} (like {brief(column.values[column.codes[0]])})"
        for column in table.columns[:_MOST_LISTED]
    )


def unclear(
    table: Table, problem: str, roles: Sequence[str], options: Iterable[Sequence[Column]]
) -> InputError:
    """An option with a column beyond the roles has it as the contacts' end."""
    shown = [
        f"columns={tuple(column.key for column in option[: len(roles)])!r}"
        + "".join(f", end={column.key!r}" for column in option[len(roles) :])
        for option in itertools.islice(options, 3)
    ]
    return InputError(
        f"{table.name}: {problem}. Its columns are {_listed(table)}. "
        f"Name ({', '.join(roles)}), as in {' or '.join(shown)}"
    )


def usable(table: Table, roles: Sequence[str], taken: Collection[Any] = ()) -> list[Column]:
    """The columns that hold anything, less the row numbers that pandas and R write."""
    filled = [column for column in table.columns if any(column.values) and column not in taken]
    if len(filled) < len(roles):
        raise InputError(
            f"{table.name} has {count(len(filled), 'filled column')}, and needs {len(roles)} "
            f"({', '.join(roles)}), separated by commas, semicolons, tabs or spaces. "
            f"Found: {_listed(table)}"
        )
    first, headed = filled[0], any(column.name for column in filled)
    if headed and first.name.lower() in ("", "index", "row", "#") and len(filled) > len(roles):
        return filled[1:] if is_numbers(first) and len(first.values) == len(table) else filled
    return filled
