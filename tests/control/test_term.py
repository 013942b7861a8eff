"""A school term: its simulator against exact answers, its budget, and its fixed past."""

import math
import pickle

import numpy as np
import pytest

import epiwidgets as ew

DAY = 86400
FLU = ew.Disease(latent=48, immunity=math.inf)
SCHOOL = ew.Replay(ew.datasets.school(), "1h", 0.08, 1 / 72, disease=FLU)
TERM = ew.Term(SCHOOL)


def always(cases, closed):
    return True


def pair(infection=0.3, recovery=0.2, **options):
    """Two pupils in different classes who meet once a day, of whom one is ill at first."""
    contacts = ew.Contacts([0], [("a-1", "b-1")]).observed(0, DAY)
    model = ew.Replay(contacts, DAY, infection, recovery, disease="SIR")
    return ew.Term(model, **{"days": 6, "unnoticed": 0, "first_cases": 1} | options)


def assert_chance(happened, chance):
    assert abs(happened.mean() - chance) < 4 * math.sqrt(chance * (1 - chance) / len(happened))


@pytest.mark.parametrize("days_closed", [(), (0, 1), (1, 3, 4)])
def test_a_closure_stops_contacts_while_the_illness_goes_on(days_closed):
    played = pair().play(lambda cases, _: [len(cases) in days_closed, False], runs=4000, seed=1)
    open_days = [day for day in range(6) if day not in days_closed]
    exact = sum(0.8**day * 0.7**tries * 0.3 for tries, day in enumerate(open_days))
    assert_chance(played.cases == 2, exact)
    assert set(played.days_lost) == set(played.spent) == {len(days_closed)}


def test_a_vaccine_works_after_its_delay_and_only_for_some():
    term = pair(vaccine_delay=2, vaccine_efficacy=0.6)
    played = term.play(vaccinate=always, runs=4000, seed=1)
    on_day = 0.3 * 0.56 ** np.arange(6)
    assert_chance(played.cases == 2, on_day[:2].sum() + 0.4 * on_day[2:].sum())
    assert set(played.spent) == {20}


def test_left_alone_it_is_the_replay():
    played = TERM.play(runs=300, seed=1, until=21)
    runs = SCHOOL.simulate(21 * 24, runs=300, initial=4 / 300, seed=2)
    for day in 1, 5, 7, 21:
        ours = played.new_cases[:, :day].sum(axis=(1, 2))
        theirs = 300 * (runs.prevalence + runs.recovered)[:, 24 * day]
        assert abs(ours.mean() - theirs.mean()) < 4 * math.sqrt((ours.var() + theirs.var()) / 300)


@pytest.mark.parametrize("seed", range(4))
def test_no_order_changes_the_days_before_it(seed):
    day = 9 + 3 * seed

    def from_then(cases, closed):
        return len(cases) >= day

    alone = TERM.play(runs=3, seed=seed).new_cases
    for policy in {"close": from_then}, {"vaccinate": from_then}:
        acted = TERM.play(**policy, runs=3, seed=seed).new_cases
        assert np.array_equal(acted[:, :day], alone[:, :day])
        assert not np.array_equal(acted, alone)
    assert np.array_equal(TERM.play(runs=3, seed=seed, until=day).new_cases, alone[:, :day])


def test_runs_share_an_opening_and_then_part():
    game = TERM.play(seed=5, opening=3).new_cases
    reruns = TERM.play(runs=20, seed=6, opening=3).new_cases
    assert (reruns[:, :7] == game[:, :7]).all()
    assert len({run.tobytes() for run in reruns}) == 20


def test_the_budget_pays_for_school_days_only_and_is_never_passed():
    played = TERM.replace(budget=66).play(always, seed=1)
    assert played.closed[0, :16].sum(axis=1).tolist() == [0] * 7 + [12] * 7 + [6, 0]
    assert (played.spent[0], played.days_lost[0]) == (66, 66 * 25)
    both = TERM.replace(budget=25).play(always, always, seed=1)
    assert (both.vaccinated.sum(), both.days_lost[0], both.spent[0]) == (2, 5 * 25, 25)


def test_a_policy_sees_the_past_and_cannot_edit_it():
    seen = []

    def watch(cases, closed):
        seen.append(cases.copy())
        with pytest.raises(ValueError, match="read-only"):
            cases[0] = 0
        return False

    played = TERM.play(watch, seed=1, until=10)
    assert [len(cases) for cases in seen] == [7, 8, 9]
    assert np.array_equal(seen[-1], played.new_cases[0, :9])


def test_any_recording_with_classes_will_do_and_a_term_is_a_value():
    contacts = ew.Contacts([10, 50, DAY + 5], [(1, 2), (2, 3), (3, 1)]).observed(0, 3 * DAY)
    model = ew.Replay(contacts, 20, 0.5, 1e-4, disease="SIR")
    term = ew.Term(model, {3: "ward", 1: "office", 2: "ward"}, days=6, unnoticed=0, first_cases=1)
    assert (term.names, term.sizes.tolist()) == (("office", "ward"), [1, 2])
    assert term.play(lambda *_: [False, True], seed=1).days_lost[0] == 4 * 2
    assert pickle.loads(pickle.dumps(term)) == term
    with pytest.raises(ew.InputError, match="give classes="):
        ew.Term(model)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ew.Term(SCHOOL.replace(disease="SIS")), "lasting immunity"),
        (lambda: ew.Term(SCHOOL.replace(step=7000)), "whole number of steps"),
        (lambda: ew.Term(SCHOOL, {"1A-01": "1A"}), "lacks"),
        (lambda: ew.Term(SCHOOL, ["1A"]), "must be a dict"),
        (lambda: ew.Term(SCHOOL, budget=-1), "budget"),
        (lambda: TERM.play(close=["1A"]), "must be a function"),
        (lambda: TERM.play(lambda *_: None), "True or False"),
        (lambda: TERM.play(lambda *_: [True, False]), "each of the 12 classes"),
        (lambda: TERM.play(runs=10**6), "fewer runs"),
        (lambda: TERM.play(until=85), "until"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ew.InputError, match=words):
        call()
