"""Bounds on the fraction infected that need only ⟨a⟩, ⟨a²⟩ and the extreme activities.

Each moment equation involves the next moment. Replacing that one by the least or the most it
can be closes the equations, at the price of an interval in place of a number.
"""

from ..._checks import Floats
from .._numerics.ode import solve
from ..results import Trajectory
from ._equations import Classes

_SWITCH_WIDTH = 1e-8  # the paper's ε: a sudden switch at ½ would stall the solver


def at_rest(classes: Classes) -> tuple[float, float]:
    """Zino et al.'s (3), from setting the first moment equation to zero."""
    if classes.growth_rate <= 0:
        return 0.0, 0.0
    if classes.surplus == 0:
        return 0.5, 0.5

    def level(activity: float) -> float:
        """The rest point if the infected have this mean activity."""
        rate = classes.infection * activity
        if rate <= abs(classes.surplus):
            return float(classes.surplus > 0)
        return 0.5 + classes.surplus / (2 * rate)

    own = classes.infection * classes.mean
    inner = max(own / (own + classes.recovery), level(classes.most), key=lambda x: abs(x - 0.5))
    low, high = sorted([inner, level(classes.least)])
    return low, high


def _third_moment(classes: Classes, x2: float) -> tuple[float, float]:
    """The least and the most that x₃ can be."""
    return classes.least * x2, min(classes.most * x2, classes.mean_square)


def two_equations(classes: Classes, start: float, time: Floats) -> tuple[Trajectory, Trajectory]:
    """Zino et al.'s (4): two separate curves, each of which changes its guess for x₃ at ½."""

    def curve(upper: bool) -> Trajectory:
        def slope(state: Floats, _: float) -> tuple[float, float]:
            x1, x2 = state.tolist()
            above = min(max(0.5 + (x1 - 0.5) / _SWITCH_WIDTH, 0.0), 1.0)
            least, most = _third_moment(classes, x2)
            x3 = least + (most - least) * (above if upper else 1 - above)
            return classes.first_slope(x1, x2), classes.second_slope(x1, x2, x3)

        return Trajectory(time, solve(slope, [start, start * classes.mean], time)[0].clip(0, 1))

    return curve(upper=False), curve(upper=True)


def combined(classes: Classes, start: float, time: Floats) -> tuple[Trajectory, Trajectory]:
    """Carry an interval for x₁ and one for x₂, and move each end as far out as it could go.

    Where the truth touches an end, its slope is then no further outward than that end's, so it
    never leaves. Holding x₂ to the range behind (3) keeps the late interval within (3).
    """

    def slopes(x1: float, low2: float, high2: float) -> list[float]:
        least, most = classes.least * x1, min(classes.most * x1, classes.mean)
        return [classes.first_slope(x1, min(max(x2, least), most)) for x2 in (low2, high2)]

    def slope(state: Floats, _: float) -> tuple[float, ...]:
        low1, high1, low2, high2 = state.tolist()
        return (
            min(slopes(low1, low2, high2)),
            max(slopes(high1, low2, high2)),
            classes.second_slope(low1, low2, _third_moment(classes, low2)[1]),
            classes.second_slope(min(high1, 1), high2, _third_moment(classes, high2)[0]),
        )

    weighted = start * classes.mean
    low, high = solve(slope, [start, start, weighted, weighted], time)[:2].clip(0, 1)
    return Trajectory(time, low), Trajectory(time, high)
