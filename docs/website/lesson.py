"""A lesson as a page, made from whatever its notebook's cells show."""

import base64
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path

import nbformat
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from PIL import Image

from epiwidgets import InputError
from epiwidgets.exercises import Worksheet
from epiwidgets.widgets import Explorer, Prediction
from epiwidgets.widgets.parts._prediction import MIME, _plain, _without_html

from . import explorers, links, prose
from .cells import Printed, Runner, Saved, forms_of, saved
from .exercises import exercise
from .markup import box, fenced, figure_image, folded, image, joined, raw, save
from .tours import TOURS

FRAMES, QUICK_FRAMES = 13, 3

_WORKSHEET = re.compile(r"^\w+ = (Worksheet\(.*)\n?", re.MULTILINE)
_ASK = re.compile(r'^\w+\.ask\("(\w+)"\)', re.MULTILINE)
_CHECK = re.compile(r"^\w+\.check\(.*", re.MULTILINE | re.DOTALL)
_READING = (
    "On this page each explorer has one slider, and each exercise its worked solution. The "
    "notebook has the other controls, runs your code and checks your answers."
)


@dataclass(frozen=True)
class Card:
    """What the front page tells of a lesson."""

    name: str
    label: str
    question: str
    picture: str = ""
    alt: str = ""


def page(path: Path, pictures: Path, repository: str | None, frames: int) -> tuple[str, Card]:
    """A notebook's page in Markdown, and its card. With no `frames`, its saved outputs serve."""
    writer = _Writer(pictures, frames)
    outputs = Runner().run if frames else saved
    for number, cell in enumerate(nbformat.read(path, as_version=4).cells, 1):
        try:
            shown = outputs(cell) if cell.cell_type == "code" else []
            if not prose.is_live_only(cell):
                writer.add(cell, shown)
        except Exception as error:
            raise InputError(f"{path.name}, cell {number}: {error!r}") from error
    text = writer.finish()
    if words := prose.live_words(text):
        raise InputError(f"{path.name} says {words} on its page: mark that as {prose.LIVE_ONLY}")
    title, _, body = text.partition("\n")
    return joined(title, _buttons(path, repository), body), _card(path, text, writer.cover)


def _card(path: Path, text: str, cover: explorers.Picture | None) -> Card:
    title, question = re.split(r"\n\s*", text, maxsplit=2)[:2]
    label = re.split(r"[:,] ", title.lstrip("# "))[0]
    picture = (cover.narrow, cover.alt) if cover else ()
    return Card(path.stem, label, re.sub(r"[*`$]", "", question), *picture)


def _buttons(path: Path, repository: str | None) -> str:
    buttons = f'<a href="{path.name}" download>Download the notebook</a>'
    if repository:
        buttons += f'<a href="{escape(links.binder(repository, path.stem))}">Run it on Binder</a>'
    return raw(f'<p class="buttons">{buttons}</p><p class="reading">{_READING}</p>')


@dataclass
class _Live:
    """An explorer, with its settings at the time that a cell showed it."""

    explorer: Explorer
    settings: dict[str, object]
    prediction: Prediction | None
    discussion: str = ""  # the prose from here to the next explorer


@dataclass
class _Exercise:
    name: str
    starter: str = ""


