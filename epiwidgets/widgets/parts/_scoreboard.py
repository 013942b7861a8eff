"""The illness that each of several plans leaves in simulation, side by side."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from ... import _checks
from ..._errors import InputError
from ...control.plans import Plan
from ..colors import BLUE, GRAY, GREEN, INK, ORANGE, PURPLE, RED, SKY
from ._axis import Axis
from ._jobs import Job, Task
from ._lines import Line, Strokes
from ._plot import Plot
from ._points import Text
from ._words import rate

_NOTHING, _YOURS = "no plan", "your plan"
# From the last rival back, so that the optimum looks the same in every lesson.
_RIVALS = (
    (PURPLE, "dashed", 2.5),
    (GREEN, "dash_dotted", 2),
    (ORANGE, "solid", 1.5),
    (RED, "dotted", 2),
    (SKY, "dashed", 1.5),
)
_MOST_POINTS = 300

Planner = Callable[[], Any]


class Score(NamedTuple):
    mean: float
    error: float  # two standard errors

    @classmethod
    def of(cls, by_run: Any) -> Score:
        return cls(float(by_run.mean()), float(2 * by_run.std(ddof=1) / len(by_run) ** 0.5))


class _Row:
    """One plan's bar, caption and curve."""

    def __init__(
        self, board: Scoreboard, name: str, height: int, look: tuple[str, str, float]
    ) -> None:
        self.board, self.name, self.height = board, name, height - 0.17
        bars = board.plots[0]
        self.bar = Strokes(bars, f"_{name}", look[0], width=15)
        self.error = Strokes(bars, f"_{name}: two standard errors", INK)
        self.caption = Text(bars, INK, align="start")
        self.caption.mark.x_offset = 4
        self.curve = Line(board.plots[1], name, *look) if board.plots[1:] else None
        self.clear()

    def show(self, score: Score, words: str, runs: Any) -> None:
        self.bar.level(self.height, 0, score.mean)
        self.error.level(self.height, max(score.mean - score.error, 0), score.mean + score.error)
        self._write(words)
        if self.curve:
            kept = slice(None, None, math.ceil(len(runs.time) / _MOST_POINTS))
            self.curve.plot.x.set(0, runs.time[-1])
            self.curve.set(runs.time[kept], runs.mean[kept])

    def clear(self) -> None:
        for found in self.board.scores, self.board.plans:
            found.pop(self.name, None)
        for series in filter(None, (self.bar, self.error, self.curve)):
            series.clear()
        self._write("?")

    def _write(self, words: str) -> None:
        self.caption.set(0, self.height + 0.42, [f"{self.name}: {words}"])


