"""A teacher follows docs/authoring.md, outside the checkout and with the wheel installed."""

import ast
import csv
import os
import re
import site
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from epiwidgets import widgets

from .authoring import PAGE, answer, blocks, write_lesson


def test_the_page_uses_no_private_name():
    code = "\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.S))
    assert ast.parse(code).body
    assert set(re.findall(r"\b_\w+", code)) == {"__init__"}
    [table] = re.findall(r"from `epiwidgets.widgets` \|\n(.*?)\n\n", PAGE, re.S)
    assert set(re.findall(r"`(\w+)`", table)) <= set(widgets.__all__)


@pytest.mark.skipif(os.name != "posix", reason="the page's commands need a POSIX shell")
def test_the_page_leads_from_an_empty_folder_to_marks(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=Path(__file__).parents[1], check=True, capture_output=True)
    (folder := tmp_path / "lesson").mkdir()
    private = {name: str(tmp_path / name) for name in ("JUPYTER_DATA_DIR", "IPYTHONDIR")}
    env = os.environ | private | {"PYTHONPATH": "", "PIP_NO_DEPS": "1", "PIP_NO_INDEX": "1"}

    def run(command):
        done = subprocess.run(command, shell=True, cwd=folder, env=env, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    def marks():
        [command] = blocks("Marking it", "sh")
        with open(folder / re.search(r"into (\S+)", run(command))[1], encoding="utf-8-sig") as file:
            return [(row["lesson"], row["score"], row["out_of"]) for row in csv.DictReader(file)]

    [install] = blocks("# Writing", "sh")
    install = install.replace("../clone", str(next(tmp_path.glob("*.whl"))))
    run(install.replace("python3", sys.executable, 1))
    # The dependencies are borrowed, to need no network. The checkout does not come with them.
    [packages] = folder.glob(".venv/lib/*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))

    lesson = write_lesson(folder)
    notebook = nbformat.read(lesson, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("import epiwidgets; epiwidgets.__file__"))
    nbformat.write(notebook, lesson)
    answer(lesson, folder / "worked.ipynb")
    execute = ".venv/bin/python -m nbconvert --to notebook --execute --output-dir handed-in"
    run(f"{execute} hubs.ipynb worked.ipynb")
    cells = nbformat.read(folder / "handed-in" / "hubs.ipynb", as_version=4).cells
    said = [output.data["text/plain"] for cell in cells for output in cell.outputs]
    assert re.search(r"β is 3\.0 times the threshold\. At t = 20, \d+% are infected", said[0])
    assert sum(text.startswith("Not answered yet") for text in said) == 2
    assert str(packages.resolve()) in said[-1]
    assert marks() == [("hubs", "0", "2"), ("hubs", "2", "2")]

    with open(folder / "hub_exercises.py", "a", encoding="utf-8") as file:
        file.write(blocks("Changing it later")[0])
    assert marks() == [("hubs", "0", "2"), ("hubs", "2", "2")]
