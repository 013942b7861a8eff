"""The rows of a text file or of a workbook, each with its line number."""

import csv
import io
import itertools
import numbers
import re
import warnings
from collections.abc import Iterator
from typing import Any

from .. import _checks
from .._checks import brief
from .._errors import InputError
from . import _layout, _source, _words
from ._layout import Row

MOST_ROWS = 6_000_000
SAMPLE = 200  # rows from which the layout is worked out
_CELL_ERROR = r"N/A|(DIV/0|VALUE|REF|NUM|NULL)!|NAME\?"  # as spreadsheets write them, after a #
_COMMENT = re.compile(rf"\s*(#(?!{_CELL_ERROR})|%|//|```|[-=|:+ ]*(---|===)[-=|:+ ]*$)")
_HASHTAG = re.compile(r"#[^\W\d]")
_NETWORKX_DATA = re.compile(r" \{('.*)?\}\s*$")  # what write_edgelist puts after each link


class Text:
    """Lines of delimited text, less their comments."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data, self.comments = name, data, 0
        lines = max(data.count(b"\n"), data.count(b"\r")) - 1
        _checks.within_limit(f"the number of lines in {name}", lines, MOST_ROWS, "keep a part")
        sample, heading = [], ""
        for line in self._lines():
            if not _COMMENT.match(line):
                sample += [line] if line.strip() else []
            elif not sample:
                heading = line
            if len(sample) == SAMPLE:
                break
        try:
            self.separator = _layout.find_separator(sample)
            self.commented_header = self._cells(re.sub(r"^\s*(#+|%+)", "", heading))
            self.last = self._cells(sample[-1] if sample else "")
        except csv.Error as why:
            raise InputError(f"{name} is not a table ({why}): check its quotation marks") from None
        if heading.lstrip().startswith("%") and _words.INFECTED & set(_words.words(heading)):
            self.commented_header = self._cells(heading)  # "% infected" is a name

    def _cells(self, line: str) -> list[str]:
        return [cell.strip() for cell in next(_layout.split([line], self.separator), [])]

    def _lines(self) -> Iterator[str]:
        lines = io.TextIOWrapper(io.BytesIO(self.data), "utf-8")
        if b" {" in self.data:
            return (_NETWORKX_DATA.sub("\n", line) for line in lines)
        return lines

    def _is_comment(self, line: str, inside: bool) -> bool:
        if inside and _HASHTAG.match(line) and not _layout.is_value(self.last[0]):
            return len(self._cells(line)) != len(self.last)  # else a node named like #flu
        return bool(_COMMENT.match(line))

    def rows(self) -> Iterator[Row]:
        first = 0  # the line on which the row being read began

        def wanted() -> Iterator[str]:
            nonlocal first
            inside = False
            for number, line in enumerate(self._lines(), 1):
                if not first and not line[0].isalnum() and self._is_comment(line, inside):
                    self.comments += 1
                    continue
                first, inside = first or number, inside or not line.isspace()
                yield line

        try:
            for cells in _layout.split(wanted(), self.separator, strict=True):
                yield first, cells
                first = 0
        except csv.Error as why:
            raise InputError(
                f"{self.name}, line {first}: cannot be split into cells ({why}): "
                "check its quotation marks"
            ) from None


def as_text(value: Any) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return str(value).removesuffix(".0")
    return "" if value is None else str(value)


def workbook_rows(source: _source.Source, sheet: str | None, notes: list[str]) -> Iterator[Row]:
    import openpyxl

    def text(cell: Any) -> str:
        # A cell that shows 5% holds 0.05, which a header of "%" would turn into 0.05%.
        if isinstance(cell.value, int | float) and "%" in cell.number_format:
            return f"{100 * cell.value:.15g}%"
        return as_text(cell.value)

    def rows(title: str) -> Iterator[Row]:
        page = book[title]
        page.reset_dimensions()  # some programs record them wrongly
        for number, row in enumerate(page.iter_rows(), 1):
            cells = list(map(text, row))
            while cells and not cells[-1]:
                cells.pop()
            yield number, cells

    def holds_table(title: str) -> bool:
        top = itertools.islice(rows(title), SAMPLE)
        return any(sum(map(bool, cells)) > 1 for _, cells in top)

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        if sheet is None:
            shown = [page.title for page in book.worksheets if page.sheet_state == "visible"]
            sheet = next(filter(holds_table, shown), book.sheetnames[0])
        if len(book.sheetnames) > 1:
            notes.append(f"used sheet {sheet!r} of {brief(book.sheetnames)}; sheet= picks another")
        yield from rows(_checks.choice("sheet", sheet, book.sheetnames))
    except InputError:
        raise
    except Exception as why:  # openpyxl lets through whatever a damaged part causes
        raise InputError(f"{source.name} is a damaged workbook ({why}): save it again") from None
