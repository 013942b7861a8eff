"""The geometric programs, written in logarithms, where they are convex.

Each is one vector constraint over the nonzero entries of a matrix, in units that keep its terms
near 1. A solver works to about eight digits, so anything else would waste most of them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._checks import Floats
from ..models import _for_planning
from ..models._for_planning import GraphModel
from ..models.distancing import Distancing, Form
from ._market import RAISED, Market, Spending

# Below this an exponential curve is the difference of two nearly equal numbers, and stalls the
# solver. A parabola stands in for it, to within 0.002%.
_GENTLE_BEND = 0.05
_TOLERANCE = 1e-4
_NEGLIGIBLE = 1e-6  # of a purchase: the solver nears a limit, but never lands on it


class Purchases:
    """The unknowns: how far each node goes with each lever, from 0 to 1 (all that it can)."""

    def __init__(self, market: Market, caps: Spending) -> None:
        self.market, self.caps = market, caps
        self.buyers = {name: np.flatnonzero(cap) for name, cap in caps.items() if cap.any()}
        self.progress: dict[str, Any] = {
            name: cp.Variable(len(buyers), bounds=[0, 1]) for name, buyers in self.buyers.items()
        }
        self._most_effort = {
            name: market.levers[name]._effort_for(caps[name], market.rates[name])[buyers]
            for name, buyers in self.buyers.items()
        }

    def cost(self) -> Any:
        return sum(
            self.caps[name][buyers]
            @ _convex(self.market.levers[name].shape * self._most_effort[name], self.progress[name])
            for name, buyers in self.buyers.items()
        )

    def log_factor(self, name: str, nodes: np.ndarray) -> Any:
        """The logarithm of the factor by which a rate is lowered, at each of these nodes."""
        if name not in self.buyers:
            return np.zeros(len(nodes))
        return self._spread(name, -self._most_effort[name])[nodes] @ self.progress[name]

    def rise(self, name: str, nodes: np.ndarray) -> Any:
        """The amount by which a rate is raised, at each of these nodes."""
        effort, start = self._most_effort[name], self.market.rates[name][self.buyers[name]]
        most = -self.market.levers[name]._headroom(start) * np.expm1(-effort)
        return self._spread(name, most)[nodes] @ _concave(effort, self.progress[name])

    def _spread(self, name: str, weights: Floats) -> sparse.csr_array:
        """The matrix that weights a vector by buyer and places it by node."""
        buyers, n = self.buyers[name], len(self.caps[name])
        return sparse.csr_array((weights, (buyers, np.arange(len(buyers)))), (n, len(buyers)))

    def solution(self) -> Spending:
        """The money that the solver's answer takes."""
        spending = {name: np.zeros(len(cap)) for name, cap in self.caps.items()}
        for name, buyers in self.buyers.items():
            progress, cap = np.clip(self.progress[name].value, 0, 1), self.caps[name][buyers]
            money = self.market.levers[name]._cost_of(
                progress * self._most_effort[name], self.market.rates[name][buyers]
            )
            money = np.clip(money, 1e-200 * cap, cap)  # a very steep curve underflows
            spending[name][buyers] = np.select(
                [progress < _NEGLIGIBLE, progress > 1 - _NEGLIGIBLE], [0, cap], money
            )
        return spending


def _convex(bend: Floats, x: Any) -> Any:
    """(exp(bend·x) − 1) / (exp(bend) − 1), which goes from 0 to 1 as x does."""
    place, curve = sparse.eye_array(len(bend), format="csc"), 0
    if len(gentle := np.flatnonzero(bend < _GENTLE_BEND)):
        half, part = bend[gentle] / 2, x[gentle]
        curve += place[:, gentle] @ (cp.multiply(1 - half, part) + cp.multiply(half, part**2))
    if len(steep := np.flatnonzero(bend >= _GENTLE_BEND)):
        rate = bend[steep]
        growth = cp.exp(cp.multiply(rate, x[steep] - 1)) - np.exp(-rate)
        curve += place[:, steep] @ cp.multiply(-1 / np.expm1(-rate), growth)
    return curve


def _concave(bend: Floats, x: Any) -> Any:
    """(1 − exp(−bend·x)) / (1 − exp(−bend))."""
    return 1 - _convex(bend, 1 - x)


@dataclass(frozen=True)
class Program:
    """Under the constraints, `level` is at least `level_of` the growth rate that is bought."""

    purchases: Purchases
    level: Any
    constraints: list[cp.Constraint]
    level_of: Callable[[float], float]  # rises with the growth rate, and is at most 1
    room: float = 1e-6  # this far above its least value, `level` is sure to be within reach
    # Once it is solved, for a matrix: the weight of each row, and the log of the eigenvector.
    vectors: Callable[[], tuple[Floats, Floats]] | None = None

    def for_budget(self, budget: float) -> cp.Problem:
        affordable = self.purchases.cost() / budget <= 1
        return cp.Problem(cp.Minimize(self.level), [*self.constraints, affordable])

    def for_level(self, level: float) -> cp.Problem:
        cost = self.purchases.cost() / max(cap.max() for cap in self.purchases.caps.values())
        return cp.Problem(cp.Minimize(cost), [*self.constraints, self.level <= level])


