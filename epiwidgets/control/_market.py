"""The levers on offer for one model, checked against it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Floats, brief
from .._errors import InputError
from ..models import _for_planning
from ..models._for_planning import GraphModel, Linearization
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
        if isinstance(self.model, Distancing):
            return np.where(gain > 0, lever.price, 0.0)
        stages = _for_planning.disease(self.model).stages
        if isinstance(self.model, Replay) and name in RAISED and lever.best * stages > 1:
            raise InputError(
                f"best={lever.best:g} is too high for {name}, which in a Replay sets a chance in "
                f"each step: give a value below {1 / stages:g}"
            )
        return np.where((gain > 0) & _for_planning.unprotected(self.model), lever.price, 0.0)

    @cached_property
    def linear(self) -> Linearization:
        """The matrix of a model on a graph."""
        assert isinstance(self.model, GraphModel)
        return _for_planning.linearization(self.model)

    def outcome(self, spending: Spending) -> tuple[Adjustable, float]:
        """The model that is `bought`, and its growth rate. The last answer is remembered."""
        if self._last is None or self._last[0] is not spending:
            model = self.bought(spending)
            self._last = spending, model, model.growth_rate()
        return self._last[1:]

    def bought(self, spending: Spending) -> Adjustable:
        """The model after this spending, which must be within the caps."""
        rates = {
            name: self.levers[name].value(money, self.rates[name])
            for name, money in spending.items()
            if money.any()
        }
        if not isinstance(model := self.model, Replay):
            return model.replace(**rates)
        # `replace` would cut the recording into steps again.
        checked = {name: _checks.by_node(name, rate, model.nodes) for name, rate in rates.items()}
        return _for_planning.changed(model, **checked)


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
    if isinstance(model, GraphModel | Replay):
        return _for_planning.rates(model)
    if isinstance(model, Distancing):
        n = len(model.nodes)
        return {name: np.full(n, getattr(model, name)) for name in ("adaptation", "acceptance")}
    raise InputError(
        "model must be a Static, Switching, EdgeMarkov, LinkCutting, Replay or Distancing, "
        f"not {brief(model)}: only those have levers"
    )
