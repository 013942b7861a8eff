"""The explorers of lesson 7: distancing, a bound put to the test, and whom to pay."""

from ._habits import PairedHabits, TwoHabits
from ._paying import PriceOfDecay, WhoIsPaid
from ._testing import BoundGap, BreakTheBound

__all__ = ["TwoHabits", "BoundGap", "BreakTheBound", "PairedHabits", "PriceOfDecay", "WhoIsPaid"]
