import itertools
import math
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import epiwidgets as ew
from epiwidgets.models.distancing._exact_chain import transition_matrix
from tests.exact import assert_agrees, step_law

FORMS = ("paper", "corrected", "relaxed")
HUB = ew.Distancing([1] + [0.05] * 5, 1, 0.3, 0.9, acceptance=[0.01] + [1] * 5)
FIVE = ew.Distancing([0.5, 0.4, 0.3, 0.2, 0.1], 2, 0.3, 0.6, [0.9, 0.8, 0.7, 0.6, 0.5], 0.7)
TOWN = ew.Distancing([0.5] * 5 + [0.005] * 245, 10, 0.5, 0.15, 1, [0.05] * 5 + [1] * 245)
UNEVEN = ew.Distancing([1, 0.7, 0.2, 0.5], 2, 0.6, 0.4, [0.5, 1, 0.3, 0.8], [0.1, 0.6, 1, 0.3])

chances = st.sampled_from([0.0, 1.0]) | st.floats(0.001, 1)


@st.composite
def small_models(draw, most=6):
    n = draw(st.integers(2, most))
    by_node = st.lists(chances, min_size=n, max_size=n)
    m = draw(st.just(n - 1) | st.integers(1, n - 1))
    return ew.Distancing(
        draw(by_node), m, draw(chances), draw(chances), draw(by_node), draw(by_node)
    )


def calls_of(model, state, node):
    """Steps 2 and 3 of Definition 2.3 for one node: (nodes it gets a link to, probability)."""
    n = len(state)
    adaptation, acceptance = np.full(n, model.adaptation), np.full(n, model.acceptance)
    active = model.activity[node] * (adaptation[node] if state[node] else 1)
    yield [], 1 - active
    rounds = list(itertools.combinations(set(range(n)) - {node}, model.m))
    for picks in rounds:
        welcome = np.array([acceptance[other] if state[other] else 1 for other in picks])
        for answers in itertools.product([False, True], repeat=model.m):
            chance = np.where(answers, welcome, 1 - welcome).prod()
            yield list(itertools.compress(picks, answers)), active * chance / len(rounds)


def link_law(model, state):
    """The law of the set of links that join a susceptible node to an infected one."""
    law = {frozenset(): 1.0}
    for node in range(len(state)):
        following = Counter()
        for hosts, chance in calls_of(model, state, node):
            made = {frozenset((node, host)) for host in hosts if state[host] != state[node]}
            for links, before in law.items():
                following[links | made] += before * chance
        law = following
    return law


def enumerated_chain(model):
    n = len(model.nodes)
    states = [tuple(number >> node & 1 for node in range(n)) for number in range(2**n)]
    matrix = np.zeros((2**n, 2**n))
    for row, state in enumerate(states):
        for links, chance in link_law(model, state).items():
            for after, odds in step_law(state, links, model.infection, model.recovery):
                matrix[row, states.index(after)] += chance * odds
    return matrix


@pytest.mark.parametrize(
    ("model", "exact", "bounds"),
    [
        (HUB, 0.240588, (0.181987, 0.282868, 0.283660)),
        (FIVE, 0.607872, (0.730467, 0.730467, 0.752350)),
    ],
)
def test_reference_decay(model, exact, bounds):
    assert model.exact_decay() == pytest.approx(exact, abs=5e-7)
    assert [model.decay_bound(form) for form in FORMS] == pytest.approx(bounds, abs=5e-7)


def test_reference_prevalence():
    assert FIVE.exact_prevalence(3).prevalence[3] == pytest.approx(0.127061, abs=5e-7)
    assert_agrees(FIVE.simulate(3, 100_000, 1.0, seed=1).prevalence[:, 3], 0.127061)


@pytest.mark.parametrize(
    ("quantile", "kappa"),
    [
        (lambda q: 0.01 * q, 0.0107732),
        (lambda q: (0.001**-1.8 - q * (0.001**-1.8 - 1)) ** (-1 / 1.8), 0.00557595),
    ],
)
def test_reference_kappa_without_spending(quantile, kappa):
    model = ew.Distancing(quantile((np.arange(250) + 0.5) / 250), 2, 0.8, 0.5)
    assert model.kappa() == pytest.approx(kappa, rel=5e-6)


def test_printed_bound_promises_extinction_where_the_epidemic_persists():
    assert TOWN.decay_bound("paper") == pytest.approx(0.987433, abs=5e-7)
    assert TOWN.decay_bound() == pytest.approx(1.254140, abs=5e-7)
    assert 250 * TOWN.simulate(500, 200, 1.0, seed=1).endemic_level() == pytest.approx(59, abs=2)


@given(small_models(most=4))
@example(UNEVEN)
@example(FIVE.replace(m=3, acceptance=[0.1, 0.9, 0.4, 1, 0]))
def test_chain_matches_an_enumeration_of_the_definition(model):
    np.testing.assert_allclose(transition_matrix(model), enumerated_chain(model), atol=1e-13)


