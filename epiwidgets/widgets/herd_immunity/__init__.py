"""The explorers of lesson 9: SIR outbreaks, from one family tree to a few doses of vaccine."""

from ._doses import Doses
from ._hubs import Hubs, predict_two_towns
from ._sizes import FirstCase, Wave, predict_first_case, predict_wave
from ._tree import FamilyTree

__all__ = [
    "FamilyTree",
    "predict_wave",
    "Wave",
    "predict_first_case",
    "FirstCase",
    "predict_two_towns",
    "Hubs",
    "Doses",
]
