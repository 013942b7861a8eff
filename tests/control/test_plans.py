import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epiwidgets as ew
from epiwidgets import InputError, Lever

STAR = ew.StaticSIS(nx.star_graph(["hub", "a", "b", "c"]), infection=1, recovery=1)
BOTH = {"infection": Lever(0.25, price=3), "recovery": Lever(2)}


def test_spend_by_name_buys_the_rates_of_the_cost_curve():
    plan = ew.spend(STAR, {"infection": {"hub": 1}}, **BOTH)
    assert plan.model.infection == pytest.approx([0.5, 1, 1, 1])
    assert plan.growth_rate == pytest.approx(np.sqrt(1.5) - 1)
    assert (plan.cost, plan.model.recovery) == (1, 1)
    assert plan.to_frame().loc["hub"].tolist() == pytest.approx([0.5, 1, 1, 0])
    assert pickle.loads(pickle.dumps(plan)).model == plan.model


def test_nodes_at_or_past_best_keep_their_rate_and_are_not_charged():
    plan = ew.spend(STAR.replace(infection=[1, 0.25, 0.1, 0]), {"infection": 3}, **BOTH)
    assert plan.model.infection.tolist() == [0.25, 0.25, 0.1, 0]
    assert plan.cost == 3


def test_equal_shares_reach_the_reference_values():
    club = ew.SwitchingSIS.karate(0, 0.05)
    club = club.replace(infection=club.threshold())
    levers = {"infection": Lever(0.8 * club.infection, 0.5, 0.1), "recovery": Lever(0.06, 0.5, 0.1)}
    rates = [ew.rule_of_thumb(club, "equal", budget, **levers).growth_rate for budget in (17, 99)]
    assert rates == pytest.approx([-0.0123889, -0.0230628], abs=1e-7)
    cutting = ew.LinkCuttingSIS(nx.karate_club_graph(), 0.18, 1, 0.5, 2)
    plan = ew.rule_of_thumb(cutting, "equal", 17, cutting=Lever(1.5, pole=150))
    assert plan.growth_rate == pytest.approx(-0.100194, abs=1e-6)


def test_money_above_a_cap_is_passed_on():
    plan = ew.rule_of_thumb(STAR, "equal", 12, **BOTH)
    assert plan.spending["infection"] == pytest.approx([2] * 4)
    assert plan.spending["recovery"] == pytest.approx([1] * 4)
    crowd = ew.Distancing([0.8, 0.2, 0.1, 0], 1, 0.5, 0.5)
    for budget, money in (1.1, [0.8, 0.2, 0.1, 0]), (2.5, [1, 1, 0.5, 0]), (3.5, [1, 1, 1, 0.5]):
        plan = ew.rule_of_thumb(crowd, "activity", budget, acceptance=Lever(0.5))
        assert plan.spending["acceptance"] == pytest.approx(money)


@given(st.lists(st.floats(0, 1), min_size=2, max_size=9), st.floats(0, 20))
def test_a_rule_spends_all_that_it_can_and_never_more(activity, budget):
    levers = {"adaptation": Lever(0.5, 0.3), "acceptance": Lever(0.5, 0.7)}
    plan = ew.rule_of_thumb(ew.Distancing(activity, 1, 0.5, 0.5), "activity", budget, **levers)
    assert plan.cost <= budget
    assert plan.cost == pytest.approx(min(budget, len(activity)))
    assert all(plan.spending[name].max() <= lever.price for name, lever in levers.items())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ew.spend(STAR, [1, 1, 1, 1], **BOTH), "spending must be a dict"),
        (lambda: ew.spend(STAR, {"cutting": 1}, **BOTH), "spending names 'cutting'"),
        (lambda: ew.spend(STAR, {"recovery": {"z": 1}}, **BOTH), "names \\['z'\\]"),
        (lambda: ew.spend(STAR, {"recovery": [1, 1]}, **BOTH), "2 values for 4 nodes"),
        (lambda: ew.spend(STAR, {"recovery": 1.5}, **BOTH), "holds 1.5"),
        (lambda: ew.spend(STAR, {"recovery": -1}, **BOTH), "at least 0"),
        (lambda: ew.rule_of_thumb(STAR, "activity", 1, **BOTH), "'equal', 'degree'"),
        (lambda: ew.rule_of_thumb(STAR, "equal", -1, **BOTH), "budget must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_cvxpy_is_not_loaded_until_a_program_is_solved():
    code = """
import sys, epiwidgets as ew
model, lever = ew.StaticSIS([[0, 1], [1, 0]], 1, 1), ew.Lever(2)
ew.rule_of_thumb(model, "equal", 1, recovery=lever), ew.allocate(model, 0, recovery=lever)
assert "cvxpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)
