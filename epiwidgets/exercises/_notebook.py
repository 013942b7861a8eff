"""What a saved notebook holds: its stored answers, and the worksheets that its code opens."""

import ast
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import InputError

RECORD_TYPE = "application/vnd.epiwidgets.answer+json"
FORMAT = 2
_ARGUMENTS = ("lesson", "student", "edition", "exercises")
_LONGEST_CELL = 100_000  # letters; parsing takes hundreds of bytes for each


class Sheet(NamedTuple):
    """Which exercises a worksheet has."""

    lesson: str
    edition: int = 1
    own: bool = False
    """Whether they are a teacher's, and not the course's."""


class Answer(NamedTuple):
    sheet: Sheet
    exercise: str
    student: str
    stored: Any


class Notebook(NamedTuple):
    answers: list[Answer]
    faults: list[str]
    """Why other records could not be read."""
    opened: dict[Sheet, str]
    """The name that is typed into each `Worksheet(...)`, whether or not its cell was run."""


def record(answer: Answer) -> dict[str, Any]:
    """An answer as it is stored: in format 1, which every release marks, if that will do."""
    sheet = answer.sheet
    stored = {
        "format": 1,
        "lesson": sheet.lesson,
        "exercise": answer.exercise,
        "student": answer.student,
        "answer": answer.stored,
    }
    if sheet != Sheet(sheet.lesson):
        stored |= {"format": FORMAT, "edition": sheet.edition, "own": sheet.own}
    return stored


def read(content: bytes) -> Notebook:
    notebook = Notebook([], [], {})
    try:
        for cell in json.loads(content)["cells"]:
            if cell.get("cell_type") == "code":
                notebook.opened.update(_opened("".join(cell.get("source", ""))))
            for output in cell.get("outputs", []):
                if RECORD_TYPE in output.get("data", {}):
                    found = _answer(output["data"][RECORD_TYPE])
                    if isinstance(found, Answer):
                        notebook.answers.append(found)
                    else:
                        notebook.faults.append(found)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not a whole notebook ({error}): ask for it again") from None
    except (KeyError, TypeError, AttributeError):
        raise InputError("it is JSON, but not a notebook") from None
    return notebook


def edition_of(path: Path) -> int | None:
    """The edition that a notebook's code asks for. None if it opens no worksheet, or is damaged."""
    try:
        return max((sheet.edition for sheet in read(path.read_bytes()).opened), default=None)
    except (OSError, InputError):
        return None


def _answer(stored: Any) -> Answer | str:
    """A record's answer, or else why it has none."""
    if isinstance(stored, dict) and isinstance(version := stored.get("format"), int):
        if version > FORMAT:
            return f"an answer has format {version}: upgrade epiwidgets to mark it"
        if version < 2:
            stored = stored | {"edition": 1, "own": False}
        kinds = {"lesson": str, "edition": int, "own": bool, "exercise": str, "student": str}
        if "answer" in stored and all(isinstance(stored.get(k), kinds[k]) for k in kinds):
            sheet = Sheet(stored["lesson"], stored["edition"], stored["own"])
            return Answer(sheet, stored["exercise"], stored["student"], stored["answer"])
    return "an answer's record is damaged"


def _opened(source: str) -> Iterator[tuple[Sheet, str]]:
    if "Worksheet" not in source or len(source) > _LONGEST_CELL:
        return
    python = [line for line in source.splitlines() if not line.startswith(("%", "!"))]
    try:
        tree = ast.parse("\n".join(python))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return
    for call in ast.walk(tree):
        if isinstance(call, ast.Call) and "Worksheet" in (
            getattr(call.func, "id", ""),
            getattr(call.func, "attr", ""),
        ):
            nodes: dict[Any, Any] = dict(zip(_ARGUMENTS, call.args, strict=False))
            nodes |= {keyword.arg: keyword.value for keyword in call.keywords}
            given = {k: n.value if isinstance(n, ast.Constant) else n for k, n in nodes.items()}
            lesson, edition = given.get("lesson"), given.get("edition", 1)
            if isinstance(lesson, str) and isinstance(edition, int):
                student = given.get("student", "")
                name = str(student).strip() if isinstance(student, str | int) else ""
                yield Sheet(lesson, edition, given.get("exercises") is not None), name
