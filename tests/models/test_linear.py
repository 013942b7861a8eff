"""Growth rates and thresholds of the network models, against dense eigenvalues and closed forms."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.linalg import eigh_tridiagonal
from scipy.sparse.csgraph import connected_components

import epiwidgets as ew
from epiwidgets.models._numerics.perron import leading_eigenvalue

CYCLE = np.array([[0, 1, 0], [0, 0, 2.0], [1, 0, 0]])


def dense_leading(matrix):
    """Block by block, since LAPACK finds a defective eigenvalue to a few digits only."""
    _, label = connected_components(matrix != 0, connection="strong")
    dense = matrix.toarray()
    blocks = (dense[np.ix_(label == each, label == each)] for each in set(label))
    return max(np.linalg.eigvals(block).real.max() for block in blocks)


def random_model(kind, seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 25))

    def graph():
        return nx.gnp_random_graph(n, min(1, rng.uniform(0, 4) / n), seed=int(rng.integers(1e6)))

    def rates(shape, zeros):
        spread = rng.choice([0, 1, 3])
        return 10 ** rng.uniform(-spread, spread, shape) * (rng.random(shape) >= rng.choice(zeros))

    infection, recovery, links = rates(n, [0, 0.3]), rates(n, [0, 0, 0, 0.1]), graph()
    if kind == "static":
        return ew.StaticSIS(links, infection, recovery)
    if kind == "blinking":
        processes = {link: ew.LinkProcess.on_off(*rates(2, [0.2])) for link in links.edges}
        return ew.EdgeMarkovSIS(links, processes, infection, recovery)
    if kind == "cutting":
        back = dict(zip(links.edges, rates(len(links.edges), [0, 0.3]), strict=True))
        return ew.LinkCuttingSIS(links, infection, recovery, rates(n, [0, 0.3]), back)
    count = rng.integers(1, 6)
    graphs = [links if rng.random() < 0.5 else graph() for _ in range(count)]
    switching = 10 ** rng.uniform(-9, 4) * rates((count, count), [0, 0.6])
    return ew.SwitchingSIS(graphs, switching, infection, recovery)


def assert_leading(model, value):
    matrix = model.matrix()
    assert value == pytest.approx(dense_leading(matrix), abs=1e-12 * abs(matrix).max())


@pytest.mark.parametrize("kind", ["static", "switching", "blinking", "cutting"])
@settings(max_examples=80)
@given(seed=st.integers(0, 2**32))
def test_any_small_model_agrees_with_dense_eigenvalues(kind, seed):
    model = random_model(kind, seed)
    assert_leading(model, model.growth_rate())
    if (threshold := model.threshold()) < math.inf:
        assert_leading(model.replace(infection=threshold), 0)
    else:
        assert model.replace(infection=1e6).growth_rate() == -np.min(model.recovery)


@pytest.mark.parametrize("speed", [1e-8, 1, 1e5])
def test_a_network_too_tangled_to_factor_agrees_with_dense_eigenvalues(speed):
    rng = np.random.default_rng(1)
    graphs = [nx.gnm_random_graph(170, 400, seed) for seed in range(3)]
    model = ew.SwitchingSIS(graphs, speed * CYCLE, rng.uniform(0, 1, 170), rng.uniform(1, 2, 170))
    assert_leading(model, model.growth_rate())
    assert_leading(model.replace(infection=model.threshold()), 0)


@pytest.mark.parametrize(
    ("build", "eigenvalue"),
    [
        (lambda: nx.cycle_graph(10_000), 2),
        (lambda: nx.path_graph(10_000), 2 * math.cos(math.pi / 10_001)),
        (lambda: nx.grid_2d_graph(100, 100), 4 * math.cos(math.pi / 101)),
        (lambda: nx.star_graph(10_000), 100),
        (lambda: nx.Graph((i, i + 5000) for i in range(5000)), 1),
        (
            lambda: nx.disjoint_union(nx.path_graph(10_000), nx.random_regular_graph(3, 600, 1)),
            3,
        ),
    ],
    ids=["ring", "path", "grid", "star", "pairs", "path and tangle"],
)
def test_large_graphs_with_known_spectra(build, eigenvalue):
    model = ew.StaticSIS(build(), 0.5, 1)
    assert model.growth_rate() == pytest.approx(0.5 * eigenvalue - 1, abs=1e-11)
    assert model.threshold() == pytest.approx(1 / eigenvalue, rel=1e-11)


@pytest.mark.parametrize("speed", [1e-6, 1e6])
def test_a_large_ring_that_blinks_as_a_whole(speed):
    rates = speed * np.array([[0, 2.0], [1, 0]])
    model = ew.SwitchingSIS([nx.cycle_graph(10_000), nx.Graph()], rates, 1, 1)
    one_node = rates.T - np.diag(rates.sum(axis=1)) + np.diag([2 - 1, -1])
    assert model.growth_rate() == pytest.approx(np.linalg.eigvals(one_node).max(), abs=1e-8)


def test_an_eigenvector_that_underflows_along_a_path():
    infection, recovery = np.random.default_rng(2).uniform(0.1, 2, (2, 10_000))
    beside = np.sqrt(infection[1:] * infection[:-1])
    (expected,) = eigh_tridiagonal(-recovery, beside, True, "i", (9999, 9999))
    model = ew.StaticSIS(nx.path_graph(10_000), infection, recovery)
    assert model.growth_rate() == pytest.approx(expected, abs=1e-12)


def test_crowded_eigenvalues_in_a_wide_band_fall_back_on_factoring():
    graph = nx.disjoint_union(nx.path_graph(5000), nx.star_graph(600))
    recovery = [1] * 5000 + [30] * 601
    assert ew.StaticSIS(graph, 1, recovery).growth_rate() == pytest.approx(
        2 * math.cos(math.pi / 5001) - 1, abs=1e-11
    )


@pytest.mark.parametrize("size", [5, 40, 2000])
def test_defective_and_nearly_defective_matrices(size):
    jordan = sparse.lil_array(sparse.eye_array(size, k=1) - sparse.eye_array(size))
    assert leading_eigenvalue(jordan.tocsr()) == pytest.approx(-1, abs=1e-14)
    jordan[-1, 0] = 1e-20
    assert leading_eigenvalue(jordan.tocsr()) == pytest.approx(1e-20 ** (1 / size) - 1, abs=1e-12)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_unit_of_time_does_not_matter(unit):
    switching, cutting = ew.SwitchingSIS.karate(0.3, 1), ew.LinkCuttingSIS.karate(0.3, 1, 1, 2)
    for model, rescaled in (
        (switching, switching.replace(rates=unit * switching.rates)),
        (cutting, cutting.replace(cutting=unit, reconnecting=2 * unit)),
    ):
        rescaled = rescaled.replace(infection=0.3 * unit, recovery=unit)
        assert rescaled.growth_rate() / unit == pytest.approx(model.growth_rate())
        assert rescaled.threshold() / unit == pytest.approx(model.threshold())
