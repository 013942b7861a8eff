"""From a table to links: it lists one in each row, or is an adjacency matrix."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._checks import brief
from ..._errors import InputError
from .._nodes import has_repeats
from . import _columns, _roles, _weights, _words
from ._cells import blank, gaps_in_nodes, read_nodes, read_numbers
from ._events import event_column
from ._layout import is_value
from ._links import Links, of_matrix
from ._looks import is_numbers, may_be_length, rough_numbers
from ._report import Doubt, count
from ._table import Column, Table

_FEW_ROWS = 5  # among so few, a link can pass for a line of counts by chance


def table_links(table: Table, columns: Any, weight: Any, missing: Any) -> Links:
    if columns is None and (matrix := matrix_links(table)) is not None:
        return matrix
    if columns is None:
        _check_not_labeled_matrix(table)
    strength, events = _columns.asked_for(table, weight, "weight"), event_column(table)
    first, second = _roles.network_columns(table, columns, [strength, events])
    table.doubt_first_row()
    blank([first, second], missing)
    table.leave_out(gaps_in_nodes(table, first, second).all(1), "without a node")
    gaps = gaps_in_nodes(table, first, second)
    lone = gaps.any(1)
    if lone.all():
        table.leave_out(lone, "without both nodes")
    for column in first, second:
        totals = lone & column.rows({"total", "totals", "sum"})
        table.refuse(column, totals, ", and no partner: remove that row")
    table.note_rows(lone, "left out {} without a partner (its node stays)", doubt=True)
    nodes, ends = read_nodes(table, *_paired_with_themselves(first, second, gaps))
    _check_is_list(table, columns, first, second, nodes, ends)
    weights = None
    if weight is not False:
        strength = strength or _find_weight(table, [first, second, events], ends)
    if strength:
        weights = _weights.read_weights(table, strength, asked=weight is not None)[~lone]
    used = f"nodes from columns {first.key!r} and {second.key!r}"
    used += f", weights from {strength.key!r}" if strength else ""
    return Links(nodes, ends[~lone], weights, table.report(used, first, second, strength))


def _check_not_labeled_matrix(table: Table) -> None:
    """Refuse a matrix with a row or a column too many, which is known by its names."""
    side, *rest = table.columns
    if len(rest) < 3 or is_numbers(side) or len(side.values) < len(table):
        return
    down = {cell.casefold() for cell in side.values if cell and not is_value(cell)}
    for across in [c.name for c in rest], [c.values[c.codes[0]] for c in rest]:
        if len(down.intersection(map(str.casefold, across))) > max(2, len(rest) / 2):
            raise _broken_matrix(table, side, rest[0])


def _broken_matrix(table: Table, first: Column, second: Column) -> InputError:
    return InputError(
        f"{table.name} looks like a matrix, with {count(len(table), 'row')} and "
        f"{len(table.columns)} columns: make it square, with the same labels on both sides "
        f"or none. If it is a list of links, pass columns={(first.key, second.key)}"
    )


def _paired_with_themselves(first: Column, second: Column, gaps: np.ndarray) -> list[Column]:
    """Fill each gap with the row's other node, so that someone without a partner is a node."""
    if not gaps.any():
        return [first, second]
    cells = np.column_stack([np.array(c.values, object)[c.codes] for c in (first, second)])
    return [Column.of(side) for side in np.where(gaps, cells[:, ::-1], cells).T]


def _find_weight(table: Table, used: list[Any], ends: np.ndarray) -> Column | None:
    spare = _weights.spare_numbers(table, used)
    if named := _weights.named_weight(spare):
        return named
    if len(spare) != 1:
        _weights.doubt_zeros(table, spare)
        return None
    (column,), three = spare, len(_columns.usable(table, ())) == 3
    if three and (column.says(_words.DURATION) or may_be_length(column)):
        return column
    values = rough_numbers(column)
    repeated = has_repeats(ends)
    # A third column of times that begin at 0 must not cost the first links.
    rising = len(column.values) > 2 and values[0] == 0 and (np.diff(values) >= 0).all()
    if three and not column.name and column.position == 2 and not (repeated or rising):
        note = f"{column} has no name, and was read as weights: if it is not, pass weight=False"
        table.notes.append(Doubt(note) if (values == 0).any() else note)
        return column
    if not (repeated and _roles.looks_like_time(column, (used[0], used[1]))):
        _weights.doubt_zeros(table, spare)
    return None


