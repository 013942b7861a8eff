"""The growth rate of a recording: log ρ(P)/period, for the product P of its steps' matrices."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from ..._checks import Floats
from ...models.kernels._event_graph import pass_back, pass_on, sum_paths
from ...models.replay import Replay
from .._efforts import Efforts, Tangent
from .base import ROUNDING, Clock, Landscape, Leeway, Survey, perron_vector, roots_of
from .event_graph import EventGraph

_MOST_ROUNDS = 40
_WELL_SCALED = 3.0  # the spread of the rows' log gains within which Arnoldi's method is tried
_MOST_FALL = 1e-6  # of an entry of the eigenvector in one round, or of a row's weight in a·b
_FAINTEST_GUIDE = 1e-18


class RecordingLandscape(Landscape):
    """The smoothed matrix is P·(I + μ·b·aᵀ), which does not care how large P is.

    In a long recording nodes drift further apart than floats can span. So the right eigenvector
    is kept as its logarithm, `level`, and the left one as `weights`, its product with the right.
    """

    def __init__(self, model: Replay, efforts: Efforts, highest: float, clock: Clock) -> None:
        self.efforts, self.highest, self.clock, self.period = efforts, highest, clock, model.period
        self.graph = EventGraph(model, efforts.market.rates)
        size = len(self.graph.first)
        self.level = self.log_b = np.zeros(size)
        self.weights = self.ab = np.full(size, 1 / size)

    def survey(self, effort: Floats, mixing: float, precision: float) -> Survey:
        graph, self.effort = self.graph, effort
        rates, speeds = self.efforts.rates(effort)
        waits, stays = (
            graph.log_waits(rates["recovery"], counted=True) if "recovery" in speeds else (None, 0)
        )
        log_weights = graph.log_weights(rates["infection"], waits)
        mixing, precision = mixing * self.period, min(precision * self.period, 1e-3)
        gain = self._settle(log_weights, mixing, precision)
        scale = np.exp(gain - gain.max())

        def product(weights: Floats) -> Floats:
            back = self._through(pass_back, graph.last, scale * weights)[graph.first]
            return back * (1 - self.mixed) + (back @ self.mixed) * self.pooled

        found = perron_vector(product, self.weights, precision, self.clock)
        self.weights = np.maximum(found, 1e-100) / np.maximum(found, 1e-100).sum()
        amount = self._through(pass_back, graph.last, self.weights)
        self.inflow, flows = amount[graph.first], self.share * amount[graph.target]
        n = self.efforts.n
        slopes: dict[str, np.ndarray] = {"infection": np.bincount(graph.catcher, flows, n + 1)[:n]}
        if waits is not None:
            by_wait = (np.bincount(graph.entry, flows, len(waits)) * stays)[:-1]
            stayed = np.bincount(np.repeat(graph.wait_node, graph.size**2), by_wait, n)
            slopes["recovery"] = (
                stayed * speeds["recovery"] / np.maximum(1 - rates["recovery"], 1e-300)
            )
        self.slope = self.efforts.gather(slopes) / self.period
        value = self.weights @ gain - math.log1p(mixing)
        plain = self.weights @ (self.image - self.start)
        return Survey(float(value) / self.period, self.slope, float(plain) / self.period)

    def recenter(self) -> None:
        log_ab = np.log(np.maximum(self.inflow, 1e-300)) - self.start + self.level
        ab = np.exp(log_ab - log_ab.max())
        ab = np.maximum(ab / ab.sum(), np.maximum(_MOST_FALL * self.ab, _FAINTEST_GUIDE))
        self.log_b, self.ab = self.level, ab / ab.sum()

    def tangent(self) -> Tangent:
        """At the true eigenvector exp(y), log ρ is any weighted mean of log(P·exp(y)) − y.

        That is convex in y and the efforts together, so its tangent at y = `start` lies below.
        """
        height = self.weights @ (self.image - self.start)
        height -= self._leeway.charge(self.inflow, self.weights, self.start)
        height -= ROUNDING * self.period * (1 + self.weights @ np.abs(self.image))
        return Tangent(self.efforts, self.effort, float(height) / self.period, self.slope)

    def _settle(self, log_weights: Floats, mixing: float, precision: float) -> Floats:
        """Bring `level` near the right eigenvector, and give each row's log gain in a period."""
        graph, spread = self.graph, math.inf
        for rounds in range(_MOST_ROUNDS):
            gain = self._climb(log_weights, mixing)
            spread, before = float(np.ptp(gain)), spread
            noise = 100 * ROUNDING * (1 + np.abs(self.image).max())
            if spread <= max(30 * precision, noise) or rounds == _MOST_ROUNDS - 1:
                break
            if spread > _WELL_SCALED and (rounds % 4 < 3 or spread < 0.9 * before):
                # Power iteration, damped now and then lest it circle on a periodic matrix.
                level = self.level + gain / (2 if rounds % 4 == 2 else 1)
            else:
                scale = np.exp(gain - gain.max())

                def product(factor: Floats, scale: Floats = scale) -> Floats:
                    mixed = factor + self.mixed * (self.pooled @ factor - factor)
                    return scale * self._through(pass_on, graph.first, mixed)[graph.last]

                ones = np.ones(len(gain))
                goal = max(precision / math.sqrt(len(gain)), 1e-3 * min(spread, 1) ** 2 / len(gain))
                factor = perron_vector(product, ones, goal, self.clock)
                level = self.level + np.log(np.maximum(factor / factor.max(), _MOST_FALL))
            self.level = level - level.max()
        return gain

    def _climb(self, log_weights: Floats, mixing: float) -> Floats:
        """Take `level` through the mixing, to `start`, and through the period, to `image`."""
        self.clock.tick()
        graph, terms = self.graph, np.log(self.ab) - self.log_b + self.level
        pooled = np.exp(terms - terms.max())
        added = self.log_b + math.log(mixing) + terms.max() + math.log(pooled.sum())
        self.start = np.logaddexp(self.level, added)
        self.pooled, self.mixed = pooled / pooled.sum(), np.exp(added - self.start)
        levels = np.empty(graph.slots)
        levels[graph.first] = self.start
        self.share = sum_paths(graph.source, graph.target, log_weights, levels)
        self.image = levels[graph.last]
        return self.image - self.level

    def _through(self, passing: Callable[..., None], slots: np.ndarray, values: Floats) -> Floats:
        amount = np.zeros(self.graph.slots)
        amount[slots] = values
        passing(self.graph.source, self.graph.target, self.share, amount)
        return amount

    @cached_property
    def _leeway(self) -> Leeway:
        """A link's target holds at least its weight times its source, and `last` is ρ·`first`."""
        graph, rates = self.graph, self.efforts.rates(self.efforts.most)[0]
        weakest = graph.log_weights(rates["infection"], graph.log_waits(rates["recovery"])[0])
        around = np.full(len(graph.first), max(self.highest * self.period, 0))
        places = np.append(graph.target, graph.first), np.append(graph.source, graph.last)
        lengths = np.append(np.maximum(-weakest, 0), around) + 1e-9  # 0 would be no link
        roots = graph.first[roots_of(graph.component, self.weights)]
        return Leeway(sparse.csr_array((lengths, places), (graph.slots,) * 2), roots, graph.first)
