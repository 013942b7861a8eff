"""The lesson of docs/authoring.md, as a student meets it."""

import runpy

from playwright.sync_api import expect

from epiwidgets.exercises import grade

from ..authoring import answer, write_lesson
from .lab import PATIENCE

WAIT = {"timeout": PATIENCE * 250}


def test_a_student_predicts_explores_builds_and_is_marked(lab):
    (folder := lab.folder / "authoring").mkdir()
    lesson = write_lesson(folder)
    answer(lesson, lesson)
    with lab.open("authoring/hubs") as notebook:
        notebook.command("notebook:run-all-cells")
        prediction = notebook.page.locator(".ew-prediction")
        choice = prediction.get_by_role("button", name="about 1/25", exact=True)
        expect(choice).to_be_visible(**WAIT)
        expect(notebook.explorers).to_have_count(0)
        choice.click()
        expect(prediction).to_contain_text("Your guess: about 1/25. The answer: about 1/5.", **WAIT)

        hub = notebook.explorers.first
        notebook.settle(hub)
        before = notebook.picture(hub)
        notebook.slide(hub, 1)
        expect(hub).to_contain_text("5.0 times the threshold. At t = 20,", **WAIT)
        notebook.wait_for_change(hub, before)

        overlay = notebook.page.get_by_alt_text("Your results, drawn over the right ones")
        expect(overlay).to_have_js_property("naturalWidth", 576, **WAIT)
        assert notebook.errors() == []
        notebook.command("docmanager:save")
    exercises = runpy.run_path(str(folder / "hub_exercises.py"))["exercises"]
    assert grade(folder, exercises).correct.tolist() == ["threshold cases"]
