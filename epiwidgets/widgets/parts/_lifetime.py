"""Closes what a cell made when the cell is run again: ipywidgets alone keeps widgets for ever."""

from collections.abc import Iterator, Mapping
from typing import Any

import ipywidgets
from IPython import get_ipython

# cell → the request that last ran it, and the explorers that it made
_made: dict[str, tuple[str, list[ipywidgets.Widget]]] = {}


def replace_earlier(explorer: ipywidgets.Widget) -> None:
    """Note that the running cell made `explorer`, and close those of its last run."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    if cell := request.get("metadata", {}).get("cellId"):
        this_run = request["header"]["msg_id"]
        run, explorers = _made.get(cell, (this_run, []))
        if run != this_run:
            while explorers:
                explorers.pop().close()
        _made[cell] = this_run, [*explorers, explorer]


def parts_of(value: Any) -> Iterator[ipywidgets.Widget]:
    """Every widget that `value` is or refers to, outermost first. Shared ones repeat."""
    if isinstance(value, ipywidgets.Widget):
        yield value
        value = [getattr(value, key) for key in value.keys]
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from parts_of(item)
