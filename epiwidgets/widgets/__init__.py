"""The explorers: one module for each lesson, named after it.

A module's `__all__` lists its explorers in the order that the lesson shows them.
"""

from .parts._explorer import Explorer

__all__ = ["Explorer"]
