"""The one solver of ordinary differential equations."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate

from ..._checks import Floats
from ..._errors import SolverError
from .._running import current_stop

_TOLERANCE = 1e-10
_MOST_SOLVER_STEPS = 100_000  # between two recorded times


def solve(slope: Callable[[Floats, float], Any], start: ArrayLike, time: Floats) -> Floats:
    """Integrate slope(state, t), stiff or not. Returns variables × times."""
    current_stop().check()
    start = np.where(np.abs(start) < np.finfo(float).tiny, 0.0, start)  # subnormals stall LSODA
    # An outbreak grows from its first cases, so the error must be small beside those.
    floor = _TOLERANCE * max(1e-3 * np.max(start), 1e-100)
    with (
        warnings.catch_warnings(action="error", category=integrate.ODEintWarning),
        suppress(integrate.ODEintWarning),
        np.errstate(all="ignore"),  # a trial step may overflow; the result is checked
    ):
        states = integrate.odeint(
            slope, start, time, rtol=_TOLERANCE, atol=floor, mxstep=_MOST_SOLVER_STEPS
        )
        if np.isfinite(states).all():
            return states.T
    raise SolverError(
        f"the equations could not be solved over a time of {time[-1] - time[0]:g}: "
        "choose a duration nearer to the time that an infection lasts"
    )
