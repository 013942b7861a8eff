"""The chain on all joint states of a tiny model with any disease, without the package's numerics.

A state is a letter and stage for each node ("N" for never ill), and the links' own state.
Each function returns the expected shares, cases and risks at the end.
"""

import itertools
import math
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

import epiwidgets as ew
from tests.exact import assert_agrees, changed

WELL = ("N", "S")


def cycle(disease):
    """The states in order, ending with the susceptible one."""
    stages = range(disease.stages)
    latent = [f"E{stage}" for stage in stages if disease.latent]
    return [*latent, *(f"I{stage}" for stage in stages), *"R"[: disease.immunity > 0], "S"]


def disease_of(model):
    named = {"SIS": ew.Disease(), "SIR": ew.Disease(immunity=math.inf)}
    return named[model.disease] if isinstance(model.disease, str) else model.disease


def by_node(model, name):
    values = np.broadcast_to(getattr(model, name), len(model.nodes))
    return values * ~model.immune if name == "infection" and model.immune is not None else values


def progress(model, node, state):
    """The next state of a node that is not susceptible, and the rate or chance of moving to it."""
    disease = disease_of(model)
    order = cycle(disease)
    if state[0] == "I":
        rate = disease.stages * by_node(model, "recovery")[node]
    else:
        rate = disease.stages / disease.latent if state[0] == "E" else 1 / disease.immunity
    return order[order.index(state) + 1], rate


def first_states(n, initial):
    return tuple("I0" if node in initial else "N" for node in range(n))


def summary(law, cases):
    """`law` maps (nodes, links) to a probability."""
    letters = np.array([[state[0] for state in nodes] for nodes, _ in law])
    chances = np.array(list(law.values()))
    shares = {"prevalence": "I", "exposed": "E", "recovered": "R"}
    found = {name: chances @ (letters == letter).mean(axis=1) for name, letter in shares.items()}
    return found | {"cases": cases, "risk": chances @ (letters != "N")}


def in_continuous_time(eras, initial, duration):
    """`eras` lists (start, model, links). `links` has `present(state)`, which maps each link to
    its weight, `moves(state, nodes)`, and `start`: a law, or None to go on from before."""
    law, cases = {(first_states(len(eras[0][1].nodes), initial), None): 1.0}, 0.0
    for (start, model, links), end in zip(eras, [*(e[0] for e in eras[1:]), duration], strict=True):
        if links.start is not None:
            law, before = defaultdict(float), law
            for ((nodes, _), p), (state, q) in itertools.product(
                before.items(), links.start.items()
            ):
                law[nodes, state] += p * q
        states, entries = list(law), []
        place = {state: row for row, state in enumerate(states, 1)}  # row 0 counts the cases
        for state in states:  # the list grows as states are found
            for target, rate, is_case in _moves(model, links, *state):
                if target not in place:
                    states.append(target)
                    place[target] = len(states)
                here = place[state]
                entries += [
                    (place[target], here, rate),
                    (here, here, -rate),
                    (0, here, rate * is_case),
                ]
        rows, columns, rates = zip(*entries, strict=True)
        flow = sparse.csc_array((rates, (rows, columns)), shape=(len(states) + 1,) * 2)
        after = expm_multiply(
            flow * (end - start), np.array([cases, *(law.get(s, 0) for s in states)])
        )
        cases, law = after[0], dict(zip(states, after[1:], strict=True))
    return summary(law, cases)


def _moves(model, links, nodes, link_state):
    infection, first = by_node(model, "infection"), cycle(disease_of(model))[0]
    for node, state in enumerate(nodes):
        if state not in WELL:
            after, rate = progress(model, node, state)
            yield (changed(nodes, node, after), link_state), rate, False
    for link, weight in links.present(link_state).items():
        for source, target in (link, link[::-1]):
            if nodes[source][0] == "I" and nodes[target] in WELL:
                yield (changed(nodes, target, first), link_state), weight * infection[target], True
    for after, rate in links.moves(link_state, nodes):
        yield (nodes, after), rate, False


def in_steps(models, contacts, initial, duration):
    """`models` maps a step to the model from then on. `contacts(model, step, nodes)` yields
    (a set of pairs, its probability)."""
    model, cases = models[0], 0.0
    law = {first_states(len(model.nodes), initial): 1.0}
    for step in range(duration):
        model, before, law = models.get(step, model), law, defaultdict(float)
        infection, first = by_node(model, "infection"), cycle(disease_of(model))[0]
        for nodes, p in before.items():
            exposures = defaultdict(float)
            for pairs, q in contacts(model, step, nodes):
                met = [[a + b - i for a, b in pairs if i in (a, b)] for i in range(len(nodes))]
                exposures[tuple(sum(nodes[j][0] == "I" for j in each) for each in met)] += q
            for counts, q in exposures.items():
                options = []
                for node, state in enumerate(nodes):
                    if state in WELL:
                        after, chance = first, 1 - (1 - infection[node]) ** counts[node]
                        cases += p * q * chance
                    else:
                        after, chance = progress(model, node, state)
                    options.append([o for o in ((after, chance), (state, 1 - chance)) if o[1]])
                for outcome in itertools.product(*options):
                    states, chances = zip(*outcome, strict=True)
                    law[states] += p * q * math.prod(chances)
    return summary({(nodes, None): p for nodes, p in law.items()}, cases)


def assert_runs_agree(runs, exact, copies=1):
    """`runs` may be of many separate copies of the model, one after the other."""
    for name in ("prevalence", "exposed", "recovered"):
        if (shares := getattr(runs, name)) is None:
            assert exact[name] == 0
        else:
            assert_agrees(shares[:, -1], exact[name])
    assert_agrees(runs.cases / copies, exact["cases"])
    risk, expected = runs.risk.reshape(copies, -1).mean(axis=0), np.clip(exact["risk"], 0, 1)
    error = np.sqrt(expected * (1 - expected) / (copies * len(runs.cases)))
    assert (abs(risk - expected) <= 4 * error + 1e-9).all(), (risk, expected)
