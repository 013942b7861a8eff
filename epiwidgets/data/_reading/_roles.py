"""Decides which columns hold the time and the nodes: from the header, or else from the values."""

import itertools
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ..._errors import InputError
from . import _words
from ._columns import pick, unclear, usable
from ._looks import (
    counts_rows,
    has_decimals,
    is_calendar,
    is_clock,
    is_dates,
    is_numbers,
    is_sorted,
    may_be_length,
    rough_numbers,
)
from ._table import Column, Table
from ._times import read_times

Pair = tuple[Column, Column]

_MOST_TO_COMPARE = 12  # columns; every two of them are compared


def named_times(columns: list[Column]) -> list[Column]:
    """The columns with the best claim, by name, to be the time."""
    ranks = {c: rank for c in columns if (rank := _words.time_rank(c.name)) is not None}
    if len(ranks) > 1:  # a length is no rival to a start or a date; with a day, it may be its time
        rivals = {c: rank for c, rank in ranks.items() if not may_be_length(c)}
        ranks = rivals if min(rivals.values(), default=3) < 3 else ranks
    return [column for column, rank in ranks.items() if rank == min(ranks.values())]


def is_interval(table: Table, start: Column, end: Column) -> bool:
    """Whether the values allow for two columns to say when contacts begin and end."""
    if len(end.values) < 2 or counts_rows(start) or counts_rows(end):
        return False
    if any(test(start) != test(end) for test in (is_numbers, is_dates, is_clock)):
        return False
    if end.says(_words.WEIGHT | _words.NODE | _words.TRAIT) or start.says(_words.WEIGHT):
        return False
    try:
        (a, _, dated), (b, _, too) = (read_times(table.on_trial(), c) for c in (start, end))
    except InputError:
        return False
    return dated == too and bool(
        (b >= a).all() and (b > a).any() and np.ptp(a) >= (b - a).min() / 10
    )


def looks_like_time(column: Column, ends: Pair) -> bool:
    if is_calendar(column) or is_sorted(column):
        return True
    if len(column.values) < 2 or not is_numbers(column):
        return False
    tops = [np.nan_to_num(rough_numbers(c)).max() for c in (column, *ends)]
    return bool(tops[0] / 10 > max(tops[1:]) > 0)


def _overlap(pair: Pair) -> float:
    """How far two columns draw on the same values, as the ends of links do."""
    few, many = sorted((column.values for column in pair), key=len)
    shared = len((set(few) - {""}).intersection(many))
    return shared / (len(few) + len(many) - shared)


def _equal_rows(pair: Pair) -> int:
    first, second = sorted(pair, key=lambda column: len(column.values))
    position = {cell: code for code, cell in enumerate(first.values)}
    translated = np.array([position.get(cell, -1) for cell in second.values])
    return int((translated[second.codes] == first.codes).sum())


def _describes(label: Column, node: Column) -> bool:
    """Whether each node has one label, as a role or a class does."""
    if len(label.values) >= len(node.values):
        return False
    of_node = np.zeros(len(node.values), int)
    of_node[node.codes] = label.codes
    return bool((of_node[node.codes] == label.codes).all())


def ends_by_name(columns: list[Column]) -> list[Pair]:
    named = [column for column in columns if _words.is_known(column.name)][:100]
    return [(a, b) for a, b in itertools.combinations(named, 2) if _words.are_ends(a.name, b.name)]


