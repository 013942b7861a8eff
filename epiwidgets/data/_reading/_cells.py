"""Turns a table's text into numbers and into nodes."""

import heapq
import re
import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ..._checks import Floats, brief
from ._layout import NUMBER
from ._report import Doubt, count
from ._rows import as_text
from ._table import Column, Table
from ._words import MISSING, NO_NUMBER

_DAMAGED = re.compile(r"#[A-Z/0]+[!?]|\d\.\d+E\+\d\d")  # a spreadsheet's error, or an ID it rounded
_PLAIN = re.compile(r"-?\d+(\.\d*)?([eE][-+]?\d+)?")
_GROUPED_OR_NOT = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN_WITH = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{group}'’ ]\d{{3}})+|(?=[{mark}]\d))([{mark}]\d*)?(e[-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def read_numbers(table: Table, column: Column, *, measured: bool = False) -> Floats:
    """One number for each row. A `measured` column may have percent signs, and gaps (NaN)."""
    cells, decimal = column.values, table.decimal
    if not all(map(str.isdecimal, cells)) and (decimal == "," or not _are_plain(cells)):
        cells = [
            _plain(cell).removesuffix("%").strip() if measured else _plain(cell) for cell in cells
        ]
        mark = decimal or _decimal_mark(table, column, cells)
        digits = str.maketrans({mark: "."} | dict.fromkeys(",.'’ ".replace(mark, ""), ""))
        valid = _WRITTEN_WITH[mark].fullmatch
        cells = [cell.translate(digits) if valid(cell) else "nan" for cell in cells]
    values = column.floats if cells is column.values else np.array(cells, float)
    bad = ~np.isfinite(values := column.by_row(values))
    if measured and bad.any():
        bad &= ~column.rows(NO_NUMBER)
    table.refuse(column, bad, ", where a number is needed: mend or remove that row")
    return values


def _are_plain(cells: list[str]) -> bool:
    """A quick test for the usual case: decimal points, and no doubt about them."""
    return all(map(_PLAIN.fullmatch, cells)) and _marks(cells) == {"."}


def _plain(cell: str) -> str:
    return (
        cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
    ).lower()


def _marks(cells: list[str]) -> set[str]:
    """The decimal marks that some cell proves, by making sense with no other."""
    point, comma = _WRITTEN_WITH["."].fullmatch, _WRITTEN_WITH[","].fullmatch
    for cell in cells:
        if ("." in cell or "," in cell) and bool(point(cell)) != bool(comma(cell)):
            return {"." if point(cell) else ","}
    return set()


def _decimal_mark(table: Table, column: Column, cells: list[str]) -> str:
    proven = _marks(cells)
    if not proven:
        unclear = [bool(_GROUPED_OR_NOT.fullmatch(cell)) for cell in cells]
        if not any(unclear):
            return "."
        example = cells[unclear.index(True)]
        numeric = [other for other in table.columns if other.share(NUMBER.fullmatch) > 0.5]
        proven = set().union(*(_marks(other.values[:1000]) for other in numeric))
        if len(proven) != 1:
            # A program that writes 1.250 for a fraction does not write 80 beside it.
            mixed = table.separator not in ("", ",") and any(map(str.isdecimal, cells))
            if "." in example and table.separator != ";" and not mixed:
                return "."
            table.refuse(
                column,
                column.by_row(unclear),
                f", which may be {example.replace(',', '.')} or {re.sub('[.,]', '', example)}: "
                "say which mark is the decimal one, with decimal='.' or decimal=','",
            )
    if proven == {","}:
        table.notes.append(f"{column} has decimal commas")
    return proven.pop()


def blank(columns: Iterable[Column], missing: Any) -> None:
    """Empty the cells that the user says stand for no value."""
    if missing is None:
        return
    listed = (
        missing if isinstance(missing, Iterable) and not isinstance(missing, str) else [missing]
    )
    marks = {as_text(mark) + ending for mark in listed for ending in ("", ".0")}
    marks |= {mark.replace("-", "−") for mark in marks}
    for column in columns:
        column.rewrite(["" if cell in marks else cell for cell in column.values], column.codes)


