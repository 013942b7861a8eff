"""The linear theories with stages, weights and immune nodes, against dense matrices."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag
from scipy.optimize import brentq

import epiwidgets as ew
from tests.exact import assert_agrees

SEIR = ew.Disease(3, math.inf, 2)
diseases = st.builds(ew.Disease, st.sampled_from([0, 3, 8]), st.just(0), st.integers(1, 3))


def flow(adjacency, infection, recovery, disease, immune=()):
    """The rates among (stage, node), for the nodes that can fall ill."""
    kept = [node for node in range(len(adjacency)) if node not in immune]
    n, k = len(kept), disease.stages
    latent = k if disease.latent else 0
    infection, recovery = (np.broadcast_to(r, len(adjacency))[kept] for r in (infection, recovery))
    matrix = np.zeros((latent + k, n, latent + k, n))
    for stage in range(latent + k):
        leaving = k / disease.latent * np.eye(n) if stage < latent else np.diag(k * recovery)
        matrix[stage, :, stage] -= leaving
        if stage + 1 < latent + k:
            matrix[stage + 1, :, stage] += leaving
        if stage >= latent:
            matrix[0, :, stage] += infection[:, None] * adjacency[np.ix_(kept, kept)]
    return matrix.reshape((latent + k) * n, -1)


def rightmost(matrix):
    return np.linalg.eigvals(matrix).real.max()


def assert_theory(model, growth):
    """`growth` takes the infection."""
    assert model.growth_rate() == pytest.approx(growth(model.infection), abs=1e-7)
    assert growth(model.threshold()) == pytest.approx(0, abs=1e-7)


def random_links(rng, n=6):
    """A ring through nodes 1 to n − 1, and more."""
    upper = np.triu(rng.random((n, n)) < 0.4, 1) | np.eye(n, k=1, dtype=bool)
    return 1.0 * (upper | upper.T)


@settings(max_examples=15, deadline=None)
@given(diseases, st.sampled_from([set(), {0}]), st.integers(0, 999))
def test_each_theory_is_that_of_its_dense_matrix(disease, immune, seed):
    rng = np.random.default_rng(seed)
    infection, recovery = rng.uniform(0.1, 0.9, 6), rng.uniform(0.05, 0.3, 6)
    recovery[0] = 0 if immune else recovery[0]  # an immune node's own rates must not matter
    given, (one, other) = (infection, recovery, immune, disease), (random_links(rng) for _ in "ab")

    def on(adjacency, infection):
        return flow(adjacency, infection, recovery, disease, immune)

    weights = one * np.add.outer(*[rng.random(6)] * 2)
    static = ew.Static(weights, *given, weight="weight")
    assert_theory(static, lambda b: rightmost(on(weights, b)))
    np.testing.assert_allclose(static.matrix().toarray(), on(weights, infection))

    blinking = ew.EdgeMarkov(one, ew.LinkProcess.on_off(1, 3), *given)
    assert_theory(blinking, lambda b: rightmost(on(one / 4, b)))

    jumps = np.kron([[-0.5, 2], [0.5, -2]], np.eye(len(on(one, 0))))
    switching = ew.Switching([one, other], [[0, 0.5], [2, 0]], *given)
    assert_theory(switching, lambda b: rightmost(jumps + block_diag(on(one, b), on(other, b))))
    mean = 0.8 * one + 0.2 * other
    assert rightmost(on(mean, switching.fast_threshold())) == pytest.approx(0, abs=1e-7)

    steps = {0: one, 1: other, 12: one}
    rows = [(t, pair) for t, links in steps.items() for pair in np.argwhere(links).tolist()]
    contacts = ew.Contacts(*zip(*rows, strict=True), nodes=range(6)).observed(0, 20)

    def per_step(infection):
        product = np.eye(len(on(one, 0)))
        for step in range(20):
            product += on(steps.get(step, 0 * one), infection) @ product
        return math.log(rightmost(product)) / 20

    assert_theory(ew.Replay(contacts, 1, *given), per_step)

    activity = rng.random(6)
    mixing = 2 * np.add.outer(activity, activity) / 6
    assert_theory(
        ew.ActivityDriven(activity, 2, 0.3, 0.2, immune, disease),
        lambda b: math.log1p(rightmost(flow(mixing, b, 0.2, disease, immune))),
    )


@pytest.mark.parametrize(
    ("infection", "disease"),
    [(0.3, SEIR), (0.001, SEIR), (0.02, ew.Disease(0.01, 0, 4)), (0.3, ew.Disease(2, 0, 20))],
    ids=str,
)
def test_a_large_regular_graph_follows_the_euler_lotka_equation(infection, disease):
    model = ew.Static(nx.random_regular_graph(6, 600, seed=1), infection, 1, disease=disease)
    k, ripening = disease.stages, disease.stages / disease.latent

    def offspring(growth):
        infectious = sum(k**stage / (k + growth) ** (stage + 1) for stage in range(k))
        return 6 * infection * (ripening / (ripening + growth)) ** k * infectious

    expected = brentq(lambda g: offspring(g) - 1, -0.999 * min(k, ripening), 5, xtol=1e-13)
    assert model.growth_rate() == pytest.approx(expected, abs=1e-8)
    assert model.threshold() == pytest.approx(1 / 6)


@pytest.mark.parametrize(
    "model",
    [
        ew.Static.karate(0.3, 1),
        ew.Switching.karate(0.3, 1),
        ew.EdgeMarkov.karate(0.3, 1),
        ew.LinkCutting.karate(0.3, 1),
    ],
    ids=lambda model: type(model).__name__,
)
def test_immune_nodes_count_as_absent_and_immunity_after_illness_not_at_all(model):
    assert model.replace(disease="SIR").growth_rate() == model.growth_rate()
    protected = model.replace(immune={0, 33}, recovery=[0] + [1] * 33)
    unreached = model.replace(infection=[0] + [0.3] * 32 + [0])
    assert protected.growth_rate() == pytest.approx(unreached.growth_rate())
    assert protected.growth_rate() == pytest.approx(rightmost(protected.matrix().toarray()))
    at_threshold = protected.replace(infection=protected.threshold())
    assert at_threshold.growth_rate() == pytest.approx(0, abs=1e-8)
    assert protected.simulate(3, 20, 1.0, seed=1).risk[[0, 33]].tolist() == [0, 0]
    everyone = model.replace(immune=set(range(34)))
    assert (everyone.growth_rate(), everyone.threshold()) == (-1, math.inf)
    assert everyone.metastable_level(1) == 0


def test_the_certificate_leaves_immune_nodes_out():
    links = ew.LinkProcess.on_off(1, 1)
    whole = ew.EdgeMarkov(nx.complete_graph(220), links, 0.007, 1, immune=set(range(20)))
    part = ew.EdgeMarkov(nx.complete_graph(200), links, 0.007, 1)
    assert whole.certificate().tau == pytest.approx(part.certificate().tau)
    assert whole.certificate()
    assert not whole.replace(immune=None, infection=0.009).certificate()


@pytest.mark.parametrize("disease", [SEIR, ew.Disease(4, 20)], ids=str)
def test_the_mean_field_follows_a_large_population(disease):
    model = ew.ActivityDriven(np.resize([0.05, 0.3], 40_000), 2, 0.5, 0.1, disease=disease)
    runs, theory = model.simulate(40, 20, 0.05, seed=1), model.mean_field(40, 0.05)
    for name in ("exposed", "prevalence", "recovered"):
        assert_agrees(getattr(runs, name)[:, -1], getattr(theory, name)[-1])


CUTTING, BLINKING = ew.LinkCutting.karate(0.3, 1), ew.EdgeMarkov.karate(0.3, 1)
DISTANCING = ew.Distancing([0.5] * 3, 1, 0.5, 0.2)


@pytest.mark.parametrize(
    ("model", "disease", "methods"),
    [
        (CUTTING, SEIR, "growth_rate threshold matrix effective_cutting"),
        (BLINKING, ew.Disease(stages=2), "certificate certified_threshold"),
        (DISTANCING, SEIR, "growth_rate threshold decay_bound bound_without_distancing"),
        (DISTANCING, "SIR", "exact_decay"),
        (BLINKING, "SIR", "metastable_level"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_theory_refuses_what_it_does_not_cover(model, disease, methods):
    for name in methods.split():
        with pytest.raises(ew.InputError, match=r"covers only .*'SIS'"):
            getattr(model.replace(disease=disease), name)()


def test_a_disease_equals_its_name():
    named, made = (CUTTING.replace(disease=d) for d in ("SIR", ew.Disease(immunity=math.inf)))
    assert (named, hash(named), named.disease) == (made, hash(made), "SIR")
    assert ew.Disease() == "SIS" != ew.Disease(stages=2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ew.Disease(latent=-1), "latent.*-1"),
        (lambda: ew.Disease(latent=math.inf), "latent.*inf"),
        (lambda: ew.Disease(immunity=math.nan), "immunity.*nan"),
        (lambda: ew.Disease(stages=1.5), r"stages.*1\.5"),
        (lambda: CUTTING.replace(disease="SEIR"), r"Disease\(latent=2"),
        (lambda: DISTANCING.replace(disease=ew.Disease(latent=0.5)), "latent=0.5.*shorter steps"),
        (lambda: DISTANCING.replace(disease=ew.Disease(immunity=0.5)), "immunity=0.5"),
        (lambda: DISTANCING.replace(disease=ew.Disease(stages=6)), "recovery=0.2.*fewer stages"),
        (lambda: CUTTING.replace(immune=[0, 1]), "as a set"),
        (lambda: CUTTING.replace(immune={99}), r"immune names \[99\]"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_diseases_are_named(make, message):
    with pytest.raises(ew.InputError, match=message):
        make()
