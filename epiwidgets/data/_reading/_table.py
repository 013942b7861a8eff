"""The one way in which the readers take in a table: as text cells that know their line."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import brief
from ..._errors import InputError
from . import _layout, _words
from ._report import Doubt, count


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
        return self.by_row([cell.lower() in cells for cell in self.values])

    def by_row(self, by_value: Any) -> np.ndarray:
        """What was worked out for each of `values`, for each row."""
        return np.asarray(by_value)[self.codes]

    def share(self, pattern: Any) -> float:
        """The share of filled cells, in an even sample, that a test accepts."""
        cells = [cell for cell in self.values[:: len(self.values) // 100 + 1] if cell]
        return sum(bool(pattern(cell)) for cell in cells) / max(len(cells), 1)


@dataclass
class Table:
    """Text cells that know their line, how the user said to read them, and notes for the report."""

    name: str
    columns: list[Column]
    lines: np.ndarray
    separator: str = ""  # empty for a workbook or a DataFrame
    place: str = "line"
    notes: list[str] = field(default_factory=list)
    left_out: int = 0
    decimal: str | None = None
    dayfirst: bool | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: Any) -> str:
        return f"{self.place} {self.lines[row]}"

    def refuse(self, column: Column, rows: Any, problem: str) -> None:
        """If the mask holds any rows, raise an error that names the first."""
        if bad := np.count_nonzero(rows):
            cell = column.values[column.codes[first := rows.argmax()]]
            more = f" ({bad:,} rows are affected)" if bad > 1 else ""
            raise InputError(
                f"{self.name}, {self.where(first)}: {column} "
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
