import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import epiwidgets as ew


def model(spreading, ss, si, ii, rate=200):
    return ew.Rewiring(200, 10, spreading / 10, 1, ss, si, ii, rate)


def levels(model):
    return [point.prevalence for point in model.equilibria()]


BISTABLE = model(7, 0.04, 0.5, 0.5)
chances = st.floats(0.01, 1)
models = st.builds(model, st.floats(0.1, 12), chances, chances, chances)


def drift(model, x):
    return model.infection * model.degree / 2 * model.link_shares(x)[..., 1] - model.recovery * x


def test_reference_equilibria():
    assert levels(BISTABLE) == pytest.approx([0, 0.620346, 0.770959], abs=1e-6)
    assert [point.stable for point in BISTABLE.equilibria()] == [True, False, True]
    assert BISTABLE.growth_rate() == pytest.approx(7 * 0.04 / 0.5 - 1)
    assert BISTABLE.threshold() == pytest.approx(1.25)


def test_the_two_examples_of_the_discussion():
    assert model(4, 0.2, 0.98, 0.2).phase() == "extinct"
    assert levels(model(4, 0.2, 0.98, 0.98)) == pytest.approx([0, 0.406095, 0.568264], abs=1e-6)


def test_figure_2_falls_further_than_its_caption_says():
    found = model(7, 0.5, 0.5, 0.5).phase_diagram(break_si=[0.5, 1]).level
    assert found == pytest.approx([0.857143, 0.765564], abs=1e-6)
    w = 2
    printed, mended = (np.roots([c * (1 - w), 2 * w - 9, 7 - w]).max() for c in (1, 2))
    assert (printed, mended) == pytest.approx((0.854, found[1]), abs=5e-4)


def test_figure_4_has_a_narrower_bistable_range_than_its_caption():
    assert BISTABLE.bistable_range("break_ss") == pytest.approx((0.037736, 0.071429), abs=1e-6)
    assert BISTABLE.phase_diagram(break_ss=[0.035, 0.075]).phase.tolist() == ["extinct", "endemic"]


def test_figure_1c_has_a_sliver_of_extinction():
    diagram = model(1, 0.95, 1, 0.95).phase_diagram(infection=[0.105, 0.106])
    assert diagram.phase.tolist() == ["extinct", "endemic"]


@given(st.floats(2.01, 20), chances)
def test_the_ranges_are_the_papers_regions(spreading, w):
    reference = model(spreading, w, w, w)
    ratios = np.divide(reference.bistable_range("break_si"), w)
    assert ratios == pytest.approx(
        [spreading, (spreading + math.hypot(spreading, spreading - 2)) / 2]
    )
    ratios = np.divide(reference.bistable_range("break_ss"), w)
    assert ratios == pytest.approx([4 / (4 + spreading**2), 1 / spreading])


@given(models, st.sampled_from(["break_ss", "break_si"]))
def test_the_ranges_agree_with_the_phases(model, control):
    values = np.geomspace(1.1e-4, 0.999, 500)
    low, high = model.bistable_range(control) or (0, 0)
    bistable = model.phase_diagram(**{control: values}).phase == "bistable"
    assert np.array_equal(bistable, (low < values) & (values < high))


@given(models)
def test_equilibria_are_where_the_drift_changes_sign(model):
    grid = np.linspace(1e-9, 1, 20_001)
    rising = drift(model, grid) > 0
    crossings = np.flatnonzero(np.diff(rising))
    zero, *others = model.equilibria()
    assert (zero.prevalence, zero.stable) == (0, not rising[0])
    assert [point.prevalence for point in others] == pytest.approx(grid[crossings], abs=1e-4)
    assert [point.stable for point in others] == rising[crossings].tolist()
    assert model.phase() == ("extinct", "endemic", "bistable")[len(others)]


@given(models)
def test_equilibria_are_roots_of_the_papers_cubic(model):
    ss, si, ii, spreading = model.break_ss, model.break_si, model.break_ii, 10 * model.infection
    cubic = [
        2 * ss * ii - si * ii - ss * si,
        2 * si * ii - (2 + spreading) * ss * ii,
        spreading * ss * ii - si * ii,
        0,
    ]
    assert np.polyval(cubic, levels(model)) == pytest.approx(0, abs=1e-12)


