"""The shared parts, where only a real browser can show that they work."""

import csv

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from epiwidgets._course import lessons
from epiwidgets.exercises import grade

from .lab import PATIENCE

expect.set_options(timeout=PATIENCE * 250)

CELLS = [
    "from epiwidgets.widgets import start_here as explore\nexplore.Outbreak()",
    """
import networkx as nx, epiwidgets as ew
hunt = explore.ThresholdHunt(ew.StaticSIS(nx.path_graph(3), 0.123, 1))
hunt""",
    """
import ipywidgets
print("widgets:", len(ipywidgets.widgets.widget._instances), "infection:", hunt.model.infection)""",
    """
from epiwidgets.exercises import Worksheet
Worksheet("00_start_here").check("star", 0.2)""",
]


@pytest.fixture(scope="module")
def notebook(lab):
    metadata = nbformat.read(lessons()["00_start_here"], as_version=4).metadata
    (lab.folder / "parts").mkdir()
    scratch = new_notebook(cells=list(map(new_code_cell, CELLS)), metadata=metadata)
    nbformat.write(scratch, lab.folder / "parts" / "parts.ipynb")
    with lab.open("parts/parts") as opened:
        opened.run_all()
        yield opened


def press(explorer, label):
    explorer.get_by_role("button", name=label, exact=True).click()


def report(notebook):
    notebook.run_cell("widgets:")
    return notebook.page.locator(".jp-OutputArea-output", has_text="widgets:").inner_text()


def test_the_browser_does_not_round_a_students_model(notebook):
    assert report(notebook).strip().endswith("infection: 0.123")


def test_a_value_between_steps_is_shown_once_and_exactly(notebook):
    hunt = notebook.explorers.nth(1)
    notebook.execute("hunt.set(infection=0.2)")
    expect(hunt.locator(".widget-readout")).to_be_visible()
    notebook.execute("hunt.set(infection=0.777)")
    expect(hunt.locator(".widget-slider label")).to_contain_text("0.777")
    notebook.settle(hunt)
    expect(hunt.locator(".widget-readout")).to_be_hidden()
    notebook.execute("assert hunt.model.infection == 0.777")  # though beyond the slider's range


def test_an_error_replaces_the_picture_until_it_is_mended(notebook):
    hunt = notebook.explorers.nth(1)
    notebook.execute("hunt.draw = lambda: 1 / 0; hunt.set(infection=0.3)")
    expect(hunt.locator(".ew-error")).to_contain_text("ZeroDivisionError")
    expect(hunt.locator(".ew-plots")).to_be_hidden()
    notebook.execute("del hunt.draw; hunt.set(infection=0.2)")
    expect(hunt.locator(".ew-plots")).to_be_visible()


def test_play_pause_and_step(notebook):
    movie = notebook.explorers.first
    press(movie, "Rewind")
    press(movie, "Step")
    expect(movie).to_contain_text("t = 0.1:")
    press(movie, "Play")
    expect(movie).not_to_contain_text("t = 0.1:")
    press(movie, "Pause")
    expect(movie.get_by_role("button", name="Play")).to_be_visible()
    notebook.settle(movie)
    expect(movie).not_to_contain_text("t = 20:")


def test_a_slider_answers_to_the_keyboard(notebook):
    movie = notebook.explorers.first
    before = notebook.picture(movie)
    movie.locator(".noUi-handle").first.press("ArrowRight")
    notebook.wait_for_change(movie, before)
    expect(movie.locator(".widget-readout").first).to_have_text("0.41")


def test_the_data_downloads(notebook):
    movie = notebook.explorers.first
    press(movie, "Save data as CSV")
    with notebook.page.expect_download() as download:
        movie.get_by_role("link").click()
    with open(download.value.path(), encoding="utf-8-sig") as file:
        assert sum(row["series"] == "one simulated run" for row in csv.DictReader(file)) == 201


def test_cancel_ends_a_simulation_of_hours(notebook):
    notebook.execute("hunt.base = ew.StaticSIS(nx.complete_graph(300), 1, 1e6)")
    notebook.execute("hunt.controls['infection'].max = 1e6")
    hunt = notebook.explorers.nth(1)
    notebook.slide(hunt, 0.9)
    press(hunt, "Cancel")
    expect(hunt).to_contain_text("Cancelled")
    notebook.execute("hunt.jobs[0]._worker.submit(int).result()")  # returns once the thread is free


def test_running_a_cell_again_leaves_no_widgets_behind(notebook):
    before = report(notebook).split()[1]
    for _ in range(2):
        notebook.run_cell("explore.Outbreak")
    assert report(notebook).split()[1] == before


def test_a_saved_answer_can_be_marked(notebook, lab):
    notebook.command("docmanager:save")
    assert grade(lab.folder / "parts").correct.tolist() == ["star"]