def build(market: Market, caps: Spending, form: Form, high: float, low: float) -> Program:
    """The program for a market in which the caps can move the growth rate from high to low."""
    purchases = Purchases(market, caps)
    if isinstance(market.model, GraphModel):
        return _network_program(purchases, high, low)
    assert isinstance(market.model, Distancing)
    return _distancing_program(market.model, purchases, form)


def _network_program(purchases: Purchases, high: float, low: float) -> Program:
    """Perron–Frobenius: λmax(M) ≤ g if Σⱼ Mᵢⱼ·exp(yⱼ − yᵢ) ≤ g in every row i, for some y."""
    linear, rates = purchases.market.linear, purchases.market.rates
    matrix, size = linear.matrix(rates), len(linear.owner)
    matrix.eliminate_zeros()
    # Entries that lie on no cycle leave the eigenvalues alone, but would send y to infinity.
    _, block = csgraph.connected_components(matrix, connection="strong")
    free = np.delete(np.arange(size), np.unique(block, return_index=True)[1])
    y: Any = (
        sparse.eye_array(size, format="csr")[:, free] @ cp.Variable(len(free)) if len(free) else 0
    )

    steady = linear.without_infection(rates)
    unit = np.maximum(high - steady.diagonal(), high - low)  # about what each row's terms add up to
    level, span = cp.Variable(), max(high - low, _TOLERANCE * unit.max())
    excess = (steady.diagonal() - low - span * level) / unit
    spread = sparse.diags_array(rates["infection"][linear.owner]) @ linear.contact
    for part, lowered in ((spread, True), (steady - sparse.diags_array(steady.diagonal()), False)):
        entries = part.tocoo()
        kept = (entries.data > 0) & (block[entries.row] == block[entries.col])
        if not kept.any():
            continue
        row, column = entries.row[kept], entries.col[kept]
        exponent = np.log(entries.data[kept] / unit[row]) + y[column] - y[row]
        if lowered:
            exponent += purchases.log_factor("infection", linear.owner[row])
        sums = sparse.csr_array((np.ones(len(row)), (row, np.arange(len(row)))), (size, len(row)))
        excess += sums @ cp.exp(exponent)
    for name in RAISED:
        if name in purchases.buyers:
            excess -= cp.multiply(linear.drains[name] / unit, purchases.rise(name, linear.owner))
    rows = excess <= 0

    def vectors() -> tuple[Floats, Floats]:
        return np.abs(rows.dual_value) / unit, y.value if len(free) else np.zeros(size)

    return Program(purchases, level, [rows], lambda g: (g - low) / span, vectors=vectors)


def _distancing_program(model: Distancing, purchases: Purchases, form: Form) -> Program:
    """Either bound is 1 − δ + β·m̄·n·κ, with κ the leading eigenvalue of a 2×2 matrix:

        relaxed: [[⟨χa⟩, ⟨χa²⟩], [⟨π⟩, ⟨πa⟩]]      paper: [[⟨χa⟩, ⟨χπa²⟩], [1 − m̄κ, ⟨πa⟩]]

    The second restates the paper's (48). Perron–Frobenius turns each row into a constraint.
    """
    a, n, rates = model.activity, len(model.nodes), purchases.market.rates
    pick = _for_planning.pick_chance(model)
    unit, level, y = model.kappa(form), cp.Variable(), cp.Variable()

    def terms(weights: Floats, *names: str) -> Floats:
        return weights * np.prod([rates[name] for name in names], axis=0) / (n * unit)

    def mean(weights: Floats, *names: str, log_scale: Any = 0) -> Any:
        """exp(log_scale) × the mean of the weights times the named rates, in units of κ now."""
        now = terms(weights, *names)
        if not len(nodes := np.flatnonzero(now)):
            return cp.Constant(0)
        logs = sum(purchases.log_factor(name, nodes) for name in names)
        # Spelled out by node: before cvxpy 1.9, a vector of zeros plus a scalar is a scalar.
        return now[nodes] @ cp.exp(logs + log_scale * np.ones(len(nodes)))

    def kappa_of(growth: float) -> float:
        return (math.exp(growth) - 1 + model.recovery) / (model.infection * pick * n * unit)

    first, second = mean(a, "adaptation"), mean(a, "acceptance")
    if form == "relaxed":
        upper, lower = terms(a**2, "adaptation").sum(), terms(np.ones(n), "acceptance").sum()
        if upper and lower:
            balance = math.sqrt(lower / upper)  # so that y starts out near 0
            first += mean(a**2 * balance, "adaptation", log_scale=y)
            second += mean(np.full(n, 1 / balance), "acceptance", log_scale=-y)
        return Program(purchases, level, [first <= level, second <= level], kappa_of)

    # As in the paper the unknown is 1 − m̄κ, here exp(−bend·level).
    bend = -math.log1p(-min(pick * unit, 1 - 1e-9))
    if upper := terms(a**2, "adaptation", "acceptance").sum():
        balance = math.sqrt(1 / (unit * upper))
        first += mean(a**2 * balance, "adaptation", "acceptance", log_scale=y)
        second += cp.exp(-y - bend * level) / (balance * unit)
    kappa = _concave(np.array([bend]), cp.hstack([level]))
    return Program(
        purchases,
        level,
        [first <= kappa, second <= kappa],
        lambda growth: -math.log1p(min(kappa_of(growth), 1) * math.expm1(-bend)) / bend,
        room=_TOLERANCE / 2,  # more than the parabola's error
    )
