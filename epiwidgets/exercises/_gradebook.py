"""Marks saved notebooks again from the answers in their outputs. No notebook is ever run."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from .. import _checks
from .._course import lessons
from .._errors import InputError
from ._exercise import plain
from ._worksheet import FORMAT, RECORD_TYPE, exercises_of

_MOST_BYTES = 100_000_000
_ENDINGS = (".ipynb", ".ipynb.json", ".ipynb.txt")  # a browser may add to a download's name
_COLUMNS = ["file", "student", "lesson", "status", "score", "out_of"]
_OUTCOMES = ["correct", "wrong", "blank"]


def grade(folder: str | Path) -> pd.DataFrame:
    """A row for each notebook in a folder and its subfolders, and for each lesson in a notebook.

    `status` is "marked", or says why not. `correct`, `wrong` and `blank` name the exercises.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"folder {str(folder)!r} is not a folder: give one that holds notebooks")
    names = [name for name in handed_in(folder) if name.name.lower().endswith(_ENDINGS)]
    if not names:
        raise InputError(f"folder {str(folder)!r} holds no .ipynb file: unpack any archive first")
    rows = [{"file": name.as_posix()} | row for name in names for row in _rows(folder / name)]
    table = pd.DataFrame(rows, columns=[*_COLUMNS, *_OUTCOMES, "note"])
    texts = dict.fromkeys(["student", "lesson", *_OUTCOMES, "note"], "")
    return table.astype({"score": "Int64", "out_of": "Int64"}).fillna(texts)


def handed_in(folder: Path) -> list[Path]:
    """The files in a folder and its subfolders, less hidden ones such as Jupyter's checkpoints."""
    found = [path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir()]
    return sorted(name for name in found if not any(part[0] == "." for part in name.parts))


def _rows(path: Path) -> list[dict[str, Any]]:
    try:
        _checks.within_limit("its size in bytes", path.stat().st_size, _MOST_BYTES, "trim outputs")
        records = list(_records(json.loads(path.read_bytes())))
    except (OSError, ValueError, RecursionError) as error:
        return [{"status": "damaged", "note": f"cannot be read: {error}"}]
    except (KeyError, TypeError, AttributeError):
        return [{"status": "damaged", "note": "it is JSON, but not a notebook"}]
    if not records:
        return [{"status": "no answers", "note": "it was saved without the output of any check"}]
    usable, notes = [], []
    for record in records:
        if fault := _fault(record):
            notes.append(fault)
        else:
            usable.append(record)
    if not usable:
        return [{"status": "damaged", "note": "; ".join(dict.fromkeys(notes))}]
    return [
        _marked(lesson, [record for record in usable if record["lesson"] == lesson], notes)
        for lesson in dict.fromkeys(record["lesson"] for record in usable)
    ]


def _records(notebook: Any) -> Iterator[Any]:
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if RECORD_TYPE in output.get("data", {}):
                yield output["data"][RECORD_TYPE]


def _fault(record: Any) -> str:
    """Why a record cannot be marked, or nothing."""
    if isinstance(record, dict) and isinstance(version := record.get("format"), int):
        if version > FORMAT:
            return f"an answer has format {version}: upgrade epiwidgets to mark it"
        texts = [record.get(key) for key in ("lesson", "exercise", "student")]
        if "answer" in record and all(isinstance(text, str) for text in texts):
            lesson, name, _ = texts
            known = lesson in lessons() and name in exercises_of(lesson)
            return "" if known else f"exercise {name!r} of {lesson!r} is unknown"
    return "an answer's record is damaged"


def _marked(lesson: str, records: list[dict[str, Any]], notes: list[str]) -> dict[str, Any]:
    exercises = exercises_of(lesson)
    answered = [record for record in records if record["answer"] is not None]
    last = {record["exercise"]: record for record in answered}
    outcomes: dict[str, list[str]] = {outcome: [] for outcome in _OUTCOMES}
    for name, exercise in exercises.items():
        if name not in last:
            outcomes["blank"].append(name)
        else:
            correct, _ = exercise.mark(plain(last[name]["answer"]), last[name]["student"])
            outcomes["correct" if correct else "wrong"].append(name)
    students = list(dict.fromkeys(record["student"] for record in [*last.values()] or records))
    if len(students) > 1:
        notes = [*notes, "the answers were checked under different names"]
    return {
        "student": " / ".join(filter(None, students)),
        "lesson": lesson,
        "status": "marked",
        "score": len(outcomes["correct"]),
        "out_of": len(exercises),
        "note": "; ".join(dict.fromkeys(notes)),
    } | {outcome: " ".join(names) for outcome, names in outcomes.items()}
