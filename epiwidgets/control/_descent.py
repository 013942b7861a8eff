"""The gradient method: quasi-Newton steps along the budget, on a smoothed landscape."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np
from scipy.optimize import brentq

from .._checks import Floats
from ._efforts import TINY, Efforts, Tangent
from ._landscapes.base import Landscape, Survey

_MEMORY = 20  # steps from which the curvature is estimated
_MOST_ROUNDS = 200
_MOST_STEPS = 30  # in a round
_MOST_HALVINGS = 8
_FIRST_MIXING = 0.1  # of the scale of growth rates
_LESS_MIXING = 0.5  # from one round to the next
_LONGEST_STEP = 3.0  # of any effort
_SHORTEST = 1e-16


class Descent:
    """Each round descends on the landscape as it is smoothed, and then recenters the smoothing.

    `tolerance` gives the gap that will do at a growth rate, and `scale` the size of the growth
    rates that matter there.
    """

    def __init__(
        self,
        landscape: Landscape,
        efforts: Efforts,
        scale: Callable[[float], float],
        tolerance: Callable[[float], float],
    ) -> None:
        self.landscape, self.efforts = landscape, efforts
        self.scale, self.tolerance = scale, tolerance
        self.memory: deque[tuple[Floats, Floats]] = deque(maxlen=_MEMORY)
        self.length = 1.0  # of a step, as a share of the one that a lone node would take
        self.tried = (1.0, 0.0)  # the last budget, and how far it left the growth above the target

    def rounds(
        self, start: Floats, target: float | None
    ) -> Iterator[tuple[Floats, Tangent, float]]:
        """After each round: the efforts, a tangent, and a guess at their gap, in tolerances.

        The cost stays that of `start`, unless there is a `target`.
        """
        self.effort, self.budget = start, max(float(self.efforts.costs(start).sum()), TINY)
        rough = self.scale(0 if target is None else target)
        growth = self.landscape.survey(start, 1e-3 * rough, 1e-3 * rough).plain
        share, doubt = _FIRST_MIXING, self.scale(growth)
        for _ in range(_MOST_ROUNDS):
            tolerance = self.tolerance(growth)
            self.mixing = max(share * self.scale(growth), tolerance)
            self.precision = 1e-3 * min(doubt, self.mixing)
            self.here = self._survey(self.effort)
            for steps in range(_MOST_STEPS):
                value, slope, growth = self.here
                slack = -Tangent(self.efforts, self.effort, 0, slope).least(self.budget)
                drift = abs(value - growth)
                miss = 0.0 if target is None else growth - target
                if steps and slack < max(0.3 * drift, 1e-6 * tolerance, 0.1 * abs(miss)):
                    break
                if slack + drift < 0.02 * tolerance and steps >= 3:
                    break
                self.precision = 1e-3 * min(max(slack + drift, 1e-4 * tolerance), self.mixing)
                if not self._step():
                    break
            tangent = self.landscape.tangent()
            doubt = self.here.plain - tangent.least(self.budget)
            doubt = max(doubt, 1e-4 * tolerance) + drift + abs(miss)
            yield self.effort, tangent, doubt / tolerance
            self.landscape.recenter()
            if abs(miss) < self.mixing:
                share *= _LESS_MIXING
            if target is not None:
                self._aim(target)

    def _survey(self, effort: Floats) -> Survey:
        return self.landscape.survey(effort, self.mixing, self.precision)

    def _worth(self) -> tuple[Floats, Floats]:
        """The log of what a little money buys in each effort, and the effort to even out 1 of it.

        A lone node's slope falls as exp(−effort), while its margin rises as exp(shape·effort).
        """
        slope = np.maximum(self.here.slope, TINY)
        worth = np.log(slope) - self.efforts.log_margins(self.effort)
        return worth, self.length / (1 + self.efforts.shape)

    def _step(self) -> bool:
        """Move downhill if that can be done, by the curvature learned so far or else without."""
        efforts, effort, here = self.efforts, self.effort, self.here
        worth, give = self._worth()
        inside = (effort > 0) & (effort < efforts.most)
        log_price = float(np.average(worth, weights=here.slope * inside + TINY))
        plain, shift = efforts.afford(self.budget, effort + (worth - log_price) * give, give)
        log_price += shift
        margins = np.exp(np.minimum(efforts.log_margins(effort) + log_price, 600))
        free = (plain > 0) & (plain < efforts.most)
        # The plain step is the gradient times this: `give` over the logarithmic mean of the two.
        ratio = np.maximum(np.abs(worth - log_price), 1e-9)
        inverse = (
            give * ratio / -np.expm1(-ratio) / np.maximum(np.maximum(here.slope, margins), TINY)
        )
        directions = [plain - effort]
        if self.memory and free.any():
            directions.insert(0, self._quasi_newton(plain - effort, free, margins, inverse))
        for direction in directions:
            share = min(1, _LONGEST_STEP / max(np.abs(direction).max(), TINY))
            for _ in range(_MOST_HALVINGS):
                wish = effort + share * direction
                # Curved costs and limits take the step off the budget: those that move make up.
                moving = np.where(free & (wish > 0) & (wish < efforts.most), 1, 1e-6)
                tried = efforts.afford(self.budget, wish, give * moving)[0]
                moved = tried - effort
                if (expected := float(here.slope @ moved)) > 0:
                    there = self._survey(tried)
                    after = np.exp(np.minimum(efforts.log_margins(tried) + log_price, 600))
                    turn = after - margins + here.slope - there.slope
                    fallen = here.value - there.value
                    if abs(fallen) < self.precision / 100:  # lost in noise, unlike the slopes
                        fallen = float((here.slope - margins - turn / 2) @ moved)
                    if fallen > 1e-4 * expected:
                        self._learn(moved, turn, free, inverse, share)
                        self.effort, self.here = tried, there
                        return True
                    share *= max(expected / (2 * (expected - fallen)), 0.1)
                else:
                    share /= 4
            self.memory.clear()
        self.here, self.length = self._survey(effort), max(self.length / 100, _SHORTEST)
        return False

    def _learn(
        self, moved: Floats, turn: Floats, free: np.ndarray, inverse: Floats, share: float
    ) -> None:
        """From a step of which this share was taken."""
        # Too long a plain step sends efforts to their limits that do not belong there.
        longest = min(self.length * (10 if share == 1 else max(share, 0.3)), 10)
        self.memory.append((moved, turn))
        if (bend := float(moved[free] @ turn[free])) > 0:  # Barzilai and Borwein's length
            change = bend / float(turn[free] @ (inverse * turn)[free])
            self.length *= max(change, 0.01)
        self.length = max(min(self.length, longest), _SHORTEST)

    def _quasi_newton(
        self, plain: Floats, free: np.ndarray, margins: Floats, inverse: Floats
    ) -> Floats:
        """The limited-memory BFGS step of the free efforts. The others go to their limits."""
        vectors, used = np.stack([self.here.slope - margins, margins])[:, free], []
        for whole_move, whole_turn in reversed(self.memory):
            moved, turn = whole_move[free], whole_turn[free]
            # A step that was mostly taken by efforts that are now at a limit says little.
            if (bend := moved @ turn) > max(0.3 * (whole_move @ whole_turn), 0):
                shares = vectors @ moved / bend
                vectors -= shares[:, None] * turn
                used.append((moved, turn, bend, shares))
        vectors *= inverse[free]
        for moved, turn, bend, shares in reversed(used):
            vectors += (shares - vectors @ turn / bend)[:, None] * moved
        (downhill, dearer), direction = vectors, plain.copy()
        excess = margins[free] @ downhill + margins[~free] @ plain[~free]
        if (yielding := margins[free] @ dearer) > 0:  # unless the costs underflow
            direction[free] = downhill - excess / yielding * dearer
        return direction

    def _aim(self, target: float) -> None:
        """Newton's step toward the cost at which the growth rate is the target."""
        efforts, effort, here = self.efforts, self.effort, self.here
        worth, give = self._worth()

        def moved(log_price: float) -> Floats:
            return np.clip(effort + (worth - log_price) * give, effort / 8, efforts.most)

        def excess(log_price: float) -> float:
            return here.plain - float(here.slope @ (moved(log_price) - effort)) - target

        low = float((worth - efforts.most / give).min())
        high = float((worth + efforts.most / give).max())
        if excess(low) < 0 < excess(high):
            self.effort = moved(brentq(excess, low, high, xtol=1e-12, maxiter=500, disp=False))
        else:
            self.effort = moved(low if excess(low) >= 0 else high)
        (older, old_miss), last, miss = self.tried, self.budget, here.plain - target
        self.tried = last, miss
        self.budget = max(float(efforts.costs(self.effort).sum()), TINY)
        if miss * old_miss < 0:  # the target lies between the two: go no further than the secant
            secant = last * (older / last) ** (miss / (miss - old_miss))
            if min(last, self.budget) < secant < max(last, self.budget):
                self.budget, self.effort = secant, efforts.afford(secant, self.effort, give)[0]
