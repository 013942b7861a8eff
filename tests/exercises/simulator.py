"""A whole building exercise, for the tests of the checker."""

from functools import partial

import networkx as nx
import numpy as np
from scipy.linalg import expm

import epiwidgets as ew
from epiwidgets.exercises import Build, Step

TIMES = [0.25, 0.5, 1.0, 1.5]
TRIANGLE = np.ones((3, 3)) - np.eye(3)


def exact(infection, recovery, ill):
    """The mean share ill on the triangle, from the master equation for the number ill."""
    count = np.arange(4)
    rates = np.diag((infection * count * (3 - count))[:-1], 1) + np.diag(recovery * count[1:], -1)
    rates -= np.diag(rates.sum(axis=1))
    return [expm(rates * time)[ill] @ count / 3 for time in TIMES]


def trial(title, infection, recovery, ill, advice):
    start = np.arange(3) < ill
    return Step(
        title,
        lambda simulate, rng: simulate(TRIANGLE, infection, recovery, start, TIMES, rng),
        partial(exact, infection, recovery, ill),
        runs=1000,
        advice=advice,
        x=TIMES,
        xlabel="time",
        ylabel="share ill",
    )


def on_the_club(ax, simulate):
    club, times = nx.karate_club_graph(), np.linspace(0, 8, 17)
    links, rng = nx.to_numpy_array(club, weight=None), np.random.default_rng(1)
    runs = [simulate(links, 0.3, 1.0, np.ones(34, bool), times, rng) for _ in range(20)]
    ours = ew.StaticSIS(club, 0.3, 1).simulate(8, runs=200, initial=1.0, seed=1)
    ax.plot(ours.time, ours.prevalence.mean(axis=0), label="epiwidgets, 200 runs")
    ax.plot(times, np.mean(runs, axis=0), "o", label="yours, 20 runs")
    ax.set(xlabel="time", ylabel="share ill", title="The karate club")


SIMULATOR = Build(
    name="simulator",
    title="Your own epidemic",
    question="Finish `simulate`, which returns the share ill at each of `times` in one run.",
    scaffold="""
        import numpy as np


        def simulate(adjacency, infection, recovery, ill, times, rng):
            now, shares = 0.0, []
            while len(shares) < len(times):
                rates = ...  # each person's rate of changing state
                total = rates.sum()
                now += ... if total > 0 else np.inf
                while len(shares) < len(times) and times[len(shares)] < now:
                    shares.append(ill.mean())
                if total > 0:
                    who = ...
                    ill[who] = not ill[who]
            return shares""",
    steps=[
        trial("Recovery alone", 0.0, 2.0, 3, "Each ill person recovers at rate `recovery`."),
        trial("Infection alone", 0.7, 0.0, 1, "Each ill neighbor adds `infection` to the rate."),
        trial("Both together", 3.0, 1.0, 1, "Pick who changes in proportion to their rate."),
    ],
    mistakes={
        "`rng.exponential` takes the mean wait, not the rate.": ("(1 / total)", "(total)"),
        "Those with higher rates must be picked more often.": (
            "p=rates / total",
            "p=(rates > 0) / (rates > 0).sum()",
        ),
        "The ill cannot be infected again.": (
            "np.where(ill, recovery, infection * (adjacency @ ill))",
            "recovery * ill + infection * (adjacency @ ill)",
        ),
    },
    hints=["`adjacency @ ill` counts each person's ill neighbors."],
    explanation="The first of many exponential clocks rings at the sum of their rates.",
    solution="""
        import numpy as np


        def simulate(adjacency, infection, recovery, ill, times, rng):
            now, shares = 0.0, []
            while len(shares) < len(times):
                rates = np.where(ill, recovery, infection * (adjacency @ ill))
                total = rates.sum()
                now += rng.exponential(1 / total) if total > 0 else np.inf
                while len(shares) < len(times) and times[len(shares)] < now:
                    shares.append(ill.mean())
                if total > 0:
                    who = rng.choice(len(ill), p=rates / total)
                    ill[who] = not ill[who]
            return shares


        answer = simulate""",
    draw=on_the_club,
)
