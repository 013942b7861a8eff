"""The explorers of lesson 10: a flu in a school, and when to act against it."""

from ._game import HeadTeacher
from ._measure import Measure, predict_a_week_earlier, predict_after_lifting
from ._outbreak import SchoolFlu
from ._speed import Speed, predict_latent_period

__all__ = [
    "SchoolFlu",
    "predict_latent_period",
    "Speed",
    "predict_a_week_earlier",
    "predict_after_lifting",
    "Measure",
    "HeadTeacher",
]
