"""Where an epidemic survives, on the plane of its spreading ratio and the immunization effort."""

from __future__ import annotations

import itertools

import numpy as np

from ..._checks import Floats
from ...control.immunization import _STRATEGIES, immunize
from ...control.mean_field_immunization import ImmunizationTheory
from ...models.activity_driven import ActivityDriven
from .. import Axis, Explorer, Heat, Job, Line, Plot, Points, Task, Text, log_slider, menu
from ..colors import BLUE, GRAY, HEAT, ON_RAMP, SIMULATION, THEORY
from ..parts._words import percent
from . import _study, _survey
from ._ratio_scan import RatioScan

_LEAST = 0.001  # the bottom of the map
_STEPS_A_DECADE = 30
_WINDOW = 10  # as in the paper's Fig. 7
_CELLS, _PAPERS_CELLS = 10, 20  # along each side
_CURVE = np.geomspace(_LEAST, 0.99, 50)


class PhaseDiagram(Explorer):
    """A simulated map with the critical curve on it. Click a point to run its epidemic."""

    def __init__(self, model: ActivityDriven | None = None) -> None:
        model = _study.population_or(model)
        self._top = top = _study.top_ratio(model)
        most = _study.ceiling(model, top)
        self._theory = ImmunizationTheory(model.activity, model.m)
        effort = Axis("fraction immunized f", _LEAST, 1, log=True, percent=True)
        self._map = Plot(Axis(_study.RATIO, 0, top), effort, "Click a point")
        self._heat = Heat(self._map, "late fraction infected", HEAT, 0, most)
        self._curve = Line(self._map, "critical curve (formula)", BLUE, width=3)
        self._point = Points(self._map, "", ON_RAMP, "cross", 130)
        self._regions = Text(self._map, ON_RAMP, 13)
        time = Axis("step t", 0, _study.duration_of(model))
        course = Plot(time, Axis("fraction infected x", 0), "At your point")
        self._expected = Line(course, "mean field", THEORY, "dashed")
        self._runs = Line(course, "three runs", SIMULATION, width=1.2)
        across = Plot(
            Axis(_study.RATIO, 0, top),
            Axis("late fraction infected", 0, most),
            "Across the map, at that height",
        )
        self._before = RatioScan(across, "nobody immune", GRAY, "square", keyed=True)
        self._after = RatioScan(across, "immunized", BLUE, "diamond", keyed=True)
        mapping = Job(
            self._fill_map,
            [self._heat],
            depends=["strategy"],
            button="Map at the paper's size",
            preview=True,
        )
        crossing = Job(
            self._cross,
            [self._before, self._after],
            depends=["strategy", "fraction"],
            button="Cross-section at the paper's size",
            preview=True,
        )
        super().__init__(
            "How much immunization is enough?",
            model,
            {
                "ratio": _study.ratio_slider(model, top),
                "fraction": log_slider(
                    "doses f (or probes w)", 10**-2.7, _LEAST, 1, _STEPS_A_DECADE
                ),
                "strategy": menu("strategy", _STRATEGIES, "targeted"),
            },
            [self._map, course, across],
            jobs=[Job(self._simulate, [self._runs]), mapping, crossing],
            presets={
                "Fig. 2A (random)": {"strategy": "random", "fraction": 0.6},
                "Fig. 2B (targeted)": {"strategy": "targeted", "fraction": 0.01},
                "Fig. 2C (egocentric)": {"strategy": "egocentric", "fraction": 0.4},
                "Fig. 5 (random)": {"strategy": "random", "fraction": 0.1},
                "Fig. 6 (targeted)": {"strategy": "targeted", "fraction": 0.00373},
                "Fig. 7 (egocentric)": {"strategy": "egocentric", "fraction": 0.05},
            },
        )
        self._map.on_click(self._clicked)

    @property
    def model(self) -> ActivityDriven:
        """The immunized model at the chosen point."""
        model = self.base.at_ratio(self.value("ratio"))
        return immunize(model, self.value("strategy"), self.value("fraction"), _WINDOW, seed=1)

    def _clicked(self, ratio: float, fraction: float) -> None:
        slider = self.controls["ratio"]
        ratio = np.clip(round(ratio / slider.step) * slider.step, slider.min, slider.max)
        place = round(np.log10(np.clip(fraction, _LEAST, 1)) * _STEPS_A_DECADE)
        self.move(ratio=ratio, fraction=10 ** (place / _STEPS_A_DECADE))

    def draw(self) -> str:
        model, strategy = self.model, self.value("strategy")
        ratio, fraction = self.value("ratio"), self.value("fraction")
        effort = "fraction of probes w" if strategy == "egocentric" else "fraction immunized f"
        self._map.y.set(_LEAST, 1, effort)
        self._curve.set([self._theory.critical_ratio(strategy, f, _WINDOW) for f in _CURVE], _CURVE)
        self._point.set(ratio, fraction)
        corners = {"dies out": (0.14 * self._top, 0.6), "persists": (0.85 * self._top, 0.0014)}
        true = {
            word: corner
            for word, corner in corners.items()
            if (corner[0] > self._theory.critical_ratio(strategy, corner[1], _WINDOW))
            == (word == "persists")
        }
        x, y = np.reshape(list(true.values()), (-1, 2)).T
        self._regions.set(x, y, list(true))
        theory = model.mean_field(_study.duration_of(model))
        self._expected.set(*_study.thinned(theory.time, theory.prevalence))
        self._before.predict(self.base)
        self._after.predict(model)
        critical = model.critical_ratio()
        if np.isinf(critical):
            return "Everyone who could spread the disease is immune."
        formula = self._theory.critical_ratio(strategy, fraction, _WINDOW)
        by_formula = f"{formula:.2f}" if np.isfinite(formula) else "no threshold"
        aside = "" if strategy == "targeted" else f" in this draw (formula: {by_formula})"
        return (
            f"With {percent(np.asarray(model.immune).mean())} immune, ξ = {critical:.2f}{aside}. "
            f"R = {ratio:.2f} is {ratio / critical:.2f} times ξ: in theory the epidemic "
            f"{'persists' if ratio > critical else 'dies out'}."
        )

    async def _simulate(self, task: Task) -> None:
        model = self.model
        # With seed 1 all three runs collapse at the opening point, as for about 1 seed in 500.
        runs = await task.run(model.simulate, _study.duration_of(model), 3, seed=2)
        time, curves = _study.thinned(runs.time, runs.prevalence.T)
        self._runs.set(time, curves.T)

    async def _fill_map(self, task: Task) -> None:
        size = _survey.FIGURES_2_AND_3 if task.asked else _survey.classroom(1)
        model, strategy = _survey.enlarged(self.base, size), self.value("strategy")
        cells = _PAPERS_CELLS if task.asked else _CELLS
        centers = (np.arange(cells) + 0.5) / cells
        ratios, fractions = self._top * centers, _LEAST ** (1 - centers)
        levels = np.full((cells, cells), np.nan)

        def measure(line: int, draw: int, seed: int) -> list[float]:
            protected = immunize(model, strategy, fractions[line], _WINDOW, draw)
            return [
                _survey.simulated(protected.at_ratio(ratio), size, seed * cells + column).mean()
                for column, ratio in enumerate(ratios)
            ]

        def show(line: int, results: list[list[float]]) -> None:
            levels[line] = np.mean(results, axis=0)
            self._heat.set(ratios, fractions, levels)

        await _survey.survey(task, size, range(cells), measure, show, "map")

    async def _cross(self, task: Task) -> None:
        size = _survey.FIGURES_4_TO_7 if task.asked else _survey.classroom(3)
        model = _survey.enlarged(self.base, size)
        strategy, fraction = self.value("strategy"), self.value("fraction")
        self._after.pin(immunize(model, strategy, fraction, _WINDOW, seed=1))

        def measure(case: tuple[float, RatioScan], draw: int, seed: int) -> Floats:
            ratio, scan = case
            effort = fraction if scan is self._after else 0
            protected = immunize(model.at_ratio(ratio), strategy, effort, _WINDOW, draw)
            return _survey.simulated(protected, size, seed)

        def show(case: tuple[float, RatioScan], found: list[Floats]) -> None:
            case[1].add(case[0], found)

        cases = list(itertools.product(self._after.ratios, (self._after, self._before)))
        await _survey.survey(task, size, cases, measure, show, "cross-section")
