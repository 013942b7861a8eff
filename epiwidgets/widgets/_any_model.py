"""The explorer that takes any model and any disease."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._checks import brief
from .._errors import InputError
from ..models.base import Model
from ..models.link_process import LinkProcess
from ..models.results import Runs
from ..models.rewiring import Rewiring
from . import Axis, Band, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, log_slider, slider
from .colors import EXPOSED, IMMUNE, SIMULATION, THEORY

_RATES = {
    "infection": "infection {kind} β",
    "recovery": "recovery {kind} δ",
    "cutting": "cutting rate φ",
    "reconnecting": "reconnecting rate ψ",
    "rewiring_rate": "rewiring rate r",
}
_CHANCES = {
    "break_ss": "chance that an SS link breaks",
    "break_si": "chance that an SI link breaks",
    "break_ii": "chance that an II link breaks",
    "adaptation": "share of activity kept when ill χ",
    "acceptance": "share of visits accepted when ill π",
}
_SPELLS = {"latent": "mean latent time", "immunity": "mean time immune"}

_ILLNESSES = 20  # the opening duration, in mean lengths of an illness
_MOST_STEPS = 100_000
_MOST_RUNS = 100
_EVENTS_A_VIEW = 4e6  # a fraction of a second
_SCANNED = 13
_MOST_POINTS = 500


def explore(model: Model) -> Explorer:
    """Move a model's rates, and watch its threshold and its simulated epidemics.

    A rate that differs between nodes keeps its pattern, and its slider shows the mean.
    A large model gets fewer runs, and a very large one waits for a button.

    Parameters
    ----------
    model : Model
        Any model, with any disease.

    Returns
    -------
    Explorer
        It shows as the last line of a cell. Its `model` is the model as the sliders stand, and
        `set(duration=500, initial=0.2)` moves them, beyond their ends too.

    Examples
    --------
    >>> import epiwidgets as ew
    >>> explorer = ew.explore(ew.Static.karate(infection=0.3, recovery=1))
    >>> explorer.set(infection=0.1).model.infection
    0.1
    """
    if not isinstance(model, Model) or not {"infection", "recovery"} <= set(_parameters(model)):
        raise InputError(
            "model must be a model whose arguments include infection and recovery, such as "
            f"ew.Static.karate(0.3, 1), not {brief(model)}"
        )
    return AnyModel(model)


class AnyModel(Explorer):
    """What `explore` returns."""

    def __init__(self, model: Model) -> None:
        controls = _rate_sliders(model) | _run_sliders(model)
        time = Axis("step" if model._in_steps else "time t", 0)
        course = Plot(time, Axis("share of all nodes", 0, percent=True), "At this setting")
        self._spread = Band(course, "middle 90% of runs", SIMULATION)
        self._means = {"prevalence": Line(course, "infectious", SIMULATION)}
        disease = getattr(model, "disease", "SIS")
        immunity = math.inf if disease == "SIR" else getattr(disease, "immunity", 0)
        if getattr(disease, "latent", 0):
            self._means["exposed"] = Line(course, "exposed", EXPOSED, "dotted")
        if immunity:
            self._means["recovered"] = Line(course, "recovered", IMMUNE, "dashed")
        self._for_good = immunity == math.inf
        self._outcome = "ever ill" if self._for_good else "infectious late in the run"
        uneven = bool(np.ptp(model.infection))
        scan = Plot(
            Axis("β, if it were the same for all" if uneven else "β", 0),
            Axis(self._outcome, 0, percent=True),
            "At every β",
        )
        self._levels = Points(scan, "simulations", SIMULATION)
        self._threshold = Rule(scan, "threshold in theory", THEORY, "dashed")
        self._here = Cursor(scan, "your mean β" if uneven else "your β")
        views = _events(model, controls["duration"].value) / _EVENTS_A_VIEW
        rates = [name for name in controls if name not in ("initial", "duration")]
        super().__init__(
            f"What does an epidemic do in your {type(model).__name__} model?",
            model,
            controls,
            [course, scan],
            jobs=[
                # The theory of a long recording takes seconds, so it is a job too.
                Job(self._theory, [self._threshold], depends=rates),
                Job(
                    self._simulate,
                    [self._spread, *self._means.values()],
                    button="Simulate" if views > 10 else "",
                ),
                Job(
                    self._scan,
                    [self._levels],
                    depends=[name for name in controls if name != "infection"],
                    button="Simulate every β" if views > 1 else "",
                ),
            ],
        )

    @property
    def model(self) -> Any:
        """The model as the controls now stand."""
        model, settings = super().model, self.settings
        spells = {name: settings[name] for name in _SPELLS if name in settings}
        if any(value != getattr(model.disease, name) for name, value in spells.items()):
            model = model.replace(disease=model.disease.replace(**spells))
        if (speed := settings.get("speed", 1)) != 1:
            name = _link_rates(model)
            model = model.replace(**{name: _faster(getattr(model, name), speed)})
        return model

    def draw(self) -> str:
        infection = np.mean(self.model.infection)
        self._here.at(x=infection)
        self.plots[0].x.set(0, self._duration())
        self.plots[1].x.set(0, max(self.controls["infection"].max, infection))
        return ""

    def _duration(self) -> float:
        duration = self.value("duration")
        return max(1, round(duration)) if self.base._in_steps else duration

    async def _theory(self, task: Task) -> None:
        model = self.model
        try:
            threshold, growth = await task.run(lambda: (model.threshold(), model.growth_rate()))
        except InputError as error:  # simulation covers more than the theory does
            task.say(f"The theory does not apply: {error}.")
            return
        if math.isfinite(threshold):
            self._threshold.at(x=threshold)
        theory = "the theory of fast rewiring" if isinstance(model, Rewiring) else "theory"
        where = f"the threshold is β = {threshold:.3g}"
        if math.isinf(threshold):
            where = "there is no threshold"
        elif np.ptp(model.infection):
            where += " if it is the same for all"
        fate = "can grow" if growth > 0 else "shrinks" if growth < 0 else "holds steady"
        if isinstance(model, Rewiring) and model.recovery and model.phase() == "bistable":
            fate += ", though a large one lasts"
        rate = f"{growth:.3g}".replace("inf", "∞")
        task.say(f"In {theory}, {where}, and a small outbreak here {fate} (g = {rate}).")

    def _simulator(self, share: float = 1) -> Callable[[Model], Runs]:
        """As the controls now stand, for a share of the work that one view may take."""
        duration, initial = self._duration(), self.value("initial")

        def simulate(model: Model) -> Runs:
            runs = min(math.ceil(share * _EVENTS_A_VIEW / _events(model, duration)), _MOST_RUNS)
            return model.simulate(duration, runs, initial, seed=1)

        return simulate

    def _level(self, runs: Runs) -> float:
        if not self._for_good:
            return runs.endemic_level()
        return sum(getattr(runs, name)[:, -1].mean() for name in self._means)

    async def _simulate(self, task: Task) -> None:
        runs = await task.run(self._simulator(), self.model)
        count, times = runs.prevalence.shape
        shown = np.unique(np.linspace(0, times - 1, _MOST_POINTS).astype(int))
        self._spread.set(runs.time[shown], *(edge[shown] for edge in runs.band(0.9)))
        for name, line in self._means.items():
            line.set(runs.time[shown], getattr(runs, name).mean(axis=0)[shown])
        basis = f"the mean of {count} simulated runs" if count > 1 else "one simulated run"
        task.say(f"In {basis}, {self._level(runs):.1%} are {self._outcome}.")

    async def _scan(self, task: Task) -> None:
        model, simulate = self.model, self._simulator(share=0.25)
        highest = min(self.controls["infection"].max, _highest(model, "infection"))
        await task.scan(
            self._levels,
            np.linspace(0, highest, _SCANNED),
            lambda infection: self._level(simulate(model.replace(infection=infection))),
        )


def _parameters(model: Model) -> dict[str, Any]:
    names = inspect.signature(type(model)).parameters
    return {name: getattr(model, name, None) for name in names if name != "graph"}


def _highest(model: Model, name: str) -> float:
    """1 for a probability. A step model recovers through its stages, each with a chance."""
    if name == "recovery" and model._in_steps:
        return 1 / getattr(getattr(model, "disease", None), "stages", 1)
    # Among activity classes too, infection is the chance that a contact infects.
    chance = name == "infection" and (model._in_steps or hasattr(model, "shares"))
    return 1 if chance or name in _CHANCES else math.inf


def _round_slider(label: str, value: Any, high: float, limit: float, *, zero: bool) -> Any:
    """Up to about `high`, in round steps. No node's value passes `limit`."""
    if np.max(value):
        limit *= np.mean(value) / np.max(value)
    high = min(high, limit)
    step = 10.0 ** math.floor(math.log10(high / 20))
    steps = math.floor(min(high / step + 0.999, limit / step + 1e-9))
    return slider(label, value, 0 if zero else step, min(steps * step, limit), step)


