"""The three strategies with equal numbers of doses, on the model and on real messages."""

from __future__ import annotations

import itertools
from typing import Any

import ipywidgets
import numpy as np

from ...control.immunization import immunize, probes_needed
from ...data import datasets
from ...models.activity_driven import ActivityDriven
from ...models.replay import Replay
from ...models.results import Runs
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Task, log_slider, slider
from ..colors import GRAY, GREEN, ORANGE, PURPLE
from ..parts._own_model import own_or
from ..parts._words import percent
from . import _study, _survey
from ._survey import Size

_WINDOW = "window T (steps watched)"
_NOBODY = "nobody immune"
_LOOKS = {
    _NOBODY: (GRAY, "square"),
    "random": (GREEN, "triangle-up"),
    "egocentric": (ORANGE, "circle"),
    "targeted": (PURPLE, "diamond"),
}
_STRATEGIES = list(_LOOKS)[1:]


def protected(model: Any, strategy: str, fraction: float, window: int, draw: int = 1) -> Any:
    """The model with `fraction` of its nodes immune, or with as many as all probes can name."""
    if strategy == _NOBODY:
        return immunize(model, "targeted", 0)
    if strategy == "egocentric":
        fraction = np.nan_to_num(probes_needed(model, fraction, window, draw), nan=1)
    return immunize(model, strategy, fraction, window, draw)


class _Race(Explorer):
    """Subclasses choose the model. Markers show simulations; lines show theory, if there is any."""

    base: ActivityDriven | Replay
    _lines: str  # what the lines show
    _dash: str
    _fractions: tuple[float, ...]
    _runs_a_point: int

    def __init__(
        self,
        title: str,
        model: ActivityDriven | Replay,
        *,
        top: float,
        duration: int,
        fraction: float,
        window: ipywidgets.ValueWidget,
        presets: dict[str, dict[str, Any]],
    ) -> None:
        self._duration = duration
        course = Plot(Axis("step t", 0, duration), Axis("fraction infected x", 0), "At your f")
        scan = Plot(
            Axis("fraction immunized f", 0.8 * self._fractions[0], 0.9, log=True, percent=True),
            Axis("share of the epidemic left", 0, 1.25, percent=True),
            "At every f",
        )
        self._courses, self._runs, self._curves, self._points = {}, {}, {}, {}
        for name, (color, marker) in _LOOKS.items():
            self._courses[name] = Line(
                course, f"_{name}: {self._lines}", color, self._dash, 1.5, key=self._lines
            )
            self._runs[name] = Points(course, name, color, marker, 34)
            if name != _NOBODY:
                self._curves[name] = Line(scan, f"_{name}: {self._lines}", color, self._dash, 1.5)
                self._points[name] = Points(scan, name, color, marker, 52)
        self._here = Cursor(scan, "your f")
        scanning = Job(
            self._scan,
            [*self._points.values(), *self._curves.values()],
            depends=["ratio", "window"],
            button=_survey.IN_FULL,
            preview=True,
        )
        super().__init__(
            title,
            model,
            {
                "fraction": log_slider(
                    "fraction immunized f", fraction, self._fractions[0], 10**-0.1
                ),
                "ratio": _study.ratio_slider(model, top),
                "window": window,
            },
            [course, scan],
            jobs=[Job(self._simulate, list(self._runs.values())), scanning],
            presets=presets,
        )

    @property
    def model(self) -> Any:
        """The model at the chosen R, before anyone is immunized."""
        base, ratio = self.base, self.value("ratio")
        return base if np.isclose(ratio, base.spreading_ratio) else base.at_ratio(ratio)

    def draw(self) -> str:
        model, fraction, window = self.model, self.value("fraction"), round(self.value("window"))
        self._racers = {name: protected(model, name, fraction, window) for name in _LOOKS}
        self._here.at(x=fraction)
        doses, named = (self._racers[name].immune.sum() for name in ("targeted", "egocentric"))
        short = f" (the probes can name only {named:,})" if named < doses else ""
        given = "1 dose" if doses == 1 else f"{doses:,} doses"
        return f"With {given} for {len(model.nodes):,} nodes{short}, {self._expect()}"

    def _expect(self) -> str:
        """Draw the theory at this f, and finish the sentence."""
        raise NotImplementedError

    def _sized(self, size: Size) -> Any:
        return self.model

    def _trace(self, name: str, runs: Runs) -> None:
        """Draw the line that goes with a simulated course."""
        self._courses[name].set(*_study.thinned(runs.time, runs.mean))

    def _line_level(self, model: Any, simulated: float) -> float:
        """The late prevalence that the line through a simulated point should show."""
        return simulated

    async def _simulate(self, task: Task) -> None:
        racers, levels = self._racers, {}
        for name, model in racers.items():
            runs = await task.run(model.simulate, self._duration, self._runs_a_point + 6, seed=1)
            self._runs[name].set(*_study.thinned(runs.time, runs.mean, 20))
            self._trace(name, runs)
            levels[name] = runs.endemic_level()
        late = ", ".join(f"{levels[name]:.1%}" for name in _STRATEGIES)
        task.say(f"Late prevalence, in that order: {late}, against {levels[_NOBODY]:.1%} without.")

    async def _scan(self, task: Task) -> None:
        size = _survey.FIGURES_2_AND_3 if task.asked else _survey.classroom(self._runs_a_point)
        model, window = self._sized(size), round(self.value("window"))
        found: dict[str, dict[float, np.ndarray]] = {name: {} for name in _STRATEGIES}
        runs = await task.run(
            model.simulate,
            self._duration,
            max(4 * self._runs_a_point, size.rounds * size.runs),
            seed=1,
        )
        unchecked = runs.endemic_level()
        if unchecked * len(model.nodes) < 5:
            task.say("At this R there is hardly an epidemic to stop.")
            return

        def measure(case: tuple[float, str], draw: int, seed: int) -> tuple[float, float, float]:
            fraction, strategy = case
            racer = protected(model, strategy, fraction, window, draw)
            level = racer.simulate(self._duration, size.runs, seed=seed).endemic_level()
            return racer.immune.mean(), level, self._line_level(racer, level)

        def show(case: tuple[float, str], results: list[tuple[float, float, float]]) -> None:
            fraction, strategy = case
            found[strategy][fraction] = np.mean(results, axis=0)
            immunized, levels, expected = np.transpose(list(found[strategy].values()))
            self._points[strategy].set(immunized, levels / unchecked)
            self._curves[strategy].set(immunized, expected / baseline)

        baseline = self._line_level(model, unchecked)
        reach = (await task.run(protected, model, "egocentric", 1, window)).immune.mean()
        repeats = [(f, "egocentric") for f in self._fractions if f >= reach][1:]
        cases = [c for c in itertools.product(self._fractions, _STRATEGIES) if c not in repeats]
        await _survey.survey(task, size, cases, measure, show)


