"""A few doses of vaccine, placed by hand."""

from __future__ import annotations

import math
from collections.abc import Hashable

import numpy as np

from ..._checks import Floats
from ...control.immunization import immunize, probes_needed
from ...models.static import Static
from .. import Explorer, Links, Network, Nodes, Picks, Scoreboard, slider
from ..colors import SUSCEPTIBLE
from ._towns import outbreak_sizes, sir_or, village

_DRAWS, _RUNS = 100, 4_000
_SIFTING_RUNS, _SHORTLIST = 400, 4  # too few runs to tell the best places apart
_SEARCH_SEED = 2  # other luck than the score's, which would flatter it
_SEARCH = "by search"


def _cases(plan: Static | list[Static]) -> Floats:
    """By run; or, for a rule that draws lots, by draw, so that its error covers their luck."""
    if isinstance(plan, Static):
        return len(plan.nodes) * outbreak_sizes(plan, _RUNS)
    means = [outbreak_sizes(each, _RUNS // _DRAWS, seed).mean() for seed, each in enumerate(plan)]
    return len(plan[0].nodes) * np.array(means)


def _friends(model: Static, share: float, seed: int) -> Static:
    """People are asked for a friend until the doses are used up, or everyone has been asked."""
    asked = probes_needed(model, share, seed=seed)
    return immunize(model, "egocentric", 1 if math.isnan(asked) else asked, seed=seed)


def _search(model: Static, doses: int) -> Static:
    """Give each dose where it does most in simulation, and then reconsider each in turn."""

    def best_beside(others: list[Hashable]) -> Hashable:
        def size(node: Hashable, runs: int = _RUNS) -> float:
            trial = model.replace(immune={*others, node})
            return float(outbreak_sizes(trial, runs, _SEARCH_SEED).mean())

        free = (node for node in model.nodes if node not in others)
        return min(sorted(free, key=lambda node: size(node, _SIFTING_RUNS))[:_SHORTLIST], key=size)

    chosen: list[Hashable] = []
    for _ in range(2 * doses - 1):
        chosen = chosen[len(chosen) == doses :]
        chosen.append(best_beside(chosen))
    return model.replace(immune=set(chosen))


class Doses(Explorer):
    """Choose whom to vaccinate, before one person at random brings an SIR disease."""

    def __init__(self, model: Static | None = None) -> None:
        model = sir_or(model, village).replace(immune=None)
        network = Network(model.graph, "Click to vaccinate")
        Links(network).show(model.graph)
        Nodes(network, "", SUSCEPTIBLE).show(np.ones(len(model.nodes), bool))
        most = min(5, len(model.nodes) - 1)
        doses = slider("doses", min(3, most), 1, most, 1)
        self._picks = Picks(network, "vaccinated", doses)
        draws = range(_DRAWS)
        self.board = Scoreboard(
            _cases,
            nothing=lambda: model,
            yours=lambda: self.model,
            rivals={
                "at random": lambda: [
                    immunize(model, "random", self._share, seed=k) for k in draws
                ],
                "named friends": lambda: [_friends(model, self._share, k) for k in draws],
                "most links": lambda: immunize(model, "targeted", self._share),
                _SEARCH: lambda: _search(model, self.value("doses")),
            },
            depends=["doses"],
            illness=lambda cases: cases,
            label="mean cases in an outbreak",
            unit="cases",
            percent=False,
            time_label=None,
        )
        super().__init__(
            "Who should get the few doses that there are?",
            model,
            {"doses": doses, "picked": self._picks},
            [network, *self.board.plots],
            jobs=self.board.jobs,
            buttons={"Give up: show the search's plan": self._take_the_search},
        )

    @property
    def _share(self) -> float:
        return self.value("doses") / len(self.base.nodes)

    @property
    def model(self) -> Static:
        """The village, with the people whom you picked immune."""
        return self.base.replace(immune=self._picks.mask) if self._picks.value else self.base

    def _take_the_search(self) -> None:
        if plan := self.board.plans.get(_SEARCH):
            self.move(picked=tuple(plan.nodes[index] for index in np.flatnonzero(plan.immune)))
