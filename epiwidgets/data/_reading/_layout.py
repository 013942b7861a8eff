"""Finds the separator of a text and the header of a table, from their first rows."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from . import _words

SPACES = " "
SPACES_AROUND_DATES = "  "  # spaces separate, except the one between a date and its time of day

NUMBER = re.compile(r"[-+−]?(\d[\d.,'’\s]*|[.,]\d+)([eE][-+]?\d+)?\s*%?")
CLOCK = re.compile(r"(\d{1,5}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]\.?m\.?)?", re.IGNORECASE)
DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{4}-W?\d\d?$|\d{8}T\d"
    r"|(\w+,? )?(\d\d?[-. ]*)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-., ]+\d\d?"
    r"(\d\d|,? \d{4})?\b",
    re.IGNORECASE,
)
_DATE_AND_CLOCK = re.compile(r'(?<!["\d])(\d+[-/.]\d+[-/.]\d+ \d+:\d\d\S*( [AP]M\b)?)')


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number or a time, and so not like a column's name."""
    return bool(NUMBER.fullmatch(cell) or DATE.match(cell) or CLOCK.fullmatch(cell))


def split(lines: Iterable[str], separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    if separator == SPACES_AROUND_DATES:
        lines = (_DATE_AND_CLOCK.sub(lambda stamp: f'"{stamp[0]}"', line) for line in lines)
    if separator[0] == SPACES:
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=separator[0], skipinitialspace=True, strict=strict)


def find_separator(lines: list[str]) -> str:
    def agreement(separator: str) -> int:
        widths = Counter(len(row) for row in split(lines, separator) if len(row) > 1)
        return max(widths.values(), default=0)

    # Numbers between blanks, even if some blanks are tabs or some numbers have decimal commas.
    spaced = [line.split() for line in lines]
    if len({len(row) for row in spaced}) == 1 and len(spaced[0]) > 1:
        numeric = all(re.fullmatch(r"-?\d+([.,]\d+)?", cell) for row in spaced for cell in row)
        if numeric and not any(re.search(r"^\t|\t\t", line) for line in lines):
            return SPACES
    best = max("\t;|,", key=agreement)
    dated = any(map(_DATE_AND_CLOCK.search, lines))
    spaces = max(SPACES_AROUND_DATES, SPACES, key=agreement) if dated else SPACES
    if best == "," and all(
        re.fullmatch(r"-?\d+,\d+", cell) and len(row) > 1
        for row in spaced
        for cell in row
        if "," in cell
    ):
        return spaces
    return best if 2 * agreement(best) >= agreement(spaces) and agreement(best) else spaces


def find_start(rows: list[list[str]], named: Collection[str]) -> tuple[int, bool]:
    """The first row of the table proper, below any titles, and whether it is a header.

    `named` holds the names, in lower case, that the user expects in the header.
    """
    late = rows[len(rows) // 2 :]
    width = Counter(map(len, late)).most_common(1)[0][0]
    body = [row for row in late if len(row) == width]

    def is_typed(position: int) -> bool:
        given = [row[position] for row in body if row[position].lower() not in _words.NO_NUMBER]
        return 2 * sum(map(is_value, given)) > len(given)

    typed = list(filter(is_typed, range(width)))

    def filled(row: list[str]) -> int:
        return sum(map(bool, row))

    def lacks_numbers(row: list[str]) -> bool:
        """Whether it is data whose numbers are missing: its names turn up again."""
        if (
            len(row) != width
            or not typed
            or any(row[c].lower() not in _words.MISSING for c in typed)
        ):
            return False
        return any(set(other) & set(row) - _words.MISSING for other in rows if other != row)

    def header_words(index: int) -> int:
        row = rows[index]
        if named and {cell.casefold() for cell in row}.issuperset(named):
            return len(row) + 1
        if filled(row) < 2 or any(map(is_value, row)) or lacks_numbers(row):
            return 0
        if not typed:  # names only: "a,b" is a link if a or b turns up again
            below = {cell for other in rows[index + 1 :] if other != row for cell in other}
            if any(cell in below for cell in row if cell):
                return 0
            if all(len(cell) == 1 for cell in row) and any(len(cell) == 1 for cell in below):
                return 0
            ends = any(_words.are_ends(a, b) for k, a in enumerate(row) for b in row[:k])
            return 2 * ends
        return sum(map(_words.is_known, row))

    def is_data(row: list[str]) -> bool:
        if len(row) < width:
            return False
        given = [row[c] for c in typed if row[c].lower() not in _words.NO_NUMBER]
        return 2 * len(given) >= len(typed) > 0 and all(map(is_value, given))

    # What pandas writes for nameless columns is no data if names or dates stand below it.
    numbered = rows[0] == [str(position) for position in range(width)] and any(
        all(len(row) == width and row[c] and not NUMBER.fullmatch(row[c]) for row in rows[1:])
        for c in range(width)
    )
    if _labels_columns(rows) or (numbered and len(rows) > 1):
        return 0, True
    above = next((index for index, row in enumerate(rows) if is_data(row)), len(rows))
    if above and header_words(best := max(range(min(above, 30)), key=header_words)):
        return best, True
    for index, row in enumerate(rows[:30]):
        if all(is_value(cell) for cell in row if cell):
            return index, False
        if filled(row) > 1 and len(row) >= width - bool(typed):
            fits = len(row) == width or not any(map(is_value, row))
            if fits or is_data(row):
                return index, bool(typed) and not lacks_numbers(row) and not any(map(is_value, row))
    return 0, False


def _labels_columns(rows: list[list[str]]) -> bool:
    """Whether the first row is a header of numbers, or that of a matrix, after an empty corner."""
    corner, *labels = rows[0]
    down = [row[0] for row in rows[1:]]
    if len(labels) < 2 or is_value(corner) or not down:
        return False
    if not corner and labels == [str(position) for position in range(len(labels))]:
        return True
    return len(down) > 1 and labels[: len(down)] == down and is_value(rows[1][1])