class _Writer:
    """Takes the cells in turn. No slider moves until the last has run, as one may read it."""

    def __init__(self, pictures: Path, frames: int) -> None:
        self._pictures, self._frames = pictures, frames
        self._sheet: Worksheet | None = None
        self._blocks: list[str | _Live | _Exercise] = []
        self._asked: _Exercise | None = None
        self.cover: explorers.Picture | None = None

    def add(self, cell: nbformat.NotebookNode, shown: list[object]) -> None:
        if cell.cell_type == "markdown":
            self._blocks.append(cell.source)
            if explored := [each for each in self._blocks if isinstance(each, _Live)]:
                explored[-1].discussion += prose.for_page(cell.source)
        elif cell.cell_type == "code":
            if made := _WORKSHEET.search(cell.source):
                self._sheet = eval(made[1], {"Worksheet": Worksheet})
            self._add_code(_WORKSHEET.sub("", cell.source).strip(), shown, cell.metadata.get("alt"))

    def finish(self) -> str:
        return prose.for_page(joined(*map(self._written, self._blocks)))

    def _add_code(self, code: str, shown: list[object], alt: str | None) -> None:
        if asked := _ASK.search(code):
            self._asked = _Exercise(asked[1])
            self._blocks.append(self._asked)
            return
        if _CHECK.search(code):
            # Of an answer cell, only a function to fill in is worth reading.
            if self._asked and "def " in code:
                self._asked.starter = _CHECK.sub("", code)
            return
        blocks = [self._block(each, alt) for each in shown]
        listing = fenced(code, "ipython3") if code else ""
        if any(isinstance(each, Prediction) or _saved_as(MIME, each) for each in shown):
            self._blocks += blocks
        elif any(isinstance(each, Explorer) for each in shown):
            self._blocks += [*blocks, folded("The code", listing, kind="code")]
        else:
            self._blocks += [listing, *blocks]

    def _block(self, shown: object, alt: str | None) -> str | _Live:
        if isinstance(shown, Prediction):
            return _Live(shown.explorer, shown.explorer.settings, shown)
        if isinstance(shown, Explorer):
            return _Live(shown, shown.settings, None)
        if isinstance(shown, Printed):
            return box("printed", fenced(shown, "text")) if shown.strip() else ""
        if isinstance(shown, Figure):
            picture = figure_image(shown, self._pictures, explorers.ADDRESS, _required(alt))
            return raw(f'<p class="picture">{picture}</p>')
        if isinstance(shown[0] if isinstance(shown, list) and shown else shown, Artist):
            return ""  # what a plotting call returns; its figure follows
        forms = forms_of(shown)
        if "text/markdown" in forms:
            return forms["text/markdown"]
        if "text/html" in forms:
            return box("printed", raw(forms["text/html"]))
        if content := forms.get("image/png"):
            png = Image.open(io.BytesIO(base64.b64decode(content)))
            # An explorer's still comes with its sentence. A figure's text is only its size.
            if not (words := forms.get("text/plain", "<")).startswith("<"):
                alt = words
            source = f"{explorers.ADDRESS}/{save(png, self._pictures)}"
            return raw(f'<p class="picture">{image(source, png.size, _required(alt))}</p>')
        return box("printed", fenced(forms.get("text/plain", ""), "text"))

    def _written(self, block: str | _Live | _Exercise) -> str:
        if isinstance(block, _Exercise):
            pictures = self._pictures if self._frames else None
            return exercise(self._sheet, block.name, block.starter, pictures)
        if isinstance(block, _Live):
            explorer = joined(raw(explorers.html(self._film(block))), *self._presets(block))
            return _prediction(block.prediction, explorer) if block.prediction else explorer
        return block

    def _film(self, live: _Live) -> explorers.Film:
        if live.explorer.settings != live.settings:
            live.explorer.set(**live.settings)
        film = explorers.film(live.explorer, self._frames, self._pictures)
        if not (self.cover or live.prediction):  # a card must not give a prediction away
            fullest = -1 if type(live.explorer) in TOURS else film.opening
            self.cover = next(iter(film.frames[fullest].plots), None)
        return film

    def _presets(self, live: _Live) -> Iterator[str]:
        """A folded still of each preset that the prose names in italics, whole or in short."""
        for preset in live.explorer.presets:
            names = preset, re.split("[:,] ", preset)[0]
            if any(f"*{name}*" in live.discussion for name in names):
                still = explorers.still(live.explorer.set(preset), self._pictures)
                yield folded(f"The preset “{preset}”", raw(explorers.html(still)))


def _saved_as(kind: str, shown: object) -> bool:
    return isinstance(shown, Saved) and kind in shown


def _required(alt: str | None) -> str:
    if not alt:
        raise InputError('a cell that draws a picture needs its sentence as "alt" in its metadata')
    return alt


def _prediction(asked: Prediction, explorer: str) -> str:
    offered = "\n".join(f"- {_plain(choice)}" for choice in asked.choices)
    if number := asked._range():
        offered = _plain("Guess a number: {label}, from {low} to {high}.".format(**number))
    answer, why = f"**{_plain(asked._answer_line())}**", _without_html(asked.explanation)
    if asked._hold_answer:
        outcome = explorer, folded("Show the answer", answer, why)
    else:
        outcome = answer, explorer, why and folded("Why?", why)
    uncovered = folded("Make your guess, then see what happens", *outcome, kind="uncover")
    return joined(box("prediction", asked._asked(), offered), uncovered)
