"""The questions that lesson 2 asks before it shows the answer."""

from __future__ import annotations

import numpy as np

from ...data.series import Series
from .. import Prediction, slider
from ._cases import FLU
from ._desk import ForecastDesk
from ._endemic import EndemicBounds, evened_out
from ._moments import FewEquations
from ._population import LargePopulation

# British Medical Journal 1, 578 (1978), as tabulated in the R package outbreaks.
_BOYS, _IN_BED = 763, (3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4)


def predict_scatter() -> Prediction:
    """Guess how many people it takes to tame chance."""
    sizes = {f"{size:,} people": size for size in (3_000, 10_000, 100_000, 1_000_000)}

    def nearest(explorer: LargePopulation) -> str:
        gaps = explorer.to_frame().query("series == 'runs against equations'").set_index("x").y
        # What ten times the people do to the scatter, each further factor of ten does again.
        tenfolds = np.log(10) / np.log(gaps[1_000] / gaps[10_000])
        return min(sizes, key=lambda name: abs(np.log10(sizes[name] / 1_000) - tenfolds))

    return Prediction(
        """Among 1,000 people, one run of the flu strays a few percentage points from the smooth
        curve that this lesson's equations give. How many people would it take to make that
        scatter ten times smaller?""",
        list(sizes),
        LargePopulation(),
        answer=nearest,
        explanation=r"""
            Among $n$ people, the number of infections in a day is proportional to $n$, and its
            chance variation to $\sqrt n$, as with coin tosses. So the *fraction* infected strays
            by an amount proportional to $1/\sqrt n$, which is the slope in the right-hand plot.
            A tenth of the scatter takes a hundred times the people: drag $n$ there, and see.""",
    )


def predict_shortcut() -> Prediction:
    """Guess what one equation does to the flu."""
    fast, slow = "it rises too fast", "it rises too slowly"

    def verdict(explorer: FewEquations) -> str:
        model, time = explorer.model, explorer.value("time")
        one, every = model.moment_equations(time, order=1), model.mean_field(time)
        return slow if one.prevalence[-1] < every.prevalence[-1] else fast

    return Prediction(
        """We replace the flu's 59 class equations by this single one. How does its curve
        compare with theirs?""",
        [fast, "it is nearly the same", slow],
        FewEquations(),
        answer=verdict,
        explanation=r"""
            The busy classes fall ill first, as the left-hand plot shows, and they are also the
            best spreaders. So the true $y$ is larger than the $\langle a\rangle x$ that we
            pretended. Two equations allow for that, and stay within half a percentage point.""",
    )


def predict_level() -> Prediction:
    """Guess what evening out activity does to the endemic level."""
    lower, higher = "it settles lower", "it settles higher"
    return Prediction(
        r"""A very contagious flu ($\beta = 0.8$) settles with about 70% of the campus ill. Now give
        everyone the same activity, and keep the mean. What happens to that level?""",
        [lower, "it stays the same", higher],
        EndemicBounds().set(infection=0.8),
        answer=lambda it: higher if evened_out(it.model).endemic() > it.model.endemic() else lower,
        explanation=lambda it: (
            rf"""It goes from {it.model.endemic():.1%} to {evened_out(it.model).endemic():.1%}.
            When most people are ill, a busy patient's contacts are wasted on other patients, while
            the quiet stay out of harm's way. In the formula, evening out lowers $b$ to
            $\langle a\rangle$, and a smaller $b$ moves $x$ away from ½. So for a mild flu it is
            the other way round: the two curves on the left cross at ½."""
        ),
    )


def predict_school() -> Prediction:
    """Guess a later report from the boarding school."""
    school = Series(np.arange(len(_IN_BED)), np.divide(_IN_BED, _BOYS))
    boarders = FLU.replace(activity=10 * FLU.activity, n=_BOYS)
    fit = boarders.fit(school.prevalence[:6], time=school.time[:6])
    return Prediction(
        f"""The fitted model expects about {round(_BOYS * fit.model.endemic(), -1):.0f} boys in bed
        from day 7 on. How many were really in bed on day 10?""",
        slider("boys in bed on day 10", 0, 0, 760, 10),
        ForecastDesk(fit, school, unit="days").set(until=5),
        answer=_IN_BED[10],
        hold_answer=True,
        explanation="""
            In SIS the recovered can fall ill again, so the curve levels off. These boys became
            immune, and the flu ran out of people (lesson 9 has that model). Every forecast after
            the peak is too high. Learning $C$ softens the misses, but cannot supply the missing
            mechanism: a gain of 10 follows the last days only by driving $C$ into the thousands,
            as if only very busy boys were ever ill.

            There were warnings. The fit needs less than a day in bed, and starts from a fraction
            of one boy. To catch up, it grows too fast, so even the first forecast overshoots. The
            next ones miss by more, since each report pulls $x$ down but leaves $y$ too high.""",
    )
