"""The explorers of lesson 2: the large-population limit, bounds on it, and forecasts."""

from ._desk import ForecastDesk
from ._endemic import EndemicBounds
from ._moments import FewEquations
from ._population import LargePopulation
from ._steps import StepLength
from ._transient import TransientBounds

__all__ = [
    "LargePopulation",
    "StepLength",
    "FewEquations",
    "EndemicBounds",
    "TransientBounds",
    "ForecastDesk",
]
