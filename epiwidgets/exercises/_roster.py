"""A gradebook that Canvas or Moodle exported: who is in it, and a copy with scores added."""

import csv
import io
import re
from collections import defaultdict
from pathlib import Path

from .. import _checks
from .._csv import inert
from .._errors import InputError
from ._exercise import folded

MOST_BYTES = 20_000_000
_IDENTIFIERS = (
    *("id", "sis user id", "sis login id", "id number", "email address", "username"),
    *("student id", "student number", "email", "e-mail", "login"),  # in a teacher's own list
)
_FULL_NAMES = ("student", "name", "full name", "student name")
_EXPORT = "export the gradebook from Canvas or Moodle as CSV, with its headings in English"
# Grades such as "-" and "-2.5" and addresses must come back as they were, and can run nothing.
_HARMLESS = re.compile(r"[-+][\w.,%@+-]*")


class Roster:
    """Every cell is kept as text, so that leading zeros and existing grades come back unchanged."""

    def __init__(self, path: Path) -> None:
        self._delimiter, self._rows = _read(path)
        self._headings = headings = list(map(_heading, self._rows[0]))
        self._points: list[str] | None = None
        self.names: dict[int, str] = {}
        """Each student's name, by row."""
        self._rows_of: dict[str, set[int]] = defaultdict(set)
        for number, row in enumerate(self._rows[1:], 1):
            cells = dict(zip(headings[::-1], row[::-1], strict=True))  # the first of a heading
            identifiers = [cells[key] for key in _IDENTIFIERS if cells.get(key, "").strip()]
            full = [cells[key] for key in _FULL_NAMES if key in cells]
            if "student" in cells or (full and "first name" not in cells):
                name = full[0].strip()
                last, _, first = name.partition(",")
            else:
                first = cells.get("first name", "")
                last = cells.get("last name", cells.get("surname", ""))
                name = f"{first} {last}".strip()
            if folded(name) == "points possible" and not identifiers:
                self._points = row
            elif name or identifiers:
                self.names[number] = name or identifiers[0]
                for key in (name, f"{first} {last}", f"{last}, {first}", *identifiers):
                    self._rows_of[folded(key)].add(number)
        if not self.names:
            raise InputError(f"roster {str(path)!r} lists no student: {_EXPORT}")

    def find(self, typed: str) -> set[int]:
        """The rows whose full name, number, login or address this is."""
        return self._rows_of.get(folded(typed), set())

    def enter(self, person: int, title: str, score: int, out_of: int) -> str:
        """Add a score, or else say why not."""
        # Canvas adds a number to an assignment's name, and Moodle a kind and a display type.
        pattern = rf"([^:]+: )?{re.escape(_heading(title))}( \((\d+|real)\))?"
        columns = [at for at, text in enumerate(self._headings) if re.fullmatch(pattern, text)]
        if len(columns) > 1:
            return f"not entered: the roster has {len(columns)} columns for {title}"
        if not columns:
            columns = [len(self._headings)]
            self._headings.append(_heading(title))
            for row in self._rows:
                row.append("")
            self._rows[0][-1] = title
            if self._points:
                self._points[-1] = str(out_of)
        [column] = columns
        if self._points and (points := self._points[column].strip()) and not _is(points, out_of):
            return f"not entered: the roster's {title} is out of {points}, not {out_of}"
        if (there := self._rows[person][column].strip()) in {"", "-"}:
            self._rows[person][column] = str(score)
        elif not _is(there, score):
            return f"not entered: the roster already has the grade {there}, which is kept"
        return ""

    def text(self) -> str:
        file = io.StringIO()
        csv.writer(file, delimiter=self._delimiter).writerows(
            [cell if _HARMLESS.fullmatch(cell) else inert(cell) for cell in row]
            for row in self._rows
        )
        return file.getvalue()


def _heading(cell: str) -> str:
    return folded(cell.replace("_", " "))


def _is(cell: str, number: int) -> bool:
    return bool(re.fullmatch(rf"{number}([.,]0*)?", cell))


def _read(path: Path) -> tuple[str, list[list[str]]]:
    """The delimiter, and rows of equal length, the headings first."""
    name = f"roster {str(path)!r}"
    try:
        _checks.within_limit(f"the size of {name}", path.stat().st_size, MOST_BYTES, _EXPORT)
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{name} cannot be read ({error.strerror}): {_EXPORT}") from None
    try:
        text = content.decode(
            "utf-16" if content[:2] in {b"\xff\xfe", b"\xfe\xff"} else "utf-8-sig"
        )
    except UnicodeError:
        # A guess at the encoding could spoil names in the copy, which is then imported.
        raise InputError(f"{name} is not UTF-8 text: {_EXPORT}, or save it as CSV UTF-8") from None
    for delimiter in ",;\t":
        try:
            lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
            rows = [row for row in lines if any(map(str.strip, row))]
        except csv.Error:
            continue
        headings = set(map(_heading, rows[0])) if rows else set()
        if len(headings) > 1 and headings & set(_IDENTIFIERS):
            width = len(rows[0])
            if ragged := [row for row in rows if len(row) < width or any(row[width:])]:
                raise InputError(
                    f"{name} has {width} headings, but {len(ragged[0])} cells in the row "
                    f"{_checks.brief(ragged[0])}: export it again"
                )
            return delimiter, [row[:width] for row in rows]
    raise InputError(
        f"{name} must be a whole table, with a column ID, ID number or Email address named in its "
        f"first row: {_EXPORT}"
    )
