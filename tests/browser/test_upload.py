"""A student uploads a file to lesson 8, and runs the project on it."""

import re

import numpy as np
from playwright.sync_api import expect

from .lab import PATIENCE


def test_an_uploaded_file_carries_the_project(lab, tmp_path):
    rng = np.random.default_rng(0)
    names = ["Zoë", "José", "<b>Ann</b>", *(f"guest {number}" for number in range(9))]
    rows = ["Party log", "", "Who;Whom;Time"]
    for day in range(400):
        rows.append(
            f"{';'.join(rng.choice(names, 2, replace=False))};0{day % 9 + 1}/02/2024 {day % 24}:00"
        )
    path = tmp_path / "party log.csv"
    path.write_text("\r\n".join(rows), encoding="utf-16", newline="")

    def shows(where, text):
        expect(where).to_contain_text(text, timeout=PATIENCE * 1000)

    with lab.open("08_your_own_data") as notebook:
        notebook.run_cell("explore.Rhythm()")
        rhythm = notebook.explorers.first
        notebook.settle(rhythm)
        before = notebook.picture(rhythm)
        with notebook.page.expect_file_chooser() as chooser:
            rhythm.get_by_text("Upload a file").click()
        chooser.value.set_files(path)
        shows(rhythm.locator(".ew-error"), "line 4")
        shows(rhythm.locator(".ew-error"), "dayfirst=True")

        rhythm.locator("input[type=text]").fill("dayfirst=True")
        rhythm.locator("input[type=text]").press("Enter")
        shows(rhythm.locator(".ew-reading"), "read 400 rows of party log.csv")
        notebook.wait_for_change(rhythm, before)

        notebook.run_cell("busy = whole.replace")  # Going further needs these two
        notebook.run_cell("seen = busy.replace")
        notebook.run_cell("mine = rhythm.model")
        notebook.command("notebook:run-all-below")
        shows(notebook.page.locator(".jp-Notebook"), "12 nodes, 216 steps")
        shows(notebook.page.locator(".jp-Notebook"), "of 9 days")
        shows(
            notebook.page.locator(".jp-Notebook"), re.compile(r"best plan +[\d.]+ ± [\d.]+ cases")
        )
        assert notebook.errors() == []
        assert notebook.outside_requests == []
