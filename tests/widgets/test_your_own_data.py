import gzip
import warnings
from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.optimize import brentq

import epiwidgets as ew
from epiwidgets.widgets import your_own_data as explore
from epiwidgets.widgets.your_own_data._clock import halves
from epiwidgets.widgets.your_own_data._control import _illness_left

from .reading import drawn

_RNG = np.random.default_rng(0)
_ODDS = np.arange(1, 13) / 78
TIMES = np.append([0, 590], _RNG.integers(0, 600, 200))
PAIRS = np.array([_RNG.choice(12, 2, replace=False, p=_ODDS) for _ in TIMES])
REPLAY = ew.Replay(ew.Contacts(TIMES, PAIRS), 10, 0.5, 0.1)
STEPS = np.zeros((60, 12, 12))
STEPS[TIMES // 10, PAIRS[:, 0], PAIRS[:, 1]] = STEPS[TIMES // 10, PAIRS[:, 1], PAIRS[:, 0]] = 1


def growth(infection, recovery=0.1, steps=STEPS):
    product = np.eye(12)
    for adjacency in steps:
        product = (
            (1 - recovery) * np.eye(12) + np.reshape(infection, (-1, 1)) * adjacency
        ) @ product
    return np.log(np.abs(np.linalg.eigvals(product)).max()) / len(steps)


def rungs(explorer):
    return [points.x[0] for points in explorer._ladder.points]


def upload(rhythm, name, content):
    details = {"type": "", "size": len(content), "last_modified": datetime.now(UTC)}
    rhythm._picker.upload.value = [{"name": name, "content": memoryview(content), **details}]


def test_rhythm_draws_the_meetings_of_each_step_and_the_activities():
    rhythm = explore.Rhythm(REPLAY)
    assert rhythm._whole.y.tolist() == (STEPS.sum(axis=(1, 2)) / 2).tolist()
    activity = STEPS.any(axis=2).mean(axis=0)
    shares = [(activity >= level - 1e-12).mean() for level in rhythm._activity.x]
    assert rhythm._activity.y == pytest.approx(shares)
    assert rhythm.set(step=60.0).model.period == 10
    assert len(rhythm._whole.y) == 10


def test_an_upload_replaces_the_data_and_its_names_stay_text():
    rhythm = explore.Rhythm(REPLAY)
    upload(rhythm, "<b>.csv.gz", gzip.compress(b"t,i,j\n0,Ann,Bo\n7200,Bo,Cy"))
    assert rhythm.model.contacts == ew.Contacts([0, 7200], [("Ann", "Bo"), ("Bo", "Cy")])
    assert (rhythm.model.step, len(rhythm._whole.y)) == (60, 121)
    assert "&lt;b&gt;.csv.gz" in rhythm._picker._report.value
    rhythm._picker.menu.value = "student messages"
    assert (rhythm.model.contacts, rhythm.model.step) == (ew.datasets.messages(), 86_400)


def test_an_ambiguous_upload_is_mended_with_the_options_that_the_error_gives():
    rhythm = explore.Rhythm(REPLAY)
    upload(rhythm, "diary.csv", b"t,i,j\n01/02/2024,a,b\n01/03/2024,b,c")
    assert "dayfirst=True" in rhythm.summary
    assert "Still in use" in rhythm._picker._report.value
    rhythm._picker.options.value = "dayfirst=print(1)"
    assert "options must look like" in rhythm.summary
    assert rhythm.model == REPLAY
    rhythm._picker.options.value = "dayfirst=True"
    assert np.ptp(rhythm.model.contacts.time) == 29 * 86_400
    assert rhythm._error() is None


def test_the_options_for_one_upload_are_not_applied_to_the_next():
    rhythm = explore.Rhythm(REPLAY)
    upload(rhythm, "first.csv", b"i,j,t\n1,2,0\n2,3,50")
    rhythm._picker.options.value = "columns=(2, 0, 1)"
    upload(rhythm, "second.csv", b"t,i,j\n0,1,2\n70,2,3")
    assert rhythm.model.contacts == ew.Contacts([0, 70], [(1, 2), (2, 3)])


def test_the_four_thresholds_match_dense_matrices():
    recovery, activity = 0.05, STEPS.any(axis=2).mean(axis=0)
    critical_ratio = 2 * activity.mean() / (activity.mean() + np.sqrt(np.mean(activity**2)))
    assert rungs(explore.Thresholds(REPLAY).set(recovery=recovery)) == pytest.approx(
        [
            recovery / np.linalg.eigvalsh(STEPS.max(axis=0))[-1],
            recovery / np.linalg.eigvalsh(STEPS.mean(axis=0))[-1],
            recovery * critical_ratio / STEPS.sum(axis=2).mean(),
            brentq(growth, 1e-3, 1, args=(recovery,)),
        ]
    )


def test_a_long_illness_on_a_short_recording_has_died_out_far_below_its_threshold():
    contacts = ew.Contacts(range(50), [(t % 5, (t + 1) % 5) for t in range(50)])
    explorer = explore.Thresholds(ew.Replay(contacts, 1, 0.1, 0.01))
    late, threshold = explorer._late, rungs(explorer)[3]
    assert late.y[late.x < threshold / 4].max() < 0.005  # four playings would leave 0.99^200 = 0.13


def test_the_summaries_share_a_unit_where_nothing_is_forgotten():
    ring = [(node, (node + 1) % 9) for node in range(9)]
    model = ew.Replay(ew.Contacts(np.repeat(range(4), 9), ring * 4), 1, 0.5, 0.1)
    assert rungs(explore.Thresholds(model)) == pytest.approx([0.05] * 4)


def test_the_summaries_keep_immunity():
    immune = np.arange(12) > 8
    model, rest = REPLAY.replace(immune=immune), STEPS[:, :9, :9]
    assert 0.1 / model.aggregated().threshold() == pytest.approx(
        np.linalg.eigvalsh(rest.max(0))[-1]
    )
    assert 0.1 / model.averaged().threshold() == pytest.approx(np.linalg.eigvalsh(rest.mean(0))[-1])
    assert model.activity_driven().immune.tolist() == immune.tolist()


def test_on_the_messages_order_helps_the_disease_and_bursts_hinder_it():
    recorded, steps, stamps = rungs(explore.Shuffle())
    assert stamps < 0.8 * recorded < 0.5 * steps


def test_your_infection_chance_stays_in_view_far_above_the_thresholds():
    explorer = explore.Shuffle(REPLAY).set(recovery=0.02, infection=1.0)
    assert max(rungs(explorer)) < 0.5
    assert explorer._ladder.x.scale.max > 1


def test_an_epidemic_that_only_fades_is_not_said_to_peak():
    explorer = explore.Shuffle(REPLAY)
    assert "peaks at" in explorer.summary
    assert "never rises" in explorer.set(infection=0.01, recovery=0.5).summary


def test_a_small_group_is_told_how_many_whole_nodes_were_chosen():
    assert explore.Strategies(REPLAY).set(fraction=0.02).summary.startswith("With 0 of 12 nodes")


def test_the_stated_sampling_error_is_the_scatter_between_seeds():
    protected = ew.immunize(REPLAY, "targeted", 0.1)
    found = [
        _illness_left(
            protected.simulate(60, 100, 0.1, seed=seed), REPLAY.simulate(60, 100, 0.1, seed + 500)
        )
        for seed in range(200)
    ]
    left, errors = np.transpose(found)
    assert errors.mean() == pytest.approx(2 * left.std(), rel=0.2)
    assert "Sampling error" in explore.Strategies(REPLAY).summary


def test_without_hindsight_targeting_misses_those_who_turn_active_later():
    early = [(t, "early", f"e{t % 8}") for t in range(100)]
    late = [(t, "late", f"l{t % 8}") for t in range(100, 200)]
    rows = early + late
    model = ew.Replay(ew.Contacts([r[0] for r in rows], [r[1:] for r in rows]), 1, 1, 0.02)
    explorer = explore.Strategies(model).set(fraction=0.11)
    assert explorer._here.y[2] < 0.3
    assert explorer.set(knowledge="foresight")._here.y[2] > 0.9


def test_plans_spend_the_budget_and_are_judged_on_the_replay():
    explorer = explore.Plans(REPLAY).set(budget=0.2)
    lever = ew.Lever(best=0.05)
    spending = [np.zeros(12), np.full(12, 0.2), *(points.y for points in explorer._spent)]
    assert [money.sum() for money in spending[1:]] == pytest.approx([2.4] * 3, rel=1e-4)
    assert rungs(explorer) == pytest.approx([growth(lever.value(m, 0.5)) for m in spending])


@pytest.mark.parametrize("name", ["Rhythm", "Thresholds", "Shuffle", "Strategies", "Plans"])
@pytest.mark.parametrize(
    "contacts",
    [
        ew.Contacts([5], [("a", "b")]),
        ew.Contacts([0, 0.001, 0.5], [(1, 2), (3, 4), (1, 2)]),
        ew.Contacts([1.7e12, 1.7e12 + 9e8], [("<i>", "b"), ("b", "c")]),
    ],
    ids=["one contact", "tiny times", "milliseconds"],
)
def test_the_explorers_cope_with_a_meager_recording(name, contacts):
    rhythm = explore.Rhythm(REPLAY)
    rhythm._picker._sources["student messages"] = lambda: contacts
    rhythm._picker.menu.value = "student messages"
    assert rhythm.model.contacts == contacts
    explorer = getattr(explore, name)(rhythm.model)
    assert explorer._error() is None
    assert not {"nan", "inf"} & set(explorer.summary.replace(".", " ").split())


def test_the_opening_view_keeps_the_data_that_the_picker_shows():
    rhythm = explore.Rhythm(REPLAY)
    upload(rhythm, "two.csv", b"t,i,j\n0,Ann,Bo\n7200,Bo,Cy")
    loaded = rhythm.model
    assert rhythm.set(step=600.0).set("Opening view").model == loaded


def test_those_immune_beforehand_are_not_credited_to_the_probes():
    explorer = explore.Strategies(REPLAY.replace(immune=np.arange(12) < 4)).set(fraction=0)
    assert "probes name 0.0% of the nodes" in explorer.summary


def test_plans_say_that_they_keep_only_the_busiest_nodes():
    rng = np.random.default_rng(1)
    contacts = ew.Contacts(rng.integers(10, size=900), rng.integers(90, size=(900, 2)))
    explorer = explore.Plans(ew.Replay(contacts, 1, 0.3, 0.1))
    assert "contacts (80 nodes in place of 90)" in explorer._heading.value


def test_the_illness_keeps_its_length_when_the_step_or_the_data_change():
    rhythm = explore.Rhythm()
    assert rhythm.model.recovery == 0.1
    assert rhythm.set(step=3_600.0).model.recovery == pytest.approx(1 / 240)
    assert rhythm._whole.plot.x.label == "days from the start"
    assert rhythm._whole.x[48] == pytest.approx(2)
    upload(rhythm, "school.csv", b"t,i,j\n0,a,b\n110000,b,c")
    assert (rhythm.model.step, rhythm.model.recovery) == (600, pytest.approx(1 / 1_440))
    assert rhythm.set(illness=3_600, step=21_600.0).model.recovery == 1
    assert "shorter step" in rhythm.summary


def test_times_in_another_unit_become_seconds_for_that_file_only():
    rhythm = explore.Rhythm()
    upload(rhythm, "days.csv", b"start,end,i,j\n0,2,a,b\n30,100,b,c")
    assert "do its times count seconds?" in rhythm.summary
    rhythm._picker.unit.value = 86_400
    assert rhythm.model.contacts.end.tolist() == [2 * 86_400, 100 * 86_400]
    assert (rhythm.model.period, rhythm.model.recovery) == (100, pytest.approx(0.1))
    upload(rhythm, "seconds.csv", b"t,i,j\n0,a,b\n7200,b,c")
    assert rhythm.model.contacts.span == (0, 7_200)


def test_a_readers_warning_shows_once_in_the_explorer_as_text_and_its_option_settles_it():
    rhythm, content = explore.Rhythm(REPLAY), b"t,i,j\n0,1,2\n20,1,-1\n40,2,3"
    with pytest.warns(UserWarning, match="missing=") as caught:
        ew.read_contacts(content)
    advice = str(caught[0].message).split(": ", 1)[1][:15]
    with warnings.catch_warnings(record=True) as escaped:
        warnings.simplefilter("always", UserWarning)
        upload(rhythm, "<i>.csv", content)
    assert not [each for each in escaped if each.category is UserWarning]
    small_print, doubt = rhythm._picker._report.value.split('class="ew-doubt"')
    assert advice in doubt
    assert advice not in small_print
    assert "<i>" not in doubt
    rhythm._picker.options.value = "missing=[-1]"
    assert rhythm.model.nodes == (1, 2, 3)
    assert advice not in rhythm._picker._report.value


def test_a_recording_is_cut_after_whole_days_and_keeps_its_nights():
    hours = [24 * day + hour for day in range(5) for hour in range(8, 17)]
    week = ew.Contacts(3_600 * np.array(hours), [("a", "b")] * len(hours))
    model = ew.Replay(week.observed(0, "5 days"), "1h", 0.5, 0.1)
    assert [half.period for half in halves(model, 2.6 * 86_400)] == [72, 48]
    assert [half.period for half in halves(model, 0)] == [24, 96]
    with pytest.raises(ew.InputError, match="shorter step"):
        explore.PlanAhead(model.replace(step="7 days"))


def test_plans_are_made_on_one_half_and_judged_on_the_other():
    explorer = explore.PlanAhead(REPLAY).set(budget=0.1, reach=0.25, memory=5)
    recent = STEPS[25:30].max(axis=0).sum(axis=0)
    top = np.argsort(-recent, kind="stable")[:3]
    weights = {
        "your plan": np.isin(range(12), top) * recent,
        "equal shares": np.ones(12),
        "by activity": STEPS[:30].any(axis=2).sum(axis=0),
        "by degree": STEPS[:30].max(axis=0).sum(axis=0),
    }
    for name, weight in weights.items():
        doses, plan = 1.2 * weight / weight.sum(), explorer.board.plans[name]
        assert plan.spending["infection"] == pytest.approx(doses, abs=1e-6)
        rates = ew.Lever(best=0.05).value(doses, 0.5)
        assert plan.growth_rate == pytest.approx(growth(rates, steps=STEPS[30:]), abs=1e-6)
    for trial, steps in ("rehearsal", STEPS[:30]), ("hindsight", STEPS[30:]):
        plans = explorer.set(trial=trial).board.plans
        rates = {name: growth(plans[name].model.infection, steps=steps) for name in weights}
        assert plans["best plan"].growth_rate < min(rates.values())


def test_the_scoreboard_agrees_with_a_simulator_written_here():
    explorer, rng = explore.PlanAhead(REPLAY).set(budget=0.3), np.random.default_rng(0)
    for name in "no plan", "by degree":
        plan = explorer.board.plans[name]
        infection = getattr(plan, "model", plan).infection
        ill, shares = rng.permuted(np.tile(np.arange(12) < 1, (2_000, 1)), axis=1), []
        for step in range(120):
            caught = rng.random(ill.shape) > (1 - infection) ** (ill @ STEPS[30 + step % 30])
            ill = np.where(ill, rng.random(ill.shape) > 0.1, caught)
            shares.append(ill.mean())
        score = explorer.board.scores[name]
        assert score.mean == pytest.approx(np.mean(shares[60:]), abs=2 * score.error)
        curve = drawn(explorer, name, "Mean")
        assert curve.y.to_numpy()[61:].mean() == pytest.approx(score.mean)


def test_on_the_messages_the_best_plan_wins_only_on_weeks_that_it_has_seen():
    prediction = explore.predict_next_weeks()
    assert prediction.answer == "One"
    board = prediction.explorer.board

    def beats(winner, loser):
        first, second = board.scores[winner], board.scores[loser]
        return first.mean + first.error < second.mean - second.error

    assert beats("by degree", "best plan")
    averted = [1 - board.scores[name].mean / board.scores["no plan"].mean for name in board.scores]
    assert averted[-2:] == pytest.approx([0.76, 0.72], abs=0.005)
    assert drawn(prediction.explorer, "no plan", "Mean").y.iloc[-1] > 0.05
    prediction.explorer.set(reach=1.0, memory=7)
    assert beats("your plan", "by degree")
    prediction.explorer.set(trial="rehearsal")
    assert beats("best plan", "by degree")
