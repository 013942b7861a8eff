"""Many simulations: a few at classroom size, or when asked, as many as in the paper."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from ..._checks import Floats
from ...models.activity_driven import ActivityDriven
from .. import Task
from ._study import duration_of, outcome

Case = TypeVar("Case")

IN_FULL = "Run at the paper's size"  # the label of a button


class Size(NamedTuple):
    """Each round draws whom to immunize afresh, and adds `runs` runs to every point."""

    nodes: int  # at least
    rounds: int
    runs: int


FIGURES_2_AND_3 = Size(10_000, 50, 2)
FIGURES_4_TO_7 = Size(100_000, 50, 2)


def classroom(runs: int) -> Size:
    return Size(0, 1, runs)


def enlarged(model: ActivityDriven, size: Size) -> ActivityDriven:
    """The population with as many copies of each node as it takes, which leaves ξ as it was."""
    return model.replace(
        activity=model.activity.repeat(math.ceil(size.nodes / len(model.nodes)) or 1)
    )


def simulated(model: ActivityDriven, size: Size, seed: int) -> Floats:
    return outcome(model.simulate(duration_of(model), size.runs, seed=seed))


async def survey(
    task: Task,
    size: Size,
    cases: Sequence[Case],
    measure: Callable[[Case, int, int], Any],
    show: Callable[[Case, list[Any]], None],
    picture: str = "right plot",
) -> None:
    """Measure every case in each round, so that a whole picture comes early and then sharpens.

    `measure` gets a case, a seed for choosing the immune (1 in the first round), and a seed for
    the epidemics. `show` gets a case and all its measurements so far.
    """
    if task.asked:
        task.say(f"The {picture} is being drawn afresh.")
    results: list[list[Any]] = [[] for _ in cases]
    turns = itertools.product(range(1, size.rounds + 1), enumerate(cases))
    for seed, (draw, (index, case)) in enumerate(task.track(turns)):
        results[index].append(await task.run(measure, case, draw, seed))
        show(case, results[index])
        if task.asked and index == len(cases) - 1:
            done, wanted = draw * size.runs, size.rounds * size.runs
            task.say(f"The {picture} has {done} of {wanted} runs a point.")
