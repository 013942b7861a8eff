"""Plans: who gets how much of what, and the epidemic that is left."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks
from .._checks import ByNode, Floats, brief
from .._errors import InputError
from ..models._on_graphs.model import GraphModel
from ..models.base import Model
from ._market import Market, Spending, share_out, total, within
from .levers import Lever

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """What `allocate`, `spend` and `rule_of_thumb` return.

    >>> import networkx as nx, epiwidgets as ew
    >>> model = ew.StaticSIS(nx.path_graph("abc"), infection=1, recovery=1)
    >>> plan = ew.spend(model, {"infection": {"b": 1}}, infection=ew.Lever(best=0.125))
    >>> plan
    <Plan: cost 1, growth rate -0.5>
    >>> plan.to_frame().loc["b"].to_dict()
    {'infection': 0.125, 'spent on infection': 1.0}
    """

    model: Any
    """The model with the improved rates."""
    cost: float
    """The sum of all spending."""
    growth_rate: float
    """`model.growth_rate()`."""
    spending: Mapping[str, Floats]
    """For each lever's name, the money spent at each node, in the order of `model.nodes`."""

    def to_frame(self) -> pd.DataFrame:
        """A row for each node: each lever's new rate, and the money spent on it."""
        import pandas as pd

        columns: dict[str, Any] = {}
        for name, money in self.spending.items():
            columns |= {name: getattr(self.model, name), f"spent on {name}": money}
        return pd.DataFrame(columns, pd.Index(self.model.nodes, name="node", tupleize_cols=False))

    def __repr__(self) -> str:
        return f"<Plan: cost {self.cost:.4g}, growth rate {self.growth_rate:.4g}>"


def _plan(market: Market, spending: Spending) -> Plan:
    for money in spending.values():
        money.flags.writeable = False
    model = market.bought(spending)
    return Plan(model, total(spending), model.growth_rate(), spending)


def spend(model: Model, spending: Mapping[str, ByNode], **levers: Lever) -> Plan:
    """The plan that a given spending buys.

    `spending` maps a lever's name to one sum for every node, an array in node order, or a dict
    by node. Levers and nodes that it leaves out get nothing, and a node that is already at or
    past `best` is charged nothing. Another plan's `spending` will do, so a plan made for one
    model can be tried on another.

    >>> import networkx as nx, epiwidgets as ew
    >>> model = ew.StaticSIS(nx.star_graph(4), infection=1, recovery=1)
    >>> spend(model, {"recovery": {0: 1}}, recovery=Lever(best=4)).model.recovery
    array([4., 1., 1., 1., 1.])
    """
    market = Market(model, levers)
    if not isinstance(spending, Mapping):
        raise InputError(
            f"spending must be a dict from a lever's name to the money for each node, such as "
            f"{{{next(iter(levers))!r}: 0.1}}, not {brief(spending)}"
        )
    for name in spending:
        if name not in levers:
            raise InputError(
                f"spending names {brief(name)}, but the levers given are {', '.join(levers)}"
            )
    charged = {}
    for name, lever in levers.items():
        label, given = f"spending[{name!r}]", spending.get(name, 0)
        if hasattr(given, "items"):
            given = dict.fromkeys(model.nodes, 0.0) | dict(given.items())
        money = np.full(len(model.nodes), _checks.by_node(label, given, model.nodes))
        charged[name] = np.minimum(lever._affordable(label, money), market.caps[name])
    return _plan(market, charged)


def rule_of_thumb(model: Model, rule: str, budget: float, **levers: Lever) -> Plan:
    """Share out a budget by a simple rule, for comparison with `allocate`.

    With `"equal"`, each node gets the same sum for each lever. With `"degree"` (on a graph,
    counting every link that can be present) or `"activity"` (for `Distancing`), the sums are in
    proportion to that. Money that a node cannot use is passed on to the others by the same rule.

    >>> import networkx as nx, epiwidgets as ew
    >>> model = ew.StaticSIS(nx.star_graph(4), infection=1, recovery=1)
    >>> rule_of_thumb(model, "degree", budget=3, recovery=Lever(best=4)).spending["recovery"]
    array([1. , 0.5, 0.5, 0.5, 0.5])
    """
    market = Market(model, levers)
    budget = _checks.number("budget", budget)
    rules = {"equal": np.ones(len(model.nodes))}
    if isinstance(market.model, GraphModel):
        rules["degree"] = market.model._graph.adjacency.sum(axis=1)
    else:
        rules["activity"] = market.model.activity
    weight = rules[_checks.choice(f"rule (for {type(model).__name__})", rule, rules)]
    spending = share_out(budget, dict.fromkeys(levers, weight), market.caps)
    if total({name: cap[weight > 0] for name, cap in market.caps.items()}) < budget:
        # Everyone whom the rule favors is served in full, so the others get their turn.
        others = dict.fromkeys(levers, (weight == 0).astype(float))
        rest = share_out(max(budget - total(spending), 0), others, market.caps)
        spending = within(budget, {name: spending[name] + rest[name] for name in levers})
    return _plan(market, spending)
