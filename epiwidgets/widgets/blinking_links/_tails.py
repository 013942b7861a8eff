"""Links with the same mean contact and mean gap, but heavy-tailed gaps."""

from __future__ import annotations

import numpy as np

from ..._errors import InputError
from ...models.edge_markov import EdgeMarkov
from ...models.link_process import LinkProcess
from .. import Axis, Explorer, Job, Line, Plot, Strokes, Task, slider
from .._club import illness
from ..colors import GRAY, SIMULATION
from ..parts._own_model import own_or
from ..parts._words import rate
from ._cases import blinking_club, with_links

_EXPONENT = 0.5
_TRACKS = np.linspace(-0.33, 0.33, 6)  # the height of each link within its kind's row
_CYCLES = 20  # mean contacts and gaps across the picture
_TIMES = np.logspace(-2, 3, 41)  # in mean gaps


def _spread(link: LinkProcess, decades: float) -> LinkProcess:
    on, off = 1 / link.mean_gap(), 1 / link.mean_contact()
    return LinkProcess.heavy_tailed(on, off, gap_decades=decades, exponent=_EXPONENT)


def _first_link(model: EdgeMarkov) -> LinkProcess:
    if isinstance(model.links, LinkProcess):
        return model.links
    if not model.links:
        raise InputError("model has no links: give this explorer a network with at least one")
    return next(iter(model.links.values()))


class HeavyTails(Explorer):
    """Exponential against heavy-tailed gaps. Of a model's links, only the mean spells are used."""

    def __init__(self, model: EdgeMarkov | None = None) -> None:
        model = own_or(model, EdgeMarkov, lambda: blinking_club(2, 8, 2))
        plain = _spread(_first_link(model), 0)
        self._window = _CYCLES * (plain.mean_gap() + plain.mean_contact())
        rows = Axis("", names=["heavy", "plain"])
        diary = Plot(
            Axis("time t", 0, self._window),
            rows,
            "The contacts of twelve links",
            height=210,
            wide=True,
        )
        tracks = np.concatenate([_TRACKS, _TRACKS + 1])
        Strokes(diary, "", GRAY, width=1, opacity=0.6).level(tracks, 0, self._window)
        _show_contacts(Strokes(diary, "", GRAY, width=7), plain, self._window, 1)
        self._contacts = Strokes(diary, "", SIMULATION, width=7)
        gaps = Plot(
            Axis("length, in mean gaps", _TIMES[0], _TIMES[-1], log=True),
            Axis("share that last longer", 1e-3, 1.5, log=True),
            "The gaps",
        )
        exponential = plain.gap_survival(_TIMES * plain.mean_gap())
        Line(gaps, "plain", GRAY, "dashed").set(_TIMES, np.maximum(exponential, 1e-9))
        self._survival = Line(gaps, "heavy-tailed", SIMULATION)
        course = Plot(
            Axis("time t", 0, 10 * illness(model)),
            Axis("fraction infected x", 0, 0.6, grows=True),
            "Outbreaks from 10% infected",
        )
        self._curves = (
            Line(course, "plain", GRAY, "dashed"),
            Line(course, "heavy-tailed", SIMULATION),
        )
        super().__init__(
            "Do bursts and long silences change the epidemic?",
            model,
            {
                "decades": slider("spread of gaps (powers of ten)", 4, 0, 6, 0.5),
                "infection": slider("infection rate β", model.infection, 0.5, 3, 0.1),
            },
            [diary, gaps, course],
            jobs=[Job(self._simulate, self._curves)],
        )

    @property
    def model(self) -> EdgeMarkov:
        """The model with heavy-tailed gaps."""
        return with_links(super().model, lambda link: _spread(link, self.value("decades")))

    def draw(self) -> str:
        model = self.model
        link = _first_link(model)
        _show_contacts(self._contacts, link, self._window, 0)
        survival = link.gap_survival(_TIMES * link.mean_gap())
        self._survival.set(_TIMES, np.maximum(survival, 1e-9))
        present = (
            f"Both kinds of link are present {link.presence():.0%} of the time"
            if isinstance(model.links, LinkProcess)
            else "Each link is present equally often with either kind of gap"
        )
        growth = rate(model.growth_rate(), 2)
        return f"{present}, so both have the averaged growth rate g = {growth}."

    async def _simulate(self, task: Task) -> None:
        heavy, levels = self.model, []
        plain = with_links(heavy, lambda link: _spread(link, 0))
        count = max(80_000 // len(heavy.nodes), 10)
        for model, curve in task.track(zip((plain, heavy), self._curves, strict=True)):
            runs = await task.run(model.simulate, 10 * illness(model), count, 0.1, 1, points=51)
            curve.set(runs.time, runs.mean)
            levels.append(runs.endemic_level())
        task.say(
            f"Late in the run, {levels[0]:.0%} are infected with plain gaps "
            f"and {levels[1]:.0%} with heavy-tailed ones."
        )


def _show_contacts(strokes: Strokes, link: LinkProcess, window: float, row: int) -> None:
    samples = [link.sample(window, seed) for seed in range(len(_TRACKS))]
    heights = np.repeat(row + _TRACKS, [len(each) for each in samples])
    strokes.level(heights, *np.vstack(samples).T)
