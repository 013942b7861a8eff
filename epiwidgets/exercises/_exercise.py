"""What an exercise is, and how an answer is marked."""

import copy
import hashlib
import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._checks import brief

Verdict = tuple[bool, str]

_MOST_VALUES = 10_000  # an answer is stored in the notebook


def plain(value: Any) -> Any:
    """An answer as JSON holds it: a number, a word, a truth value, None, or a list of these."""
    if hasattr(value, "tolist") and np.size(value) <= _MOST_VALUES:
        value = value.tolist()
    if isinstance(value, list | tuple) and len(value) <= _MOST_VALUES:
        return [plain(item) for item in value]
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, complex) and abs(value.imag) <= 1e-9 * abs(value):
        value = value.real  # NumPy returns even real eigenvalues as complex numbers
    if isinstance(value, numbers.Real):
        fits = abs(value) < 1e308  # type: ignore[operator]
        return float(value) if fits else brief(value)  # JSON has no NaN or infinity
    return f"<{type(value).__name__}>"


def matches(given: Any, expected: Any, tolerance: float) -> bool:
    """Whether two plain values agree: numbers to a relative tolerance, words in any case."""
    if isinstance(expected, list):
        return (
            isinstance(given, list)
            and len(given) == len(expected)
            and all(matches(*pair, tolerance) for pair in zip(given, expected, strict=True))
        )
    if isinstance(expected, str):
        return isinstance(given, str) and given.strip().casefold() == expected.casefold()
    if isinstance(expected, bool):
        return given == expected  # so 1 and 0 will do
    if type(given) is not type(expected):
        return False
    if isinstance(expected, float):
        return math.isclose(given, expected, rel_tol=tolerance, abs_tol=1e-9)
    return given == expected


def _shape(value: Any) -> str:
    if isinstance(value, list):
        return f"a list of {len(value)} values"
    return {float: "a number", bool: "True or False", str: "a word in quotes"}.get(type(value), "")


@dataclass(frozen=True)
class Exercise:
    """A question with numbers that differ between students.

    Texts are Markdown, in which <<name>> stands for one of the `numbers`; `expected` and each
    mistake take those numbers as keywords. If there are `cases`, the answer is a function:
    `expected` and each mistake are then called with the arguments of each case instead.

    Saved answers are marked against these definitions, so after a release neither `name`, nor
    `numbers`, nor `cases` may change: add a new exercise instead.
    """

    name: str
    title: str
    question: str
    expected: Callable[..., Any]
    hints: Sequence[str]
    explanation: str
    solution: str
    """Code that sets `answer`."""
    numbers: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    """The choices for each number. A student who gives no name gets the first."""
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    """Feedback → the wrong answer that earns it."""
    cases: Sequence[tuple[Any, ...]] = ()
    tolerance: float = 0.01

    def variant(self, student: str) -> dict[str, Any]:
        """A student's numbers: the same on every machine, however they space or case the name."""
        who = " ".join(unicodedata.normalize("NFKC", student).casefold().split())
        picked = {}
        for name, choices in self.numbers.items():
            digest = hashlib.sha256(f"{who}/{self.name}/{name}".encode(errors="replace")).digest()
            picked[name] = choices[int.from_bytes(digest) % len(choices) if who else 0]
        return picked

    def fill(self, text: str, student: str) -> str:
        picked = self.variant(student)
        return re.sub(r"<<(\w+)>>", lambda found: str(picked[found[1]]), text)

    def outputs(self, function: Callable[..., Any]) -> list[Any]:
        """What a function returns for each case. It gets copies, which it is free to change."""
        return [plain(function(*copy.deepcopy(case))) for case in self.cases]

    def answer_by(self, rule: Callable[..., Any], student: str) -> Any:
        """The plain answer that `expected`, or a mistake, leads this student to."""
        return self.outputs(rule) if self.cases else plain(rule(**self.variant(student)))

    def mark(self, answer: Any, student: str) -> Verdict:
        """Whether a plain answer is right, and what to tell the student."""
        expected = self.answer_by(self.expected, student)
        if matches(answer, expected, self.tolerance):
            return True, ""
        for advice, mistake in self.mistakes.items():
            if matches(answer, self.answer_by(mistake, student), self.tolerance):
                return False, self.fill(advice, student)
        if self.cases:
            return False, self._failed_case(answer, expected)
        if _shape(answer) != _shape(expected):
            return False, f"The answer should be {_shape(expected)}."
        if matches(answer, expected, 4 * self.tolerance):
            return False, "You are close: give three significant digits, and check each step."
        if isinstance(answer, float) and matches(answer / 100, expected, self.tolerance):
            return False, "That is 100 times too large: give a fraction, not a percentage."
        return False, "Open a hint, and try again."

    def _failed_case(self, answer: Any, expected: list[Any]) -> str:
        if not isinstance(answer, list) or len(answer) != len(expected):
            return "The answer should be your function itself: write its name without parentheses."
        case, given, right = next(
            (case, given, right)
            for case, given, right in zip(self.cases, answer, expected, strict=True)
            if not matches(given, right, self.tolerance)
        )
        arguments = ", ".join(_shown(argument) for argument in case)
        return (
            f"Given `{arguments}`, your function returns `{_shown(given)}`, not `{_shown(right)}`."
        )


def _shown(value: Any) -> str:
    """Short, and safe inside a Markdown code span."""
    if isinstance(value, list | tuple | np.ndarray):
        items = [_shown(item) for item in value[:8]] + ["…"] * (len(value) > 8)
        return f"[{', '.join(items)}]"
    return f"{value:.5g}" if isinstance(value, float) else brief(value).replace("`", "'")
