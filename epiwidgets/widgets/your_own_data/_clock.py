"""Times in seconds, as people say them, and the two halves of a recording."""

from __future__ import annotations

import math

from ..._errors import InputError
from ...data._seconds import DAY, HOUR
from ...models.replay import Replay

UNITS = {"second": 1, "minute": 60, "hour": HOUR, "day": DAY}


def unit_of(seconds: float, at_least: float = 1) -> tuple[str, int]:
    """The largest unit of which there are at least so many, and its length."""
    fitting = [unit for unit in UNITS.items() if seconds >= at_least * unit[1]]
    return fitting[-1] if fitting else ("second", 1)


def spoken(seconds: float) -> str:
    """
    >>> spoken(3_600), spoken(90), spoken(864_000)
    ('1 hour', '1.5 minutes', '10 days')
    """
    if math.isinf(seconds):
        return "for ever"
    name, length = unit_of(seconds)
    number = f"{float(f'{seconds / length:.3g}'):,.10g}"
    return f"{number} {name}{'' if number == '1' else 's'}"


def step_name(model: Replay) -> str:
    return {HOUR: "hour", DAY: "day"}.get(model.step, "step")  # type: ignore[call-overload]


def halves(model: Replay, near: float) -> tuple[Replay, Replay]:
    """The replays before and after a time, which is rounded so that the first has whole days.

    Cut anywhere else, a replay would go from an afternoon straight to the next morning.
    """
    contacts = model.contacts
    start, first, last = contacts.span[0], contacts.time[0], contacts.time[-1]
    if contacts.end is not None:
        last = max(last, math.nextafter(contacts.end.max(), -math.inf))
    for length in max(DAY, model.step), model.step:
        low, high = ((time - start) // length for time in (first, last))
        if low < high:
            cut = start + length * min(max(round((near - start) / length), low + 1), high)
            early, late = contacts.between(end=cut), contacts.between(start=cut)
            return model.replace(contacts=early), model.replace(contacts=late)
    raise InputError(
        "All the contacts fall in one step, so none is left on which to test a plan: "
        "choose a shorter step, or a longer recording."
    )
