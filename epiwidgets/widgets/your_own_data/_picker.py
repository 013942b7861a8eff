"""Choosing a data set, or uploading a file."""

from __future__ import annotations

import ast
import inspect
import warnings
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets

from ..._errors import InputError
from ...data import datasets
from ...data.contacts import Contacts, read_contacts
from ..parts._controls import row
from ._clock import UNITS

_DATA_SETS: dict[str, Callable[[], Contacts]] = {
    "student messages": datasets.messages,
    "office (download)": datasets.workplace,
    "hospital ward (download)": datasets.hospital,
    "village (download)": datasets.village,
    "baboons (download)": datasets.baboons,
}
_BOX = (
    "margin:4px 0;padding:5px 10px;line-height:1.4;border-left:3px solid #e69f00;"
    "background:rgba(230,159,0,0.13)"
)
_OWN, _UPLOAD = "your own model", "your upload"
_OPTIONS = set(inspect.signature(read_contacts).parameters) - {"path"}
_SECONDS = {f"{name}s": length for name, length in UNITS.items()} | {"milliseconds": 1e-3}


def _keywords(text: str) -> dict[str, Any]:
    """The options as an error message spells them. Nothing is executed."""
    try:
        call = ast.parse(f"read({text})", mode="eval").body
        if isinstance(call, ast.Call) and not call.args:
            given = {str(word.arg): ast.literal_eval(word.value) for word in call.keywords}
            if set(given) <= _OPTIONS:
                return given
    except (SyntaxError, ValueError, TypeError):
        pass
    raise InputError(
        f"options must look like columns=(0, 1, 2), dayfirst=True, not {text!r}. "
        f"There are {', '.join(sorted(_OPTIONS))}."
    )


def _in_seconds(contacts: Contacts, unit: float) -> Contacts:
    if unit == 1:
        return contacts
    end = None if contacts.end is None else contacts.end * unit
    return Contacts(contacts.time * unit, contacts.pairs, contacts.nodes, end=end)


class Picker(ipywidgets.VBox):
    """Shows how the contacts in use were read. Whoever owns it calls `read` on each change."""

    def __init__(self, contacts: Contacts, own: bool) -> None:
        self._sources = ({_OWN: lambda: contacts} if own else {}) | _DATA_SETS
        self._sources[_UPLOAD] = self._read_upload
        roomy = {"description_width": "initial"}
        self.menu = ipywidgets.Dropdown(
            options=list(self._sources), description="data", style=roomy
        )
        self.menu.layout.width = "230px"
        self.upload = ipywidgets.FileUpload(description="Upload a file", icon="")
        self.upload.layout.width = "auto"
        self.options = ipywidgets.Text(
            description="options",
            placeholder="if a message asks for them",
            continuous_update=False,
            style=roomy,
        )
        self.unit = ipywidgets.Dropdown(
            options=list(_SECONDS.items()), description="its times count", style=roomy
        )
        self.unit.layout.width, self.unit.layout.display = "220px", "none"
        self._report, self._contacts, self._doubts = ipywidgets.HTML(), contacts, list[str]()
        super().__init__([row(self.menu, self.upload, self.options, self.unit), self._report])
        self._say("")

    def on_change(self, callback: Callable[..., None]) -> None:
        resetting = False

        def upload_changed(_: object) -> None:
            if resetting:
                return
            if self.menu.value == _UPLOAD:
                callback()
            elif self.upload.value:
                self.menu.value = _UPLOAD

        def file_arrived(change: Any) -> None:
            nonlocal resetting
            if change.old:  # the options for one file could silently misread the next
                resetting = True
                self.options.value, self.unit.value = "", 1
                resetting = False
            upload_changed(change)

        self.menu.observe(lambda _: callback(), "value")
        self.upload.observe(file_arrived, "value")
        self.options.observe(upload_changed, "value")
        self.unit.observe(upload_changed, "value")

    def read(self) -> Contacts:
        """The chosen contacts, with their times in seconds."""
        uploaded = self.menu.value == _UPLOAD
        self.unit.layout.display = None if uploaded else "none"
        self._say("Reading… Until then:\n")
        status = "Still in use:\n"
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                self._contacts, status = self._sources[self.menu.value](), ""
            self._doubts = [str(each.message) for each in caught if each.category is UserWarning]
        finally:
            self._say(status)
        return _in_seconds(self._contacts, self.unit.value if uploaded else 1)

    def _read_upload(self) -> Contacts:
        if not self.upload.value:
            raise InputError("Nothing has been uploaded yet: press Upload a file.")
        return read_contacts(self.upload, **_keywords(self.options.value))

    def _say(self, status: str) -> None:
        style = (
            "white-space:pre-wrap;word-break:normal;font-size:12px;line-height:1.35;margin:2px 0"
        )
        lines = [
            line
            for line in repr(self._contacts).split("\n")
            if not any(doubt.endswith(f": {line.strip()}") for doubt in self._doubts)
        ]
        text = escape(status + "\n".join(lines))
        self._report.value = f'<pre class="ew-reading" style="{style}">{text}</pre>' + "".join(
            f'<div class="ew-doubt" role="alert" style="{_BOX}"><b>Check:</b> {escape(each)}</div>'
            for each in self._doubts
        )
