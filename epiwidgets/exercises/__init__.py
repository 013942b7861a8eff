"""Exercises that check themselves: one module for each lesson, named after it."""

from ._build import Build
from ._exercise import Exercise
from ._gradebook import grade
from ._step import Step
from ._worksheet import Feedback, Worksheet

__all__ = ["Build", "Exercise", "Feedback", "Step", "Worksheet", "grade"]
