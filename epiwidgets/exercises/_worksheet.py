"""The exercises of one lesson, as a student meets them in a notebook."""

from __future__ import annotations

import numbers
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .. import _checks
from .._errors import InputError
from ._build import Build
from ._editions import exercises_of
from ._exercise import Exercise
from ._notebook import RECORD_TYPE, Answer, Sheet, record

_HEADLINES = {"correct": "✔ Correct.", "wrong": "✘ Not yet.", "blank": "Not answered yet."}


@dataclass(frozen=True, repr=False)
class _Page:
    """Markdown to show. Its plain form is only its first line."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown.partition("\n")[0].strip("*")

    def _repr_markdown_(self) -> str:
        return self.markdown


@dataclass(frozen=True, repr=False)
class _Question(_Page):
    """A question's page, with its parts for those who lay it out otherwise."""

    question: str
    hints: list[str]
    scaffold: str
    solution: str


@dataclass(frozen=True, repr=False)
class Feedback:
    """What `Worksheet.check` returns. Showing it stores the answer in the notebook, for marking.

    Parameters
    ----------
    status : {"correct", "wrong", "blank"}
        The verdict. The feedback is true, as its ``correct`` is, only for the first.
    message : str
        Advice, in Markdown.

    Examples
    --------
    >>> feedback = Worksheet("00_start_here").check("star", 20)
    >>> feedback.status, feedback.message
    ('wrong', 'That is 100 times too large: give a fraction, not a percentage.')
    """

    status: str
    message: str
    _record: dict[str, Any]
    _details: str = ""

    @property
    def correct(self) -> bool:
        """Whether the answer is right."""
        return self.status == "correct"

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"{_HEADLINES[self.status]} {self.message}".strip()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        verdict = f"> **{_HEADLINES[self.status]}** {self.message}"
        return {
            "text/markdown": "\n\n".join(filter(None, [verdict, self._details])),
            RECORD_TYPE: self._record,
        }


class Worksheet:
    """A lesson's exercises, with one student's numbers.

    Parameters
    ----------
    lesson : str
        A lesson of the course, such as "00_start_here", or any name for one of your own.
    student : str or int
        A name or number, which picks the student's own numbers and labels their marks.
    edition : int
        Which edition of the exercises the notebook was written for.
    exercises : list of Exercise or Build, optional
        Your own, in place of the course's; or a dict of such lists by edition. Give `grade`
        the same.

    Examples
    --------
    >>> sheet = Worksheet("00_start_here", student="")
    >>> sheet.check("ring", ...)
    Not answered yet. Replace `...` with your answer, and run the cell again.
    """

    def __init__(
        self,
        lesson: str,
        student: str | int = "",
        edition: int = 1,
        exercises: Sequence[Exercise | Build] | Mapping[int, Any] | None = None,
    ) -> None:
        if not isinstance(student, str | numbers.Integral):
            raise InputError(
                f"student must be a name or a whole number, not {_checks.brief(student)}"
            )
        if not isinstance(lesson, str) or not lesson.strip():
            raise InputError(f"lesson must be a name, not {_checks.brief(lesson)}")
        self.edition, self._exercises = exercises_of(lesson, edition, exercises)
        self.lesson, self.student = lesson, str(student).strip()
        self._own = exercises is not None

    @property
    def names(self) -> list[str]:
        """The exercises' names, in order."""
        return list(self._exercises)

    @property
    def exercises(self) -> list[Exercise | Build]:
        """The exercises themselves, from which to make a worksheet of your own."""
        return list(self._exercises.values())

    def ask(self, name: str) -> object:
        """The question, with its hints folded away.

        Parameters
        ----------
        name : str
            One of `names`.

        Returns
        -------
        object
            A page, which shows itself as the last line of a cell.

        Examples
        --------
        >>> Worksheet("00_start_here").ask("star")
        Exercise 2. One hub
        """
        exercise, scaffold = self._find(name), ""
        title = f"**Exercise {self.names.index(name) + 1}. {exercise.title}**"
        question = self._text(exercise, title, exercise.question)
        hints = [self._text(exercise, hint) for hint in exercise.hints]
        folds = {f"Hint {number}": hint for number, hint in enumerate(hints, 1)}
        if isinstance(exercise, Build):
            steps = (f"{number}. {step.title}" for number, step in enumerate(exercise.steps, 1))
            question += "\n\nIt is checked in these steps:\n\n" + "\n".join(steps)
            scaffold = _tidy(exercise.scaffold)
            folds["The starting code, should you need it again"] = _code(scaffold)
        parts = [question]
        parts += [
            f"<details><summary>{label}</summary>\n\n{text}\n\n</details>"
            for label, text in folds.items()
        ]
        if exercise.solution or exercise.explanation:
            parts.append(f'For the worked solution, run `sheet.solution("{name}")`.')
        return _Question("\n\n".join(parts), question, hints, scaffold, self._worked(exercise))

    def solution(self, name: str) -> object:
        """The worked solution, with this student's numbers.

        Parameters
        ----------
        name : str
            One of `names`.

        Returns
        -------
        object
            A page, which shows itself as the last line of a cell.

        Examples
        --------
        >>> Worksheet("00_start_here").solution("star")
        Solution. One hub
        """
        return _Page(self._worked(self._find(name)))

    def check(self, name: str, answer: Any) -> Feedback:
        """Mark an answer. Leave this as the last line of its cell, so that the result is saved.

        Parameters
        ----------
        name : str
            One of `names`.
        answer : object
            A number, a word, a list or a function, as the question asks. ``...`` is a blank.

        Returns
        -------
        Feedback
            The verdict, with advice.

        Examples
        --------
        >>> Worksheet("00_start_here").check("star", 0.2)
        ✔ Correct.
        """
        stored, correct, message, details = self._find(name)._attempt(answer, self.student)
        given = Answer(Sheet(self.lesson, self.edition, self._own), name, self.student, stored)
        status = "blank" if stored is None else "correct" if correct else "wrong"
        return Feedback(status, message, record(given), details)

    def __repr__(self) -> str:
        edition = f", edition={self.edition}" if self.edition > 1 else ""
        return f"Worksheet({self.lesson!r}, student={self.student!r}{edition})"

    def _find(self, name: str) -> Exercise | Build:
        return self._exercises[_checks.choice("name", name, self._exercises)]

    def _text(self, exercise: Exercise | Build, *parts: str) -> str:
        return exercise._fill("\n\n".join(map(_tidy, filter(None, parts))), self.student)

    def _worked(self, exercise: Exercise | Build) -> str:
        code = exercise.solution and _code(exercise.solution)
        explanation = exercise.explanation or ("" if code else "None is given.")
        return self._text(exercise, f"**Solution. {exercise.title}**", explanation, code)


def _tidy(text: str) -> str:
    return textwrap.dedent(text).strip()


def _code(text: str) -> str:
    return f"```python\n{_tidy(text)}\n```"
