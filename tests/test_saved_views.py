import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from epiwidgets._saved_views import drop_live_views

VIEW = "application/vnd.jupyter.widget-view+json"


@pytest.mark.parametrize(
    ("source", "metadata", "kept"),
    [
        ("import epiwidgets", {}, [False, False]),
        ("import epiwidgets", {"widgets": {}}, [False, True]),
        ("import ipywidgets", {}, [True, True]),
    ],
    ids=["a lesson", "a lesson saved with its widgets", "another notebook"],
)
def test_only_views_that_would_hide_something_better_are_dropped(source, metadata, kept):
    plain = {VIEW: {"model_id": "1"}, "text/plain": "a widget"}
    outputs = [new_output("display_data", data) for data in (plain | {"image/png": ""}, plain)]
    notebook = new_notebook(cells=[new_code_cell(source, outputs=outputs)], metadata=metadata)
    drop_live_views(notebook)
    left = [output.data for output in notebook.cells[0].outputs]
    assert [VIEW in data for data in left] == kept
    assert [set(data) - {VIEW} for data in left] == [{"text/plain", "image/png"}, {"text/plain"}]
