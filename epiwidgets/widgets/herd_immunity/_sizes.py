"""How large an outbreak grows, and how likely it is to."""

from __future__ import annotations

import math

import numpy as np

from ...control.immunization import immunize
from ...models.disease import Disease
from ...models.outbreak_theory import OutbreakTheory
from ...models.static import Static
from .. import (
    Axis,
    Explorer,
    Job,
    Line,
    Plot,
    Points,
    Prediction,
    Rule,
    Strokes,
    Task,
    menu,
    slider,
)
from ..colors import GREEN, INK, PURPLE, SIMULATION, THEORY
from ._towns import LARGE, outbreak_sizes, r0_slider, sir_or, to_the_end, town

_EVER = "share ever infected"


class Wave(Explorer):
    """An SIR epidemic from start to end, after a share of the town was vaccinated at random."""

    _SHARES = np.linspace(0, 0.9, 46)
    _FIRST, _RUNS, _ILLNESSES = 0.01, 40, 20

    def __init__(self, model: Static | None = None) -> None:
        model = sir_or(model, town)
        self._duration = self._ILLNESSES / float(np.mean(model.recovery))
        course = Plot(
            Axis("time t", 0, self._duration),
            Axis("share of the town", 0, 1, percent=True),
            f"Mean of {self._RUNS} runs",
        )
        self._spent = Line(course, "vaccinated or ever infected", SIMULATION)
        self._ill = Line(course, "ill now", PURPLE, "dash_dotted")
        self._level = Rule(course, "herd-immunity threshold", GREEN, "dotted")
        end = Plot(
            Axis("share vaccinated", 0, 0.9, percent=True),
            Axis(_EVER, 0, 1, percent=True),
            "When it is over",
        )
        self._theory = Line(end, "final size, in theory", THEORY, "dashed")
        self._enough = Rule(end, "herd-immunity threshold", GREEN, "dotted")
        self._simulated = Points(end, "simulations", SIMULATION, size=90)
        super().__init__(
            "Where does an epidemic stop?",
            model,
            {
                "vaccinated": slider("share vaccinated", 0, 0, 0.9, 0.05, percent=True),
                "r0": r0_slider(model),
            },
            [course, end],
            jobs=[Job(self._simulate, [self._spent, self._ill, self._simulated])],
        )

    def _unvaccinated(self) -> Static:
        return OutbreakTheory(self.base).model_with(self.value("r0"))

    @property
    def model(self) -> Static:
        """The town, at the chosen R₀ and with the chosen share immune."""
        model, share = self._unvaccinated(), self.value("vaccinated")
        return immunize(model, "random", share, seed=1) if share else model

    def draw(self) -> str:
        model = self._unvaccinated()
        towns = (immunize(model, "random", share, seed=1) for share in self._SHARES)
        self._theory.set(self._SHARES, [OutbreakTheory(each).final_size for each in towns])
        threshold = OutbreakTheory(model).herd_immunity_threshold
        self._level.at(y=threshold)
        self._enough.at(x=threshold)
        return f"With R₀ = {self.value('r0'):.1f}, the herd-immunity threshold is {threshold:.0%}."

    async def _simulate(self, task: Task) -> None:
        model, share = self.model, self.value("vaccinated")
        runs = await task.run(model.simulate, self._duration, self._RUNS, self._FIRST, seed=1)
        whole = await task.run(
            model.simulate, to_the_end(model), self._RUNS, self._FIRST, seed=1, points=2
        )
        states = (runs.prevalence, runs.exposed, runs.recovered)
        ever = sum(state.mean(axis=0) for state in states if state is not None)
        self._spent.set(runs.time, ever + (0 if model.immune is None else model.immune.mean()))
        self._ill.set(runs.time, runs.mean)
        size = float(whole.risk.mean())
        self._simulated.set(share, size)
        lacking = OutbreakTheory(self._unvaccinated()).herd_immunity_threshold - share
        if 0.005 < lacking < size:
            end = f", and the town overshoots the threshold by {100 * (size - lacking):.0f} points"
        else:
            end = ", the first cases included"
        task.say(f"In simulation {size:.0%} are ever infected{end}.")


def predict_wave() -> Prediction:
    """Guess how many an epidemic infects."""
    return Prediction(
        "Twenty people bring a disease with $R_0 = 2$ into the town. Nobody is vaccinated, and "
        "nobody takes care. When it is all over, what share of the town has had it?",
        slider(_EVER, 0, 0, 1, 0.01, percent=True),
        Wave(),
        answer=lambda wave: round(OutbreakTheory(wave.model).final_size, 2),
        axis=_EVER,
        explanation="""
            The threshold is where the epidemic stops *growing*. Follow the left plot: as the solid
            curve crosses 50%, the number ill is close to its peak. All those people go on
            infecting others, a little under one each, and then fewer, and their chains add another
            30% of the town. That excess is the **overshoot**. Vaccinating 50% beforehand
            avoids most of it, because hardly anyone is ill when the threshold is reached.""",
    )


