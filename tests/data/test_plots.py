import pytest
from matplotlib.figure import Figure

from epiwidgets import Contacts, Series


@pytest.fixture
def ax():
    return Figure().subplots()


def test_contacts_are_counted_in_each_step_of_their_span(ax):
    contacts = Contacts([1, 2], ["ab", "bc"], end=[4, 3]).observed(0, 6)
    assert contacts.plot(ax) is ax
    assert ax.lines[0].get_xdata().tolist() == list(range(7))
    assert ax.lines[0].get_ydata()[:-1].tolist() == [0, 1, 2, 1, 0, 0]


def test_dates_are_drawn_as_days(ax):
    Contacts(["2004-06-01 12:00", "2004-06-01 12:10", "2004-06-05 12:00"], ["ab"] * 3).plot(ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("days from 2004-06-01", "contacts in an hour")
    assert ax.lines[0].get_xydata()[0].tolist() == [0.5, 2]


def test_a_series_is_drawn_as_shares_if_it_has_them(ax):
    assert Series([7, 0], [0.2, 0.1], [20, 10]).plot(ax) is ax
    assert ax.lines[0].get_xydata().tolist() == [[0, 0.1], [7, 0.2]]