def gaps_in_nodes(table: Table, *ends: Column) -> np.ndarray:
    """For each row and each of the columns, whether the node is missing."""
    written = set().union(*(column.values for column in ends))
    words = {cell for cell in written if not cell.isdecimal() and _integer(cell) is None}
    gaps = {""}
    # Among names, NA may be Namibia. Among numbers, it is a gap.
    if len(words) < len(written) and all(
        map(_DAMAGED.fullmatch, (w for w in words if w.lower() not in MISSING))
    ):
        gaps = MISSING
        for column in ends:
            bad = column.by_row([c in words and c.lower() not in gaps for c in column.values])
            table.refuse(column, bad, ", where a node is needed: mend or remove that row")
    return np.column_stack([column.rows(gaps) for column in ends])


def read_nodes(table: Table, *ends: Column, remedy: str = "") -> tuple[list[Hashable], np.ndarray]:
    """The distinct nodes, and for each row their positions. All are integers, or all text."""
    written = list(dict.fromkeys(cell for column in ends for cell in column.values))
    integers = list(map(_integer, written))
    words = [cell for cell, value in zip(written, integers, strict=True) if value is None]
    nodes: list[Hashable] = list(written if words else integers)
    suspects: list[Any] = sorted(c for c in words if c.lower() in MISSING | {"unknown", "missing"})
    if words:
        _note_surprises(table, written, words)
    elif odd := next((cell for cell in written if not cell.lstrip("-−").isdecimal()), None):
        table.notes.append(f"nodes like {odd} were read as whole numbers")
    if suspects := suspects + _odd_numbers({n for n in integers if n is not None}):
        table.notes.append(
            Doubt(
                f"kept {' and '.join(map(repr, suspects))} as nodes, though they may mark missing "
                f"ones: to leave them out, pass missing={suspects}{remedy}"
            )
        )
    position = {node: index for index, node in enumerate(dict.fromkeys(nodes))}
    of_cell = {cell: position[node] for cell, node in zip(written, nodes, strict=True)}
    return list(position), np.column_stack(
        [np.array([of_cell[cell] for cell in c.values], np.int32)[c.codes] for c in ends]
    )


def _odd_numbers(numbers: set[int]) -> list[int]:
    """Those that a survey may have put for nobody: -1 and -2, or 999 far above the rest."""
    minus = sorted((n for n in numbers if n < 0), reverse=True)
    top = heapq.nlargest(2, numbers)
    nines = len(numbers) > 2 and set(str(top[0])) == {"9"} and top[0] > max(5 * top[1], 9)
    return (minus if len(minus) < 3 else []) + (top[:1] if nines else [])


def _integer(cell: str) -> int | None:
    """007 is a name. 7.0 and 1e+05 are how pandas and R may write a node's number."""
    if re.fullmatch(r"(0|[-−]?[1-9][0-9]{0,30})(\.0+)?", cell):
        return int(cell.partition(".")[0].replace("−", "-"))
    if re.fullmatch(r"\d(\.\d+)?[eE]\+0\d", cell) and float(cell).is_integer():
        return int(float(cell))
    return None


def _likeness(cell: str) -> str:
    return re.sub(r"[\s.,]", "", _plain(cell)).lstrip("0")


def _note_surprises(table: Table, written: list[str], words: list[str]) -> None:
    if 2 * len(words) < len(written):
        table.notes.append(f"all nodes are text, because of {brief(words)}")
    first: dict[str, str] = {}
    twins = ((first.setdefault(_likeness(cell), cell), cell) for cell in written)
    alike = [(twin, cell) for twin, cell in twins if twin != cell]
    if alike:
        table.notes.append(
            Doubt(
                f"kept apart {count(len(alike), 'pair')} of nodes that look alike, "
                f"such as {brief(alike[0][0])} and {brief(alike[0][1])}"
            )
        )
