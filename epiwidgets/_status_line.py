"""Where a progress bar is written in a notebook, which paints stderr pink even once it is empty."""

import sys
from typing import Any

# An output cannot be removed on its own, and an empty one would still take up a line.
_GONE = (
    '<span class="ew-gone"></span>'
    "<style>.jp-OutputArea-child:has(> .jp-RenderedHTML > .ew-gone) {display: none}</style>"
)


class _Display:
    """A file for tqdm that keeps one output up to date, and hides it when the bar is wiped."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self._output: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        shown = {"text/plain": text.strip()} if text.strip() else {"text/html": _GONE}
        if self._output:
            self._output.update(shown, raw=True)
        elif text.strip():
            self._output = display(shown, raw=True, display_id=True)

    def flush(self) -> None:
        pass


def status_line() -> Any:
    """The `file` to give tqdm."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _Display() if hasattr(shell, "kernel") else sys.stderr