def _check_is_list(
    table: Table,
    columns: Any,
    first: Column,
    second: Column,
    nodes: list[Hashable],
    ends: np.ndarray,
) -> None:
    """Refuse a broken matrix, and a first line that may be something other than a link."""
    entries = set(nodes) <= {0, 1} or np.mean(ends[:, 0] == ends[:, 1]) > 0.5
    if entries and columns is None and min(len(table), len(table.columns)) > 2:
        raise _broken_matrix(table, first, second)
    if not first.name and not second.name:
        link = " and ".join(brief(nodes[end]) for end in ends[0])
        uses = np.bincount(ends.ravel())
        worded = not (is_numbers(first) or is_numbers(second))
        if columns is None and worded and uses[ends[0]].max() == 1 < uses.max():
            names = tuple(nodes[end] for end in ends[0])
            raise InputError(
                f"{table.name}, {table.where(0)}: {link} occur nowhere else. If they are a header, "
                f"pass columns={names!r}; if they are a link, columns={(first.key, second.key)}"
            )
        others = np.count_nonzero(np.bincount(ends[1:].ravel()))
        sizes = [nodes[end] for end in ends[0]] == [others, len(table) - 1]
        if columns is None and sizes and len(table) > _FEW_ROWS:
            raise InputError(
                f"{table.name}, {table.where(0)}: {link} are the numbers of nodes and links below. "
                f"Put # before that line; if it is a link, pass columns={(first.key, second.key)}"
            )
        table.notes.append(f"no header: {table.where(0)} links {link}")


def matrix_links(table: Table) -> Links | None:
    """None unless the table is square, and its labels or its entries show it to be a matrix."""
    columns = [column for column in table.columns if column.name or any(column.values)]
    header, down = [column.name for column in columns], None
    if len(columns) == len(table) + 1:
        side = -1 if set(columns[-1].values) == set(header[:-1]) else 0  # a DataFrame's index
        down = columns[side].values
        del header[side], columns[side]
    # A header of numbers, with no empty corner before it, has passed for a row.
    numbered = not any(header) and len(columns) == len(table) - 1 > 2
    n = len(table) - numbered
    if n < 2 or len(columns) != n or not all(is_numbers(c) or not any(c.values) for c in columns):
        return None
    if (
        down is None
        and _roles.ends_by_name(columns)
        and any(c.says(_words.WEIGHT) for c in columns)
    ):
        return None  # a list of weighted links that happens to be square
    matrix = np.column_stack([read_numbers(table.on_trial(), c, measured=True) for c in columns])
    if numbered:
        header, matrix = [c.values[c.codes[0]] for c in columns], matrix[1:]
    names = [name or str(position) for position, name in enumerate(header)]
    if down is not None and sorted(down) == sorted(names):
        matrix = matrix[[down.index(name) for name in names]]
    elif not (
        np.isin(matrix, (0, 1)).all()
        or (n > 2 and (matrix == matrix.T).all())
        or (n > 3 and not np.nan_to_num(matrix.diagonal()).any())
    ):
        return None
    elif down is not None:
        from_one = [str(number) for number in range(1, n + 1)]
        if names in ([f"V{k}" for k in from_one], [f"X{label}" for label in down]):
            names = down  # R made up the header
        elif down not in (from_one, ["0", *from_one[:-1]]):
            return None
    nodes, _ = read_nodes(table, Column.of(names))
    if len(nodes) != n:
        raise InputError(f"{table.name}: two nodes of the matrix have one name: rename one")
    used = "an adjacency matrix, with a link for each entry that is not 0"
    return of_matrix(nodes, np.nan_to_num(matrix), table.report(used, *table.columns))
