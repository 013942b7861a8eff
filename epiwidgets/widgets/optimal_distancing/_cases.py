"""What the explorers of this lesson share: the paper's populations, and each bound's look."""

import numpy as np

from ...control.levers import Lever
from ...models.distancing import Distancing, Form
from ...models.power_law import PowerLaw
from .. import Line, Plot
from ..colors import PURPLE, THEORY

PAPER_M = (2, 10, 50)
SHAPE = 0.01  # of the paper's cost curves
_PAPER_N = 250


def paper_case(case: int, m: int, recovery: float) -> Distancing:
    """Case 1 (uniform activities) or Case 2 (a power law), at evenly spaced quantiles."""
    if case == 1:
        activity = 0.01 * (np.arange(_PAPER_N) + 0.5) / _PAPER_N
    else:
        activity = PowerLaw(2.8, 0.001).typical(_PAPER_N)
    return Distancing(activity, m, 0.8, recovery)


def habit_lever(lowest: float, shape: float) -> Lever:
    return Lever(best=lowest, price=1 - lowest, shape=shape)


def bound_lines(plot: Plot) -> dict[Form, Line]:
    return {
        # Wide, pale and underneath, so that both show where they coincide.
        "paper": Line(plot, "printed bound", PURPLE, width=8, opacity=0.45),
        "corrected": Line(plot, "corrected bound", THEORY, "dashed"),
    }


def most_contacts(model: Distancing, usual: int) -> int:
    """The top of a slider for m."""
    return min(usual, len(model.nodes) - 1)
