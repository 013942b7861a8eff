"""The explorers of lesson 3: epidemics among people who change partners."""

from ._advice import TwoControls
from ._experiment import PaperExperiment
from ._memory import RoundTrip, StartingSize
from ._partners import ChangingPartners
from ._speed import RewiringSpeed

__all__ = [
    "ChangingPartners",
    "StartingSize",
    "RoundTrip",
    "TwoControls",
    "RewiringSpeed",
    "PaperExperiment",
]
