"""The outcome at every spreading ratio, in theory and in simulation."""

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Floats
from ...models.activity_driven import ActivityDriven
from .. import Line, Plot, Points, Rule, Strokes
from ._study import predicted


class RatioScan:
    """Outcome against R: the mean field, its threshold, and the runs' median and 95% range."""

    def __init__(
        self, plot: Plot, label: str, color: str, marker: str, *, keyed: bool = False
    ) -> None:
        named = label if keyed else f"_{label}"
        self._theory = Line(plot, f"{named}: mean field", color, "dashed")
        self._threshold = Rule(plot, f"{named}: threshold", color, "solid", 1)
        self._ranges = Strokes(plot, f"_{label}: 95% of runs", color, width=1.2)
        self._medians = Points(plot, label, color, marker)
        self._found: dict[float, Floats] = {}
        self._drawn: ActivityDriven | None = None
        self._pinned = False
        self.ratios = np.linspace(0, plot.x.scale.max, 13)[1:]

    def pin(self, model: ActivityDriven) -> None:
        """Show the theory of the very population that is simulated, until the runs are cleared."""
        self.predict(model)
        self._pinned = True

    def predict(self, model: ActivityDriven) -> None:
        """Draw the theory, whatever the model's own infection."""
        if not self._pinned and (model := model.replace(infection=0)) != self._drawn:
            critical = model.critical_ratio()
            ratios = np.unique([0, *self.ratios, min(critical, self.ratios[-1])])
            self._theory.set(ratios, [predicted(model.at_ratio(ratio)) for ratio in ratios])
            self._threshold.at(x=critical)
            self._drawn = model

    def add(self, ratio: float, outcomes: ArrayLike) -> None:
        self._found[ratio] = np.quantile(np.ravel(outcomes), [0.025, 0.5, 0.975])
        low, median, high = np.transpose(list(self._found.values()))
        self._ranges.upright(list(self._found), low, high)
        self._medians.set(list(self._found), median)

    def clear(self) -> None:
        self._pinned = False
        self._found.clear()
        self._ranges.clear()
        self._medians.clear()
