"""The class-by-class mean field of an activity-driven network."""

import numpy as np

from ._common import SUSCEPTIBLE, kernel
from ._course import CONTACT, INFECTIOUS, LATENT, PROGRESS, RECOVERED, Course, kind_of, state_after

_NEGLIGIBLE = 1e-280  # arithmetic on subnormal numbers is a hundred times slower


@kernel
def advance_classes(
    course: Course,
    activity: np.ndarray,
    shares: np.ndarray,
    m: int,
    infection: float,
    recovery: float,
    totals: np.ndarray,
) -> None:
    """Take a step for each row of `totals`, which records the shares by kind before that step.

    `shares` holds fractions of all nodes, by state and class, and changes in place.
    """
    states, classes = shares.shape
    moving = np.empty((states, classes))
    for step in range(len(totals)):
        theta = 0.0
        for state in range(1, states):
            total = weighted = 0.0
            for group in range(classes):
                total += shares[state, group]
                weighted += activity[group] * shares[state, group]
            totals[step, kind_of(course, state)] += total if total > _NEGLIGIBLE else 0
            theta += weighted * (kind_of(course, state) == INFECTIOUS)
        x = totals[step, INFECTIOUS] = min(totals[step, INFECTIOUS], 1.0)
        if not x + totals[step, LATENT] and not (
            course.leaving[RECOVERED] and totals[step, RECOVERED]
        ):
            for later in range(step + 1, len(totals)):  # nothing changes any more
                totals[later, RECOVERED] = totals[step, RECOVERED]
            return
        when_called = -np.expm1(-infection * m * theta)
        when_calling = -np.expm1(m * np.log1p(-infection * x)) * (1 - when_called)
        for group in range(classes):
            risk = when_called + activity[group] * when_calling
            moving[SUSCEPTIBLE, group] = shares[SUSCEPTIBLE, group] * risk
        for state in range(1, states):
            kind = kind_of(course, state)
            chance = course.leaving[kind] * (recovery if kind == INFECTIOUS else 1.0)
            for group in range(classes):
                moving[state, group] = shares[state, group] * chance
        for state in range(states):
            after = max(state_after(course, PROGRESS if state else CONTACT, state), SUSCEPTIBLE)
            for group in range(classes):
                shares[state, group] -= moving[state, group]
                shares[after, group] += moving[state, group]
