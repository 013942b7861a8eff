"""The safety margin that makes the averaged network a proof."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from scipy import sparse

from ...models.edge_markov import EdgeMarkov
from ...models.link_process import LinkProcess
from ...models.static import Static
from .. import Axis, Band, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, menu, slider
from .._club import illness
from ..colors import GREEN, INK, PURPLE, SIMULATION, THEORY
from ..parts._own_model import own_or
from ..parts._words import rate
from ._cases import averaged_threshold, multiple_of

_MULTIPLES = np.linspace(0, 1.2, 61)
_SNAPSHOTS = 20
_NETWORKS = {"crowd of 200": 200, "crowd of 50": 50, "crowd of 20": 20, "karate club": 0}


@lru_cache(maxsize=len(_NETWORKS))
def _example(crowd: int) -> EdgeMarkov:
    if not crowd:
        return EdgeMarkov.karate(1, 1)
    return EdgeMarkov(np.ones((crowd, crowd)), LinkProcess.on_off(1, 1), 1, 1)


def _margins(model: EdgeMarkov) -> tuple[np.ndarray, float]:
    """g and τ at each multiple of the averaged threshold, and the last certified multiple."""
    unit = averaged_threshold(model)
    found = [model.replace(infection=multiple * unit).certificate() for multiple in _MULTIPLES]
    curves = np.array([(each.growth_rate, each.tau) for each in found], float).T
    return curves, model.certified_threshold() / unit


def _frozen_growth(model: EdgeMarkov, links: np.ndarray) -> float:
    n = len(model.nodes)
    half = sparse.coo_array((np.ones(len(links)), links.T), shape=(n, n))
    return Static(half + half.T, model.infection, model.recovery).growth_rate()


class SafetyMargin(Explorer):
    """Where the certificate holds, beside the fluctuations that it must allow for."""

    def __init__(self, model: EdgeMarkov | None = None) -> None:
        names = [*(["your network"] if model is not None else []), *_NETWORKS]
        multiple = 0.7 if model is None else None
        model = own_or(model, EdgeMarkov, lambda: _example(200))
        test = Plot(Axis("β / averaged threshold", 0, 1.2), Axis("growth rate"), "The certificate")
        self._proven = Band(test, "extinction proven", GREEN)
        self._averaged = Line(test, "averaged g", THEORY, "dashed")
        self._tau = Line(test, "margin τ", PURPLE, width=3)
        self._here = Cursor(test, "your β")
        frozen = Plot(Axis("time t", 0), Axis("growth rate"), "Snapshots at your β")
        self._snapshots = Points(frozen, "one snapshot's G", SIMULATION)
        self._growth = Rule(frozen, "averaged g", THEORY, "dashed")
        self._zero = Rule(frozen, "", INK, width=1)
        super().__init__(
            "When does the averaged network prove that the epidemic dies out?",
            model,
            {
                "multiple": slider(
                    "β / averaged threshold", multiple or multiple_of(model), 0.02, 1.2, 0.02
                ),
                "network": menu("network", names),
            },
            [test, frozen],
            jobs=[
                Job(self._trace, [self._proven, self._averaged, self._tau], depends=["network"]),
                Job(self._freeze, [self._snapshots]),
            ],
            presets={
                "Silent in the crowd": {"network": "crowd of 200", "multiple": 0.9},
                "Silent in the club": {"network": "karate club", "multiple": 0.7},
            },
        )

    @property
    def model(self) -> EdgeMarkov:
        """The chosen network, at the chosen multiple of its averaged threshold."""
        name = self.value("network")
        chosen = _example(_NETWORKS[name]) if name in _NETWORKS else self.base
        return chosen.replace(infection=self.value("multiple") * averaged_threshold(chosen))

    def draw(self) -> str:
        model = self.model
        certificate, unit = model.certificate(), 1 / illness(model)
        growth, tau = certificate.growth_rate, certificate.tau
        self._here.plot.y.set(-unit, 0.25 * unit)
        self._here.at(x=self.value("multiple"))
        self._growth.plot.x.set(0, 40 / unit)
        self._growth.plot.y.set(-unit, None)
        self._growth.at(y=growth)
        self._zero.at(y=0)
        opening = f"β = {model.infection:.3g} gives g = {rate(growth, 2)}"
        if tau is None:
            return f"{opening}, but the snapshots stray too far: the certificate is silent."
        if tau == np.inf:
            return f"{opening}. The epidemic would die out even with all links present."
        if certificate.holds:
            return f"{opening}, below τ = {tau:.2f}: the epidemic must die out."
        return f"{opening}, not below τ = {tau:.2f}: the certificate is silent."

    async def _trace(self, task: Task) -> None:
        (growth, tau), last = await task.run(_margins, self.model)
        scale = self._proven.plot.y.scale
        self._averaged.set(_MULTIPLES, growth)
        self._tau.set(_MULTIPLES, tau)
        self._proven.set([0, last], scale.min, scale.max)
        task.say(f"The proof reaches {last:.0%} of the averaged threshold.")

    async def _freeze(self, task: Task) -> None:
        model, rates = self.model, []
        history = await task.run(model.history, 40 * illness(model), 0.0, 1, points=_SNAPSHOTS + 1)
        for links in task.track(history.links):
            rates.append(await task.run(_frozen_growth, model, links))
            self._snapshots.set(history.time[: len(rates)], rates)
