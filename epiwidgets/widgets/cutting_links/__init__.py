"""The explorers of lesson 6: the sick cut their links, and who should be paid to do so."""

from ._next_unit import NextUnit
from ._outbreak import CuttingClub
from ._plan import CuttingPlan
from ._three_plans import ThreePlans
from ._threshold import ThresholdLine

__all__ = ["CuttingClub", "ThresholdLine", "CuttingPlan", "NextUnit", "ThreePlans"]
