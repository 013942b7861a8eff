"""The one way in which the readers take in a table: as text cells that know their line."""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._checks import brief
from .._errors import InputError
from . import _layout, _source, _words
from ._report import Doubt, count
from ._rows import MOST_ROWS, SAMPLE, Batch, Row, Text, as_text, workbook_batches

_MOST_CELLS = 30_000_000
_MOST_DISTINCT = 2_000_000


@dataclass(eq=False)
class Column:
    """Each distinct cell is stored, and later parsed, once: row r holds `values[codes[r]]`."""

    position: int
    name: str
    values: list[str]
    codes: np.ndarray

    @classmethod
    def of(cls, cells: Any) -> "Column":
        """A nameless column of clean cells."""
        codes, values = pd.factorize(np.array(cells, object))
        return cls(0, "", values.tolist(), codes)

    def __str__(self) -> str:
        return f"column {self.key!r}"

    @property
    def key(self) -> str | int:
        return self.name or self.position

    @cached_property
    def floats(self) -> np.ndarray:
        """For each of `values`, NaN unless it is plainly a number. A comma counts as a point."""
        try:
            return np.array(self.values, float)
        except ValueError:
            return pd.to_numeric([cell.replace(",", ".") for cell in self.values], errors="coerce")

    def rewrite(self, values: list[str], codes: np.ndarray) -> None:
        self.values, self.codes = values, codes
        vars(self).pop("floats", None)

    def says(self, meaning: set[str]) -> bool:
        """Whether its name holds one of these words."""
        return not meaning.isdisjoint(_words.words(self.name))

    def rows(self, cells: Collection[str]) -> np.ndarray:
        """A mask of the rows that hold one of these cells, which are given in lower case."""
        return np.array([cell.lower() in cells for cell in self.values])[self.codes]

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
    left_out: int = 0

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

    def note_rows(self, rows: Any, text: str, *, doubt: bool = False) -> None:
        """If the mask holds any rows, note `text`, with their number in place of its {}."""
        if rows.any():
            note = text.replace("{}", count(rows.sum(), "row"), 1)
            note += f", first on {self.where(rows.argmax())}"
            self.notes.append(Doubt(note) if doubt else note)

    def leave_out(self, rows: Any, why: str, *, doubt: bool = False) -> None:
        """Drop the rows of a mask from all columns, and say so."""
        if rows.all():
            raise InputError(
                f"{self.name} has only rows {why}: check the file, or name others with columns="
            )
        if rows.any():
            self.note_rows(rows, f"left out {{}} {why}", doubt=doubt)
            self.lines, self.left_out = self.lines[~rows], self.left_out + int(rows.sum())
            for column in self.columns:
                codes, used = pd.factorize(column.codes[~rows])
                column.rewrite([column.values[code] for code in used.tolist()], codes)

    def on_trial(self) -> "Table":
        """The same table, for a reading whose notes are not wanted."""
        return replace(self, notes=[])

    def doubt_first_row(self) -> None:
        """Say so if the first row may be the 0, 1, 2 that pandas writes for nameless columns."""
        if self.separator and all(
            not c.name and c.values[c.codes[0]] == str(c.position) for c in self.columns
        ):
            note = (
                f"{self.where(0)} counts from 0 like a header, but was read as data: "
                "if it is a header, put # before it"
            )
            # pandas seldom writes blanks, and a list of links often does begin with 0,1.
            usual = self.separator == _layout.SPACES or len(self.columns) == 2
            again = usual and any(c.rows({"1"})[1:].any() for c in self.columns)
            self.notes.append(note if again else Doubt(note))

    def report(self, used: str, *columns: Column | None) -> tuple[str, ...]:
        """The lines of a repr that say how the table was read."""
        left = [c.key for c in self.columns if c not in columns and any(c.values)]
        ignored = f"; ignored {brief(left)}" if left else ""
        return (
            f"read {count(len(self) + self.left_out, 'row')} of {self.name}",
            used + ignored,
            *self.notes,
        )


def read_table(
    path: Any, columns: Any = None, encoding: str | None = None, sheet: str | None = None
) -> Table:
    """`columns` only helps to find the header."""
    if isinstance(path, Table):
        return path
    if hasattr(path, "iloc"):
        return _from_frame(path)
    source, notes = _source.load(path), list[str]()
    if kind := source.graph_format:
        raise InputError(f"{source.name} is a {kind} file, not a table: read_network is its reader")
    asked = columns if isinstance(columns, list | tuple) else ()
    named = {name.strip().casefold() for name in asked if isinstance(name, str)}
    if source.is_workbook:
        batches = workbook_batches(source, sheet, notes)
        return _collect(Table(source.name, [], np.empty(0), "", "row", notes), batches, named)
    text = Text(source.name, _source.as_utf8(source, encoding, notes))
    table = Table(source.name, [], np.empty(0), text.separator, "line", notes)
    _collect(table, text.batches(), named, text.commented_header)
    if text.comments:
        notes.append(f"skipped {count(text.comments, 'comment line')}")
    return table


