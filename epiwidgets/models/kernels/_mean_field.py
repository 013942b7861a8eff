"""The class-by-class mean field of an activity-driven network."""

import numpy as np

from ._common import kernel

_NEGLIGIBLE = 1e-280  # arithmetic on subnormal numbers is a hundred times slower


@kernel
def advance_classes(
    activity: np.ndarray,
    susceptible: np.ndarray,
    infected: np.ndarray,
    m: int,
    infection: float,
    recovery: float,
    for_good: bool,
    prevalence: np.ndarray,
) -> None:
    """Take a step for each entry of `prevalence`, which records the state before that step.

    `susceptible` and `infected` are by class, as fractions of all nodes, and change in place.
    """
    returning = 0.0 if for_good else recovery
    for step in range(len(prevalence)):
        x = theta = 0.0
        for group in range(len(activity)):
            x += infected[group]
            theta += activity[group] * infected[group]
        if x < _NEGLIGIBLE:
            return
        prevalence[step] = x = min(x, 1.0)
        when_called = -np.expm1(-infection * m * theta)
        when_calling = -np.expm1(m * np.log1p(-infection * x)) * (1 - when_called)
        for group in range(len(activity)):
            caught = susceptible[group] * (when_called + activity[group] * when_calling)
            susceptible[group] += returning * infected[group] - caught
            infected[group] += caught - recovery * infected[group]