def _ends_by_value(columns: list[Column], spare: int) -> tuple[list[Pair], bool]:
    """The pairs that may be the nodes, best first, and whether the best one stands out.

    `spare` is the number of columns that the caller still needs for something else.
    """
    able = [
        c
        for c in columns[:_MOST_TO_COMPARE]
        if not (is_dates(c) or is_clock(c) or _words.WEIGHT & set(_words.words(c.name)))
        and _words.time_rank(c.name) is None
        and (len(columns) < 4 or _words.finish_rank(c.name) is None)
    ]
    for test in is_calendar, has_decimals:  # long IDs pass too, but those come in twos
        if len(odd := list(filter(test, able))) == 1 and len(able) > 2:
            able.remove(odd[0])
    if spare and len(numeric := list(filter(is_numbers, able))) == 1 and able == columns:
        able.remove(numeric[0])
    overlap = {pair: _overlap(pair) for pair in itertools.combinations(able, 2)}
    if len(able) == 2:
        lone_end = sum(not _words.END.isdisjoint(_words.words(c.name)) for c in able) == 1
        return list(overlap), not lone_end or any(overlap.values())
    shared = [pair for pair, value in overlap.items() if value]
    pairs = [
        (a, b)
        for a, b in overlap
        if not any(_describes(a, i) and _describes(b, j) for i, j in shared if not {a, b} & {i, j})
    ]
    pairs.sort(key=lambda pair: -overlap[pair])
    if not pairs or not overlap[pairs[0]]:
        return pairs, False
    rivals = [pair for pair in pairs if overlap[pair] > overlap[pairs[0]] / 2]
    if len(rivals) > 1:  # small times and node numbers overlap too, but also coincide by chance
        equal = {pair: _equal_rows(pair) for pair in rivals}
        rivals = [pair for pair in rivals if equal[pair] < 3 or min(equal.values())]
    return [*rivals, *(pair for pair in pairs if pair not in rivals)], len(rivals) == 1


def _check_not_series(table: Table, chosen: Sequence[Column], roles: Sequence[str]) -> None:
    first, second = ends = chosen[-2:]
    if all(_words.is_measure(column.name) and is_numbers(column) for column in ends):
        problem = f"{first} and {second} seem to count cases: if so, read_series is its reader"
        raise unclear(table, problem, roles, [chosen])


def _check_not_roster(table: Table, columns: list[Column], roles: Sequence[str]) -> None:
    """Refuse a row for each person: a name that occurs once, then labels such as class and sex."""
    key, *rest = columns = columns[:_MOST_TO_COMPARE]
    if len(key.values) < len(table) or named_times([key]) or is_calendar(key):
        return
    labels = [c for c in rest if 1 < len(c.values) <= len(table) * 0.6 and not is_numbers(c)]
    few = any(len(c.values) <= 6 for c in labels) and (is_numbers(key) or len(labels) > 1)
    grouped = bool(labels) and len(rest) == 1 and is_numbers(key)
    named = 2 * sum(c.says(_words.TRAIT) for c in rest) >= len(rest)
    linked = (  # an age or a score is no node, though it may equal one's number
        _overlap((a, b))
        for a, b in itertools.combinations(columns, 2)
        if len({frozenset(_words.TRAIT.intersection(_words.words(c.name))) for c in (a, b)}) == 1
    )
    if (named or few or grouped) and not any(linked):
        problem = (
            f"it lists people, and not who met whom: each cell of {key} occurs once, and the "
            "other columns seem to describe it. Read the file of contacts or links instead"
        )
        raise unclear(table, problem, roles, [columns[: len(roles)]])


def is_wide_series(table: Table, columns: list[Column]) -> bool:
    """Whether each day or week has one row, and each place a named column of numbers."""
    times = [c for c in columns if _words.time_rank(c.name) is not None or is_dates(c)]
    rest = [c for c in columns if c not in times]
    if not times or not all(c.name and is_numbers(c) and not c.says(_words.NODE) for c in rest):
        return False
    if len(table) < 3 or ends_by_name(rest):
        return False
    daily = all((_words.time_rank(c.name) or 0) > 1 or is_dates(c) for c in times)
    daily = daily and not any(":" in c.values[0] for c in times)
    once = np.unique(np.column_stack([c.codes for c in times]), axis=0) if daily else ()
    return len(once) == len(table) or (len(times) == 1 and counts_rows(times[0]))


def network_columns(table: Table, columns: Any, taken: Collection[Any] = ()) -> list[Column]:
    roles = ("node", "node")
    if columns is not None:
        return pick(table, columns, roles)
    free = usable(table, roles, taken)
    if pairs := ends_by_name(free):
        clear = len(pairs) == 1
    else:
        _check_not_roster(table, free, roles)
        pairs, clear = _ends_by_value(free, spare=0)
        clear = clear or (bool(pairs) and pairs[0] == tuple(free[:2]) and _overlap(pairs[0]) > 0)
    if not clear:
        options = pairs or itertools.combinations(free, 2)
        raise unclear(table, "cannot tell which two columns hold the nodes", roles, options)
    _check_not_series(table, pairs[0], roles)
    return list(pairs[0])


