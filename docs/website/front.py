"""The front page: the course in one picture, and a card for each lesson."""

from html import escape
from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

import epiwidgets as ew
from epiwidgets import _pictures as style

from .lesson import Card
from .markup import figure_image, joined, raw, toctree

_HEADLINE = "How epidemics spread on networks that change, and how to stop them at least cost"


def page(cards: list[Card], manual: list[str], pictures: Path) -> str:
    lead = (
        f"A course of {len(cards)} lessons. Make a prediction, move a slider, then see why. "
        "Read it here, or open its Jupyter notebooks to build the models yourself and try your own "
        "data. You need a little Python, probability and eigenvalues."
    )
    buttons = (
        f'<a class="main" href="lessons/{cards[0].name}.html">Start reading</a>'
        '<a href="README.html">Install</a><a href="docs/teaching.html">Teach with it</a>'
    )
    return joined(
        "---\nhtml_theme.sidebar_secondary.remove: true\n---",
        f"# {_HEADLINE}",
        raw(f'<p class="lead">{lead}</p><p class="buttons">{buttons}</p>'),
        raw(f'<div class="hero">{_the_course_in_a_picture(pictures)}</div>'),
        "## The lessons",
        raw(f'<div class="cards">{"".join(map(_card, cards))}</div>'),
        toctree([f"{card.label} <lessons/{card.name}>" for card in cards], "Lessons"),
        toctree(manual, "Manual"),
    )


def _card(card: Card) -> str:
    picture = f'<img src="pictures/{card.picture}" alt="{escape(card.alt)}" loading="lazy">'
    words = f"<span><b>{escape(card.label)}</b>{escape(card.question)}</span>"
    link = f'href="lessons/{card.name}.html" aria-label="{escape(card.label)}"'
    return f"<a {link}>{picture if card.picture else ''}{words}</a>"


def _the_course_in_a_picture(pictures: Path) -> str:
    """One epidemic, one plan and what it achieves, all computed here."""
    club = nx.karate_club_graph()
    model = ew.EdgeMarkov(club, ew.LinkProcess.on_off(1, 1), infection=1.0, recovery=1)
    plan = ew.allocate(model, budget=12, infection=ew.Lever(best=0.1))
    places = nx.kamada_kawai_layout(club, weight=None)
    moment, money, illness = (
        Figure((3.5, 2.9), layout="constrained").add_subplot() for _ in range(3)
    )

    run = model.history(duration=5, initial=0.5, seed=1)
    nx.draw_networkx_edges(club, places, ax=moment, edge_color="#a8a8a8", style=":", width=0.9)
    nx.draw_networkx_edges(club, places, run.links[-1].tolist(), ax=moment, edge_color="#606060")
    for ill, color, shape in (True, style.INFECTED, "s"), (False, style.SUSCEPTIBLE, "o"):
        group = np.flatnonzero(run.infected[-1] == ill).tolist()
        _people(moment, places, group, c=color, marker=shape, s=45 if ill else 65)

    spent = plan.spending["infection"] / plan.spending["infection"].max()
    ramp = LinearSegmentedColormap.from_list("spending", style.SPENDING)
    nx.draw_networkx_edges(club, places, ax=money, edge_color="#c8c8c8", width=0.8)
    _people(money, places, list(club), c=ramp(spent), s=30 + 150 * spent)

    style.axes(illness, "time", "", percent=True)
    levels = []
    for label, case, color in ("no plan", model, style.RED), ("the plan", plan.model, style.GREEN):
        runs = case.simulate(duration=10, runs=1000, initial=0.2, seed=1)
        illness.fill_between(runs.time, *runs.band(0.5), color=color, alpha=0.15, linewidth=0)
        illness.plot(runs.time, runs.mean, color=color, linewidth=2.5)
        illness.text(9.8, runs.mean[-1] + 0.03, label, color=color, weight="bold", ha="right")
        levels.append(runs.mean[-1])
    illness.set(ylim=(0, None), ylabel="infected")

    panels = {
        "Links come and go": (
            moment,
            "In a club of 34, the ill (squares) can infect only those they are with right now.",
        ),
        "A budget is spent": (
            money,
            "An optimizer chooses whom to protect. The larger the circle, the more they get.",
        ),
        "Simulation is the judge": (
            illness,
            f"In 1,000 epidemics, {levels[0]:.0%} end up ill on average without the plan, "
            f"and {levels[1]:.1%} with it.",
        ),
    }
    return "".join(
        f"<figure>{figure_image(axes.figure, pictures, 'pictures', sentence)}"
        f"<figcaption><b>{title}</b>{sentence}</figcaption></figure>"
        for title, (axes, sentence) in panels.items()
    )


def _people(axes: Axes, places: dict, group: list[int], **looks: object) -> None:
    x, y = np.array([places[node] for node in group]).reshape(-1, 2).T
    axes.scatter(x, y, edgecolors="#404040", linewidths=0.6, zorder=3, **looks)
    axes.set_axis_off()
