"""The one way in which the readers take in a table: as text cells that know their line."""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _checks
from .._checks import brief
from .._errors import InputError
from . import _layout, _source, _words
from ._layout import Row
from ._rows import MOST_ROWS, SAMPLE, Text, as_text, workbook_rows

_MOST_CELLS = 30_000_000
_MOST_DISTINCT = 3_000_000


@dataclass(frozen=True, eq=False)
class Column:
    """Each distinct cell is stored, and later parsed, once: row r holds `values[codes[r]]`."""

    position: int
    name: str
    values: list[str]
    codes: np.ndarray

    def __str__(self) -> str:
        return f"column {self.key!r}"

    @property
    def key(self) -> str | int:
        return self.name or self.position

    def share(self, pattern: Any) -> float:
        """The share of filled cells, in an even sample, that a test accepts."""
        cells = [cell for cell in self.values[:: len(self.values) // 100 + 1] if cell]
        return sum(bool(pattern(cell)) for cell in cells) / max(len(cells), 1)


@dataclass
class Table:
    name: str
    columns: list[Column]
    lines: np.ndarray
    separator: str = ""  # empty for a workbook or a DataFrame
    place: str = "line"
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: Any) -> str:
        return f"{self.place} {self.lines[row]}"

    def error(self, column: Column, bad: Any, problem: str, *, by_row: bool = False) -> InputError:
        """Names the first bad row. `bad` is a mask over the column's values, or over the rows."""
        rows = np.flatnonzero(bad if by_row else np.asarray(bad)[column.codes])
        cell = column.values[column.codes[rows[0]]]
        more = f" ({len(rows):,} rows are affected)" if len(rows) > 1 else ""
        return InputError(
            f"{self.name}, {self.where(rows[0])}: {column} "
            f"{f'holds {brief(cell)}' if cell else 'is empty'}{problem}{more}"
        )

    def report(self, used: str, *columns: Column) -> tuple[str, ...]:
        """The lines of a repr that say how the table was read."""
        left = [c.key for c in self.columns if c not in columns and any(c.values)]
        ignored = f"; ignored {brief(left)}" if left else ""
        return f"read {count(len(self), 'row')} of {self.name}", used + ignored, *self.notes


def count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def read_table(
    path: Any, columns: Any = None, encoding: str | None = None, sheet: str | None = None
) -> Table:
    """`columns` only helps to find the header."""
    if hasattr(path, "iloc"):
        return _from_frame(path)
    source, notes = _source.load(path), list[str]()
    asked = columns if isinstance(columns, list | tuple) else ()
    named = {name.strip().casefold() for name in asked if isinstance(name, str)}
    if source.is_workbook:
        rows = workbook_rows(source, sheet, notes)
        return _collect(Table(source.name, [], np.empty(0), "", "row", notes), rows, named)
    text = Text(source.name, _source.as_utf8(source, encoding, notes))
    table = Table(source.name, [], np.empty(0), text.separator, "line", notes)
    _collect(table, text.rows(), named, text.commented_header)
    if text.comments:
        notes.append(f"skipped {count(text.comments, 'comment line')}")
    return table


def _collect(
    table: Table, rows: Iterator[Row], named: set[str], comment: list[str] | None = None
) -> Table:
    rows = (row for row in rows if "".join(row[1]).strip())
    sample = list(itertools.islice(rows, SAMPLE))
    if not sample:
        raise InputError(f"{table.name} has no rows of data: it is empty, or all comments")
    cells = [[_clean(cell) for cell in row] for _, row in sample]
    if not table.separator:  # a workbook's rows end at their last filled cell
        widest = max(map(len, cells))
        cells = [row + [""] * (widest - len(row)) for row in cells]
    start, headed = _layout.find_start(cells, named)
    if start:
        table.notes.append(
            f"skipped {count(start, 'title row')} above {table.place} {sample[start][0]}, "
            f"from {brief(cells[0][0])} on"
        )
    names, body = cells[start] if headed else [], cells[start + headed :]
    if not body:
        raise InputError(f"{table.name} has a header, {brief(names)}, but no rows of data")
    usual = int(np.bincount([len(row) for row in body]).argmax())
    if not headed and comment and len(comment) == usual:
        if _layout.find_start([comment, *body], named) == (0, True):
            names = comment if named or sum(map(_words.is_known, comment)) > 1 else []
    elif len(names) == usual - 1 and all(
        row[0] == str(number) and row[-1] for number, row in enumerate(body, 1)
    ):
        names = ["", *names]  # R leaves its row numbers out of the header
    names = names or [""] * (usual if table.separator[:1] == _layout.SPACES else len(body[0]))
    header = sample[start][1] if headed else None
    _fill(table, names, header, itertools.chain(sample[start + headed :], rows))
    return table


def _fill(table: Table, names: list[str], header: list[str] | None, rows: Iterator[Row]) -> None:
    width, short, lines = len(names), [], []
    known: list[dict[str, int]] = [defaultdict(itertools.count().__next__) for _ in names]
    codes: list[list[np.ndarray]] = [[] for _ in names]
    total = repeats = 0
    while batch := list(itertools.islice(rows, 500)):  # small, to spare the garbage collector
        kept = [row for row in batch if row[1] != header]
        repeats, total = repeats + len(batch) - len(kept), total + len(kept)
        for line, cells in kept:
            if len(cells) == width:
                continue
            if "".join(cells[width:]).strip() or table.separator[:1] == _layout.SPACES:
                raise InputError(
                    f"{table.name}, {table.place} {line}: {count(len(cells), 'cell')}, "
                    f"{brief(cells)}, in a table of {count(width, 'column')}: mend or remove that "
                    "row, and put quotation marks around a cell that holds the separator"
                )
            if table.separator and any(names[len(cells) :] if header else [len(cells) < width]):
                short.append(line)
            cells[:] = (cells + [""] * width)[:width]
        lines.append(np.array([line for line, _ in kept], np.int32))
        for position, down in enumerate(zip(*(cells for _, cells in kept), strict=True)):
            codes[position].append(np.fromiter(map(known[position].__getitem__, down), np.int32))
        _check_cells(table.name, total * width, sum(map(len, known)))
    if not total:
        raise InputError(f"{table.name} has a header, {brief(names)}, but no rows of data")
    table.lines = np.concatenate(lines)
    for position, name in enumerate(names):
        values, known[position] = list(known[position]), {}
        table.columns.append(_column(position, name, values, np.concatenate(codes[position])))
    if repeats:
        table.notes.append(f"skipped {count(repeats, 'repeat')} of the header")
    if short:
        table.notes.append(f"padded {count(len(short), 'short row')}, first on line {short[0]}")


def _check_cells(name: str, cells: int, distinct: int) -> None:
    advice = "keep fewer rows, or only the columns that are needed"
    _checks.within_limit(f"the number of cells so far in {name}", cells, _MOST_CELLS, advice)
    _checks.within_limit(
        f"the number of distinct cells so far in {name}", distinct, _MOST_DISTINCT, advice
    )


def _clean(cell: str) -> str:
    """Remove the differences that nobody can see."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).strip("\ufeff\u200b")
    return cell.strip().strip("\0")


def _column(position: int, name: str, raw: list[str], codes: np.ndarray) -> Column:
    values = list(map(_clean, raw))
    if values != raw:
        merged: dict[str, int] = {}
        codes = np.array([merged.setdefault(cell, len(merged)) for cell in values], np.int32)[codes]
        values = list(merged)
    return Column(position, name, values, codes)


def _from_frame(frame: Any) -> Table:
    if frame.ndim == 1:
        frame = frame.to_frame().reset_index()
    _checks.within_limit("the number of rows", len(frame), MOST_ROWS, "keep a part")
    if frame.empty:
        raise InputError("the DataFrame has no rows of data")
    parts = list(frame.items())
    for level, name in enumerate(frame.index.names):  # last, so that positions stay as they are
        if name is not None or frame.index.dtype.kind in "MO":
            parts.append((name, frame.index.get_level_values(level)))
    table = Table("the DataFrame", [], np.arange(len(frame)), place="row")
    for position, (name, cells) in enumerate(parts):
        try:
            codes, distinct = cells.factorize()
        except TypeError:  # lists or dicts in the cells
            codes, distinct = cells.astype(str).factorize()
        _check_cells(
            table.name, frame.size, len(distinct) + sum(len(c.values) for c in table.columns)
        )
        values = list(
            map(as_text, distinct.astype(str) if distinct.dtype.kind == "M" else distinct)
        )
        if (codes < 0).any():
            codes = np.where(codes < 0, len(values), codes)
            values.append("")
        label = "" if name == position else re.sub(r"^Unnamed: \d+$", "", _clean(as_text(name)))
        table.columns.append(_column(position, label, values, codes))
    return table
