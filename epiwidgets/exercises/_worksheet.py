"""The exercises of one lesson, as a student meets them in a notebook."""

import numbers
import textwrap
from dataclasses import dataclass
from typing import Any

from .. import _checks
from .._course import lessons, module_of
from .._errors import InputError
from ._exercise import Exercise, plain

RECORD_TYPE = "application/vnd.epiwidgets.answer+json"
FORMAT = 1

_HEADLINES = {"correct": "✔ Correct.", "wrong": "✘ Not yet.", "blank": "Not answered yet."}


def exercises_of(lesson: str) -> dict[str, Exercise]:
    module = module_of(_checks.choice("lesson", lesson, lessons()), "exercises")
    return {exercise.name: exercise for exercise in module._EXERCISES}


@dataclass(frozen=True, repr=False)
class _Page:
    """Markdown to show. Its plain form is only its first line."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown.partition("\n")[0].strip("*")

    def _repr_markdown_(self) -> str:
        return self.markdown


@dataclass(frozen=True, repr=False)
class Feedback:
    """The result of a check. Showing it stores the answer in the notebook, for marking."""

    status: str
    """One of "correct", "wrong" and "blank"."""
    message: str
    _record: dict[str, Any]

    @property
    def correct(self) -> bool:
        return self.status == "correct"

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"{_HEADLINES[self.status]} {self.message}".strip()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {
            "text/markdown": f"> **{_HEADLINES[self.status]}** {self.message}",
            RECORD_TYPE: self._record,
        }


class Worksheet:
    """A lesson's exercises. A `student`'s name or number picks their own numbers.

    >>> sheet = Worksheet("00_start_here", student="")
    >>> sheet.check("ring", ...)
    Not answered yet. Replace `...` with your answer, and run the cell again.
    """

    def __init__(self, lesson: str, student: str | int = "") -> None:
        if not isinstance(student, str | numbers.Integral):
            raise InputError(
                f"student must be a name or a whole number, not {_checks.brief(student)}"
            )
        self._exercises = exercises_of(lesson)
        self.lesson, self.student = lesson, str(student).strip()

    @property
    def names(self) -> list[str]:
        """The exercises, in order."""
        return list(self._exercises)

    def ask(self, name: str) -> object:
        """The question, with its hints folded away."""
        exercise = self._find(name)
        parts = [f"**Exercise {self.names.index(name) + 1}. {exercise.title}**", exercise.question]
        parts += [
            f"<details><summary>Hint {number}</summary>\n\n{_tidy(hint)}\n\n</details>"
            for number, hint in enumerate(exercise.hints, 1)
        ]
        parts.append(f'For the worked solution, run `sheet.solution("{name}")`.')
        return self._page(exercise, parts)

    def solution(self, name: str) -> object:
        """The worked solution, with this student's numbers."""
        exercise = self._find(name)
        code = f"```python\n{_tidy(exercise.solution)}\n```"
        return self._page(exercise, [f"**Solution. {exercise.title}**", exercise.explanation, code])

    def check(self, name: str, answer: Any) -> Feedback:
        """Mark an answer. Leave this as the last line of its cell, so that the result is saved."""
        exercise = self._find(name)
        given, trouble = _evaluate(exercise, answer)
        if given is None:
            status, message = "blank", "Replace `...` with your answer, and run the cell again."
        else:
            correct, message = exercise.mark(given, self.student)
            status = "correct" if correct else "wrong"
        record = {
            "format": FORMAT,
            "lesson": self.lesson,
            "exercise": name,
            "student": self.student,
            "answer": given,
        }
        return Feedback(status, trouble or message, record)

    def __repr__(self) -> str:
        return f"Worksheet({self.lesson!r}, student={self.student!r})"

    def _find(self, name: str) -> Exercise:
        return self._exercises[_checks.choice("name", name, self._exercises)]

    def _page(self, exercise: Exercise, parts: list[str]) -> _Page:
        return _Page(exercise.fill("\n\n".join(map(_tidy, parts)), self.student))


def _tidy(text: str) -> str:
    return textwrap.dedent(text).strip()


def _evaluate(exercise: Exercise, answer: Any) -> tuple[Any, str]:
    """The plain answer (None if blank), and what went wrong in a student's function."""
    if exercise.cases and callable(answer):
        try:
            outputs = exercise.outputs(answer)
        except Exception as error:
            said = " ".join(f"{type(error).__name__}: {error}".replace("`", "'").split())[:300]
            return f"<{type(error).__name__}>", f"Your function raised `{said}`"
        if all(output is None for output in outputs):
            return None, "Your function returns nothing: finish it, and end it with `return`."
        given = outputs
    else:
        given = plain(answer)
    return (None if _unfinished(given) else given), ""


def _unfinished(given: Any) -> bool:
    if isinstance(given, list):
        return bool(given) and all(map(_unfinished, given))
    return given is None or given == plain(...)