@given(models, st.floats(0, 1))
def test_the_shares_are_stationary_under_the_chain(model, x):
    chain, shares = model.link_chain(x), model.link_shares(x)
    assert chain.sum(axis=1) == pytest.approx(1)
    assert shares.sum() == pytest.approx(1)
    assert shares @ chain == pytest.approx(shares)


@given(models)
def test_nothing_grows_at_the_threshold(model):
    critical = model.replace(infection=model.threshold())
    assert critical.growth_rate() == pytest.approx(0, abs=1e-12)
    assert all(level > 1e-9 for level in levels(critical)[1:])
    assert drift(model, 1e-12) / 1e-12 == pytest.approx(model.growth_rate(), rel=1e-5, abs=1e-5)


def test_on_the_edges_of_the_bistable_range():
    fold, threshold = (BISTABLE.replace(break_ss=w) for w in BISTABLE.bistable_range("break_ss"))
    assert (fold.phase(), threshold.phase()) == ("extinct", "endemic")
    assert levels(fold) == pytest.approx([0, 5 / 7])
    assert [point.stable for point in fold.equilibria()] == [True, False]
    assert levels(threshold) == pytest.approx([0, 5 / 6])


def test_a_grid_agrees_with_its_cells():
    infections, chances = np.linspace(0, 1, 7), np.geomspace(0.01, 1, 9)
    diagram = BISTABLE.phase_diagram(infection=infections[:, None], break_ss=chances)
    for (row, column), phase in np.ndenumerate(diagram.phase):
        cell = BISTABLE.replace(infection=infections[row], break_ss=chances[column])
        assert phase == cell.phase()
        assert diagram.level[row, column] == levels(cell)[-1]
        tipping = levels(cell)[1] if phase == "bistable" else phase == "extinct"
        assert diagram.tipping[row, column] == tipping
    assert set(diagram.phase.ravel()) == {"extinct", "bistable", "endemic"}


def test_following_a_round_trip_agrees_with_the_mean_field():
    trip, level, expected = [0.1, 0.05, 0.03, 0.05, 0.07, 0.1, 0.05], 0.5, []
    for chance in trip:
        level = BISTABLE.replace(break_ss=chance).mean_field(900, max(level, 0.001)).prevalence[-1]
        expected.append(level)
    diagram = BISTABLE.phase_diagram(break_ss=trip)
    assert diagram.follow(0.5) == pytest.approx(expected, abs=1e-6)
    assert (diagram.follow(0.5) > 0).tolist() == [True, True, False, False, False, True, True]
    assert not diagram.follow(0.5, imported=0)[2:].any()


def test_equal_probabilities_give_logistic_growth():
    path = model(3, 0.3, 0.3, 0.3).mean_field(5, 0.01)
    assert path.prevalence == pytest.approx(2 / 3 / (1 + (200 / 3 - 1) * np.exp(-2 * path.time)))


def test_the_start_decides_in_the_bistable_phase():
    ends = [BISTABLE.mean_field(200, start).prevalence[-1] for start in (0.0, 0.61, 0.63, 1.0)]
    assert ends == pytest.approx([0, 0, 0.770959, 0.770959], abs=1e-6)
    assert BISTABLE.mean_field(1, range(50)).prevalence[0] == 0.25


@pytest.mark.parametrize(("rate", "level"), [(2, 0.844727), (200, 0.838957), (1e6, 0.771033)])
def test_reference_pair_levels(rate, level):
    path = BISTABLE.replace(rewiring_rate=rate).pair_approximation(200, 0.9)
    assert path.prevalence[-1] == pytest.approx(level, abs=1e-6)


@pytest.mark.parametrize("start", [0.3, 0.9, 1.0])
def test_the_pair_equations_tend_to_the_mean_field(start):
    pairs = BISTABLE.replace(rewiring_rate=1e8).pair_approximation(5, start)
    assert pairs.prevalence == pytest.approx(BISTABLE.mean_field(5, start).prevalence, abs=1e-4)
    assert pairs.link_shares[1:] == pytest.approx(
        BISTABLE.link_shares(pairs.prevalence[1:]), abs=1e-4
    )


def test_the_pair_equations_follow_a_large_simulation():
    large = ew.Rewiring(5000, 10, 0.3, 1, 0.2, 0.8, 0.4, 20)
    runs = large.simulate(6, 16, 0.2, seed=0)
    assert runs.mean == pytest.approx(large.pair_approximation(6, 0.2).prevalence, abs=0.02)
    assert runs.endemic_level() > large.mean_field(6, 0.2).prevalence[-1] + 0.1


