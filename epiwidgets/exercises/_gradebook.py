"""Marks saved notebooks again from the answers in their outputs. No notebook is ever run."""

from __future__ import annotations

import runpy
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from .. import _checks
from .._course import lessons
from .._errors import InputError
from . import _notebook
from ._answers import plain
from ._editions import Exercises, by_name, exercises_of
from ._exercise import folded
from ._handed_in import handed_in
from ._notebook import Answer, Sheet
from ._roster import Roster

_OUTCOMES = ["correct", "wrong", "blank"]
_COLUMNS = ["file", "student", "lesson", "status", "score", "out_of", *_OUTCOMES, "note", "edition"]
_NUMBERS = ["score", "out_of", "edition"]


@dataclass
class _Row:
    status: str
    notes: list[str]
    file: str = ""
    names: list[str] = field(default_factory=list)
    """Each name that its answers were checked under. There should be one."""
    lesson: str = ""
    edition: int | None = None
    score: int | None = None
    out_of: int | None = None
    outcomes: dict[str, list[str]] = field(default_factory=dict)
    person: int | None = None
    """Its student's row in the roster."""

    def cells(self) -> dict[str, Any]:
        texts = {"student": " / ".join(filter(None, self.names))}
        texts["note"] = "; ".join(dict.fromkeys(self.notes))
        return vars(self) | texts | {key: " ".join(self.outcomes.get(key, [])) for key in _OUTCOMES}


def grade(
    folder: str | Path,
    exercises: Mapping[str, Any] | None = None,
    roster: str | Path | None = None,
) -> pd.DataFrame:
    """Mark the answers that are saved in notebooks, without running any.

    Parameters
    ----------
    folder : str or Path
        A folder or a zip of notebooks. Its subfolders, and the zips in it, are read too.
    exercises : dict, optional
        Your own exercises: ``{"my_lesson": [Exercise(...), ...]}``. For a lesson with several
        editions, give a dict of such lists by edition.
    roster : str or Path, optional
        A gradebook that Canvas or Moodle exported as CSV. It is only read.

    Returns
    -------
    pandas.DataFrame
        A row for each lesson in each notebook. ``status`` is "marked", or says why not;
        ``correct``, ``wrong`` and ``blank`` name the exercises; ``note`` says what needs a look.
        ``attrs["left_out"]`` lists the work that is no notebook. With a `roster`, a column
        ``roster`` names each row's student there, those with no notebook get a row too, and
        ``attrs["roster"]`` is the text of its copy with the scores added, ready to import.

    Examples
    --------
    >>> import tempfile, nbformat
    >>> from epiwidgets.exercises import Worksheet
    >>> from IPython.core.formatters import DisplayFormatter
    >>> shown, _ = DisplayFormatter().format(Worksheet("00_start_here").check("star", 0.2))
    >>> cell = nbformat.v4.new_code_cell(outputs=[nbformat.v4.new_output("display_data", shown)])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     nbformat.write(nbformat.v4.new_notebook(cells=[cell]), f"{folder}/work.ipynb")
    ...     print(grade(folder)[["file", "score", "out_of", "correct"]])
             file  score  out_of correct
    0  work.ipynb      1       5    star
    """
    find = cache(partial(_exercises, _checked({} if exercises is None else exercises)))
    people = None if roster is None else Roster(Path(roster))
    rows, left_out = [], []
    for name, content in handed_in(Path(folder)):
        if content is None:
            left_out.append(name)
            continue
        for row in _rows(content, find):
            row.file = name
            rows.append(row)
    if not rows:
        others = f", only {_checks.brief(left_out)}" if left_out else ""
        raise InputError(f"folder {str(folder)!r} holds no .ipynb file{others}")
    single = _check_names(rows, people)
    if people:
        _enter(single, people)
        found = {row.person for row in rows}
        rows += [_Row("no notebook", [], person=one) for one in people.names if one not in found]
    table = pd.DataFrame([row.cells() for row in rows], columns=_COLUMNS)
    table = table.astype(dict.fromkeys(_NUMBERS, "Int64"))
    table.attrs["left_out"] = left_out
    if people:
        table["roster"] = ["" if row.person is None else people.names[row.person] for row in rows]
        table.attrs["roster"] = people.text()
    return table


def report(table: pd.DataFrame) -> list[str]:
    """A line for each thing in a gradebook that a teacher should look into."""
    noted = table[table.note != ""]
    lines = [f"{file}: {note}" for file, note in zip(noted.file, noted.note, strict=True)]
    if "roster" in table and (absent := table.roster[table.status == "no notebook"].tolist()):
        lines.append(f"No notebook was matched to: {'; '.join(absent)}")
    if left_out := table.attrs["left_out"]:
        lines.append(f"Left out, since they are not notebooks: {', '.join(left_out)}")
    return [_checks.printable(line).replace("\n", " ") for line in dict.fromkeys(lines)]


def exercises_in(path: Path) -> Mapping[str, Any]:
    """Run a teacher's file for its `exercises`. A mere list belongs to the lesson of its name."""
    if not path.is_file():
        raise InputError(f"there is no file {str(path)!r}: give the .py file with your exercises")
    sys.path.insert(0, beside := str(path.resolve().parent))  # it may import its neighbors
    try:
        names = runpy.run_path(str(path))
    except Exception as error:
        raise InputError(
            f"{path} raised {type(error).__name__}: {error}. Run it with Python to see where"
        ) from error
    finally:
        sys.path.remove(beside)
    for found in (names.get("exercises"), names.get("EXERCISES")):
        if isinstance(found, Mapping) and all(isinstance(key, str) for key in found):
            return found
        if isinstance(found, list | tuple | Mapping):
            return {path.stem: found}
    raise InputError(f'{path} must set exercises = {{"my_lesson": [Exercise(...), ...]}}')


