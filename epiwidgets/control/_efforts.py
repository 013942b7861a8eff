"""All that can be bought, as one vector of efforts, and the proof of how good a plan is.

An *effort* is the logarithm of the factor by which a lever shrinks its distance (see `Lever`).
The growth rate is convex in the efforts, and so is the cost.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import Floats
from ._market import RAISED, Market, Spending

TINY = 1e-250  # stands in for a slope of 0, which has no logarithm
_MOST_ROUNDS = 200
_CLOSE = 1e-13  # of the logarithm of a cost


class Efforts:
    """An entry for each lever at each node whose cap is above 0."""

    def __init__(self, market: Market, caps: Spending) -> None:
        self.market, self.names, self.n = market, tuple(caps), len(market.model.nodes)
        self.places = np.flatnonzero(np.concatenate(list(caps.values())))
        levers = market.levers
        self.most = self.gather({k: levers[k]._full_effort(market.rates[k]) for k in caps})
        self.shape = self.gather({k: levers[k].shape for k in caps})
        self.price = self.gather({k: levers[k].price for k in caps})
        bend = self.shape * self.most
        self._log_unit = np.log(self.price) - bend - np.log(-np.expm1(-bend))

    def gather(self, by_lever: Mapping[str, Any]) -> Floats:
        """One vector, from a number or an array by node for each lever."""
        whole = [np.broadcast_to(by_lever[name], self.n) for name in self.names]
        return np.concatenate(whole)[self.places]

    def scatter(self, vector: Floats) -> dict[str, Floats]:
        """The inverse of `gather`, with 0 where nothing can be bought."""
        whole = np.zeros((len(self.names), self.n))
        whole.ravel()[self.places] = vector
        return dict(zip(self.names, whole, strict=True))

    def of(self, spending: Spending) -> Floats:
        levers, rates = self.market.levers, self.market.rates
        effort = self.gather({k: levers[k]._effort_for(spending[k], rates[k]) for k in self.names})
        return np.minimum(effort, self.most)

    def spending(self, effort: Floats) -> Spending:
        money = np.minimum(self.costs(effort), self.price)
        return self.scatter(np.where(effort >= self.most, self.price, money))

    def rates(self, effort: Floats) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """Every rate by node, and for each lever how fast its rate moves with more effort."""
        rates, speeds = dict(self.market.rates), {}
        for name, own in self.scatter(effort).items():
            if name in RAISED:
                headroom = self.market.levers[name]._headroom(rates[name])
                rates[name] = rates[name] - headroom * np.expm1(-own)
                speeds[name] = headroom * np.exp(-own)
            else:
                rates[name] = speeds[name] = rates[name] * np.exp(-own)
        return rates, speeds

    def costs(self, effort: Floats) -> Floats:
        bend = self.shape * effort
        return -np.exp(self._log_unit + bend) * np.expm1(-bend)

    def log_margins(self, effort: Floats) -> Floats:
        """The logarithm of what a little more of each effort costs."""
        return self._log_unit + np.log(self.shape) + self.shape * effort

    def afford(self, budget: float, wish: Floats, give: Floats) -> tuple[Floats, float]:
        """The efforts `wish − t·give`, cut off at their limits, that cost the budget; and t."""
        low, high = float(((wish - self.most) / give).min()), float((wish / give).max())
        if self.price.sum() <= budget:
            return self.most, low
        t, stride = min(max(0.0, low), high), math.inf
        for _ in range(_MOST_ROUNDS):  # Newton's method, and bisection where that falters
            effort = np.clip(wish - t * give, 0, self.most)
            costs = self.costs(effort)
            cost = float(costs.sum())
            excess = math.log(cost) - math.log(budget) if cost else -math.inf
            if abs(excess) < _CLOSE:
                break
            low, high = (t, high) if excess > 0 else (low, t)
            moving = (effort > 0) & (effort < self.most)
            fall = float((np.exp(self.log_margins(effort)) * give) @ moving)
            step = excess * cost / fall if fall else math.inf
            if not (low < t + step < high and abs(step) < stride / 2):
                step = (low + high) / 2 - t
            if t + step in (low, high):
                break
            t, stride = t + step, abs(step)
        return effort, t


@dataclass(frozen=True)
class Tangent:
    """A proven plane under the growth rate: g(e) ≥ `height` − `slope`·(e − `at`) for every e."""

    efforts: Efforts
    at: Floats
    height: float
    slope: Floats  # never negative
    ceiling: float = math.inf  # or else g(e) is above this

    def least(self, budget: float) -> float:
        """No plan within the budget has a growth rate below this.

        By weak duality that holds for any price ν put on money, so the search for the best ν
        need not be exact. At a given ν each effort goes to where its slope meets ν × its margin.
        """
        efforts = self.efforts
        if not budget or not self.slope.any():
            return min(self.height + float(self.slope @ self.at), self.ceiling)
        slope = np.maximum(self.slope, TINY)
        worth = np.log(slope) - efforts.log_margins(self.at)
        guess = float(np.average(worth, weights=slope))
        wish = self.at + (worth - guess) / efforts.shape
        best, shift = efforts.afford(budget, wish, 1 / efforts.shape)
        left = budget - float(efforts.costs(best).sum())
        value_left = math.exp(min(guess + shift + math.log(abs(left) + TINY), 700))
        if efforts.price.sum() <= budget:
            value_left = 0.0
        fall = float(slope @ (best - self.at)) + math.copysign(value_left, left)
        return min(self.height - fall, self.ceiling)
