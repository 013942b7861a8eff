"""A made-up school, for when no recording of a real one is at hand."""

from __future__ import annotations

import numpy as np

from .. import _checks
from .._checks import Seed
from ._seconds import DAY, HOUR
from .contacts import Contacts

_HOURS, _LUNCH = range(8, 15), 12
_SCHOOL_DAYS = 5


def school(classes: int = 12, pupils: int = 25, seed: Seed = 0) -> Contacts:
    """One week in a made-up school, from midnight before Monday. Nothing in it was measured.

    From Monday to Friday there are seven school hours, from 8:00 on. In each, every pupil sits
    between two others, drawn afresh: classmates in the six lessons, and anyone in the school at
    lunch. Nights and the weekend have no contacts.

    Parameters
    ----------
    classes : int, default 12
        How many classes. They are named 1A, 1B, 2A and so on.
    pupils : int, default 25
        How many are in each class, at least 3.
    seed : int or numpy.random.Generator, default 0
        Fixes who sits where.

    Returns
    -------
    Contacts
        Times are in seconds, and each contact lasts an hour. A pupil's name begins with the class:
        "3B-07" is in 3B.

    Examples
    --------
    >>> week = school()
    >>> len(week.nodes), week.nodes[0], week.span[1] / 86400
    (300, '1A-01', 7.0)
    """
    classes = _checks.whole("classes", classes, 1, 200)
    pupils, rng = _checks.whole("pupils", pupils, 3, 99), _checks.generator(seed)
    rooms = np.arange(classes * pupils).reshape(classes, pupils)
    starts, pairs = [], []
    for day in range(_SCHOOL_DAYS):
        for hour in _HOURS:
            circles = rng.permuted(rooms.reshape(1, -1) if hour == _LUNCH else rooms, axis=1)
            pairs.append(np.column_stack([circles.ravel(), np.roll(circles, 1, axis=1).ravel()]))
            starts.append(day * DAY + hour * HOUR)
    names = [
        f"{room // 2 + 1}{'AB'[room % 2]}-{seat + 1:02}" for room, seat in np.ndindex(rooms.shape)
    ]
    time = np.repeat(starts, rooms.size)
    week = Contacts(time, np.concatenate(pairs), names, time + HOUR).observed(0, 7 * DAY)
    week._keep(_notes=("made up: nothing in it was measured",))
    return week