class Scoreboard:
    """The illness left in simulation by no plan, the student's plan and its rivals, side by side.

    Give the explorer its `plots` and its `jobs`. It draws bars with two standard errors, and the
    mean curves, and says who wins, or that it is too close to call. The functions given are called
    on another thread, so they may be slow, and must not draw.

    Parameters
    ----------
    simulate : function
        From a model to its `Runs`, with a seed.
    nothing, yours : function
        Without arguments, each gives a model or a `Plan`: left alone, and under the student's plan.
    rivals : dict
        Such a function under the name of each rule of thumb, with the optimum last.
    depends : list of str, optional
        The controls on which all but the student's plan depend. The default is all.
    button : str
        With a label, the rivals stay hidden until this button is pressed.
    illness : function, optional
        From what `simulate` gives to a number for each run. The default is the mean prevalence.
    label : str
        What that number is, for its axis.
    unit : str
        The word after it in the sentence: "leaves 12% ill", or "leaves 40 cases".
    percent : bool
        Whether it is a fraction.
    growth : bool
        Write each plan's growth rate beside its score.
    time_label : str or None
        The label of the curves' time axis. None leaves the curves out, and `simulate` may then take
        and give anything.

    Attributes
    ----------
    scores : dict
        For each row that is finished, its `mean` and its `error` (two standard errors). The first
        two are named "no plan" and "your plan".
    plans : dict
        For each such row, what its function gave.
    plots, jobs : list
        For the explorer.

    Examples
    --------
    >>> import networkx as nx, epiwidgets as ew
    >>> from epiwidgets.widgets import Explorer
    >>> model = ew.Static(nx.star_graph(20), infection=1, recovery=1)
    >>> board = Scoreboard(
    ...     lambda model: model.simulate(10, runs=200, initial=1.0, seed=1),
    ...     nothing=lambda: model,
    ...     yours=lambda: model.replace(infection=0.5),
    ...     rivals={"antidote": lambda: model.replace(recovery=4)},
    ... )
    >>> explorer = Explorer("What works?", model, {}, board.plots, jobs=board.jobs)
    >>> explorer.summary.endswith("it beats yours.")
    True
    """

    def __init__(
        self,
        simulate: Callable[[Any], Any],
        nothing: Planner,
        yours: Planner,
        rivals: Mapping[str, Planner],
        *,
        depends: Collection[str] | None = None,
        button: str = "",
        illness: Callable[[Any], ArrayLike] | None = None,
        label: str = "share ill, averaged over the run",
        unit: str = "ill",
        percent: bool = True,
        growth: bool = False,
        time_label: str | None = "time t",
    ) -> None:
        if taken := {_NOTHING, _YOURS} & set(rivals):
            raise InputError(f"rivals cannot be named {taken.pop()!r}: that row is always there")
        self._simulate, self._illness = simulate, illness or _mean_prevalence
        self._unit, self._percent, self._growth = unit, percent, growth
        self._planners = {_NOTHING: nothing, _YOURS: yours, **rivals}
        self.scores: dict[str, Score] = {}
        self.plans: dict[str, Any] = {}
        count = len(self._planners)
        height = max(270, 52 + 42 * count)
        across, down = Axis(label, 0, percent=percent), Axis("", names=[" "] * count)
        self.plots = [Plot(across, down, "Simulated, ± two standard errors", height=height)]
        if time_label:
            axes = Axis(time_label, 0, 1), Axis("fraction infected x", 0, percent=True)
            self.plots.append(Plot(*axes, "Mean of the runs", height=height))
        looks = [(GRAY, "dotted", 2.0), (BLUE, "solid", 3.0)]
        looks += list(itertools.islice(itertools.cycle(_RIVALS), len(rivals)))[::-1]
        self._rows = {
            name: _Row(self, name, count - 1 - place, looks[place])
            for place, name in enumerate(self._planners)
        }
        self.jobs = [self._job([_YOURS]), self._job([_NOTHING], depends=depends)]
        if rivals:
            self.jobs.append(self._job(list(rivals), depends=depends, button=button))

    def _job(self, names: list[str], **options: Any) -> Job:
        return Job(partial(self._score, names), [self._rows[name] for name in names], **options)

    async def _score(self, names: list[str], task: Task) -> None:
        self._tell()  # what was said of scores that have just been cleared is taken back
        for name in task.track(names):
            plan, runs, score, words = await task.run(self._try, name)
            self.plans[name], self.scores[name] = plan, score
            self._rows[name].show(score, words, runs)
            self._tell()

    def _try(self, name: str) -> tuple[Any, Any, Score, str]:
        plan = self._planners[name]()
        model = plan.model if isinstance(plan, Plan) else plan
        runs = self._simulate(model)
        by_run = _checks.array("illness, for each run,", self._illness(runs))
        if len(by_run) < 2:
            raise InputError("an error bar needs at least 2 runs: simulate more")
        score = Score.of(by_run)
        words = f"{self._written(score.mean)} ± {self._written(score.error, like=score.mean)}"
        if self._growth:
            growth = plan.growth_rate if isinstance(plan, Plan) else model.growth_rate()
            words += f", g = {rate(growth, 3)}"
        return plan, runs, score, words

    def _written(self, value: float, like: float = 0) -> str:
        """An error has the decimals of the mean that it is `like`, unless those would hide it."""
        if self._percent:
            return f"{value:.{2 if 0 < value < 0.001 else 1}%}"
        size = max(value, like)
        if size >= 100 and value >= 1:
            return f"{value:,.0f}"
        return f"{value:.1f}" if size >= 1 and value >= 0.1 else f"{value:.2g}"

    def _tell(self) -> None:
        """All three jobs speak through the first, so that there is one sentence."""
        if task := self.jobs[0].task:
            task.say(self._sentence())

    def _sentence(self) -> str:
        scores = self.scores
        if not {_YOURS, _NOTHING} <= set(scores):
            return ""
        yours, nothing = scores[_YOURS], scores[_NOTHING]
        change = "no clear difference"
        if differ(yours, nothing):
            change = "more illness" if yours.mean > nothing.mean else ""
            change = change or f"{1 - yours.mean / nothing.mean:.0%} less"
        sentence = (
            f"Your plan leaves {self._written(yours.mean)} {self._unit}, against "
            f"{self._written(nothing.mean)} with no plan: {change}."
        )
        if untouched := yours == nothing:  # to the last digit, so nothing has been chosen yet
            sentence = f"Doing nothing leaves {self._written(nothing.mean)} {self._unit}."
        rivals = list(self._planners)[2:]
        if not rivals or not set(rivals) <= set(scores):
            return sentence
        name = min(rivals, key=lambda rival: scores[rival].mean)
        best = scores[name]
        sentence += f" The lowest rival, “{name}”, leaves {self._written(best.mean)}"
        if untouched:
            return f"{sentence}."
        verdict = "too close to yours to call"
        if differ(best, yours):
            verdict = "it beats yours" if best.mean < yours.mean else "yours beats it"
        return f"{sentence}: {verdict}."


def _mean_prevalence(runs: Any) -> ArrayLike:
    return runs.prevalence.mean(axis=1)


def differ(first: Score, second: Score) -> bool:
    return abs(first.mean - second.mean) > math.hypot(first.error, second.error)
