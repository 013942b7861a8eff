"""Plans: who gets how much of what, and the epidemic that is left."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks, _pictures
from .._checks import ByNode, Floats, brief
from .._errors import InputError
from ..models import _for_planning
from ..models._for_planning import GraphModel
from ..models.base import Model
from ..models.replay import Replay
from ._market import Adjustable, Market, Spending, share_out, total, within
from .levers import Lever

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MARKERS = "o^sDv"  # a second cue besides color


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """What `allocate`, `spend` and `rule_of_thumb` return.

    Attributes
    ----------
    model : Model
        The model with the improved rates.
    cost : float
        The sum of all spending, in the unit of the levers' prices.
    growth_rate : float
        `model.growth_rate()`, per unit of time or per step.
    spending : dict of str to ndarray
        For each lever's name, the money spent at each node, in the order of `model.nodes`.
    gap : float or None
        Proven: no plan of this cost has a growth rate that is lower by more. None if the plan
        was not optimized.

    Examples
    --------
    >>> import networkx as nx, epiwidgets as ew
    >>> model = ew.Static(nx.path_graph("abc"), infection=1, recovery=1)
    >>> ew.spend(model, {"infection": {"b": 1}}, infection=ew.Lever(best=0.125))
    <Plan: cost 1, growth rate -0.5>
    """

    model: Any
    cost: float
    growth_rate: float
    spending: Mapping[str, Floats]
    gap: float | None = None  # also what a plan that was stored without one shows

    def to_frame(self) -> pd.DataFrame:
        """The plan as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each node: each lever's new rate, and the money spent on it.

        Examples
        --------
        >>> import networkx as nx, epiwidgets as ew
        >>> model = ew.Static(nx.path_graph("abc"), infection=1, recovery=1)
        >>> plan = ew.spend(model, {"infection": {"b": 1}}, infection=ew.Lever(best=0.125))
        >>> plan.to_frame().loc["b"].to_dict()
        {'infection': 0.125, 'spent on infection': 1.0}
        """
        import pandas as pd

        columns: dict[str, Any] = {}
        for name, money in self.spending.items():
            columns |= {name: getattr(self.model, name), f"spent on {name}": money}
        return pd.DataFrame(columns, pd.Index(self.model.nodes, name="node", tupleize_cols=False))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the money that each node gets, against its degree or its activity.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw, for instance over another plan. By default, in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            With a dot for each node and lever.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> club = ew.Static.karate(infection=0.3, recovery=1)
        >>> ew.rule_of_thumb(club, "degree", 5, infection=Lever(0.03)).plot().get_xlabel()
        'degree'
        """
        name, weight = _prominence(self.model)
        ax = _pictures.axes(ax, name, "money spent on a node")
        for lever, money in self.spending.items():
            ax.plot(
                weight,
                money,
                linestyle="none",
                marker=_MARKERS[len(ax.lines) % len(_MARKERS)],
                markersize=6 if len(money) <= 200 else 3,
                markeredgewidth=0,
                alpha=0.7,
                clip_on=False,  # or those who get nothing would be cut in half
                rasterized=len(money) > 5000,
                color=_pictures.unused(ax, _pictures.GREEN),
                label=f"{lever}: {money.sum():.4g} in all, growth rate {self.growth_rate:.3g}",
            )
        ax.set_xmargin(0.03)
        return _pictures.finish(ax)

    def __repr__(self) -> str:
        return f"<Plan: cost {self.cost:.4g}, growth rate {self.growth_rate:.4g}>"


def _plan(market: Market, spending: Spending, floor: float | None = None) -> Plan:
    """`floor` is a growth rate that no plan of this cost gets under."""
    for money in spending.values():
        money.flags.writeable = False
    model, growth = market.outcome(spending)
    gap = None if floor is None else float(growth - floor) if growth > floor else 0.0
    return Plan(model, total(spending), growth, spending, gap)


def _prominence(model: Adjustable) -> tuple[str, Floats]:
    """What rules of thumb go by, and its name."""
    if isinstance(model, GraphModel):
        return "degree", _for_planning.degree(model)
    return "activity", model.activity


def spend(model: Model, spending: Mapping[str, ByNode], **levers: Lever) -> Plan:
    """The plan that a given spending buys.

    Parameters
    ----------
    model : Static, Switching, EdgeMarkov, LinkCutting, Replay or Distancing
        With any disease that its `growth_rate()` covers.
    spending : dict
        From a lever's name to one sum for every node, an array in node order, or a dict by node,
        in the unit of the lever's price. Levers and nodes that it leaves out get nothing, and a
        node that is immune, or already at or past `best`, is charged nothing. Another plan's
        `spending` will do, so a plan made for one model can be tried on another.
    **levers : Lever
        As in `allocate`.

    Returns
    -------
    Plan
        With no `gap`.

    Examples
    --------
    >>> import networkx as nx, epiwidgets as ew
    >>> model = ew.Static(nx.star_graph(4), infection=1, recovery=1)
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

    Money that a node cannot use is passed on to the others by the same rule.

    Parameters
    ----------
    model : Static, Switching, EdgeMarkov, LinkCutting, Replay or Distancing
        With any disease that its `growth_rate()` covers. Immune nodes get nothing.
    rule : {"equal", "degree", "activity"}
        With "equal", each node gets the same sum for each lever. With the others the sums are in
        proportion to "degree" (on a graph every link that can be present, whatever its weight;
        in a `Replay` the nodes ever met) or to "activity" (in a `Replay` or `Distancing`).
    budget : float
        The money to share out, in the unit of the levers' prices.
    **levers : Lever
        As in `allocate`.

    Returns
    -------
    Plan
        With no `gap`.

    Examples
    --------
    >>> import networkx as nx, epiwidgets as ew
    >>> model = ew.Static(nx.star_graph(4), infection=1, recovery=1)
    >>> rule_of_thumb(model, "degree", budget=3, recovery=Lever(best=4)).spending["recovery"]
    array([1. , 0.5, 0.5, 0.5, 0.5])
    """
    market = Market(model, levers)
    budget = _checks.number("budget", budget)
    n = len(model.nodes)
    rules = dict([("equal", np.ones(n)), _prominence(market.model)])
    if isinstance(model, Replay):
        pairs = _for_planning.contacts_within(model, model.period, np.random.default_rng(0))
        met = np.unique(np.sort(pairs).astype(np.int64) @ [n, 1])
        rules["degree"] = np.bincount(np.append(*np.divmod(met, n)), minlength=n).astype(float)
    weight = rules[_checks.choice(f"rule (for {type(model).__name__})", rule, rules)]
    spending = share_out(budget, dict.fromkeys(levers, weight), market.caps)
    if total({name: cap[weight > 0] for name, cap in market.caps.items()}) < budget:
        # Everyone whom the rule favors is served in full, so the others get their turn.
        others = dict.fromkeys(levers, (weight == 0).astype(float))
        rest = share_out(max(budget - total(spending), 0), others, market.caps)
        spending = within(budget, {name: spending[name] + rest[name] for name in levers})
    return _plan(market, spending)
