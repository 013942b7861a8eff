"""The explorers of lesson 5: links that blink independently, and when their average will do."""

from ._averaging import AveragedNetwork
from ._margin import SafetyMargin
from ._outbreak import BlinkingClub
from ._plan import BlinkingPlan
from ._predictions import predict_bursts, predict_ceiling, predict_reach, predict_split
from ._tails import HeavyTails

__all__ = [
    "BlinkingClub",
    "AveragedNetwork",
    "HeavyTails",
    "SafetyMargin",
    "BlinkingPlan",
    "predict_ceiling",
    "predict_bursts",
    "predict_reach",
    "predict_split",
]
