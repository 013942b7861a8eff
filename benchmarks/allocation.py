"""Optimal allocation, against the same program written row by row with `gp=True`."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import cvxpy as cp
import networkx as nx
import numpy as np

import epiwidgets as ew

from ._measure import Row, faster, timed, within

_HABITS = {"adaptation": ew.Lever(0.8, 0.2, 0.01), "acceptance": ew.Lever(0.2, 0.8, 0.01)}


def measure() -> Iterator[Row]:
    yield from karate()
    yield from large_static()
    yield from distancing()


def karate() -> Iterator[Row]:
    """The chapter's three problems, with its budget of 17."""
    infection = ew.SwitchingSIS.karate(0, 0.05).threshold()
    medicines = {
        "infection": ew.Lever(0.8 * infection, 0.5, 0.1),
        "recovery": ew.Lever(0.06, 0.5, 0.1, 0.12),
    }
    problems = {
        "switching": (ew.SwitchingSIS.karate(infection, 0.05), medicines),
        "blinking links": (ew.EdgeMarkovSIS.karate(infection, 0.05), medicines),
        "cutting links": (
            ew.LinkCuttingSIS(nx.karate_club_graph(), 0.18, 1, 0.5, 2),
            {"cutting": ew.Lever(1.5, 1, 1, 150)},
        ),
    }
    for name, (model, levers) in problems.items():
        solve = partial(ew.allocate, model, 17, **levers)
        solve()
        ours, plan = timed(solve)
        theirs, growth = timed(partial(row_by_row, model, 17, levers), repeats=3)
        if plan.cost > 17 or abs(plan.growth_rate - growth) > 1e-3 * abs(growth):
            raise AssertionError(f"{name}: {plan}, but row by row the growth rate is {growth}")
        yield within(f"Allocation on the karate club, {name}", ours, 1)
        yield faster("The same, against one `gp=True` constraint a row", ours, theirs, 15)


def row_by_row(model: Any, budget: float, levers: dict[str, ew.Lever]) -> float:
    """The least growth rate, from the chapter's program in the form in which it is printed."""
    linear, rates, n = model._linearization(), model._rates(), len(model.nodes)
    # The unknowns are the infection rates, and the raised rates' distances below their poles.
    unknown = {name: cp.Variable(n, pos=True) for name in levers}
    constraints, costs, diagonal = [], [], linear.fixed.diagonal()
    for name, lever in levers.items():
        start, best = rates[name][0], lever.best
        if lever.pole:
            start, best = lever.pole - start, lever.pole - best
            rates[name] = np.full(n, lever.pole)
        constraints += [unknown[name] <= start, unknown[name] >= best]
        scale = lever.price / (best**-lever.shape - start**-lever.shape)
        costs.append(scale * cp.sum(unknown[name] ** -lever.shape))
        budget += n * scale * start**-lever.shape
    for name, rows in linear.drains.items():
        diagonal = diagonal - rates[name][linear.owner] * rows

    v, decay = cp.Variable(len(linear.owner), pos=True), cp.Variable(pos=True)
    contact, fixed = linear.contact.toarray(), linear.fixed.toarray()
    for row, node in enumerate(linear.owner):
        infection = unknown.get("infection", rates["infection"])[node]
        terms = [decay * v[row]]
        terms += [contact[row, j] * infection * v[j] for j in np.flatnonzero(contact[row])]
        terms += [fixed[row, j] * v[j] for j in np.flatnonzero(fixed[row]) if j != row]
        terms += [
            unknown[name][node] * v[row]
            for name, rows in linear.drains.items()
            if name in unknown and rows[row]
        ]
        constraints.append(sum(terms[1:], terms[0]) <= -diagonal[row] * v[row])
    constraints.append(sum(costs[1:], costs[0]) <= budget)
    problem = cp.Problem(cp.Minimize(1 / decay), constraints)
    with warnings.catch_warnings(action="ignore"):  # the caller checks the accuracy
        # With its default step, Clarabel stalls on the switching club.
        problem.solve(gp=True, solver="CLARABEL", max_step_fraction=0.8)
    return -float(decay.value)


def large_static() -> Iterator[Row]:
    levers = {"infection": ew.Lever(0.02, 0.5, 0.1), "recovery": ew.Lever(1.5, 0.5, 0.1)}
    graphs = {
        "Barabási–Albert (3 links a node)": nx.barabasi_albert_graph(1000, 3, seed=1),
        "random 10-regular": nx.random_regular_graph(10, 1000, seed=1),
    }
    for name, graph in graphs.items():
        model = ew.StaticSIS(graph, 0.1, 1)
        seconds, plan = timed(partial(ew.allocate, model, 300, **levers), repeats=1)
        rule = ew.rule_of_thumb(model, "degree", 300, **levers)
        if plan.cost > 300 or plan.growth_rate > rule.growth_rate:
            raise AssertionError(f"{name}: {plan} is no better than {rule}")
        yield within(f"Allocation on a static graph of 1,000 nodes, {name}", seconds, 10)


def distancing() -> Iterator[Row]:
    """The paper's uniform activities, with a quarter of the cost of full protection."""
    for form in "relaxed", "paper":
        least = []
        for n, limit, repeats in (250, 1, 5), (10_000, 30, 1):
            model = ew.Distancing(0.01 * (np.arange(n) + 0.5) / n, 2, 0.8, 0.5)
            solve = partial(ew.allocate, model, n / 4, form=form, **_HABITS)
            seconds, plan = timed(solve, repeats)
            least.append(plan.model.kappa(form))
            # The two populations have the same distribution, so nearly the same optimum.
            if plan.cost > n / 4 or abs(least[-1] / least[0] - 1) > 1e-4:
                raise AssertionError(f"{form}, n = {n}: {plan}, with κ = {least}")
            yield within(f"Allocation for distancing, {n:,} nodes, {form} form", seconds, limit)
