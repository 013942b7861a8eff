"""An explorer on a page: its first slider moves over frames that the explorer itself draws."""

import json
import re
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import NamedTuple

import numpy as np
from ipywidgets import ValueWidget

from epiwidgets import InputError
from epiwidgets.widgets import Explorer, Picks
from epiwidgets.widgets.parts import _export
from epiwidgets.widgets.parts._controls import label_of, written

from .markup import SHARPNESS, image, save
from .tours import TOURS

ADDRESS = "../pictures"

_PAGE, _PHONE = 810, 405  # the widths that plots are drawn for, in pixels
_CLICK = re.compile(r"^Click .*|: click .*| \(or click .*")  # in a title or a label


class Picture(NamedTuple):
    """One plot. Each is a file of its own, so that on a phone they can stand one under another."""

    wide: str
    narrow: str
    alt: str
    size: tuple[int, int]
    across: int


@dataclass(frozen=True)
class Frame:
    value: str
    sentence: str
    plots: list[Picture]


@dataclass(frozen=True)
class Film:
    """The frames of an explorer in the slider's order, and a note on what the page leaves out."""

    title: str
    frames: list[Frame]
    note: str
    opening: int = 0
    slider: str = ""


def film(explorer: Explorer, count: int, folder: Path) -> Film:
    """Draw the present view, and the first slider at up to `count` - 1 other values."""
    if tour := TOURS.get(type(explorer)):
        views = [_frame(explorer, value, folder) for value in tour.moves(explorer)]
        return Film(explorer._title, views, tour.note, slider=tour.slider)
    first = explorer._first_slider()
    name, label, stops = first or (None, "", {})
    left_out = {key: each for key, each in explorer.controls.items() if key != name}
    if hasattr(explorer, "board"):  # no one can make a plan here, so a rival's need not be hidden
        for key in [key for key in left_out if label_of(left_out[key]).startswith("show ")]:
            explorer.set(**{key: True})
            del left_out[key]
    others = list(map(_named, left_out.values()))
    others += ["the menu of presets"] if explorer._preset else []
    note = f"Only in the notebook: {'; '.join(others)}." if others else ""
    if not first:
        return still(explorer, folder, note)
    opening = explorer.settings[name]
    frames = {opening: _frame(explorer, written(explorer.controls[name], opening), folder)}
    for value in spread(list(stops), opening, count):
        explorer.set(**{name: value})
        # A setting that the explorer refuses, or whose plots differ in number, gets no frame.
        if not explorer._error():
            frame = _frame(explorer, stops[value], folder)
            if len(frame.plots) == len(frames[opening].plots):
                frames[value] = frame
    order = sorted(frames)
    ordered = [frames[value] for value in order]
    return Film(explorer._title, ordered, note, order.index(opening), label)


def still(explorer: Explorer, folder: Path, note: str = "") -> Film:
    """Draw the present view alone."""
    return Film(explorer._title, [_frame(explorer, "", folder)], note)


def spread(stops: list[float], opening: float, count: int) -> list[float]:
    """Evenly spaced stops, less the one whose place the opening value takes.

    They run outward from it, down and then up, as a hand would. Some explorers keep each trial.
    """
    places = np.linspace(0, len(stops) - 1, min(count, len(stops))).round().astype(int)
    chosen = [stops[place] for place in places]
    chosen.remove(min(chosen, key=lambda value: abs(value - opening)))
    return sorted(chosen, key=lambda value: (value > opening, abs(value - opening)))


def html(shown: Film) -> str:
    now = shown.frames[shown.opening]
    data = control = ""
    if len(shown.frames) > 1:
        listed = [
            {
                "value": frame.value,
                "sentence": frame.sentence,
                "plots": [
                    [f"{ADDRESS}/{plot.wide}", f"{ADDRESS}/{plot.narrow}", plot.alt]
                    for plot in frame.plots
                ],
            }
            for frame in shown.frames
        ]
        data = f' data-frames="{escape(json.dumps(listed, ensure_ascii=False))}"'
        label, value = escape(_CLICK.sub("", shown.slider)), escape(now.value)
        # The script enables it. Without autocomplete="off", a reload would move it alone.
        control = (
            f'<div class="control"><span>{label}: <output aria-hidden="true">{value}</output>'
            f'</span><input type="range" min="0" max="{len(listed) - 1}" value="{shown.opening}" '
            f'aria-label="{label}" aria-valuetext="{value}" autocomplete="off" disabled></div>'
        )
    note = shown.note and f'<p class="rest">{escape(shown.note)}</p>'
    return (
        f'<div class="explorer" role="group" aria-label="{escape(shown.title)}"{data}>'
        f'<p class="question">{escape(shown.title)}</p>{control}'
        f'<div class="plots">{"".join(map(_picture, now.plots))}</div>'
        f'<p class="sentence" role="status">{escape(now.sentence)}</p>{note}</div>'
    )


def _named(control: ValueWidget) -> str:
    return f"{'choosing who is ' if isinstance(control, Picks) else ''}{label_of(control)}"


def _frame(explorer: Explorer, value: str, folder: Path) -> Frame:
    # Rivals that wait for a button, which a page does not have.
    for job in explorer.board.jobs if hasattr(explorer, "board") else ():
        if job.state == "idle":
            job._start(wait=True, asked=True)
    if explorer._error():
        raise InputError(f'"{explorer._title}" fails: {explorer.summary}')
    pictures = []
    for row in _export._rows(explorer._shown_plots()):
        for plot in row:
            plot.retitle(_CLICK.sub("", plot.title))
            wide = _export.picture([plot], _PAGE // len(row), SHARPNESS)
            names = [save(wide, folder)] * 2
            if len(row) == 1:
                names[1] = save(_export.picture([plot], _PHONE, SHARPNESS), folder)
            alt = f"{plot.title or explorer._title} — {explorer.summary}"
            pictures.append(Picture(*names, alt, wide.size, len(row)))
    return Frame(value, explorer.summary, pictures)


def _picture(plot: Picture) -> str:
    narrow = ""
    if plot.across == 1:
        shape = f'width="{_PHONE}" height="{round(plot.size[1] / SHARPNESS)}"'
        narrow = f'<source media="(max-width: 600px)" srcset="{ADDRESS}/{plot.narrow}" {shape}>'
    wide = image(f"{ADDRESS}/{plot.wide}", plot.size, plot.alt)
    return f'<picture style="--across: {plot.across}">{narrow}{wide}</picture>'
