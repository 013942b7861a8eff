"""The best plan for a budget, and the cheapest plan for a target."""

from __future__ import annotations

import math
from typing import Literal

from .. import _checks
from .._checks import brief
from .._errors import InputError
from ..models import _for_planning
from ..models.base import Model
from ..models.distancing import Distancing, Form
from ..models.replay import Replay
from ._market import Market
from ._search import Search
from .levers import Lever
from .plans import Plan, _plan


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

    The growth rate is convex in the spending, so the plan is the best of all, though others may
    tie with it, and `plan.gap` proves how nearly. Its cost and growth rate are recomputed from its
    rates: it never exceeds the budget, and never misses the target. If the budget cannot stop the
    epidemic, the growth rate is the least that it buys, and positive. Immune nodes get nothing.

    Parameters
    ----------
    model : Static, Switching, EdgeMarkov, LinkCutting, Replay or Distancing
        With any disease that its `growth_rate()` covers.
    budget : float, optional
        The most to spend, in the unit of the levers' prices. Give this or `target`.
    target : float, optional
        The growth rate to reach, per unit of time or per step.
    form : {"relaxed", "paper"}, optional
        For `Distancing` only: the bound to minimize, by default the relaxed one. The target then
        refers to the corrected bound. With "paper" it refers to the bound as printed, so
        `plan.growth_rate` may lie above it. The plan's growth rate and gap are always those of
        the corrected bound, so the gap includes what is lost by minimizing another.
    time_limit : float
        Seconds after which the search is given up.
    **levers : Lever
        Each is named after the parameter that it changes: `infection` and `recovery` on a graph
        or a `Replay`, also `cutting` for `LinkCutting`, and `adaptation` and `acceptance` for
        `Distancing`. `recovery` needs a disease of one stage, and in a `Replay` a `pole` of at
        most 1: otherwise the problem is not convex.

    Returns
    -------
    Plan
        Its gap is at most 0.005% of what it takes off the growth rate, and of the size of its
        growth rate plus the median `recovery`, but for rounding.

    Raises
    ------
    SolverError
        If no plan could be proven that good, or not in time. It says how close the search came.

    Examples
    --------
    >>> import networkx as nx, epiwidgets as ew
    >>> model = ew.Static(nx.star_graph(9), infection=1, recovery=1)
    >>> plan = allocate(model, budget=1, infection=Lever(best=0.01))
    >>> plan.spending["infection"][:3].round(2), plan.gap < 1e-4
    (array([0.54, 0.05, 0.05]), True)
    >>> allocate(model, target=-0.5, infection=Lever(best=0.01))
    <Plan: cost 0.2626, growth rate -0.5>

    On a recording, the plan is the best for the contacts in their true order:

    >>> contacts = ew.Contacts([0, 1, 1, 3], [(0, 1), (1, 2), (0, 2), (2, 3)])
    >>> replay = ew.Replay(contacts, step=1, infection=0.7, recovery=0.2)
    >>> allocate(replay, budget=1, infection=Lever(best=0.07))
    <Plan: cost 1, growth rate -0.1061>
    """
    market = Market(model, levers)
    _check_convex(market)
    search = Search(
        market, _form(model, form), _checks.number("time_limit", time_limit, above=True)
    )
    if budget is not None and target is None:
        return _plan(market, *search.best_within(_checks.number("budget", budget)))
    if target is not None and budget is None:
        return _plan(market, *search.cheapest_for(_checks.number("target", target, -math.inf)))
    raise InputError(
        "give either budget= (the money to spend) or target= (the growth rate to reach), not "
        + (
            "neither"
            if budget is None
            else f"both budget={brief(budget)} and target={brief(target)}"
        )
    )


def _form(model: Model, form: Form | None) -> Form:
    if form is not None and not isinstance(model, Distancing):
        raise InputError(
            f"form={brief(form)} applies to Distancing only: "
            f"leave it out for {type(model).__name__}"
        )
    return _checks.choice("form", "relaxed" if form is None else form, ("relaxed", "paper"))


def _check_convex(market: Market) -> None:
    if (lever := market.levers.get("recovery")) is None:
        return
    if (stages := _for_planning.disease(market.model).stages) > 1:
        raise InputError(
            f"the recovery lever cannot be optimized for a disease with stages={stages}, where the "
            "problem is not convex. allocate covers the infection lever with any disease, and the "
            "recovery lever with stages=1; spend and rule_of_thumb cover both"
        )
    if isinstance(market.model, Replay) and (pole := lever.pole or 2 * lever.best) > 1:
        raise InputError(
            f"the recovery lever's pole is {pole:g}, but in a Replay the problem is convex only "
            "with a pole of at most 1: give pole=1, and a best below that"
        )
