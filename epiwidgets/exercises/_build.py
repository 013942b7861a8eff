"""An exercise in which the student builds a function, which is checked in steps."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from .._errors import InputError
from . import _student_code
from ._answers import plain, unfinished
from ._exercise import NOT_A_FUNCTION, Attempt, check_name_and_hints, digest
from ._overlay import overlay
from ._step import MOST_STEPS, Outcome, Step

Mistake = Callable[..., Any] | tuple[str, ...]


@dataclass(frozen=True)
class Build:
    """An exercise whose answer is a function, written from a scaffold and checked in steps.

    The feedback ticks off the steps, names the mistake if it is a known one, and draws the
    function's output over the right one. It is worth one point, for passing every step.

    Parameters
    ----------
    name : str
        One word, by which a `Worksheet` and the gradebook know it.
    title, question : str
        What the student reads, in Markdown.
    scaffold : str
        The code to start from, with ``...`` for each gap. Left as it is, it counts as blank.
    steps : list of Step
        From one to nine checks, the simplest first. Checking stops at the first that fails.
    hints : list of str
        Each is folded away until it is asked for.
    explanation, solution : str
        The worked solution: its reasoning, and code that sets ``answer`` to the function.
    mistakes : dict
        Maps advice to the wrong function that earns it, or to ``(right, wrong, ...)``: pieces
        of the solution's code, each followed by what the mistake has in its place.
    draw : callable, optional
        ``draw(ax, function)`` puts a function that has passed to use, on matplotlib axes. It is
        not marked, so it may simulate.

    Examples
    --------
    >>> from epiwidgets.exercises import Step, Worksheet
    >>> wait = Build(
    ...     "wait", "Waiting", "Draw the time until an event of the given rate.",
    ...     scaffold="def wait(rate, rng): return ...",
    ...     steps=[Step("Half-life", lambda f, rng: f(2, rng) < 0.3466, lambda: 0.5, runs=500)],
    ...     solution="answer = lambda rate, rng: rng.exponential(1 / rate)",
    ...     mistakes={"NumPy takes the mean, not the rate.": ("1 / rate", "rate")},
    ... )
    >>> sheet = Worksheet("my_lesson", exercises=[wait])
    >>> sheet.check("wait", lambda rate, rng: rng.exponential(rate))
    ✘ Not yet. Step 1: NumPy takes the mean, not the rate.
    """

    name: str
    title: str
    question: str
    scaffold: str
    steps: Sequence[Step]
    hints: Sequence[str] = ()
    explanation: str = ""
    solution: str = ""
    mistakes: Mapping[str, Mistake] = field(default_factory=dict)
    draw: Callable[..., object] | None = None

    def __post_init__(self) -> None:
        check_name_and_hints(self.name, self.hints)
        steps = self.steps if isinstance(self.steps, Sequence) else ()
        if not 1 <= len(steps) <= MOST_STEPS or not all(isinstance(s, Step) for s in steps):
            raise InputError(f"steps of {self.name!r} must be a list of 1 to {MOST_STEPS} Steps")
        try:
            compile(textwrap.dedent(self.scaffold), "scaffold", "exec")
        except SyntaxError as error:
            raise InputError(f"the scaffold of {self.name!r} must be Python: {error}") from None
        for mistake in self.mistakes.values():
            if not callable(mistake):
                self._edited(mistake)

    def _edited(self, edits: tuple[str, ...]) -> str:
        code = textwrap.dedent(self.solution)
        if not isinstance(edits, tuple | list) or not edits or len(edits) % 2:
            raise InputError(f"a mistake of {self.name!r} must be a function or (right, wrong)")
        for right, wrong in zip(edits[::2], edits[1::2], strict=True):
            if (count := code.count(right)) != 1:
                raise InputError(
                    f"a mistake of {self.name!r} replaces {right!r}, which its solution has "
                    f"{count} times: give a piece that it has once"
                )
            code = code.replace(right, wrong)
        return code

    def _mistaken(self, advice: str) -> Callable[..., Any]:
        mistake = self.mistakes[advice]
        return mistake if callable(mistake) else _student_code.run(self._edited(mistake))

    @cached_property
    def _outcome_of(self) -> Callable[..., Outcome]:
        """What a mistake does in a step, over a number of runs. Each is worked out only once."""
        return cache(lambda advice, at, runs: self.steps[at]._try(self._mistaken(advice), at, runs))

    def _fill(self, text: str, student: str) -> str:
        return text  # all students build the same

    def _is_right(self, stored: Any, student: str) -> bool:
        return (
            isinstance(stored, list)
            and len(stored) == len(self.steps)
            and all(step._passes(values) for step, values in zip(self.steps, stored, strict=True))
        )

    def _attempt(self, answer: Any, student: str) -> Attempt:
        blank = Attempt(None, False, "Fill in each `...`, and run the cell again.")
        if not callable(answer):
            given = plain(answer)
            return blank if unfinished(given) else Attempt("<no function>", False, NOT_A_FUNCTION)
        if _student_code.is_untouched(answer, self.scaffold):
            return blank

        @cache
        def theirs(at: int) -> Outcome:
            return self.steps[at]._try(answer, digest(student, self.name, str(at)))

        count = len(self.steps)
        passed = next(
            (i for i, s in enumerate(self.steps) if not s._passes(theirs(i).values)), count
        )
        last = min(passed, count - 1)
        step, outcome = self.steps[last], theirs(last)
        if passed == count:
            message = "Your function passes every step."
        elif gap := _student_code.first_gap(answer):
            said = outcome.trouble or step._difference(outcome)
            message = f"Step {last + 1}: Line {gap} still has `...` to fill in. {said}"
        else:
            said = outcome.trouble or self._diagnosis(theirs, last)
            message = f"Step {last + 1}: {said or f'{step._difference(outcome)} {step.advice}'}"
        marks = ["✔"] * passed + ["✘"] + ["○"] * count
        ticks = [f"{i + 1}. {marks[i]} {step.title}" for i, step in enumerate(self.steps)]
        picture = overlay(step, outcome, self.draw if passed == count else None, answer)
        stored = [theirs(at).values for at in range(last + 1)]
        return Attempt(stored, passed == count, message.strip(), "\n".join([*ticks, "", picture]))

    def _diagnosis(self, theirs: Callable[[int], Outcome], failed: int) -> str:
        """The advice for the mistake that behaves most like a student's function, if any does."""

        def distance(advice: str, at: int, share: int = 1) -> float:
            step = self.steps[at]
            runs = step.runs and max(step.runs // share, 100)
            return step._distance(theirs(at), self._outcome_of(advice, at, runs))

        step = self.steps[failed]
        from_right = step._distance(theirs(failed), Outcome(step._right))
        alike = {
            advice: distance(advice, failed)
            for advice in self.mistakes
            # A tenth of the runs rules out most, and spares the student's time.
            if distance(advice, failed, 10) <= 2 and distance(advice, failed) <= 1
            if distance(advice, failed) < from_right / 2
        }
        # A mistake must have passed the earlier steps too. Later ones only tell rivals apart.
        for at in range(len(self.steps)):
            if at < failed or (at > failed and len(alike) > 1):
                further = {advice: max(far, distance(advice, at)) for advice, far in alike.items()}
                alike = {advice: far for advice, far in further.items() if far <= 1}
        return min(alike, key=alike.__getitem__, default="")