def _rate_sliders(model: Model) -> dict[str, Any]:
    sliders, parameters = {}, _parameters(model)
    usual = np.mean(model.recovery) or 1.0  # the scale for a rate that is 0
    for name, label in (_RATES | _CHANCES).items():
        if (value := parameters.get(name)) is None or isinstance(value, Mapping):
            continue
        limit = _highest(model, name)
        high = 1 if name in _CHANCES else 3 * (np.mean(value) or usual)
        if name == "infection":
            high = max(2 * np.mean(value), 3 * _threshold_or_zero(model)) or high
        label = label.format(kind="rate" if math.isinf(limit) else "chance")
        zero = name not in ("recovery", "reconnecting")
        sliders[name] = _round_slider(label, value, high, limit, zero=zero)
    if _link_rates(model):
        sliders["speed"] = log_slider("speed of the links (1: as given)", 1, 0.01, 100)
    disease: Any = parameters.get("disease")
    for name, label in _SPELLS.items():
        if 0 < (spell := getattr(disease, name, 0)) < math.inf:
            # In a step model, each stage lasts a step at least.
            least = model._in_steps * (disease.stages if name == "latent" else 1)
            sliders[name] = log_slider(label, spell, max(spell / 10, least), spell * 10)
    return sliders


def _run_sliders(model: Model) -> dict[str, Any]:
    latent = getattr(getattr(model, "disease", None), "latent", 0)
    duration = _ILLNESSES * (1 / (np.mean(model.recovery) or 1) + latent)
    if model._in_steps:
        duration = min(duration, _MOST_STEPS)
    duration = float(f"{duration:.1g}")
    label = "steps" if model._in_steps else "duration"
    return {
        "initial": slider("infected at first", 0.1, 0.01, 1, 0.01, percent=True),
        "duration": log_slider(label, duration, duration / 10, duration * 10),
    }


def _threshold_or_zero(model: Model) -> float:
    try:
        return threshold if math.isfinite(threshold := model.threshold()) else 0
    except InputError:
        return 0


def _link_rates(model: Model) -> str:
    """The parameter, if any, that holds several rates of the links. One slider scales them all."""
    parameters = _parameters(model)
    if isinstance(parameters.get("reconnecting"), Mapping):
        return "reconnecting"
    return next((name for name in ("rates", "links") if name in parameters), "")


def _faster(rates: Any, speed: float) -> Any:
    if isinstance(rates, Mapping):
        faster = {each: _faster(each, speed) for each in set(rates.values())}  # links share them
        return {link: faster[each] for link, each in rates.items()}
    if isinstance(rates, LinkProcess):
        return rates.replace(rates=rates.rates * speed)
    return rates * speed


def _events(model: Model, duration: float) -> float:
    """Roughly what one run costs. A clock would give each machine another picture."""
    each = 4 * np.mean(model.recovery) + model._in_steps * getattr(model, "mean_degree", 0)
    if isinstance(model, Rewiring):
        each += model.degree / 2 * (model.infection + model.rewiring_rate * max(model._breaking))
    return len(model.nodes) * (1 + each * duration) + 10 * model._in_steps * duration
