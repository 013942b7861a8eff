"""What a student waits for, in wall time, in real JupyterLab and headless Chromium."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import nbformat
import psutil
from playwright.sync_api import Locator

from epiwidgets._course import lessons
from tests.browser.lab import Lab, Notebook

from ._measure import Row, shown

_TRIVIAL = """
import bqplot, ipywidgets, numpy as np
scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale(min=0, max=1)}
x = np.linspace(0, 1, 100)
line, text = bqplot.Lines(x=x, y=x / 2, scales=scales), ipywidgets.HTML()
slider = ipywidgets.FloatSlider(0.5, max=1, step=0.01)
def draw(change):
    line.y, text.value = change.new * x, f'<div role="status">{change.new}</div>'
slider.observe(draw, "value")
controls = ipywidgets.HBox([slider]).add_class("ew-controls")
ipywidgets.VBox([controls, text, bqplot.Figure(marks=[line])]).add_class("ew-explorer")"""

# The sentence is sent after the theory's marks, and a simulated mark is hidden until it is new.
# Where the sentence stays the same, the first mark to move counts instead.
# Each clock stops one frame after the frame that shows the change.
_STOPWATCH = """explorer => {
  const watch = window.watch = {}, hidden = new Set();
  const stop = name => { watch[name] ??= NaN; requestAnimationFrame(() =>
    requestAnimationFrame(() => { watch[name] ||= performance.now() - watch.start; })); };
  explorer.addEventListener('mousedown', () => { watch.start = performance.now(); },
    {once: true, capture: true});
  window.observer?.disconnect();
  window.observer = new MutationObserver(changes => changes.forEach(change => {
    const {target, addedNodes, attributeName} = change;
    if ([...addedNodes].some(node => node.role == 'status')) stop('theory');
    if (['d', 'transform'].includes(attributeName)) stop('marks');
    if (target.tagName == 'g' && target.style.display == 'none') hidden.add(target);
    else if (hidden.has(target)) stop('simulation');
  }));
  observer.observe(explorer,
    {subtree: true, childList: true, attributeFilter: ['style', 'd', 'transform']});
}"""
# A lesson may open with a prediction, whose question then stands for the picture.
_FIRST_PICTURE = """() => { const start = performance.now(), look = setInterval(() => {
  if (document.querySelector('.ew-explorer .bqplot :is(path.line, .dot), .ew-options button')) {
    window.firstPicture = performance.now() - start; clearInterval(look); } }, 20); }"""


def _latency(notebook: Notebook, explorer: Locator) -> tuple[float, float | None]:
    """Median seconds from a click on the first slider's track to theory, and to simulation."""
    track, readings = notebook.sliders(explorer).first, []
    explorer.evaluate("explorer => explorer.scrollIntoView({block: 'center'})")
    notebook.settle(explorer)
    for share in (0.15, 0.85, 0.3, 0.7, 0.45):
        explorer.evaluate(_STOPWATCH)
        box = track.bounding_box()
        notebook.page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
        time.sleep(0.6)  # asking the page anything now would slow it
        notebook.settle(explorer)
        readings.append(notebook.page.evaluate("window.watch"))
    theory = [
        reading.get("theory", reading.get("marks")) / 1000
        for reading in readings
        if len(reading) > 1
    ]
    simulation = [reading["simulation"] / 1000 for reading in readings if "simulation" in reading]
    return statistics.median(theory), statistics.median(simulation) if simulation else None


def _kernel_megabytes(lab: Lab) -> float:
    children = psutil.Process(lab.process.pid).children(recursive=True)
    return max(child.memory_info().rss for child in children) / 1e6


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as home, Lab.start(Path(home), every_cell=False) as lab:
        trivial = nbformat.read(lessons()["00_start_here"], as_version=4)
        trivial.cells = [nbformat.v4.new_code_cell(_TRIVIAL)]
        nbformat.write(trivial, lab.folder / "trivial.ipynb")
        with lab.open("trivial") as notebook:
            notebook.run_all()
            floor, _ = _latency(notebook, notebook.explorers.first)
        yield Row("A trivial bqplot callback", shown(floor))
        for lesson in lessons():
            with lab.open(lesson) as notebook:
                yield _run_all(lab, notebook, lesson)
                yield from _explorers(notebook, floor)
        server = psutil.Process(lab.process.pid).memory_info().rss / 1e6
        yield Row("The server that `epiwidgets` starts", f"{server:.0f} MB")


def _run_all(lab: Lab, notebook: Notebook, lesson: str) -> Row:
    time.sleep(3)  # JupyterLab is still typesetting the page
    notebook.page.evaluate(_FIRST_PICTURE)
    start = time.perf_counter()
    notebook.run_all(settle=False)
    seconds = time.perf_counter() - start
    first, memory = notebook.page.evaluate("window.firstPicture") / 1000, _kernel_megabytes(lab)
    if errors := notebook.errors():
        raise SystemExit(f"{lesson} shows errors: {errors}")
    return Row(
        f"**{lesson}**: Run All, first picture, kernel",
        f"{seconds:.1f} s, {first:.1f} s, {memory:.0f} MB",
        "15 s, 5 s, 500 MB",
        seconds <= 15 and first <= 5 and memory <= 500,
    )


def _explorers(notebook: Notebook, floor: float) -> Iterator[Row]:
    notebook.skip_predictions()
    for explorer in notebook.explorers.all():
        if not notebook.sliders(explorer).count():
            continue
        name = explorer.locator(".ew-title").text_content()
        theory, simulation = _latency(notebook, explorer)
        later = shown(simulation) if simulation else "none"
        yield Row(
            name,
            f"theory {shown(theory)} ({theory / floor:.1f}×), simulation {later}",
            "3×, 500 ms",
            theory <= 3 * floor and (simulation or 0) <= 0.5,
        )