def _collect(
    table: Table, batches: Iterator[Batch], named: set[str], comment: list[str] | None = None
) -> Table:
    sample: list[Row] = []
    while len(sample) < SAMPLE and (batch := next(batches, None)):
        sample += batch.filled()
    if not sample:
        raise InputError(f"{table.name} has no rows of data: it is empty, or all comments")
    cells = [[_clean(cell) for cell in row] for _, row in sample]
    if not table.separator:  # a workbook's rows end at their last filled cell
        widest = max(map(len, cells))
        cells = [row + [""] * (widest - len(row)) for row in cells]
    start, headed = _layout.find_start(cells, named)
    if start:
        note = (
            f"skipped {count(start, 'title row')} above {table.place} {sample[start][0]}, "
            f"from {brief(cells[0][0])} on"
        )
        below = {cell for row in cells[start + headed :] for cell in row if cell}
        like_data = any(
            row[0] in below or _layout.NUMBER.fullmatch(row[0]) for row in cells[:start]
        )
        table.notes.append(Doubt(note) if like_data else note)
    names, body = cells[start] if headed else [], cells[start + headed :]
    if not body:
        raise InputError(f"{table.name} has a header, {brief(names)}, but no rows of data")
    usual = int(np.bincount([len(row) for row in body]).argmax())
    if not headed and comment and len(comment) == usual:
        if _layout.find_start([comment, *body], named) == (0, True):
            names = comment if named or sum(map(_words.is_known, comment)) > 1 else []
    elif len(names) == usual - 1 and (
        all(row[0] == str(number) and row[-1] for number, row in enumerate(body, 1))
        or [row[0] for row in body] == names[: len(body)]
    ):
        names = ["", *names]  # R leaves its row numbers, or a matrix's labels, out of the header
    elif headed and names == [str(position) for position in range(usual)]:
        table.notes.append(f"{table.place} {sample[start][0]} was read as a header")
        names = []
    names = names or [""] * (usual if table.separator[:1] == _layout.SPACES else len(body[0]))
    header = cells[start] if headed else None
    rest = sample[start + headed :]
    first = Batch([line for line, _ in rest], [row for _, row in rest])
    _fill(table, names, header, itertools.chain([first], batches))
    return table


class _Encoder:
    """Numbers a column's distinct cells in bulk, which is three times as fast as a dict."""

    def __init__(self, patience: int) -> None:
        self.patience = patience
        self.values: list[str] = []
        self.codes: list[np.ndarray] = []
        self.waiting: list[str] = []

    def add(self, cells: Sequence[str]) -> None:
        self.waiting += cells
        # A flush goes over the known values again, so it waits for at least as many new cells.
        if len(self.waiting) > max(self.patience, 3 * len(self.values)):
            self.flush()

    def flush(self) -> None:
        codes, values = pd.factorize(np.array(self.values + self.waiting, object))
        self.codes.append(codes[len(self.values) :].astype(np.int32))
        self.values, self.waiting = values.tolist(), []


def _fill(
    table: Table, names: list[str], header: list[str] | None, batches: Iterator[Batch]
) -> None:
    width, short, lines = len(names), list[int](), []
    encoders = [_Encoder(patience=max(100_000 // width, 500)) for _ in names]
    total = repeats = 0
    for batch in batches:
        numbers = batch.lines
        down: Sequence[Sequence[str]] = batch.columns
        if not _is_tidy(down, width, header):
            filled = batch.filled()
            kept = [row for row in filled if not _is_header(row[1], header)]
            repeats, numbers = repeats + len(filled) - len(kept), [line for line, _ in kept]
            down = list(zip(*(_fitted(table, names, row, short) for row in kept), strict=True))
        lines.append(np.array(numbers, np.int32))
        for encoder, cells in zip(encoders, down, strict=bool(down)):
            encoder.add(cells)
        total += len(numbers)
        _check_cells(table.name, total * width, sum(len(e.values) for e in encoders))
    if not total:
        raise InputError(f"{table.name} has a header, {brief(names)}, but no rows of data")
    table.lines = np.concatenate(lines)
    for position, (name, encoder) in enumerate(zip(names, encoders, strict=True)):
        encoder.flush()
        table.columns.append(_column(position, name, encoder.values, np.concatenate(encoder.codes)))
    if repeats:
        table.notes.append(f"skipped {count(repeats, 'repeat')} of the header")
    if short:
        table.notes.append(f"padded {count(len(short), 'short row')}, first on line {short[0]}")


def _is_tidy(columns: Sequence[Sequence[str]], width: int, header: list[str] | None) -> bool:
    """Whether no row can be empty, or a repeat of the header."""
    if len(columns) != width:
        return False
    first = list(map(str.strip, columns[0]))
    return all(first) and not (header and header[0] in first)


def _is_header(cells: list[str], header: list[str] | None) -> bool:
    if header is None or cells[0].strip() != header[0]:
        return False
    return list(map(_clean, cells)) == header


def _fitted(table: Table, names: list[str], row: Row, short: list[int]) -> list[str]:
    """A row's cells, one for each column. The lines of rows that lack some are added to `short`."""
    (line, cells), width = row, len(names)
    if len(cells) == width:
        return cells
    if "".join(cells[width:]).strip() or table.separator[:1] == _layout.SPACES:
        raise InputError(
            f"{table.name}, {table.place} {line}: {count(len(cells), 'cell')}, {brief(cells)}, "
            f"in a table of {count(width, 'column')}: mend or remove that row, and put quotation "
            "marks around a cell that holds the separator. "
            "(An adjacency list is known by a file name that ends in .adjlist.)"
        )
    if table.separator and len(cells) < width and (any(names[len(cells) :]) or not any(names)):
        short.append(line)
    return (cells + [""] * width)[:width]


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
    text = "".join(raw)
    values = list(map(str.strip if text.isascii() and "\0" not in text else _clean, raw))
    if values != raw:
        merged = Column.of(values)
        values, codes = merged.values, merged.codes[codes]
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
