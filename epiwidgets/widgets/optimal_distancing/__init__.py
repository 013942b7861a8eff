"""The explorers of lesson 7: distancing, a bound put to the test, and whom to pay."""

from ._decision import PayTheTown
from ._habits import PairedHabits, TwoHabits
from ._paying import PriceOfDecay, WhoIsPaid
from ._predictions import predict_doors, predict_habits, predict_hub
from ._routes import TwoRoutes
from ._testing import BoundGap, BreakTheBound

__all__ = [
    "TwoRoutes",
    "TwoHabits",
    "BreakTheBound",
    "PayTheTown",
    "BoundGap",
    "PairedHabits",
    "PriceOfDecay",
    "WhoIsPaid",
    "predict_habits",
    "predict_hub",
    "predict_doors",
]
