"""Drives the real `epiwidgets` command in Chromium. The benchmarks use this too."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

CHROMIUM = os.environ.get("EPIWIDGETS_CHROMIUM") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
COMMAND = shutil.which("epiwidgets", path=Path(sys.executable).parent)
PATIENCE = 240  # seconds; only a failure waits this long

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
_DRAW_EVERY_CELL = {"notebook-extension/tracker": {"windowingMode": "none"}}
_ADDRESS = re.compile(r"http://127\.0\.0\.1:\d+\S*token=\w+")


def _answers(address):
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=PATIENCE)) as connection:
        try:
            connection.request("GET", "/api")
            return bool(connection.getresponse().status)
        except ConnectionError:
            return False


@contextmanager
def server(home, *words, every_cell=True, browser=None):
    """Run the command in the folder `home`. Yields its process and the address that it prints.

    Without `every_cell`, JupyterLab skips the cells that are out of view, as it does for students.
    `browser` is a command line for it to open its address with.
    """
    for name, values in (_SETTINGS | (_DRAW_EVERY_CELL if every_cell else {})).items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTERLAB_WORKSPACES_DIR", "IPYTHONDIR"]
    private = {name: str(home / name.lower()) for name in folders}
    private["JUPYTERLAB_SETTINGS_DIR"] = str(home / "settings")
    if browser:
        private["BROWSER"] = browser
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    log = home / "server.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [COMMAND, *words, *([] if browser else ["--no-browser"]), f"--port={port}"],
            cwd=home,
            env=os.environ | private,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        deadline = time.monotonic() + PATIENCE
        # Jupyter prints its address a moment before it listens.
        while not ((found := _ADDRESS.search(log.read_text())) and _answers(found[0])):
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield process, found[0]
    finally:
        process.terminate()
        process.wait(60)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)
        yield browser
        browser.close()


class Lab:
    """A JupyterLab that serves `folder`, and a browser to open it in."""

    def __init__(self, browser, process, address, folder):
        self.browser, self.process, self.address, self.folder = browser, process, address, folder

    @classmethod
    @contextmanager
    def start(cls, home, **options):
        words = "--expose-app-in-browser", "--LabApp.extension_manager=readonly"
        with server(home, *words, **options) as served, chromium() as browser:
            yield cls(browser, *served, home / "epiwidgets-lessons")

    @contextmanager
    def open(self, name, width=1366, height=1100):
        """A notebook, once its kernel is ready."""
        parts = urlsplit(self.address)
        page = self.browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(PATIENCE * 1000)
        notebook = Notebook(page)
        page.goto(f"http://{parts.netloc}/lab/tree/{name}.ipynb?reset&{parts.query}")
        page.wait_for_function(f"{_PANEL}?.sessionContext?.session?.kernel?.status === 'idle'")
        try:
            yield notebook
        finally:
            page.evaluate(f"{_PANEL}.sessionContext.shutdown()")
            page.close()


_PANEL = "window.jupyterapp?.shell?.currentWidget"
_READY = ".ew-explorer:has(svg.svg-figure path)"
_READY += ", .ew-prediction:has(.ew-options button):not(:has(.ew-verdict))"
_PICTURE = """explorer => [...explorer.querySelectorAll('.bqplot svg.svg-figure')]
    .map(svg => svg.innerHTML).join()"""
_SETTLED = """explorer => explorer.querySelector('.bqplot svg.svg-figure path') !== null &&
    [...explorer.querySelectorAll('.widget-hprogress')]
    .every(bar => bar.style.visibility == 'hidden')"""


class Notebook:
    def __init__(self, page):
        self.page, self.outside_requests = page, []
        self.explorers = page.locator(".ew-explorer")
        self.predictions = page.locator(".ew-prediction")
        page.on("request", self._note_request)

    def _note_request(self, request):
        if urlsplit(request.url).hostname not in {"127.0.0.1", None}:
            self.outside_requests.append(request.url)

    def command(self, name, **arguments):
        run = "([name, args]) => window.jupyterapp.commands.execute(name, args).then(() => null)"
        self.page.evaluate(run, [name, arguments])

    def run_all(self, settle=True):
        """Run every cell, and wait until each explorer is drawn, or its prediction is asked."""
        self.command("notebook:run-all-cells")
        views = self.page.evaluate(
            f"""{_PANEL}.model.toJSON().cells.flatMap(cell => cell.outputs ?? [])
            .filter(output => output.data?.['application/vnd.jupyter.widget-view+json']
                && output.data['image/png']).length"""
        )
        self.page.wait_for_function(f"document.querySelectorAll('{_READY}').length >= {views}")
        for explorer in self.explorers.all() if settle else []:
            self.settle(explorer)

    def skip_predictions(self):
        """Uncover every explorer that is still covered."""
        for prediction in self.predictions.all():
            if not prediction.locator(".ew-verdict").count():
                prediction.get_by_role("button", name="Skip", exact=True).click()
            prediction.locator("svg.svg-figure path").first.wait_for(state="attached")
            self.settle(prediction.locator(".ew-explorer"))

    def run_cell(self, containing):
        """Run the first code cell whose source holds some text."""
        self.page.evaluate(
            f"""text => {{ const notebook = {_PANEL}.content;
            notebook.activeCellIndex = notebook.widgets.findIndex(cell =>
                cell.model.type == 'code' && cell.model.sharedModel.source.includes(text));
            notebook.deselectAll(); }}""",
            containing,
        )
        self.command("notebook:run-cell")

    def execute(self, code):
        """Run code in the kernel, outside any cell."""
        status = self.page.evaluate(
            f"""code => {_PANEL}.sessionContext.session.kernel.requestExecute({{code}}).done
            .then(reply => reply.content.status)""",
            code,
        )
        assert status == "ok", code

    def picture(self, explorer):
        return explorer.evaluate(_PICTURE)

    def settle(self, explorer):
        """Wait until no job runs and the picture has stopped changing."""
        explorer.scroll_into_view_if_needed()
        seen = None
        while True:
            self.page.wait_for_function(_SETTLED, arg=explorer.element_handle())
            if seen == (seen := self.picture(explorer)):
                return
            self.page.wait_for_timeout(300)

    def wait_for_change(self, explorer, before):
        changed = f"([explorer, before]) => ({_PICTURE})(explorer) !== before"
        self.page.wait_for_function(
            changed, arg=[explorer.element_handle(), before], timeout=60_000
        )

    def sliders(self, explorer):
        """The tracks of those that a student can move."""
        return explorer.locator(".ew-controls .noUi-target:not([disabled]) .noUi-base")

    def slide(self, explorer, share):
        """Drag the first of an explorer's `sliders` to a share of its range."""
        track = self.sliders(explorer).first
        track.scroll_into_view_if_needed()
        track.locator(".noUi-handle").hover()
        box = track.bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=3)
        self.page.mouse.up()

    def errors(self):
        """The text of each error or warning on the page."""
        shown = ".ew-error, .jupyter-widgets-error-widget, .jp-OutputArea [data-mime-type$=stderr]"
        shown += ", .jp-OutputArea [data-mime-type$='jupyter.error'], mjx-merror"
        return self.page.locator(shown).all_text_contents()
