"""The levers on offer for one model, checked against it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import Floats, brief
from .._errors import InputError
from ..models._numerics.linear import Linearization
from ..models._on_graphs.model import GraphModel
from ..models.distancing import Distancing
from ..models.replay import Replay
from .levers import Lever

RAISED = ("recovery", "cutting")  # every other rate helps by being lowered

Adjustable = GraphModel | Replay | Distancing
Spending = dict[str, Floats]  # a lever's name → the money for each node


class Market:
    """A model, its levers, and the most that each node can spend on each."""

    model: Adjustable
    _last: tuple[Spending, Adjustable, float] | None = None

    def __init__(self, model: Any, levers: Mapping[str, Any]) -> None:
        self.rates = _adjustable_rates(model)
        self.model, self.levers = model, dict[str, Lever](levers)
        listed = " or ".join(f"{name}=Lever(best=...)" for name in self.rates)
        if not levers:
            raise InputError(f"no lever was given, so there is nothing to buy: pass {listed}")
        for name, lever in levers.items():
            if name not in self.rates:
                raise InputError(
                    f"{name}={brief(lever)} is not a lever of {type(model).__name__}: pass {listed}"
                )
            if not isinstance(lever, Lever):
                raise InputError(
                    f"{name} must be a Lever, not {brief(lever)}: write {name}=Lever(best=...)"
                )
        self.caps = {name: self._cap(name) for name in levers}

    def _cap(self, name: str) -> Floats:
        lever, start = self.levers[name], self.rates[name]
        if lever.pole is not None and name not in RAISED:
            raise InputError(
                f"pole={lever.pole:g} does not apply to {name}, which is lowered: leave it out"
            )
        gain = lever.best - start if name in RAISED else start - lever.best
        if gain.max() < 0:
            side, limit = ("above", start.min()) if name in RAISED else ("below", start.max())
            raise InputError(
                f"best={lever.best:g} would make {name} worse at every node: "
                f"give a value {side} {limit:g}"
            )
        if isinstance(self.model, Replay) and name in RAISED and lever.best > 1:
            raise InputError(
                f"best={lever.best:g} is too high for {name}, which in a Replay is a chance in "
                "each step: give a value below 1"
            )
        return np.where((gain > 0) & self._unprotected(), lever.price, 0.0)

    def _unprotected(self) -> np.ndarray:
        immune = getattr(self.model, "immune", None)
        return np.ones(len(self.model.nodes), bool) if immune is None else ~immune

    @cached_property
    def linear(self) -> Linearization:
        """The matrix of a model on a graph."""
        assert isinstance(self.model, GraphModel)
        return self.model._linearization()

    def outcome(self, spending: Spending) -> tuple[Adjustable, float]:
        """The model that is `bought`, and its growth rate. The last answer is remembered."""
        if self._last is None or self._last[0] is not spending:
            model = self.bought(spending)
            self._last = spending, model, model.growth_rate()
        return self._last[1:]

    def bought(self, spending: Spending) -> Adjustable:
        """The model after this spending, which must be within the caps."""
        return self.model.replace(
            **{
                name: self.levers[name].value(money, self.rates[name])
                for name, money in spending.items()
                if money.any()
            }
        )


def total(spending: Spending) -> float:
    return float(sum(money.sum() for money in spending.values()))


def scaled(spending: Spending, factor: float) -> Spending:
    return {name: factor * money for name, money in spending.items()}


def share_out(budget: float, weights: Spending, caps: Spending) -> Spending:
    """Spend in proportion to the weights, passing on to the others whatever exceeds a cap."""
    weight = np.concatenate([weights[name] for name in caps])
    cap = np.concatenate(list(caps.values()))
    money = np.where(weight > 0, cap, 0.0)
    if money.sum() > budget:
        # Raise a common level: each entry takes level × weight, until it meets its cap.
        used = np.flatnonzero(weight > 0)
        weight = np.maximum(weight / weight.max(), 1e-200)  # or dividing by it would overflow
        order = used[np.argsort(cap[used] / weight[used])]
        left = budget - (np.cumsum(cap[order]) - cap[order])
        level = left / np.cumsum(weight[order][::-1])[::-1]
        money[used] = np.minimum(level.max() * weight[used], cap[used])
    spending = dict(zip(caps, np.split(money, len(caps)), strict=True))
    return within(budget, spending)


def within(budget: float, spending: Spending) -> Spending:
    """The spending, scaled down if need be, so that not even rounding takes it over the budget."""
    while (cost := total(spending)) > budget:
        shrunk = scaled(spending, budget / cost)
        spending = {name: np.nextafter(money, 0) for name, money in shrunk.items()}
    return spending


def _adjustable_rates(model: Any) -> dict[str, Floats]:
    if isinstance(model, GraphModel):
        return model._rates()
    if isinstance(model, Replay | Distancing):
        replay = isinstance(model, Replay)
        names = ("infection", "recovery") if replay else ("adaptation", "acceptance")
        return {name: np.full(len(model.nodes), getattr(model, name)) for name in names}
    raise InputError(
        "model must be a Static, Switching, EdgeMarkov, LinkCutting, Replay or Distancing, "
        f"not {brief(model)}: only those have levers"
    )
