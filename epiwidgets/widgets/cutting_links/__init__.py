"""The explorers of lesson 6: the sick cut their links, and who should be paid to do so."""

from ._next_unit import NextUnit
from ._outbreak import CuttingClub
from ._plan import CuttingPlan
from ._predictions import (
    predict_factor,
    predict_next_unit,
    predict_paid_in_full,
    predict_slow_return,
)
from ._sick_pay import SickPay
from ._three_plans import ThreePlans
from ._threshold import ThresholdLine

__all__ = [
    "CuttingClub",
    "ThresholdLine",
    "SickPay",
    "NextUnit",
    "CuttingPlan",
    "ThreePlans",
    "predict_factor",
    "predict_slow_return",
    "predict_next_unit",
    "predict_paid_in_full",
]
