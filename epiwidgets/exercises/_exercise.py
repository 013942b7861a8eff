"""What an exercise is, and how an answer is marked."""

from __future__ import annotations

import copy
import hashlib
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .. import _checks
from .._errors import InputError
from ._answers import kind, matches, plain, plain_like, shown, unfinished
from ._student_code import RETURNS_NOTHING, Endless, Watched

NOT_A_FUNCTION = "The answer should be your function itself: write its name without parentheses."
_SLOT = re.compile(r"<<(\w+)>>")


class Attempt(NamedTuple):
    """What came of checking an answer."""

    stored: Any
    """The plain answer, from which it can be marked again. None if it is blank."""
    correct: bool = False
    message: str = "Replace `...` with your answer, and run the cell again."
    details: str = ""
    """Markdown to show below the message."""


def folded(student: str) -> str:
    """A name, however it is spaced or cased."""
    return " ".join(unicodedata.normalize("NFKC", student).casefold().split())


def digest(student: str, *labels: str) -> int:
    """A number of a student's own, which is the same on every machine."""
    text = "/".join([folded(student), *labels])
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest())


def check_name_and_hints(name: str, hints: Sequence[str]) -> None:
    if not isinstance(name, str) or name.split() != [name]:
        raise InputError(f"name must be one word, such as 'ring', not {_checks.brief(name)}")
    if isinstance(hints, str):
        raise InputError(f"hints of {name!r} must be a list of texts: put [ ] around the one")


@dataclass(frozen=True)
class Exercise:
    """A question that checks its answer, with numbers that differ between students.

    Texts are Markdown, in which ``<<name>>`` stands for one of the `numbers`. Saved answers are
    marked against this definition, so once it is handed out, change it only in a new edition.

    Parameters
    ----------
    name : str
        One word, by which a `Worksheet` and the gradebook know it.
    title, question : str
        What the student reads.
    expected : callable
        Gives the right answer: a number, a word, a truth value, or a list of these. It takes the
        `numbers` as keywords or, if there are `cases`, the arguments of one case.
    hints : list of str
        Each is folded away until it is asked for.
    explanation, solution : str
        The worked solution: its reasoning, and code that sets ``answer``.
    numbers : dict
        The choices for each number. A student's name picks one; no name picks the first.
    mistakes : dict
        Maps advice to a function like `expected`, which gives the wrong answer that earns it.
    cases : list of tuple
        If given, the answer is a function, which is called with each of these arguments.
    tolerance : float
        The relative error that a number may have.

    Examples
    --------
    >>> ring = Exercise(
    ...     "ring", "A ring", "Everyone has <<k>> links, and δ = 1. What is the threshold?",
    ...     expected=lambda k: 1 / k, numbers={"k": (4, 6, 8)},
    ...     mistakes={"That is upside down.": lambda k: k},
    ... )
    >>> from epiwidgets.exercises import Worksheet
    >>> Worksheet("my_lesson", exercises=[ring]).check("ring", 4)
    ✘ Not yet. That is upside down.
    """

    name: str
    title: str
    question: str
    expected: Callable[..., Any]
    hints: Sequence[str] = ()
    explanation: str = ""
    solution: str = ""
    numbers: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    cases: Sequence[tuple[Any, ...]] = ()
    tolerance: float = 0.01

    def __post_init__(self) -> None:
        check_name_and_hints(self.name, self.hints)
        _checks.number("tolerance", self.tolerance)
        if not all(map(callable, [self.expected, *self.mistakes.values()])):
            raise InputError(
                f"expected and each mistake of {self.name!r} must be functions that give an "
                "answer, such as lambda: 0.25"
            )
        if not all(isinstance(case, tuple | list) for case in self.cases):
            raise InputError(f"each case of {self.name!r} must be a tuple of arguments, as (3,) is")
        for name, choices in self.numbers.items():
            if not hasattr(choices, "__len__") or isinstance(choices, str) or not len(choices):
                raise InputError(f"numbers[{name!r}] must list its choices, such as (4, 6, 8)")
        texts = [self.title, self.question, *self.hints, self.explanation, self.solution]
        if unknown := set(_SLOT.findall(" ".join([*texts, *self.mistakes]))) - set(self.numbers):
            raise InputError(f"{self.name!r} uses <<{min(unknown)}>>: add it to its numbers")

    def _variant(self, student: str) -> dict[str, Any]:
        return {
            name: choices[digest(student, self.name, name) % len(choices) if folded(student) else 0]
            for name, choices in self.numbers.items()
        }

    def _fill(self, text: str, student: str) -> str:
        picked = self._variant(student)
        return _SLOT.sub(lambda found: str(picked[found[1]]), text)

    def _answer_by(self, rule: Callable[..., Any], student: str) -> Any:
        """The plain answer that `expected`, or a mistake, leads this student to."""
        if self.cases:
            return [plain(rule(*copy.deepcopy(case))) for case in self.cases]
        return plain(rule(**self._variant(student)))

    def _is_right(self, stored: Any, student: str) -> bool:
        return matches(stored, self._answer_by(self.expected, student), self.tolerance)

    def _attempt(self, answer: Any, student: str) -> Attempt:
        if self.cases and callable(answer):
            function = Watched(answer)
            try:
                with function.time_limit():
                    answer = [function(*case) for case in self.cases]
            except (Exception, Endless) as error:
                return Attempt(f"<{type(error).__name__}>", False, function.explain(error))
            if all(output is None for output in answer):
                return Attempt(None, False, RETURNS_NOTHING)
        if unfinished(plain(answer)):
            return Attempt(None)
        expected = self._answer_by(self.expected, student)
        given = plain_like(answer, expected)
        if matches(given, expected, self.tolerance):
            return Attempt(given, True, "")
        return Attempt(given, False, self._advice(given, expected, student))

    def _advice(self, given: Any, expected: Any, student: str) -> str:
        for advice, mistake in self.mistakes.items():
            if matches(given, self._answer_by(mistake, student), self.tolerance):
                return self._fill(advice, student)
        if self.cases:
            return self._failed_case(given, expected)
        if kind(given) != kind(expected):
            return f"The answer should be {kind(expected)}."
        if matches(given, expected, 4 * self.tolerance):
            return "You are close: give three significant digits, and check each step."
        if isinstance(given, float) and matches(given / 100, expected, self.tolerance):
            return "That is 100 times too large: give a fraction, not a percentage."
        return "Open a hint, and try again." if self.hints else "Try again."

    def _failed_case(self, answer: Any, expected: list[Any]) -> str:
        if not isinstance(answer, list) or len(answer) != len(expected):
            return NOT_A_FUNCTION
        case, given, right = next(
            (case, given, right)
            for case, given, right in zip(self.cases, answer, expected, strict=True)
            if not matches(given, right, self.tolerance)
        )
        arguments = ", ".join(map(shown, case))
        return f"Given `{arguments}`, your function returns `{shown(given)}`, not `{shown(right)}`."
