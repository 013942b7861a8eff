"""Pin what the importable epiwidgets offers: python -m tests.release.pin NEW_FOLDER

Run it once for each release. Pins are never made again, since they stand for users' own files.
"""

import inspect
import json
import pickle
import sys
from pathlib import Path

import nbformat
import networkx as nx

import epiwidgets as ew
from epiwidgets import _course, cli, exercises, widgets
from epiwidgets.exercises._notebook import RECORD_TYPE, edition_of

from ..exercises.notebooks import solved
from . import observe


def samples():
    """A small one of each model and result."""
    graph = nx.Graph([("c", "a"), ("a", "b"), ("b", "d"), ("a", "d")])
    link = ew.LinkProcess.on_off(1, 2)
    contacts = ew.Contacts([3, 4, 4, 10], [("c", "a"), ("a", "b"), ("b", "d"), ("a", "d")])
    activity = [0.1, 0.2, 0.3, 0.6]
    static = ew.StaticSIS(graph, {"a": 0.5, "b": 0.6, "c": 0.7, "d": 0.8}, 1)
    layouts = [graph, nx.path_graph("cabd")]
    classes = ew.ActivityClasses([0.5, 2], [0.75, 0.25], 0.8, 0.5, n=40)
    rewiring = ew.Rewiring(10, 2, 3.5, 1, 0.05, 0.5, 0.5, 10)
    driven = ew.ActivityDriven(activity, 1, 0.5, 0.1, [False, True, False, False], "SIR")
    flu = ew.Disease(latent=2, immunity=5, stages=2)
    weighted = nx.Graph([(*ends, {"weight": k}) for k, ends in enumerate(graph.edges, 1)])
    seirs = ew.Static(weighted, 0.9, 1, weight="weight", immune={"d"}, disease=flu)
    lasting = ew.read_contacts(b"start,end,i,j\n0,3,a,b\n2,4,b,c\n5,9,a,c\n").observed(0, 12)
    models = {
        "static": static,
        "static_seirs": seirs,
        "replay_seirs": ew.Replay(lasting, 2, 0.5, 0.1, disease=flu),
        "switching": ew.SwitchingSIS(layouts, [[0, 1], [2, 0]], 0.5, 1),
        "edge_markov": ew.EdgeMarkovSIS(graph, link, 0.5, 1),
        "link_cutting": ew.LinkCuttingSIS(graph, 0.5, 1, 0.5, 2),
        "activity_driven": ew.ActivityDriven(activity, 1, 0.5, 0.1),
        "activity_driven_sir": driven,
        "replay": ew.Replay(contacts, 2, 0.5, 0.1, [False, False, True, False]),
        "distancing": ew.Distancing(activity, 1, 0.5, 0.1, 0.8, [0.2, 0.4, 0.6, 1]),
        "activity_classes": classes,
        "rewiring": rewiring,
    }
    series = ew.read_series(b"day,infected\n0,2\n1,4\n2,7\n3,11\n4,13\n5,16\n", population=40)
    law, lever = ew.PowerLaw(2.2, 0.01), ew.Lever(0.1, price=2, shape=0.5)
    return models | {
        "disease": flu,
        "outbreak_theory": ew.OutbreakTheory(ew.Static(graph, 0.9, 1, disease="SIR")),
        "runs_seirs": seirs.simulate(4, 3, ["a"], 1, points=5),
        "history_seirs": seirs.history(4, ["a"], 1, points=3),
        "contacts": contacts,
        "contacts_lasting": lasting,
        "contacts_read": ew.read_contacts(b"t,i,j\n1,1,2\n2,2,3\n2,3,3\n"),
        "network_read": ew.read_network(b"source,target\n1,2\n2,3\n"),
        "series": series,
        "link_process": link,
        "power_law": law,
        "immunization_theory": ew.ImmunizationTheory(law, 3),
        "lever": lever,
        "plan": ew.allocate(static, budget=2, infection=lever),
        "plan_by_rule": ew.rule_of_thumb(
            models["distancing"], "equal", 1, adaptation=ew.Lever(0.5)
        ),
        "runs": static.simulate(2, 3, 1.0, 1, points=5),
        "runs_sir": driven.simulate(4, 3, [0, 3], 1),
        "history": models["edge_markov"].history(2, 1.0, 1, points=3),
        "history_steps": models["replay"].history(3, ["a"], 1),
        "history_rewiring": rewiring.history(1, 0.5, 1, points=3),
        "trajectory": rewiring.mean_field(2, 0.5, points=3),
        "trajectory_sir": driven.mean_field(3, 0.25),
        "trajectory_pairs": rewiring.pair_approximation(2, 0.5, points=3),
        "trajectory_classes": classes.mean_field(2, 0.1, points=3),
        "trajectory_moments": classes.moment_equations(2, 0.1, points=3),
        "certificate": models["edge_markov"].certificate(),
        "forecast": classes.forecast([0.1, 0.2, 0.3], 1),
        "fit": classes.fit(series),
        "equilibrium": rewiring.equilibria()[-1],
        "phase_diagram": rewiring.phase_diagram(break_ss=[0.01, 0.05, 0.5]),
        "feedback": exercises.Worksheet("00_start_here", "7").check("ring", 0.5),
    }


