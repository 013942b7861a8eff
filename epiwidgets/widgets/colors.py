"""The course's palette, which color-blind readers tell apart, for the series of a plot.

`THEORY`, `SIMULATION` and the states' colors mean the same in every lesson. `HEAT` and `SPENDING`
are ramps, and `ON_RAMP` can be read on all of either. `INK` is black or white, with the theme.
"""

from .._pictures import (
    BLUE,
    EXPOSED,
    GRAY,
    GREEN,
    HEAT,
    IMMUNE,
    INFECTED,
    ON_RAMP,
    ORANGE,
    PURPLE,
    RED,
    SIMULATION,
    SKY,
    SPENDING,
    SUSCEPTIBLE,
    THEORY,
)

__all__ = [
    "BLUE",
    "SKY",
    "GREEN",
    "ORANGE",
    "RED",
    "PURPLE",
    "GRAY",
    "INK",
    "THEORY",
    "SIMULATION",
    "SUSCEPTIBLE",
    "EXPOSED",
    "INFECTED",
    "IMMUNE",
    "HEAT",
    "SPENDING",
    "ON_RAMP",
]

INK = "var(--jp-ui-font-color1)"