def contact_columns(table: Table, columns: Any, taken: Collection[Any] = ()) -> list[Column]:
    """The time and the two nodes. Columns that are `taken` hold something else."""
    roles = ("time", "node", "node")
    if columns is not None:
        return pick(table, columns, roles)
    free = usable(table, roles, taken)
    named = named_times(free)
    pairs = ends_by_name([column for column in free if column not in named])
    by_name, clear = bool(pairs), len(pairs) == 1
    if not by_name:
        _check_not_roster(table, free, roles)
        pairs, clear = _ends_by_value(free, spare=0 if named else 1)
    options = [(time, *pair) for pair in pairs for time in named or _times_by_value(free, pair)]
    if clear and (best := [option for option in options if option[1:] == pairs[0]]):
        time, ends = best[0][0], pairs[0]
        trusted = (
            bool(named)
            or not all(map(is_numbers, ends))
            or looks_like_time(time, ends)
            or by_name
            or not (_equal_rows(ends) or any(map(is_sorted, ends)))
        )
        if len(best) == 1 and trusted:
            _check_not_series(table, best[0], roles)
            _check_one_clock(table, free, best[0], roles)
            return list(best[0])
    usual = [(free[0], free[1], free[2]), (free[-1], free[0], free[1])]
    problem = (
        "which columns hold the time and the nodes" if not clear else "which column is the time"
    )
    lasting = [] if any(taken) else _with_intervals(table, free[:_MOST_TO_COMPARE])
    choices = lasting[:1] + options[:2] + usual
    raise unclear(table, f"cannot tell {problem}", roles, dict.fromkeys(choices))


def _with_intervals(table: Table, columns: list[Column]) -> list[tuple[Column, ...]]:
    """Readings as (time, node, node, end), the likeliest first."""
    found = []
    for start, end in itertools.pairwise(columns):
        rest = [c for c in columns if c not in (start, end)]
        if len(rest) > 1 and is_interval(table, start, end):
            pair = (ends_by_name(rest) or _ends_by_value(rest, 0)[0] or [(rest[0], rest[1])])[0]
            if abs(pair[0].position - pair[1].position) == 1 or ends_by_name(list(pair)):
                found.append((start, *pair, end))
    return sorted(found, key=lambda o: (not ends_by_name(list(o[1:3])), -_overlap((o[1], o[2]))))


def _times_by_value(columns: list[Column], ends: Pair) -> list[Column]:
    taken = _words.WEIGHT | _words.NOT_TIME | _words.NODE
    others = [c for c in columns if c not in ends and taken.isdisjoint(_words.words(c.name))]
    able = [c for c in others if is_numbers(c) or is_dates(c) or is_clock(c)]
    for test in (
        is_clock,
        is_calendar,
        lambda c: len(c.values) > 1,
        lambda c: not any(_describes(c, node) for node in ends),
        lambda c: looks_like_time(c, ends),
        lambda c: c.values[-1] not in (str(len(c.codes)), str(len(c.codes) - 1)),  # row numbers
    ):
        if len(able) > 1:
            able = list(filter(test, able)) or able
    return able


def _check_one_clock(
    table: Table, columns: list[Column], chosen: Sequence[Column], roles: Sequence[str]
) -> None:
    """Refuse a `time` that starts again on each `day`: it would pile the days on each other."""
    time, *ends = chosen
    coarse = [
        c
        for c in columns
        if c not in chosen
        and ((_words.time_rank(c.name) or 0) > 1 or is_dates(c))
        and not (c.says(_words.FINISH) or may_be_length(c))
    ]
    if not coarse or is_dates(time) or (is_clock(time) and sum(map(is_dates, coarse)) == 1):
        return
    if is_clock(time):
        moments = np.array([cell.zfill(8) for cell in time.values])[time.codes]
    elif is_calendar(time):
        return
    else:
        moments = rough_numbers(time)
    for column in coarse:
        in_order = column.codes[np.lexsort((column.codes, moments))]
        if np.count_nonzero(np.diff(in_order)) >= len(column.values):
            raise unclear(
                table,
                f"{time} and {column} put the rows in different orders. If the time is split "
                "between them, join them into one column first",
                roles,
                [chosen, (column, *ends)],
            )
