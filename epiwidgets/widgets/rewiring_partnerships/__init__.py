"""The explorers of lesson 3: epidemics among people who change partners."""

from ._advice import TwoControls
from ._campaign import Campaign
from ._experiment import PaperExperiment
from ._memory import RoundTrip, StartingSize
from ._partners import ChangingPartners
from ._predictions import predict_other_advice, predict_relaxing, predict_speed, predict_wave
from ._speed import RewiringSpeed

__all__ = [
    "ChangingPartners",
    "StartingSize",
    "RoundTrip",
    "TwoControls",
    "Campaign",
    "RewiringSpeed",
    "PaperExperiment",
    "predict_wave",
    "predict_relaxing",
    "predict_other_advice",
    "predict_speed",
]
