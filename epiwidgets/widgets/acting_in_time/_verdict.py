"""Skill or luck: the player's orders and two simple rules, on many outbreaks."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ...control.term import Played, Policy, Term
from .. import Axis, Plot, Points, Task
from ..colors import BLUE, GRAY, GREEN, INK, PURPLE, SKY
from ..parts._scoreboard import Score, differ
from ._orders import Orders

_RUNS = 200
_NOTHING, _YOURS = "do nothing", "your orders"
_SCHOOL, _VACCINE = "close the school at once", "vaccinate at once"
_LOOKS = {
    _YOURS: (BLUE, "circle"),
    _NOTHING: (GRAY, "square"),
    _SCHOOL: (PURPLE, "triangle-up"),
    _VACCINE: (GREEN, "diamond"),
}


def _everyone(cases: np.ndarray, closed: np.ndarray) -> bool:
    return True


def _rerun(term: Term, close: Policy | None, vaccinate: Policy | None, outbreak: int) -> Played:
    # Seed 0 is no game's, so none of the reruns is the game itself.
    return term.play(close, vaccinate, _RUNS, 0, opening=outbreak)


_rerun_rival = lru_cache(maxsize=3)(_rerun)  # a second try at an outbreak meets the same rivals


class Verdict:
    """A plot of both scores. Every rerun begins with the days that the player could not change."""

    def __init__(self, term: Term) -> None:
        self._term = term
        most = float(term.budget * term.sizes.max())
        self.plot = Plot(
            Axis("school days lost", -0.05 * most, 1.05 * most), Axis("cases", 0, term.sizes.sum())
        )
        self._cloud = Points(self.plot, "your orders, each rerun", SKY, size=10)
        self._means = {name: Points(self.plot, name, *look, 130) for name, look in _LOOKS.items()}
        self._game = Points(self.plot, "your game", INK, "cross", 130)

    def clear(self) -> None:
        self.plot.retitle("Skill or luck? This fills in when the game ends")
        for series in self._cloud, self._game, *self._means.values():
            series.clear()

    async def judge(self, task: Task, orders: Orders, game: Played, outbreak: int) -> None:
        policies: dict[str, tuple[Policy | None, Policy | None]] = {
            _YOURS: (orders.close, orders.vaccinate),
            _NOTHING: (None, None),
            _SCHOOL: (_everyone, None),
            _VACCINE: (None, _everyone),
        }
        self.plot.retitle(f"{_RUNS} reruns (small dots), and their means")
        self._game.set(game.days_lost, game.cases)
        scores, reruns = {}, {}
        for name, policy in task.track(policies.items()):
            rerun = _rerun if name == _YOURS else _rerun_rival
            runs = await task.run(rerun, self._term, *policy, outbreak)
            reruns[name], scores[name] = runs, Score.of(runs.cases)
            self._means[name].set(runs.days_lost.mean(), *scores[name])
            if name == _YOURS:
                self._cloud.set(runs.days_lost, runs.cases)
        low, high = np.percentile(reruns[_YOURS].cases, [10, 90])
        yours, rival = scores[_YOURS], min((_SCHOOL, _VACCINE), key=scores.__getitem__)
        verdict = "too close to yours to call"
        if differ(yours, scores[rival]):
            verdict = "fewer than yours" if scores[rival] < yours else "more than yours"
        task.say(
            f"In {_RUNS} reruns your orders average {yours.mean:.0f} cases (four in five lie "
            f"between {low:.0f} and {high:.0f}) and {reruns[_YOURS].days_lost.mean():,.0f} days "
            f"lost. Doing nothing averages {scores[_NOTHING].mean:.0f} cases. The rule with the "
            f"fewest, “{rival}”, averages {scores[rival].mean:.0f}: {verdict}."
        )
