"""The rows of a text file or of a workbook, each with its line number."""

import csv
import io
import itertools
import numbers
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ... import _checks
from ..._checks import brief
from ..._errors import InputError
from . import _layout, _source, _words

Row = tuple[int, list[str]]  # a line number and the cells on that line


MOST_ROWS = 4_000_000
SAMPLE = 200  # rows from which the layout is worked out
_BATCH = 500  # rows; more would keep the garbage collector busy
_END = "\x01"  # marks the end of a line among the cells
_CELL_ERROR = r"N/A|(DIV/0|VALUE|REF|NUM|NULL)!|NAME\?"  # as spreadsheets write them, after a #
_COMMENT = re.compile(rf"\s*(#(?!{_CELL_ERROR})|%|//|```|[-=|:+ ]*(---|===)[-=|:+ ]*$)")
_HASHTAG = re.compile(r"#[^\W\d]")
_NETWORKX_DATA = re.compile(r"([ \t,;])\{('.*)?\}\s*$")  # what write_edgelist puts after each link


class Batch(NamedTuple):
    """Many rows. Where all have one width they come as `columns` instead, which is quicker."""

    lines: Sequence[int]
    rows: Sequence[list[str]] = ()
    columns: Sequence[list[str]] = ()

    def filled(self) -> list[Row]:
        rows = self.rows or map(list, zip(*self.columns, strict=True))
        return [row for row in zip(self.lines, rows, strict=True) if "".join(row[1]).strip()]


class Text:
    """Lines of delimited text, less their comments."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data, self.comments = name, data, 0
        self.inside = False  # whether the comments above the table are behind us
        lines = max(data.count(b"\n"), data.count(b"\r")) - 1
        _checks.within_limit(f"the number of lines in {name}", lines, MOST_ROWS, "keep a part")
        sample, comment = list[str](), ""
        self._above: dict[int, str] = {}  # by line, the last comment since the row before
        for number, line in enumerate(self._lines(), 1):
            if _COMMENT.match(line):
                comment = line
            elif line.strip():
                sample.append(line)
                self._above[number], comment = comment, ""
            if len(sample) == SAMPLE:
                break
        try:
            self.separator = _layout.find_separator(sample)
            self.last = self._cells(sample[-1] if sample else "")
        except csv.Error as why:
            raise InputError(f"{name} is not a table ({why}): check its quotation marks") from None

    def commented_header(self, line: int) -> list[str]:
        """The cells of the comment above the table's first line."""
        comment = self._above.get(line, "")[: csv.field_size_limit()]
        # "% infected" is a name.
        if not (comment.lstrip().startswith("%") and _words.INFECTED & set(_words.words(comment))):
            comment = re.sub(r"^\s*(#+|%+)", "", comment)
        return self._cells(comment)

    def _cells(self, line: str) -> list[str]:
        return [cell.strip() for cell in next(_layout.split([line], self.separator), [])]

    def _lines(self) -> Iterator[str]:
        lines = io.TextIOWrapper(io.BytesIO(self.data), "utf-8")
        if b"{" in self.data and re.search(rb"\{['}]", self.data):
            weighted = b"'weight': " in self.data

            def cell(data: re.Match[str]) -> str:
                weight = re.search(r"'weight': (?:np\.\w+\()?([^,})]+)", data[0])
                return f"{data[1]}{weight[1] if weight else 'nan'}\n" if weighted else "\n"

            return (_NETWORKX_DATA.sub(cell, line) for line in lines)
        return lines

    def _is_comment(self, line: str) -> bool:
        if line[0].isalnum():
            return False
        if self.inside and _HASHTAG.match(line) and not _layout.is_value(self.last[0]):
            return len(self._cells(line)) != len(self.last)  # else a node named like #flu
        return bool(_COMMENT.match(line))

    def batches(self) -> Iterator[Batch]:
        lines, done = self._lines(), 0
        while block := list(itertools.islice(lines, _BATCH)):
            if columns := self._regular(block):
                batch = Batch(range(done + 1, done + len(block) + 1), columns=columns)
                done, self.inside = done + len(block), True
            else:
                batch, done = self._irregular(
                    itertools.chain(block, lines), done, done + len(block)
                )
            yield batch

    def _regular(self, block: list[str]) -> list[list[str]] | None:
        """The columns of lines that have one width, and neither quotes nor comments."""
        text, spaced = "".join(block), self.separator == _layout.SPACES
        if any(sign in text for sign in ('"', "#", "%", "//", "`", "---", "===", _END)):
            return None
        if self.separator == _layout.SPACES_AROUND_DATES or (spaced and not text.isascii()):
            return None
        text = text.replace("\n", self.separator + _END + self.separator)
        cells = text.split() if spaced else text.split(self.separator)[:-1]
        stride = len(cells) // len(block)
        if stride < 2 or cells[stride - 1 :: stride] != [_END] * len(block) or len(cells) % stride:
            return None
        return [cells[position::stride] for position in range(stride - 1)]

    def _irregular(self, lines: Iterator[str], done: int, until: int) -> tuple[Batch, int]:
        """Rows among comments, or with quoted cells, which may run on over several lines."""
        first = 0  # the line on which the row being read began

        def wanted() -> Iterator[str]:
            nonlocal first, done
            while (first or done < until) and (line := next(lines, "")):
                done += 1
                if not first and self._is_comment(line):
                    self.comments += 1
                else:
                    first, self.inside = first or done, self.inside or not line.isspace()
                    yield line

        numbers, rows = [], []
        try:
            for cells in _layout.split(wanted(), self.separator, strict=True):
                numbers.append(first)
                rows.append(cells)
                first = 0
        except csv.Error as why:
            raise InputError(
                f"{self.name}, line {first}: cannot be split into cells ({why}): "
                "check its quotation marks"
            ) from None
        return Batch(numbers, rows), done


def as_text(value: Any) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return str(value).removesuffix(".0")
    return "" if value is None else str(value)


def workbook_batches(
    source: _source.Source, sheet: str | None, notes: list[str]
) -> Iterator[Batch]:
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
        chosen = rows(_checks.choice("sheet", sheet, book.sheetnames))
        while block := list(itertools.islice(chosen, _BATCH)):
            yield Batch(*zip(*block, strict=True))
    except InputError:
        raise
    except Exception as why:  # openpyxl lets through whatever a damaged part causes
        raise InputError(f"{source.name} is a damaged workbook ({why}): save it again") from None
