import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epiwidgets import Contacts, InputError

ROWS = st.lists(
    st.tuples(st.integers(-20, 60), st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=40
).filter(lambda rows: any(i != j for _, i, j in rows))


def made(rows):
    return Contacts([row[0] for row in rows], [row[1:] for row in rows])


def listed(contacts):
    return {
        (time, frozenset(contacts.nodes[end] for end in pair))
        for time, pair in zip(contacts.time, contacts.pairs, strict=True)
    }


def by_step(contacts, step):
    starts, pairs = contacts.binned(step)
    return [list(map(tuple, part.tolist())) for part in np.split(pairs, starts[1:-1])]


@given(ROWS)
def test_a_value_whatever_the_order_and_direction_of_rows(rows):
    contacts = made(rows)
    assert listed(contacts) == {(t, frozenset((i, j))) for t, i, j in rows if i != j}
    assert len(contacts) == len(listed(contacts))
    assert (np.diff(contacts.time) >= 0).all()
    other = made([(t, j, i) for t, i, j in rows[::-1]] + rows[:1])
    assert other == contacts == pickle.loads(pickle.dumps(contacts))
    assert hash(other) == hash(contacts)
    assert contacts != made([*rows, (99, 0, 1)])


@given(ROWS, st.integers(1, 30))
def test_steps_activity_and_aggregate_match_plain_loops(rows, step):
    contacts = made(rows)
    rows = [
        (t, *sorted(map(contacts.nodes.index, pair))) for t, *pair in rows if len(set(pair)) > 1
    ]
    first, last = min(rows)[0], max(rows)[0]
    steps = [
        sorted({(i, j) for t, i, j in rows if start <= t < start + step})
        for start in range(first, last + 1, step)
    ]
    assert by_step(contacts, step) == steps
    busy = [[any(node in pair for pair in s) for s in steps] for node in range(len(contacts.nodes))]
    assert contacts.activity(step) == pytest.approx(np.mean(busy, axis=1))
    graph = contacts.aggregate()
    assert tuple(graph) == contacts.nodes
    assert {frozenset(link): times for *link, times in graph.edges(data="contacts")} == Counter(
        pair for _, pair in listed(contacts)
    )


@pytest.mark.parametrize("origin", [0, 1.7e9])
def test_a_contact_on_the_edge_of_a_step_opens_that_step(origin):
    contacts = Contacts(origin + np.arange(50) / 10, [(1, 2)] * 50)
    assert contacts.binned(0.1)[0].tolist() == list(range(51))


def test_it_cannot_be_changed():
    contacts = made([(0, 1, 2)])
    with pytest.raises(AttributeError):
        contacts.nodes = ()
    with pytest.raises(ValueError, match="read-only"):
        contacts.time[0] = 5


def test_nodes_of_any_kind_are_sorted_and_given_ones_keep_their_order():
    assert made([(0, "b", 10), (1, 9, "a")]).nodes == (9, 10, "a", "b")
    contacts = Contacts([0], [(2, 0)], nodes="zyx")
    assert contacts.nodes == ("z", "y", "x")
    assert contacts.activity(1).tolist() == [1, 0, 1]


def test_shuffling_stamps_keeps_the_network_and_the_rhythm():
    rng = np.random.default_rng(0)
    contacts = Contacts(rng.random(300), [rng.choice(9, 2, replace=False) for _ in range(300)])
    shuffled = contacts.shuffled(1)
    assert shuffled == contacts.shuffled(1) != contacts
    assert shuffled.time.tolist() == contacts.time.tolist()
    assert dict(shuffled.aggregate().edges) == dict(contacts.aggregate().edges)


@given(ROWS, st.sampled_from([0.7, 1, 5]), st.integers(0, 99))
def test_shuffling_steps_keeps_every_step_whole(rows, step, seed):
    contacts = made(rows)
    shuffled = contacts.shuffled(seed, step=step)
    assert sorted(by_step(shuffled, step)) == sorted(by_step(contacts, step))


def test_shuffling_steps_changes_their_order():
    contacts = made([(t, t, t + 1) for t in range(20)])
    assert by_step(contacts.shuffled(0, step=1), 1) != by_step(contacts, 1)


def test_parts_of_a_recording():
    contacts = made([(0, "a", "b"), (5, "b", "c"), (9, "c", "d")])
    early, late = contacts.between(end=5), contacts.between(start=5)
    assert early.nodes == late.nodes == contacts.nodes
    assert (early.time.tolist(), late.time.tolist()) == ([0], [5, 9])
    assert contacts.among(["d", "c", "b"]) == made([(5, "b", "c"), (9, "c", "d")])


def test_the_core_holds_the_busiest_nodes_and_is_never_without_a_contact():
    stars = [(0, hub, f"{hub}{leaf}") for hub in "ab" for leaf in range(4)]
    contacts = made([*stars, (1, "x", "y"), (2, "x", "y")])
    assert contacts.core(2).nodes == ("x", "y")
    assert contacts.core(4).nodes == ("a", "b", "x", "y")
    assert contacts.core(99) == contacts


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Contacts([], []), "time must be a non-empty"),
        (lambda: Contacts([np.nan], [(1, 2)]), "finite"),
        (lambda: Contacts([0, 1], [(1, 2)]), "1 rows for 2 times"),
        (lambda: Contacts([0], [(1, 2, 3)]), "rows of two nodes"),
        (lambda: Contacts([0], [(1, None)]), "None or NaN"),
        (lambda: Contacts([0], [(1, 1)]), "two nodes"),
        (lambda: Contacts([0], [(0, 2)], nodes="ab"), "positions in nodes"),
        (lambda: Contacts([0], [(0, 1)], nodes="aa"), "distinct"),
        (lambda: made([(0, 1, 2)]).binned(0), "step must be"),
        (lambda: made([(0, 1, 2), (1e9, 1, 2)]).binned(1), "use a step of at least"),
        (lambda: made([(0, 1, 2)]).between(start=1), "no contact lies"),
        (lambda: made([(0, 1, 2)]).among([1, 7]), r"names \[7\]"),
        (lambda: made([(0, 1, 2)]).among([1]), "no contact with each other"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
