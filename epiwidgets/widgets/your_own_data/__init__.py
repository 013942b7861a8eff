"""The explorers of lesson 8: any recording of contacts, from its rhythm to a plan against it."""

from ._control import Plans, Strategies
from ._decision import PlanAhead
from ._predictions import predict_next_weeks, predict_shuffle, predict_summary
from ._rhythm import Rhythm
from ._thresholds import Shuffle, Thresholds

__all__ = [
    "Rhythm",
    "Thresholds",
    "Shuffle",
    "PlanAhead",
    "Strategies",
    "Plans",
    "predict_summary",
    "predict_shuffle",
    "predict_next_weeks",
]
_SUPERSEDED = ("Plans",)
