"""Predicting and deciding, in a real browser. The tests share one notebook, in order."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from epiwidgets._course import lessons

from .lab import PATIENCE

expect.set_options(timeout=PATIENCE * 250)

CELLS = [
    """
from epiwidgets.widgets import Prediction, slider, start_here as explore
Prediction("Will it last at $β = 0.4$?", ["It dies out", "It lasts"], explore.Outbreak(),
           answer="It lasts", explanation="It is well above the threshold.")""",
    """
Prediction("Where is the threshold?", slider("infection rate β", 0, 0, 0.6, 0.05),
           explore.ThresholdHunt(), answer=lambda it: it.model.threshold(),
           axis="infection rate β")""",
    """
import networkx as nx, numpy as np, epiwidgets as ew
from epiwidgets.widgets import Explorer, Links, Network, Nodes, Picks, Scoreboard, Split
club = ew.StaticSIS(nx.karate_club_graph(), 0.4, 1)
network = Network(club.graph, "Click to protect")
Links(network).show(club.graph)
Nodes(network, "", "#56b4e9").show(list(range(34)))
picks = Picks(network, "protected", 3)
board = Scoreboard(
    lambda model: model.simulate(20, 200, 1.0, seed=1),
    lambda: club,
    lambda: club.replace(infection=np.where(picks.mask, 0, 0.4)),
    {"equal shares": lambda: club.replace(infection=0.36),
     "optimum": lambda: ew.allocate(club, 3, infection=ew.Lever(0.01))},
    depends=[], growth=True, button="Show the rivals")
controls = {"picks": picks, "split": Split(["vaccine", "antidote", "masks"])}
Explorer("Whom would you protect?", club, controls, [network, *board.plots], jobs=board.jobs)""",
    'print("the last cell ran")',
]


@pytest.fixture(scope="module")
def notebook(lab):
    metadata = nbformat.read(lessons()["00_start_here"], as_version=4).metadata
    (lab.folder / "bets").mkdir()
    scratch = new_notebook(cells=list(map(new_code_cell, CELLS)), metadata=metadata)
    nbformat.write(scratch, lab.folder / "bets" / "bets.ipynb")
    with lab.open("bets/bets") as opened:
        opened.run_all()
        yield opened


def test_run_all_passes_the_questions_and_leaves_them_covered(notebook):
    expect(notebook.page.locator(".jp-OutputArea", has_text="the last cell ran")).to_be_visible()
    expect(notebook.predictions).to_have_count(2)
    expect(notebook.predictions.first.locator("mjx-container")).to_be_visible()
    expect(notebook.predictions.locator(".ew-explorer")).to_have_count(0)


def test_a_choice_is_made_by_keyboard_and_kept_when_the_cell_runs_again(notebook):
    prediction, keyboard = notebook.predictions.first, notebook.page.keyboard
    prediction.get_by_role("button", name="It lasts").focus()
    keyboard.press("Shift+Tab")
    keyboard.press("Enter")
    expect(prediction).to_contain_text("Your guess: It dies out. The answer: It lasts.")
    expect(prediction.get_by_role("button", name="It dies out")).to_be_focused()
    notebook.settle(prediction.locator(".ew-explorer"))
    reason = prediction.get_by_text("well above the threshold")
    expect(reason).to_be_hidden()
    prediction.locator("summary").press("Enter")
    expect(reason).to_be_visible()
    notebook.run_cell("Will it last")
    expect(reason).to_be_hidden()
    expect(prediction).to_contain_text("Your guess: It dies out.")
    expect(prediction.locator(".ew-plots")).to_be_visible()


def test_a_number_is_set_by_keyboard_and_drawn(notebook):
    prediction = notebook.predictions.nth(1)
    for shown in "0.05", "0.10":
        prediction.locator(".noUi-handle").press("ArrowRight")
        expect(prediction.locator(".widget-readout")).to_have_text(shown)
    prediction.get_by_role("button", name="This is my guess").press("Space")
    expect(prediction).to_contain_text("Your guess: 0.1. The answer: 0.149.")
    expect(prediction.locator(".ew-legend").last).to_contain_text("your guess")


def test_a_plan_is_picked_and_scored(notebook):
    game = notebook.explorers.last
    expect(game).to_contain_text("Doing nothing leaves")
    game.locator("select").select_option("node 33")
    game.get_by_role("button", name="Add or remove").press("Enter")
    expect(game).to_contain_text("protected: 33 (2 more to give)")
    expect(game).to_contain_text("% less")
    notebook.slide(game, 0.999)
    expect(game.locator(".widget-readout")).to_have_text(["100%", "0%", "0%"])
    assert notebook.errors() == []


def test_a_reopened_notebook_asks_first_and_folds_the_still(notebook, lab):
    notebook.command("docmanager:save")
    saved = nbformat.read(lab.folder / "bets" / "bets.ipynb", as_version=4)
    nbformat.write(saved, lab.folder / "bets" / "reopened.ipynb")
    with lab.open("bets/reopened") as reopened:
        output = reopened.page.locator(".jp-OutputArea").first
        expect(output.get_by_text("It dies out")).to_be_visible()
        expect(output.locator("img")).to_be_hidden()
        output.get_by_text("Make your guess").click()
        expect(output.get_by_text("The answer: It lasts")).to_be_visible()
        expect(output.locator("img")).to_have_js_property("naturalWidth", 900)
        expect(output.get_by_text("well above the threshold")).to_be_hidden()
