"""Does what docs/authoring.md tells a teacher to do, with the page's own code."""

import re
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

PAGE = (Path(__file__).parents[1] / "docs" / "authoring.md").read_text(encoding="utf-8")


def blocks(heading, language="python"):
    [section] = [part for part in PAGE.split("\n## ") if part.startswith(heading)]
    return re.findall(rf"^```{language}\n(.*?)\n^```", section, re.M | re.S)


def write_lesson(folder):
    """The page's files, and its notebook, whose path is returned."""
    for name, code in re.findall(r"Save this as `(\S+)`.*?```python\n(.*?)```", PAGE, re.S):
        (folder / name).write_text(code, encoding="utf-8")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = list(map(new_code_cell, blocks("The notebook")))
    nbformat.write(
        new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "hubs.ipynb"
    )
    return folder / "hubs.ipynb"


def answer(path, target):
    """Work the lesson as a student who gives no name, and so has a class of 36."""
    notebook = nbformat.read(path, as_version=4)
    gaps = {
        "answer": "1 / 6",
        "illness": "rng.exponential()",
        "chance": "-np.expm1(-infection * illness)",
    }
    for cell in notebook.cells:
        for name, code in gaps.items():
            cell.source = cell.source.replace(f"{name} = ...", f"{name} = {code}")
    nbformat.write(notebook, target)
