"""The explorers of lesson 2: the large-population limit, bounds on it, and forecasts."""

from ._by_hand import ForecastByHand
from ._desk import ForecastDesk
from ._endemic import EndemicBounds
from ._moments import FewEquations
from ._population import LargePopulation
from ._predictions import predict_level, predict_scatter, predict_school, predict_shortcut
from ._steps import StepLength
from ._transient import TransientBounds

__all__ = [
    "LargePopulation",
    "StepLength",
    "FewEquations",
    "EndemicBounds",
    "TransientBounds",
    "ForecastByHand",
    "ForecastDesk",
    "predict_scatter",
    "predict_shortcut",
    "predict_level",
    "predict_school",
]