class Race(_Race):
    """Random, egocentric and targeted immunization of an activity-driven network."""

    _lines, _dash = "mean field", "dashed"
    _fractions = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7)
    _runs_a_point = 2

    def __init__(self, model: ActivityDriven | None = None) -> None:
        model = _study.population_or(model)
        top = _study.top_ratio(model)
        super().__init__(
            "With only a few doses, who should get them?",
            model,
            top=top,
            duration=_study.duration_of(model),
            fraction=0.01,
            window=log_slider(_WINDOW, 10, 1, 1000),
            presets={"Fig. 2D": {"ratio": min(0.81, top)}},
        )

    def _expect(self) -> str:
        for name, model in self._racers.items():
            theory = model.mean_field(self._duration)
            self._courses[name].set(*_study.thinned(theory.time, theory.prevalence))
        before, *after = (model.critical_ratio() for model in self._racers.values())
        listed = ", ".join(
            f"{ratio:.2f} ({name})" if np.isfinite(ratio) else f"infinity ({name})"
            for name, ratio in zip(_STRATEGIES, after, strict=True)
        )
        return f"the threshold ξ goes from {before:.2f} to {listed}."

    def _sized(self, size: Size) -> ActivityDriven:
        return _survey.enlarged(self.model, size)

    def _trace(self, name: str, runs: Runs) -> None:
        """Nothing: here the lines are the theory's."""

    def _line_level(self, model: ActivityDriven, simulated: float) -> float:
        return _study.predicted(model)


def _messages() -> Replay:
    # R = 2.5 needs β = 1,460 δ in steps of ten minutes, so δ must be as small as this.
    return Replay(datasets.messages(), 600, 0, 0.0005).at_ratio(2.5)


class MessageRace(_Race):
    """The same race on recorded contacts: by default, the messages of 1,899 students."""

    _lines, _dash = "mean of runs", "solid"
    _fractions = (0.01, 0.04, 0.1, 0.2, 0.4, 0.7)
    _runs_a_point = 24

    def __init__(self, model: Replay | None = None) -> None:
        model = own_or(model, Replay, _messages).replace(immune=None)
        top, duration = _study.top_ratio(model, 3), _study.duration_of(model, illnesses=5)
        day = max(round(duration * 144 / 10_000), 1)  # for the messages; in proportion for others
        super().__init__(
            "Does the ranking hold on real contacts?",
            model,
            top=top,
            duration=duration,
            fraction=0.1,
            window=slider(_WINDOW, 30 * day, day, 60 * day, day),
            presets={"Fig. 3": {"ratio": min(2.5, top)}},
        )

    def _expect(self) -> str:
        activity = self.base.activity
        listed = ", ".join(
            f"{percent(activity[self._racers[name].immune].sum() / activity.sum())} ({name})"
            for name in _STRATEGIES
        )
        return f"the immune hold this share of all activity: {listed}."
