"""Contacts that last, the span of an observation, and dates as arguments."""

import datetime as dt
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epiwidgets import Contacts, InputError, Replay, Series

TWO = [("a", "b"), ("b", "c")]
ROWS = st.lists(
    st.tuples(
        st.integers(-9, 40), st.integers(0, 15), st.sampled_from([(0, 1), (1, 2), (0, 3), (2, 3)])
    ),
    min_size=1,
    max_size=12,
)


def made(rows, unit=1):
    time, length, pairs = zip(*rows, strict=True)
    return Contacts(np.multiply(time, unit), pairs, range(4), np.add(time, length) * unit)


def by_step(contacts, step):
    starts, pairs = contacts.binned(step)
    return [list(map(tuple, part.tolist())) for part in np.split(pairs, starts[1:-1])]


def by_hand(rows, start, end, step):
    """With whole times, a contact without a length is in the same steps as one of length 1."""
    return [
        sorted({p for t, d, p in rows if t < min(s + step, end) and t + max(d, 1) > s})
        for s in range(start, end, step)
    ]


def reach(rows):
    return min(rows)[0], max(t + max(d, 1) for t, d, _ in rows)


@given(ROWS, st.integers(1, 9), st.sampled_from([1, 0.1]))
def test_a_contact_is_in_each_step_that_it_overlaps(rows, step, unit):
    contacts, steps = made(rows, unit), by_hand(rows, *reach(rows), step)
    assert by_step(contacts, step * unit) == steps
    busy = [[any(node in pair for pair in s) for s in steps] for node in range(4)]
    assert contacts.activity(step * unit) == pytest.approx(np.mean(busy, axis=1))
    assert by_step(made(rows).observed(-10, 60), step) == by_hand(rows, -10, 60, step)
    assert contacts == made(rows[::-1], unit)


@given(ROWS, st.integers(-12, 50), st.integers(1, 40), st.integers(1, 5))
def test_between_cuts_contacts_and_never_widens(rows, start, length, step):
    first, last = reach(rows)
    steps = by_hand(rows, max(start, first), min(start + length, last), step)
    if any(steps):
        assert by_step(made(rows).between(start, start + length), step) == steps
    else:
        with pytest.raises(InputError, match="no contact lies"):
            made(rows).between(start, start + length)


@given(ROWS, st.sampled_from([0.7, 1, 4]), st.booleans())
def test_shuffling_keeps_steps_whole_and_the_span(rows, step, stated):
    contacts = made(rows).observed(-10, 60) if stated else made(rows)
    assert sorted(by_step(contacts.shuffled(1, step=step), step)) == sorted(by_step(contacts, step))
    assert contacts.shuffled(1).span == contacts.span


def test_a_stated_span_is_replayed_kept_and_part_of_the_value():
    bare = Contacts([3, 10], TWO)
    whole = bare.observed(0, 150)
    assert (bare.span, whole.span) == ((3, 10), (0, 150))
    assert [Replay(c, 1, 0.5, 0.1).period for c in (bare, whole)] == [8, 150]
    for part in whole.among("ab"), whole.core(2), whole.shuffled(1), whole.replace(time=[4, 9]):
        assert part.span == (0, 150)
    assert bare.among("ab").span == (3, 3)
    assert bare != whole == pickle.loads(pickle.dumps(whole))
    assert bare.between() == bare
    assert "observed from 0 to 150" in repr(whole)


def test_between_keeps_the_night():
    days = Contacts([9, 15, 33, 39], TWO * 2)
    assert len(by_step(days.between(start=16), 1)) == 24
    assert days.between(start=16).among("ab").span == (16, 39)
    assert days.observed(0, 48).between(24, 99).span == (24, 48)


def test_the_core_of_lasting_contacts_goes_by_time_in_contact():
    contacts = Contacts([0, 2, 0], ["ab", "ab", "cd"], end=[1, 3, 50])
    assert contacts.core(2).nodes == ("c", "d")


TEXTS = ["2004-06-01 10:00", "2004-06-01 12:00"]
DATES = pd.to_datetime(TEXTS)
TIMES = {
    "text": TEXTS,
    "words": ["1 June 2004 10:00", "June 1, 2004 12:00"],
    "series": pd.Series(DATES),
    "zoned": pd.Series(DATES.tz_localize("UTC").tz_convert("Asia/Tokyo")),
    "datetimes": list(DATES.to_pydatetime()),
    "periods": DATES.to_period("h"),
    "categories": pd.Series(DATES).astype("category"),
    **{unit: np.array(TEXTS, f"datetime64[{unit}]") for unit in ("m", "ns")},
}


@pytest.mark.parametrize("form", TIMES)
def test_dates_become_seconds(form):
    contacts = Contacts(TIMES[form], TWO)
    assert contacts.time.tolist() == [1_086_084_000, 1_086_091_200]
    assert Replay(contacts, 3600, 0.5, 0.1).period == 3
    assert contacts.between(end=TIMES[form][1]).time.tolist() == [1_086_084_000]
    assert len(by_step(contacts.observed(dt.date(2004, 6, 1), "2004-06-02"), "1h")) == 24
    assert Series(TIMES[form], [0.1, 0.2]).time == pytest.approx([0, 1 / 12])


@pytest.mark.parametrize(
    "hour",
    [
        *("1h", "60 mins", "1 hour", "01:00:00", "PT1H", dt.timedelta(hours=1), pd.Timedelta("1h")),
        *(np.timedelta64(1, "h"), np.timedelta64(3600 * 10**9, "ns"), pd.offsets.Hour()),
    ],
    ids=repr,
)
def test_lengths_of_time_become_seconds(hour):
    contacts = Contacts([0, 7200], TWO)
    assert contacts.binned(hour)[0].tolist() == [0, 1, 1, 2]
    assert contacts.shuffled(1, step=hour) == contacts
    assert contacts.between(end=hour).span == (0, 3600)
    assert Contacts([0], TWO[:1], end=[hour]).span == (0, 3600)


def test_long_contacts_in_short_steps_are_refused_before_they_are_cut():
    contacts = Contacts(np.zeros(99), [(0, k + 1) for k in range(99)], end=np.full(99, 5e6))
    tracemalloc.start()
    with pytest.raises(InputError, match=r"495,000,000, above the limit of 10,000,000.*at least"):
        contacts.binned(1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.observed(0, 10), "leaves out its own end"),
        (lambda c: c.observed(4, 20), "must hold all contacts"),
        (lambda c: c.observed(0, 20).replace(time=[5, 25]), "leave the stated span"),
        (lambda c: c.between(end="01/02/2004"), "a date like"),
        (lambda c: c.between(end="2004"), "a date like"),
        (lambda c: c.binned("60"), "length of time like"),
        (lambda c: c.binned("-1h"), "above 0"),
        (lambda c: c.binned("2004-06-01"), "length of time like"),
        (lambda c: c.binned(np.timedelta64(1, "M")), "length of time like"),
        (lambda c: c.replace(end=[4]), "1 values for 2 times"),
        (lambda c: c.replace(end=[4, 2]), r"end\[1\] is 2, before"),
        (lambda c: Contacts(DATES, TWO, end=["1h", "2h"]), r"time \+ duration"),
        (lambda c: Contacts([DATES[0], pd.NaT], TWO), r"time\[1\]"),
        (lambda c: Contacts([DATES[0], 5], TWO), r"time\[1\]"),
        (lambda c: Contacts([[1], [2, 3]], TWO), "time"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call(Contacts([3, 10], TWO))
