"""One outbreak in the school, hour by hour and class by class."""

from __future__ import annotations

import numpy as np

from ...control.term import Classes, Term
from ...models.replay import Replay
from .. import Axis, Band, Explorer, Heat, Line, Plot, slider
from ..colors import EXPOSED, GRAY, HEAT, INFECTED
from ..parts._controls import run_slider
from ..parts._own_model import own_or
from ._flu import as_band, day_length, days_off, lasting, school_flu

_DAYS = 70


def class_axis(term: Term) -> Axis:
    """The first class is at the top."""
    return Axis("", names=[str(name) for name in term.names[::-1]])


class SchoolFlu(Explorer):
    """One outbreak in a school, hour by hour and class by class.

    Parameters
    ----------
    model : Replay, optional
        Your own recording, timed in seconds, in place of the made-up school.
    classes : dict, optional
        The class of each node, as for `Term`.

    Examples
    --------
    >>> SchoolFlu().set(run=2).model.period
    168
    """

    def __init__(self, model: Replay | None = None, classes: Classes = None) -> None:
        model = lasting(own_or(model, Replay, school_flu))
        self._term, self._days_off = Term(model, classes), days_off(model, _DAYS)
        rooms = Plot(
            Axis("day", 0, _DAYS), class_axis(self._term), "Class by class", height=260, wide=True
        )
        self._ill = Heat(rooms, "infectious at noon", HEAT)
        self._whole = Plot(Axis("day", 0, _DAYS), Axis("pupils", 0), "The whole school", wide=True)
        self._off = Band(self._whole, "no school", GRAY)
        self._exposed = Line(self._whole, "exposed", EXPOSED, width=1.5)
        self._infectious = Line(self._whole, "infectious", INFECTED, width=2.5)
        controls = {
            "infection": slider("chance that a contact infects β", model.infection, 0, 0.2, 0.005),
            "run": run_slider(),
        }
        title = "How does a flu go through a school?"
        super().__init__(title, model, controls, [rooms, self._whole])

    def draw(self) -> str:
        model, term = self.model, self._term
        steps, n = round(day_length(model)), len(model.nodes)
        run = model.history(_DAYS * steps, term.first_cases / n, self.value("run"))
        infectious = run.infected.sum(axis=1)
        exposed = 0 * infectious if run.exposed is None else run.exposed.sum(axis=1)
        top = 10 * (max(infectious.max(), exposed.max()) // 10 + 1)
        self._whole.y.set(0, top)
        self._off.set(*as_band(self._days_off, top))
        kept = slice(None, None, max(steps // 24, 1))
        self._exposed.set(run.time[kept] / steps, exposed[kept])
        self._infectious.set(run.time[kept] / steps, infectious[kept])

        by_class = term._by_class(run.infected[steps // 2 :: steps][:_DAYS]).T
        self._ill.high = max(by_class.max(), 1)
        self._ill.set(np.arange(_DAYS) + 0.5, np.arange(len(by_class)), by_class[::-1])

        links = run.transmissions
        if links.empty:
            return f"The first {infectious[0]} cases infect nobody."
        inside = (links.source.map(term.classes.get) == links.target.map(term.classes.get)).mean()
        return (
            f"From {infectious[0]} first cases, {len(links)} more of the {n:,} pupils catch it in "
            f"{_DAYS // 7} weeks, {inside:.0%} of them from a classmate. The peak is "
            f"{infectious.max()} infectious, on day {infectious.argmax() // steps}."
        )
