"""A Jupyter Server extension that lets a reopened lesson show its stills.

A saved output names a live widget. Under a new kernel that widget is gone, and JupyterLab shows
"Error displaying widget" rather than the picture that is saved beside it.
"""

from collections.abc import Awaitable
from functools import wraps
from inspect import isawaitable
from typing import Any

_LIVE_VIEW = "application/vnd.jupyter.widget-view+json"


def drop_live_views(notebook: dict[str, Any]) -> None:
    """Remove the widget views from the outputs of a notebook that uses this package."""
    cells = [cell for cell in notebook.get("cells", []) if cell.get("cell_type") == "code"]
    if not any("epiwidgets" in "".join(cell.get("source", "")) for cell in cells):
        return
    # JupyterLab can be told to save widgets too. Those without a still then come back that way.
    restorable = "widgets" in notebook.get("metadata", {})
    for cell in cells:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data or not restorable:
                data.pop(_LIVE_VIEW, None)


def _mended(model: dict[str, Any], **_: object) -> dict[str, Any]:
    if model.get("type") == "notebook" and model.get("content"):
        drop_live_views(model["content"])
    return model


async def _mended_later(model: Awaitable[dict[str, Any]]) -> dict[str, Any]:
    return _mended(await model)


def _load_jupyter_server_extension(server: Any) -> None:
    files = server.contents_manager
    files.register_pre_save_hook(_mended)
    read = files.get

    # A notebook that was saved without the hook is mended on its way to the browser, and its
    # file is left alone. Jupyter has no hook for reading.
    @wraps(read)
    def get(*arguments: Any, **named: Any) -> Any:
        model = read(*arguments, **named)
        return _mended_later(model) if isawaitable(model) else _mended(model)

    files.get = get
