import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import epiwidgets as ew

HUB = ew.Distancing([1] + [0.05] * 5, 1, 0.3, 0.9, acceptance=[0.01] + [1] * 5)
FIVE = ew.Distancing([0.5, 0.4, 0.3, 0.2, 0.1], 2, 0.3, 0.6, [0.9, 0.8, 0.7, 0.6, 0.5], 0.7)


def runs_of(*rows, n=1000, recovered=None):
    return ew.Runs(np.arange(len(rows[0]), dtype=float), np.array(rows, float), n, recovered)


def test_summaries_count_the_runs_that_died_out():
    runs = runs_of([0.5, 0.2, 0, 0], [0.5, 0.4, 0.6, 0.8])
    assert runs.mean == pytest.approx([0.5, 0.3, 0.3, 0.4])
    assert runs.endemic_level() == pytest.approx(0.4)
    low, high = runs.band(0.5)
    assert (low[-1], high[-1]) == pytest.approx((0.2, 0.6))


def test_frame_has_a_row_for_each_run_and_time():
    frame = runs_of([0.1, 0.2], [0.3, 0.4], recovered=np.array([[0, 0.5], [0, 0.6]])).to_frame()
    assert list(frame) == ["run", "time", "prevalence", "recovered"]
    assert frame.iloc[3].tolist() == [1, 1, 0.4, 0.6]
    assert len(frame) == 4


@pytest.mark.parametrize("rate", [-0.7, 0, 0.2])
def test_decay_rate_of_an_exponential_is_per_unit_of_time(rate):
    time = np.linspace(0, 8, 33)
    runs = ew.Runs(time, np.tile(0.1 * np.exp(rate * time), (3, 1)), 10**6)
    assert runs.decay_rate() == pytest.approx(rate, abs=1e-12)
    assert runs.decay_error() == pytest.approx(0, abs=1e-12)


def test_decay_rate_ignores_the_start_and_the_last_few_cases():
    runs = runs_of([1, 0.9, 0.8, 0.4, 0.2, 0.1, 0.05, 0.001, 0.001, 0])
    assert runs.decay_rate() == pytest.approx(math.log(0.5))


def test_a_single_step_is_enough_for_a_rate():
    assert runs_of([0.8, 0.2]).decay_rate() == pytest.approx(math.log(0.25))


@pytest.mark.parametrize(
    ("model", "initial", "size"),
    [(FIVE, 1.0, 200), (FIVE, 1.0, 2000), (FIVE, [4], 2000), (HUB, 1.0, 2000)],
)
def test_two_errors_cover_the_exact_decay(model, initial, size):
    pooled = model.simulate(15, 150 * size, initial, seed=1)
    studies = [ew.Runs(pooled.time, part, pooled.n) for part in np.split(pooled.prevalence, 150)]
    misses = np.array([study.decay_rate() for study in studies]) - math.log(model.exact_decay())
    errors = np.array([study.decay_error() for study in studies])
    assert abs(misses.mean()) < misses.std() / 2
    assert errors.mean() == pytest.approx(misses.std(), rel=0.25)
    assert np.mean(abs(misses) < 2 * errors) > 0.85


def test_first_step_is_left_out_of_a_very_short_epidemic():
    # That step alone would give log(0.1), since nobody is left to infect at first.
    rates = [HUB.simulate(10, 200, 1.0, seed=seed).decay_rate() for seed in range(40)]
    assert np.mean(rates) == pytest.approx(math.log(HUB.exact_decay()), abs=0.3)


def test_too_little_to_go_on_is_refused():
    for row in ([0, 0, 0], [1, 0, 0], [1]):
        with pytest.raises(ew.InputError, match="too few cases"):
            runs_of(row).decay_rate()
    with pytest.raises(ew.InputError, match="simulate more runs"):
        runs_of([1, 0.5, 0.25]).decay_error()


def test_plots_show_each_state_and_overlay_in_different_colors():
    model = ew.ActivityDriven([0.3] * 200, 2, 0.5, 0.1, disease=ew.Disease(3, 30))
    runs, theory, history = model.simulate(50, 9, 0.1), model.mean_field(50), model.history(50, 0.1)
    ax = Figure().subplots()
    assert history.plot(theory.plot(runs.plot(ax))) is ax
    expected = [runs.mean, runs.exposed.mean(axis=0), runs.recovered.mean(axis=0)]
    expected += [theory.prevalence, theory.exposed, theory.recovered]
    expected += [each.mean(axis=1) for each in (history.infected, history.exposed, history.immune)]
    np.testing.assert_array_equal([line.get_ydata() for line in ax.lines], expected)
    assert len({(line.get_color(), line.get_linestyle()) for line in ax.lines}) == 9
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == runs.band()[1].max()
    assert list(runs.to_frame()) == ["run", "time", "prevalence", "recovered", "exposed"]
