"""The explorers of lesson 0: SIS on a fixed network, and why the order of contacts matters."""

from __future__ import annotations

from collections.abc import Callable

import networkx as nx
import numpy as np

from ..data.contacts import Contacts
from ..models.replay import Replay
from ..models.static import Static
from . import (
    Axis,
    Band,
    Cursor,
    Explorer,
    Job,
    Line,
    Movie,
    Network,
    Plot,
    Points,
    Prediction,
    Rule,
    Strokes,
    Task,
    Text,
    menu,
    slider,
)
from ._decay import decay_plot, show_growth
from .colors import GRAY, GREEN, HEAT, INK, PURPLE, SIMULATION, THEORY
from .parts._controls import run_slider
from .parts._own_model import own_or
from .parts._shading import Bubbles
from .parts._words import decimals, rate

__all__ = [
    "Outbreak",
    "predict_survival",
    "ThresholdHunt",
    "predict_ring",
    "ThresholdTheory",
    "predict_swap",
    "ContactOrder",
]

_DURATION = 20


def _karate_or(model: Static | None, infection: float) -> Static:
    return own_or(model, Static, lambda: Static(nx.karate_club_graph(), infection, 1))


def _runs_for(model: Static) -> int:
    """Fewer runs of a larger network, which needs fewer to give a smooth mean."""
    return int(np.clip(8_000 // len(model.nodes), 8, 200))


class Outbreak(Explorer):
    """One epidemic on a fixed network, to play, pause and step through."""

    def __init__(self, model: Static | None = None) -> None:
        model = _karate_or(model, 0.4)
        self._movie = Movie(Network(model.graph, "The network"))
        super().__init__(
            "What does an epidemic on a network look like?",
            model,
            {
                "infection": slider("infection rate β", model.infection, 0, 0.8, 0.01),
                "recovery": slider("recovery rate δ", model.recovery, 0.2, 2, 0.05),
                "run": run_slider(),
            },
            [self._movie.network, self._movie.curve],
            extras=[self._movie.player],
        )

    def draw(self) -> str:
        history = self.model.history(_DURATION, initial=0.1, seed=self.value("run"))
        self._movie.load(history)
        cases = history.infected.sum(axis=1)
        if cases[-1]:
            end = f"is still going at t = {_DURATION}, with {cases[-1]} infected"
        else:
            end = f"has died out by t = {history.time[cases.argmin()]:.1f}"
        return f"This run starts with {cases[0]} infected, peaks at {cases.max()}, and {end}."


class ThresholdHunt(Explorer):
    """Find the threshold by trial: each infection rate that is tried leaves a point."""

    def __init__(self, model: Static | None = None) -> None:
        model = _karate_or(model, 0.4)
        self._tried: dict[float, float] = {}
        course = Plot(Axis("time t", 0, _DURATION), Axis("fraction infected x", 0, 1), "This trial")
        self._spread = Band(course, "middle 90% of runs", SIMULATION)
        self._mean = Line(course, f"mean of {_runs_for(model)} runs", SIMULATION)
        trials = Plot(
            Axis("infection rate β", 0, 0.6, grows=True),
            Axis("late fraction infected", 0, 0.6, grows=True),
            "All trials",
        )
        self._trials = Points(trials, "your trials", SIMULATION)
        self._latest = Points(trials, "this one", INK, size=170, hollow=True)
        super().__init__(
            "How contagious must a disease be to last?",
            model,
            {"infection": slider("infection rate β", model.infection, 0, 0.6, 0.01)},
            [course, trials],
            jobs=[Job(self._simulate, [self._spread, self._mean, self._latest])],
        )

    def draw(self) -> str:
        return f"With β = {decimals(self.value('infection'), 2)} and everyone infected at first,"

    async def _simulate(self, task: Task) -> None:
        model, infection = self.model, self.value("infection")
        runs = await task.run(model.simulate, _DURATION, _runs_for(model), initial=1.0, seed=1)
        self._spread.set(runs.time, *runs.band(0.9))
        self._mean.set(runs.time, runs.mean)
        self._tried[infection] = runs.endemic_level()
        self._trials.set(list(self._tried), list(self._tried.values()))
        self._latest.set(infection, self._tried[infection])
        alive = np.count_nonzero(runs.prevalence[:, -1])
        task.say(f"{alive} of {len(runs.prevalence)} runs are still going at t = {_DURATION}.")


class ThresholdTheory(Explorer):
    """The eigenvalue bound against simulation, on networks where it is tight and where not."""

    _MULTIPLES = np.linspace(0.25, 4, 16)
    _NETWORKS: tuple[tuple[str, Callable[[], nx.Graph]], ...] = (
        ("everyone linked (200 nodes)", lambda: nx.complete_graph(200)),
        ("ring (200 nodes)", lambda: nx.cycle_graph(200)),
        ("star (200 nodes)", lambda: nx.star_graph(199)),
    )

    def __init__(self, model: Static | None = None) -> None:
        own = model is not None
        first = "your network" if own else "karate club (34 nodes)"
        model = _karate_or(model, 0)
        self._models = {first: model} | {
            name: Static(build(), 0, np.mean(model.recovery)) for name, build in self._NETWORKS
        }
        decay = decay_plot(_DURATION, "At this infection rate")
        self._mean = Line(decay, "mean of simulations", SIMULATION)
        self._ceiling = Line(decay, "ceiling exp(gt)", THEORY, "dashed")
        scan = Plot(
            Axis("β as a multiple of the threshold", 0, 4),
            Axis("late fraction infected", 0, 0.8, grows=True),
            "At every infection rate",
        )
        self._late = Points(scan, "simulations", SIMULATION)
        Rule(scan, "threshold", THEORY, "dashed").at(x=1)
        self._here = Cursor(scan, "your β")
        threshold = model.threshold()
        multiple = np.mean(model.infection) / threshold if own and threshold else 0.8
        super().__init__(
            "What does the eigenvalue promise, and when is it too cautious?",
            model,
            {
                "network": menu("network", list(self._models)),
                "multiple": slider("β as a multiple of the threshold", multiple, 0.2, 4, 0.05),
            },
            [decay, scan],
            jobs=[
                Job(self._simulate, [self._mean]),
                Job(self._scan, [self._late], depends=["network"]),
            ],
        )

    @property
    def model(self) -> Static:
        """The chosen network, at the chosen multiple of its threshold."""
        chosen = self._models[self.value("network")]
        return chosen.replace(infection=self.value("multiple") * chosen.threshold())

    def draw(self) -> str:
        model, multiple = self.model, self.value("multiple")
        growth, time = model.growth_rate(), np.linspace(0, _DURATION, 81)
        show_growth(self._ceiling, time, growth)
        self._here.at(x=multiple)
        verdict = "the epidemic must die out" if multiple < 1 else "the ceiling promises nothing"
        return (
            f"β = {model.infection:.3g} is {multiple:.2f} times the threshold "
            f"{model.threshold():.3g}, so g = {rate(growth, 2)}: {verdict}."
        )

    async def _simulate(self, task: Task) -> None:
        model = self.model
        runs = await task.run(model.simulate, _DURATION, 3 * _runs_for(model), 1.0, seed=1)
        self._mean.set(runs.time, runs.mean)
        task.say(f"In simulation, {runs.endemic_level():.1%} are infected late in the run.")

    async def _scan(self, task: Task) -> None:
        model = self.model
        threshold, runs = model.threshold(), _runs_for(model) // 2

        def level(multiple: float) -> float:
            trial = model.replace(infection=multiple * threshold)
            return trial.simulate(_DURATION, runs, 1.0, seed=1).endemic_level()

        await task.scan(self._late, self._MULTIPLES, level)


class _Timeline(Plot):
    """Three people over two steps, each shaded by the chance of being infected."""

    def __init__(self, title: str, meetings: list[tuple[int, int]]) -> None:
        super().__init__(
            Axis("", names=["start", "day 1", "day 2"]), Axis("", names=["C", "B", "A"]), title
        )
        Strokes(self, "", GRAY, "dotted", 1).level([0, 1, 2], 0, 2)
        Strokes(self, "contact", INK, width=4).upright([1, 2], *(2 - np.transpose(meetings)))
        self._chances = Bubbles(self, "chance infected", HEAT, size=1500, smallest=0.6)
        self._numbers = Text(self)

    def show(self, chances: list[list[float]]) -> None:
        """A row for each of A, B and C, and a column for each time."""
        day, row = (grid.ravel() for grid in np.meshgrid([0, 1, 2], [2, 1, 0]))
        self._chances.set(day, row, np.ravel(chances))
        self._numbers.set(day, row, [f"{round(chance, 2):g}" for chance in np.ravel(chances)])


class ContactOrder(Explorer):
    """The same two contacts in both orders. Of a `Replay`, only the infection is used."""

    def __init__(self, model: Replay | None = None) -> None:
        forward = Replay(Contacts([1, 2], [("A", "B"), ("B", "C")]), 1, 0.7, 0)
        model = forward.replace(infection=np.mean(own_or(model, Replay, lambda: forward).infection))
        self._timelines = [
            _Timeline("A meets B first", [(0, 1), (1, 2)]),
            _Timeline("B meets C first", [(1, 2), (0, 1)]),
        ]
        cases = Plot(
            Axis("infection chance β", 0, 1), Axis("mean number infected", 1, 3), "After both days"
        )
        chance = np.linspace(0, 1, 41)
        Line(cases, "A meets B first", PURPLE).set(chance, 1 + chance + chance**2)
        Line(cases, "B meets C first", GREEN, "dashed").set(chance, 1 + chance)
        self._simulated = Points(cases, "simulations", SIMULATION, size=70)
        super().__init__(
            "Can the same contacts, in another order, give another epidemic?",
            model,
            {"infection": slider("infection chance β", model.infection, 0, 1, 0.05)},
            [*self._timelines, cases],
            jobs=[Job(self._simulate, [self._simulated])],
        )

    def draw(self) -> str:
        chance = self.model.infection
        self._timelines[0].show([[1, 1, 1], [0, chance, chance], [0, 0, chance**2]])
        self._timelines[1].show([[1, 1, 1], [0, 0, chance], [0, 0, 0]])
        return (
            f"If A meets B first, C falls ill with chance β² = {chance**2:.2f}. "
            "In the other order, C is safe."
        )

    async def _simulate(self, task: Task) -> None:
        forward, cases = self.model, []
        for model in forward, forward.replace(contacts=Contacts([2, 1], [("A", "B"), ("B", "C")])):
            runs = await task.run(model.simulate, 2, runs=10_000, initial=["A"], seed=1)
            cases.append(3 * runs.mean[-1])
        self._simulated.set(forward.infection, cases)


def predict_survival() -> Prediction:
    """Guess how contagious a disease must be to last in the karate club."""

    def even_odds(hunt: ThresholdHunt) -> float:
        rates = np.linspace(0.2, 0.32, 4)
        trials = (hunt.model.replace(infection=each) for each in rates)
        ends = [each.simulate(_DURATION, 600, 1.0, seed=1).prevalence[:, -1] for each in trials]
        return round(float(np.interp(0.5, np.mean(np.greater(ends, 0), axis=1), rates)), 2)

    return Prediction(
        r"""The average member has 4.6 links, and stays ill for a week. Everyone starts ill. At
        which infection rate $\beta$ does the cold have an even chance of still going round after
        20 weeks?""",
        slider("infection rate β", 0, 0, 0.6, 0.01),
        ThresholdHunt(),
        answer=even_odds,
        explanation=r"""
            At $\beta = 0.15$ hardly any run lasts, at 0.2 one in ten does, and at 0.4 nearly all
            do. The points lift off the floor at about 0.2. That is close to where an average
            member, with 4.6 links and one week, would pass on one infection: $1/4.6 = 0.22$. But
            that is only an estimate: where a few members hold most of the links, a disease can last
            far below it. The next section finds a rate below which *no* disease can.""",
        axis="infection rate β",
        hold_answer=True,
    )


def predict_ring() -> Prediction:
    """Guess what an epidemic does on a ring."""
    fates = ["It all but dies out", "About a third stay ill", "More than half stay ill"]

    def fate(theory: ThresholdTheory) -> str:
        late = theory.model.simulate(_DURATION, 40, 1.0, seed=1).endemic_level()
        return fates[np.digitize(late, [0.05, 0.5])]

    return Prediction(
        r"""Among 200 people who are all linked to each other, a disease at 1.5 times the threshold
        keeps a third of them ill. Now seat the 200 in a ring, each linked to two neighbors, and set
        $\beta$ to 1.5 times the *ring's* threshold. Everyone starts ill. What happens?""",
        fates,
        ThresholdTheory().set(network="ring (200 nodes)", multiple=1.5),
        answer=fate,
        explanation="""
            The theory is not wrong, but its promise runs only one way: **below the threshold the
            epidemic dies, while above it the epidemic *may* live.**

            Step 2 is to blame. A sick node on a ring has just two neighbors, and the one that
            infected it is probably still ill, so many of its attempts are wasted. The points wait
            until about twice the threshold, and in runs ten times as long they would wait until
            about three times. With 199 neighbors hardly an attempt is wasted, and the points lift
            off almost at the threshold.

            The star lifts off late too, and stays low, for another reason: whenever the hub
            recovers, the epidemic is one unlucky moment from its end.""",
    )


def predict_swap() -> Prediction:
    """Guess what swapping two meetings does."""
    return Prediction(
        r"""With $\beta = 0.7$, if A meets B on day 1 and B meets C on day 2, then 2.19 of the three
        end up ill on average, A included. Swap the two days. How many end up ill now?""",
        slider("mean number infected", 1, 1, 3, 0.05),
        ContactOrder(),
        answer=lambda order: 1 + order.model.infection,
        explanation=r"""
            If A meets B first, the disease can take two steps, and reaches C with chance
            $\beta^2$. That makes $1 + \beta + \beta^2 = 2.19$ people. If B meets C first, B has
            nothing to pass on yet, and C is safe however contagious the disease is. That leaves
            $1 + \beta = 1.7$. **An infection can only follow a path whose contacts come in the
            right order.**""",
        axis="mean number infected",
    )
