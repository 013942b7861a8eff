import networkx as nx
import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.widgets import blinking_links as explore
from epiwidgets.widgets._slides import current_explorers
from epiwidgets.widgets.blinking_links import _averaging

CLUB_EIGENVALUE = 6.725698


def test_speed_changes_the_rates_but_not_the_presence():
    explorer = explore.BlinkingClub().set(speed=100)
    assert explorer.model.links == ew.LinkProcess.on_off(25, 75)
    assert "Of the 34 nodes, 34 are infected in some frame" in explorer.summary
    assert explorer._movie.history.infected.any(axis=0).all()
    assert not explorer.set(speed=0.01)._movie.history.infected.any(axis=0).all()


def test_the_diary_marks_each_contact_of_the_film_and_whether_it_is_risky():
    explorer = explore.BlinkingClub()
    history, diary = explorer._movie.history, explorer._diary
    friends = [*explorer.model.graph[33]][:8][::-1]
    middles = (history.time[1:] + history.time[:-1]) / 2
    for risky, strokes in enumerate([diary._harmless, diary._risky]):
        bars = list(zip(strokes.y[::3], strokes.x[::3], strokes.x[1::3], strict=True))
        marked = {(friends[int(row)], t) for row, a, b in bars for t in middles if a < t < b}
        assert marked
        assert marked == {
            (friend, t)
            for t, links, ill in zip(middles, history.links, history.infected, strict=False)
            for friend in friends
            if [friend, 33] in links.tolist() and (ill[friend] != ill[33]) == risky
        }


def test_slow_links_break_through_the_averaged_ceiling_and_fast_ones_do_not():
    prediction = explore.predict_ceiling()
    assert prediction.answer == "Yes, if links are slow"
    explorer = prediction.explorer
    assert explorer.model.infection == pytest.approx(0.5 / (0.03 * CLUB_EIGENVALUE))
    mean, ceiling = explorer._mean, explorer._predicted
    assert ceiling.y == pytest.approx(np.exp(-0.5 * ceiling.x))
    assert mean.y[20] < ceiling.y[20] / 2
    assert mean.y[-1] > 10 * ceiling.y[-1]
    assert (explorer._rates.y > -0.5).tolist() == [True, True, False, False, False]
    assert f"{explorer._rates.y[0]:.2f} ±".replace("-", "−") in explorer.summary
    explorer.set("Fast links")
    assert (mean.y <= ceiling.y)[:50].all()
    assert "too hopeful" not in explorer.summary
    assert explorer.set("Present half the time")._rates.y == pytest.approx(-0.55, abs=0.12)


@pytest.mark.parametrize(
    ("slope", "verdict"),
    [(-0.4, "too hopeful"), (-0.47, "too close"), (-0.53, "too close"), (-0.6, "cautious")],
)
def test_no_verdict_within_the_sampling_error(monkeypatch, slope, verdict):
    monkeypatch.setattr(_averaging, "measured_decay", lambda runs: (slope, 0.05))
    assert verdict in explore.AveragedNetwork().summary


def test_the_proven_region_ends_where_the_growth_rate_meets_the_margin():
    prediction = explore.predict_reach()
    assert prediction.answer == 0.74
    explorer = prediction.explorer
    growth, tau = explorer._averaged, explorer._tau
    assert growth.y == pytest.approx(growth.x - 1)
    drawn = np.isfinite(tau.y)
    meeting = np.interp(0, (growth.y - tau.y)[drawn], growth.x[drawn])
    assert explorer._proven.x.max() == pytest.approx(meeting, abs=1e-3)
    assert "must die out" in explorer.summary
    assert "silent" in explorer.set("Silent in the crowd").summary
    assert explorer._snapshots.y == pytest.approx(-0.1, abs=0.03)
    assert "reaches 53%" in explorer.set(network="crowd of 20").summary
    assert "reaches 9%" in explorer.set("Silent in the club").summary
    assert explorer.model.growth_rate() < 0 < explorer._snapshots.y.min()


def test_heavy_tails_keep_the_average_and_shrink_the_outbreak():
    prediction = explore.predict_bursts()
    assert prediction.answer == "Smaller"
    explorer = prediction.explorer
    assert explorer.model.growth_rate() == pytest.approx(2 * 0.2 * CLUB_EIGENVALUE - 1)
    plain, heavy = explorer._curves
    assert heavy.y[-10:].mean() < 0.8 * plain.y[-10:].mean()
    explorer.set(decades=0)
    assert heavy.y == pytest.approx(plain.y)
    assert explorer._survival.y == pytest.approx(np.exp(-explorer._survival.x), abs=1e-8)


def test_fig_6_leans_toward_the_antidote():
    prediction = explore.predict_split()
    assert prediction.answer == 11.7
    explorer = prediction.explorer
    assert np.log(explorer._best.y[-1]) / 200 == pytest.approx(-0.0299988, abs=1e-6)
    spent = explorer.to_frame().dropna(subset="node").groupby("plot")["value"].sum()
    assert spent["Vaccine"] + spent["Antidote"] == pytest.approx(17)
    assert spent["Antidote"] > 2 * spent["Vaccine"]
    assert "certificate is silent" in explorer.summary


@pytest.mark.parametrize("name", current_explorers(explore))
def test_a_model_with_names_and_uneven_rates(name):
    links = {("a", "b"): ew.LinkProcess.on_off(1, 2), ("b", "c"): ew.LinkProcess.heavy_tailed(1, 1)}
    graph = nx.Graph(list(links))
    graph.add_node("alone")
    explorer = getattr(explore, name)(ew.EdgeMarkovSIS(graph, links, [1, 2, 1, 1], [2, 3, 1, 2]))
    assert "cannot be shown" not in explorer.summary
    assert explorer.model.nodes == ("a", "b", "c", "alone")
    assert "Fig. 6" not in explorer.presets


def test_a_large_outbreak_stays_in_the_picture():
    crowd = ew.EdgeMarkovSIS(nx.complete_graph(12), ew.LinkProcess.on_off(1, 1), 3, 1)
    plain = explore.HeavyTails(crowd)._curves[0]
    assert 0.6 < plain.y.max() <= plain.plot.y.scale.max


def test_the_first_link_does_not_speak_for_the_others():
    links = {(0, 1): ew.LinkProcess.on_off(1, 1), (1, 2): ew.LinkProcess.on_off(1, 9)}
    explorer = explore.HeavyTails(ew.EdgeMarkovSIS(nx.path_graph(3), links, 1, 1))
    assert explorer.summary.startswith("Each link is present equally often")
