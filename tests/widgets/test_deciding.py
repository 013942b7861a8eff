import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epiwidgets as ew
from epiwidgets.widgets import Explorer, Network, Picks, Scoreboard, Split, slider
from tests.widgets.reading import click, drawn, press

APART = ew.StaticSIS(nx.empty_graph("abcd"), 0, 1)
RUNS = 4000


class Treat(Explorer):
    """Everyone starts ill, and those who are picked recover four times as fast."""

    def __init__(self, **options):
        self.network, self.solved = Network(APART.graph), 0
        budget = slider("doses", 2, 0, 4, 1)
        self.picks = Picks(self.network, "treated", budget)
        self.board = Scoreboard(
            lambda model: model.simulate(1, RUNS, 1.0, seed=1, points=2),
            nothing=lambda: self.model,
            yours=lambda: self.model.replace(recovery=np.where(self.picks.mask, 4, 1)),
            rivals={"one dose": lambda: self.plan("a"), "optimum": self.best},
            depends=["budget"],
            illness=lambda runs: runs.prevalence[:, -1],
            **options,
        )
        controls = {"treated": self.picks, "budget": budget}
        plots = [self.network, *self.board.plots]
        super().__init__("Whom?", APART, controls, plots, jobs=self.board.jobs)

    def plan(self, nodes):
        return ew.spend(APART, {"recovery": dict.fromkeys(nodes, 1)}, recovery=ew.Lever(4))

    def best(self):
        self.solved += 1
        return self.plan("abcd"[: self.value("budget")])


def test_scores_and_error_bars_agree_with_the_exact_answer():
    explorer = Treat().set(treated=["b", "c"])
    for name, treated in {"no plan": 0, "one dose": 1, "your plan": 2, "optimum": 2}.items():
        ill = np.exp(-np.array([4] * treated + [1] * (4 - treated)))
        error = 2 * np.sqrt(np.sum(ill * (1 - ill)) / RUNS) / 4
        score = explorer.board.scores[name]
        assert score.mean == pytest.approx(ill.mean(), abs=2 * error)
        assert score.error == pytest.approx(error, rel=0.05)
        assert drawn(explorer, name, "Simulated").x.tolist() == [0, score.mean]
        bar = drawn(explorer, f"{name}: two standard errors").x.tolist()
        assert bar == pytest.approx([score.mean - score.error, score.mean + score.error])
        assert drawn(explorer, name, "Mean").y.tolist() == pytest.approx([1, score.mean])


def test_the_sentence_names_a_winner_only_beyond_the_errors():
    explorer = Treat()
    assert explorer.summary.startswith("Doing nothing leaves")
    assert "your" not in explorer.summary.lower()
    assert explorer.set(treated=["c"]).summary.endswith("it beats yours.")
    assert explorer.set(treated=["c", "d"]).summary.endswith("too close to yours to call.")
    yours, nothing = (explorer.board.scores[name].mean for name in ("your plan", "no plan"))
    assert f"{1 - yours / nothing:.0%} less" in explorer.summary
    explorer.board._planners["optimum"] = lambda: APART
    assert explorer.set(budget=3).summary.endswith("yours beats it.")
    explorer.board._planners["your plan"] = lambda: APART.replace(recovery=1.01)
    assert "no clear difference" in explorer.set(budget=2).summary


def test_rivals_can_wait_for_a_button_and_are_not_solved_again_for_each_pick():
    explorer = Treat(button="Show the rivals", growth=True)
    assert list(explorer.board.scores) == ["your plan", "no plan"]
    assert "optimum: ?" in explorer.to_frame().value.tolist()
    press(explorer, "Show the rivals")
    assert "optimum" in explorer.set(treated=["a"]).summary
    assert explorer.solved == 1
    assert "optimum" not in explorer.set(budget=4).summary
    press(explorer, "Show the rivals")
    assert explorer.to_frame().value.dropna().iloc[-1].endswith("g = −4.000")


def test_picks_answer_to_clicks_and_buttons_and_keep_to_the_budget():
    explorer = Treat()
    for place in 3, 1, 2:
        click(explorer.network, *explorer.network.positions[place])
    assert explorer.value("treated") == ("d", "b")
    assert "Remove one first" in explorer.picks._status.value
    assert explorer.set(budget=1).value("treated") == ("d",)
    explorer.picks._menu.value = 3
    press(explorer, "Add or remove")
    assert explorer.value("treated") == ()
    assert explorer.set(treated=["a", "b", "c"], budget=3).picks.mask.sum() == 3
    for bad, complaint in (list("abcd"), "covers 3"), (["z"], "no nodes"), ("ab", "must list"):
        with pytest.raises(ew.InputError, match=complaint):
            explorer.set(treated=bad)
    press(explorer, "Clear")
    assert drawn(explorer, "treated").empty


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 100)), max_size=6))
def test_a_split_always_adds_up(drags):
    split = Split(["a", "b", "c"])
    for place, percent in drags:
        split.children[place].value = percent / 100
        assert split.value[place] == pytest.approx(percent / 100)
    assert sum(split.value) == pytest.approx(1)
    assert split.value == pytest.approx([each.value for each in split.children])


def test_a_split_keeps_the_proportions_of_the_rest():
    split = Split(["a", "b", "c"], [0.2, 0.6, 0.2])
    split.children[0].value = 0.6
    assert split.value == pytest.approx((0.6, 0.3, 0.1))
    with pytest.raises(ew.InputError, match="add up to 1"):
        split.value = 0.5, 0.6, 0
