"""Optimal allocation: cvxpy against a program written row by row, and the gradient method."""

import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest import mock

import cvxpy as cp
import networkx as nx
import numpy as np

import epiwidgets as ew
from epiwidgets.control import _search

from ._measure import Row, check, faster, shown, side_by_side, timed, within

_HABITS = {"adaptation": ew.Lever(0.8, 0.2, 0.01), "acceptance": ew.Lever(0.2, 0.8, 0.01)}


def measure() -> Iterator[Row]:
    yield from karate()
    yield from large_static()
    yield from against_cvxpy()
    yield from huge_static()
    yield from recordings()
    yield from distancing()


def karate() -> Iterator[Row]:
    """The chapter's three problems, with its budget of 17."""
    infection = ew.Switching.karate(0, 0.05).threshold()
    medicines = {
        "infection": ew.Lever(0.8 * infection, 0.5, 0.1),
        "recovery": ew.Lever(0.06, 0.5, 0.1, 0.12),
    }
    problems = {
        "switching": (ew.Switching.karate(infection, 0.05), medicines),
        "blinking links": (ew.EdgeMarkov.karate(infection, 0.05), medicines),
        "cutting links": (
            ew.LinkCutting(nx.karate_club_graph(), 0.18, 1, 0.5, 2),
            {"cutting": ew.Lever(1.5, 1, 1, 150)},
        ),
    }
    for name, (model, levers) in problems.items():
        solve = partial(ew.allocate, model, 17, **levers)
        solve()
        ours, plan = timed(solve)
        yield within(f"Allocation on the karate club, {name}", ours, 1)
        if name == "blinking links":  # with 34 rows, a ratio would measure only cvxpy's overhead
            check(name, plan.growth_rate, -0.0299988, 1e-6)
            continue
        theirs, growth = timed(partial(row_by_row, model, 17, levers), repeats=3)
        if plan.cost > 17 or abs(plan.growth_rate - growth) > 1e-3 * abs(growth):
            raise AssertionError(f"{name}: {plan}, but row by row the growth rate is {growth}")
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
        model = ew.Static(graph, 0.1, 1)
        seconds, plan = timed(partial(ew.allocate, model, 300, **levers), repeats=1)
        rule = ew.rule_of_thumb(model, "degree", 300, **levers)
        if plan.cost > 300 or plan.growth_rate > rule.growth_rate:
            raise AssertionError(f"{name}: {plan} is no better than {rule}")
        yield within(f"Allocation on a static graph of 1,000 nodes, {name}", seconds, 10)


def by_cvxpy(model: Any, budget: float, **levers: Any) -> Any:
    """`allocate`, made to take any problem for a small one."""
    with mock.patch.object(_search, "_SMALL", 10**9), mock.patch.object(_search, "_TRIAL", 0):
        return ew.allocate(model, budget, **levers)


def vaccinating(graph: nx.Graph, solver: Callable[..., Any] = ew.allocate) -> Callable[[], Any]:
    model = ew.Static(graph, 0.25, 1)
    return partial(solver, model, 0.05 * len(graph), infection=ew.Lever(0.025))


def megabytes(work: Callable[[], Any]) -> float:
    """The most that one call holds at a time."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def against_cvxpy() -> Iterator[Row]:
    for name, graph, least, target in (
        ("Barabási–Albert, 1,000 nodes", nx.barabasi_albert_graph(1000, 3, seed=1), 0.07097, 20),
        ("Geometric, 2,000 nodes", nx.random_geometric_graph(2000, 0.04, seed=1), 0.69927, 0.5),
    ):
        works = vaccinating(graph), vaccinating(graph, by_cvxpy)
        (ours, plan), (theirs, program) = side_by_side(works, rounds=1)
        for found in plan, program:
            check(name, found.growth_rate, least, found.gap + 1e-5)
        yield faster(f"{name}, against our cvxpy program", ours, theirs, target)


def huge_static() -> Iterator[Row]:
    name = "Barabási–Albert, 100,000 nodes"
    solve = vaccinating(nx.barabasi_albert_graph(100_000, 3, seed=1))
    seconds, plan = timed(solve, repeats=1)
    check(name, plan.growth_rate, 0.2786, 1e-4)
    yield within(name, seconds, 10)
    memory = megabytes(solve)
    yield Row("The same, memory", f"{memory:.0f} MB", "1,000 MB", memory <= 1000)


def recordings() -> Iterator[Row]:
    students = ew.Replay(ew.datasets.messages(), 86400, 0.3007, 0.1)
    offer: dict[str, Any] = {"budget": 0.06 * len(students.nodes), "infection": ew.Lever(0.03007)}
    solve = partial(ew.allocate, students, **offer)
    solve()
    works = solve, partial(by_cvxpy, students.averaged(), **offer)
    (ours, plan), (theirs, _) = side_by_side(works, rounds=1)
    check("The students' growth rate", plan.growth_rate, -0.04490, 1e-5)
    check("Its gap", plan.gap, 0, 1e-4)
    yield within("All 1,899 students of the messages, daily steps", ours, 1)
    yield faster("The same, against cvxpy on the averaged network", ours, theirs, 20)

    # At 4 times the threshold, for an illness of 10,000 steps of 20 s. Steps of 2 s make a period
    # ten times as long, with the same contacts.
    contacts, memories = ew.datasets.hospital(), []
    for step in 20, 2:
        ward = ew.Replay(contacts, step, 1, 5e-6 * step)
        ward = ward.replace(infection=4 * ward.threshold())
        vaccine = ew.Lever(float(ward.infection) / 10)
        solve = partial(ew.allocate, ward, 7.5, infection=vaccine)
        memories.append(megabytes(solve))
        if step == 20:
            seconds, plan = timed(solve, repeats=3)
            rule = ew.rule_of_thumb(ward, "activity", 7.5, infection=vaccine)
            if plan.growth_rate > rule.growth_rate:
                raise AssertionError(f"the ward: {plan} is no better than {rule}")
            yield Row(
                "The hospital ward at steps of 20 s", f"{shown(seconds)}, {memories[0]:.0f} MB"
            )
    growth = memories[1] / memories[0]
    yield Row("The same with ten times the steps, memory", f"{growth:.2f}×", "2×", growth <= 2)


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