def test_the_printed_pair_equations_leave_the_possible_range():
    k, beta = 10, 0.7

    def printed(_, state):  # (12) to (14) with alpha = 1, so that no link moves
        x, si, ii = state
        return (
            beta * k * si - x,
            2 * (2 * ii - x / k) + 2 * (k - 1) * beta * si * (1 + si / (1 - x)),
            2 * (ii + beta * si + beta * (k - 1) * si**2 / (1 - x)),
        )

    path = solve_ivp(printed, (0, 0.04), [0.5, 0.5, 0.25], rtol=1e-8)
    assert path.y[1:, -1].sum() > 1


def test_the_separation_bound_is_not_sufficient():
    large = BISTABLE.replace(n=500)
    assert large.separation_bound() == pytest.approx(1 / (10**2 / 500 + 1))
    # With alpha at 1/83 of the bound, outbreaks far below the tipping point still take off.
    runs = large.contact_process(10**6, alpha=0.01, runs=4, initial=0.1, seed=0)
    assert runs.prevalence[:, -1].min() > 0.7


@pytest.mark.parametrize("name", ["break_ss", "break_si", "break_ii", "recovery", "infection"])
@pytest.mark.parametrize("spreading", [1.5, 2, 7])
def test_a_zero_gives_the_limit_of_small_values(name, spreading):
    zero, small = (model(spreading, 0.3, 0.4, 0.5).replace(**{name: v}) for v in (0, 1e-9))
    assert levels(zero)[-1] == pytest.approx(levels(small)[-1], abs=1e-3)
    assert zero.link_shares([0, 0.3, 1]) == pytest.approx(small.link_shares([0, 0.3, 1]), abs=1e-6)
    assert 1 / (1 + zero.threshold()) == pytest.approx(1 / (1 + small.threshold()), abs=1e-6)
    for start in (0.0, 0.2, 1.0):
        paths = [each.mean_field(3, start).prevalence for each in (zero, small)]
        assert paths[0] == pytest.approx(paths[1], abs=1e-3)


def test_no_degenerate_setting_gives_nan():
    calls = [
        lambda m: [m.growth_rate(), m.threshold()],
        levels,
        lambda m: m.link_shares([0, 0.5, 1]),
        lambda m: [*(m.bistable_range("break_ss") or []), *(m.bistable_range("break_si") or [])],
        *(lambda m, x=x: m.mean_field(5, x).prevalence for x in (0.0, 0.5, 1.0)),
    ]
    for setting in itertools.product([0, 0.7], [0, 1], *[[0, 0.5]] * 3, [0, 50]):
        each = ew.Rewiring(20, 4, *setting)
        for start in (0.0, 0.5, 1.0):
            assert each.pair_approximation(5, start).link_shares.sum(axis=1) == pytest.approx(1)
        for call in calls:
            try:
                assert not np.isnan(call(each)).any()
            except ew.InputError:
                assert setting[2:5].count(0) > 1 or each.recovery == 0


def test_breaking_only_si_links_ends_every_epidemic():
    avoiding = model(50, 0, 1, 0)
    assert (avoiding.phase(), avoiding.growth_rate(), avoiding.threshold()) == (
        "extinct",
        -1,
        math.inf,
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: model(7, 0, 0, 0).phase(), "no fast-rewiring limit"),
        (lambda: model(7, 0, 1, 0).link_shares(0.5), "depend on the start"),
        (lambda: BISTABLE.replace(infection=0, recovery=0).equilibria(), "every prevalence"),
        (lambda: BISTABLE.link_shares([0.5, 2]), r"prevalence\[1\] is 2"),
        (lambda: BISTABLE.link_shares([[0.5], [0.1, 0.2]]), "prevalence"),
        (lambda: BISTABLE.phase_diagram().follow(0.5), "list of settings"),
        (lambda: BISTABLE.mean_field(1, 5), "ambiguous"),
        (lambda: BISTABLE.bistable_range("break_ii"), "'break_si', 'break_ss'"),
        (lambda: BISTABLE.phase_diagram(rewiring_rate=[1]), "not 'rewiring_rate'"),
        (lambda: BISTABLE.phase_diagram(infection=[1, 2], break_ss=[0, 0.5, 1]), "a column"),
        (
            lambda: BISTABLE.phase_diagram(infection=np.ones((2000, 1)), break_ss=np.ones(2000)),
            "coarser",
        ),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ew.InputError, match=message):
        call()
