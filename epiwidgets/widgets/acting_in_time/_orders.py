"""What the player ordered on each day, as a policy that can be run on any outbreak."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...control.term import Term

WINDOW = 3  # the days of cases that a standing order looks at


class Orders:
    """Orders by hand keep their dates. A standing order reacts to each outbreak's own cases."""

    def __init__(self, term: Term) -> None:
        self._closing = np.zeros((term.days, len(term.names)), bool)
        self._vaccinating = self._closing.copy()
        self._trigger = np.full(term.days, np.inf)

    def give(self, day: int, close: Sequence[bool], doses: Sequence[bool], trigger: int) -> None:
        """These hold from this morning on. A trigger of 0 is no standing order."""
        self._closing[day:], self._vaccinating[day] = close, doses
        self._trigger[day:] = trigger or np.inf

    def stop_closing(self, day: int) -> None:
        self._closing[day:] = False

    def close(self, cases: np.ndarray, closed: np.ndarray) -> np.ndarray:
        today = len(cases)
        return self._closing[today] | (cases[-WINDOW:].sum(axis=0) >= self._trigger[today])

    def vaccinate(self, cases: np.ndarray, closed: np.ndarray) -> np.ndarray:
        return self._vaccinating[len(cases)]
