"""The explorers of lesson 4: a network that switches, and how to spend a budget on it."""

from ._caution import Caution
from ._comparison import ComparePlans
from ._convexity import TwoPlans
from ._costs import CostCurves
from ._decision import ProtectTheClub
from ._game import BeatTheOptimizer
from ._outbreak import SwitchingOutbreak
from ._predictions import predict_best_plan, predict_halfway, predict_slow_club, predict_threshold
from ._threshold import BendingThreshold

__all__ = [
    "SwitchingOutbreak",
    "BendingThreshold",
    "Caution",
    "ProtectTheClub",
    "TwoPlans",
    "CostCurves",
    "ComparePlans",
    "BeatTheOptimizer",
    "predict_threshold",
    "predict_slow_club",
    "predict_best_plan",
    "predict_halfway",
]
_SUPERSEDED = ("BeatTheOptimizer",)
