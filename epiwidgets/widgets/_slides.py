"""Notebooks that hold only a lesson's title and its explorers, for Voilà to show."""

from pathlib import Path
from types import ModuleType

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .._course import lessons, module_of


def current_explorers(module: ModuleType) -> list[str]:
    """A lesson's explorers, without its predictions and those kept only for earlier editions."""
    superseded = getattr(module, "_SUPERSEDED", ())
    return [
        name
        for name in module.__all__
        if isinstance(getattr(module, name), type) and name not in superseded
    ]


def write_slides(folder: Path) -> None:
    for name, path in lessons().items():
        lesson, module = nbformat.read(path, as_version=4), module_of(name, "widgets")
        cells = [new_markdown_cell(lesson.cells[0].source.partition("\n")[0])]
        cells += [
            new_code_cell(f"from {module.__name__} import {explorer}\n{explorer}()")
            for explorer in current_explorers(module)
        ]
        nbformat.write(new_notebook(cells=cells, metadata=lesson.metadata), folder / path.name)
