import pytest

from epiwidgets._course import lessons, module_of
from epiwidgets.widgets._slides import current_explorers


def move_a_control(notebook, explorer):
    sliders = notebook.sliders(explorer).locator(".noUi-handle")
    if sliders.count():
        place = sliders.first.evaluate(
            """handle => { const at = name => +handle.getAttribute('aria-value' + name);
            return (at('now') - at('min')) / (at('max') - at('min')) }"""
        )
        notebook.slide(explorer, 0.2 if place > 0.5 else 0.8)
    elif (picks := explorer.get_by_role("button", name="Add or remove")).count():
        explorer.get_by_role("button", name="Clear").first.click()
        explorer.locator(".ew-broad select").first.select_option(index=2)
        picks.first.click()
    else:
        choice = explorer.locator(".ew-controls select").last
        choice.select_option(index=0 if choice.evaluate("menu => menu.selectedIndex") else 1)


@pytest.mark.parametrize("lesson", lessons())
def test_run_all_gives_explorers_that_respond(lab, lesson):
    with lab.open(lesson) as notebook:
        notebook.run_all()
        module = module_of(lesson, "widgets")
        asked = [name for name in module.__all__ if name.startswith("predict_")]
        assert notebook.predictions.count() >= len(asked)
        assert notebook.predictions.locator(".ew-explorer").count() == 0
        notebook.skip_predictions()
        assert notebook.explorers.count() >= len(current_explorers(module))
        for explorer in notebook.explorers.all():
            before = notebook.picture(explorer)
            move_a_control(notebook, explorer)
            notebook.wait_for_change(explorer, before)
            notebook.settle(explorer)
            assert notebook.picture(explorer) != before
        assert notebook.errors() == []
        assert notebook.outside_requests == []
