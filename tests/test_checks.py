"""Labels, masks and units are never dropped silently."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import epiwidgets as ew
from epiwidgets import _checks

PATH = nx.path_graph("abc")


def test_rates_in_a_series_go_by_label():
    model = ew.StaticSIS(PATH, 1, pd.Series({"c": 3, "a": 1, "b": 2}))
    assert model.recovery.tolist() == [1, 2, 3]


def test_two_series_pair_up_by_label():
    activity, shares = pd.Series({"shy": 0.2, "busy": 2}), pd.Series({"busy": 0.1, "shy": 0.9})
    assert ew.ActivityClasses(activity, shares, 1, 1).shares.tolist() == [0.9, 0.1]
    assert ew.ActivityClasses([0.2, 2], shares, 1, 1).shares.tolist() == [0.1, 0.9]


@pytest.mark.parametrize(("labels", "wanted"), [([2, 0, 1], [6, 7, 5]), ([9, 0, 1], [5, 6, 7])])
def test_a_series_follows_numbered_nodes_if_it_names_them(labels, wanted):
    assert list(_checks.in_order("a", pd.Series([5, 6, 7], labels), like=range(3))) == wanted


@pytest.mark.parametrize(
    ("recovery", "message"),
    [
        (pd.Series([1, 2, 3, 4], list("abca")), r"several values for \['a'\]"),
        (pd.Series([1, 2, 3]), "a plain list in the order of the nodes"),
        (pd.DataFrame({"rate": [1, 2, 3]}, list("abc")), r"one of its columns, \['rate'\]"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), r"recovery\[1\] is nan"),
        (np.timedelta64(5, "ns"), "recovery must be a finite number"),
        (10**400, "recovery must be a finite number"),
    ],
    ids=["repeated", "unlabeled", "table", "masked", "time", "huge"],
)
def test_what_has_no_sure_meaning_is_refused(recovery, message):
    with pytest.raises(ew.InputError, match=message):
        ew.StaticSIS(PATH, 1, recovery)
