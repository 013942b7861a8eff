"""What each cell of a notebook shows: the objects themselves, or what was saved of them."""

import io
from contextlib import redirect_stdout
from typing import Any

import matplotlib
from IPython.core.displayhook import DisplayHook
from IPython.core.formatters import DisplayFormatter
from IPython.core.interactiveshell import InteractiveShell
from nbformat import NotebookNode
from traitlets.config import Config


class Printed(str):
    """What a cell printed, as opposed to a string that it returned."""


class Saved(dict):
    """An output that the notebook holds, by MIME type."""


def saved(cell: NotebookNode) -> list[object]:
    """What a cell showed when its notebook was saved."""
    return [Printed(each.text) if "text" in each else Saved(each.data) for each in cell.outputs]


class _NoPrompt(DisplayHook):
    def write_output_prompt(self) -> None: ...


class Runner(io.TextIOBase):
    """IPython in this process. A kernel would send only pictures, and a slider needs the object."""

    def __init__(self) -> None:
        self._shown: list[object] = []
        settings = Config({"HistoryManager": {"enabled": False}})
        self._shell = InteractiveShell.instance(config=settings, displayhook_class=_NoPrompt)
        self._shell.display_formatter.format = self._collect
        matplotlib.use("module://matplotlib_inline.backend_inline")

    def run(self, cell: NotebookNode) -> list[object]:
        self._shown = []
        with redirect_stdout(self):
            self._shell.run_cell(cell.source).raise_error()
        return self._shown

    def write(self, text: str) -> int:
        continues = self._shown and isinstance(self._shown[-1], Printed)
        self._shown.append(Printed(f"{self._shown.pop() if continues else ''}{text}"))
        return len(text)

    def _collect(self, shown: object, **_: Any) -> tuple[dict, dict]:
        self._shown.append(shown)
        return {}, {}


def forms_of(shown: object) -> dict[str, Any]:
    """An object as a notebook would get it, by MIME type."""
    return shown if isinstance(shown, Saved) else DisplayFormatter().format(shown)[0]
