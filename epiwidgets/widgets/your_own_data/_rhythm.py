"""A first look at a recording."""

from __future__ import annotations

import math

import numpy as np

from ...data._seconds import DAY, HOUR
from ...data.contacts import Contacts
from ...models.replay import Replay
from .. import Axis, Band, Explorer, Line, Plot, Points, Rule, Strokes, menu, slider
from ..colors import GRAY, INK, SIMULATION
from ._clock import spoken, unit_of
from ._picker import Picker
from ._shared import replay_or_messages

_CLOSE_UP = 60  # steps
_ROUND_STEPS = (1, 10, 60, 600, 3_600, 21_600, 86_400, 604_800)
_ILLNESSES = (
    *(HOUR * hours for hours in (1, 3, 12)),
    *(DAY * days for days in (1, 2, 3, 5, 7, 10, 14, 30)),
)


def _steps_for(contacts: Contacts) -> tuple[list[float], float]:
    """Round steps that cut the recording into 4 to 5,000 parts, and the one to start with."""
    span, gaps = contacts.span[1] - contacts.span[0], np.diff(np.unique(contacts.time))
    if not span:
        return [1], 1
    if span < 3e9 and (span >= 80 or gaps.min(initial=1) >= 1):
        lengths = list(map(float, _ROUND_STEPS))
    else:
        lengths = [10.0 ** (math.floor(math.log10(span)) - power) for power in (3, 2, 1, 0)]
    steps = [step for step in lengths if 4 <= span / step <= 5_000] or lengths[:1]
    fine = [step for step in steps if span / step >= 80 and step != 21_600]
    return steps, max(fine, default=steps[0])


def _named(lengths: list[float]) -> dict[str, float]:
    """Of two lengths that read alike, the later one in the list stays."""
    named = {spoken(length): length for length in lengths}
    return dict(sorted(named.items(), key=lambda item: item[1]))


class Rhythm(Explorer):
    """Pick or upload a recording, and see when its contacts happen and who makes them.

    `model` gives back the choice: the contacts, with times in seconds, the step, and the recovery
    chance that goes with the length of the illness.
    """

    def __init__(self, model: Replay | None = None) -> None:
        own, model = model is not None, replay_or_messages(model)
        self._picker = Picker(model.contacts, own)
        self._drawn: Replay | None = None
        whole = Plot(
            Axis("time", 0),
            Axis("pairs in contact", 0),
            "The whole recording",
            height=190,
            wide=True,
        )
        self._whole = Line(whole, "", SIMULATION, width=1.5)
        self._window = Band(whole, "", GRAY)
        close = Plot(Axis("time"), Axis("pairs in contact", 0), "Close-up of the shaded part")
        self._close = Strokes(close, "", SIMULATION, width=3)
        spread = Plot(
            Axis("activity a", log=True, percent=True),
            Axis("nodes at least this active", None, 1, log=True, percent=True),
            "Who makes the contacts",
        )
        self._activity = Points(spread, "nodes", SIMULATION, size=24)
        self._mean = Rule(spread, "mean ⟨a⟩", INK, "dashed", 1.5)
        steps = _named([*_steps_for(model.contacts)[0], model.step])
        illness = model.step / float(model.recovery) if model.recovery else math.inf
        super().__init__(
            "When do the contacts happen, and who makes them?",
            model,
            {
                "place": slider("place of the close-up", 0.1, 0, 1, 0.02, percent=True),
                "step": menu("a step lasts", steps, model.step),
                "illness": menu("an illness lasts", _named([*_ILLNESSES, illness]), illness),
            },
            [whole, close, spread],
            extras=[self._picker],
        )
        self._picker.on_change(self.guarded(self._load))

    @property
    def model(self) -> Replay:
        """The replay as the controls now stand."""
        model = super().model
        recovery = min(model.step / self.value("illness"), 1)
        return model if math.isclose(recovery, model.recovery) else model.replace(recovery=recovery)

    def _load(self) -> None:
        contacts = self._picker.read()
        steps, step = _steps_for(contacts)
        model = self.base.replace(contacts=contacts, step=step, immune=None)
        self.rebase(model, menus={"step": _named(steps)}, step=step)

    def draw(self) -> str:
        self.base = model = self.model  # so that moving the close-up does not cut it again
        if self._drawn is not self.base:
            self._draw_recording(self.base)
        counts, activity = self._counts, model.activity
        width = min(_CLOSE_UP, max(len(counts) // 2, 1))
        first = round(self.value("place") * (len(counts) - width))
        steps = np.arange(first, first + width)
        times, pace = steps * self._pace, self._pace
        self._window.set(times[[0, -1]], 0, self._whole.plot.y.scale.max)
        self._close.plot.x.set(times[0] - pace, times[-1] + pace, self._whole.plot.x.label)
        self._close.upright(times, 0, counts[steps])
        busy = np.searchsorted(np.sort(counts)[::-1].cumsum(), counts.sum() / 2) + 1
        return (
            f"Of {len(counts):,} steps, the busiest {busy:,} hold half of the meetings. The "
            f"average node has a contact in {activity.mean():.1%} of the steps, and the most "
            f"active one in {activity.max():.1%}. {self._about_the_illness(model)}"
        )

    def _about_the_illness(self, model: Replay) -> str:
        illness, length = self.value("illness"), model.period * model.step
        if illness < model.step:
            return "An illness cannot be shorter than a step, so δ = 1: choose a shorter step."
        sentence = f"The recovery chance is δ = {model.recovery:.3g} a step."
        if length < min(HOUR, illness):
            sentence += f" The recording lasts only {spoken(length)}: do its times count seconds?"
        return sentence

    def _draw_recording(self, model: Replay) -> None:
        self._counts = np.diff(model.contacts.binned(model.step)[0])
        self._window.clear()
        unit, seconds = unit_of(model.period * model.step, at_least=3)
        self._pace = model.step / seconds
        last = max(model.period - 1, 1) * self._pace
        self._whole.plot.x.set(0, last, f"{unit}s from the start")
        self._whole.set(np.arange(model.period) * self._pace, self._counts)
        levels, nodes = np.unique(model.activity, return_counts=True)
        self._activity.plot.x.set(min(1e-3, 0.5 / model.period), 1)
        self._activity.set(levels, nodes[::-1].cumsum()[::-1] / nodes.sum())
        self._mean.at(x=model.activity.mean())
        self._drawn = model
