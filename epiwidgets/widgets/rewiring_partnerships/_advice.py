"""SI control and SS control, side by side."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..._pictures import PHASES
from ...models.rewiring import Rewiring
from .. import (
    Axis,
    Band,
    Cursor,
    Explorer,
    Heat,
    Job,
    Line,
    Plot,
    Points,
    Task,
    Text,
    log_slider,
    menu,
    slider,
)
from ..colors import GRAY, ON_RAMP, SIMULATION, THEORY
from ._town import (
    DURATION,
    SI_LABEL,
    SS_LABEL,
    TOWN,
    both,
    course_plot,
    fate,
    prevalence_axis,
    show_runs,
    town_or,
)

_PHASES = ["extinct", "bistable", "endemic"]
_STRONGEST = 50
_LEAST_SPREADING, _MOST_SPREADING = 1, 10
_STARTS = (0.05, 0.9)

_SETTINGS = "caption", "advice", "usual", "spreading", "strength"
_FIGURES = {
    "Fig. 1a": ("SI, lasting links", "SI", 0.05, 7, 7.6),
    "Fig. 1b": ("SI, mild disease", "SI", 0.5, 1.5, 2),
    "Fig. 1c": ("SI, fleeting links", "SI", 0.95, 3, 1.05),
    "Fig. 2": ("SI at its limit", "SI", 0.5, 7, 2),
    "Fig. 3, w = 0.05": ("SS control", "SS", 0.05, 3, 8),
    "Fig. 3, w = 0.5": ("SS control", "SS", 0.5, 3, 8),
    "Fig. 3, w = 0.95": ("SS control", "SS", 0.95, 3, 8),
    "Fig. 4": ("SS, two fates", "SS", 0.5, 7, 12.5),
}


def _cells(low: float, high: float, count: int) -> np.ndarray:
    return low + (high - low) * (np.arange(count) + 0.5) / count


class _Advice:
    """One of the two controls, and its phase diagram."""

    def __init__(self, name: str) -> None:
        self.name, self.raises = name, name == "SI"
        self.parameter = f"break_{name.lower()}"
        self.label = SI_LABEL if self.raises else SS_LABEL
        spreading = Axis("infectiousness kβ", _LEAST_SPREADING, _MOST_SPREADING)
        self.plot = Plot(Axis("strength", 1, _STRONGEST, log=True), spreading, f"{name} control")
        if self.raises:
            self._beyond = Band(self.plot, "wₛᵢ would pass 1", GRAY)
        self._phases = Heat(self.plot, "phase", PHASES, names=_PHASES)
        self._edges = Line(self.plot, "_border", ON_RAMP, width=1)
        self._names = Text(self.plot)
        self.here = Points(self.plot, "_your setting", ON_RAMP, size=130, hollow=True)
        self._shown: Rewiring | None = None

    def chance(self, usual: float, strength: float) -> float:
        return min(usual * strength, 1) if self.raises else usual / strength

    def span(self, usual: float) -> tuple[float, float]:
        return (min(usual, 0.99), 1) if self.raises else (usual / _STRONGEST, usual)

    def strength(self, usual: float, chance: Any) -> Any:
        return chance / usual if self.raises else usual / chance

    def show(self, unadvised: Rewiring) -> None:
        if unadvised == self._shown:
            return
        usual, degree = unadvised.break_ii, unadvised.degree
        most = float(np.clip(1 / usual, 1.01, _STRONGEST)) if self.raises else _STRONGEST
        strengths = np.exp(_cells(0, np.log(most), 120))
        chances = [self.chance(usual, strength) for strength in strengths]
        spreading = _cells(_LEAST_SPREADING, _MOST_SPREADING, 90)
        grid: dict[str, Any] = {self.parameter: chances, "infection": spreading[:, None] / degree}
        phase = unadvised.phase_diagram(**grid).phase
        regions = [phase == name for name in _PHASES]
        self._phases.set(strengths, spreading, np.argmax(regions, axis=0))
        self._outline(unadvised, spreading, most)
        self._name(regions, strengths, spreading)
        if self.raises:
            self._beyond.set([most, _STRONGEST], _LEAST_SPREADING, _MOST_SPREADING)
        self._shown = unadvised

    def _outline(self, unadvised: Rewiring, spreading: np.ndarray, most: float) -> None:
        """The borders in closed form: the threshold, and the far end of the bistable range."""
        usual, degree = unadvised.break_ii, unadvised.degree
        border = []
        for strength in np.geomspace(1, most, 40):
            advised = unadvised.replace(**{self.parameter: self.chance(usual, strength)})
            border.append((strength, degree * advised.threshold()))
        border.append((np.nan, np.nan))
        for each in spreading:
            ends = unadvised.replace(infection=each / degree).bistable_range(self.parameter)
            if ends and (strength := self.strength(usual, ends[self.raises])) <= most:
                border.append((strength, each))
        self._edges.set(*np.transpose(border))

    def _name(
        self, regions: list[np.ndarray], strengths: np.ndarray, spreading: np.ndarray
    ) -> None:
        """Write its name in each region that has room."""
        places, filled = [], np.log(strengths[-1]) / np.log(_STRONGEST)
        for name, region in zip(_PHASES, regions, strict=True):
            if region.mean() * filled > 0.04:
                row = int(np.quantile(region.nonzero()[0], 0.5 if name == "extinct" else 0.75))
                middle = int(np.median(region[row].nonzero()))
                places.append((strengths[middle], spreading[row], name))
        self._names.set(*(zip(*places, strict=True) if places else ([], [], [])))


class TwoControls(Explorer):
    """Phase diagrams of both controls. A click shows the equilibria, and runs from two starts.

    A model's `break_ii` serves as the usual break probability, from which advice departs.
    """

    def __init__(self, model: Rewiring | None = None) -> None:
        model = town_or(model)
        self._advice = {name: _Advice(name) for name in ("SI", "SS")}
        self._cut = Plot(Axis(SS_LABEL, 0, 1), prevalence_axis(), "Equilibria")
        self._stable = Line(self._cut, "stable", THEORY, width=3)
        self._unstable = Line(self._cut, "unstable", THEORY, "dashed", 1.5)
        self._here = Cursor(self._cut, "your advice")
        course = course_plot("From a low and a high start")
        self._runs = Line(course, "simulated runs", SIMULATION, width=1.2)
        self._theory = Line(course, "mean field", THEORY, "dashed")
        strength = max(model.break_si / model.break_ss, 1) if model.break_ss else _STRONGEST
        kinds = {"SI: leave the sick sooner": "SI", "SS: stay with the healthy": "SS"}
        super().__init__(
            "Which advice can end an epidemic?",
            model,
            {
                "strength": log_slider("strength of the advice", strength, 1, _STRONGEST, 40),
                "advice": menu("advice", kinds, "SI" if model.break_si > model.break_ii else "SS"),
                "spreading": slider(
                    "infectiousness kβ", model.degree * model.infection, 1, 10, 0.1
                ),
                "usual": slider(
                    "usual break probability w", model.break_ii or 0.05, 0.05, 0.95, 0.05
                ),
            },
            [*(advice.plot for advice in self._advice.values()), self._cut, course],
            jobs=[Job(self._simulate, [self._runs])],
            presets={
                name: {"model": TOWN} | dict(zip(_SETTINGS, values, strict=True))
                for name, values in _FIGURES.items()
            },
        )
        for advice in self._advice.values():
            advice.plot.on_click(partial(self._choose, advice))

    @property
    def model(self) -> Rewiring:
        """The town under the chosen advice."""
        advice, usual = self._advice[self.value("advice")], self.value("usual")
        chances = dict.fromkeys(("break_ss", "break_si", "break_ii"), usual)
        chances[advice.parameter] = advice.chance(usual, self.value("strength"))
        return self.base.replace(infection=self.value("spreading") / self.base.degree, **chances)

    def _choose(self, advice: _Advice, strength: float, spreading: float) -> None:
        self.move(
            advice=advice.name,
            strength=float(np.clip(strength, 1, _STRONGEST)),
            spreading=round(float(np.clip(spreading, _LEAST_SPREADING, _MOST_SPREADING)), 1),
        )

    def draw(self) -> str:
        model, usual, spreading = self.model, self.value("usual"), self.value("spreading")
        chosen = self._advice[self.value("advice")]
        chance = getattr(model, chosen.parameter)
        for advice in self._advice.values():
            advice.show(model.replace(infection=0, break_ss=usual, break_si=usual))
            if advice is not chosen:
                advice.here.clear()
        # The ring follows the slider into the gray, to show why nothing else moves there.
        chosen.here.set(self.value("strength"), spreading)
        self._draw_cut(model, chosen, usual)
        self._here.at(x=chance)
        paths = [model.mean_field(DURATION, start, points=101) for start in _STARTS]
        self._theory.set(paths[0].time, [path.prevalence for path in paths])
        limit = " (it can go no higher)" if chance == 1 else ""
        symbol = "wₛᵢ" if chosen.raises else "wₛₛ"
        change = (
            f"{chosen.name} control takes {symbol} from {usual:.3g} to {chance:.3g}{limit}."
            if self.value("strength") != 1
            else "A strength of 1 is no advice at all."
        )
        return (
            f"{change} At kβ = {spreading:.3g} the mean field's phase is {model.phase()}: "
            f"{fate(model)}."
        )

    def _draw_cut(self, model: Rewiring, advice: _Advice, usual: float) -> None:
        low, high = advice.span(usual)
        if not advice.raises and model.infection:
            # Zoom in on the few small values of wₛₛ at which anything happens.
            closer = 2.5 * usual * model.recovery / (model.degree * model.infection)
            high = closer if model.break_ss < closer < high else high
        ends = np.array(model.bistable_range(advice.parameter) or [])
        # The branches stand upright where they meet, so those places need points of their own.
        near = np.outer(ends, [1 - 1e-9, 1 + 1e-9, 0.997, 1.003]).ravel()
        chances = np.union1d(np.geomspace(low, high, 200), near.clip(low, high))
        cut = model.phase_diagram(**{advice.parameter: chances})
        extinct, endemic = cut.phase == "extinct", cut.phase == "endemic"
        self._cut.x.set(low if advice.raises else 0, high, advice.label)
        self._stable.set(
            chances, [np.where(extinct, np.nan, cut.level), np.where(endemic, np.nan, 0)]
        )
        self._unstable.set(chances, np.where(extinct, np.nan, cut.tipping))

    async def _simulate(self, task: Task) -> None:
        model = self.model
        ends = await show_runs(task, self._runs, model, _STARTS)
        task.say(f"With r = {model.rewiring_rate:,g}, the runs reach {both(ends)}.")
