"""A question that covers an explorer until the student has committed to a guess."""

from __future__ import annotations

import base64
import math
import re
from collections.abc import Callable, Sequence
from html import escape
from inspect import cleandoc
from typing import Any, Self

import ipywidgets

from ... import _checks
from ..._errors import InputError
from ..colors import ORANGE
from ._controls import button, is_slider, label_of, move, row, stops_of, written
from ._explorer import Explorer
from ._lifetime import parts_of, replace_earlier
from ._lines import Rule
from ._theme import STYLE

MIME = "application/vnd.epiwidgets.prediction+json"

# A question with its options → the guess, or None if it was skipped. It outlives the widgets.
_guesses: dict[tuple[str, ...], Any] = {}


class Prediction(ipywidgets.VBox):
    """A question that covers an explorer until the student guesses, or skips.

    The explorer then appears, under the guess and the answer. The explanation stays folded until
    it is asked for. Nothing waits for the student, and a guess is kept for as long as the kernel
    runs. A saved notebook shows the question, with the picture and the answer folded.

    Parameters
    ----------
    question : str
        Markdown, with formulas between dollar signs. HTML in it stays text.
    options : list of str, or a slider
        The choices, as plain text; or a `slider` or `log_slider` on which to set a number.
    explorer : Explorer
        It should open on the setting that the question asks about.
    answer : str, float or function
        One of the choices, or a number; or a function that works it out from the explorer.
    explanation : str or function
        Markdown; or a function that writes it from the explorer.
    axis : str, optional
        The label of one of the explorer's axes. A number that is guessed is drawn across it.
    hold_answer : bool
        Fold the answer away with the explanation, where finding it is the student's task.

    Attributes
    ----------
    guess : str, float or None
        None until a guess is made, and after a skip.
    covered : bool
        Whether the explorer is still out of sight.

    Examples
    --------
    >>> from epiwidgets.widgets import Prediction, slider, start_here
    >>> prediction = Prediction(
    ...     "At which infection rate is the karate club's threshold?",
    ...     slider("infection rate β", 0, 0, 1, 0.01),
    ...     start_here.Outbreak(),
    ...     answer=lambda explorer: explorer.model.threshold(),
    ...     explanation="It is δ over the largest eigenvalue.",
    ... )
    >>> prediction.commit(0.3).verdict
    'Your guess: 0.3. The answer: 0.149.'
    """

    children: Sequence[ipywidgets.Widget]

    def __init__(
        self,
        question: str,
        options: Sequence[str] | ipywidgets.ValueWidget,
        explorer: Explorer,
        *,
        answer: str | float | Callable[[Any], str | float],
        explanation: str | Callable[[Any], str] = "",
        axis: str | None = None,
        hold_answer: bool = False,
    ) -> None:
        if not isinstance(explorer, Explorer):
            raise InputError(
                f"explorer must be an Explorer, such as Outbreak(), not {_checks.brief(explorer)}"
            )
        self._slider: Any = options if is_slider(options) else None
        self.choices = () if self._slider else _choices(options)
        self.explorer, self._hold_answer = explorer, hold_answer
        explorer._open_here()
        self.question = _prose("question", question)
        self.answer = self._checked("answer", answer(explorer) if callable(answer) else answer)
        self.explanation = _prose(
            "explanation", explanation(explorer) if callable(explanation) else explanation
        )
        self.guess: Any = None
        self.covered = True
        self._axis, self._rules = self._checked_axis(axis), list[Rule]()
        super().__init__(self._assemble())
        self.add_class("ew-frame").add_class("ew-prediction")
        replace_earlier(self)
        self._key = (self.question, *(self.choices or [label_of(self._slider)]))
        if self._key in _guesses:
            self._uncover(_guesses[self._key])

    @property
    def verdict(self) -> str:
        """The guess beside the answer. Empty while the explorer is covered."""
        if self.covered:
            return ""
        skipped = self.guess is None
        guess = "You skipped this one." if skipped else self._stated("Your guess", self.guess)
        if self._hold_answer:
            return f"{guess} Now find out for yourself."
        if self.choices and self.guess == self.answer:
            return f"{guess} That is right."
        return f"{guess} {self._stated('The answer', self.answer)}"

    def commit(self, guess: str | float) -> Self:
        """Make a guess from code, and uncover the explorer. Only the first guess counts.

        Parameters
        ----------
        guess : str or float
            One of the choices, or a number.

        Returns
        -------
        Prediction
            This one.

        Examples
        --------
        >>> from epiwidgets.widgets import Prediction, start_here
        >>> bet = Prediction("Will it last?", ["yes", "no"], start_here.Outbreak(), answer="yes")
        >>> bet.commit("no").commit("yes").verdict
        'Your guess: no. The answer: yes.'
        """
        self._uncover(self._checked("guess", guess))
        return self

    def skip(self) -> Self:
        """Uncover the explorer without a guess.

        Returns
        -------
        Prediction
            This one.

        Examples
        --------
        >>> from epiwidgets.widgets import Prediction, start_here
        >>> bet = Prediction("Does it end?", ["yes", "no"], start_here.Outbreak(), answer="no")
        >>> bet.skip().covered
        False
        """
        self._uncover(None)
        return self

    def close(self) -> None:
        """Free the question's widgets. The explorer has a `close` of its own.

        Examples
        --------
        >>> from epiwidgets.widgets import Prediction, start_here
        >>> Prediction("Will it?", ["yes", "no"], start_here.Outbreak(), answer="yes").close()
        """
        if getattr(self, "comm", None) is not None:
            for rule in self._rules:
                rule.hide()
            asking = [each for each in self.children if each is not self.explorer]
            own = list(parts_of([asking, self._verdict, self._why, self.layout]))
            super().close()
            for widget in own:
                widget.close()

    def __repr__(self) -> str:
        return f"Predict: {self.question}\n\n{self.explorer!r}\n{self._answer_line()}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        picture = base64.b64encode(self.explorer._still()).decode()
        record = {
            "question": self.question,
            "choices": list(self.choices),
            "number": self._range(),
            "answer": self._written(self.answer),
            "explanation": self.explanation,
            "title": self.explorer._title,
            "summary": self.explorer.summary,
        }
        return super()._repr_mimebundle_(**options) | {
            "text/plain": repr(self),
            "text/markdown": self._page(picture),
            "image/png": picture,
            MIME: record,
        }

    def _page(self, picture: str) -> str:
        """What stands in where no kernel runs. A front end prefers it to the bare picture."""
        offered = "\n".join(f"- {_plain(choice)}" for choice in self.choices)
        if number := self._range():
            offered = _plain("Guess a number: {label}, from {low} to {high}.".format(**number))
        alt = escape(f"{self.explorer._title} {self.explorer.summary}")
        shown = f'<img alt="{alt}" src="data:image/png;base64,{picture}">'
        if not self._hold_answer:
            shown = f"**{_plain(self._answer_line())}**\n\n{shown}"
        folded = _fold("Make your guess, then see what happens", f"{shown}\n\n{self._reasons()}")
        return f"{self._asked()}\n\n{offered}\n\n{folded}"

    def _asked(self) -> str:
        return f"**Predict.** {_without_html(self.question)}"

    def _reasons(self) -> str:
        text = _without_html(self.explanation)
        if self._hold_answer:
            return _fold("Show the answer", f"**{_plain(self._answer_line())}**\n\n{text}")
        return _fold("Why?", text) if text else ""

    def _range(self) -> dict[str, str] | None:
        if not self._slider:
            return None
        low, *_, high = stops_of(self._slider)
        label = label_of(self._slider)
        return {"label": label, "low": self._written(low), "high": self._written(high)}

    def _written(self, value: Any) -> str:
        if not self._slider:
            return value
        # Three digits, or as many as a large whole number has.
        return written(self._slider, value, max(3, len(str(round(abs(value))))))

    def _stated(self, name: str, value: Any) -> str:
        text = self._written(value)
        return f"{name}: {text}{'' if text.endswith(('.', '!', '?')) else '.'}"

    def _answer_line(self) -> str:
        return self._stated("The answer", self.answer)

    def _checked(self, name: str, value: Any) -> Any:
        if self._slider:
            return _checks.number(name, value, -math.inf)
        return _checks.choice(name, value, self.choices)

    def _checked_axis(self, axis: str | None) -> str | None:
        if axis is None:
            return None
        if self.choices:
            raise InputError("axis draws a number that was guessed: leave it out with choices")
        labels = [each.label for plot in self.explorer.plots for each in (plot.x, plot.y)]
        return _checks.choice("axis", axis, dict.fromkeys(filter(None, labels)))

    def _assemble(self) -> list[ipywidgets.Widget]:
        self._buttons: dict[str | None, ipywidgets.Button] = {
            choice: button(choice) for choice in self.choices or ["This is my guess"]
        }
        self._buttons[None] = button("Skip")
        for choice, each in self._buttons.items():
            each.on_click(lambda _, choice=choice: self._pressed(choice))
        self._verdict, self._why = ipywidgets.HTML(STYLE), _markdown(self._reasons())
        number = [ipywidgets.GridBox([self._slider])] if self._slider else []
        return [
            _markdown(self._asked()),
            *(each.add_class("ew-controls") for each in number),
            row(*self._buttons.values()).add_class("ew-options"),
            self._verdict,
        ]

    def _pressed(self, choice: str | None) -> None:
        self._uncover(self._slider.value if self._slider and choice else choice)

    def _uncover(self, guess: Any) -> None:
        if not self.covered:
            return
        self.covered, self.guess = False, guess
        _guesses[self._key] = guess
        pressed = guess if self.choices or guess is None else next(iter(self._buttons))
        for choice, each in self._buttons.items():
            # The one that was pressed stays enabled, or the keyboard would lose its place.
            each.disabled = choice != pressed
        self._buttons[pressed].add_class("ew-chosen")
        if self._slider:
            self._slider.disabled = True
            if guess is not None:
                self._show_number(guess)
        verdict = escape(self.verdict)
        self._verdict.value = f'{STYLE}<div class="ew-verdict" role="status">{verdict}</div>'
        # Added, not unhidden: a plot that is first drawn out of sight gets no size.
        self.children = [*self.children, self.explorer, self._why]

    def _show_number(self, guess: float) -> None:
        stops = stops_of(self._slider)
        if stops[0] <= guess <= stops[-1] and isinstance(self._slider.step, float) | (
            guess % 1 == 0
        ):
            move(self._slider, guess)
        for plot in self.explorer.plots:
            for side in ("x", "y"):
                if getattr(plot, side).label == self._axis:
                    self._rules.append(_Guess(plot, "your guess", ORANGE, "dash_dotted"))
                    self._rules[-1].at(**{side: guess})


