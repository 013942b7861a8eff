"""Lesson 10's game, played from its first morning to the verdict."""

import re

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from epiwidgets._course import lessons

from .lab import PATIENCE

expect.set_options(timeout=PATIENCE * 250)

CELL = "from epiwidgets.widgets.acting_in_time import HeadTeacher\ngame = HeadTeacher()\ngame"


def test_the_game_is_played_through(lab):
    metadata = nbformat.read(lessons()["10_acting_in_time"], as_version=4).metadata
    (lab.folder / "game").mkdir()
    scratch = new_notebook(cells=[new_code_cell(CELL)], metadata=metadata)
    nbformat.write(scratch, lab.folder / "game" / "game.ipynb")
    with lab.open("game/game") as notebook:
        notebook.run_all()
        game = notebook.explorers.first
        result = game.locator(".ew-result")

        def press(label, then):
            game.get_by_role("button", name=label).click()
            expect(result).to_contain_text(then)

        expect(result).to_contain_text("Morning of day 7")
        notebook.execute("first_week = game.played.new_cases.copy()")
        game.get_by_title("Close 1B").click()
        game.get_by_title("Vaccinate 6A").click()
        press("Next 3 days", re.compile(r"day 10, .* 75 school days lost\. 47 of your 60"))
        expect(game.get_by_title("Vaccinate 6A")).to_be_disabled()

        game.get_by_role("button", name="Close the school").click()
        press("Next day", re.compile(r"day 11, .* 375 school days lost\. 35 of your 60"))
        game.get_by_role("button", name="Open the school").click()
        press("Next day", re.compile(r"day 12, no school.* 35 of your 60"))
        game.locator(".ew-controls select").select_option(index=1)
        press("Next 3 days", "Morning of day 15")

        press("To the end", re.compile(r"is over: \d+ cases .* In 200 reruns your orders"))
        expect(game.locator(".ew-legend").last).to_contain_text("vaccinate at once")
        notebook.execute("assert (game.played.new_cases[:, :7] == first_week).all()")

        press("Start again", re.compile(r"Morning of day 7.* 60 of your 60"))
        assert notebook.errors() == []
