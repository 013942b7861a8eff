"""`explore` on every kind of model."""

import math

import networkx as nx
import numpy as np
import pytest

import epiwidgets as ew

from .reading import drawn, press

RING = nx.cycle_graph(8)
ACTIVITY = np.linspace(0.05, 0.5, 20)
CONTACTS = ew.Contacts([0, 1, 1, 3], [(0, 1), (1, 2), (0, 2), (2, 3)])
LINK = ew.LinkProcess.on_off(1, 2)
MODELS = {
    "static": lambda: ew.StaticSIS(RING, 0.9, 1),
    "by node": lambda: ew.StaticSIS(RING, np.linspace(0.1, 1, 8), np.linspace(1, 2, 8)),
    "no links": lambda: ew.StaticSIS(nx.empty_graph(3), 0, 0),
    "SEIRS": lambda: ew.Static(RING, 0.9, 1, disease=ew.Disease(latent=2, immunity=4, stages=2)),
    "SEIR in steps": lambda: ew.Replay(CONTACTS, 1, 0.7, 0.2, disease=ew.Disease(3, math.inf, 2)),
    "switching": lambda: ew.SwitchingSIS([RING, nx.path_graph(8)], [[0, 1], [2, 0]], 0.9, 1),
    "blinking": lambda: ew.EdgeMarkovSIS(RING, LINK, 2, 1),
    "blinking by link": lambda: ew.EdgeMarkovSIS(RING, dict.fromkeys(RING.edges, LINK), 2, 1),
    "cutting": lambda: ew.LinkCuttingSIS(RING, 0.9, 1, 0.5, 2),
    "cutting by link": lambda: ew.LinkCuttingSIS(RING, 1, 1, 0, {e: 1 + e[0] for e in RING.edges}),
    "activity": lambda: ew.ActivityDriven(ACTIVITY, 2, 0.6, 0.4),
    "SIR": lambda: ew.ActivityDriven(ACTIVITY, 2, 0.6, 0.4, disease="SIR"),
    "distancing": lambda: ew.Distancing(ACTIVITY, 2, 0.6, 0.4, ACTIVITY, 0.7),
    "replay": lambda: ew.Replay(CONTACTS, 1, [0.7, 0.1, 0.2, 0.9], 0.2),
    "classes": lambda: ew.ActivityClasses([0.2, 2], [0.9, 0.1], 0.4, 0.1, n=30),
    "rewiring": lambda: ew.Rewiring(10, 2, 0.7, 1, 0.04, 0.5, 0.5, 1),
}


@pytest.mark.parametrize("name", MODELS)
def test_it_opens_on_the_model_and_every_slider_works_at_both_ends(name):
    model = MODELS[name]()
    explorer = ew.explore(model)
    assert explorer.model == model
    if math.isfinite(threshold := model.threshold()):
        assert set(drawn(explorer, "threshold in theory").x) == {threshold}
    for setting, opening in explorer.settings.items():
        control = explorer.controls[setting]
        ends = np.array([control.min, control.max])
        for value in 10**ends if hasattr(control, "base") else ends:
            summary = explorer.set(**{setting: value}).summary
            assert "simulated run" in summary, (setting, value, summary)
            assert not {"nan", "inf"} & set(summary.replace(")", " ").split()), summary
            if setting not in ("initial", "duration") and value != opening:
                assert explorer.model != model, setting
        explorer.controls[setting].value = opening
    explorer.close()


def test_the_curves_are_those_of_the_public_call():
    explorer = ew.explore(MODELS["SIR"]()).set(infection=0.9, initial=0.2, duration=30)
    runs = MODELS["SIR"]().replace(infection=0.9).simulate(30, 100, 0.2, seed=1)
    assert drawn(explorer, "infectious").y.tolist() == pytest.approx(runs.mean)
    assert drawn(explorer, "recovered").y.tolist() == pytest.approx(runs.recovered.mean(axis=0))
    assert (
        f"{(runs.recovered + runs.prevalence)[:, -1].mean():.1%} are ever ill" in explorer.summary
    )
    # With no infection, only the first cases are ever ill.
    assert drawn(explorer, "simulations").y.iloc[0] == pytest.approx(0.2)


def test_the_verdict_turns_at_the_threshold():
    explorer = ew.explore(MODELS["static"]())
    assert "β = 0.5, and a small outbreak here can grow (g = 0.8)" in explorer.summary
    assert "shrinks (g = −0.2)" in explorer.set(infection=0.4).summary


def test_it_warns_of_a_bistable_epidemic():
    assert (
        "though a large one lasts"
        in ew.explore(MODELS["rewiring"]().replace(degree=8)).set(infection=7 / 8).summary
    )


def test_speed_scales_every_rate_of_the_links():
    faster = ew.explore(MODELS["blinking"]()).set(speed=10).model
    assert faster.links == ew.LinkProcess.on_off(10, 20)


def test_simulation_goes_on_where_the_theory_does_not_apply():
    summary = ew.explore(MODELS["rewiring"]().replace(break_ss=0, break_si=0)).summary
    assert "The theory does not apply" in summary
    assert "simulated run" in summary


def test_a_large_model_waits_to_be_asked():
    explorer = ew.explore(ew.ActivityClasses.twitter()).set(duration=1)
    assert drawn(explorer, "infectious").empty
    press(explorer, "Simulate")
    assert drawn(explorer, "infectious").y.iloc[0] == pytest.approx(0.1, abs=1e-5)


@pytest.mark.parametrize("wrong", [None, RING, ew.StaticSIS], ids=["none", "graph", "class"])
def test_only_a_model_will_do(wrong):
    with pytest.raises(ew.InputError, match="model must be a model"):
        ew.explore(wrong)


def test_a_disease_adds_its_curves_and_its_sliders():
    explorer = ew.explore(MODELS["SEIRS"]()).set(latent=1, duration=10)
    assert explorer.model.disease == ew.Disease(latent=1, immunity=4, stages=2)
    runs = explorer.model.simulate(10, 100, 0.1, seed=1)
    for state in ("exposed", "recovered"):
        assert drawn(explorer, state).y.tolist() == pytest.approx(getattr(runs, state).mean(axis=0))
