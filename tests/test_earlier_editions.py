import shlex

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from epiwidgets import _course
from epiwidgets._servers import earlier_editions
from epiwidgets.cli import main


def write(folder, lesson, more=""):
    folder.mkdir(exist_ok=True)
    cell = new_code_cell(f'sheet = Worksheet("{lesson}", student=""{more})')
    nbformat.write(new_notebook(cells=[cell]), folder / f"{lesson}.ipynb")
    return folder / f"{lesson}.ipynb"


@pytest.fixture
def mine(tmp_path, monkeypatch):
    editions = {"00_start_here": ", edition=2", "06_cutting_links": ""}
    shipped = {name: write(tmp_path / "new", name, more) for name, more in editions.items()}
    monkeypatch.setattr(_course, "lessons", lambda: shipped)
    for name in shipped:
        write(tmp_path / "my lessons", name)
    return tmp_path / "my lessons"


def test_the_notice_gives_a_command_that_ends_it_and_keeps_the_old_copy(mine):
    before = (mine / "00_start_here.ipynb").read_bytes()
    notice = earlier_editions(mine)
    assert "earlier edition of 1 of" in notice
    assert "06_" not in notice
    assert main(shlex.split(notice.splitlines()[-1])[3:]) == 0
    assert earlier_editions(mine) == ""
    assert (mine / "00_start_here.ipynb").read_bytes() == before


def test_a_damaged_notebook_is_not_called_old(mine):
    (mine / "00_start_here.ipynb").write_text("my answers")
    assert earlier_editions(mine) == ""
