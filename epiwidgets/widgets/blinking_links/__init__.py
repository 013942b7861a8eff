"""The explorers of lesson 5: links that blink independently, and when their average will do."""

from ._averaging import AveragedNetwork, BlinkingClub
from ._margin import SafetyMargin
from ._plan import BlinkingPlan
from ._tails import HeavyTails

__all__ = ["BlinkingClub", "AveragedNetwork", "SafetyMargin", "HeavyTails", "BlinkingPlan"]
