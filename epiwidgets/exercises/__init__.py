"""Exercises that check themselves: one module for each lesson, named after it."""

from ._gradebook import grade
from ._worksheet import Feedback, Worksheet

__all__ = ["Feedback", "Worksheet", "grade"]
