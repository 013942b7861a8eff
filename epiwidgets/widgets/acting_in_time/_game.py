"""The game: an outbreak unfolds, and the student decides from the cases so far."""

from __future__ import annotations

from bisect import bisect_left
from functools import partial

import ipywidgets
import numpy as np

from ...control.term import Classes, Played, Term
from ...models.replay import Replay
from .. import Axis, Band, Explorer, Heat, Job, Plot, Points, Strokes, Task, Text, menu, slider
from ..colors import BLUE, GRAY, GREEN, HEAT, INFECTED
from ..parts._controls import row
from ..parts._own_model import own_or
from ._flu import as_band, days_off, lasting, school_flu
from ._orders import WINDOW, Orders
from ._outbreak import class_axis
from ._verdict import Verdict

_TOGGLE = {"width": "auto", "padding": "0 6px", "margin": "1px"}
_STANDING = {"none": 0} | {
    f"close a class that had {count}+ cases in {WINDOW} days": count for count in (1, 2, 3)
}


class HeadTeacher(Explorer):
    """A game: close classes or vaccinate them while an outbreak unfolds, on a limited budget.

    When the outbreak is over, the same orders are run many times beside two simple rules.

    Parameters
    ----------
    model : Replay, optional
        Your own recording, timed in seconds, in place of the made-up school.
    classes : dict, optional
        The class of each node, as for `Term`.

    Attributes
    ----------
    played : Played
        The game so far, as `Term.play` gives it.

    Examples
    --------
    >>> HeadTeacher().played.new_cases.shape
    (1, 7, 12)
    """

    def __init__(self, model: Replay | None = None, classes: Classes = None) -> None:
        model = lasting(own_or(model, Replay, school_flu))
        self._term = term = Term(model, classes)
        self._off = days_off(model, term.days)
        height = 60 + 20 * min(max(len(term.names), 6), 30)
        self._rooms = Plot(
            Axis("day", 0, 28),
            class_axis(term),
            "New cases in each class",
            height=height,
            wide=True,
        )
        self._shades, self._counts = Heat(self._rooms, "new cases", HEAT, 0, 5), Text(self._rooms)
        self._closed = Strokes(self._rooms, "closed", BLUE, width=17, opacity=0.35)
        self._doses = Points(self._rooms, "vaccinated", GREEN, "diamond", 70)
        self._whole = Plot(Axis("day", 0, 28), Axis("new cases", 0), "The whole school")
        self._weekends = Band(self._whole, "no school", GRAY)
        self._daily = Strokes(self._whole, "new cases", INFECTED, width=3)
        self._verdict = Verdict(term)
        self._close, self._vaccinate = _toggles(term, "Close"), _toggles(term, "Vaccinate")
        self._outbreak: int | None = None
        controls = {
            "outbreak": slider("outbreak number (starts a new game)", 1, 1, 20, 1),
            "standing": menu("standing order", _STANDING),
        }
        super().__init__(
            "Can you stop the flu, and keep the school open?",
            model,
            controls,
            [self._rooms, self._whole, self._verdict.plot],
            jobs=[Job(self._judge, [self._verdict], depends=["outbreak"])],
            extras=[_labeled("Close", self._close), _labeled("Vaccinate", self._vaccinate)],
            buttons={
                "Next day": partial(self._go_on, 1),
                "Next 3 days": partial(self._go_on, 3),
                "To the end": partial(self._go_on, term.days),
                "Close the school": partial(self._close_all, True),
                "Open the school": partial(self._close_all, False),
                "Start again": self._start_again,
            },
        )

    @property
    def _today(self) -> int:
        return self.played.new_cases.shape[1]

    @property
    def _ended(self) -> bool:
        return bool(self.played.over[0]) or self._today == self._term.days

    def _play(self, until: int) -> Played:
        """The whole game again from its first day, which the seed keeps as it was."""
        orders, seed = self._orders, self._outbreak
        return self._term.play(orders.close, orders.vaccinate, seed=seed, until=until, opening=seed)

    def _begin_game(self) -> None:
        self._outbreak, self._orders = self.value("outbreak"), Orders(self._term)
        self.played = self._play(self._term.unnoticed)
        for toggle in self._close + self._vaccinate:
            toggle.value = False

    def _start_again(self) -> None:
        self._begin_game()
        self.refresh()

    def _close_all(self, closed: bool) -> None:
        for toggle in [] if self._ended else self._close:
            toggle.value = closed

    def _go_on(self, days: int) -> None:
        if self._ended:
            return
        close, vaccinate = ([each.value for each in row] for row in (self._close, self._vaccinate))
        self._orders.give(self._today, close, vaccinate, self.value("standing"))
        mornings = range(self._today + 1, min(self._today + days, self._term.days) + 1)
        self.played = self._play(mornings[-1])
        if self.played.over[0]:  # stop on the first such morning, whichever button led there
            first = bisect_left(mornings, True, key=lambda day: self._play(day).over[0])
            self.played = self._play(mornings[first])
        if self._ended:
            self._orders.stop_closing(self._today)
        for toggle, done in zip(self._vaccinate, self._vaccinated, strict=True):
            toggle.value = bool(done)
        self.refresh()

    @property
    def _vaccinated(self) -> np.ndarray:
        return self.played.vaccinated[0].any(axis=0)

    def draw(self) -> str:
        if self._outbreak != self.value("outbreak"):
            self._begin_game()
        for close, vaccinate, done in zip(
            self._close, self._vaccinate, self._vaccinated, strict=True
        ):
            close.disabled, vaccinate.disabled = self._ended, self._ended or bool(done)
        self._draw_days()
        played, left = self.played, self._term.budget - self.played.spent[0]
        score = f"{played.cases[0]} cases and {played.days_lost[0]:,} school days lost"
        if self._ended:
            return f"The {'outbreak' if played.over[0] else 'term'} is over: {score}."
        funds = f"{left:g} of your {self._term.budget:g} points are left"
        if left < 1:
            funds = "Your points are spent, so every class is open"
        elif left < self._term.vaccine_cost:
            funds += ", too few to vaccinate a class"
        kind = "no school" if self._off[self._today] else "a school day"
        return f"Morning of day {self._today}, {kind}. So far {score}. {funds}."

    def _draw_days(self) -> None:
        cases, classes = self.played.new_cases[0], len(self._term.names)
        shown = min(max(28, 14 * (self._today // 14 + 1)), self._term.days)
        known = np.pad(
            cases.astype(float), ((0, shown - len(cases)), (0, 0)), constant_values=np.nan
        )
        self._rooms.x.set(0, shown)
        self._shades.set(np.arange(shown) + 0.5, np.arange(classes), known.T[::-1])

        def places(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            day, room = np.nonzero(mask)
            return day + 0.5, classes - 1.0 - room

        self._counts.set(*places(cases), cases[cases > 0].tolist())
        day, height = places(self.played.closed[0] & ~self._off[: len(cases), None])
        self._closed.level(height, day - 0.5, day + 0.5)
        day, height = places(self.played.vaccinated[0])
        self._doses.set(day - 0.5, height)

        top = 5 * (cases.sum(axis=1).max() // 5 + 1)
        self._whole.x.set(0, shown)
        self._whole.y.set(0, top)
        self._weekends.set(*as_band(self._off[:shown], top))
        self._daily.upright(np.arange(len(cases)) + 0.5, 0, cases.sum(axis=1))

    async def _judge(self, task: Task) -> None:
        if self._ended:
            await self._verdict.judge(task, self._orders, self.played, self.value("outbreak"))


def _toggles(term: Term, verb: str) -> list[ipywidgets.ToggleButton]:
    toggles = [
        ipywidgets.ToggleButton(description=str(name), tooltip=f"{verb} {name}", layout=_TOGGLE)
        for name in term.names
    ]

    def mark(toggle: ipywidgets.ToggleButton, _: object) -> None:
        toggle.button_style, toggle.icon = ("primary", "check") if toggle.value else ("", "")

    for toggle in toggles:
        toggle.observe(partial(mark, toggle), "value")
    return toggles


def _labeled(label: str, toggles: list[ipywidgets.ToggleButton]) -> ipywidgets.HBox:
    return row(ipywidgets.Label(label, layout={"width": "70px"}), *toggles)