@pytest.mark.parametrize("m", [1, 2, 3])
def test_simulator_matches_an_enumeration_of_the_definition(m):
    model = UNEVEN.replace(m=m)
    runs = model.simulate(3, 60_000, initial=[0, 3], seed=m)
    chain, infected = enumerated_chain(model), np.bitwise_count(np.arange(16))
    for step in (1, 3):  # the whole law of the count: its mean would miss dependence
        law = np.linalg.matrix_power(chain, step)[0b1001]
        for count in range(5):
            assert_agrees(runs.prevalence[:, step] == count / 4, law[infected == count].sum())


def test_exact_chain_of_eight_nodes_matches_the_simulator():
    rng = np.random.default_rng(8)
    model = ew.Distancing(rng.random(8), 3, 0.3, 0.5, rng.random(8), rng.random(8))
    assert transition_matrix(model).sum(axis=1) == pytest.approx(1, abs=1e-12)
    runs = model.simulate(40, 40_000, 1.0, seed=8)
    assert_agrees(runs.prevalence[:, 6], model.exact_prevalence(6).prevalence[6])
    assert abs(runs.decay_rate() - math.log(model.exact_decay())) < 4 * runs.decay_error()


def assert_ordered(model):
    assert model.exact_decay() <= model.decay_bound() + 1e-12
    assert model.decay_bound() <= model.decay_bound("relaxed") + 1e-12


@given(small_models())
def test_exact_is_below_corrected_is_below_relaxed(model):
    assert_ordered(model)


@given(small_models())
def test_prevalence_stays_under_its_ceiling(model):
    ceiling = model.prevalence_bound(8).prevalence
    assert (model.exact_prevalence(8).prevalence <= ceiling + 1e-12).all()
    assert (ceiling <= model.prevalence_bound(8, "relaxed").prevalence + 1e-12).all()


def test_printed_ceiling_is_broken_on_six_nodes():
    printed = HUB.prevalence_bound(20, "paper").prevalence
    assert printed[20] / printed[19] == pytest.approx(HUB.decay_bound("paper"), rel=1e-4)
    assert HUB.exact_prevalence(20).prevalence[20] > 10 * printed[20]


@pytest.mark.parametrize(("n", "m"), [(2, 1), (3, 1), (3, 2)])
def test_the_order_holds_at_the_corners(n, m):
    corners = list(itertools.product([0, 1], repeat=n))
    for activity in ([1] * n, [1] + [0] * (n - 1)):
        for adaptation, acceptance in itertools.product(corners, corners):
            for infection, recovery in [(1, 1), (1, 0), (0.01, 1)]:
                assert_ordered(
                    ew.Distancing(activity, m, infection, recovery, adaptation, acceptance)
                )


@given(small_models(), chances)
def test_printed_form_is_right_when_acceptance_is_uniform(model, acceptance):
    model = model.replace(acceptance=acceptance)
    assert model.decay_bound("paper") == pytest.approx(model.decay_bound(), abs=1e-12)


@given(small_models(), st.sampled_from(FORMS))
def test_two_by_two_matrix_gives_the_eigenvalue_of_the_full_one(model, form):
    leading = np.abs(np.linalg.eigvals(model.link_chances(form))).max()
    expected = 1 - model.recovery + model.infection * leading
    # A repeated eigenvalue is found only to the square root of the machine's precision.
    assert model.decay_bound(form) == pytest.approx(expected, abs=1e-7)


def test_link_chance_has_the_acceptance_of_the_infected_node():
    true = np.zeros((4, 4))
    for well, sick in itertools.permutations(range(4), 2):
        law = link_law(UNEVEN, [int(node == sick) for node in range(4)])
        true[well, sick] = sum(p for links, p in law.items() if frozenset((well, sick)) in links)
    pairs = ~np.eye(4, dtype=bool)
    assert UNEVEN.link_chances()[pairs] == pytest.approx(true[pairs])
    assert np.abs(UNEVEN.link_chances("paper") - true)[pairs].min() > 0.01


def test_paper_form_is_equation_24():
    a, chi, pi, pick = UNEVEN.activity, UNEVEN.adaptation, UNEVEN.acceptance, 2 / 3
    out, host, both = np.mean(a * chi), np.mean(a * pi), np.mean(a * a * chi * pi)
    trace = out + host - pick * both
    kappa = (trace + math.sqrt(trace**2 + 4 * (both - out * host))) / 2
    assert UNEVEN.kappa("paper") == pytest.approx(kappa)


