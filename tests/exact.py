"""Exact answers for tiny cases, written without any of the package's code."""

import itertools

import numpy as np
from scipy.linalg import expm


def law_at(start, transitions, time):
    """The probability of each state at `time` in a continuous-time Markov chain.

    `start` maps states to probabilities; `transitions(state)` yields (next state, rate).
    """
    states, moves = list(start), []
    position = {state: index for index, state in enumerate(states)}
    for state in states:  # the list grows as states are found
        for target, rate in transitions(state):
            if target not in position:
                position[target] = len(states)
                states.append(target)
            moves.append((position[state], position[target], rate))
    generator = np.zeros((len(states), len(states)))
    for source, target, rate in moves:
        generator[source, target] += rate
        generator[source, source] -= rate
    law = np.array([start.get(state, 0.0) for state in states]) @ expm(generator * time)
    return dict(zip(states, law, strict=True))


def expected_value(start, transitions, observe, time):
    """E[observe(state)] under `law_at`."""
    law = law_at(start, transitions, time)
    return np.array(list(law.values())) @ [observe(state) for state in law]


def assert_risks_and_cases(runs, start, eras):
    """Compare SIS runs with the chain that follows each (transitions, duration) of `eras` in turn.

    A state is a tuple of 0s and 1s for who is ill, and whatever else the transitions need.
    The first cases must be the same in all states of `start`.
    """

    def chance_of_dead_end(moves):
        law = start
        for transitions, duration in eras:
            law = law_at(
                law, lambda old, t=transitions: moves(old, t(old)) if old else (), duration
            )
        return law.get(None, 0)

    def ending_rarely(old, moves):  # at an infection, so that the chance is in proportion to them
        for new, rate in moves:
            yield new, rate
            yield None, 1e-7 * rate * (sum(new[0]) > sum(old[0]))

    assert_agrees(runs.cases, chance_of_dead_end(ending_rarely) / 1e-7)
    for node, seen in enumerate(runs.risk):
        risk = 1
        if not all(state[0][node] for state in start):
            risk = chance_of_dead_end(
                lambda old, moves, i=node: [(None if new[0][i] else new, r) for new, r in moves]
            )
        assert abs(seen - risk) <= 4 * np.sqrt(risk * (1 - risk) / len(runs.cases))


def changed(values, index, value):
    return (*values[:index], value, *values[index + 1 :])


def sis_moves(sick, links, infection, recovery):
    """The recoveries and infections open to a tuple of 0s and 1s, on the links present."""
    for node, ill in enumerate(sick):
        if ill:
            yield changed(sick, node, 0), recovery[node]
    for link in links:
        for source, target in (link, link[::-1]):
            if sick[source] and not sick[target]:
                yield changed(sick, target, 1), infection[target]


def step_law(state, links, infection, recovery, after=0):
    """The law of the next state of a step model (0 susceptible, 1 infected, 2 removed)."""
    pairs = {frozenset(link) for link in links}
    options = []
    for node, value in enumerate(state):
        exposures = sum(
            state[other] == 1 for pair in pairs if node in pair for other in pair - {node}
        )
        escape = (1 - infection) ** exposures
        options.append(
            [[(0, escape), (1, 1 - escape)], [(after, recovery), (1, 1 - recovery)], [(2, 1)]][
                value
            ]
        )
    for outcome in itertools.product(*options):
        values, chances = zip(*outcome, strict=True)
        yield values, np.prod(chances)


def assert_agrees(samples, exact):
    """The mean of independent samples lies within four standard errors of the exact value."""
    error = np.std(samples, ddof=1) / np.sqrt(len(samples))
    assert abs(np.mean(samples) - exact) <= 4 * error + 1e-12, (np.mean(samples), exact, error)