class FirstCase(Explorer):
    """Many outbreaks that each begin with one case, and the theory of their size and chance."""

    _RUNS = 400
    _EDGES = np.linspace(0, 1, 41)

    def __init__(self, model: Static | None = None) -> None:
        model = sir_or(model, town)
        r0 = r0_slider(model)
        self._r0 = np.linspace(r0.min, r0.max, 36)
        sizes = Plot(
            Axis(_EVER, 0, 1, percent=True),
            Axis("number of outbreaks", 0, 250, grows=True),
            f"{self._RUNS} outbreaks",
        )
        self._bars = Strokes(sizes, "simulations", SIMULATION, width=7)
        self._expected = Rule(sizes, "final size, in theory", THEORY, "dashed")
        curves = Plot(
            Axis("reproduction number R₀", r0.min, r0.max),
            Axis("size, or chance", 0, 1, percent=True),
            f"Large outbreaks (over {LARGE:.0%})",
        )
        self._size = Line(curves, "size, in theory", THEORY, "dashed")
        self._chance = Line(curves, "chance, in theory", PURPLE, "dash_dotted")
        self._found_size = Points(curves, "simulated size", SIMULATION, size=70)
        self._found_chance = Points(curves, "simulated chance", INK, "square", 90, hollow=True)
        lengths = {"vary widely": 1, "vary less": 3, "are almost equal": 20}
        super().__init__(
            "What comes of a single case?",
            model,
            {"r0": r0, "stages": menu("the lengths of illnesses", lengths)},
            [sizes, curves],
            jobs=[
                Job(self._simulate, [self._bars, self._found_size, self._found_chance]),
                Job(self._trace, [self._size, self._chance], depends=["stages"]),
            ],
        )

    def _theory(self) -> OutbreakTheory:
        stages = self.value("stages")
        disease = Disease(immunity=math.inf, stages=stages) if stages > 1 else "SIR"
        return OutbreakTheory(self.base.replace(disease=disease))

    @property
    def model(self) -> Static:
        """The town, at the chosen R₀ and with the chosen number of stages in an illness."""
        return self._theory().model_with(self.value("r0"))

    def draw(self) -> str:
        theory = OutbreakTheory(self.model)
        self._expected.at(x=theory.final_size)
        if theory.final_size < 0.001:
            return "In theory, no outbreak can grow large."
        return (
            f"In theory, {theory.chance:.0%} of outbreaks grow large, and infect "
            f"{theory.final_size:.0%} of the town."
        )

    async def _trace(self, task: Task) -> None:
        theory = self._theory()
        r0 = self._r0[theory.excess_degree > self._r0]
        theories = await task.run(lambda: [OutbreakTheory(theory.model_with(each)) for each in r0])
        self._size.set(r0, [each.final_size for each in theories])
        self._chance.set(r0, [each.chance for each in theories])

    async def _simulate(self, task: Task) -> None:
        sizes = await task.run(outbreak_sizes, self.model, self._RUNS)
        counts = np.histogram(sizes, self._EDGES)[0]
        middles = (self._EDGES[1:] + self._EDGES[:-1]) / 2
        self._bars.upright(middles[counts > 0], 0, counts[counts > 0])
        large = sizes[sizes > LARGE]
        self._found_chance.set(self.value("r0"), len(large) / len(sizes))
        if len(large):
            self._found_size.set(self.value("r0"), large.mean())
        task.say(f"In simulation, {len(large)} of {len(sizes)} infect over {LARGE:.0%}.")


def predict_first_case() -> Prediction:
    """Guess how the sizes of many outbreaks are spread."""
    choices = [
        "Nearly all infect about 80%",
        "Most infect between 30% and 60%",
        "Any size up to 80% is about as likely",
        "Some infect 80%, the rest very few",
    ]

    def answer(explorer: FirstCase) -> str:
        return choices[0 if OutbreakTheory(explorer.model).chance > 0.9 else 3]

    return Prediction(
        "The same town, and $R_0 = 2$ again, but now just *one* person brings the disease. We let "
        "this happen 400 times, each time afresh. How large are the 400 outbreaks?",
        choices,
        FirstCase(),
        answer=answer,
        explanation="""
            Outbreaks are **either tiny or huge**. While there are only a few cases, luck rules:
            they may all recover without infecting anyone. Once there are a few dozen, they cannot
            all be unlucky, and nothing stops the epidemic but running out of people. So the mean
            size, a little over 40%, describes an outbreak that never happens. Lower $R_0$ toward
            1, and watch the two humps merge. Section 4 explains the right plot and the menu.""",
    )
