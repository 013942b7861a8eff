"""Events in continuous time, counted by the recorded time that first shows them.

A test for the next recorded time would be mispredicted at almost every event. So events are
tallied, and recorded a stretch of times at once.
"""

from typing import NamedTuple

import numpy as np

from ._common import SUSCEPTIBLE, Whole, helper
from ._course import INFECTIOUS, LATENT, RECOVERED, Course, kind_of, state_after

STRETCH = 32  # recorded times


class Stretch(NamedTuple):
    """The recorded times from index `first` to `first + top`."""

    first: int
    top: int
    until: float  # the time at which it ends
    times_a_unit: float  # of time
    tallies: np.ndarray  # a row for each of its times: the change in the number of each kind


@helper
def row_at(stretch: Stretch, now: float) -> Whole:
    row = int(now * stretch.times_a_unit) + 1 - stretch.first
    row = row if row < stretch.top else stretch.top  # rounding must not leave the stretch
    return np.uint32(row if row > 0 else 0)


@helper
def happen(course: Course, state: np.ndarray, tally: np.ndarray, event: Whole, node: Whole) -> bool:
    """Change a node's state, and the `tally` by kind. Returns whether that is a new case."""
    old = state[np.uint32(node)]
    state[np.uint32(node)] = new = state_after(course, event, old)
    # Each count has its own line: to write at an address that is known late holds up all reading.
    was, becomes = kind_of(course, old), kind_of(course, new)
    tally[INFECTIOUS] += np.int64(becomes == INFECTIOUS) - (was == INFECTIOUS)
    if not course.only_infectious:
        tally[LATENT] += np.int64(becomes == LATENT) - (was == LATENT)
        tally[RECOVERED] += np.int64(becomes == RECOVERED) - (was == RECOVERED)
    return (old <= SUSCEPTIBLE) & (new > SUSCEPTIBLE)
