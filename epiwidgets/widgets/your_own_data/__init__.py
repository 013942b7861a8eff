"""The explorers of lesson 8: any recording of contacts, from its rhythm to a plan against it."""

from ._control import Plans, Strategies
from ._rhythm import Rhythm
from ._thresholds import Shuffle, Thresholds

__all__ = ["Rhythm", "Thresholds", "Shuffle", "Strategies", "Plans"]
