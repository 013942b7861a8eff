"""The best plan for a budget, and the cheapest plan for a target."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, Context
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .. import _checks
from .._checks import brief
from .._errors import InputError
from ..models._on_graphs.model import GraphModel
from ..models.base import Model
from ..models.distancing import Form
from ._market import Market, Spending, scaled, share_out, total
from .levers import Lever
from .plans import Plan, _plan

if TYPE_CHECKING:
    from ._programs import Program

# A well-mixed graph fills the solver's factorization, whose memory grows as the rows squared.
_MOST_ENTRIES = 100_000
_MOST_ROWS = 5_000
_MOST_DISTANCING_NODES = 30_000
_FINE = 1e-6  # the share of the spending that is not worth haggling over
_ROUNDING = 1e-11  # of an eigenvalue, as a share of the rates


def allocate(
    model: Model,
    budget: float | None = None,
    *,
    target: float | None = None,
    form: Literal["relaxed", "paper"] | None = None,
    time_limit: float = 120.0,
    **levers: Lever,
) -> Plan:
    """The plan with the least growth rate for a `budget`, or the least cost for a `target` rate.

    Each lever is named after the parameter that it changes: `infection` and `recovery` on a
    graph, also `cutting` for `LinkCuttingSIS`, and `adaptation` and `acceptance` for
    `Distancing`. The plan comes from a geometric program, so it is the best of all, though
    others may tie with it. Its cost and growth rate are recomputed from its rates: it never
    exceeds the budget, and never misses the target. If the budget cannot stop the epidemic, the
    growth rate is the least that it buys, and positive.

    For `Distancing` the program minimizes the relaxed bound, while the target and the plan's
    growth rate refer to the corrected one. With `form="paper"` the program and the target use
    the bound as printed, so `plan.growth_rate` may then lie above the target.

    A `SolverError` says that every method failed, or that `time_limit` seconds were too few.

    >>> import networkx as nx, epiwidgets as ew
    >>> model = ew.StaticSIS(nx.star_graph(9), infection=1, recovery=1)
    >>> plan = allocate(model, budget=1, infection=Lever(best=0.01))
    >>> plan.spending["infection"][:3].round(2)
    array([0.54, 0.05, 0.05])
    >>> allocate(model, target=-0.5, infection=Lever(best=0.01))
    <Plan: cost 0.2626, growth rate -0.5>
    """
    market = Market(model, levers)
    task = _Task(market, form, _checks.number("time_limit", time_limit, above=True))
    if budget is not None and target is None:
        return _plan(market, task.best_within(_checks.number("budget", budget)))
    if target is not None and budget is None:
        return _plan(market, task.cheapest_for(_checks.number("target", target, -math.inf)))
    raise InputError(
        "give either budget= (the money to spend) or target= (the growth rate to reach), not "
        + (
            "neither"
            if budget is None
            else f"both budget={brief(budget)} and target={brief(target)}"
        )
    )


class _Task:
    """Settles the cases that need no solver, and checks and mends what the solver returns."""

    def __init__(self, market: Market, form: Any, time_limit: float) -> None:
        self.market, self.time_limit = market, time_limit
        if isinstance(market.model, GraphModel) and form is not None:
            raise InputError(
                f"form={brief(form)} applies to Distancing only: "
                f"leave it out for {type(market.model).__name__}"
            )
        self.form: Form = _checks.choice(
            "form", "relaxed" if form is None else form, ("relaxed", "paper")
        )
        _check_size(market.model)
        useful = _useful(market)
        self.full = {name: cap * useful[name] for name, cap in market.caps.items()}
        self.nothing = scaled(self.full, 0)

    def best_within(self, budget: float) -> Spending:
        caps = {name: np.minimum(cap, budget) for name, cap in self.full.items()}
        high, low = self._bound(self.nothing), self._bound(caps)
        if high <= low + self._rounding():
            return self.nothing
        if total(caps) <= budget:
            return caps
        program = self._program(caps, high, low)

        def checked() -> Spending | None:
            spending = share_out(budget, program.purchases.solution(), caps)
            return spending if program.confirms(self._bound(spending)) else None

        return self._solve(program.for_budget(budget), checked)

    def cheapest_for(self, target: float) -> Spending:
        if self._growth(self.nothing) <= target:
            return self.nothing
        if (least := self._growth(self.full)) > target:
            reachable = Context(6, ROUND_CEILING).create_decimal_from_float(least)
            raise InputError(
                f"target={target:.12g} is out of reach: full protection costs {total(self.full):g} "
                f"and brings the growth rate down to {float(reachable):g}. Ask for that or more, "
                "or give a lever a better `best`"
            )
        high, low = self._bound(self.nothing), self._bound(self.full)
        if high <= low + self._rounding():
            return self._just_meeting(target, self.full)
        program = self._program(self.full, high, low)
        # A solver needs a little room beyond the very best that can be bought.
        level = max(program.level_of(max(target, low)), program.level_of(low) + program.room)

        def checked() -> Spending | None:
            spending = program.purchases.solution()
            confirmed = program.confirms(self._bound(spending))
            return self._just_meeting(target, spending) if confirmed else None

        return self._solve(program.for_level(level), checked)

    def _just_meeting(self, target: float, spending: Spending) -> Spending:
        """The spending, scaled up or down until it meets the target with next to nothing over."""

        def nudged(step: float) -> Spending:
            """From nothing at −1 to full protection at 1. Small steps bring in no new buyer."""
            newcomers = max(2 * step - 1, 0)
            return {
                name: np.minimum(money * (1 + step) + newcomers * self.full[name], self.full[name])
                for name, money in spending.items()
            }

        met = self._growth(spending) <= target
        near, far = 0.0, -_FINE if met else _FINE
        while abs(far) < 1 and (self._growth(nudged(far)) <= target) == met:
            near, far = far, float(np.clip(8 * far, -1, 1))
        short, enough = (far, near) if met else (near, far)
        while enough - short > _FINE:
            middle = (short + enough) / 2
            if self._growth(nudged(middle)) <= target:
                enough = middle
            else:
                short = middle
        return nudged(enough)

    def _bound(self, spending: Spending) -> float:
        """The growth rate as the program sees it."""
        model = self.market.bought(spending)
        if isinstance(model, GraphModel):
            return model.growth_rate()
        factor = model.decay_bound(self.form)
        return math.log(factor) if factor else -math.inf

    def _growth(self, spending: Spending) -> float:
        """The growth rate that a target refers to."""
        if self.form == "paper":
            return self._bound(spending)
        return self.market.bought(spending).growth_rate()

    def _rounding(self) -> float:
        return _ROUNDING * max(rate.max() for rate in self.market.rates.values())

    def _program(self, caps: Spending, high: float, low: float) -> "Program":
        from ._programs import build  # loads cvxpy, which takes a second

        return build(self.market, caps, self.form, high, low)

    def _solve(self, problem: Any, checked: Callable[[], Spending | None]) -> Spending:
        from ._solving import solve

        return solve(problem, checked, self.time_limit)


def _useful(market: Market) -> dict[str, np.ndarray]:
    """Where a rate appears in the bound at all. A vaccine does nothing for an isolated node."""
    model, n = market.model, len(market.model.nodes)
    if not isinstance(model, GraphModel):
        return {"adaptation": model.activity > 0, "acceptance": np.ones(n, bool)}
    linear = model._linearization()
    rows = {"infection": linear.contact.sum(axis=1), **linear.drains}
    return {name: np.bincount(linear.owner, weights, n) > 0 for name, weights in rows.items()}


def _check_size(model: Any) -> None:
    advice = "use a smaller model, or rule_of_thumb, which serves any size"
    if isinstance(model, GraphModel):
        matrix = model.matrix()
        _checks.within_limit(
            "the number of rows in the program", matrix.shape[0], _MOST_ROWS, advice
        )
        _checks.within_limit(
            "the number of terms in the program", matrix.nnz, _MOST_ENTRIES, advice
        )
    else:
        _checks.within_limit(
            "the number of nodes", len(model.nodes), _MOST_DISTANCING_NODES, advice
        )