def methods(thing):
    """Each public member's arguments, or None if it is no method."""
    found = {name: inspect.getattr_static(thing, name) for name in observe.members(thing)}
    return {
        name: observe.arguments(getattr(thing, name)) if inspect.isroutine(member) else None
        for name, member in found.items()
        if not hasattr(member, "attrname")  # a cached property passes for a routine
    } | {name: None for name, member in found.items() if hasattr(member, "attrname")}


def names():
    """Each public name, with every public path that leads to it."""
    modules = [ew, ew.datasets, exercises, widgets]
    modules += [_course.module_of(lesson, "widgets") for lesson in _course.lessons()]
    exported = [(module, name) for module in modules for name in module.__all__]
    found = {}
    for module, name in [*exported, (cli, "main")]:
        if inspect.ismodule(thing := getattr(module, name)):
            continue
        homes = {module.__name__, thing.__module__}
        found[f"{module.__name__}:{name}"] = {
            "modules": sorted(home for home in homes if "._" not in home),
            "arguments": observe.arguments(thing),
            "members": methods(thing) if isinstance(thing, type) else {},
            "bases": [
                base.__name__
                for base in getattr(thing, "__mro__", [])[1:]
                if base is observe.base_named(base.__name__)
            ],
        }
    return found


def lesson(path):
    notebook = nbformat.read(path, as_version=4)
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    explorers = {
        number: observe.settings(shown)
        for number, shown in enumerate(observe.run_cells(cells))
        if isinstance(shown, widgets.Explorer)
    }
    return {"cells": cells, "explorers": explorers}


def answers():
    """A notebook with a right answer to each exercise that the lessons ask."""
    cells = []
    for key, path in _course.lessons().items():
        sheet = exercises.Worksheet(key, "Student Nº 7", edition_of(path))
        for name in sheet.names:
            record = {RECORD_TYPE: sheet.check(name, solved(sheet, name))._record}
            output = nbformat.v4.new_output("execute_result", record)
            cells.append(json.dumps(nbformat.v4.new_code_cell(outputs=[output])))
    start = '{"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": [\n'
    return start + ",\n".join(cells) + "\n]}\n"


def write(path, entries):
    """One entry on each line."""
    lines = [f"{json.dumps(key)}: {json.dumps(item)}" for key, item in entries.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    (folder / "pickles").mkdir(parents=True)
    stored = {}
    for name, thing in samples().items():
        (folder / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(thing))
        stored[name] = {
            "values": observe.plain(thing),
            "answers": observe.answers(thing),
            "members": {} if isinstance(thing, nx.Graph) else methods(thing),
        }
    write(folder / "pickles.json", stored)
    (folder / "answers.json").write_text(answers())
    write(folder / "names.json", names())
    write(folder / "commands.json", observe.flags(cli._parser()))
    write(folder / "lessons.json", {key: lesson(path) for key, path in _course.lessons().items()})
