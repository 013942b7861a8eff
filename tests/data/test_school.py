import numpy as np
import pytest

import epiwidgets as ew


def test_pupils_have_two_neighbors_in_school_hours_and_none_otherwise():
    week = ew.datasets.school(classes=3, pupils=5)
    starts, pairs = week.binned(3600)
    assert len(starts) - 1 == 168
    for hour in range(168):
        now = pairs[starts[hour] : starts[hour + 1]]
        in_school = hour < 120 and 8 <= hour % 24 < 15
        assert set(np.bincount(now.ravel(), minlength=15)) == {2 * in_school}
        mixed = any(week.nodes[i][:2] != week.nodes[j][:2] for i, j in now)
        assert mixed == (in_school and hour % 24 == 12)


def test_it_says_that_it_is_made_up_and_follows_its_seed():
    assert "made up" in repr(ew.datasets.school())
    assert ew.datasets.school() == ew.datasets.school(seed=0) != ew.datasets.school(seed=1)
    with pytest.raises(ew.InputError, match="pupils"):
        ew.datasets.school(pupils=2)
