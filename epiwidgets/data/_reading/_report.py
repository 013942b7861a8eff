"""The account that a reader gives of what it dropped or guessed."""

import warnings
from collections.abc import Iterable

import numpy as np

from ..._checks import printable


class Doubt(str):
    """A note on something that may have changed the answer, and so is a warning as well."""

    __slots__ = ()


def count(number: int | np.integer, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def told(notes: Iterable[str], name: str) -> tuple[str, ...]:
    """The lines of a report, once its doubts have been raised where the reader was called."""
    distinct = dict.fromkeys(notes)
    for note in distinct:
        if isinstance(note, Doubt):
            warnings.warn(printable(f"{name}: {note}"), stacklevel=3)
    return tuple(map(str, distinct))
