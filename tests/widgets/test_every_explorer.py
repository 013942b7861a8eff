"""What every explorer of every lesson owes its student."""

import ipywidgets
import numpy as np
import pytest

from epiwidgets import InputError, Model
from epiwidgets._course import lessons, module_of
from epiwidgets.widgets import Picks, Split
from epiwidgets.widgets._slides import current_explorers
from epiwidgets.widgets.parts._controls import stops_of

MODULES = {lesson: module_of(lesson, "widgets") for lesson in lessons()}


@pytest.fixture(
    params=[
        pytest.param(getattr(module, name), id=f"{lesson}-{name}")
        for lesson, module in MODULES.items()
        for name in module.__all__
        if isinstance(getattr(module, name), type)
    ]
)
def explorer(request):
    made = request.param()
    yield made
    made.close()


def extremes(control):
    if isinstance(control, Picks):
        return [(), tuple(control._nodes[: control._affordable()])]
    if isinstance(control, Split):
        return list(map(tuple, np.eye(len(control.value))))
    if isinstance(control, ipywidgets.Dropdown):
        return [each[1] if isinstance(each, tuple) else each for each in control.options]
    if isinstance(control, ipywidgets.Checkbox):
        return [True, False]
    if isinstance(control, ipywidgets.FloatLogSlider):
        return [10**control.min, 10**control.max]
    return [control.min, control.max]


def assert_sound(explorer, setting):
    assert explorer._error() is None, (setting, explorer.summary)
    assert not {"nan", "inf"} & set(explorer.summary.replace(".", " ").split()), explorer.summary
    assert len(explorer.to_frame()), setting


def test_first_view_presets_and_both_ends_of_every_control(explorer):
    title, sentence = repr(explorer).split("\n")
    assert title.endswith("?")
    assert sentence
    assert isinstance(explorer.model, Model)
    assert_sound(explorer, "first view")
    assert explorer._repr_mimebundle_()["image/png"].startswith("iVBOR")
    for preset in explorer.presets[1:]:
        assert_sound(explorer.set(preset), preset)
    opening = explorer._presets[explorer.presets[0]]
    for name, control in explorer.controls.items():
        if isinstance(control, Picks):  # its most depends on the budget
            explorer.set(explorer.presets[0])
        for value in extremes(control):
            if value != opening[name]:
                assert_sound(explorer.set(explorer.presets[0], **{name: value}), (name, value))

    own = type(explorer)(explorer.set(explorer.presets[0]).model)
    assert_sound(own, "the student's own model")
    own.close()
    with pytest.raises(InputError, match="must be"):
        type(explorer)(object())


@pytest.mark.parametrize("lesson", MODULES)
def test_the_lesson_asks_each_prediction_and_shows_each_explorer(lesson):
    notebook, module = lessons()[lesson].read_text(encoding="utf-8"), MODULES[lesson]
    covered = set()
    for name in filter(lambda name: name.startswith("predict_"), module.__all__):
        assert f"explore.{name}(" in notebook
        prediction = getattr(module, name)()
        assert "?" in prediction.question
        assert prediction.explanation
        assert_sound(prediction.explorer, name)
        if not prediction.choices:
            stops = stops_of(prediction._slider)
            assert stops[0] <= prediction.answer <= stops[-1], name
        covered.add(type(prediction.explorer).__name__)
        prediction.close()
        prediction.explorer.close()
    for name in set(current_explorers(module)) - covered:
        assert f"explore.{name}(" in notebook
