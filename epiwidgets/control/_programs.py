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
from ..models._network_sis import NetworkSIS
from ..models.distancing import Distancing
from ._market import RAISED, Market, Spending

# A straighter curve would be the difference of two nearly equal numbers. Bending it this much
# moves it by 0.01%, and the optimum by the square of that.
_LEAST_BEND = 1e-3
_TOLERANCE = 1e-4
_NEGLIGIBLE = 1e-6  # of a purchase: the solver nears a limit, but never lands on it


class Purchases:
    """The unknowns: how far each node goes with each lever, from 0 to 1 (all that it can)."""

    def __init__(self, market: Market, caps: Spending) -> None:
        self.market, self.caps = market, caps
        self.buyers = {name: np.flatnonzero(cap) for name, cap in caps.items() if cap.any()}
        self.progress = {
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


def _convex(bend: Any, x: Any) -> Any:
    """(exp(bend·x) − 1) / (exp(bend) − 1), which goes from 0 to 1 as x does."""
    bend = np.maximum(bend, _LEAST_BEND)
    return cp.multiply(-1 / np.expm1(-bend), cp.exp(cp.multiply(bend, x - 1)) - np.exp(-bend))


def _concave(bend: Any, x: Any) -> Any:
    """(1 − exp(−bend·x)) / (1 − exp(−bend))."""
    return 1 - _convex(bend, 1 - x)


@dataclass(frozen=True)
class Program:
    """Under the constraints, `level` is at least `level_of` the model that the purchases make."""

    level: cp.Variable
    constraints: list[cp.Constraint]
    level_of: Callable[[float], float]  # takes a growth rate, and rises with it
    tolerance: float = _TOLERANCE  # the error in `level` that a good solution may have


def network_program(model: NetworkSIS, purchases: Purchases, high: float, low: float) -> Program:
    """Perron–Frobenius: λmax(M) ≤ g if Σⱼ Mᵢⱼ·exp(yⱼ − yᵢ) ≤ g in every row i, for some y.

    Purchases can move the growth rate from `high` down to `low`.
    """
    linear, rates = model._linearization(), purchases.market.rates
    matrix, size = linear.matrix(rates), len(linear.owner)
    matrix.eliminate_zeros()
    # Entries that lie on no cycle leave the eigenvalues alone, but would send y to infinity.
    _, block = csgraph.connected_components(matrix, connection="strong")
    free = np.delete(np.arange(size), np.unique(block, return_index=True)[1])
    y = sparse.eye_array(size, format="csr")[:, free] @ cp.Variable(len(free)) if len(free) else 0

    steady = linear.without_infection(rates)
    unit = np.maximum(high - steady.diagonal(), high - low)  # about what each row's terms add up to
    level = cp.Variable()
    excess = (steady.diagonal() - low - (high - low) * level) / unit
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
    return Program(
        level,
        [excess <= 0],
        lambda growth: (growth - low) / (high - low),
        _TOLERANCE * max(1, 0.01 * unit.max() / (high - low)),
    )


def distancing_program(model: Distancing, purchases: Purchases, form: str) -> Program:
    """Either bound is 1 − δ + β·m̄·n·κ, and κ depends on a few means over the nodes."""
    a, n, rates = model.activity, len(model.nodes), purchases.market.rates
    reach = model.m / (n - 1)

    def kappa_of(factor: float) -> float:
        return (factor - 1 + model.recovery) / (model.infection * reach * n)

    def mean(weights: Floats, names: list[str], log_scale: Any = 0) -> Any:
        """exp(log_scale) × the mean of the weights times the named rates."""
        terms = weights * np.prod([rates[name] for name in names], axis=0) / n
        nodes = np.flatnonzero(terms)
        if not len(nodes):
            return cp.Constant(0)
        exponent = sum(purchases.log_factor(name, nodes) for name in names) + log_scale
        return terms[nodes] @ cp.exp(exponent)

    unit, level = model.kappa(form), cp.Variable()
    calls, visits = mean(a / unit, ["adaptation"]), mean(a / unit, ["acceptance"])
    if form == "relaxed":
        # κ is the leading eigenvalue of [[⟨χa⟩, ⟨χa²⟩], [⟨π⟩, ⟨πa⟩]].
        upper, lower = np.mean(a**2 * rates["adaptation"]), np.mean(rates["acceptance"])
        if upper * lower:
            y, balance = cp.Variable(), math.sqrt(lower / upper)
            calls += mean(a**2 * balance / unit, ["adaptation"], y)
            visits += mean(np.full(n, 1 / balance / unit), ["acceptance"], -y)
        return Program(
            level, [calls <= level, visits <= level], lambda g: kappa_of(math.exp(g)) / unit
        )

    # (1 − m̄κ)·⟨χπa²⟩ ≤ (κ − ⟨χa⟩)(κ − ⟨πa⟩), where 1 − m̄κ = exp(−bend·level).
    top = min(reach * unit, 1 - 1e-9)
    bend = -math.log1p(-top)
    kappa, gaps = _concave(bend, level), cp.Variable(2)
    both = mean((a / unit) ** 2, ["adaptation", "acceptance"], -bend * level - cp.sum(gaps))
    bent = max(bend, _LEAST_BEND)
    return Program(
        level,
        [both <= 1, calls + cp.exp(gaps[0]) <= kappa, visits + cp.exp(gaps[1]) <= kappa],
        lambda g: -math.log1p(min(kappa_of(math.exp(g)) / unit, 1) * math.expm1(-bent)) / bent,
    )