def _checked(own: Any) -> Mapping[str, Any]:
    if not isinstance(own, Mapping) or not all(isinstance(lesson, str) for lesson in own):
        raise InputError(
            'exercises must be a dict by lesson, such as {"my_lesson": [Exercise(...)]}, '
            f"not {_checks.brief(own)}"
        )
    for listed in own.values():
        for edition in listed.values() if isinstance(listed, Mapping) else [listed]:
            by_name(edition)
    return own


def _exercises(own: Mapping[str, Any], sheet: Sheet) -> tuple[Sheet, Exercises] | str:
    """A sheet with the edition that it means, and its exercises; or else why they are not known."""
    if sheet.lesson not in (own if sheet.own else lessons()):
        advice = ": give its exercises, as with --exercises FILE.py" if sheet.own else ""
        return f"lesson {sheet.lesson!r} is unknown{advice}"
    try:
        edition, found = exercises_of(sheet.lesson, sheet.edition, own if sheet.own else None)
    except InputError:
        advice = "add it to your exercises" if sheet.own else "upgrade epiwidgets to mark it"
        return f"edition {sheet.edition} of {sheet.lesson!r} is unknown: {advice}"
    return sheet._replace(edition=edition), found


def _rows(content: Callable[[], bytes], find: Callable[[Sheet], Any]) -> list[_Row]:
    try:
        answers, notes, opened = _notebook.read(content())
    except InputError as error:
        return [_Row("damaged", [str(error)])]
    by_sheet: dict[Sheet, list[Answer]] = defaultdict(list)
    for answer in answers:
        if isinstance(found := find(answer.sheet), str):
            notes.append(found)
        elif answer.exercise not in found[1]:
            notes.append(f"exercise {answer.exercise!r} of {answer.sheet.lesson!r} is unknown")
        else:
            by_sheet[found[0]].append(answer)
    typed = {find(s)[0]: name for s, name in opened.items() if not isinstance(find(s), str)}
    if not by_sheet:
        status = "damaged" if notes else "no answers"
        notes = notes or ["it was saved without the output of any check"]
        return [
            _Row(status, [*notes], "", [name], s.lesson, s.edition, out_of=len(find(s)[1]))
            for s, name in typed.items()
        ] or [_Row(status, notes, names=list(opened.values())[:1])]
    rows = {
        sheet: _marked(find(sheet)[1], given, typed.get(sheet), notes)
        for sheet, given in by_sheet.items()
    }
    # A change of edition leaves blank outputs of the other behind, which are no second attempt.
    tried = {s for s, given in by_sheet.items() if any(a.stored is not None for a in given)}
    begun = {sheet.lesson for sheet in tried}
    return [row for sheet, row in rows.items() if sheet in tried or sheet.lesson not in begun]


def _marked(
    exercises: Exercises, answers: list[Answer], typed: str | None, notes: list[str]
) -> _Row:
    last = {answer.exercise: answer for answer in answers if answer.stored is not None}
    sheet = answers[0].sheet
    row = _Row("marked", [*notes], lesson=sheet.lesson, edition=sheet.edition)
    row.outcomes = {outcome: [] for outcome in _OUTCOMES}
    for name, exercise in exercises.items():
        if name in last:
            right = exercise._is_right(plain(last[name].stored), last[name].student)
            row.outcomes["correct" if right else "wrong"].append(name)
        else:
            row.outcomes["blank"].append(name)
    row.score, row.out_of = len(row.outcomes["correct"]), len(exercises)
    names = [answer.student for answer in last.values() or answers]
    row.names = list({folded(name): name for name in names}.values())
    if typed and not last:
        row.names = [typed]  # the blanks may be those that the lesson was handed out with
    elif typed and folded(typed) not in map(folded, names):
        row.notes.append(f"the name {typed!r} was typed, but no answer was checked under it")
    if len(row.names) > 1:
        row.notes.append("the answers were checked under different names")
    return row


def _check_names(rows: list[_Row], people: Roster | None) -> list[_Row]:
    """Spell each name one way, and note each doubt. Returns the rows that leave none."""
    spelling: dict[str, str] = {}
    work: dict[tuple[object, str], list[_Row]] = defaultdict(list)
    for row in rows:
        row.names = [spelling.setdefault(folded(name), name) for name in row.names]
        if len(row.names) != 1:
            continue
        if not (name := folded(row.names[0])):
            row.notes.append("no name was given")
            continue
        if people:
            if len(found := people.find(name)) == 1:
                [row.person] = found
            else:
                row.notes.append(
                    f"{row.names[0]!r} fits {len(found) or 'none'} of the roster's students"
                )
        work[name if row.person is None else row.person, row.lesson].append(row)
    for same in work.values():
        for row in same:
            if others := [other.file for other in same if other is not row]:
                more = f" and {len(others) - 3} more" if len(others) > 3 else ""
                row.notes.append(f"the same student is named in {', '.join(others[:3])}{more}")
    return [same[0] for same in work.values() if len(same) == 1]


def _enter(rows: list[_Row], people: Roster) -> None:
    """Put the scores in the roster, with a column for each lesson and edition."""
    rows = [row for row in rows if row.person is not None and row.score is not None]
    editions = defaultdict(set)
    for row in rows:
        editions[row.lesson].add(row.edition)
    for row in rows:
        title = row.lesson + (f" edition {row.edition}" if len(editions[row.lesson]) > 1 else "")
        if doubt := people.enter(row.person, title, row.score, row.out_of):  # type: ignore[arg-type]
            row.notes.append(doubt)
