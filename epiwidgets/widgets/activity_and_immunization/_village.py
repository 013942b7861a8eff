"""The student chooses whom to vaccinate, knowing only what one of the strategies knows."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..._checks import Floats
from ...models.activity_driven import ActivityDriven
from ...models.power_law import PowerLaw
from .. import Explorer, Links, Network, Nodes, Picks, Scoreboard, ShadedNodes, menu, slider
from ..colors import INK, ORANGE, SUSCEPTIBLE
from ..parts._network import ring
from ..parts._own_model import own_or
from ..parts._words import rate
from . import _study
from ._race import protected

_NOTHING, _PROBES, _CENSUS = "nothing", "whom the probes met", "everyone's activity"
_WINDOW = 10
_PROBE_EVERY = 5  # the student may watch every fifth node
_DRAWS, _RUNS_A_DRAW = 60, 4


def _illness(draws: list[ActivityDriven]) -> Floats:
    """For each draw of the immune, the mean prevalence over its runs."""
    duration = _study.duration_of(draws[0], illnesses=10)
    runs = (model.simulate(duration, _RUNS_A_DRAW, 0.25, seed) for seed, model in enumerate(draws))
    return np.array([each.prevalence.mean() for each in runs])


class Village(Explorer):
    """Give out a few doses by hand, against the three strategies. The nodes are shuffled."""

    def __init__(self, model: ActivityDriven | None = None) -> None:
        model = own_or(
            model,
            ActivityDriven,
            lambda: ActivityDriven(PowerLaw(2, 0.01).typical(30), 2, 0.45, 0.05),
        ).replace(immune=None)
        n = len(model.nodes)
        network = Network(ring(n), "Click to vaccinate", names=range(n))
        self._met = Links(network, "contact, from the caller", INK, arrows=True, inward=0.2)
        self._unknown = Nodes(network, "activity unknown", SUSCEPTIBLE)
        self._known = ShadedNodes(network, "activity a", model.activity.max())
        self._probes = Nodes(network, "probe", ORANGE, "square", scale=1.7, hollow=True)
        doses = slider("doses", min(3, n), 1, min(10, n), 1)
        self._picks = Picks(network, "vaccinated", doses)
        self.board = Scoreboard(
            _illness,
            nothing=lambda: [self._unprotected()] * _DRAWS,
            yours=lambda: [self.model] * _DRAWS,
            rivals={
                name: partial(self._draws, name) for name in ("egocentric", "random", "targeted")
            },
            depends=["doses", "village"],
            illness=lambda levels: levels,
            time_label=None,
        )
        super().__init__(
            "Whom do you vaccinate, knowing only this?",
            model,
            {
                "doses": doses,
                "knowledge": menu("what you know", [_NOTHING, _PROBES, _CENSUS], _PROBES),
                "village": slider("village number", 1, 1, 20, 1),
                "picked": self._picks,
            },
            [network, *self.board.plots],
            jobs=self.board.jobs,
        )

    @property
    def model(self) -> ActivityDriven:
        """This village, with the nodes that were picked immune."""
        return self._unprotected().replace(immune=self._picks.mask)

    def _unprotected(self) -> ActivityDriven:
        rng = np.random.default_rng(self.value("village"))
        return self.base.replace(activity=rng.permutation(self.base.activity))

    def _draws(self, strategy: str) -> list[ActivityDriven]:
        model = self._unprotected()
        fraction = self.value("doses") / len(model.nodes)
        return [protected(model, strategy, fraction, _WINDOW, draw) for draw in range(_DRAWS)]

    def draw(self) -> str:
        model, knowledge = self._unprotected(), self.value("knowledge")
        n = len(model.nodes)
        watched = (np.arange(n) % _PROBE_EVERY == 0) & (knowledge == _PROBES)
        contacts = np.concatenate(
            model.history(_WINDOW, seed=self.value("village")).links[:_WINDOW]
        )
        self._met.show(np.unique(contacts[watched[contacts].any(axis=1)], axis=0))
        self._probes.show(watched)
        if knowledge != _PROBES:
            self._met.hide()
            self._probes.hide()
        if knowledge == _CENSUS:
            self._known.show(model.activity)
            self._unknown.hide()
        else:
            self._unknown.show(np.ones(n, bool))
            self._known.hide()
        if not self._picks.value:
            return f"Left alone, the epidemic has a growth rate of {rate(model.growth_rate(), 3)}."
        before, after = model.growth_rate(), self.model.growth_rate()
        return (
            f"You have given {len(self._picks.value)} of {self.value('doses')} doses, and the "
            f"growth rate goes from {rate(before, 3)} to {rate(after, 3)} a step."
        )
