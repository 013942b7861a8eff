"""The explorers of lesson 6: the sick cut their links, and who should be paid to do so."""

from ._cutting import CuttingClub, ThresholdLine
from ._plans import CuttingPlan, NextUnit, ThreePlans

__all__ = ["CuttingClub", "ThresholdLine", "CuttingPlan", "NextUnit", "ThreePlans"]
