"""What the explorers of lesson 3 share: one town, its axes and runs, and words for its fate."""

from collections.abc import Iterable, Sequence

from ...models.rewiring import Rewiring
from .. import Axis, Line, Plot, Task
from ..parts._own_model import own_or

DURATION = 10
SS_LABEL, SI_LABEL = "SS links break, wₛₛ", "SI links break, wₛᵢ"

# Few links a node keep fast rewiring cheap to simulate, and k far below n.
TOWN = Rewiring(300, 4, 1.75, 1, break_ss=0.05, break_si=0.5, break_ii=0.5, rewiring_rate=1000)


def town_or(model: Rewiring | None, **changes: float) -> Rewiring:
    return own_or(model, Rewiring, lambda: TOWN.replace(**changes))


def prevalence_axis(label: str = "fraction infected x") -> Axis:
    """It starts just below 0, so that a curve along 0 is not hidden by the frame."""
    return Axis(label, -0.02, 1)


def course_plot(title: str) -> Plot:
    return Plot(Axis("time t", 0, DURATION), prevalence_axis(), title)


async def show_runs(
    task: Task, line: Line, model: Rewiring, starts: Sequence[float]
) -> list[float]:
    """Draw one run from each start, and return where they end."""
    curves = []
    for start in task.track(starts):
        run = await task.run(model.simulate, DURATION, 1, start, seed=1, points=101)
        curves.append(run.mean)
        line.set(run.time, curves)
    return [curve[-1] for curve in curves]


def both(fractions: Iterable[float]) -> str:
    return " and ".join(f"{fraction:.0%}" for fraction in fractions)


def fate(model: Rewiring) -> str:
    """What the fast-rewiring theory expects."""
    point = model.phase_diagram()
    return {
        "extinct": "every outbreak dies out",
        "endemic": f"every outbreak settles at {point.level:.1%}",
        "bistable": f"outbreaks below {point.tipping:.1%} die out, and larger ones settle at "
        f"{point.level:.1%}",
    }[str(point.phase)]
