"""An exercise on a page: the question, with its hints and its solution folded."""

import re
from pathlib import Path

from epiwidgets.exercises import Build, Worksheet, _student_code
from epiwidgets.exercises._overlay import at_work

from .explorers import ADDRESS
from .markup import box, fenced, figure_image, folded, raw

_FOR_THE_CHECK = re.compile(r"\n\n\nanswer = [a-z_]+(?=\n```)")  # after a function


def exercise(sheet: Worksheet, name: str, starter: str, pictures: Path | None) -> str:
    """With a folder for `pictures`, a building exercise also shows its solution at work."""
    asked, itself = sheet.ask(name), sheet._find(name)
    hints = (folded(f"Hint {number}", hint) for number, hint in enumerate(asked.hints, 1))
    worked = asked.solution.partition("\n")[2]  # its first line repeats the title
    worked = _FOR_THE_CHECK.sub("", worked)
    drawn = _at_work(itself, pictures) if pictures and getattr(itself, "draw", None) else ""
    code = asked.scaffold or starter
    folds = *hints, folded("Solution", worked)
    return box("exercise", asked.question, code and fenced(code, "python"), *folds, drawn)


def _at_work(build: Build, pictures: Path) -> str:
    """The picture that a student gets after a pass, of which the lesson may go on to speak."""
    figure = at_work(build.draw, _student_code.run(build.solution))
    ax = figure.axes[0]
    shows = ax.get_ylabel() and f"{ax.get_ylabel()} against {ax.get_xlabel()}"
    parts = ax.get_title(), shows, "; ".join(ax.get_legend_handles_labels()[1])
    alt = " — ".join(["The solution at work", *filter(None, parts)])
    picture = raw(f'<p class="picture">{figure_image(figure, pictures, ADDRESS, alt)}</p>')
    return folded("What you see once it passes", picture)
