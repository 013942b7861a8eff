"""The threshold of an activity-driven network, for SIS and for SIR."""

from __future__ import annotations

import itertools

from ..._checks import Floats
from ...models.activity_driven import ActivityDriven
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, slider
from ..colors import BLUE, INK, PURPLE
from ..parts._words import decimals
from . import _study, _survey
from ._ratio_scan import RatioScan

_LOOKS = {"SIS": (PURPLE, "square"), "SIR": (BLUE, "circle")}
_ZOOM = 8  # near and below the threshold, where the curves would lie on the floor


class Threshold(Explorer):
    """SIS beside SIR, in theory and in simulation, as activity is shared more or less evenly."""

    def __init__(self, model: ActivityDriven | None = None) -> None:
        model = _study.population_or(model)
        top = _study.top_ratio(model)
        time = Axis("step t", 0, _study.duration_of(model))
        self._ceiling = _study.ceiling(model, top)
        self._height = Axis("fraction infected x", 0, self._ceiling, grows=True)
        course = Plot(time, self._height, "At your R")
        # Single SIR runs scatter well above their mean field.
        most = min(_study.ceiling(model.replace(disease="SIR"), top) + 0.2, 1)
        scan = Plot(Axis(_study.RATIO, 0, top), Axis("fraction of nodes", 0, most), "At every R")
        self._theory, self._runs, self._scans = {}, {}, {}
        for disease, outcome in ("SIS", "infected late"), ("SIR", "ever infected"):
            color, marker = _LOOKS[disease]
            self._theory[disease] = Line(
                course, f"_{disease}: mean field", color, "dashed", key="mean field"
            )
            self._runs[disease] = Points(course, f"{disease} simulated", color, marker, 30)
            self._scans[disease] = RatioScan(scan, f"{disease}: {outcome}", color, marker)
        self._critical = Rule(scan, "threshold ξ", INK, width=1.2)
        self._here = Cursor(scan, "your R")
        scanning = Job(
            self._scan,
            list(self._scans.values()),
            depends=["evenness"],
            button=_survey.IN_FULL,
            preview=True,
        )
        super().__init__(
            "When does an outbreak take off, and does immunity after illness change that?",
            model,
            {
                "ratio": _study.ratio_slider(model, top),
                "evenness": slider("activity shared out evenly", 0, 0, 1, 0.05, percent=True),
            },
            [course, scan],
            jobs=[Job(self._simulate, list(self._runs.values())), scanning],
            presets={
                "Fig. 4": {},
                "Just above the threshold": {"ratio": min(1.15 * model.critical_ratio(), top)},
                "Everyone equally active": {"evenness": 1},
            },
        )

    @property
    def model(self) -> ActivityDriven:
        """The SIS model at the chosen R, with activities moved toward their unchanged mean."""
        activity, evenness = self.base.activity, self.value("evenness")
        evened = activity + evenness * (activity.mean() - activity)
        return self.base.replace(activity=evened).at_ratio(self.value("ratio"))

    def draw(self) -> str:
        model, ratio = self.model, self.value("ratio")
        for disease, line in self._theory.items():
            variant = model.replace(disease=disease)
            theory = variant.mean_field(_study.duration_of(model))
            line.set(*_study.thinned(theory.time, theory.prevalence))
            self._scans[disease].predict(variant)
        small = max(line.y.max() for line in self._theory.values()) < self._ceiling / _ZOOM / 2
        self._height.set(0, self._ceiling / _ZOOM if small else self._ceiling)
        self._critical.at(x=(critical := model.critical_ratio()))
        self._here.at(x=ratio)
        wave = "one wave" if self._theory["SIR"].y.argmax() else "a wave too small to see"
        verdict = f"SIS persists, and SIR makes {wave}" if ratio > critical else "both die out"
        return (
            f"R = {ratio:.2f} (β = {decimals(model.infection, 2)}) is {ratio / critical:.2f} times "
            f"the threshold ξ = {critical:.2f}: in theory {verdict}."
        )

    async def _simulate(self, task: Task) -> None:
        model = self.model
        for disease, points in self._runs.items():
            variant = model.replace(disease=disease)
            runs = await task.run(variant.simulate, _study.duration_of(model), 8, seed=1)
            points.set(*_study.thinned(runs.time, runs.mean, 25))

    async def _scan(self, task: Task) -> None:
        size = _survey.FIGURES_4_TO_7 if task.asked else _survey.classroom(9)
        model = _survey.enlarged(self.model, size)

        def measure(case: tuple[float, str], draw: int, seed: int) -> Floats:
            ratio, disease = case
            return _survey.simulated(model.replace(disease=disease).at_ratio(ratio), size, seed)

        cases = list(itertools.product(self._scans["SIS"].ratios, self._scans))
        await _survey.survey(
            task, size, cases, measure, lambda case, found: self._scans[case[1]].add(case[0], found)
        )
