"""Choosing a data set, or uploading a file."""

from __future__ import annotations

import ast
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets

from ..._errors import InputError
from ...data import datasets
from ...data.contacts import Contacts, read_contacts
from ..parts._controls import row

_DATA_SETS: dict[str, Callable[[], Contacts]] = {
    "student messages": datasets.messages,
    "office (download)": datasets.workplace,
    "hospital ward (download)": datasets.hospital,
    "village (download)": datasets.village,
    "baboons (download)": datasets.baboons,
}
_OWN, _UPLOAD = "your own model", "your upload"
_OPTIONS = {"columns", "dayfirst", "decimal", "encoding", "sheet"}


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
    raise InputError(f"options must look like columns=(0, 1, 2), dayfirst=True, not {text!r}")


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
            placeholder="only if an error asks for them",
            continuous_update=False,
            style=roomy,
        )
        self._report, self._contacts = ipywidgets.HTML(), contacts
        super().__init__([row(self.menu, self.upload, self.options), self._report])
        self._say("")

    def on_change(self, callback: Callable[..., None]) -> None:
        def upload_changed(_: object) -> None:
            if self.menu.value == _UPLOAD:
                callback()
            elif self.upload.value:
                self.menu.value = _UPLOAD

        def file_arrived(change: Any) -> None:
            # The options for one file could silently misread the next.
            if change.old and self.options.value:
                self.options.value = ""
            else:
                upload_changed(change)

        self.menu.observe(lambda _: callback(), "value")
        self.upload.observe(file_arrived, "value")
        self.options.observe(upload_changed, "value")

    def read(self) -> Contacts:
        self._say("Reading… Until then:\n")
        status = "Still in use:\n"
        try:
            self._contacts, status = self._sources[self.menu.value](), ""
        finally:
            self._say(status)
        return self._contacts

    def _read_upload(self) -> Contacts:
        if not self.upload.value:
            raise InputError("Nothing has been uploaded yet: press Upload a file.")
        return read_contacts(self.upload, **_keywords(self.options.value))

    def _say(self, status: str) -> None:
        style = (
            "white-space:pre-wrap;word-break:normal;font-size:12px;line-height:1.35;margin:2px 0"
        )
        text = escape(status + repr(self._contacts))
        self._report.value = f'<pre class="ew-reading" style="{style}">{text}</pre>'
