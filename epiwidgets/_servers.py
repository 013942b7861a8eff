"""Starts JupyterLab on the lessons, and Voilà on their explorers."""

import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlencode

from . import _course
from ._errors import InputError
from .exercises._notebook import edition_of
from .models._precompile import precompile


def serve_lessons(folder: Path, options: list[str]) -> None:
    from jupyter_core.application import NoStart
    from jupyterlab.labapp import LabApp

    if copied := _course.copy_lessons(folder):
        print(f"Copied {len(copied)} lessons to {folder}", flush=True)
    precompile()
    # So that `epiwidgets` and `pip` work in JupyterLab's terminal, with no environment activated.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    first = next(iter(_course.lessons()))
    defaults = {
        ("--ServerApp.root_dir", "--notebook-dir"): folder.resolve(),
        ("--ServerApp.ip", "--ip"): "127.0.0.1",
        ("--ServerApp.allow_root", "--allow-root"): True,
        ("--JupyterApp.answer_yes", "-y"): True,  # Ctrl-C stops it without a question
        # An upload to an explorer is one message, and tornado's own limit is 10 MB.
        ("--ServerApp.tornado_settings",): {"websocket_max_message_size": 210_000_000},
        # Installing enables it too, but not every way of installing puts that where Jupyter looks.
        ("--ServerApp.jpserver_extensions",): {"jupyterlab": True, "epiwidgets": True},
        ("--LabApp.default_url",): f"/lab/tree/{first}.ipynb",
    }
    server = LabApp.initialize_server(_with_defaults(options, defaults))
    if notice := earlier_editions(folder):
        # Printed once the server runs, or its own messages would push this off the screen.
        server.io_loop.add_callback(print, f"\n{notice}\n", flush=True)
    with suppress(NoStart):  # an option such as --show-config has done its work
        server.start()


def earlier_editions(folder: Path) -> str:
    """What to tell a student who has only an earlier edition of some lessons. May be empty."""
    commands = []
    for name, shipped in _course.lessons().items():
        theirs = [
            edition for path in folder.glob(f"{name}*.ipynb") if (edition := edition_of(path))
        ]
        if theirs and max(theirs) < (edition_of(shipped) or 1):
            fresh = "fresh", name, "--folder", str(folder.resolve())
            commands.append(f"    {_as_typed(sys.executable, '-m', 'epiwidgets', *fresh)}")
    if not commands:
        return ""
    return (
        f"You have an earlier edition of {len(commands)} of the lessons. Your copies still work, "
        "and are kept.\nTo put the new edition of a lesson beside yours, run its line in a "
        "terminal:\n" + "\n".join(commands)
    )


def serve_explorers(options: list[str]) -> None:
    try:
        from voila.app import Voila
    except ImportError:
        install = _as_typed(sys.executable, "-m", "pip", "install", "--prefer-binary", ".[app]")
        raise InputError(
            f"the app needs Voilà. In the checkout, run {install} "
            "(with uv: uv run --extra app epiwidgets app)"
        ) from None
    from .widgets._slides import write_slides

    class App(Voila):
        def launch_browser(self) -> None:
            """Voilà's own leaves the token out, and so opens a login page."""
            token = self.identity_provider.token
            address = self.connection_url + (f"?{urlencode({'token': token})}" if token else "")
            try:
                browser = webbrowser.get(self.browser or None)
            except webbrowser.Error:
                self.log.warning("No web browser was found: open the address above.")
            else:  # some browsers return only when they are closed
                arguments = address, self.webbrowser_open_new
                threading.Thread(target=browser.open, args=arguments, daemon=True).start()

    precompile()
    defaults = {("--Voila.ip",): "127.0.0.1", ("--Voila.auto_token", "--token"): True}
    with tempfile.TemporaryDirectory() as folder:
        write_slides(Path(folder))
        App.launch_instance([folder, *_with_defaults(options, defaults)])


def _as_typed(*words: str) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _with_defaults(given: list[str], defaults: dict[tuple[str, ...], object]) -> list[str]:
    """Add each option that was not given under any of its names: Jupyter refuses a repeat."""
    named = {word.partition("=")[0] for word in given}
    return given + [
        f"{names[0]}={value}" for names, value in defaults.items() if named.isdisjoint(names)
    ]
