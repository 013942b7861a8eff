"""From a text, a workbook or a DataFrame to a `Table`."""

import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ... import _checks
from ..._checks import brief
from ..._errors import InputError
from . import _layout, _source, _words
from ._report import Doubt, count
from ._rows import MOST_ROWS, SAMPLE, Batch, Row, Text, as_text, workbook_batches
from ._table import Column, Table

_MOST_CELLS = 30_000_000
_MOST_DISTINCT = 2_000_000


def read_table(
    path: Any,
    columns: Any,
    encoding: str | None,
    sheet: str | None,
    decimal: str | None,
    dayfirst: bool | None = None,
) -> Table:
    """`columns` only helps to find the header."""
    if isinstance(path, Table):
        return path
    _checks.choice("decimal", decimal, (None, ".", ","))
    _checks.choice("dayfirst", dayfirst, (None, True, False))
    framed = hasattr(path, "iloc")
    table = _from_frame(path) if framed else _from_file(path, columns, encoding, sheet)
    table.decimal, table.dayfirst = decimal, dayfirst
    return table


def _from_file(path: Any, columns: Any, encoding: str | None, sheet: str | None) -> Table:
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
    _collect(table, text.batches(), named, text)
    if text.comments:
        notes.append(f"skipped {count(text.comments, 'comment line')}")
    return table


def _collect(
    table: Table, batches: Iterator[Batch], named: set[str], text: Text | None = None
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
    if not headed and text and len(comment := text.commented_header(sample[start][0])) == usual:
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