def test_corollary_3_5_and_its_limit():
    first, second, pick = UNEVEN.activity.mean(), np.mean(UNEVEN.activity**2), 2 / 3
    root = math.sqrt(4 * second - 4 * pick * first * second + pick**2 * second**2)
    kappa = (2 * first - pick * second + root) / 2
    assert UNEVEN.bound_without_distancing() == pytest.approx(0.6 + kappa * pick * 4 * 0.6)
    crowd = UNEVEN.replace(activity=np.tile(UNEVEN.activity, 25_000), adaptation=1, acceptance=1)
    limit = 0.6 + 0.6 * 2 * (first + math.sqrt(second))
    assert crowd.bound_without_distancing() == pytest.approx(limit, rel=1e-4)


def test_corollary_3_4_is_reversed_for_equally_active_nodes():
    careful = [0.1] * 3 + [1] * 3
    together = ew.Distancing([0.4] * 6, 3, 0.3, 0.7, careful, careful)
    apart = together.replace(acceptance=careful[::-1])
    assert apart.decay_bound("paper") < together.decay_bound("paper")
    assert apart.decay_bound("relaxed") == pytest.approx(together.decay_bound("relaxed"))
    assert apart.decay_bound() > together.decay_bound()
    exact = apart.exact_decay(), together.exact_decay()
    assert exact == pytest.approx((0.6087, 0.5459), abs=5e-5)


@given(st.lists(st.tuples(chances, chances), min_size=2, max_size=8), chances)
def test_among_equally_active_nodes_matching_the_habits_is_best(habits, activity):
    adaptation, acceptance = np.transpose(habits)
    model = ew.Distancing([activity] * len(habits), 1, 0.5, 0.5, adaptation, acceptance)
    matched = model.replace(adaptation=np.sort(adaptation), acceptance=np.sort(acceptance))
    assert matched.kappa() <= model.kappa() + 1e-12
    assert matched.kappa("relaxed") == pytest.approx(model.kappa("relaxed"))
    assert matched.kappa("paper") >= model.kappa("paper") - 1e-12


@given(small_models())
def test_what_is_left_of_corollary_3_4(model):
    """With ⟨χa⟩ and ⟨πa⟩ fixed, the product ⟨χa²⟩⟨π⟩ takes the place of ⟨χπa²⟩."""
    a, chi, pi = model.activity, model.adaptation, model.acceptance
    out, host, coupling = np.mean(chi * a), np.mean(pi * a), np.mean(chi * a * a) * np.mean(pi)
    kappa = (out + host + math.sqrt((out - host) ** 2 + 4 * coupling)) / 2
    assert model.kappa("relaxed") == pytest.approx(kappa)


def test_maximum_over_time_does_not_estimate_the_decay():
    cases = 5 * FIVE.exact_prevalence(30).prevalence
    printed = np.log(cases[1:]) / np.arange(1, 31)
    assert printed.argmax() == 0
    assert printed.max() == pytest.approx(math.log(5 * 0.4))  # above 0, whatever the infection
    assert cases[30] / cases[29] == pytest.approx(FIVE.exact_decay())


@given(small_models())
def test_growth_rate_is_zero_at_the_threshold(model):
    if model.threshold() <= 1:
        assert model.replace(infection=model.threshold()).growth_rate() == pytest.approx(0)
    else:
        assert model.replace(infection=1).growth_rate() <= 0


def test_degenerate_settings():
    shut_in = FIVE.replace(adaptation=0, acceptance=0)
    assert shut_in.threshold() == math.inf
    assert shut_in.exact_decay() == pytest.approx(0.4)
    assert shut_in.growth_rate() == pytest.approx(math.log(0.4))
    assert shut_in.replace(recovery=1).growth_rate() == -math.inf
    assert shut_in.replace(recovery=1).exact_decay() == 0
    assert FIVE.replace(recovery=0).threshold() == 0
    assert FIVE.replace(recovery=0).exact_decay() == pytest.approx(1)
    assert FIVE.exact_prevalence(0).prevalence.tolist() == [1]


def test_is_a_value_and_takes_a_dict_by_node():
    assert pickle.loads(pickle.dumps(UNEVEN)) == UNEVEN
    assert UNEVEN.replace(acceptance={3: 0.3, 2: 1, 1: 0.6, 0: 0.1}) == UNEVEN


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FIVE.replace(adaptation=1.5), "adaptation .* from 0 to 1, not 1.5"),
        (lambda: FIVE.replace(acceptance=[1, 1]), "acceptance has 2 values for 5 nodes"),
        (lambda: FIVE.replace(m=5), "m must be a whole number from 1 to 4"),
        (lambda: FIVE.decay_bound("printed"), "form must be one of 'corrected'"),
        (lambda: FIVE.exact_prevalence(2.5), "duration"),
        (lambda: ew.Distancing([0.1] * 11, 1, 1, 1).exact_decay(), "is 11, above the limit of 10"),
        (lambda: ew.Distancing([0.1] * 5001, 1, 1, 1).link_chances(), "use bound_matrix"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ew.InputError, match=message):
        call()
