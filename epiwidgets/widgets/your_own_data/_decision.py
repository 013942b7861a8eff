"""Plans made on the first half of a recording, and scored on the second."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..._checks import Floats
from ...control._market import share_out
from ...control.allocation import allocate
from ...control.levers import Lever
from ...control.plans import Plan, rule_of_thumb, spend
from ...models.replay import Replay
from ...models.results import Runs
from .. import Explorer, Scoreboard, menu, slider
from ._clock import halves, step_name
from ._shared import busy_weeks, infection_slider, replay_or_messages

_TRIALS = {
    "first half, second half": "foresight",
    "first half, first half": "rehearsal",
    "second half, second half": "hindsight",
}
_ILLNESSES = 8  # a run lasts so many, so that its second half has forgotten the first cases
_MOST_STEPS = 20_000


def _simulate(model: Replay) -> Runs:
    """Each half of a run holds whole playings. A larger recording gets fewer runs."""
    wanted = _ILLNESSES / max(float(np.mean(model.recovery)), _ILLNESSES / _MOST_STEPS)
    duration = 2 * model.period * math.ceil(wanted / (2 * model.period))
    meetings = duration * len(model.nodes) * model.mean_degree / 2
    runs = int(np.clip(min(1e7 / meetings, 5e5 / duration), 10, 200))
    return model.simulate(duration, runs, 0.1, seed=1)


def _late_illness(runs: Runs) -> Floats:
    """Without the middle time itself, so that each step of the recording counts equally."""
    return runs.prevalence[:, runs.time > runs.time[-1] / 2].mean(axis=1)


class PlanAhead(Explorer):
    """Share out a vaccine on the first half of a recording, and be scored on the second."""

    def __init__(self, model: Replay | None = None) -> None:
        model = replay_or_messages(busy_weeks() if model is None else model)
        self._halves = halves(model, sum(model.contacts.span) / 2)
        period, unit = max(half.period for half in self._halves), step_name(model)
        rules = {"equal shares": "equal", "by activity": "activity", "by degree": "degree"}
        rivals = {
            name: partial(self._rival, partial(rule_of_thumb, rule=rule))
            for name, rule in rules.items()
        }
        self.board = Scoreboard(
            _simulate,
            nothing=lambda: self._planned_and_scored()[1],
            yours=self._yours,
            rivals={**rivals, "best plan": partial(self._rival, allocate)},
            depends=["trial", "budget", "infection"],
            illness=_late_illness,
            label="share ill in the second half of a run",
            growth=True,
            time_label=unit,
        )
        controls = {
            "reach": slider("you treat the top", 0.05, 0.01, 1, 0.01, percent=True),
            "memory": slider(f"by partners in the last … {unit}s", period, 1, max(period, 2), 1),
            "trial": menu("plan on, score on", _TRIALS),
            "budget": slider("doses, as a share of the group", 0.05, 0, 0.3, 0.01, percent=True),
            "infection": infection_slider(model),
        }
        super().__init__(
            "Which plan works on contacts that it has not seen?",
            model,
            controls,
            self.board.plots,
            jobs=self.board.jobs,
        )

    def _planned_and_scored(self) -> tuple[Replay, Replay]:
        first, second = (half.replace(infection=self.value("infection")) for half in self._halves)
        trial = self.value("trial")
        return second if trial == "hindsight" else first, first if trial == "rehearsal" else second

    def _vaccine(self) -> Lever:
        return Lever(best=self.value("infection") / 10)

    def _doses(self) -> float:
        return self.value("budget") * len(self.base.nodes)

    def _treated(self) -> int:
        return max(round(self.value("reach") * len(self.base.nodes)), 1)

    def _carried_over(self, doses: Floats) -> Plan:
        return spend(self._planned_and_scored()[1], {"infection": doses}, infection=self._vaccine())

    def _rival(self, planner: Callable[..., Plan]) -> Plan:
        seen = self._planned_and_scored()[0]
        plan = planner(seen, budget=self._doses(), infection=self._vaccine())
        return self._carried_over(plan.spending["infection"])

    def _yours(self) -> Plan:
        seen = self._planned_and_scored()[0]
        starts, pairs = seen.contacts.binned(seen.step)
        recent = pairs[starts[max(seen.period - self.value("memory"), 0)] :]
        partners = np.bincount(
            np.unique(np.sort(recent), axis=0).ravel(), minlength=len(seen.nodes)
        )
        chosen = np.argsort(-partners, kind="stable")[: self._treated()]
        weight = np.zeros(len(partners))
        weight[chosen] = partners[chosen] + 1e-9  # those without a partner get what is left over
        doses = share_out(self._doses(), {"doses": weight}, {"doses": np.ones(len(weight))})
        return self._carried_over(doses["doses"])

    def draw(self) -> str:
        doses, treated = self._doses(), self._treated()
        unused = f", so {doses - treated:,.0f} go unused" if doses - treated > 0.5 else ""
        count = f"{doses:,.0f}" if doses >= 20 else f"{doses:.1f}"
        return f"You share {count} doses among {treated:,} of {len(self.base.nodes):,}{unused}."
