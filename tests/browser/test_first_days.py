"""What a lecturer sees on starting the app, and a student on coming back to a lesson."""

import json
import shlex
import sys
import time

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from epiwidgets.widgets import start_here
from epiwidgets.widgets._slides import current_explorers

from .lab import PATIENCE, server

VIEW = "application/vnd.jupyter.widget-view+json"
EXPLORER = "from epiwidgets.widgets.start_here import Outbreak\nOutbreak()"


def write(lab, name, *sources):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = new_notebook(cells=list(map(new_code_cell, sources)), metadata=kernel)
    nbformat.write(notebook, lab.folder / f"{name}.ipynb")
    return lab.folder / f"{name}.ipynb"


def assert_shows_the_still(notebook):
    expect(notebook.page.locator(".jp-OutputArea img")).to_be_visible(timeout=60_000)
    expect(notebook.page.locator(".jp-Notebook")).not_to_contain_text("widget:")
    expect(notebook.page.locator(".jp-OutputArea .jupyter-widgets")).to_have_count(0)


def test_a_reopened_lesson_shows_stills_however_it_was_saved(lab):
    path = write(lab, "saved", EXPLORER)
    with lab.open("saved") as notebook:
        notebook.run_all()
        notebook.command("docmanager:save")
        assert "image/png" in path.read_text()
        assert VIEW not in path.read_text()
        before = notebook.picture(explorer := notebook.explorers.first)
        notebook.slide(explorer, 0.9)
        notebook.wait_for_change(explorer, before)  # saving leaves the open page live
        live = notebook.page.evaluate("jupyterapp.shell.currentWidget.model.toJSON()")
    with lab.open("saved") as notebook:
        assert_shows_the_still(notebook)

    # This is what a server without the extension saves.
    old = lab.folder / "old.ipynb"
    old.write_text(json.dumps(live))
    with lab.open("old") as notebook:
        assert_shows_the_still(notebook)
        assert VIEW in old.read_text()
        notebook.run_all()
        assert notebook.explorers.count() == 1


def test_a_progress_bar_leaves_no_line_and_no_pink_stripe(lab):
    work = """import time, tqdm
from epiwidgets.models import _running
_running._QUIET_SECONDS = 0.01
_running.tqdm = lambda **options: tqdm.tqdm(**options, disable=False)  # the tests turn bars off
with _running.progress("Simulating", 4) as bar:
    for _ in range(4):
        time.sleep(0.5)
        bar.update()
print("done")"""
    write(lab, "bar", work)
    with lab.open("bar") as notebook:
        notebook.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        output = notebook.page.locator(".jp-OutputArea")
        expect(output).to_contain_text("Simulating", timeout=PATIENCE * 1000)
        notebook.execute("pass")
        expect(output).to_have_text("done", use_inner_text=True)
        expect(output.locator(".jp-OutputArea-child:visible")).to_have_count(1)
        assert notebook.errors() == []


def test_the_address_that_the_app_opens_shows_explorers_and_no_code(tmp_path, lab):
    noted = tmp_path / "address"
    note = "import sys; print(sys.argv[1], file=open('address', 'w'))"
    browser = shlex.join([sys.executable, "-c", note, "%s"])
    with server(tmp_path, "app", browser=browser), lab.browser.new_page() as page:
        deadline = time.monotonic() + PATIENCE
        while not (noted.exists() and noted.read_text()):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(noted.read_text().strip())
        assert "login" not in page.url
        with page.expect_popup() as opened:
            page.get_by_text("00_start_here.ipynb").dblclick()
        slides = opened.value
        explorers = slides.locator(".ew-explorer")
        count = len(current_explorers(start_here))
        expect(explorers).to_have_count(count, timeout=PATIENCE * 1000)
        explorers.get_by_role("button", name="Rewind").first.click()
        expect(slides.locator("body")).to_contain_text("t = 0:")
        expect(slides.locator("body")).not_to_contain_text("import")
