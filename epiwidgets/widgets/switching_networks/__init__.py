"""The explorers of lesson 4: a network that switches, and how to spend a budget on it."""

from ._caution import Caution
from ._comparison import ComparePlans
from ._costs import CostCurves
from ._game import BeatTheOptimizer
from ._outbreak import SwitchingOutbreak
from ._threshold import BendingThreshold

__all__ = [
    "SwitchingOutbreak",
    "BendingThreshold",
    "Caution",
    "CostCurves",
    "BeatTheOptimizer",
    "ComparePlans",
]
