"""One budget of advice, split three ways against an established epidemic."""

from __future__ import annotations

from collections.abc import Sequence

from ...models.rewiring import Rewiring
from .. import Explorer, Scoreboard, Split, log_slider, slider
from ._town import TOWN, fate, town_or

_DURATION, _POINTS, _RUNS = 20, 41, 10
_USES = ["leave the sick (SI)", "stay with the healthy (SS)", "sick stay together (II)"]


class Campaign(Explorer):
    """Split a total strength among three kinds of advice, and see the illness that is left."""

    def __init__(self, model: Rewiring | None = None) -> None:
        usual = dict.fromkeys(("break_ss", "break_si", "break_ii"), 0.25)
        model = town_or(model, n=200, infection=1, rewiring_rate=100, **usual)
        self.board = Scoreboard(
            lambda town: town.simulate(_DURATION, _RUNS, self._start(), seed=1, points=_POINTS),
            nothing=lambda: self.model,
            yours=lambda: self._advised(self.value("shares")),
            rivals={
                "all on SI": lambda: self._advised((1, 0, 0)),
                "all on SS": lambda: self._advised((0, 1, 0)),
                "equal shares": lambda: self._advised((1 / 3, 1 / 3, 1 / 3)),
                "optimum": self._best,
            },
            depends=["budget", "rewiring_rate"],
            button="Show the rivals",
        )
        paper = TOWN.replace(n=100, break_ss=0.5)
        super().__init__(
            "Which mix of advice leaves the least illness?",
            model,
            {
                "budget": slider("total strength B", 8, 1, 20, 1),
                "rewiring_rate": log_slider("rewiring rate r", model.rewiring_rate or 1, 10, 1000),
                "shares": Split(_USES),
            },
            self.board.plots,
            jobs=self.board.jobs,
            presets={
                "The town of Figs. 2 and 4": {"model": paper, "budget": 16, "rewiring_rate": 1000}
            },
        )

    def _start(self) -> float:
        """The level at which the town has settled, or half if the disease would not last."""
        return float(self.model.phase_diagram().level) or 0.5

    def _advised(self, shares: Sequence[float]) -> Rewiring:
        model = self.model
        si, ss, ii = (self.value("budget") ** share for share in shares)
        return model.replace(
            break_si=min(model.break_si * si, 1),
            break_ss=model.break_ss / ss,
            break_ii=model.break_ii / ii,
        )

    def _best(self) -> Rewiring:
        """The least illness in the pair equations: on a coarse grid of splits, then a fine one."""
        start = self._start()

        def illness(town: Rewiring) -> float:
            return town.pair_approximation(_DURATION, start, points=_POINTS).prevalence.mean()

        best = (50, 50)
        for reach, step in (50, 10), (6, 3):
            around = [range(max(at - reach, at % step), at + reach + 1, step) for at in best]
            towns = {
                (si, ss): self._advised((si / 100, ss / 100, (100 - si - ss) / 100))
                for si in around[0]
                for ss in around[1]
                if si + ss <= 100
            }
            best = min(towns, key=lambda split: illness(towns[split]))
        return towns[best]

    def draw(self) -> str:
        town = self._advised(self.value("shares"))
        limit = " (it can go no higher)" if town.break_si == 1 else ""
        return (
            f"You set wₛᵢ = {town.break_si:.2g}{limit}, wₛₛ = {town.break_ss:.2g} and "
            f"wᵢᵢ = {town.break_ii:.2g}. In the mean field, {fate(town)}."
        )