class _Guess(Rule):
    """Its key says so when it lies beyond the axis, which may change under it."""

    def _follow_limits(self) -> None:
        super()._follow_limits()
        if self._where:
            place, upright = self._where
            beyond = (self.plot.x if upright else self.plot.y)._excludes(place)
            self._shared_key = f"{self.label} (off this plot)" if beyond else ""


def _choices(options: Any) -> tuple[str, ...]:
    listed = tuple(options) if isinstance(options, list | tuple) else ()
    if not all(isinstance(each, str) and each for each in listed) or not (
        2 <= len(listed) == len(set(listed))
    ):
        raise InputError(
            "options must be a list of two or more different texts, or a slider, "
            f"not {_checks.brief(options)}"
        )
    return listed


def _prose(name: str, text: Any) -> str:
    if not isinstance(text, str):
        raise InputError(f"{name} must be text, not {_checks.brief(text)}")
    return cleandoc(text)


def _without_html(markdown: str) -> str:
    """Tags become text. Code is left alone, and a formula only gets a space after its "<"."""

    def disarmed(found: re.Match[str]) -> str:
        return found["code"] or (found["math"] or "").replace("<", "< ") or "&lt;"

    return re.sub(r"(?P<code>`[^`\n]+`)|(?P<math>\$\$[^$]+\$\$|\$[^$\n]+\$)|<", disarmed, markdown)


def _plain(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"[&<>*_`\[\]\\$#]", lambda found: f"&#{ord(found[0])};", text)


def _fold(summary: str, markdown: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{markdown}\n\n</details>"


def _markdown(text: str) -> ipywidgets.Output:
    """The front end's own renderer sets the text and its formulas, as in the cells around."""
    data = {"text/markdown": text, "text/plain": text}
    return ipywidgets.Output(
        outputs=({"output_type": "display_data", "data": data, "metadata": {}},)
    )
